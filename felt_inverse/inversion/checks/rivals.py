"""Whether the counts call for more than one source: a raised background, or a second source.

Both models are judged with the same correlations, so that their evidence can be compared.
"""

from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.omori import exposures, window_days
from felt_inverse.inversion.checks.diagnostics import site_levels
from felt_inverse.inversion.evidence.counts import CountEvidence, central_count
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.result import Comparison
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.records.observations import Counts

DECISIVE = float(np.log(20.0))
"""The ln Bayes factor from which the richer model is used."""
_SCALES = np.geomspace(0.05, 3.2, 10)
_ROUNDS = 4


def _counted(grid: GridPosterior, what: str) -> CountEvidence:
    evidence = grid.likelihood.evidence[0]
    if not isinstance(evidence, CountEvidence):
        raise InputError(f"{what} is judged from felt counts or reports, and there are none.")
    return evidence


def _beside(grid: GridPosterior, other: Floats, seed: int) -> GridPosterior:
    """The search again, with ``other`` shocks at each site coming from elsewhere."""
    old = grid.likelihood
    evidence = (_counted(grid, "").beside(other), *old.evidence[1:])
    likelihood = Likelihood(evidence, old.prior, old.layout, old.noise, old.linearised)
    return search(likelihood, grid.area, np.random.default_rng(seed))


def with_background(
    grid: GridPosterior, before: Counts, rng: np.random.Generator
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
    seed = int(rng.integers(2**32))
    tried = [_beside(grid, scale * rate * days / evidence.exposure, seed) for scale in _SCALES]
    log_evidence = np.array([each.log_evidence for each in tried])
    factor = float(np.logaddexp.reduce(log_evidence) - np.log(len(tried)) - grid.log_evidence)
    best = int(log_evidence.argmax())
    comparison = Comparison("elevated background", factor, factor > DECISIVE, float(_SCALES[best]))
    return tried[best] if comparison.called_for else grid, comparison, notices


def with_second_source(
    grid: GridPosterior, rng: np.random.Generator
) -> tuple[GridPosterior, GridPosterior | None, Comparison]:
    """Fit two sources in turn, each with the other held at its typical counts.

    The evidence is that of one source given the other, less what the other's freedom costs. The
    first is the one that gives more of the shocks at the site with the most.
    """
    evidence, old = _counted(grid, "A second source"), grid.likelihood
    seed = int(rng.integers(2**32))
    free = replace(old.prior, magnitude=(7.0, 0.8), log_depth=(2.7, 0.6))
    levels = None if old.linearised is None else old.linearised[old.rows[0]]
    counts_only = replace(
        grid, likelihood=Likelihood([evidence], free, old.layout, old.noise, levels)
    )

    def own_counts(fitted: GridPosterior) -> Floats:
        counted = _counted(fitted, "")
        draws = fitted.draw(60, rng)
        level = site_levels(fitted, counted, draws)
        # The draw nearest the others is a real source, where their median need not be.
        typical = level[
            :, np.abs(level - np.median(level, axis=1, keepdims=True)).sum(axis=0).argmin()
        ]
        return np.asarray(np.maximum(np.exp(typical) - counted.other, 0))

    first, from_first = grid, 0.5 * own_counts(grid)
    for _ in range(_ROUNDS):
        second = _beside(counts_only, from_first, seed)
        from_second = own_counts(second)
        first = _beside(grid, from_second, seed)
        from_first = own_counts(first)
    freedom = second.log_evidence - second.best_log_likelihood
    factor = first.log_evidence + freedom - grid.log_evidence
    comparison = Comparison("second source", factor, factor > DECISIVE)
    if not comparison.called_for:
        return grid, None, comparison
    loudest = int(central_count(evidence.counts).argmax())
    if len(old.evidence) == 1 and from_second[loudest] > from_first[loudest]:
        first, second = second, first
    return first, second, comparison
