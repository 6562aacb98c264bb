"""From reports to counts: how many shocks each town felt in a window, and in which of its days."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.moved import alias, renamed
from felt_inverse.records.calendar.dates import convert_date, format_time
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.records.observations.counts import counts_frame
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.companions import write_together
from felt_inverse.records.tables.limits import MAX_DAYS
from felt_inverse.records.tables.table import TableLike
from felt_inverse.records.tally.counter import Counter
from felt_inverse.records.tally.towns import Record, Towns
from felt_inverse.records.tally.window import Window

if TYPE_CHECKING:
    import pandas as pd

BACKGROUND_DAYS = 365.0
_GAP = ["site", "time", "time_end"]
_REPORT = [*_GAP, "count", "intensity", "shock", "text", "latitude", "longitude"]
_MENTION = ["table", "row", "site", "count", "why"]


@dataclass(frozen=True, eq=False)
class Tally:
    """A counts table, with what went into it.

    Attributes
    ----------
    counts : DataFrame
        One row a site. ``position_source`` is ``table`` for coordinates from the reports, or else
        the gazetteer that has them: ``own``, ``bundled`` or ``nrct``.
    reports : DataFrame
        The mentions that were counted, after merging.
    gaps : DataFrame
        The parts of the window that are not on record.
    warnings : tuple of str
        What was assumed, merged or left out. ``notices`` is the same.
    mentions : DataFrame
        For each ``row`` of each input ``table`` (both from 0), its ``site``, the ``count`` that it
        adds, and ``why`` that is less than it says: ``weak``, ``main shock``, ``merged``,
        ``outside`` or ``gap``.
    """

    counts: "pd.DataFrame"
    reports: "pd.DataFrame"
    gaps: "pd.DataFrame"
    notices: tuple[Notice, ...]
    mentions: "pd.DataFrame" = field(default_factory=lambda: _frame([], _MENTION))
    warnings = alias("notices")

    def save(self, path: PathLike) -> list[Path]:
        """Write the counts to ``path``, and NAME-reports and NAME-gaps beside it.

        Returns
        -------
        list of Path
            The three files, in that order.
        """
        return write_together(path, self.counts, {"reports": self.reports, "gaps": self.gaps})


@renamed(days="window_days")
def tally(
    reports: TableLike | Record | Sequence[TableLike | Record],
    *,
    start: str | None = None,
    main_shock: str | None = None,
    window_days: float = 30.0,
    coverage: TableLike | Sequence[TableLike] = (),
    background: tuple[str, str] | None = None,
    sites: TableLike | None = None,
    encoding: str | None = None,
) -> Tally:
    """Count each site's shocks in a window of time, merging the diaries of one town.

    Parameters
    ----------
    reports : path, DataFrame, Diary, or several
        A file's covered days are read from NAME-coverage beside it.
    start : str, optional
        Count every shock from this time on.
    main_shock : str, optional
        Or count what follows this shock. Give its hour if it is known.
    window_days : float
        The window's length.
    coverage : path, DataFrame, or several
        More days on record, as ``site``, ``time`` and ``time_end``.
    background : pair of str, optional
        The first and last date of ordinary times; by default the year before.
    sites : path or DataFrame, optional
        Your own table of places, which outranks the reports' coordinates.
    encoding : str, optional
        The files' code page, if it is misjudged.

    Returns
    -------
    Tally
        The counts, and what went into them.

    Examples
    --------
    >>> import pandas as pd
    >>> synthetic = pd.DataFrame({"site": ["京都", "Kyoto", "南都"], "diary": ["a", "b", "c"],
    ...     "time": ["1854-07-10"] * 3, "count": ["2", "二三度", "7"]})
    >>> tally(synthetic, start="1854-07-09").counts[["site", "count"]].values.tolist()
    [['京都', '2~3'], ['南都', '7']]
    """
    window, warnings = _window(start, main_shock, window_days)
    ordinary = _background_window(window, background)
    gazetteer = Gazetteer(sites, encoding)
    read = Towns(_listed(reports), _listed(coverage), gazetteer, encoding)
    if not read.towns:
        raise InputError(tr("The tables name no site: they have neither reports nor covered days."))
    counter = Counter(
        read,
        window,
        ordinary,
        has_main_shock=main_shock is not None,
        is_background_given=background is not None,
    )
    low, high, rate, covered = zip(*map(counter.count, read.towns), strict=True)
    counts = Counts(
        Sites(
            np.array([town.site for town in read.towns], dtype=object),
            np.array([town.latitude for town in read.towns]),
            np.array([town.longitude for town in read.towns]),
        ),
        np.array(low),
        np.array(high),
        background=np.round(np.array(rate) * window_days, 3),
        covered=np.fromiter(covered, dtype=object, count=len(covered)),
        window_days=window_days,
    )
    if not counts.known.any():
        raise InputError(
            tr(
                "No report or covered day falls between {start_day} and {end_day} (Gregorian). "
                "Check the date.",
                start_day=format_time(window.start_day),
                end_day=format_time(window.end_day),
            )
        )
    warnings += [*gazetteer.warnings, *read.warnings, *counter.warnings()]
    return Tally(
        counts_frame(counts).assign(position_source=[town.source for town in read.towns]),
        _frame(counter.reports, _REPORT).sort_values("time", kind="stable", ignore_index=True),
        _frame(counter.gaps, _GAP),
        tuple(dict.fromkeys(warnings)),
        _frame(counter.mentions, _MENTION).sort_values(_MENTION[:2], ignore_index=True),
    )


def _frame(rows: Sequence[Sequence[object]], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)


def _listed(tables: Any) -> list[Any]:
    is_one = isinstance(tables, str | os.PathLike | Record) or hasattr(tables, "columns")
    return [tables] if is_one else list(tables)


def _window(start: str | None, main_shock: str | None, days: float) -> tuple[Window, list[Notice]]:
    if (start is None) == (main_shock is None):
        raise InputError(tr("Say when the window opens: give either --main-shock or --start."))
    if not 0.001 <= days <= MAX_DAYS:
        raise InputError(
            tr(
                "window_days: the window must last from 0.001 to {most} days, not {days}.",
                most=MAX_DAYS,
                days=days,
            )
        )
    opening = convert_date(start or main_shock or "")
    if main_shock and opening.last_jdn > opening.jdn:
        raise InputError(
            tr(
                "{main_shock!r}: give the main shock's day, and its hour if it is known.",
                main_shock=main_shock,
            )
        )
    first = opening.start_day
    return Window(first, first + days, min(opening.end_day, first + 1)), list(opening.notices)


def _background_window(window: Window, dates: tuple[str, str] | None) -> Window:
    if dates is None:
        return Window(window.start_day - BACKGROUND_DAYS, window.start_day)
    first, last = convert_date(dates[0]).start_day, convert_date(dates[1]).end_day
    if last <= first or (first < window.end_day and window.start_day + 1 < last):
        raise InputError(
            tr(
                "The background from {first} to {last} must end after it starts, and lie "
                "outside the window.",
                first=dates[0],
                last=dates[1],
            )
        )
    return Window(first, min(last, window.start_day) if first < window.start_day else last)
