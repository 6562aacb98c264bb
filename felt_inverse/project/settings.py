"""``project.toml``, read and checked."""

import datetime
import difflib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from felt_inverse.errors import FileError, InputError, Problem
from felt_inverse.geo import check_point
from felt_inverse.locale import joined, tr
from felt_inverse.project.paths import SETTINGS
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.tables.decoding import decode

FORMAT, FORMAT_VERSION = "felt-inverse project", 1
KINDS = ("counts", "reports", "intensities")
Point = tuple[float, float]


@dataclass(frozen=True)
class DiarySource:
    """One ``[[diary]]``. Its paths are relative to the project's folder."""

    name: str
    path: tuple[str, ...]
    site: str = ""
    start: str = ""
    moves: tuple[tuple[str, str], ...] = ()
    gaps: tuple[tuple[str, str], ...] = ()
    continuous: bool = False
    count_words: str = ""
    size_words: str = ""
    encoding: str = ""


@dataclass(frozen=True)
class TableSource:
    """One ``[[table]]``. A blank ``kind`` is told from its columns."""

    name: str
    path: str
    kind: str = ""
    event: str = ""
    scale: str = ""
    encoding: str = ""


@dataclass(frozen=True)
class Settings:
    """All that ``project.toml`` says. ``options`` are arguments of ``locate``."""

    title: str = ""
    note: str = ""
    main_shock: str = ""
    window_days: float | None = None
    background: tuple[str, str] | None = None
    diaries: tuple[DiarySource, ...] = ()
    tables: tuple[TableSource, ...] = ()
    places: Mapping[str, Point | str] = field(default_factory=dict)
    leave_out: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)


def _text(value: Any) -> str:
    if isinstance(value, datetime.date):  # TOML's own date, written without quotation marks
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(tr("must be text in quotation marks."))
    return str(value).strip()


def _date(value: Any) -> str:
    if text := _text(value):
        convert_date(text)
    return text


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(tr("must be true or false, without quotation marks."))
    return value


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(tr("must be a number, without quotation marks."))
    return value


def _positive(value: Any) -> float:
    if _number(value) <= 0:
        raise InputError(tr("must be more than 0."))
    return float(value)


def _list(each: Callable[[Any], Any], size: int | None = None) -> Callable[[Any], Any]:
    def read(value: Any) -> tuple[Any, ...]:
        if size and not (isinstance(value, list) and len(value) == size):
            raise InputError(tr("must be {size} values in square brackets.", size=size))
        return tuple(map(each, value if isinstance(value, list) else [value]))

    return read


def _point(value: Any) -> Point:
    latitude, longitude = _list(_number, 2)(value)
    check_point(latitude, longitude, str(value))
    return float(latitude), float(longitude)


def _range(value: Any) -> Any:
    return _list(_number, 2)(value) if isinstance(value, list) else _number(value)


def _kind(value: Any) -> str:
    if value not in ("", *KINDS):
        raise InputError(tr("must be one of {choices}.", choices=joined(KINDS)))
    return str(value)


def _anything(value: Any) -> Any:
    return value


_Keys = Mapping[str, Callable[[Any], Any]]
_PAIRS = _list(_list(_text, 2))
_SECTIONS = ("format", "format_version", "earthquake", "diary", "table", "places", "analysis")
_TOP: _Keys = {"title": _text, "note": _text} | dict.fromkeys(_SECTIONS, _anything)
EARTHQUAKE: _Keys = {
    "main_shock": _date, "window_days": _positive, "background": _list(_date, 2),
    "magnitude": _range, "depth_km": _range, "setting": _text, "reference": _point,
}  # fmt: skip
_DIARY: _Keys = {
    "name": _text, "path": _list(_text), "site": _text, "start": _text, "moves": _PAIRS,
    "gaps": _PAIRS, "continuous": _flag, "count_words": _text, "size_words": _text,
    "encoding": _text,
}  # fmt: skip
_TABLE: _Keys = dict.fromkeys(("name", "path", "event", "scale", "encoding"), _text) | {
    "kind": _kind
}
ANALYSIS: _Keys = {
    "leave_out": _list(_text), "mcmc": _flag, "seed": _number, "relation": _text, "prior": _text,
    "area": _list(_number, 4), "faults": _text, "candidates": _text, "second_source": _flag,
    "half_collapsed": _text,
}  # fmt: skip


def parse_document(content: bytes) -> tomlkit.TOMLDocument:
    """The file with its comments, in whichever encoding Notepad saved it."""
    text = decode(content, SETTINGS)[0].replace("\r\n", "\n")
    try:
        document = tomlkit.parse(text)
    except (TOMLKitError, RecursionError) as error:
        line = getattr(error, "line", None)
        cause = tr("is not valid TOML ({error}).", error=error)
        written = "".join(text.split("\n")[line - 1 : line]) if line else ""
        if re.search("[\u3000＝“”＂［］]", written):
            cause += " " + tr("Outside quotation marks, type signs and spaces in half width.")
        elif "\\" in written:
            cause += " " + tr("In a path, write / in place of a backslash.")
        raise FileError(SETTINGS, [Problem(cause, line)]) from error
    version = document.get("format_version")
    if document.get("format") != FORMAT or type(document.unwrap().get("format_version")) is not int:
        lines = f'format = "{FORMAT}", format_version = {FORMAT_VERSION}'
        cause = tr("must begin with these two lines: {lines}", lines=lines)
        raise FileError(SETTINGS, [Problem(cause)])
    if version not in range(1, FORMAT_VERSION + 1):
        raise FileError(SETTINGS, [Problem(too_new(version, FORMAT_VERSION))])
    return document


def too_new(version: object, newest: int) -> str:
    """Why a file that a later release wrote is refused."""
    return tr(
        "has format version {version}, and this release reads up to {newest}. Upgrade "
        "felt-inverse.",
        version=version,
        newest=newest,
    )


class _Checker:
    """Gathers every fault of the file, so that one run tells of them all."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def fault(self, where: str, cause: str) -> None:
        self.problems.append(Problem(joined([where.strip(), cause], ": ")))

    def section(self, where: str, given: Any, keys: _Keys) -> dict[str, Any]:
        if not isinstance(given, dict):
            self.fault(where, tr("must be a heading with settings under it."))
            return {}
        values = {}
        for key, value in given.items():
            try:
                if key not in keys:
                    close = difflib.get_close_matches(key, keys, n=1) or list(keys)
                    cause = tr("is not a setting here. Try {keys}.", keys=joined(close))
                    raise InputError(cause)
                values[key] = keys[key](value)
            except InputError as error:
                self.fault(f"{where} {key}", str(error))
        return values

    def sources(self, heading: str, given: Any, keys: _Keys) -> list[dict[str, Any]]:
        found = []
        for number, each in enumerate(given if isinstance(given, list) else [given], 1):
            values = self.section(where := f"[[{heading}]] {number}", each, keys)
            path = values.get("path")
            if not path or not all(path):
                self.fault(where, tr("needs a path."))
            else:
                found.append(values | {"name": values.get("name") or default_name(path)})
        return found


def default_name(path: str | tuple[str, ...]) -> str:
    """A source without a name goes by that of its first file."""
    return PurePosixPath((path if isinstance(path, str) else path[0]).replace("\\", "/")).stem


def read_settings(document: tomlkit.TOMLDocument) -> Settings:
    """Check a document, and raise all its faults together."""
    check = _Checker()
    top = check.section("", document.unwrap(), _TOP)
    options = check.section("[earthquake]", top.get("earthquake", {}), EARTHQUAKE)
    options |= check.section("[analysis]", top.get("analysis", {}), ANALYSIS)
    diaries = [DiarySource(**each) for each in check.sources("diary", top.get("diary", []), _DIARY)]
    tables = [TableSource(**each) for each in check.sources("table", top.get("table", []), _TABLE)]
    named = top.get("places", {})
    readers: _Keys = {
        name: _text if isinstance(value, str) else _point
        for name, value in (named.items() if isinstance(named, dict) else ())
    }
    places = check.section("[places]", named, readers)
    names = [each.name for each in diaries] + [each.name for each in tables]
    for name in sorted({name for name in names if names.count(name) > 1}):
        check.fault(name, tr("names two sources. Give each a name of its own."))
    if check.problems:
        raise FileError(SETTINGS, check.problems)
    return Settings(
        title=top.get("title", ""),
        note=top.get("note", ""),
        main_shock=options.pop("main_shock", ""),
        window_days=options.pop("window_days", None),
        background=options.pop("background", None),
        diaries=tuple(diaries),
        tables=tuple(tables),
        places=places,
        leave_out=options.pop("leave_out", ()),
        options={key: value for key, value in options.items() if value != ""},
    )
