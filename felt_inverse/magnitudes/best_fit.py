"""The magnitude at which a relation best explains the intensities."""

import math
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import Notice
from felt_inverse.forward.rates import total_sigma
from felt_inverse.inversion.evidence.base import log_interval
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.records.observations.arrays import Intensities
from felt_inverse.relations.base import Relation

ASSUMED_EVENT_SHARE = 0.51
"""Where a relation does not state the parts of its scatter: as in Matsuzaki's, 0.36 of 0.70."""
_SEARCHED = (2.0, 10.0)
_Z90 = 1.645


@dataclass(frozen=True)
class Fit:
    """A magnitude with its 90 % interval, from ``low`` to ``high``."""

    relation: str
    magnitude_type: str
    magnitude: float
    low: float
    high: float
    sd_sites: float
    """The part of the uncertainty that more sites would remove."""
    sd_event: float
    """The part that they would not: whole earthquakes shake more or less than their size says."""
    sites: int
    notices: tuple[Notice, ...]
    warnings = alias("notices")


def fit_magnitude(
    data: Intensities, distance_km: Floats, depth_km: float, relation: Relation
) -> Fit | Notice:
    """The likeliest magnitude, or why there is none. Distances are of the relation's own kind.

    Each intensity is an interval. A table in which no site is "not felt" is taken to list only the
    places that felt the shock, and the likelihood is conditioned on that.
    """
    used = data.known & (distance_km <= relation.distance_range_km[1])
    if not used.any():
        return tr(
            "No fitted magnitude: no intensity lies within the distances of {name}.",
            name=relation.name,
        )
    rows, km = data.take(used), distance_km[used]
    total = np.broadcast_to(total_sigma(relation, km), km.shape)
    event = relation.sigma_event
    event = ASSUMED_EVENT_SHARE * float(total.mean()) if event is None else event
    sd = np.sqrt(np.maximum(total**2 - event**2, 0.01) + rows.extra_sd**2)
    terms = relation.site_terms(rows.sites)
    felt = (0.5 if relation.scale == "JMA" else 1.5) - 0.05
    felt_only = bool((rows.low >= felt - 1e-6).all())

    def log_likelihood(magnitude: float) -> float:
        level = relation.intensity(magnitude, km, depth_km) + terms
        each = log_interval((rows.low - level) / sd, (rows.high - level) / sd)
        return float(np.sum(each - felt_only * log_interval((felt - level) / sd, np.inf)))

    # A coarse pass over every magnitude, then a fine one where the likelihood is.
    grid = np.linspace(*_SEARCHED, 81)
    values = np.array([log_likelihood(magnitude) for magnitude in grid])
    if max(values[0], values[-1]) > values.max() - _Z90**2 / 2:
        return tr(
            "No fitted magnitude: with {name}, these intensities do not bound it within M 2-10. "
            "Check the epicentre, and that some sites have more than felt or not felt.",
            name=relation.name,
        )
    likely = grid[values > values.max() - 15]
    grid = np.linspace(likely[0] - 0.1, likely[-1] + 0.1, 161)
    values = np.array([log_likelihood(magnitude) for magnitude in grid])
    best = float(grid[values.argmax()])
    sd_sites = math.sqrt(np.average((grid - best) ** 2, weights=np.exp(values - values.max())))
    above, below = (relation.intensity(best + step, km, depth_km) for step in (0.05, -0.05))
    sd_event = event / max(float(np.mean(above - below)) * 10, 0.05)
    reach = _Z90 * math.hypot(sd_sites, sd_event)
    notices = [*relation.range_notices(best, km, depth_km), *relation.site_notices(rows.sites)]
    notices += _caveats(relation, event, int(data.known.sum()) - len(rows))
    return Fit(
        relation.name,
        relation.magnitude_type,
        best,
        best - reach,
        best + reach,
        sd_sites,
        sd_event,
        len(rows),
        tuple(notices),
    )


def _caveats(relation: Relation, event: float, too_far: int) -> list[Notice]:
    notices = []
    if relation.sigma_event is None:
        notices.append(
            tr(
                "{name} states no scatter between earthquakes; the interval assumes {event:.2f} "
                "intensity units.",
                name=relation.name,
                event=event,
            )
        )
    if too_far:
        limit = f"{relation.distance_range_km[1]:g} km"
        notices.append(
            tr(
                "The fit leaves out {too_far} sites beyond the {limit} of {name}.",
                too_far=too_far,
                limit=limit,
                name=relation.name,
            )
        )
    return notices
