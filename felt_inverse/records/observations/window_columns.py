"""The columns that say which days a count covers."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Spans
from felt_inverse.records.tables.cells import parse_decimal
from felt_inverse.records.tables.limits import MAX_DAYS
from felt_inverse.records.tables.table import Table

WINDOW_COLUMNS = {
    "window_days": ("期間日数", "対象日数"),
    "start_day": ("from_day", "開始日数"),
    "end_day": ("to_day", "終了日数"),
    "covered": ("spans", "記録期間"),
    "days_covered": ("covered_days", "記録日数"),
    "share": ("記録率",),
    "days": ("window", "duration", "日数", "期間"),
}
_DAYS = "days?|d|日間?"


def window_columns(table: Table) -> tuple[float | None, list[Spans], Floats]:
    """The window's length in days, each row's spans, and the share of those with a record."""
    window_days = _window_days(table)
    covered = _covered(table, window_days)
    return window_days, covered, _shares(table, covered, window_days)


def _window_days(table: Table) -> float | None:
    lengths = set(table.cells.get("days", ()))
    if "window_days" not in table and any(re.fullmatch(r"[\d.,]+", cell) for cell in lengths):
        table.remark(
            tr(
                "column {header} was ignored. Call it window_days if it is the length of the "
                "window, or days_covered if it is the days with a record.",
                header=table.headers["days"],
            ),
        )
    days = table.numbers("window_days", 1e-4, MAX_DAYS, unit=_DAYS)
    given = np.flatnonzero(np.isfinite(days))
    for index in given[days[given] != days[given[:1]]] if given.size else ():
        cause = tr(
            "differs from row {row}. The window is one for the whole table: give a site's own part "
            "of it in start_day and end_day.",
            row=table.rows[given[0]],
        )
        table.problem(int(index), "window_days", cause)
    lengths_days = {*days[given[:1]].tolist(), *_days_in_headers(table)}
    if len(lengths_days) > 1:
        table.problem(None, None, tr("states windows of different lengths. Keep one."))
    return min(lengths_days, default=None)


def _days_in_headers(table: Table) -> Iterator[float]:
    """The window that a count's header states, as in 回数（7日間）."""
    for column in ("count", "count_min", "count_max"):
        for unit, per_day in (("days", 1), ("hours", 24), ("weeks", 1 / 7)):
            if remark := table.layout.take(column, unit):
                if 0 < (days := float(remark.value) / per_day) <= MAX_DAYS:
                    table.layout.note(column, tr("a window of {days:g} days", days=days))
                    yield round(days, 9)
                else:
                    table.problem(
                        None, column, tr("{remark!r} is not a window's length.", remark=remark.text)
                    )


def _spans(cell: str) -> Spans:
    spans = []
    for part in re.split(r"[;、|]|, ", unicodedata.normalize("NFKC", cell).strip("; ")):
        ends = re.split(r"(?<![eE])[-–~〜]|to", part)
        if len(ends) != 2 or not all(map(str.strip, ends)):
            raise InputError(
                tr("{cell!r} is not a list of days. Write it like 0-3;5-30.", cell=cell)
            )
        spans.append((parse_decimal(ends[0].strip()), parse_decimal(ends[1].strip())))
    return tuple(sorted(spans))


def _covered(table: Table, window_days: float | None) -> list[Spans]:
    table.restore_ranges("covered")
    covered: list[Spans] = table.parse("covered", _spans, ())
    starts, ends = (table.numbers(column, 0, MAX_DAYS) for column in ("start_day", "end_day"))
    for index in map(int, np.flatnonzero(np.isfinite(starts) | np.isfinite(ends))):
        end = float(ends[index]) if np.isfinite(ends[index]) else window_days
        if covered[index]:
            table.problem(
                index, "covered", tr("is given as well as start_day or end_day. Keep one.")
            )
        elif end is not None:
            covered[index] = ((float(np.nan_to_num(starts[index])), end),)
        elif starts[index] > 0:
            table.problem(index, "end_day", tr("is needed, since there is no window_days."))
    for index, spans in enumerate(covered):
        if not spans:
            continue
        column = "covered" if table.text("covered")[index] else "end_day"
        edges = [day for span in spans for day in span]
        if any(start >= end for start, end in spans):
            cause = tr(
                "must end after it starts, in days after the main shock: the first day is 0-1."
            )
            table.problem(index, column, cause)
        elif edges != sorted(edges):
            table.problem(index, column, tr("has spans that overlap."))
        elif edges[-1] > (window_days or MAX_DAYS):
            table.problem(
                index,
                column,
                tr(
                    "runs past the window of {window_days:g} days.",
                    window_days=window_days or MAX_DAYS,
                ),
            )
    return covered


def _shares(table: Table, covered: list[Spans], window_days: float | None) -> Floats:
    (shares,) = table.fractions(["share"], bare=1)
    for index in map(int, np.flatnonzero(shares < 1e-6)):
        table.problem(index, "share", tr("is 0. Leave it and the count blank instead."))
    days = table.numbers("days_covered", 0, MAX_DAYS, unit=_DAYS)
    for index in map(int, np.flatnonzero(np.isfinite(days))):
        length = sum(end - start for start, end in covered[index]) or window_days
        if not length:
            table.problem(None, "days_covered", tr("needs a window_days column, to be a part of."))
            break
        if days[index] == 0:
            table.problem(index, "days_covered", tr("is 0. Leave it and the count blank instead."))
        elif days[index] > length * (1 + 1e-9):
            table.problem(
                index,
                "days_covered",
                tr("is more than the {length:g} days of its window.", length=length),
            )
        elif np.isfinite(shares[index]):
            table.problem(index, "days_covered", tr("is given as well as share. Keep one."))
        shares[index] = min(days[index] / length, 1.0)
    return np.nan_to_num(shares, nan=1.0)
