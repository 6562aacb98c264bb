"""Locating the source in moving windows of time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.forward import omori
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.model.parameters import bundled_parameters
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Counts
from felt_inverse.relations.base import Relation
from felt_inverse.studies.activity.reading import Records
from felt_inverse.studies.activity.series import Series
from felt_inverse.studies.runner import stream

MOST_WINDOWS = 2000
LEAST_TOP_COUNT = 5
"""A window in which no site felt this many is not located."""
SURE_TOP_COUNT = 15
_USUAL_WINDOWS = 8
_ROUND_DAYS = np.array(
    [1 / 24, 0.125, 0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 45, 60, 90, 180]
)
_PRODUCTIVITY_SD = 2.0
"""A window has no main shock to tie its number of shocks to, so that is left nearly free."""


def window_spans(
    records: Records, lead: Series, edges: Floats, days: float | None, step_days: float | None
) -> Floats:
    """Shape (windows, 2). By default about eight, over the lead site's active time."""
    first, last = 0.0, records.days
    if days is None:
        first, last = lead.quantiles([0.01, 0.99], first, last)
        first = edges[max(np.searchsorted(edges, first, side="right") - 1, 0)]
        least = max((last - first) / _USUAL_WINDOWS, np.median(np.diff(edges)) * 0.99)
        days = float(
            next(iter(_ROUND_DAYS[least <= _ROUND_DAYS]), np.ceil(least / 365.25) * 365.25)
        )
    step = days if step_days is None else step_days
    if not (0 < days < np.inf and 0 < step < np.inf):
        raise InputError(tr("The window and its step must be longer than 0 days."))
    number = max(int(np.ceil((last - first - days) / step - 0.01)), 0) + 1
    if number > MOST_WINDOWS:
        raise InputError(
            tr(
                "That is {number:,} windows, and the limit is {most_windows:,}. Give a longer "
                "step, or a shorter period.",
                number=number,
                most_windows=MOST_WINDOWS,
            )
        )
    spans = np.minimum(first + step * np.arange(number)[:, None] + [0, days], records.days)
    return np.asarray(spans[spans[:, 0] < spans[:, 1]])


@dataclass(frozen=True, eq=False)
class Windows:
    """Each placed site's shocks and recorded days in each window: shape (windows, sites)."""

    assumptions: Problem
    network: Counts
    spans: Floats
    felt: Floats
    watched_days: Floats
    seed: int

    @classmethod
    def of(cls, records: Records, spans: Floats, relation: Relation, seed: int) -> "Windows":
        """The windows of the sites that have coordinates."""
        placed = np.flatnonzero(np.isfinite(records.network.sites.latitude))
        series = [records.series[row] for row in placed]
        felt = np.hstack([np.diff(each.felt_by(spans)) for each in series]).round()
        watched = np.hstack([np.diff(each.watched_by(spans)) for each in series])
        parameters = replace(bundled_parameters(), productivity_sd=_PRODUCTIVITY_SD)
        problem = Problem(relation, parameters=parameters)
        return cls(problem, records.network.take(placed), spans, felt, watched, seed)

    def locatable(self) -> list[int]:
        """The windows with enough shocks."""
        top = (self.felt * (self.watched_days > 0)).max(axis=1)
        return list(np.flatnonzero(top >= LEAST_TOP_COUNT).tolist())

    def _problem(self, window: int) -> Problem:
        days, network = float(np.ptp(self.spans[window])), self.network
        counts = Counts(
            network.sites,
            self.felt[window],
            self.felt[window],
            network.background * days / omori.window_days(network),
            network.threshold,
            share=np.minimum(self.watched_days[window] / days, 1),
            window_days=days,
        )
        return replace(self.assumptions, counts=counts.take(counts.share > 0))

    def solution(self, window: int) -> Solution:
        """A window's whole result, with the centre and the regions of its row in the table."""
        return solve(self._problem(window), Approach(mcmc=False), stream(self.seed, window))

    def __call__(self, window: int) -> dict[str, Any]:
        surface = self._problem(window).solve().surface
        latitude, longitude = surface.centre()
        return {
            "felt_sites": (self.felt[window] > 0).sum(),
            "top_count": int(self.felt[window].max()),
            "latitude": latitude,
            "longitude": longitude,
            "area90_km2": surface.area_km2(0.9),
        }
