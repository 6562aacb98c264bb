"""Columns of times, as spans of days: the Julian day number plus the time since midnight.

The calendar reads every date. Here the forms of spreadsheets are first put in its order.
"""

import math
import re
import unicodedata

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.moment import DAY_SECONDS
from felt_inverse.records.tables.cells import MONTHS
from felt_inverse.records.tables.table import Table

_ZONE = re.compile(r"[0-9][T ][0-9:.,]+(?: ?[AP]M)? ?(Z|UTC|JST|[-+][0-9:]{2,5})$")
_JST = re.compile(r"JST|\+09:?(00)?")
_PLAIN = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9:]+)?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})(?![0-9])")
_NO_DATE = re.compile(r"[-+]?[0-9.,E]+|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{1,2}( .*)?|[0-9:]+")
_WEEKDAY = re.compile(r" ?\([日月火水木金土]\) ?")
_HALF_DAY = re.compile(r" ?午(前|後) ?(0?[0-9]|1[0-2]):")
_MONTH = rf"({'|'.join(MONTHS).upper()})[A-Z]{{0,6}}\.?"
_REWRITES = (
    (re.compile(rf"(?:[A-Z]+,? )?([0-9]{{1,2}})[- ]{_MONTH},?[- ]([0-9]{{3,4}})"), (3, 2, 1)),
    (re.compile(rf"(?:[A-Z]+,? )?{_MONTH} ([0-9]{{1,2}}),? ([0-9]{{3,4}})"), (3, 1, 2)),
    (re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?![0-9])"), (1, 2, 3)),
    (re.compile(r"([0-9]{3,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?![0-9])"), (1, 2, 3)),
)


def _year_first(text: str, day_first: bool | None) -> str:
    """A date in figures or English in ISO's order. Other text, such as an era's date, is kept."""
    if _PLAIN.fullmatch(text):
        return text
    plain = " ".join(unicodedata.normalize("NFKC", text).upper().split())
    plain = _WEEKDAY.sub(" ", plain).strip()
    plain = _HALF_DAY.sub(lambda m: f" {int(m[2]) % 12 + 12 * (m[1] == '後'):02d}:", plain)
    if match := _YEAR_LAST.match(plain):
        first, second, year = match.groups()
        day_first = True if plain[len(first)] == "." else day_first
        if day_first is None and int(first) != int(second):
            raise InputError(
                tr(
                    "{text!r} may have the day or the month first. Write the year first, as in "
                    "1855-11-02.",
                    text=text,
                )
            )
        month, day = (second, first) if day_first else (first, second)
        plain = f"{year}-{month}-{day}{plain[match.end() :]}"
    for pattern, order in _REWRITES:
        if match := pattern.match(plain):
            year, month, day = match.group(*order)
            month = month if month.isdigit() else MONTHS.index(month.lower()) + 1
            return f"{year}-{month}-{day}" + re.sub("^(?:, |_)", " ", plain[match.end() :])
    if _NO_DATE.fullmatch(plain):
        raise InputError(
            tr(
                "{text!r} is not a whole date. Write it like 1855-11-11 22:00; in a spreadsheet, "
                "format the column as a date with a four-digit year.",
                text=text,
            )
        )
    return text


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
    day_first = _day_first(set(table.text(column)))
    texts = table.parse(column, lambda cell: _year_first(cell, day_first), "", needed=needed)
    _check_offsets(table, column, texts)
    rows: dict[tuple[str, float | None, float | None], list[int]] = {}
    places = zip(latitude.tolist(), longitude.tolist(), strict=True)
    for index, (text, (lat, lon)) in enumerate(zip(texts, places, strict=True)):
        if text:
            placed = not text.isascii() and abs(lat) <= 90 and abs(lon) <= 180
            rows.setdefault((text, lat, lon) if placed else (text, None, None), []).append(index)
    spans = [(math.nan, math.nan)] * len(table)
    caveats: dict[Notice, list[int]] = {}
    for key, indices in rows.items():
        try:
            moment = convert_date(*key)
        except InputError as error:
            for index in indices:
                table.problem(index, column, str(error))
            continue
        for index in indices:
            spans[index] = moment.start_day, moment.end_day
        for notice in moment.notices:
            caveats.setdefault(notice, []).extend(indices)
    for notice, indices in caveats.items():
        table.notice(sorted(indices), notice)
    start, end = np.array(spans, dtype=float).reshape(-1, 2).T.copy()
    length_s = np.maximum(np.round((end - start) * DAY_SECONDS), 1)
    padded_s = _unpadded(table, column, start, length_s)
    return start, np.where(length_s == 1, start + padded_s / DAY_SECONDS, end)


def _check_offsets(table: Table, column: str, texts: list[str]) -> None:
    zones = [(zone := _ZONE.search(text)) and zone[1] for text in texts]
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
    for index, cell in enumerate(table.text(column)):
        if texts[index] and zones[index] is None:
            cause = tr(
                "{cell!r} has no offset from UTC, but row {row} has one. Give it in every row or "
                "in none.",
                cell=cell,
                row=table.rows[foreign[0]],
            )
            table.problem(index, column, cause)


def _unpadded(table: Table, column: str, start: Floats, length_s: Floats) -> float:
    """How many seconds the times that are written to the second stand for.

    Programs pad a date to 00:00:00 and a minute to :00. A whole column of that was padded.
    """
    clock_s = np.round(start[length_s == 1] % 1 * DAY_SECONDS) % DAY_SECONDS
    if clock_s.size and not clock_s.any() and not (length_s == 60).any():
        table.remark(
            tr(
                "every time in column {header} is midnight, and stands for its day.",
                header=table.headers[column],
            ),
        )
        return DAY_SECONDS
    return 1 if (clock_s % 60).any() else 60
