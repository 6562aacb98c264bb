"""From reports to counts: how many shocks each town felt in a window, and in which of its days."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.intensity import format_intensity
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date, format_time
from felt_inverse.records.count_words import format_count
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Counts, Sites, Spans
from felt_inverse.records.observations.counts import counts_frame
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.companions import write_together
from felt_inverse.records.tables.limits import MAX_DAYS
from felt_inverse.records.tables.table import TableLike
from felt_inverse.records.tally.coverage import clipped, holes, length_days, united
from felt_inverse.records.tally.merging import Shocks, merged
from felt_inverse.records.tally.towns import Town, Towns
from felt_inverse.records.tally.window import Window

if TYPE_CHECKING:
    import pandas as pd

BACKGROUND_DAYS = 365.0
LEAST_BACKGROUND_DAYS = 30.0
_REPORT = [
    "site",
    "time",
    "time_end",
    "count",
    "intensity",
    "shock",
    "text",
    "latitude",
    "longitude",
]
_CAVEATS = {
    "assumed": tr(
        "No coverage is given for {{}}, so every day of the window is taken to be on record."
    ),
    "merged": tr("Several diaries were merged at {{}}. Mentions whose times overlap count once."),
    "weak": tr("Reports below intensity 2 were not counted at {{}}."),
    "gap": tr("Shocks on days that the record does not cover were not counted at {{}}."),
    "total": tr(
        "A total at {{}} runs past the window. Its days are a gap, or else it is an upper bound."
    ),
    "uncovered": tr(
        "No day of the window is covered at {{}}: the count is a lower bound, or unknown."
    ),
    "open": tr("The count at {{}} is only a lower bound, because one of its mentions is."),
    "no main shock": tr(
        "No report at {{}} has the main shock's time. If it stands at another, it was miscounted."
    ),
}


@dataclass(frozen=True, eq=False)
class Tally:
    """A counts table, the reports that it counts, and the parts of the window not on record."""

    counts: "pd.DataFrame"
    reports: "pd.DataFrame"
    gaps: "pd.DataFrame"
    notices: tuple[Notice, ...]

    def save(self, path: PathLike) -> list[Path]:
        """Write the counts to ``path``, and NAME-reports and NAME-gaps beside it."""
        return write_together(path, self.counts, {"reports": self.reports, "gaps": self.gaps})


def tally(
    reports: TableLike | Sequence[TableLike],
    *,
    start: str | None = None,
    main_shock: str | None = None,
    days: float = 30.0,
    coverage: TableLike | Sequence[TableLike] = (),
    background: tuple[str, str] | None = None,
    sites: TableLike | None = None,
    encoding: str | None = None,
) -> Tally:
    """Count each site's shocks in the ``days`` from ``start``, or in those after ``main_shock``.

    A file's covered days are read from NAME-coverage beside it, and from ``coverage``. The
    background is the rate on the covered days from the first to the last date of ``background``,
    by default the year before. ``sites`` places names and outranks the reports' coordinates.

    >>> import pandas as pd
    >>> synthetic = pd.DataFrame({"site": ["京都", "Kyoto", "南都"], "diary": ["a", "b", "c"],
    ...     "time": ["1854-07-10"] * 3, "count": ["2", "二三度", "7"]})
    >>> tally(synthetic, start="1854-07-09").counts[["site", "count"]].values.tolist()
    [['京都', '2~3'], ['南都', '7']]
    """
    import pandas as pd

    if (start is None) == (main_shock is None):
        raise InputError(tr("Say when the window opens: give either --main-shock or --start."))
    if not 0.001 <= days <= MAX_DAYS:
        raise InputError(
            tr(
                "days: the window must last from 0.001 to {max_days} days, not {days}.",
                max_days=MAX_DAYS,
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
    window = Window(
        opening.start_day, opening.start_day + days, min(opening.end_day, opening.start_day + 1)
    )
    before = _background_window(window, background)
    gazetteer = Gazetteer(sites, encoding)
    read = Towns(_listed(reports), _listed(coverage), gazetteer, encoding)
    if not read.towns:
        raise InputError(tr("The tables name no site: they have neither reports nor covered days."))
    counter = _Counter(read, window, before, main_shock is not None, background is not None)
    low, high, rate, covered = zip(*map(counter.count, read.towns), strict=True)
    counts = Counts(
        Sites(
            np.array([town.site for town in read.towns], dtype=object),
            np.array([town.latitude for town in read.towns]),
            np.array([town.longitude for town in read.towns]),
        ),
        np.array(low),
        np.array(high),
        background=np.round(np.array(rate) * days, 3),
        covered=np.fromiter(covered, dtype=object, count=len(covered)),
        window_days=days,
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
    notices = [*opening.notices, *gazetteer.notices, *read.notices, *counter.notices()]
    rows = pd.DataFrame(counter.rows, columns=_REPORT).sort_values("time", kind="stable")
    return Tally(
        counts_frame(counts),
        rows.reset_index(drop=True),
        pd.DataFrame(counter.gaps, columns=_REPORT[:3]),
        tuple(dict.fromkeys(notices)),
    )


def _listed(tables: Any) -> list[TableLike]:
    is_one = isinstance(tables, str | os.PathLike) or hasattr(tables, "columns")
    return [tables] if is_one else list(tables)


def _background_window(window: Window, dates: tuple[str, str] | None) -> Window:
    if dates is None:
        return Window(window.start_day - BACKGROUND_DAYS, window.start_day)
    first, last = convert_date(dates[0]).start_day, convert_date(dates[1]).end_day
    if last <= first or (first < window.end_day and window.start_day + 1 < last):
        raise InputError(
            tr(
                "The background from {dates} to {dates2} must end after it starts, and lie "
                "outside the window.",
                dates=dates[0],
                dates2=dates[1],
            )
        )
    return Window(first, min(last, window.start_day) if first < window.start_day else last)


class _Counter:
    def __init__(
        self, read: Towns, window: Window, before: Window, has_main_shock: bool, is_told: bool
    ) -> None:
        self._read, self._window, self._before = read, window, before
        self._has_main_shock, self._is_background_given = has_main_shock, is_told
        self._caveats: dict[str, list[str]] = {kind: [] for kind in _CAVEATS}
        self.rows: list[list[object]] = []
        self.gaps: list[list[str]] = []

    def _intensity(self, shocks: Shocks) -> tuple[float, float]:
        reports, at = self._read.rows[shocks.row]
        return float(reports.low[at]), float(reports.high[at])

    def count(self, town: Town) -> tuple[float, float, float, Spans]:
        """A town's least and most shocks, its background a day, and the days that it covers."""
        window = self._window
        diaries = [
            [each for each in diary if self._intensity(each)[1] > DEFAULT_THRESHOLD]
            for diary in town.diaries.values()
        ]
        caveats = {
            "assumed": town.is_covered_throughout,
            "merged": len(diaries) > 1,
            "weak": sum(map(len, diaries)) < sum(map(len, town.diaries.values())),
        }
        stated = united(town.covered)
        record = ((-math.inf, math.inf),) if town.is_covered_throughout else stated
        if self._has_main_shock:
            # Each diary loses its own, or two hours given for it would leave a false aftershock.
            found = [window.take_main_shock(diary, self._intensity) for diary in diaries]
            is_watched = bool(clipped(record, window.start_day, window.opening_end_day))
            is_busy = any(map(window.is_near, (each for diary in diaries for each in diary)))
            caveats["no main shock"] = is_watched and is_busy and not any(found)
        every = merged(diaries)
        counted, covered, found_caveats = window.select(every, record)
        low, high = _sum(counted)
        caveats |= found_caveats | {"uncovered": not covered, "open": math.isinf(high)}
        for kind in (kind for kind, holds in caveats.items() if holds):
            self._caveats[kind].append(town.site)
        self.rows += [self._row(town, each) for each in counted]
        for gap in holes(covered, window.start_day, window.end_day):
            first, last = (round(day * 1440) / 1440 for day in gap)
            self.gaps += [[town.site, *_times(first, last)]] * (first < last)
        rate = self._rate(every, record if self._is_background_given else stated)
        return low, high if covered else math.inf, rate, window.relative(covered)

    def _rate(self, every: Sequence[Shocks], record: Spans) -> float:
        counted, covered, _ = self._before.select(every, record)
        if length_days(covered) < LEAST_BACKGROUND_DAYS:
            return math.nan
        middles = (
            each.sure + each.possible / 2 if each.possible < math.inf else each.sure
            for each in counted
        )
        return sum(middles) / length_days(covered)

    def _row(self, town: Town, shocks: Shocks) -> list[object]:
        reports, at = self._read.rows[shocks.row]
        return [
            town.site,
            *_times(reports.start_day[at], reports.end_day[at]),
            format_count(shocks.sure, shocks.sure + shocks.possible) or ">=0",
            format_intensity(*self._intensity(shocks)),
            reports.shock[at],
            reports.sites.source[at],
            town.latitude,
            town.longitude,
        ]

    def notices(self) -> list[Notice]:
        """One caveat of each kind, naming the sites."""
        found = []
        for kind, sites in self._caveats.items():
            names = ", ".join(sites[:8]) + f" (+{len(sites) - 8})" * (len(sites) > 8)
            text = _CAVEATS[kind]
            found += [Notice(text.format(names), text.ja.format(names))] * bool(sites)
        return found


def _sum(counted: Iterable[Shocks]) -> tuple[float, float]:
    bounds = [(each.sure, each.sure + each.possible) for each in counted]
    return sum(low for low, _ in bounds), sum(high for _, high in bounds)


def _times(start_day: float, end_day: float) -> tuple[str, str]:
    """The first and the last second, or minute if both ends are whole minutes."""
    first, last = format_time(start_day), format_time(max(end_day - 1 / 86_400, start_day))
    return (first[:-3], last[:-3]) if (first[-2:], last[-2:]) == ("00", "59") else (first, last)
