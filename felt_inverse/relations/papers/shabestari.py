"""Shabestari and Yamazaki (1997), as quoted by Matsuzaki, Hisada and Fukushima (2006), eq. 10."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import Relation
from felt_inverse.relations.papers.matsuzaki import PAPER
from felt_inverse.relations.papers.tanaka import NEAREST_KM


@dataclass(frozen=True, kw_only=True)
class Shabestari(Relation):
    """I = -0.087 + 1.053 Mj - 0.00256 r - 1.89 log r + 0.00496 h."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, r, h = self.as_floats(magnitude, distance_km, depth_km)
        r = np.maximum(r, NEAREST_KM)
        return np.asarray(-0.087 + 1.053 * m + 0.00496 * h - (0.00256 * r + 1.89 * np.log10(r)))


RELATIONS = (
    Shabestari(
        name="shabestari1997",
        citation="Shabestari and Yamazaki (1997), 2nd Symposium on Urban Earthquake Disasters, "
        f"153-156, as eq. 10 of {PAPER}",
        distance_kind="rupture",
        sigma=0.511,
        sigma_event=0.224,
        ground_terms=(-0.255, -0.063, 0.207, 0.412),
        note="For middle and far distances: it does not level off near the fault.",
    ),
)
