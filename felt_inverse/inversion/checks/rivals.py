"""Whether the counts call for more than one source: a raised background, or a second source.

Both models are judged with the same weights, so that their evidence can be compared.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.omori import exposures, window_days
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import distance_km
from felt_inverse.inversion.evidence.counts import CountEvidence, central_count
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.prior import SourcePrior
from felt_inverse.inversion.result import Comparison
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.locale import tr
from felt_inverse.plates import SETTINGS
from felt_inverse.records.observations.arrays import Counts

DECISIVE = float(np.log(20.0))
"""The ln Bayes factor from which the richer model is used."""
_SCALES = np.geomspace(0.05, 3.2, 10)
_ROUNDS, _TRIED = 4, 400
_APART_KM = 30.0
"""Nearer sources count as one. Two in one place can gain evidence, since their sum bends the fall
of the counts with distance as one cannot, but that is no second place to report."""
_SECOND_MAGNITUDE = (7.0, 0.8)
"""A second source is one that is large enough to matter."""


def _counted(grid: GridPosterior) -> CountEvidence:
    evidence = grid.likelihood.evidence[0]
    if not isinstance(evidence, CountEvidence):
        raise InputError(
            tr(
                "A raised background or a second source is judged from felt counts or reports, "
                "and there are none."
            )
        )
    return evidence


def _beside(grid: GridPosterior, other: Floats) -> GridPosterior:
    """The search again, with ``other`` shocks at each site coming from elsewhere."""
    old = grid.likelihood
    evidence = (_counted(grid).beside(other, leading=True), *old.evidence[1:])
    likelihood = Likelihood(evidence, old.prior, old.layout)
    return search(likelihood, grid.area, grid.place_prior)


def with_background(
    grid: GridPosterior, before: Counts
) -> tuple[GridPosterior, Comparison, list[Notice]]:
    """Add the pattern of counts from before the main shock, at an unknown multiple of its rate."""
    evidence = _counted(grid)
    counts, name = evidence.counts, before.sites.origin.name
    if (before_days := before.window_days) is None:
        raise InputError(
            tr(
                "{name}: how long is this window? Add window_days, or give --before-days.",
                name=name,
            )
        )
    if not before.known.any():
        raise InputError(
            tr("{name}: every count is blank. Write 0 where no shock was felt.", name=name)
        )
    before = before.take(before.known)
    daily = central_count(before) / (before_days * exposures(before)[1])
    known = dict(zip(before.sites.site, daily, strict=True))
    rate = np.array([known.get(key, np.nan) for key in counts.sites.site])
    if (lacking := np.isnan(rate)).all():
        raise InputError(
            tr("{name}: shares no site with the counts. The site keys must be the same.", name=name)
        )
    notices = []
    if lacking.any():
        places = np.stack(grid.area.plane.to_km(counts.sites.latitude, counts.sites.longitude), 1)
        for row in np.flatnonzero(lacking):
            rate[row] = rate[~lacking][np.hypot(*(places[~lacking] - places[row]).T).argmin()]
        names = some(counts.sites.label[lacking])
        notices.append(
            tr(
                "{name} has no count for {names}; the nearest site's stands in.",
                name=name,
                names=names,
            )
        )
    days = window_days(counts) * exposures(counts)[1]
    tried = [_beside(grid, scale * rate * days / evidence.exposure) for scale in _SCALES]
    log_evidence = np.array([each.refined.log_evidence for each in tried])
    factor = float(
        np.logaddexp.reduce(log_evidence) - np.log(len(tried)) - grid.refined.log_evidence
    )
    best = int(log_evidence.argmax())
    comparison = Comparison("elevated background", factor, factor > DECISIVE, float(_SCALES[best]))
    return tried[best] if comparison.called_for else grid, comparison, notices


def _best(grid: GridPosterior, rng: np.random.Generator) -> tuple[Floats, float]:
    """Each site's exp(median) under the best source found, and ln of what the source's freedom
    costs: the evidence over that one's likelihood."""
    likelihood, sources = grid.likelihood, grid.draw(_TRIED, rng).sources
    log_likelihood = likelihood.settle(sources, rng)[0]
    best = sources.take(log_likelihood.argsort()[-1:])
    amplitude = likelihood.evidence[0].table.amplitudes(likelihood.predict(best)[0]).mean
    median = likelihood.predict(best, pooled=False)[0].median[:, 0] + amplitude
    return np.exp(median, dtype=float), grid.refined.log_evidence - float(log_likelihood.max())


def _starts(grid: GridPosterior, evidence: CountEvidence, rng: np.random.Generator) -> list[Floats]:
    """Guesses at the first source's counts: half the lone source's, and half the strongest site's
    from a small source just under it."""
    alone, sites = _best(grid, rng)[0], evidence.sites
    own = central_count(evidence.counts) / evidence.exposure
    at = int(own.argmax())
    under = Source(sites.latitude[at], sites.longitude[at], 20.0, 20.0)
    local = expected_counts(evidence.relations["crustal"], under, sites, productivity=1.0)
    return [alone / 2, local * own[at] / local[at] / 2]


class _Pair(NamedTuple):
    """One fit of two sources."""

    distinct: bool
    log_evidence: float
    grids: tuple[GridPosterior, GridPosterior]
    centres: tuple[tuple[float, float], ...]
    second_busier: bool
    """At the site with the most shocks."""


def with_second_source(
    grid: GridPosterior, rng: np.random.Generator
) -> tuple[GridPosterior, GridPosterior | None, Comparison]:
    """Fit two sources in turn, each with the other held at its best counts.

    The evidence is that of one source given the other, less what the other's freedom costs. The
    first is the one that gives more of the shocks at the site with the most.
    """
    evidence, old = _counted(grid), grid.likelihood
    # What the user knows, and the intensities, are of the first source alone.
    free = SourcePrior(old.prior.parameters, _SECOND_MAGNITUDE)
    anywhere = replace(grid.place_prior, source=free, settings=SETTINGS)

    def beside_first(other: Floats) -> GridPosterior:
        counts = evidence.under(free).beside(other, leading=False)
        return search(Likelihood([counts], free, old.layout), grid.area, anywhere)

    tried, busiest = [], central_count(evidence.counts).argmax()
    for from_first in _starts(grid, evidence, rng):
        for _ in range(_ROUNDS):
            second = beside_first(from_first)
            from_second, freedom = _best(second, rng)
            first = _beside(grid, from_second)
            from_first, fit = _best(first, rng)[0], first.refined.log_evidence
            centres = first.surface.centre(), second.surface.centre()
            distinct = bool(distance_km(*centres[0], *centres[1]) > _APART_KM)
            busier = bool(from_second[busiest] > from_first[busiest])
            tried.append(_Pair(distinct, fit + freedom, (first, second), centres, busier))
    best = max(tried, key=lambda pair: (pair.distinct, pair.log_evidence))
    order = -1 if len(old.evidence) == 1 and best.second_busier else 1
    (first, second), factor = best.grids[::order], best.log_evidence - grid.refined.log_evidence
    called_for = factor > DECISIVE and best.distinct
    comparison = Comparison("second source", factor, called_for, centres=best.centres[::order])
    return (first, second, comparison) if called_for else (grid, None, comparison)
