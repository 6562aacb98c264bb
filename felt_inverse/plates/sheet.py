"""One plate's upper face on a regular grid, for quick look-up."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from felt_inverse.arrays import Floats

KM_A_DEGREE = 111.195
PACIFIC, PHILIPPINE_SEA = "pacific", "philippine-sea"


@dataclass(frozen=True, eq=False)
class Sheet:
    """Depth and slope at nodes, interpolated bilinearly among the nodes that have a plate."""

    plate: str
    south: float
    west: float
    step_deg: tuple[float, float]
    """In latitude and in longitude."""
    nodes: Floats
    """Shape (4, rows, columns): depth, eastward and northward slope, and 1; 0 off the plate."""

    @classmethod
    def from_depths(cls, plate: str, latitude: Floats, longitude: Floats, depth_km: Floats) -> Self:
        """From evenly rising axes and depths, shape (latitudes, longitudes), NaN off the plate."""
        steps = float(np.diff(latitude).mean()), float(np.diff(longitude).mean())
        width_km = KM_A_DEGREE * steps[1] * np.maximum(np.cos(np.radians(latitude)), 1e-6)
        east = _difference(depth_km.T).T / width_km[:, None]
        north = _difference(depth_km) / (KM_A_DEGREE * steps[0])
        nodes = np.stack([depth_km, east, north, np.ones_like(east)]).astype(np.float32)
        nodes[:, np.isnan(depth_km)] = 0.0
        # A rim of empty nodes, onto which every point outside the grid is moved.
        nodes = np.pad(nodes, ((0, 0), (1, 1), (1, 1)))
        south, west = float(latitude[0]) - steps[0], float(longitude[0]) - steps[1]
        return cls(plate, south, west, steps, nodes)

    def at(self, latitude: Floats, longitude: Floats) -> Floats:
        """Depth, eastward and northward slope, shape (3, n), at n points; NaN off the plate."""
        _, rows, columns = self.nodes.shape
        # fmax takes a NaN coordinate to the rim too.
        y = np.fmin(np.fmax((latitude - self.south) / self.step_deg[0], 0.0), rows - 1.001)
        x = longitude - self.west
        x = (x - 360.0 * np.floor(x / 360.0)) / self.step_deg[1]
        x = np.fmin(np.fmax(x, 0.0), columns - 1.001)
        row, column = y.astype(np.intp), x.astype(np.intp)
        up, right = (y - row).astype(np.float32), (x - column).astype(np.float32)
        flat, first = self.nodes.reshape(4, -1), row * columns + column
        a, b, c, d = (flat.take(first + step, axis=1) for step in (0, 1, columns, columns + 1))
        lower = a + right * (b - a)
        total = lower + up * (c + right * (d - c) - lower)
        return np.asarray(total[:3] / np.where(total[3] >= 0.5, total[3], np.nan), dtype=float)


def _difference(values: Floats) -> Floats:
    """The change from row to row: central, one-sided beside a NaN, and 0 between two."""
    steps = np.diff(values, axis=0, prepend=np.nan, append=np.nan)
    both = np.stack([steps[:-1], steps[1:]])
    return np.asarray(np.nansum(both, axis=0) / np.maximum(np.isfinite(both).sum(axis=0), 1))
