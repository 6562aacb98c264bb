"""Columns of times, as spans of days: the Julian day number plus the time since midnight."""

import datetime
import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.moment import DAY_SECONDS, clock_time
from felt_inverse.records.tables.cells import MONTHS
from felt_inverse.records.tables.table import Table

_DAY_BEFORE_YEAR_1 = 1_721_425
_CLOCK = r"(?:(?:T|,? +|_)([0-9][0-9:.,]*(?: ?[AP]M)?(?: ?(Z|UTC|JST|[-+][0-9:]{2,5}))?))?"
_JST = re.compile(r"JST|\+09:?(00)?")
_YEAR_FIRST = re.compile(r"([0-9]{3,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})" + _CLOCK)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})" + _CLOCK)
_WEEKDAY = re.compile(r" ?\([日月火水木金土]\) ?")
_HALF_DAY = re.compile(r" ?午(前|後) ?(0?[0-9]|1[0-2]):")
_MONTH = rf"({'|'.join(MONTHS).upper()})[A-Z]{{0,6}}\.?"
_REWRITES = (
    (re.compile(rf"(?:[A-Z]+,? )?([0-9]{{1,2}})[- ]{_MONTH},?[- ]([0-9]{{3,4}})"), (3, 2, 1)),
    (re.compile(rf"(?:[A-Z]+,? )?{_MONTH} ([0-9]{{1,2}}),? ([0-9]{{3,4}})"), (3, 1, 2)),
    (re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?![0-9])"), (1, 2, 3)),
)


class _Time(NamedTuple):
    start_day: float
    length_s: float
    zone: str | None = None
    """As it was written, if it was. ``start_day`` is then in JST."""


def _western(text: str, day_first: bool | None) -> _Time | None:
    """A Gregorian date and a clock time; None if the text is something else."""
    if match := _YEAR_FIRST.fullmatch(text):
        return _build(text, *match.groups())
    plain = " ".join(unicodedata.normalize("NFKC", text).upper().split())
    plain = _WEEKDAY.sub(" ", plain).strip()
    plain = _HALF_DAY.sub(lambda m: f" {int(m[2]) % 12 + 12 * (m[1] == '後'):02d}:", plain)
    for pattern, order in _REWRITES:
        if match := pattern.match(plain):
            year, month, day = match.group(*order)
            month = month if month.isdigit() else MONTHS.index(month.lower()) + 1
            plain = f"{year}-{month}-{day}{plain[match.end() :]}"
    if match := _YEAR_FIRST.fullmatch(plain):
        return _build(text, *match.groups())
    if match := _YEAR_LAST.fullmatch(plain):
        first, second, year, *clock = match.groups()
        day_first = True if plain[len(first)] == "." else day_first
        if day_first is None and int(first) != int(second):
            raise InputError(
                tr(
                    "{text!r} may have the day or the month first. Write the year first, as in "
                    "1855-11-02.",
                    text=text,
                )
            )
        return _build(text, year, *((second, first) if day_first else (first, second)), *clock)
    if re.fullmatch(
        r"[-+]?[0-9.,E]+|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{1,2}( .*)?|[0-9:]+", plain
    ):
        raise InputError(
            tr(
                "{text!r} is not a whole date. Write it like 1855-11-11 22:00; in a spreadsheet, "
                "format the column as a date with a four-digit year.",
                text=text,
            )
        )
    return None


def _build(text: str, *parts: str) -> _Time:
    year, month, day, clock, zone = parts
    try:
        number = datetime.date(int(year), int(month), int(day)).toordinal() + _DAY_BEFORE_YEAR_1
    except ValueError as error:
        raise InputError(
            tr("{text!r} is not a Gregorian date: {error}.", text=text, error=error)
        ) from error
    if clock is None:
        return _Time(number, DAY_SECONDS)
    try:
        start, end = clock_time(clock, 0)
    except InputError as error:
        raise InputError(f"{text!r}: {error}.") from error
    return _Time(number + start, max(round((end - start) * DAY_SECONDS), 1), zone)


def _day_first(cells: set[str]) -> bool | None:
    """Whether dates such as 25/11/1855 show that the day comes first, or the month."""
    orders = set()
    for cell in cells:
        if match := _YEAR_LAST.match(unicodedata.normalize("NFKC", cell)):
            first, second = int(match[1]) > 12, int(match[2]) > 12
            if first != second:
                orders.add(first)
    return orders.pop() if len(orders) == 1 else None


def time_column(
    table: Table, column: str, latitude: Floats, longitude: Floats, *, needed: bool
) -> tuple[Floats, Floats]:
    """When each row's time begins and ends: it lasts for the last unit that it states.

    The coordinates, which may be NaN, set the length of the old Japanese hours.
    """
    cells = table.text(column)
    day_first = _day_first(set(cells))
    blank = _Time(math.nan, math.nan)
    times = table.parse(column, lambda cell: _western(cell, day_first), blank, needed=needed)
    start = np.array([(time or blank).start_day for time in times], dtype=float)
    length_s = np.array([(time or blank).length_s for time in times], dtype=float)
    _check_offsets(table, column, times)
    _coarsen(table, column, start, length_s)
    end = start + length_s / DAY_SECONDS
    others: dict[tuple[str, float | None, float | None], list[int]] = {}
    for index in (index for index, time in enumerate(times) if time is None):
        lat, lon = float(latitude[index]), float(longitude[index])
        placed = abs(lat) <= 90 and abs(lon) <= 180
        place = (lat, lon) if placed else (None, None)
        others.setdefault((cells[index], *place), []).append(index)
    doubts: dict[Notice, list[int]] = {}
    for key, indices in others.items():
        try:
            moment = convert_date(*key)
        except InputError as error:
            for index in indices:
                table.problem(index, column, str(error))
            continue
        start[indices], end[indices] = moment.start_day, moment.end_day
        for notice in moment.notices:
            doubts.setdefault(notice, []).extend(indices)
    for notice, indices in doubts.items():
        table.notice(sorted(indices), notice)
    return start, end


def _check_offsets(table: Table, column: str, times: list[_Time | None]) -> None:
    zones = [time and time.zone for time in times]
    foreign = [index for index, zone in enumerate(zones) if zone and not _JST.fullmatch(zone)]
    if not foreign:
        return
    table.notice(
        foreign,
        tr(
            "times with an offset from UTC were converted to JST (UTC+9). Give the main shock's "
            "time in JST too."
        ),
    )
    for index, (time, cell) in enumerate(zip(times, table.text(column), strict=True)):
        readable = time is None or not math.isnan(time.start_day)
        if zones[index] is None and readable:
            cause = (
                f"{cell!r} has no offset from UTC, but row {table.rows[foreign[0]]} has one. Give "
                "it in every row or in none."
            )
            table.problem(index, column, cause)


def _coarsen(table: Table, column: str, start: Floats, length_s: Floats) -> None:
    """Programs pad a date to 00:00:00 and a minute to :00. A whole column of that was padded."""
    padded = np.flatnonzero(length_s == 1)
    clock_s = np.round(start[padded] % 1 * DAY_SECONDS) % DAY_SECONDS
    if padded.size and not clock_s.any() and not (length_s == 60).any():
        length_s[padded] = DAY_SECONDS
        table.remark(
            tr(
                "every time in column {headers} is midnight, and stands for its day.",
                headers=table.headers[column],
            ),
        )
    elif not (clock_s % 60).any():
        length_s[padded] = 60
