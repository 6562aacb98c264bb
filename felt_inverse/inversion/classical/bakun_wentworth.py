"""The grid search of Bakun and Wentworth (1997), the field's usual way with intensities.

At each node every site gives a magnitude M_i by the relation. Their mean is the node's magnitude M,
and the misfit is sqrt(sum((W_i * (M - M_i)) ** 2) / sum(W_i ** 2)), with W = 0.1 + cos(pi D / 300)
within D = 150 km and 0.1 beyond.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.records.observations.arrays import Intensities
from felt_inverse.relations.base import Relation

_DISTANCES_KM = np.expm1(np.linspace(0, np.log(20_001), 2000))
_MAGNITUDES = np.linspace(2.0, 9.0, 71)


@dataclass(frozen=True, eq=False)
class BakunWentworth:
    """A point source at each node. Every row of ``data`` has an intensity with two ends.

    The method needs a relation that is linear in magnitude. One that saturates is replaced by its
    tangent, at the magnitude that fits a source ``guess_km`` from each site.
    """

    data: Intensities
    relation: Relation
    depth_km: float
    guess_km: Floats

    def _intensity(self, magnitude: Numbers, epicentral_km: Floats) -> Floats:
        distance = self.relation.distance_from(epicentral_km, self.depth_km)
        return self.relation.intensity(magnitude, distance, self.depth_km)

    @cached_property
    def _tangent(self) -> tuple[Floats, Floats]:
        """A site's magnitude is its own part, less a part that depends on its distance alone."""
        middle = (self.data.low + self.data.high) / 2 - self.relation.site_terms(self.data.sites)
        mean = self._intensity(_MAGNITUDES[:, None], self.guess_km).mean(axis=1)
        at = np.abs(mean - middle.mean()).argmin()
        slope = max(np.gradient(mean, _MAGNITUDES)[at], 0.1)
        by_distance = self._intensity(_MAGNITUDES[at], _DISTANCES_KM) / slope
        return _MAGNITUDES[at] + middle / slope, by_distance

    def magnitudes(self, epicentral_km: Floats) -> Floats:
        """Each site's own magnitude; the last axis is the sites."""
        own, by_distance = self._tangent
        position = np.log1p(np.minimum(epicentral_km, 20_000)) / np.log1p(_DISTANCES_KM[1])
        return np.asarray(own - by_distance[np.rint(position).astype(np.intp)])

    def __call__(self, epicentral_km: Floats, weights: Floats) -> Floats:
        each = self.magnitudes(epicentral_km)
        near = (0.1 + np.cos(np.pi * np.minimum(epicentral_km, 150) / 300)) ** 2
        mean, total = each @ weights / weights.sum(axis=0), near @ weights
        square = (
            mean**2
            - 2 * mean * ((near * each) @ weights) / total
            + (near * each**2) @ weights / total
        )
        return np.asarray(np.sqrt(np.maximum(square, 0)))
