"""Where the search looks, and the faults that the user favours."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely

from felt_inverse.arrays import Bools, Floats
from felt_inverse.errors import InputError
from felt_inverse.geo import Plane
from felt_inverse.locale import tr

LEAST_REACH_KM = 300.0
MARGIN_KM = 200.0
MOST_REACH_KM = 3000.0
_MOST_MARKED = 20
FAULT_SD_KM = 5.0
UNMAPPED_SHARE = 0.1
"""The chance that the source is on none of the mapped faults."""


@dataclass(frozen=True, eq=False)
class SearchArea:
    """A box on a map plane; ``polygon`` and ``faults`` are shapely geometries in that plane."""

    plane: Plane
    east_km: tuple[float, float]
    north_km: tuple[float, float]
    sites_km: Floats
    """East and north of the sites, shape (2, n)."""
    polygon: Any = None
    faults: Any = None

    @classmethod
    def around(
        cls,
        plane: Plane,
        felt_km: Floats,
        sites_km: Floats,
        polygon: Any = None,
        faults: Any = None,
    ) -> Self:
        """The polygon, or else well beyond the sites that felt anything, ``felt_km`` away."""
        if polygon is None:
            farthest = float(np.quantile(felt_km, 0.9)) if len(felt_km) else 0.0
            reach = float(np.clip(farthest + MARGIN_KM, LEAST_REACH_KM, MOST_REACH_KM))
            west, south, east, north = -reach, -reach, reach, reach
        else:
            polygon = plane.project(shapely.segmentize(polygon, 0.2))
            if np.abs(polygon.bounds).max() > MOST_REACH_KM:
                raise InputError(
                    tr(
                        "area: it reaches more than {most_reach_km:,.0f} km from the sites that "
                        "felt most. Draw it closer, and check its coordinates and CRS.",
                        most_reach_km=MOST_REACH_KM,
                    )
                )
            polygon = shapely.make_valid(polygon)
            shapely.prepare(polygon)
            west, south, east, north = polygon.bounds
        if faults is not None:
            faults = shapely.clip_by_rect(plane.project(faults), west, south, east, north)
            if faults.is_empty:
                raise InputError(
                    tr("faults: none lies within the search area. Check its coordinates and CRS.")
                )
        return cls(plane, (west, east), (south, north), sites_km, polygon, faults)

    def close_to_sites(self) -> Self:
        """Without a polygon, only the sites' own box and a margin of half its size, 50 km or more.

        From far enough away any sites look alike, and a method with no prior may settle there.
        """
        if self.polygon is not None:
            return self
        margin_km = max(float(np.ptp(self.sites_km, axis=1).max()) / 2, 50.0)
        east, north = (
            (max(least, values.min() - margin_km), min(most, values.max() + margin_km))
            for (least, most), values in zip(
                (self.east_km, self.north_km), self.sites_km, strict=True
            )
        )
        return replace(self, east_km=east, north_km=north)

    @cached_property
    def marks_km(self) -> Floats:
        """East and north of lines through and around the polygon's parts, lest one be missed."""
        parts = shapely.get_parts(self.polygon)
        if len(parts) < 2:
            return np.zeros((2, 0))
        parts = parts[np.argsort(shapely.distance(parts, shapely.Point(0, 0)))[:_MOST_MARKED]]
        bounds = shapely.bounds(shapely.buffer(parts, 0.01))
        inside = shapely.get_coordinates(shapely.point_on_surface(parts))
        return np.vstack([inside, bounds[:, :2], bounds[:, 2:]]).T

    def holds(self, east_km: Floats, north_km: Floats) -> Bools:
        """Which places are searched."""
        east_km, north_km = np.broadcast_arrays(east_km, north_km)
        inside = (self.east_km[0] <= east_km) & (east_km <= self.east_km[1])
        inside &= (self.north_km[0] <= north_km) & (north_km <= self.north_km[1])
        if self.polygon is not None:
            inside &= shapely.intersects_xy(self.polygon, east_km, north_km)
        return np.asarray(inside)

    def log_prior(self, east_km: Floats, north_km: Floats) -> Floats:
        """The user's part in the prior's ln density: the area's edge, and the user's faults."""
        east_km, north_km = np.broadcast_arrays(east_km, north_km)
        inside, density = self.holds(east_km, north_km), np.ones(east_km.size)
        if self.faults is not None:
            tree, contrast = self._ridges
            (near, _), km = tree.query_nearest(
                shapely.points(east_km.ravel(), north_km.ravel()),
                max_distance=6 * FAULT_SD_KM,
                return_distance=True,
                all_matches=False,
            )
            density[near] += contrast * np.exp(-0.5 * (km / FAULT_SD_KM) ** 2)
        return np.where(inside, np.log(density).reshape(inside.shape), -np.inf)

    @cached_property
    def _ridges(self) -> tuple[Any, float]:
        """An index of the faults, and the prior on a fault over that far from any."""
        on_faults_km2 = self.faults.buffer(FAULT_SD_KM * np.sqrt(np.pi / 2)).area
        whole_km2 = (
            self.polygon.area if self.polygon else np.ptp(self.east_km) * np.ptp(self.north_km)
        )
        contrast = (1 / UNMAPPED_SHARE - 1) * whole_km2 / on_faults_km2
        return shapely.STRtree(shapely.get_parts(self.faults)), float(contrast)
