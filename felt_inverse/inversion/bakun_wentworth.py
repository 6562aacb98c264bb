"""The grid search of Bakun and Wentworth (1997), the field's usual way with intensities.

At each node every site gives a magnitude M_i by the relation. Their mean is the node's magnitude M,
and the misfit is sqrt(sum((W_i * (M - M_i)) ** 2) / sum(W_i ** 2)), with W = 0.1 + cos(pi D / 300)
within D = 150 km and 0.1 beyond.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.records.observations import Intensities
from felt_inverse.relations.base import Relation

_DISTANCES_KM = np.expm1(np.linspace(0, np.log(20_001), 400))


@dataclass(frozen=True, eq=False)
class BakunWentworth:
    """A point source at each node. Every row of ``data`` has an intensity with two ends."""

    data: Intensities
    relation: Relation
    depth_km: float

    @cached_property
    def _inverse(self) -> tuple[Floats, np.ndarray]:
        """The magnitude for each distinct intensity at each distance, and each site's row."""
        middle = (self.data.low + self.data.high) / 2 - self.relation.site_terms(self.data.sites)
        values, row = np.unique(np.round(middle, 2), return_inverse=True)
        distance = self.relation.distance_from(_DISTANCES_KM, self.depth_km)
        magnitude = np.full((len(values), len(distance)), 6.0)
        for step in 3.0 / 2 ** np.arange(16):
            too_weak = self.relation.intensity(magnitude, distance, self.depth_km) < values[:, None]
            magnitude += np.where(too_weak, step, -step)
        return magnitude, row

    def magnitudes(self, epicentral_km: Floats) -> Floats:
        """Each site's own magnitude; the last axis is the sites."""
        table, row = self._inverse
        position = np.log1p(np.minimum(epicentral_km, 19_999)) / np.log1p(_DISTANCES_KM[1])
        below = position.astype(np.intp)
        part = position - below
        return np.asarray(table[row, below] * (1 - part) + table[row, below + 1] * part)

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
