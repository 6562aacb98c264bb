"""The cells of a damage map."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.forward.collapse import MAGNITUDE_RANGE
from felt_inverse.geo import MEAN_RADIUS_KM, checked_box, distance_km, mean_point, wrap_longitude
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.studies.damage.estimate import DamageSettings
from felt_inverse.studies.damage.sources import Scenario
from felt_inverse.studies.damage.zones import flat_trace, reach_km

_SITES_MAPPED_KM = 300.0


def area_around(scenario: Scenario, settings: DamageSettings, sites: Sites | None) -> list[float]:
    """A square around the source, the reach of its damage and the sites that are not far off."""
    lon, lat = shapely.get_coordinates([scenario.trace, scenario.outline]).T
    centre = mean_point(lat, lon)
    softest = 4 if settings.ground else settings.assumed_ground_class
    source = settings.magnitude.high, settings.depth_km.median
    margin_km = max(15.0, 1.15 * float(reach_km(*source, -1.645 * settings.collapse_sd, softest)))
    size_km = float(distance_km(*centre, lat, lon).max())
    if not scenario.strike_known:
        margin_km += flat_trace(scenario.trace)[1].length / 4
    if settings.magnitude.median > MAGNITUDE_RANGE[1]:
        # Great faults lie far out at sea, and their maps must reach the coast.
        margin_km = max(margin_km, 100.0 if scenario.located else 2 * size_km)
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


def cell_axes(area: Sequence[float], cells: int) -> tuple[Floats, Floats]:
    """The latitudes and the longitudes of the cells' centres."""
    south, west, north, east = checked_box(area, widest_deg=360)
    share = (np.arange(cells) + 0.5) / cells
    return south + share * (north - south), west + share * (east - west)


def cell_km2(latitude: Floats, longitude: Floats) -> Floats:
    """Each cell's area, row after row."""
    square = np.radians(np.diff(latitude)[0]) * np.radians(np.diff(longitude)[0])
    return np.repeat(MEAN_RADIUS_KM**2 * square * np.cos(np.radians(latitude)), len(longitude))
