"""The normalised residual of Ishibe and others, from the expectation or from random catalogues.

Their abstract gives no formula. Ours scales the predicted counts (p) by the factor c that best fits
the observed ones (o), so that productivity drops out, 0 is a perfect fit and 1 is none:

    residual = sqrt(sum((o - c * p) ** 2) / sum(o ** 2))
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.forward.omori import exposures
from felt_inverse.forward.rates import FeltRates, felt_thresholds, total_sigma
from felt_inverse.forward.seismicity import draw_magnitudes
from felt_inverse.inversion.evidence.counts import central_count
from felt_inverse.records.observations.arrays import Counts
from felt_inverse.relations.base import Relation

_SHOCKS_AT_A_TIME = 200_000


@dataclass(frozen=True, eq=False)
class NormalisedResidual:
    """A point source at each node. With ``shocks``, each node draws a catalogue of that many."""

    counts: Counts
    relation: Relation
    depth_km: float
    b: float
    rng: np.random.Generator
    shocks: int | None = None

    @cached_property
    def _exposures(self) -> tuple[Floats, Floats]:
        return exposures(self.counts)

    @property
    def ordinary(self) -> Floats:
        """The part of each count that is background."""
        return np.asarray(np.nan_to_num(self.counts.background) * self._exposures[1])

    @property
    def observed(self) -> Floats:
        """The counts above the background."""
        return np.maximum(central_count(self.counts) - self.ordinary, 0)

    def felt(self, epicentral_km: Floats) -> Floats:
        """Numbers in proportion to the shocks that each site feels, shape (nodes, sites)."""
        counts = self.counts
        thresholds = felt_thresholds(self.relation, counts.sites, counts.threshold)
        if self.shocks is None:
            rates, each = FeltRates(self.relation, thresholds), np.arange(len(counts))
            felt = rates.rate(epicentral_km.T**2, self.depth_km, self.b, each).T
        else:
            felt = np.array([self._drawn(row, thresholds, self.shocks) for row in epicentral_km])
        return np.asarray(felt * self._exposures[0])

    def _drawn(self, epicentral_km: Floats, thresholds: Floats, shocks: int) -> Floats:
        distance = self.relation.distance_from(epicentral_km, self.depth_km).astype(np.float32)
        sigma, felt = total_sigma(self.relation, distance), np.zeros(len(distance))
        step = max(1, _SHOCKS_AT_A_TIME // len(distance))
        for first in range(0, shocks, step):
            magnitude = draw_magnitudes((min(step, shocks - first), 1), self.b, self.rng)
            median = self.relation.intensity(magnitude.astype(np.float32), distance, self.depth_km)
            intensity = median + sigma * self.rng.standard_normal(median.shape, dtype=np.float32)
            felt += (intensity >= thresholds).sum(axis=0)
        return felt

    def __call__(self, epicentral_km: Floats, weights: Floats) -> Floats:
        felt, observed = self.felt(epicentral_km), self.observed
        felt = felt / (felt.max(axis=1, keepdims=True) + 1e-100)
        lengths = (felt**2 @ weights) * (observed**2 @ weights)
        cosine2 = ((felt * observed) @ weights) ** 2 / np.maximum(lengths, 1e-100)
        return np.asarray(np.sqrt(np.maximum(1 - cosine2, 0)))
