"""What the reader of a damage map must be told of its assumptions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import Notice
from felt_inverse.forward.collapse import MAGNITUDE_RANGE, harmless_below_km
from felt_inverse.forward.shaking import Earthquakes
from felt_inverse.geo import in_japan
from felt_inverse.locale import joined, tr
from felt_inverse.relations.base import Relation
from felt_inverse.studies.damage.estimate import DamageSettings

_NOTABLE_SHARE = 0.1


def source_warnings(earthquakes: Earthquakes, trace: Any) -> Iterator[Notice]:
    """Of a source that is far from the houses that the formula describes, or far below them."""
    longitude, latitude = shapely.get_coordinates(trace).T
    if not in_japan(latitude, longitude).any():
        yield tr(
            "Ozawa's formulas describe Japanese houses and ground, and this source is elsewhere."
        )
    limit_km = harmless_below_km(earthquakes.magnitude)
    share, usual_km = float(np.mean(earthquakes.depth_km > limit_km)), np.median(limit_km)
    if share > 1 - _NOTABLE_SHARE:
        yield tr(
            "At this magnitude Ozawa gives no collapse for sources below {limit_km:.0f} km.",
            limit_km=usual_km,
        )
    elif share > _NOTABLE_SHARE and np.median(earthquakes.magnitude) >= MAGNITUDE_RANGE[0]:
        yield tr(
            "{percent:.0f} % of the possible sources lie below about {limit_km:.0f} km, where "
            "Ozawa gives no collapse. If the earthquake is known to be shallow, give --depth.",
            percent=100 * share,
            limit_km=usual_km,
        )


def relation_warnings(relation: Relation) -> Iterator[Notice]:
    """Of a relation whose scales are not Ozawa's."""
    if relation.scale != "JMA":
        yield tr(
            "Ozawa's ground corrections are JMA units, and are not added to {scale}.",
            scale=relation.scale,
        )
    if relation.magnitude_type != "Mj":
        yield tr(
            "The one magnitude serves as {kind} for intensity and as Mj for collapse.",
            kind=relation.magnitude_type,
        )


def error_warnings(settings: DamageSettings, has_houses: bool) -> Iterator[Notice]:
    """What the bands, chances and intervals leave out, if there are any."""
    if settings.intensity_sd or settings.collapse_sd:
        yield tr(
            "Intervals and chances include the errors given for the formulas: sd {intensity:g} in "
            "intensity and {collapse:g} points in collapse.",
            intensity=settings.intensity_sd,
            collapse=settings.collapse_sd,
        )
    elif settings.draws > 1 or has_houses:
        yield tr(
            "Intervals and chances leave out the formulas' own error (--intensity-sd, "
            "--collapse-sd)."
        )


def ground_warnings(settings: DamageSettings, map_share: float, sites: int) -> Iterator[Notice]:
    """Where the ground class was assumed: over a share of the map, and at some sites."""
    where = []
    if map_share == 1:
        where.append(tr("over the whole map"))
    elif map_share:
        percent = min(max(round(100 * map_share), 1), 99)
        where.append(tr("over {percent} % of the map", percent=percent))
    if sites:
        where.append(tr("at 1 site") if sites == 1 else tr("at {sites} sites", sites=sites))
    if settings.ground and map_share == 1:
        yield tr("{name} gives no class or terrain on this map.", name=settings.ground)
    if where:
        yield tr(
            "Ground class {number} is assumed {where}.",
            number=settings.assumed_ground_class,
            where=joined(where, tr(" and ", context="places")),
        )
