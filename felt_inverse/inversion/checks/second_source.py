"""Whether the counts call for two sources, and where they would be.

Sites far from every peak of shaking are pooled and weigh little, so a second cluster would pass
for one odd site. Both models are therefore judged on a layout that has a peak there too.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from felt_inverse.arrays import Floats
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import distance_km
from felt_inverse.inversion.checks.background import counts_of
from felt_inverse.inversion.evidence.counts import CountEvidence, central_count
from felt_inverse.inversion.evidence.layout import PEAKS_APART_KM
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.prior import SourcePrior
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Comparison
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.plates import SETTINGS

DECISIVE = float(np.log(20.0))
"""The ln Bayes factor from which a second source is believed."""
_ROUNDS, _TRIED = 3, 400
_APART_KM = 30.0
_NEIGHBOURS, _NEIGHBOURHOOD_KM = 6, 25.0
_SECOND_MAGNITUDE = (7.0, 0.8)
"""A second source is one that is large enough to matter."""


class _Pair(NamedTuple):
    """One fit of two sources."""

    log_evidence: float
    grids: tuple[GridPosterior, GridPosterior]
    second_busier: bool
    """At the site with the most shocks."""

    @property
    def centres(self) -> tuple[tuple[float, float], ...]:
        return tuple(grid.surface.centre() for grid in self.grids)

    @property
    def distinct(self) -> bool:
        """Two in one place can gain evidence, since their sum bends the fall of the counts with
        distance as one cannot, but that is no second place to report."""
        centres = self.centres
        pairs = zip(self.grids, centres[::-1], strict=True)
        outside = all(grid.surface.level_at(*other) > 0.9 for grid, other in pairs)
        return outside and bool(distance_km(*centres[0], *centres[1]) > _APART_KM)


def with_second_source(
    problem: Problem, grid: GridPosterior, rng: np.random.Generator
) -> tuple[GridPosterior, GridPosterior | None, Comparison]:
    """Fit two sources in turn, each with the other held at its best counts.

    The evidence is that of one source given the other, less what the other's freedom costs. The
    first is the one that gives more of the shocks at the site with the most.
    """
    sites = counts_of(problem).sites
    excess = _excess_site(grid, rng)
    alone = replace(problem, peak=(sites.latitude[excess], sites.longitude[excess])).solve()
    evidence, old = _counted(alone), alone.likelihood
    # What the user knows, and the intensities, are of the first source alone.
    free = SourcePrior(old.prior.parameters, _SECOND_MAGNITUDE)
    anywhere = replace(alone.place_prior, source=free, settings=SETTINGS)

    def fit_second(from_first: Floats) -> GridPosterior:
        counts = evidence.under(free).beside(from_first, leading=False)
        return search(Likelihood([counts], free, old.layout), alone.area, anywhere)

    busiest = int(central_count(evidence.counts).argmax())
    starts = (
        _best(_beside(alone, _under(evidence, excess)), rng)[0],
        _under(evidence, busiest),
    )
    tried = []
    for from_first in starts:
        for _ in range(_ROUNDS):
            second = fit_second(from_first)
            from_second, freedom = _best(second, rng)
            first = _beside(alone, from_second)
            from_first = _best(first, rng)[0]
            busier = bool(from_second[busiest] > from_first[busiest])
            tried.append(_Pair(first.refined.log_evidence + freedom, (first, second), busier))
    best = max(tried, key=lambda pair: (pair.distinct, pair.log_evidence))
    order = -1 if len(old.evidence) == 1 and best.second_busier else 1
    (first, second), factor = best.grids[::order], best.log_evidence - alone.refined.log_evidence
    called_for = factor > DECISIVE and best.distinct
    comparison = Comparison("second source", factor, called_for, centres=best.centres[::order])
    return (first, second, comparison) if called_for else (grid, None, comparison)


def _counted(grid: GridPosterior) -> CountEvidence:
    evidence = grid.likelihood.evidence[0]
    assert isinstance(evidence, CountEvidence)
    return evidence


def _beside(grid: GridPosterior, other: Floats) -> GridPosterior:
    """The search again, with ``other`` shocks at each site coming from the second source."""
    old = grid.likelihood
    evidence = (_counted(grid).beside(other, leading=True), *old.evidence[1:])
    return search(Likelihood(evidence, old.prior, old.layout), grid.area, grid.place_prior)


def _best(grid: GridPosterior, rng: np.random.Generator) -> tuple[Floats, float]:
    """Each site's exp(median) under the best source found, and ln of what the source's freedom
    costs: the evidence over that one's likelihood."""
    likelihood, sources = grid.likelihood, grid.draw(_TRIED, rng).sources
    log_likelihood = likelihood.settle(sources, rng)[0]
    best = sources.take(log_likelihood.argsort()[-1:])
    amplitude = likelihood.evidence[0].table.amplitudes(likelihood.predict(best)[0]).mean
    median = likelihood.predict(best, pooled=False)[0].median[:, 0] + amplitude
    return np.exp(median, dtype=float), grid.refined.log_evidence - float(log_likelihood.max())


def _excess_site(grid: GridPosterior, rng: np.random.Generator) -> int:
    """Away from the peaks, the site whose neighbourhood felt most beyond what one source gives."""
    evidence = _counted(grid)
    seen, expected = central_count(evidence.counts), evidence.expected(np.log(_best(grid, rng)[0]))
    score = np.log((seen + 1) / (expected + 1)) / np.sqrt(evidence.site_sd**2 + 1 / (seen + 1))
    places = evidence.sites_km.T
    km, near = KDTree(places).query(places, np.arange(min(_NEIGHBOURS, len(places))) + 1)
    weight = np.exp(-km / _NEIGHBOURHOOD_KM)
    score = (weight * score[near]).sum(axis=1) / np.sqrt(weight.sum(axis=1))
    away = grid.likelihood.layout.distance_km(*evidence.sites_km) > PEAKS_APART_KM
    return int(np.lexsort((score, away))[-1])


def _under(evidence: CountEvidence, site: int) -> Floats:
    """Each site's exp(median) from a small source under one, which gives half of its count."""
    sites = evidence.sites
    source = Source(sites.latitude[site], sites.longitude[site], 20.0, 20.0)
    local = expected_counts(evidence.relations["crustal"], source, sites, productivity=1.0)
    own = (central_count(evidence.counts)[site] + 0.5) / evidence.exposure[site]
    return np.asarray(local * own / local[site] / 2)
