"""Finite faults made of dipping rectangles, and the distances that relations measure from them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import shapely

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.source import along_and_across, equivalent_offset_km2
from felt_inverse.geo import Plane, check_point, destination, distance_and_azimuth, offsets_km
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.relations.base import DistanceKind

_LIMITS = {
    "top_km": (0, 700),
    "strike_deg": (-360, 360),
    "dip_deg": (0, 180),
    "length_km": (0, 2000),
    "width_km": (0, 1000),
}
_JOINED_KM = 0.5
"""Edges closer than this in depth, and than a tenth of the width on the map, are one edge."""


@dataclass(frozen=True)
class Rectangle:
    """A fault plane, placed by the corner where its upper edge begins.

    That edge runs from the corner along the strike, and the plane dips to the right of it.

    Examples
    --------
    >>> plane = Rectangle(35, 135, top_km=2, strike_deg=0, dip_deg=30, length_km=40, width_km=20)
    >>> round(plane.bottom_km, 1), round(plane.breadth_km, 1)
    (12.0, 17.3)
    """

    latitude: float
    longitude: float
    top_km: float
    strike_deg: float
    dip_deg: float
    length_km: float
    width_km: float

    def __post_init__(self) -> None:
        check_point(self.latitude, self.longitude, "fault")
        for name, (least, most) in _LIMITS.items():
            if not least <= getattr(self, name) <= most:
                raise InputError(
                    tr(
                        "fault: {name} is {value}; give {least} to {most}.",
                        name=name,
                        value=getattr(self, name),
                        least=least,
                        most=most,
                    )
                )

    @classmethod
    def under(cls, line: Any, top_km: float, dip_deg: float, width_km: float) -> list[Self]:
        """One rectangle hanging from each stretch of a shapely line in longitude and latitude."""
        rectangles = []
        for (lon, lat), (to_lon, to_lat) in pairwise(shapely.get_coordinates(line).tolist()):
            length_km, strike_deg = map(float, distance_and_azimuth(lat, lon, to_lat, to_lon))
            if length_km > 0:
                rectangles.append(cls(lat, lon, top_km, strike_deg, dip_deg, length_km, width_km))
        return rectangles

    @property
    def bottom_km(self) -> float:
        """The depth of the lower edge."""
        return self.top_km + self.width_km * math.sin(math.radians(self.dip_deg))

    @property
    def breadth_km(self) -> float:
        """The width as seen from above; negative for a plane that leans back past the vertical."""
        return self.width_km * math.cos(math.radians(self.dip_deg))

    def continues(self, upper: Self) -> bool:
        """Whether this plane carries on down from the lower edge of another."""
        if upper.top_km >= self.top_km or abs(upper.bottom_km - self.top_km) > _JOINED_KM:
            return False
        lat, lon = destination(
            upper.latitude, upper.longitude, upper.strike_deg + 90, upper.breadth_km
        )
        lower_edge = replace(upper, latitude=float(lat), longitude=float(lon))
        middle = destination(self.latitude, self.longitude, self.strike_deg, self.length_km / 2)
        apart_km = lower_edge.distance_km("trace", *map(np.atleast_1d, middle))
        return bool(apart_km[0] < max(upper.width_km / 10, _JOINED_KM))

    def seen_from_above(self, down_dip: float) -> Any:
        """The upper edge, or with ``down_dip`` of 1 the whole plane, in longitude and latitude."""
        along = np.array([0.0, 1.0, 1.0, 0.0]) * self.length_km
        right = np.array([0.0, 0.0, 1.0, 1.0]) * round(self.breadth_km * down_dip, 6)
        sine, cosine = (f(math.radians(self.strike_deg)) for f in (math.sin, math.cos))
        corners = np.stack([along * sine + right * cosine, along * cosine - right * sine], 1)
        shape = shapely.segmentize(shapely.MultiPoint(corners).convex_hull, 20.0)
        return Plane(self.latitude, self.longitude).unproject(shape)

    def distance_km(self, kind: DistanceKind, latitude: Floats, longitude: Floats) -> Floats:
        """From places at the surface, in flat arrays. See :meth:`Fault.distance_km`."""
        corner = np.array([self.latitude]), np.array([self.longitude])
        east, north = offsets_km(*corner, latitude, longitude)
        along, right = along_and_across(east[0], north[0], self.strike_deg)
        along = along - self.length_km / 2
        if kind in ("epicentral", "hypocentral"):
            depth_km = (self.top_km + self.bottom_km) / 2
            right = right - self.breadth_km / 2
            size = self.length_km, abs(self.breadth_km)
            offset2 = equivalent_offset_km2(along, right, *size, depth_km)
            return np.asarray(np.sqrt(offset2 + depth_km**2 * (kind == "hypocentral")))
        beyond = np.maximum(np.abs(along) - self.length_km / 2, 0)
        if kind == "trace":
            return np.asarray(np.hypot(beyond, right))
        sine, cosine = math.sin(math.radians(self.dip_deg)), math.cos(math.radians(self.dip_deg))
        down = np.clip(right * cosine - self.top_km * sine, 0, self.width_km)
        return np.asarray(
            np.sqrt(beyond**2 + (right - down * cosine) ** 2 + (self.top_km + down * sine) ** 2)
        )


@dataclass(frozen=True)
class Fault:
    """One or more rectangles that broke together.

    Examples
    --------
    >>> fault = Fault((Rectangle(35.0, 135.0, 3.0, 0.0, 90.0, 20.0, 10.0),))
    >>> [round(float(fault.distance_km(kind, 35.1, 135.044)), 1) for kind in ("trace", "rupture")]
    [4.0, 5.0]
    """

    rectangles: tuple[Rectangle, ...]
    name: str = "fault"
    magnitude: float | None = None
    """That of its catalogue or file, if there is one."""
    notices: tuple[Notice, ...] = ()

    warnings = alias("notices")

    def __post_init__(self) -> None:
        if not sum(part.length_km for part in self.rectangles) > 0:
            raise InputError(
                tr("{name}: a fault needs a length. Give two different points.", name=self.name)
            )

    @property
    def depth_km(self) -> float:
        """The depth of the centre."""
        depths = [(part.top_km + part.bottom_km) / 2 for part in self.rectangles]
        return float(np.average(depths, weights=self._areas(self.rectangles)))

    @staticmethod
    def _areas(parts: tuple[Rectangle, ...]) -> list[float]:
        return [part.length_km * max(part.width_km, 1e-6) for part in parts]

    @cached_property
    def _uppermost(self) -> tuple[Rectangle, ...]:
        parts = self.rectangles
        return tuple(part for part in parts if not any(map(part.continues, parts)))

    def trace(self) -> Any:
        """The upper edges seen from above, as shapely lines in longitude and latitude."""
        return shapely.union_all([part.seen_from_above(0.0) for part in self._uppermost])

    def outline(self) -> Any:
        """The planes seen from above: polygons where they dip, lines where they are vertical."""
        return shapely.union_all([part.seen_from_above(1.0) for part in self.rectangles])

    def distance_km(self, kind: DistanceKind, latitude: Numbers, longitude: Numbers) -> Floats:
        """The distance from places at the surface.

        ``rupture`` is to the nearest point of any plane, and ``trace`` is along the surface to the
        nearest point of :meth:`trace`. A finite fault has no one hypocentre, so ``hypocentral`` is
        the X for which 1 / X^2 is the mean of 1 / distance^2 over the fault, laid flat at the
        depth of its centre. ``epicentral`` is the horizontal part of that.

        Parameters
        ----------
        kind : {"rupture", "trace", "hypocentral", "epicentral"}
            A relation's ``distance_kind``.
        latitude, longitude : float or array
            In degrees. They broadcast.

        Returns
        -------
        ndarray
            Kilometres, in their shape.
        """
        lat, lon = np.broadcast_arrays(np.asarray(latitude, float), np.asarray(longitude, float))
        places, shape = (lat.ravel(), lon.ravel()), lat.shape
        if kind in ("rupture", "trace"):
            nearest = np.full(lat.size, np.inf)
            for part in self._uppermost if kind == "trace" else self.rectangles:
                np.minimum(nearest, part.distance_km(kind, *places), out=nearest)
            return nearest.reshape(shape)
        areas, energy = self._areas(self.rectangles), np.zeros(lat.size)
        for part, area in zip(self.rectangles, areas, strict=True):
            energy += area / np.maximum(part.distance_km("hypocentral", *places), 1e-3) ** 2
        squared = sum(areas) / energy - self.depth_km**2 * (kind == "epicentral")
        return np.asarray(np.sqrt(np.maximum(squared, 0)).reshape(shape))
