"""A plate's fitted surface, a bicubic B-spline within an outline, and the file that holds some."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.files import PathLike, read_versioned, write_json
from felt_inverse.plates.sheet import Sheet

FORMAT = "felt-inverse plates"
FORMAT_VERSION = 1
_GRID_DEG = 0.1
_UNIT = 0.01
"""The file's coefficients are whole numbers of this."""


def basis(values: Floats, first: float, step: float, knots: int) -> Floats:
    """Uniform cubic B-splines, shape (values, knots), of which the first peaks at ``first``."""
    away = np.abs((values[:, None] - first) / step - np.arange(knots))
    return np.asarray((np.maximum(2 - away, 0) ** 3 - 4 * np.maximum(1 - away, 0) ** 3) / 6)


@dataclass(frozen=True, eq=False)
class Spline:
    """The square root of the depth in km. ``outline`` has rows of latitude and longitude."""

    plate: str
    outline: Floats
    south: float
    west: float
    step_deg: float
    coefficients: Floats
    """Shape (latitudes, longitudes)."""

    def sheet(self) -> Sheet:
        """The surface, tabulated."""
        latitude, longitude = (
            np.arange(np.floor(axis.min() / _GRID_DEG), np.ceil(axis.max() / _GRID_DEG) + 1)
            * _GRID_DEG
            for axis in self.outline.T
        )
        rows, columns = self.coefficients.shape
        root = basis(latitude, self.south, self.step_deg, rows) @ self.coefficients
        root = root @ basis(longitude, self.west, self.step_deg, columns).T
        inside = shapely.intersects_xy(shapely.Polygon(self.outline), latitude[:, None], longitude)
        return Sheet.from_depths(self.plate, latitude, longitude, np.where(inside, root**2, np.nan))


def save_splines(splines: Sequence[Spline], path: PathLike, provenance: Mapping[str, Any]) -> None:
    """Write the file, without the coefficients that have no effect within the outlines."""
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, "provenance": provenance}
    write_json(path, content | {"plates": [_packed(spline) for spline in splines]}, indent=None)


def _packed(spline: Spline) -> dict[str, Any]:
    height, width = spline.coefficients.shape
    reach = shapely.Polygon(spline.outline).buffer(3 * spline.step_deg)
    longitude = spline.west + spline.step_deg * np.arange(width)
    rows = []
    for row, values in enumerate(np.round(spline.coefficients / _UNIT).astype(int)):
        latitude = spline.south + spline.step_deg * row
        used = np.flatnonzero(shapely.contains_xy(reach, latitude, longitude))
        if used.size:
            rows.append([row, used[0], values[used[0] : used[-1] + 1]])
    keys = ("plate", "outline", "south", "west", "step_deg")
    return {key: getattr(spline, key) for key in keys} | {"shape": (height, width), "rows": rows}


def load_splines(path: PathLike) -> list[Spline]:
    """Read what :func:`save_splines` wrote."""
    splines = []
    for entry in read_versioned(path, FORMAT, FORMAT_VERSION)["plates"]:
        coefficients = np.zeros(entry["shape"])
        for row, first, values in entry["rows"]:
            coefficients[row, first : first + len(values)] = np.multiply(values, _UNIT)
        place = entry["south"], entry["west"], entry["step_deg"]
        splines.append(Spline(entry["plate"], np.array(entry["outline"]), *place, coefficients))
    return splines
