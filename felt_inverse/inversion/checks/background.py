"""Whether the counts call for a background raised by earlier activity."""

from dataclasses import replace

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.omori import exposures, window_days
from felt_inverse.geo import distance_km
from felt_inverse.inversion.evidence.counts import central_count
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.evidence.raised import Raised
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Comparison
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Counts

_MOVED_KM = 20.0


def counts_of(problem: Problem) -> Counts:
    """The problem's counts, which it must have."""
    if problem.known_counts is None:
        raise InputError(
            tr(
                "A raised background or a second source is judged from felt counts or reports, "
                "and there are none."
            )
        )
    return problem.known_counts


def with_background(problem: Problem, before: Counts) -> tuple[Problem, Comparison, list[Notice]]:
    """The problem with the pattern of counts from before the main shock, if that is the likelier.

    It need not be decisively so, since the user has measured it.
    """
    raised, notices = _raised(problem, before)
    richer = replace(problem, raised=raised)
    grid, ceased = richer.solve(), replace(problem, raised=raised.ceased()).solve()
    factor = grid.refined.log_evidence - ceased.refined.log_evidence
    comparison = Comparison("elevated background", factor, factor > 0, round(raised.scale, 2))
    if not comparison.called_for:
        return problem, comparison, notices
    if (km := distance_km(*grid.surface.centre(), *problem.solve().surface.centre())) > _MOVED_KM:
        notices.append(
            tr(
                "Setting aside the activity in {name} moves the source by {km:.0f} km. If those "
                "were this earthquake's own foreshocks, they hide it: leave out --before.",
                name=before.sites.origin.name,
                km=float(km),
            )
        )
    return richer, comparison, notices


def _raised(problem: Problem, before: Counts) -> tuple[Raised, list[Notice]]:
    counts, name = counts_of(problem), before.sites.origin.name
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
    row_of = {key: row for row, key in enumerate(before.sites.site)}
    rows = np.array([row_of.get(key, -1) for key in counts.sites.site])
    if (lacking := rows < 0).all():
        raise InputError(
            tr("{name}: shares no site with the counts. The site keys must be the same.", name=name)
        )
    notices = []
    if lacking.any():
        latitude, longitude = counts.sites.latitude, counts.sites.longitude
        for at in np.flatnonzero(lacking):
            km = distance_km(latitude[at], longitude[at], latitude[~lacking], longitude[~lacking])
            rows[at] = rows[~lacking][km.argmin()]
        names = some(counts.sites.label[lacking])
        notices.append(
            tr(
                "{name} has no count for {names}; the nearest site's stands in.",
                name=name,
                names=names,
            )
        )
    days = window_days(counts) * exposures(counts)[1]
    stretch = days / (before_days * exposures(before)[1][rows])
    return Raised.of(central_count(counts), central_count(before)[rows], stretch), notices
