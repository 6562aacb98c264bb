"""Values over a map, and the probability of where a source's centre lies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.errors import InputError
from felt_inverse.geo import Plane, spatial_median
from felt_inverse.locale import tr


def cell_edges(axis: Floats) -> Floats:
    """The edges of the stretch that each node of an axis stands for."""
    return np.concatenate([axis[:1], (axis[1:] + axis[:-1]) / 2, axis[-1:]])


def bracket(axis: Floats, value: Floats) -> tuple[Ints, Floats]:
    """The node below each value, and how far the value is towards the next one."""
    below = np.clip(np.searchsorted(axis, value) - 1, 0, len(axis) - 2)
    return below, (value - axis[below]) / (axis[below + 1] - axis[below])


@dataclass(frozen=True, eq=False)
class Field:
    """Values, shape (north, east), at the crossings of unevenly spaced lines on a map plane."""

    plane: Plane
    east_km: Floats
    north_km: Floats
    values: Floats

    def coordinates(self) -> tuple[Floats, Floats]:
        """The latitude and longitude of every node."""
        return self.plane.to_degrees(*np.meshgrid(self.east_km, self.north_km))

    def at(self, latitude: Numbers, longitude: Numbers, outside: float = 0.0) -> Floats:
        """Values by bilinear interpolation."""
        east, north = self.plane.to_km(latitude, longitude)
        (column, x), (row, y) = bracket(self.east_km, east), bracket(self.north_km, north)
        south_side = self.values[row, column] * (1 - x) + self.values[row, column + 1] * x
        north_side = self.values[row + 1, column] * (1 - x) + self.values[row + 1, column + 1] * x
        inside = (x >= 0) & (x <= 1) & (y >= 0) & (y <= 1)
        return np.where(inside, south_side * (1 - y) + north_side * y, outside)

    def above(self, value: float) -> Any:
        """Where the values exceed this one, as a shapely geometry in longitude and latitude."""
        from contourpy import contour_generator

        generator = contour_generator(
            self.east_km, self.north_km, self.values, fill_type="OuterOffset"
        )
        filled: Any = generator.filled(value, np.inf)
        polygons = []
        for points, offsets in zip(*filled, strict=True):
            shell, *holes = np.split(points, offsets[1:-1])
            polygons.append(shapely.Polygon(shell, holes))
        return self.plane.unproject(
            polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
        )

    @cached_property
    def cell_km2(self) -> Floats:
        """The area that each node stands for."""
        return np.outer(np.diff(cell_edges(self.north_km)), np.diff(cell_edges(self.east_km)))


@dataclass(frozen=True, eq=False)
class Surface(Field):
    """Probability per square kilometre that the centre lies at each place."""

    @cached_property
    def mass(self) -> Floats:
        """The probability that each node stands for."""
        mass = self.values * self.cell_km2
        return np.asarray(mass / mass.sum())

    @cached_property
    def _ranking(self) -> tuple[Floats, Floats]:
        order = np.argsort(self.values, axis=None)[::-1]
        mass = self.mass.ravel()[order]
        return self.values.ravel()[order], np.cumsum(mass) - mass / 2

    def threshold(self, level: float) -> float:
        """The density above which ``level`` of the probability lies."""
        if not 0 < level < 1:
            raise InputError(
                tr("A region's level is a fraction, such as 0.9, not {level}.", level=level)
            )
        density, enclosed = self._ranking
        return float(min(np.interp(level, enclosed, density), density[0] * 0.999))

    def level_at(self, latitude: Numbers, longitude: Numbers) -> Floats:
        """The level of the smallest region that holds each place; 1 outside the search."""
        density, enclosed = self._ranking
        return np.asarray(np.interp(-self.at(latitude, longitude), -density, enclosed))

    def area_km2(self, level: float) -> float:
        """The area of a region."""
        return float(self.cell_km2[self.values >= self.threshold(level)].sum())

    def region(self, level: float) -> Any:
        """The smallest area that holds ``level`` of the probability, in longitude and latitude."""
        return self.above(self.threshold(level))

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Places drawn evenly through the probability: km east and north, in random order."""
        return self.places(rng.permutation((np.arange(size) + rng.random()) / size), rng)

    def places(self, quantile: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """A place within the cell at each quantile of the probability, counted row by row."""
        node = np.minimum(np.searchsorted(np.cumsum(self.mass), quantile), self.mass.size - 1)
        row, column = np.unravel_index(node, self.mass.shape)
        east, north = cell_edges(self.east_km), cell_edges(self.north_km)
        return rng.uniform(east[column], east[column + 1]), rng.uniform(north[row], north[row + 1])

    def node_density(self, east_km: Floats, north_km: Floats) -> Floats:
        """The density with which :meth:`places` gives each place."""
        row = bracket(cell_edges(self.north_km), north_km)[0]
        return np.asarray(self.values[row, bracket(cell_edges(self.east_km), east_km)[0]])

    def modes_km(self) -> Floats:
        """Local maxima within the 95 % region, highest first: east and north, shape (modes, 2)."""
        padded = np.pad(self.values, 3)
        highest = np.lib.stride_tricks.sliding_window_view(padded, (7, 7)).max(axis=(2, 3))
        row, column = np.nonzero((self.values == highest) & (self.values >= self.threshold(0.95)))
        order = np.argsort(-self.values[row, column])
        return np.stack([self.east_km[column], self.north_km[row]], 1)[order]

    def centre(self) -> tuple[float, float]:
        """The best single place: the spatial median of the cubed density.

        That is steadier than the highest peak, and unlike a mean it does not fall between modes.
        """
        row, column = np.nonzero(self.values > 0.05 * self.values.max())
        weights = (self.values[row, column] / self.values.max()) ** 3 * self.cell_km2[row, column]
        middle = spatial_median(self.east_km[column], self.north_km[row], weights, smooth_km=3.0)
        latitude, longitude = self.plane.to_degrees(*middle)
        if self.at(latitude, longitude) < 0.3 * self.values.max():
            # The middle of a ring or a crescent is not a probable place.
            up, right = np.unravel_index(self.values.argmax(), self.values.shape)
            latitude, longitude = self.plane.to_degrees(self.east_km[right], self.north_km[up])
        return float(latitude), float(longitude)
