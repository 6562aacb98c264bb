"""Matsuzaki, Hisada and Fukushima (2006): JMA intensity down to the fault itself."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import Relation

PAPER = "Matsuzaki, Hisada and Fukushima (2006)"


@dataclass(frozen=True, kw_only=True)
class Matsuzaki(Relation):
    """I = 1.36 Mj - 4.03 log(X + 0.00675 * 10^(0.5 Mj)) + 0.0155 min(h, 100) + 2.05."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        spreading = 4.03 * np.log10(x + 0.00675 * 10.0 ** (0.5 * m))
        return np.asarray(1.36 * m + 0.0155 * np.minimum(h, 100.0) + 2.05 - spreading)


RELATIONS = (
    Matsuzaki(
        name="matsuzaki2006",
        citation=f"{PAPER}, Attenuation relation of JMA seismic intensity applicable to near "
        "source region, eq. 12 and Table 2",
        distance_kind="rupture",
        sigma=0.701,
        sigma_event=0.360,
        magnitude_range=(5.0, 8.2),
        distance_range_km=(1.0, 500.0),
        depth_range_km=(0.0, 183.0),
        ground_terms=(-0.152, 0.012, 0.190, 0.416),
        note="Crustal, plate-boundary and slab earthquakes. Depths beyond 100 km count as 100. "
        "It predicts too many felt reports for shocks below M 5.",
    ),
)
