"""Where the shaking was greatest, and which sites are close enough to be pooled.

Far from the source, neighbouring sites all say the same thing. Pooling them keeps the cost of a
search level however many sites there are, while sites near a peak stay apart.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.geo import Plane, mean_point

MOST_POOLS = 130
_PEAKS_APART_KM = 60.0


@dataclass(frozen=True, eq=False)
class Layout:
    """A map plane centred on the loudest sites, and a way to pool sites on it."""

    plane: Plane
    peaks_km: Floats
    """Separate maxima of the shaking, shape (peaks, 2)."""
    coarseness: float
    """The side of a pool over its distance from the nearest peak."""

    @classmethod
    def around(
        cls, latitude: Floats, longitude: Floats, loudness: Floats, everywhere: Floats
    ) -> Self:
        """From sites' ``loudness`` (ln count, or intensity) and all coordinates, shape (2, n)."""
        order = np.argsort(-loudness, kind="stable")[: max(5, len(loudness) // 20)]
        latitude, longitude, loudness = latitude[order], longitude[order], loudness[order]
        top = loudness >= loudness[min(4, len(order) - 1)]
        weights = np.exp(2.0 * (loudness[top] - loudness[0]))
        plane = Plane(*mean_point(latitude[top], longitude[top], weights))
        peaks = [np.zeros(2)]
        for point in np.stack(plane.to_km(latitude, longitude), 1)[loudness > loudness[0] - 0.7]:
            if len(peaks) < 4 and np.hypot(*(point - peaks).T).min() > _PEAKS_APART_KM:
                peaks.append(point)
        east, north = plane.to_km(*everywhere)
        layout = cls(plane, np.array(peaks), 0.02)
        while len(np.unique(layout.pool(east, north))) > MOST_POOLS:
            layout = cls(plane, layout.peaks_km, max(layout.coarseness * 1.2, 0.1))
        return layout

    def distance_km(self, east_km: Floats, north_km: Floats) -> Floats:
        """Distance from the nearest peak."""
        east, north = self.peaks_km.T[:, :, None]
        return np.asarray(np.hypot(east_km - east, north_km - north).min(axis=0))

    def pool(self, east_km: Floats, north_km: Floats) -> Ints:
        """A number for each point, the same for points in one cell of a quadtree."""
        rank = np.floor(np.log2(self.coarseness * (self.distance_km(east_km, north_km) + 5.0)))
        column, row = np.floor(east_km / 2**rank), np.floor(north_km / 2**rank)
        return np.asarray(((rank + 8) * 2**22 + column + 2**21) * 2**22 + row + 2**21, np.int64)
