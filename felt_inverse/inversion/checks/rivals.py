"""Counts that other activity shares in, and whether they call for a raised background."""

from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.omori import exposures, window_days
from felt_inverse.inversion.evidence.counts import CountEvidence, central_count
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.result import Comparison
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.inversion.solvers.shapes import softmax
from felt_inverse.inversion.surface import Surface
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Counts

DECISIVE = float(np.log(20.0))
"""The ln Bayes factor from which a second source is believed. A raised background needs only to be
the likelier, since the user has measured it."""
_SCALES = np.geomspace(0.05, 3.2, 10)


def counted(grid: GridPosterior) -> CountEvidence:
    """The search's counts, which it must have."""
    evidence = grid.likelihood.evidence[0]
    if not isinstance(evidence, CountEvidence):
        raise InputError(
            tr(
                "A raised background or a second source is judged from felt counts or reports, "
                "and there are none."
            )
        )
    return evidence


def beside(grid: GridPosterior, other: Floats) -> GridPosterior:
    """The search again, with ``other`` shocks at each site coming from elsewhere."""
    old = grid.likelihood
    evidence = (counted(grid).beside(other, leading=True), *old.evidence[1:])
    likelihood = Likelihood(evidence, old.prior, old.layout)
    return search(likelihood, grid.area, grid.place_prior)


def with_background(
    grid: GridPosterior, before: Counts
) -> tuple[GridPosterior, Comparison, list[Notice]]:
    """Add the pattern of counts from before the main shock, at an unknown multiple of its rate."""
    evidence = counted(grid)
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
    tried = [beside(grid, scale * rate * days / evidence.exposure) for scale in _SCALES]
    log_evidence = np.array([each.refined.log_evidence for each in tried])
    factor = float(
        np.logaddexp.reduce(log_evidence) - np.log(len(tried)) - grid.refined.log_evidence
    )
    best = int(log_evidence.argmax())
    comparison = Comparison("elevated background", factor, factor > 0, float(_SCALES[best]))
    if not comparison.called_for:
        return grid, comparison, notices
    averaged = _averaged([each.surface for each in tried], softmax(log_evidence))
    return replace(tried[best], averaged=averaged), comparison, notices


def _averaged(surfaces: list[Surface], chances: Floats) -> Surface:
    """On the lines of the likeliest."""
    likeliest = surfaces[int(chances.argmax())]
    places = likeliest.coordinates()
    density = np.tensordot(chances, [each.at(*places) for each in surfaces], 1)
    return replace(likeliest, values=density / (density * likeliest.cell_km2).sum())
