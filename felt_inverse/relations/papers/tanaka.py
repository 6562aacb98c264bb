"""The form of Tanaka and others (2017), which several other relations share.

Their own coefficients are not included: a user who has them supplies them in a file.
"""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import DistanceKind
from felt_inverse.relations.slab import WithSlabTerm

NEAREST_KM = 1.0
"""Shorter distances count as this, since log X has no limit at 0."""


@dataclass(frozen=True, kw_only=True)
class TanakaForm(WithSlabTerm):
    """I = Ac + Aw M - b X - beta log X - d min(slab depth, 250), with X and depths in km.

    The slab's depth is that under the site, so its term is one of the :meth:`site_terms`.
    """

    distance_kind: DistanceKind = "hypocentral"
    ac: float
    aw: float
    b: float
    beta: float

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        x = np.maximum(x, NEAREST_KM)
        fall = self.b * x + self.beta * np.log10(x)
        return np.asarray(self.ac + self.aw * m + np.zeros_like(h) - fall)


RELATIONS = (
    TanakaForm(
        name="felt-small-shock",
        citation="felt-inverse's own fit of the form of Tanaka and others (2017), to 3,261 "
        "crustal shocks of 2002-2010 in the JMA bulletin",
        ac=-1.28,
        aw=1.73,
        b=0.0038,
        beta=3.29,
        sigma=0.90,
        sigma_event=0.5,
        note="These are not Tanaka's coefficients. Silent stations were fitted as censored. Most "
        "of the shocks were small, and it runs high close to large ones.",
    ),
)
