"""Morikawa and Fujiwara (2013): JMA intensity up to Mw 9, for three kinds of source."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import DistanceKind, Relation

_LARGEST = 8.2


@dataclass(frozen=True, kw_only=True)
class Morikawa(Relation):
    """I / 2 = -0.0321 (M - 16)^2 + b X + c - log(X + 0.005078 * 10^(0.5 M)), M = min(Mw, 8.2)."""

    citation: str = "Morikawa and Fujiwara (2013), with the coefficients of OpenQuake's table"
    distance_kind: DistanceKind = "rupture"
    magnitude_type: str = "Mw"
    sigma: float | None = 0.70
    b: float
    c: float

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        m = np.minimum(m, _LARGEST)
        spreading = np.log10(x + 0.005078 * 10.0 ** (0.5 * m))
        half = -0.0321 * (m - 16) ** 2 + self.b * x + self.c - spreading
        return np.asarray(2 * half + np.zeros_like(h))


def vs30_term(vs30_m_s: Numbers) -> Floats:
    """What ground of this shear-wave speed adds to the intensity: a table's ``site_term``.

    >>> vs30_term(np.array([175.0, 700.0])).round(2)
    array([ 0.46, -0.46])
    """
    return np.asarray(2 * -0.756496 * np.log10(np.minimum(vs30_m_s, 1200.0) / 350.0))


RELATIONS = tuple(
    Morikawa(
        name=f"morikawa2013{suffix}",
        b=b,
        c=c,
        note=f"{kind} earthquakes, on ground of Vs30 350 m/s. Mw beyond 8.2 counts as 8.2. The "
        "terms for basins and the volcanic front are left out. It was not checked against the "
        "paper, so no range is stated here; it was made for strong motion, not small shocks.",
    )
    for suffix, kind, b, c in (
        ("", "Crustal", -0.003736, 6.9301),
        ("-interface", "Plate-interface", -0.003320, 6.9042),
        ("-intraslab", "Intraslab", -0.004195, 7.2975),
    )
)
