"""Relations that fall in a straight line with epicentral distance."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import Relation

LEAST_DECAY_PER_KM = 0.003
"""Just under the least that any of these relations has within its stated range."""
DECAY_HELD_FROM_MAGNITUDE = 8.3
"""About where their parabolas in magnitude turn back."""
GUARD = (
    f"So that it always falls with distance, the decay is held above M {DECAY_HELD_FROM_MAGNITUDE} "
    f"and is never under {LEAST_DECAY_PER_KM} a km; within the stated range this changes nothing."
)


@dataclass(frozen=True, kw_only=True)
class Linear(Relation):
    """I = level(M) - decay(M) (distance - pivot), each a quadratic with its constant first."""

    level: tuple[float, float, float]
    decay_per_km: tuple[float, float, float]
    pivot_km: float = 0.0

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        decay = _quadratic(self.decay_per_km, np.minimum(m, DECAY_HELD_FROM_MAGNITUDE))
        fall = np.maximum(decay, LEAST_DECAY_PER_KM) * (x - self.pivot_km)
        return np.asarray(_quadratic(self.level, m) + np.zeros_like(h) - fall)


def _quadratic(coefficients: tuple[float, float, float], m: Floats) -> Floats:
    constant, first, second = coefficients
    return constant + m * (first + m * second)
