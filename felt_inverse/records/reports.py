"""Tables of single mentions of shaking."""

import re
from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.records.cells import is_missing
from felt_inverse.records.counts import COUNT_COLUMNS, count_column
from felt_inverse.records.intensities import intensity_column
from felt_inverse.records.intensity_files import INTENSITY_COLUMNS
from felt_inverse.records.observations import Reports, Sites
from felt_inverse.records.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.table import Table, TableLike, read_table
from felt_inverse.records.times import time_column

_COLUMNS = {
    **SITE_COLUMNS,
    # Here an id numbers the mention, not its place.
    "site": [header for header in SITE_COLUMNS["site"] if header != "id"],
    **COUNT_COLUMNS,
    **INTENSITY_COLUMNS,
    "time": (
        *("datetime", "timestamp", "time_start", "start_time", "start", "日時", "発生日時", "時刻"),
        *("発生時刻", "時間"),
    ),
    "date": ("日付", "年月日"),
    "time_end": ("end_time", "end", "終了日時", "終了時刻"),
    "precision_minutes": ("precision_min", "時刻精度", "時刻精度分"),
    "shock": ("shock_id", "地震番号", "地震ID"),
    "text": ("source_text", "words", "原文", "本文", "記事"),
}
_CLOCK_ALONE = re.compile(r"\d{1,2}[:：]\d{2}.*")
_STARTS_WITH_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d|.*年")


def read_reports(
    table: TableLike | Reports, *, encoding: str | None = None, sites: Sites | None = None
) -> Reports:
    """Read a table of ``site`` and ``time``, one row a mention.

    Coordinates that the table lacks come from ``sites``, or else are NaN.

    >>> import pandas as pd
    >>> reports = read_reports(pd.DataFrame({"site": ["Edo"], "time": ["1855-11-11T18"]}))
    >>> float(reports.start_day[0]), round(24 * float(reports.end_day[0] - reports.start_day[0]))
    (2398899.75, 1)
    """
    if isinstance(table, Reports):
        return table
    required = [KEY, ("time", "date")]
    cells = read_table(table, _COLUMNS, required=required, encoding=encoding, allow_empty=True)
    places = site_columns(cells, sites, placed=False)
    start_day, end_day = _times(cells, places)
    low, high, scale = intensity_column(cells, None)
    if scale not in (None, "JMA"):
        cause = (
            f"looks like the {scale} scale, and reports take only JMA's. If these are JMA classes, "
            "say so in a column named scale."
        )
        cells.problem(None, "intensity", cause)
    count_low, count_high = count_column(cells, (1.0, 1.0))
    names = {cell: "" if is_missing(cell) else cell for cell in set(cells.text("shock"))}
    shock = np.array([names[cell] for cell in cells.text("shock")], dtype=object)
    source = np.where(places.source == "", cells.texts("text"), places.source)
    places = replace(places, source=source, origin=cells.finish())
    return Reports(places, start_day, end_day, shock, low, high, count_low, count_high)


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


def _times(table: Table, places: Sites) -> tuple[Floats, Floats]:
    if "date" in table:
        _join_dates(table)
    start, end = time_column(table, "time", places.latitude, places.longitude, needed=True)
    if "time_end" in table:
        last = time_column(table, "time_end", places.latitude, places.longitude, needed=False)[1]
        for index in np.flatnonzero(last <= start):
            table.problem(int(index), "time_end", "is before the row's time.")
        end = np.where(np.isnan(last), end, last)
    doubt_days = np.nan_to_num(table.numbers("precision_minutes", 0, 600_000)) / 1440
    return start - doubt_days, end + doubt_days
