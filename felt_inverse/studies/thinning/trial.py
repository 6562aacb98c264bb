"""One run of a thinning study: choose the sites, spoil their records, locate and measure."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from felt_inverse.arrays import Ints
from felt_inverse.errors import InputError
from felt_inverse.geo import azimuthal_gap_deg, distance_km
from felt_inverse.inversion.classical.solutions import by_residual
from felt_inverse.inversion.evidence.counts import central_count, log_excess_rate
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Solution
from felt_inverse.records.observations.arrays import Counts
from felt_inverse.studies.runner import stream
from felt_inverse.studies.thinning.degrading import Degradation, Mentions
from felt_inverse.studies.thinning.designs import Case, Pool

ANSWER_COLUMNS = ("latitude", "longitude", "error_km", "area50_km2", "area90_km2", "truth_level")


class Run(NamedTuple):
    """A case, and which of its draws."""

    case: Case
    draw: int

    def __str__(self) -> str:
        return f"{self.case}, draw {self.draw}"


@dataclass(frozen=True, eq=False)
class Trial:
    """All that the runs share. ``assumptions`` holds the intensities, and no other records."""

    assumptions: Problem
    counts: Counts
    mentions: Mentions | None
    pool: Pool
    centre: tuple[float, float]
    degradation: Degradation
    method: str
    seed: int

    def rows(self, run: Run) -> Ints:
        """The sites that a run keeps. They are the same however the records are spoiled."""
        return self.pool.choose(run.case, stream(self.seed, run, "sites"))

    def problem(self, run: Run) -> tuple[Ints, Counts, Problem]:
        """The rows that a run keeps, what is left of their counts, and what it locates from."""
        rows = self.rows(run)
        counts, intensities = self.counts.take(rows), self.assumptions.intensities
        mentions = self.mentions and self.mentions.at(rows)
        reports = mentions.reports if mentions else None
        if self.degradation:
            km = np.hypot(self.pool.east_km[rows], self.pool.north_km[rows])
            rng = stream(self.seed, run, "records")
            counts, reports = self.degradation.apply(
                counts, mentions, self.assumptions.relation, km, rng
            )
        if intensities is not None:
            intensities = intensities.take(intensities.sites.among(set(counts.sites.site)))
        problem = replace(
            self.assumptions,
            counts=counts,
            reports=reports or None,
            intensities=intensities or None,
        )
        return rows, counts, problem

    def solution(self, run: Run) -> Solution:
        """A run's whole result, with the centre and the regions of its row in the table."""
        rng = stream(self.seed, run, "search")
        return solve(self.problem(run)[2], Approach(self.method, mcmc=False), rng)

    def __call__(self, run: Run) -> dict[str, Any]:
        rows, counts, problem = self.problem(run)
        rng = stream(self.seed, run, "search")
        try:
            if self.method == "residual":
                found = by_residual(problem, rng, None, False)
                surface, best = found.surface, (found.latitude, found.longitude)
            else:
                surface = problem.solve().surface
                best = surface.centre()
        except InputError:  # nothing is left to locate from, which the table shows as blanks
            answer = [np.nan] * len(ANSWER_COLUMNS)
        else:
            areas = surface.area_km2(0.5), surface.area_km2(0.9)
            error_km, level = distance_km(*best, *self.centre), surface.level_at(*self.centre)
            answer = [*best, float(error_km), *areas, float(level)]
        return dict(zip(ANSWER_COLUMNS, answer, strict=True)) | self._network(rows, counts)

    def _network(self, rows: Ints, counts: Counts) -> dict[str, Any]:
        place = self.pool.east_km[rows] + 1j * self.pool.north_km[rows]
        log_rate, sites = log_excess_rate(counts), counts.sites
        second, top = np.argsort(log_rate, kind="stable")[[-min(2, len(rows)), -1]]
        return {
            "sites": len(rows),
            "felt_sites": int((counts.low > 0).sum()),
            "gap_deg": azimuthal_gap_deg(*self.centre, sites.latitude, sites.longitude),
            "nearest_km": np.abs(place).min(),
            "top_count": central_count(counts)[top],
            "top_ratio": np.exp(log_rate[top] - log_rate[second]),
            "top_site_km": np.abs(place[log_rate == log_rate[top]]).mean(),
            "kept": sites.site,
        }
