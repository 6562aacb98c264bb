"""Whether the counts call for more than one source: a raised background, or a second source.

Both models are judged with the same weights, so that their evidence can be compared.
"""

from dataclasses import replace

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
from felt_inverse.plates import SETTINGS
from felt_inverse.records.observations.arrays import Counts

DECISIVE = float(np.log(20.0))
"""The ln Bayes factor from which the richer model is used."""
_SCALES = np.geomspace(0.05, 3.2, 10)
_ROUNDS, _TRIED = 4, 400
_APART_KM = 30.0
_SECOND_MAGNITUDE = (7.0, 0.8)
"""A second source is one that is large enough to matter."""


def _counted(grid: GridPosterior, what: str) -> CountEvidence:
    evidence = grid.likelihood.evidence[0]
    if not isinstance(evidence, CountEvidence):
        raise InputError(f"{what} is judged from felt counts or reports, and there are none.")
    return evidence


def _beside(grid: GridPosterior, other: Floats) -> GridPosterior:
    """The search again, with ``other`` shocks at each site coming from elsewhere."""
    old = grid.likelihood
    evidence = (_counted(grid, "").beside(other, leading=True), *old.evidence[1:])
    likelihood = Likelihood(evidence, old.prior, old.layout)
    return search(likelihood, grid.area, grid.place_prior)


def with_background(
    grid: GridPosterior, before: Counts
) -> tuple[GridPosterior, Comparison, list[Notice]]:
    """Add the pattern of counts from before the main shock, at an unknown multiple of its rate."""
    evidence = _counted(grid, "A raised background")
    counts, name = evidence.counts, before.sites.origin.name
    if (before_days := before.window_days) is None:
        raise InputError(
            f"{name}: how long is this window? Add window_days, or give --before-days."
        )
    if not before.known.any():
        raise InputError(f"{name}: every count is blank. Write 0 where no shock was felt.")
    before = before.take(before.known)
    daily = central_count(before) / (before_days * exposures(before)[1])
    known = dict(zip(before.sites.site, daily, strict=True))
    rate = np.array([known.get(key, np.nan) for key in counts.sites.site])
    if (lacking := np.isnan(rate)).all():
        raise InputError(f"{name}: shares no site with the counts. The site keys must be the same.")
    notices = []
    if lacking.any():
        places = np.stack(grid.area.plane.to_km(counts.sites.latitude, counts.sites.longitude), 1)
        for row in np.flatnonzero(lacking):
            rate[row] = rate[~lacking][np.hypot(*(places[~lacking] - places[row]).T).argmin()]
        names = some(counts.sites.label[lacking])
        notices.append(
            Notice(
                f"{name} has no count for {names}; the nearest site's stands in.",
                f"{name} に {names} の回数がないため、最も近い地点の値で代用しました。",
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
    """Each site's exp(level) under the best source found, and ln of what the source's freedom
    costs: the evidence over that one's likelihood."""
    likelihood, sources = grid.likelihood, grid.draw(_TRIED, rng).sources
    log_likelihood = likelihood.settle(sources, rng)[0]
    best = sources.take(log_likelihood.argsort()[-1:])
    amplitude = likelihood.evidence[0].table.amplitudes(likelihood.predict(best)[0]).mean
    level = likelihood.predict(best, pooled=False)[0].level[:, 0] + amplitude
    return np.exp(level, dtype=float), grid.refined.log_evidence - float(log_likelihood.max())


def _starts(grid: GridPosterior, evidence: CountEvidence, rng: np.random.Generator) -> list[Floats]:
    """Guesses at the first source's counts: half the lone source's, and half the strongest site's
    from a small source just under it."""
    alone, sites = _best(grid, rng)[0], evidence.sites
    own = central_count(evidence.counts) / evidence.exposure
    at = int(own.argmax())
    under = Source(sites.latitude[at], sites.longitude[at], 20.0, 20.0)
    local = expected_counts(evidence.relations["crustal"], under, sites, productivity=1.0)
    return [alone / 2, local * own[at] / local[at] / 2]


def _apart(first: GridPosterior, second: GridPosterior) -> bool:
    """Two sources in one place gain evidence only by loosening the fit."""
    return bool(distance_km(*first.surface.centre(), *second.surface.centre()) > _APART_KM)


def with_second_source(
    grid: GridPosterior, rng: np.random.Generator
) -> tuple[GridPosterior, GridPosterior | None, Comparison]:
    """Fit two sources in turn, each with the other held at its best counts.

    The evidence is that of one source given the other, less what the other's freedom costs. The
    first is the one that gives more of the shocks at the site with the most.
    """
    evidence, old = _counted(grid, "A second source"), grid.likelihood
    # What the user knows, and the intensities, are of the first source alone.
    free = SourcePrior(old.prior.parameters, _SECOND_MAGNITUDE)
    anywhere = replace(grid.place_prior, source=free, settings=SETTINGS)

    def beside_first(other: Floats) -> GridPosterior:
        counts = evidence.under(free).beside(other, leading=False)
        return search(Likelihood([counts], free, old.layout), grid.area, anywhere)

    tried = []
    for from_first in _starts(grid, evidence, rng):
        for _ in range(_ROUNDS):
            second = beside_first(from_first)
            from_second, freedom = _best(second, rng)
            first = _beside(grid, from_second)
            from_first, fit = _best(first, rng)[0], first.refined.log_evidence
            tried.append((fit + freedom, first, second, from_second > from_first))
    log_evidence, first, second, outdone = max(
        tried, key=lambda each: (_apart(*each[1:3]), each[0])
    )
    factor = log_evidence - grid.refined.log_evidence
    if len(old.evidence) == 1 and outdone[central_count(evidence.counts).argmax()]:
        first, second = second, first
    pair = first.surface.centre(), second.surface.centre()
    called_for = factor > DECISIVE and _apart(first, second)
    comparison = Comparison("second source", factor, called_for, centres=pair)
    return (first, second, comparison) if comparison.called_for else (grid, None, comparison)
