"""Finding and opening the pages of a source. A bad page is set aside, and stops no other."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from felt_inverse.errors import FileError, InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.text.markup import Page
from felt_inverse.records.diary.text.tei import is_xml, read_tei
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import read_bytes, refusal

MAX_CHARACTERS = 5_000_000
MAX_PAGES = 20_000
# Documents that we cannot read are taken from a folder too, so that they are reported.
_SUFFIXES = (".txt", ".xml", ".tei", ".doc", ".docx", ".odt", ".rtf")
_SET_DATE = re.compile(r"^[ \t　]*[@＠](?:date|ｄａｔｅ)(.*)", re.MULTILINE)


@dataclass
class Source:
    """The ``pages`` in order, with None for each of the ``faults``."""

    name: str
    paths: dict[str, Path]
    pages: list[Page | None] = field(default_factory=list)
    faults: list[tuple[str, FileError]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)


def natural_order(path: Path) -> list[list[tuple[str, int]]]:
    """A key that puts page 2 before page 10.

    >>> [path.name for path in sorted(map(Path, ["p10.txt", "p2.txt"]), key=natural_order)]
    ['p2.txt', 'p10.txt']
    """
    parts = (
        unicodedata.normalize("NFKC", part).casefold() for part in (*path.parent.parts, path.stem)
    )
    return [
        [(words, int(digits or -1)) for words, digits in re.findall(r"(\D*)(\d{0,18})", part)]
        for part in parts
    ]


def page_files(folder: Path) -> list[Path]:
    """The pages in a folder and in those below it, in natural order.

    Hidden folders are passed over, and so are the ``translations`` that みんなで翻刻 publishes.
    """
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__", "translations"))]
        pages = (name for name in names if name.lower().endswith(_SUFFIXES))
        found += [Path(parent, name) for name in pages if not name.startswith((".", "~$"))]
        _check_number(len(found))
    return sorted(sorted(found), key=natural_order)


def _check_number(pages: int) -> None:
    if pages > MAX_PAGES:
        raise InputError(
            tr("A source may have {limit:,} pages at most. Split it.", limit=MAX_PAGES)
        )


def _named(given: list[Path]) -> list[tuple[str, Path]]:
    named = []
    for path in given:
        if not path.is_dir():
            named.append((path.name, path))
        elif inside := page_files(path):
            named += [(page.relative_to(path).as_posix(), page) for page in inside]
        else:
            raise refusal(str(path), tr("has no pages. Their names must end in .txt or .xml."))
    _check_number(len(named))
    if not named or len({os.path.realpath(path) for _, path in named}) < len(named):
        raise InputError(tr("Give at least one page, and each page once."))
    uses = Counter(name for name, _ in named)
    return [(name if uses[name] == 1 else path.as_posix(), path) for name, path in named]


def _open(name: str, path: Path, encoding: str | None) -> tuple[Page, list[Notice]]:
    content = read_bytes(path)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")):
        raise refusal(name, tr("is a Word, Excel, PDF or zip file. Save it as plain text."))
    text, notices = decode(content, name, encoding)
    if len(text) > MAX_CHARACTERS:
        raise refusal(name, tr("has more than {limit:,} characters.", limit=MAX_CHARACTERS))
    text = re.sub("\r\n?", "\n", text)
    if is_xml(text):
        return read_tei(name, text), notices
    dates = {}
    for setting in _SET_DATE.finditer(text):
        try:
            dates[setting.span()] = convert_date(setting[1]).jdn
        except InputError as error:
            line = text.count("\n", 0, setting.start()) + 1
            raise refusal(name, str(error), line) from None
    return Page(name, text, text, dates=dates), notices


def load(files: PathLike | Sequence[PathLike], encoding: str | None) -> Source:
    """Open files and folders. It is an error only if no page can be read."""
    given = [Path(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    # A shell lists 10.txt before 2.txt, which nobody means.
    ordered = sorted(given, key=natural_order) if given == sorted(given) else given
    named = _named(ordered)
    source = Source(
        ordered[0].resolve().name if ordered[0].is_dir() else ordered[0].stem, dict(named)
    )
    if ordered != given:
        source.notices.append(tr("The pages were put in the order of their numbers: 2 before 10."))
    size = 0
    for name, path in named:
        try:
            page, notices = _open(name, path, encoding)
        except FileError as error:
            source.pages.append(None)
            source.faults.append((name, error))
            continue
        if (size := size + len(page.text)) > MAX_CHARACTERS:
            cause = tr(
                "takes the source past {limit:,} characters. Split it.", limit=MAX_CHARACTERS
            )
            raise refusal(name, cause)
        source.pages.append(page)
        source.notices += notices
    if not any(source.pages):
        raise source.faults[0][1]
    return source
