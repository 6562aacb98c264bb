"""JMA's list of intensity stations, ``code_p.dat``."""

import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from felt_inverse.errors import FileError, InputError, Problem
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.jma.archive import read_data
from felt_inverse.records.jma.columns import to_cp932
from felt_inverse.records.tables.limits import MAX_ROWS, refusal

_ALWAYS = datetime(1800, 1, 1), datetime(2200, 1, 1)
_TIMES = ["start", "latest_start", "earliest_end", "end"]


def read_stations(path: PathLike) -> pd.DataFrame:
    """Read ``code_p.dat`` or ``code_p.zip`` into a table indexed by station code.

    Returns
    -------
    pandas.DataFrame
        It has ``name``, ``latitude`` and ``longitude``. A station began between ``start`` and
        ``latest_start`` and closed between ``earliest_end`` and ``end``; each pair differs where
        the list leaves part of the date unknown. One that still runs ends in 2200. Entries that
        stand for an area, which the list puts at 0, 0, have no coordinates.
    """
    return parse_stations(read_data(path), str(path))


def site_table(stations: pd.DataFrame, *, names: bool = False) -> pd.DataFrame:
    """Stations as the first columns of a table: ``site`` is the code, in seven digits."""
    sites = (
        stations[["name"] * names + ["latitude", "longitude"]].round(4).reset_index(names="site")
    )
    return sites.assign(site=sites.site.astype(str).str.zfill(7))


def parse_stations(content: bytes, name: str) -> pd.DataFrame:
    """Read the bytes of an unzipped station list; ``name`` is for messages."""
    lines = to_cp932(content).decode("cp932", "replace").rstrip("\x1a").splitlines()
    if len(lines) > MAX_ROWS or not any(re.match(r"\d{7}\t", line) for line in lines[:20]):
        cause = tr(
            "is not JMA's station list (code_p.dat), whose lines begin with a code and a tab."
        )
        raise refusal(name, cause)
    rows: dict[int, tuple[object, ...]] = {}
    problems = []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            code, row = _station([field.strip() for field in line.split("\t")])
            if rows.setdefault(code, row) != row:
                raise InputError(tr("station {code} is listed twice, differently.", code=code))
        except InputError as error:
            problems.append(Problem(str(error), number))
    if problems:
        raise FileError(name, problems)
    table = pd.DataFrame(
        list(rows.values()),
        index=pd.Index(list(rows), name="station"),
        columns=["name", "latitude", "longitude", *_TIMES],
    )
    return table.astype(dict.fromkeys(_TIMES, "datetime64[ms]")).sort_index()


def _station(fields: list[str]) -> tuple[int, tuple[object, ...]]:
    if len(fields) < 5 or not re.fullmatch(r"[0-9]{7}", fields[0]):
        raise InputError(
            tr("needs a 7-digit code, name, latitude, longitude and start, with tabs.")
        )
    code, name, latitude, longitude, start, end = [*fields, ""][:6]
    place = (
        _degrees(latitude, tr("a latitude"), "DDMM", 90),
        _degrees(longitude, tr("a longitude"), "DDDMM", 180),
    )
    return int(code), (
        name,
        *(place if any(place) else (np.nan, np.nan)),
        *_time_bounds(start),
        *(_time_bounds(end) if end else (_ALWAYS[1], _ALWAYS[1])),
    )


def _degrees(text: str, what: str, form: str, most: int) -> float:
    if re.fullmatch(r"[0-9]{1,5}", text):
        degrees, minutes = divmod(int(text), 100)
        if minutes <= 60 and degrees + minutes / 60 <= most:
            return degrees + minutes / 60
    raise InputError(
        tr("{text!r} is not {what} of the form {form}.", text=text[:20], what=what, form=form)
    )


def _time_bounds(text: str) -> tuple[datetime, datetime]:
    """The earliest and latest meaning of YYYYMMDDhhmm, in which nines are unknown parts."""
    wrong = InputError(tr("{text!r} is not a time of the form YYYYMMDDhhmm.", text=text[:20]))
    if not re.fullmatch(r"[0-9]{12}", text):
        raise wrong
    if text.startswith("9999"):
        return _ALWAYS
    year, (month, day, hour, minute) = int(text[:4]), (int(text[i : i + 2]) for i in (4, 6, 8, 10))
    try:
        if month == 99:
            return datetime(year, 1, 1), datetime(year + 1, 1, 1)
        if day == 99:
            return datetime(year, month, 1), datetime(year + month // 12, month % 12 + 1, 1)
        date = datetime(year, month, day)
        if hour == 99:
            return date, date + timedelta(days=1)
        if hour > 24 or 59 < minute < 99:
            raise wrong
        time = date + timedelta(hours=hour, minutes=minute % 99)
        return time, time + timedelta(hours=minute == 99)
    except (ValueError, OverflowError):
        raise wrong from None
