"""Counting one town's shocks in the window, and accounting for each of its mentions."""

import math
from collections.abc import Callable, Iterable, Sequence

from felt_inverse.errors import Notice
from felt_inverse.intensity import format_intensity
from felt_inverse.locale import joined, tr
from felt_inverse.records.calendar.dates import format_time
from felt_inverse.records.count_words import format_count
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Spans
from felt_inverse.records.tally.coverage import clipped, holes, length_days, united
from felt_inverse.records.tally.merging import Shocks, merged
from felt_inverse.records.tally.towns import Town, Towns
from felt_inverse.records.tally.window import Window

LEAST_BACKGROUND_DAYS = 30.0
_MOST_SITES_NAMED = 8
_WARNINGS: dict[str, Callable[[str], Notice]] = {
    "assumed": lambda sites: tr(
        "No coverage is given for {sites}, so every day of the window is taken to be on record.",
        sites=sites,
    ),
    "merged": lambda sites: tr(
        "Several diaries were merged at {sites}. Mentions whose times overlap count once.",
        sites=sites,
    ),
    "weak": lambda sites: tr("Reports below intensity 2 were not counted at {sites}.", sites=sites),
    "gap": lambda sites: tr(
        "Shocks on days that the record does not cover were not counted at {sites}.", sites=sites
    ),
    "total": lambda sites: tr(
        "A total at {sites} runs past the window. Its days are a gap, or else it is an upper "
        "bound.",
        sites=sites,
    ),
    "uncovered": lambda sites: tr(
        "No day of the window is covered at {sites}: the count is a lower bound, or unknown.",
        sites=sites,
    ),
    "open": lambda sites: tr(
        "The count at {sites} is only a lower bound, because one of its mentions is.", sites=sites
    ),
    "no main shock": lambda sites: tr(
        "No report at {sites} has the main shock's time. If it stands at another, it was "
        "miscounted.",
        sites=sites,
    ),
}


class Counter:
    """Gathers the rows of a tally's ``reports``, ``gaps`` and ``mentions``, town by town."""

    def __init__(
        self,
        read: Towns,
        window: Window,
        background: Window,
        *,
        has_main_shock: bool,
        is_background_given: bool,
    ) -> None:
        self._read, self._window, self._background = read, window, background
        self._has_main_shock, self._is_background_given = has_main_shock, is_background_given
        self._caveats: dict[str, list[str]] = {kind: [] for kind in _WARNINGS}
        self.reports: list[list[object]] = []
        self.gaps: list[list[str]] = []
        self.mentions: list[list[object]] = []

    def _intensity(self, shocks: Shocks) -> tuple[float, float]:
        _, reports, at = self._read.rows[shocks.row]
        return float(reports.low[at]), float(reports.high[at])

    def count(self, town: Town) -> tuple[float, float, float, Spans]:
        """A town's least and most shocks, its background a day, and the days that it covers."""
        window = self._window
        ledger = _Ledger(each for diary in town.diaries.values() for each in diary)
        diaries = [
            [each for each in diary if self._intensity(each)[1] > DEFAULT_THRESHOLD]
            for diary in town.diaries.values()
        ]
        strong = [each for diary in diaries for each in diary]
        ledger.note("weak", strong)
        caveats = {
            "assumed": town.is_covered_throughout,
            "merged": len(diaries) > 1,
            "weak": len(strong) < len(ledger.left),
        }
        stated = united(town.covered)
        record = ((-math.inf, math.inf),) if town.is_covered_throughout else stated
        if self._has_main_shock:
            # Each diary loses its own, or two hours given for it would leave a false aftershock.
            found = [window.take_main_shock(diary, self._intensity) for diary in diaries]
            is_watched = bool(clipped(record, window.start_day, window.opening_end_day))
            is_busy = any(map(window.is_near, strong))
            caveats["no main shock"] = is_watched and is_busy and not any(found)
            ledger.note("main shock", strong)
        every = merged(diaries)
        ledger.note("merged", every)
        ledger.note("outside", filter(window.holds, every))
        counted, covered, found_caveats = window.select(every, record)
        ledger.note("gap", counted, lessened="outside")
        low, high = _sum(counted)
        caveats |= found_caveats | {"uncovered": not covered, "open": math.isinf(high)}
        for kind in (kind for kind, holds in caveats.items() if holds):
            self._caveats[kind].append(town.site)
        self.reports += [self._report(town, each) for each in counted]
        for row, bounds in ledger.left.items():
            number, _, at = self._read.rows[row]
            self.mentions.append([number, at, town.site, _count(*bounds), ledger.why.get(row, "")])
        for gap in holes(covered, window.start_day, window.end_day):
            first, last = (round(day * 1440) / 1440 for day in gap)
            self.gaps += [[town.site, *_times(first, last)]] * (first < last)
        rate = self._rate(every, record if self._is_background_given else stated)
        return low, high if covered else math.inf, rate, window.relative(covered)

    def _rate(self, every: Sequence[Shocks], record: Spans) -> float:
        counted, covered, _ = self._background.select(every, record)
        if length_days(covered) < LEAST_BACKGROUND_DAYS:
            return math.nan
        middles = (
            each.sure + each.possible / 2 if each.possible < math.inf else each.sure
            for each in counted
        )
        return sum(middles) / length_days(covered)

    def _report(self, town: Town, shocks: Shocks) -> list[object]:
        _, reports, at = self._read.rows[shocks.row]
        return [
            town.site,
            *_times(reports.start_day[at], reports.end_day[at]),
            _count(shocks.sure, shocks.possible),
            format_intensity(*self._intensity(shocks)),
            reports.shock[at],
            reports.sites.source[at],
            town.latitude,
            town.longitude,
        ]

    def warnings(self) -> list[Notice]:
        """One of each kind, naming the sites."""
        found = []
        for kind, sites in self._caveats.items():
            more = len(sites) - _MOST_SITES_NAMED
            names = joined(sites[:_MOST_SITES_NAMED]) + f" (+{more})" * (more > 0)
            found += [_WARNINGS[kind](names)] * bool(sites)
        return found


class _Ledger:
    """The sure and possible shocks left to each mention, and the last step that took some."""

    def __init__(self, mentions: Iterable[Shocks]) -> None:
        self.left = {each.row: (each.sure, each.possible) for each in mentions}
        self.why: dict[int, str] = {}

    def note(self, step: str, kept: Iterable[Shocks], lessened: str = "") -> None:
        now = {each.row: (each.sure, each.possible) for each in kept}
        for row, before in self.left.items():
            if (after := now.get(row, (0.0, 0.0))) != before:
                self.left[row], self.why[row] = after, (row in now and lessened) or step


def _count(sure: float, possible: float) -> str:
    return format_count(sure, sure + possible) or ">=0"


def _sum(counted: Iterable[Shocks]) -> tuple[float, float]:
    bounds = [(each.sure, each.sure + each.possible) for each in counted]
    return sum(low for low, _ in bounds), sum(high for _, high in bounds)


def _times(start_day: float, end_day: float) -> tuple[str, str]:
    """The first and the last second, or minute if both ends are whole minutes."""
    first, last = format_time(start_day), format_time(max(end_day - 1 / 86_400, start_day))
    return (first[:-3], last[:-3]) if (first[-2:], last[-2:]) == ("00", "59") else (first, last)
