"""Distances from sites at the surface to dipping rectangles, many at a time."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.relations.base import DistanceKind


@dataclass(frozen=True, eq=False)
class Planes:
    """Rectangles about their centres, one an entry. Each dips to the right of its strike.

    The methods take the sites' offsets east and north of the centres, of shape (sites, planes).
    """

    length_km: Floats
    width_km: Floats
    """As a map shows it."""
    strike_deg: Floats
    dip_deg: Floats
    depth_km: Floats

    def take(self, at: Ints | slice) -> "Planes":
        """Some of them."""
        return Planes(*(values[at] for values in vars(self).values()))

    @property
    def down_dip_km(self) -> Floats:
        """The width along the dip."""
        return np.asarray(self.width_km / np.cos(np.radians(self.dip_deg)))

    def _on_map(self, east_km: Floats, north_km: Floats) -> tuple[Floats, Floats]:
        strike = np.radians(self.strike_deg)
        sine, cosine = np.sin(strike), np.cos(strike)
        along, across = east_km * sine, east_km * cosine
        along += north_km * cosine
        across -= north_km * sine
        return along, across

    def _on_plane(self, east_km: Floats, north_km: Floats) -> tuple[Floats, Floats, Floats]:
        """Along the strike, down the dip and off the plane."""
        (along, across), dip = self._on_map(east_km, north_km), np.radians(self.dip_deg)
        sine, cosine = np.sin(dip), np.cos(dip)
        down = across * cosine
        down -= self.depth_km * sine
        across *= sine
        across += self.depth_km * cosine
        return along, down, across

    def equivalent_km2(self, east_km: Floats, north_km: Floats) -> Floats:
        """See :func:`equivalent_km2`."""
        place = self._on_plane(east_km, north_km)
        return equivalent_km2(*place, self.length_km, self.down_dip_km, self.depth_km)

    def patches_km2(self, east_km: Floats, north_km: Floats, patches: tuple[int, int]) -> Floats:
        """The same for equal patches, so many along and down: (patches, sites, planes)."""
        along, down, off = self._on_plane(east_km, north_km)
        shares = (np.indices(patches).reshape(2, -1).T + 0.5) / patches - 0.5
        x, y = shares.T.astype(along.dtype)[:, :, None, None]
        length, width = self.length_km, self.down_dip_km
        place = along - x * length, down - y * width, off + 0 * x
        return equivalent_km2(*place, length / patches[0], width / patches[1], self.depth_km)

    def distance_km(self, kind: DistanceKind, east_km: Floats, north_km: Floats) -> Floats:
        """A relation's own kind of distance from a main shock that broke the whole plane.

        The trace is the centre line. A relation for point sources gets the equivalent distance.
        """
        if kind == "trace":
            along, across = self._on_map(east_km, north_km)
            beyond = np.maximum(np.abs(along) - self.length_km / 2, 0)
            return np.asarray(np.sqrt(beyond * beyond + across * across))
        if kind == "rupture":
            along, down, off = self._on_plane(east_km, north_km)
            along = np.maximum(np.abs(along) - self.length_km / 2, 0)
            down = np.maximum(np.abs(down) - self.down_dip_km / 2, 0)
            return np.asarray(np.sqrt(along * along + down * down + off * off))
        km2 = self.equivalent_km2(east_km, north_km)
        return np.sqrt(np.maximum(km2 - self.depth_km**2, 0) if kind == "epicentral" else km2)


def equivalent_km2(
    along: Floats, down: Floats, off: Floats, length: Numbers, width: Numbers, depth: Numbers
) -> Floats:
    """X**2, where 1 / X**2 is the mean over a rectangle of 1 / distance**2; all in km.

    Felt counts and shaking energy both fall off at nearly that rate. Along the length the mean is
    the angle that the rectangle subtends over (length * offset), here with the arc tangent replaced
    by Cusanus's ratio; across the width it is matched to second order, both near and far.

    This is the inner loop of a search. It overwrites the first three arrays, which have one shape.
    """
    half2 = width * width / 4
    middle = half2 / 3 / (1 + half2 / (depth * depth + 0.01)) ** 0.26
    down *= down
    off *= off
    off += down
    scratch = off + (half2 + 0.01)
    np.subtract(middle, down, out=down)
    down *= half2
    down /= scratch
    off += down  # now the squared distance from the line that stands for the width
    along *= along
    along += off
    along -= length * length / 4
    off *= length * length
    product = np.multiply(along, along, out=scratch)
    product += off
    product += 1e-6
    np.sqrt(product, out=product)  # of the distances to the line's two ends
    along /= product
    along += 1.000001
    cosine = np.sqrt(along, out=along)  # of half the angle, times the root of 2
    product *= cosine
    cosine *= 1 / 6
    cosine += 2**0.5 / 3
    product *= cosine
    return np.asarray(product)
