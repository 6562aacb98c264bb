"""Allen, Wald and Worden (2012): Modified Mercalli intensity in active crust."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import Relation


@dataclass(frozen=True, kw_only=True)
class Allen(Relation):
    """I = 3.950 + 0.913 Mw - 1.107 ln sqrt(R^2 + (1 + 0.813 e^(Mw - 5))^2)."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, r, h = self.as_floats(magnitude, distance_km, depth_km)
        spreading = 1.107 * np.log(np.hypot(r, 1.0 + 0.813 * np.exp(m - 5.0)))
        return np.asarray(3.950 + 0.913 * m + np.zeros_like(h) - spreading)

    def scatter(self, distance_km: Numbers) -> Numbers:
        return 0.72 + 0.23 / (1.0 + (distance_km / 44.7) ** 2)


RELATIONS = (
    Allen(
        name="allen2012",
        citation="Allen, Wald and Worden (2012), J. Seismol. 16, 409-433",
        distance_kind="rupture",
        scale="MMI",
        magnitude_type="Mw",
        sigma=0.82,
        magnitude_range=(5.0, 7.9),
        distance_range_km=(0.0, 300.0),
        note="Active crustal regions worldwide. The scatter falls from 0.95 at the fault to 0.72 "
        "far away, and is 0.82 at 50 km.",
    ),
)
