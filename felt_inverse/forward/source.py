"""The source region: a horizontal rectangle over which aftershocks are spread evenly."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.errors import InputError
from felt_inverse.forward.planes import equivalent_km2
from felt_inverse.geo import Plane, check_point
from felt_inverse.locale import tr
from felt_inverse.relations.base import DistanceKind


@dataclass(frozen=True)
class Source:
    """A source region by its centre. With no length and width it is a point."""

    latitude: float
    longitude: float
    length_km: float = 0.0
    width_km: float = 0.0
    strike_deg: float = 0.0
    depth_km: float = 10.0

    def __post_init__(self) -> None:
        check_point(self.latitude, self.longitude, "source")
        for name in ("length_km", "width_km", "depth_km"):
            if not 0 <= getattr(self, name) <= 2000:
                raise InputError(
                    tr(
                        "source: {name} is {value}; give 0 to 2000.",
                        name=name,
                        value=getattr(self, name),
                    )
                )

    def point_at(self, along: Numbers, across: Numbers) -> tuple[Floats, Floats]:
        """Latitude and longitude at fractions, -0.5 to 0.5, of the length and the width."""
        # Turning into the strike's frame is a reflection, and so is its own inverse.
        east, north = along_and_across(
            along * self.length_km, across * self.width_km, self.strike_deg
        )
        return Plane(self.latitude, self.longitude).to_degrees(east, north)

    def outline(self) -> Any:
        """The rectangle, as a shapely geometry in longitude and latitude."""
        along, across = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 2
        corners = along_and_across(along * self.length_km, across * self.width_km, self.strike_deg)
        return Plane(self.latitude, self.longitude).unproject(shapely.Polygon(np.stack(corners, 1)))


def along_and_across(
    east_km: Numbers, north_km: Numbers, strike_deg: Numbers
) -> tuple[Floats, Floats]:
    """An offset from the centre, along the strike and to the right of it."""
    sine, cosine = np.sin(np.radians(strike_deg)), np.cos(np.radians(strike_deg))
    return east_km * sine + north_km * cosine, east_km * cosine - north_km * sine


def equivalent_offset_km2(
    along_km: Floats, across_km: Floats, length_km: Numbers, width_km: Numbers, depth_km: Numbers
) -> Floats:
    """The squared epicentral distance of the point source that stands for the whole rectangle.

    >>> round(float(equivalent_offset_km2(np.array(30.0), np.array(40.0), 0, 0, 10)))
    2500
    """
    zero = np.asarray(0.0 * (along_km + across_km + length_km + width_km + depth_km))
    along, across, off = (np.atleast_1d(zero + each) for each in (along_km, across_km, depth_km))
    km2 = equivalent_km2(along, across, off, length_km, width_km, depth_km).reshape(zero.shape)
    return np.asarray(np.maximum(km2 - depth_km * depth_km, 0))


def main_shock_distance_km(
    kind: DistanceKind,
    along_km: Floats,
    across_km: Floats,
    length_km: Numbers,
    width_km: Numbers,
    depth_km: Numbers,
) -> Floats:
    """A relation's own kind of distance from a main shock that broke the whole region.

    The trace is the rectangle's centre line. The rupture reaches half its width above the centre.
    """
    if kind in ("epicentral", "hypocentral"):
        offset2 = equivalent_offset_km2(along_km, across_km, length_km, width_km, depth_km)
        return np.sqrt(offset2 + depth_km * depth_km if kind == "hypocentral" else offset2)
    beyond = np.maximum(np.abs(along_km) - length_km / 2, 0)
    if kind == "trace":
        return np.asarray(np.sqrt(beyond * beyond + across_km * across_km))
    aside = np.maximum(np.abs(across_km) - width_km / 2, 0)
    top = np.maximum(depth_km - width_km / 2, 1)
    return np.asarray(np.sqrt(beyond * beyond + aside * aside + top * top))
