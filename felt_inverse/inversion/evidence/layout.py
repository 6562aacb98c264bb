"""Where the shaking was greatest, and which sites are close enough to be pooled.

Far from the source, neighbouring sites all say the same thing. Pooling them keeps the cost of a
search the same however many sites there are, while sites near a peak stay apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.geo import Plane, mean_point, spatial_median
from felt_inverse.records.observations.arrays import Sites

MOST_POOLS = 160
_MOST_PEAKS, PEAKS_APART_KM = 3, 40.0
_MANY_SITES, _NEIGHBOURS = 100, 8
_BEYOND_KM, _FADING_KM = 300.0, 700.0


class Strengths(NamedTuple):
    """One kind of evidence at a glance: a rough strength (ln count, or intensity) for each site."""

    sites: Sites
    strength: Floats
    felt: Bools
    peaked: bool = False
    """Whether one strong site is a peak in itself. A count may be; an intensity is too coarse."""


def _local_peak_km(plane: Plane, kind: Strengths, among: Ints) -> Floats:
    """East and north of the site, among some, whose nearest few are strongest on average."""
    points = np.stack(plane.to_km(kind.sites.latitude, kind.sites.longitude), 1)
    order = np.lexsort((kind.strength, *points.T))  # so that the rows' order breaks no tie
    near = KDTree(points[order]).query(points[among], _NEIGHBOURS)[1]
    return np.asarray(points[among[kind.strength[order][near].mean(axis=1).argmax()]])


@dataclass(frozen=True, eq=False)
class Layout:
    """A map plane centred on the strongest sites, and a way to pool sites on it."""

    plane: Plane
    peaks_km: Floats
    """The centre, and any of the strongest sites that are peaks, shape (peaks, 2)."""
    strongest: tuple[float, float]
    """The latitude and longitude of the strongest site."""
    coarseness: float = 0.25
    """The most that a pool's side may be, over its distance from the nearest peak."""
    reach_km: float = np.inf
    """Sites farther than this from every peak felt nothing, and are pooled coarsely."""

    @classmethod
    def around(cls, kinds: Sequence[Strengths], also: tuple[float, float] | None = None) -> Self:
        """About the first kind that felt anything, with a peak ``also`` at some degrees.

        Neither the order of the rows nor silent sites far away have any say, and a few outliers
        among hundreds cannot move the centre.
        """
        first = next((kind for kind in kinds if kind.felt.any()), kinds[0])
        sites, strength, felt, peaked = first
        order = np.lexsort((sites.longitude, sites.latitude, -strength))
        order = order[felt[order]] if felt.any() else order
        top = order[strength[order] >= strength[order[: max(5, len(order) // 20)]].min()]
        places, strength = (
            (sites.latitude[top], sites.longitude[top]),
            strength[top] - strength[top[0]],
        )
        weights = np.exp(2 * np.minimum(strength - strength[len(order) // 100], 0))
        plane = Plane(*mean_point(*places, weights))
        middle = spatial_median(*plane.to_km(*places), weights, smooth_km=10.0)
        plane = Plane(*map(float, plane.to_degrees(*middle)))
        points = np.stack(plane.to_km(*places), 1)[strength > -0.7]
        peaks: list[Floats] = [np.zeros(2)]
        while peaked and len(points) and len(peaks) <= _MOST_PEAKS:
            peaks.append(points[0])
            points = points[np.hypot(*(points - peaks[-1]).T) > PEAKS_APART_KM]
        if not peaked and felt.sum() >= _MANY_SITES:
            # The middle of the strongest leans towards the cities, which send the most reports.
            local = _local_peak_km(plane, first, top)
            if np.hypot(*local) > PEAKS_APART_KM:
                peaks.append(local)
        if also is not None:
            peaks.append(np.array(plane.to_km(*also)))
        layout = cls(plane, np.array(peaks), (float(places[0][0]), float(places[1][0])))

        east, north = np.hstack([plane.to_km(k.sites.latitude, k.sites.longitude) for k in kinds])
        distance, felt = layout.distance_km(east, north), np.concatenate([k.felt for k in kinds])
        if felt.any():
            layout = replace(layout, reach_km=float(distance[felt].max()) + _BEYOND_KM)
        east, north = east[distance <= layout.reach_km], north[distance <= layout.reach_km]
        while len(east) > MOST_POOLS and len(np.unique(layout.pool(east, north))) > MOST_POOLS:
            layout = replace(layout, coarseness=layout.coarseness * 1.2)
        return layout

    def distance_km(self, east_km: Floats, north_km: Floats) -> Floats:
        """Distance from the nearest peak."""
        east, north = self.peaks_km.T[:, :, None]
        return np.asarray(np.hypot(east_km - east, north_km - north).min(axis=0))

    def relevance(self, distance_km: Floats) -> Floats:
        """From 1 to 0, how much silence so far from the peaks is heeded."""
        return np.asarray(np.clip(1 + (self.reach_km - distance_km) / _FADING_KM, 0, 1))

    def pool(self, east_km: Floats, north_km: Floats) -> Ints:
        """A number for each point, the same for points in one cell of a quadtree."""
        distance = self.distance_km(east_km, north_km)
        coarseness = np.where(distance > self.reach_km, max(self.coarseness, 0.7), self.coarseness)
        rank = np.floor(np.log2(coarseness * (distance + 5.0)))
        # The lines are set off from the centre, where a lone strongest site often lies exactly.
        column, row = (np.floor((km + 0.1) / 2**rank) for km in (east_km, north_km))
        return np.asarray(((rank + 8) * 2**22 + column + 2**21) * 2**22 + row + 2**21, np.int64)
