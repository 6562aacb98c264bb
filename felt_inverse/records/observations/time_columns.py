"""The columns that together say when a report's shaking came."""

import re

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.observations.times import time_column
from felt_inverse.records.tables.cells import is_missing, plain_code
from felt_inverse.records.tables.table import Table

TIME_COLUMNS = {
    "time": (
        *("datetime", "timestamp", "time_start", "start_time", "start", "日時", "発生日時", "時刻"),
        *("発生時刻", "時間"),
    ),
    "date": ("日付", "年月日"),
    "year": ("年",),
    "month": ("月",),
    "day": ("日",),
    "hour": ("時",),
    "minute": ("分",),
    "time_end": ("end_time", "end", "終了日時", "終了時刻"),
    "precision_minutes": ("precision_min", "時刻精度", "時刻精度分"),
}
_FIRST_SOLAR_YEAR = "1873"
_CLOCK_ALONE = re.compile(r"\d{1,2}[:：]\d{2}.*")
_STARTS_WITH_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d|.*年")


def time_columns(table: Table, places: Sites) -> tuple[Floats, Floats]:
    """The earliest and the latest time of each row, in local civil days."""
    if "date" not in table and all(part in table for part in ("year", "month", "day")):
        _gather_date(table)
    if "date" not in table and "time" not in table:
        table.problem(None, "year", tr("needs the columns month and day beside it."))
        table.finish()
    if "date" in table and "hour" in table and "time" not in table:
        _gather_clock(table)
    if "date" in table:
        _join_dates(table)
    start, end = time_column(table, "time", places.latitude, places.longitude, needed=True)
    if "time_end" in table:
        last = time_column(table, "time_end", places.latitude, places.longitude, needed=False)[1]
        for index in np.flatnonzero(last <= start):
            table.problem(int(index), "time_end", tr("is before the row's time."))
        end = np.where(np.isnan(last), end, last)
    margin_days = np.nan_to_num(table.numbers("precision_minutes", 0, 600_000)) / 1440
    return start - margin_days, end + margin_days


def _parts(table: Table, *columns: str) -> list[tuple[str, ...]]:
    """Each row's cells in these columns, as plain numbers where they are numbers."""
    plain = (map(plain_code, table.text(column)) for column in columns)
    return list(zip(*plain, strict=True))


def _gather_date(table: Table) -> None:
    """Make a column of dates from the year, the month and the day."""
    table.headers["date"], dates, early = table.headers["year"], [], []
    for index, parts in enumerate(_parts(table, "year", "month", "day")):
        if all(part.isascii() and part.isdigit() for part in parts):
            dates.append("-".join(parts))
            early += [index] * (parts[0].zfill(4) < _FIRST_SOLAR_YEAR)
        elif all(parts):
            marked = zip(parts, "年月日", strict=True)
            dates.append("".join(part.removesuffix(mark) + mark for part, mark in marked))
        else:
            dates.append("")
    table.cells["date"] = dates
    table.notice(
        early,
        tr("the year, month and day were read as Gregorian. For the old calendar, write the era."),
    )


def _gather_clock(table: Table) -> None:
    """Make a column of times of day from the hour and the minute."""
    table.headers["time"] = table.headers["hour"]
    table.cells["time"] = [
        f"{hour:0>2}:{minute:0>2}" if hour and minute else hour.zfill(2 * hour.isdigit())
        for hour, minute in _parts(table, "hour", "minute")
    ]


def _join_dates(table: Table) -> None:
    """Put a column of dates together with the times of day beside it."""
    dates = [re.sub("[T ]00:00:00$", "", date) for date in table.text("date")]
    table.headers.setdefault("time", table.headers["date"])
    table.cells["time"] = [
        time
        if _STARTS_WITH_DATE.match(time)
        else f"{date} {'' if is_missing(time) else time}".strip()
        for date, time in zip(dates, table.text("time"), strict=True)
    ]
    if "time_end" in table:
        table.cells["time_end"] = [
            f"{date} {time}" if _CLOCK_ALONE.fullmatch(time) else time
            for date, time in zip(dates, table.text("time_end"), strict=True)
        ]
