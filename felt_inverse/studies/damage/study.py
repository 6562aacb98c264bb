"""Maps of intensity and collapsed houses, from a fault or from a located source."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.forward.collapse import (
    ASSUMED_GROUND_CLASS,
    MAGNITUDE_RANGE,
    collapse_index,
    collapse_notices,
)
from felt_inverse.geo import MEAN_RADIUS_KM, distance_km, mean_point, wrap_longitude
from felt_inverse.inversion.evidence.damage import collapsed_houses
from felt_inverse.inversion.result import Interval
from felt_inverse.locale import tr
from felt_inverse.progress import progress_bar
from felt_inverse.records.observations.arrays import Intensities, Sites
from felt_inverse.records.observations.ground import read_ground
from felt_inverse.records.tables.limits import MAX_GRID_CELLS
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.papers.tanaka import NEAREST_KM
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.damage.estimate import DamageEstimate, DamageSettings
from felt_inverse.studies.damage.notices import (
    abroad_notices,
    error_notices,
    formula_notices,
    ground_notices,
)
from felt_inverse.studies.damage.places import Assessment, assess, read_places
from felt_inverse.studies.damage.sources import Magnitude, Scenario, scenario_for

MOST_DRAWS = 20_000
_SITES_MAPPED_KM = 300.0
_LONG_JOB = 2e8
"""Cells times earthquakes: from here a progress bar is worth showing."""


def estimate_damage(
    source: Any,
    *,
    magnitude: Magnitude = None,
    depth_km: float | None = None,
    sites: TableLike | Sites | None = None,
    ground: Any = None,
    ground_class: int = ASSUMED_GROUND_CLASS,
    relation: PathLike | Relation | None = None,
    area: Sequence[float] | None = None,
    cells: int = 200,
    draws: int = 500,
    collapse_threshold: float = 10.0,
    intensity_threshold: float = 5.5,
    intensity_sd: float = 0.0,
    collapse_sd: float = 0.0,
    seed: int = 0,
    encoding: str | None = None,
    progress: bool = False,
) -> DamageEstimate:
    """Intensity and Ozawa's collapse ratio on a grid of ``cells`` x ``cells``, and at ``sites``.

    ``source`` is a result of ``locate`` or its folder, a catalogued fault's name, or a trace in a
    GIS file, a GeoDataFrame or a shapely line. ``magnitude`` is a number or (low, high), and is
    needed unless the source has one. ``ground`` is polygons; ``ground_class`` is assumed where
    neither they nor a site say. ``relation`` is by default ``ozawa`` for a fault, and
    ``matsuzaki2006`` for a result. ``area`` is south, west, north and east.
    The thresholds are the percentage and the intensity whose chance is mapped.
    ``intensity_sd`` and ``collapse_sd`` (percentage points) add the formulas' own error to the
    bands and chances, which otherwise carry only the doubt about the source.

    >>> town = pd.DataFrame({"site": ["A"], "lat": [35.0], "lon": [135.7], "ground_class": [4]})
    >>> trace = shapely.LineString([(135.7, 34.97), (135.7, 35.03)])
    >>> found = estimate_damage(trace, magnitude=6.5, depth_km=5, sites=town, cells=10)
    >>> found.sites[["intensity", "collapse_percent"]].round(1).to_numpy().tolist()
    [[6.9, 84.4]]
    """
    for name, value, least, most in (
        ("cells", cells, 2, math.isqrt(MAX_GRID_CELLS)),
        ("draws", draws, 2, MOST_DRAWS),
        ("collapse_threshold", collapse_threshold, 0.001, 100),
        ("intensity_threshold", intensity_threshold, 0, 12),
        ("intensity_sd", intensity_sd, 0, 3),
        ("collapse_sd", collapse_sd, 0, 50),
    ):
        if not least <= value <= most:
            raise InputError(
                tr(
                    "{name} is {value}; give {least:g} to {most:,}.",
                    name=name,
                    value=value,
                    least=least,
                    most=most,
                )
            )
    if ground_class not in (1, 2, 3, 4):
        raise InputError(
            tr(
                "{ground_class!r} is not a ground class. Use 1 (rock) to 4 (soft).",
                ground_class=ground_class,
            )
        )
    rng = np.random.default_rng(seed)
    scenario = scenario_for(source, magnitude, depth_km, draws, rng, encoding)
    # Ozawa's curve is for great earthquakes on a known fault; this one holds from magnitude 5.
    usual = "matsuzaki2006" if scenario.located else "ozawa"
    chosen = get_relation(usual if relation is None else relation)
    earthquakes = scenario.earthquakes.with_errors(intensity_sd, collapse_sd, draws, rng)
    listed, observed = (None, None) if sites is None else read_places(sites, encoding)
    polygons = None if ground is None else read_ground(ground, encoding=encoding)
    settings = DamageSettings(
        source=scenario.name,
        relation=chosen.name,
        citation=chosen.citation,
        scale=chosen.scale,
        magnitude=_interval(earthquakes.magnitude),
        depth_km=_interval(earthquakes.depth_km),
        draws=len(earthquakes),
        assumed_ground_class=ground_class,
        ground=polygons.name if polygons else None,
        collapse_threshold=collapse_threshold,
        intensity_threshold=intensity_threshold,
        intensity_sd=intensity_sd,
        collapse_sd=collapse_sd,
        seed=seed,
    )
    latitude, longitude = _axes(
        _area_around(scenario, settings, listed) if area is None else area, cells
    )
    lon, lat = np.meshgrid(longitude, latitude)
    grid = Sites(np.full(lat.size, "", dtype=object), lat.ravel(), lon.ravel())
    if polygons:
        grid, listed = polygons.fill(grid), listed and polygons.fill(listed)
    show = progress and lat.size * len(earthquakes) > _LONG_JOB
    with progress_bar("cells", lat.size, show=show) as advance:
        mapped = assess(earthquakes, chosen, grid, settings, rng, advance)
    at_sites = assess(earthquakes, chosen, listed, settings, rng) if listed else None

    reach_km = np.array([*mapped.distance_range_km, *(at_sites or mapped).distance_range_km])
    reach_km = np.maximum(reach_km, NEAREST_KM)
    magnitudes, depths = (
        np.array([i.low, i.high]) for i in (settings.magnitude, settings.depth_km)
    )
    cautions = (
        *collapse_notices(magnitudes, depths),
        *chosen.range_notices(magnitudes, reach_km, depths),
        *formula_notices(chosen, settings),
        *abroad_notices(scenario.trace),
        *error_notices(settings, bool(at_sites and at_sites.total_houses)),
        *ground_notices(settings, mapped.assumed / lat.size, at_sites.assumed if at_sites else 0),
    )
    return DamageEstimate(
        latitude=latitude,
        longitude=longitude,
        grids={name: values.reshape(lat.shape) for name, values in mapped.values.items()},
        sites=_site_table(listed, at_sites, observed),
        collapsed_houses=at_sites.total_houses if at_sites else None,
        trace=scenario.trace,
        outline=scenario.outline,
        located=scenario.located,
        settings=settings,
        notices=(
            *(listed.origin.notices if listed else ()),
            *(polygons.notices if polygons else ()),
            *scenario.notices,
            *chosen.site_notices(listed or grid),
            *cautions,
        ),
        cautions=cautions,
    )


def _interval(values: Floats) -> Interval:
    return Interval(*np.percentile(values.astype(float), (50, 5, 95)).round(3).tolist())


def _area_around(scenario: Scenario, settings: DamageSettings, sites: Sites | None) -> list[float]:
    """A square around the source, the reach of its damage and the sites that are not far off."""
    lon, lat = shapely.get_coordinates([scenario.trace, scenario.outline]).T
    centre = mean_point(lat, lon)
    softest = 4 if settings.ground else settings.assumed_ground_class
    source = settings.magnitude.high, settings.depth_km.median
    at_0_km, at_1_km = collapse_index(*source, np.array([0.0, 1.0]), softest)
    reach_km = (at_0_km + 1.645 * settings.collapse_sd) / (at_0_km - at_1_km)
    margin_km = max(15.0, 1.15 * reach_km) + scenario.overhang_km
    size_km = float(distance_km(*centre, lat, lon).max())
    if settings.magnitude.median > MAGNITUDE_RANGE[1] and not scenario.located:
        # Great faults lie far out at sea, and their maps must reach the coast.
        margin_km = max(margin_km, 2 * size_km)
    margins = np.full(lat.size, margin_km)
    if sites:
        near = distance_km(*centre, sites.latitude, sites.longitude) < size_km + _SITES_MAPPED_KM
        lat, lon = np.append(lat, sites.latitude[near]), np.append(lon, sites.longitude[near])
        margins = np.append(margins, np.full(near.sum(), max(margin_km, size_km / 2) / 3))
    margins /= math.radians(MEAN_RADIUS_KM)
    shrink = max(math.cos(math.radians(centre[0])), 0.05)
    points = np.stack([wrap_longitude(lon, centre[1]) * shrink, lat])
    least, most = (points - margins).min(axis=1), (points + margins).max(axis=1)
    (x, y), half = (least + most) / 2, (most - least).max() / 2
    across = min(half / shrink, 180.0)
    return [max(y - half, -90.0), x / shrink - across, min(y + half, 90.0), x / shrink + across]


def _axes(area: Sequence[float], cells: int) -> tuple[Floats, Floats]:
    south, west, north, east = area
    east += 360 * (east < 0 < west)
    if not (-90 <= south < north <= 90 and -360 <= west < east <= min(west + 360, 540)):
        shown = ",".join(f"{edge:g}" for edge in area)
        raise InputError(
            tr("The area {shown} is not south, west, north, east in degrees.", shown=shown)
        )
    share = (np.arange(cells) + 0.5) / cells
    return south + share * (north - south), west + share * (east - west)


def _site_table(
    sites: Sites | None, found: Assessment | None, observed: Intensities | None
) -> pd.DataFrame:
    if sites is None or found is None:
        names = ["site", "name", "latitude", "longitude", "intensity", "collapse_percent"]
        return pd.DataFrame(columns=names).astype(dict.fromkeys(names[2:], float))
    place = {name: getattr(sites, name) for name in ("site", "name", "latitude", "longitude")}
    values = {name: column.round(3) for name, column in found.values.items()}
    if observed:
        houses = np.where(sites.houses > 0, sites.houses, np.nan)
        for name, weight in (("observed_percent", 0.0), ("observed_with_half_percent", 0.5)):
            values[name] = (100 * collapsed_houses(observed, weight) / houses).round(3)
    return pd.DataFrame(place | values).astype({"ground_class": int})
