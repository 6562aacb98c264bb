"""A matplotlib axis as a map: land, coasts, rivers, degree ticks, true shape and a scale bar.

The axis's data coordinates are longitude and latitude. Pass longitudes through :meth:`Frame.x`,
so that a map across 180 degrees stays in one piece.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
import shapely
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from felt_inverse.arrays import Bools, Floats, Numbers
from felt_inverse.geo import MEAN_RADIUS_KM, wrap_longitude
from felt_inverse.output.figures import coast
from felt_inverse.output.figures.style import (
    COAST,
    HALO,
    INK,
    LAND,
    RIVER,
    WATER,
    adopt,
    figure_style,
    label_size,
)

KM_PER_DEGREE = math.radians(MEAN_RADIUS_KM)
COAST_ZORDER = 2.5
"""Images, filled contours and lines lie under the coastline; give markers a higher zorder."""
_TICK_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90)


@dataclass(frozen=True)
class Frame:
    """A map's edges in degrees. ``east`` exceeds ``west``, and may run past 180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(
        cls,
        latitude: Numbers,
        longitude: Numbers,
        *,
        margin: float = 0.1,
        least_km: float = 40.0,
        shape: tuple[float, float] = (0.7, 1.5),
    ) -> Self:
        """The frame that holds some points, with ``margin`` of their extent on every side.

        It is at least ``least_km`` across, and its width over its height lies within ``shape``.

        >>> Frame.around(np.array([-17.0, -19.0]), np.array([179.0, -179.0])).east > 181
        True
        """
        meridians = np.sort(np.ravel(wrap_longitude(longitude)))
        gaps = np.diff(meridians, append=meridians[0] + 360.0)
        span = 360.0 - float(gaps.max())
        middle = float(meridians[(gaps.argmax() + 1) % gaps.size]) + span / 2
        south, north = float(np.min(latitude)), float(np.max(latitude))
        centre = (south + north) / 2
        shrink = _shrink(centre)
        border = 2 * margin * max(span * shrink, north - south)
        width = max(span * shrink + border, least_km / KM_PER_DEGREE)
        height = max(north - south + border, least_km / KM_PER_DEGREE)
        width, height = max(width, height * shape[0]), max(height, width / shape[1])
        half = min(width / shrink / 2, 180.0)
        south, north = max(centre - height / 2, -90.0), min(centre + height / 2, 90.0)
        return cls(middle - half, south, middle + half, north)

    @property
    def shape(self) -> float:
        """Width over height, as drawn."""
        shrink = _shrink((self.south + self.north) / 2)
        return (self.east - self.west) * shrink / (self.north - self.south)

    def x(self, longitude: Numbers) -> Floats:
        """Longitudes as this map's x coordinates."""
        return wrap_longitude(longitude, (self.west + self.east) / 2)

    def shares(self, points: Floats) -> Floats:
        """How far across and up the map some points lie, from 0 to 1; shape (n, 2)."""
        corner = np.array([self.west, self.south])
        return np.asarray((points - corner) / (np.array([self.east, self.north]) - corner))

    def holds(self, latitude: Numbers, longitude: Numbers) -> Bools:
        """Whether each place is on the map."""
        x, y = self.x(longitude), np.asarray(latitude)
        return np.asarray(
            (x >= self.west) & (x <= self.east) & (y >= self.south) & (y <= self.north)
        )

    def padded(self, share: float) -> "Frame":
        """With a border of this share of its width and height on every side."""
        across, up = share * (self.east - self.west), share * (self.north - self.south)
        across = min(across, (360.0 - self.east + self.west) / 2)
        south, north = max(self.south - up, -90.0), min(self.north + up, 90.0)
        return Frame(self.west - across, south, self.east + across, north)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        return self.west, self.south, self.east, self.north

    def place(self, geometry: Any) -> Any:
        """Shapely geometry in this map's coordinates; halves cut at 180 degrees are joined."""
        parts = shapely.get_parts(geometry)
        parts = parts[~shapely.is_empty(parts)]
        middles = shapely.bounds(parts)[:, ::2].mean(axis=1)
        turns = self.x(middles) - middles
        if not turns.any():
            return geometry
        moved = [
            shapely.transform(part, np.array([turn, 0.0]).__add__)
            for part, turn in zip(parts, turns, strict=True)
        ]
        return shapely.union_all(shapely.make_valid(moved))


def _shrink(latitude: float) -> float:
    """A degree of longitude in degrees of latitude."""
    return max(math.cos(math.radians(latitude)), 0.05)


def geometry_path(geometry: Any) -> Path:
    """Polygons, with their holes, and lines as one matplotlib path."""
    paths: list[Path] = []
    for part in shapely.get_parts(shapely.get_parts(shapely.orient_polygons(geometry))):
        closed = part.geom_type == "Polygon"
        lines = shapely.get_rings(part) if closed else [part]
        paths += (Path(shapely.get_coordinates(line), closed=closed) for line in lines if line)
    return Path.make_compound_path(*paths)


def draw_geometry(ax: Axes, frame: Frame, geometry: Any, **style: Any) -> PathPatch:
    """Draw polygons or lines with a patch's keywords; unfilled unless ``facecolor`` is given."""
    style = {"facecolor": "none", "edgecolor": INK, "joinstyle": "round", **style}
    patch = PathPatch(geometry_path(frame.place(geometry)), **style)
    # Unlike add_patch, this does not walk every vertex to widen the axis limits.
    ax.add_artist(patch)
    patch.set_in_layout(False)
    return patch


@figure_style()
def draw_basemap(ax: Axes, frame: Frame, *, scale_bar: bool = True, labels: bool = True) -> None:
    """Make ``ax`` a map of ``frame``. Its shape and scale are true at the middle latitude."""
    # The land is cut outside the frame, so that the cut is not drawn as a coast.
    box, size = frame.padded(0.02).bounds, label_size(ax)
    outline, lakes, rivers = (
        geometry_path(of(*box)) for of in (coast.land, coast.lakes, coast.rivers)
    )
    adopt(ax)
    ax.set_facecolor(WATER)
    for patch in (
        PathPatch(outline, facecolor=LAND, edgecolor="none", zorder=-1),
        PathPatch(lakes, facecolor=(WATER, 0.6), edgecolor="none", zorder=1.5),
        PathPatch(rivers, fill=False, edgecolor=RIVER, linewidth=0.5, zorder=COAST_ZORDER - 0.1),
        PathPatch(outline, fill=False, edgecolor=COAST, linewidth=0.4, zorder=COAST_ZORDER),
    ):
        patch.set(joinstyle="round", in_layout=False)
        ax.add_artist(patch)
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    ax.set_aspect(1 / _shrink((frame.south + frame.north) / 2))
    for axis, letters in ((ax.xaxis, "EW"), (ax.yaxis, "NS")):
        axis.set_major_locator(_DegreeLocator())
        axis.set_major_formatter(ticker.FuncFormatter(partial(_tick, letters)))
    ax.tick_params(top=True, right=True, direction="in", length=3, labelsize=size, pad=2.5)
    ax.tick_params(labelbottom=labels, labelleft=labels)
    if scale_bar:
        _draw_scale_bar(ax, frame)


class _DegreeLocator(ticker.MultipleLocator):
    """Round numbers of degrees, as many as the axis has room for at its size on the page."""

    def __call__(self) -> Any:
        if self.axis is not None:
            west, east = self.axis.get_view_interval()
            room = min(max(self.axis.get_tick_space() * 0.55, 2.5), 6.5)
            fitting = (step for step in _TICK_STEPS if abs(east - west) / step <= room)
            self.set_params(base=next(fitting, 90))
        return super().__call__()


def _tick(letters: str, value: float, _position: int | None = None) -> str:
    """A tick's label.

    >>> _tick("EW", 135.5), _tick("EW", 181), _tick("EW", 180), _tick("NS", -17)
    ('135.5°E', '179°W', '180°', '17°S')
    """
    value = round(float(wrap_longitude(value)), 3)
    return f"{abs(value):g}°{letters[value < 0] if value % 180 else ''}"


def _draw_scale_bar(ax: Axes, frame: Frame) -> None:
    width_km = frame.shape * (frame.north - frame.south) * KM_PER_DEGREE
    power = 10.0 ** math.floor(math.log10(width_km / 4))
    km = power * max(digit for digit in (1, 2, 5) if digit * power <= width_km / 3.999)
    left, right, level = 0.05, 0.05 + km / width_km, 0.04
    style: dict[str, Any] = {"color": INK, "path_effects": HALO, "zorder": 20, "in_layout": False}
    ends = [level + 0.012, level, level, level + 0.012]
    ax.plot([left, left, right, right], ends, linewidth=1.0, transform=ax.transAxes, **style)
    middle = ((left + right) / 2, level + 0.018)
    ax.text(
        *middle, f"{km:g} km", ha="center", size=label_size(ax), transform=ax.transAxes, **style
    )
