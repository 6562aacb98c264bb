"""Ozawa: intensity from the distance to a fault's trace, and his two ground corrections."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Bools, Floats, Numbers
from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.base import DistanceKind, Range, Relation

PAPER = (
    "Ozawa, Estimation of the pattern of the seismic intensity by supposing the fault in the "
    "great earthquake"
)
ON_THE_TRACE = 6.60
_HIGH_WITHIN_KM = 150
CLASS_TERMS = (-0.30, 0.0, 0.15, 0.30)
TERRAIN_TERMS = {
    "mountain": -0.30,
    "hill": -0.15,
    "terrace": -0.15,
    "sediment": 0.0,
    "alluvium": 0.15,
    "soft": 0.30,
}
ALLUVIUM_M = (0.0, 5.0, 10.0, 15.0, 20.0, 30.0, 40.0)
ALLUVIUM_TERMS = (-0.09, -0.06, -0.03, 0.0, 0.03, 0.06, 0.07)


def ground_correction(sites: Sites) -> Floats:
    """The term for the terrain, or failing that the class, plus the term for alluvium thickness.

    Thickness is interpolated, and held beyond the table's 40 m. What is not known adds nothing,
    and a site's own ``site_term`` replaces both.
    """
    terms = np.array([0.0, *CLASS_TERMS])[np.nan_to_num(sites.ground_class).astype(int)]
    for terrain, term in TERRAIN_TERMS.items():
        terms[sites.terrain == terrain] = term
    terms += np.nan_to_num(np.interp(sites.alluvium_m, ALLUVIUM_M, ALLUVIUM_TERMS))
    return np.where(np.isnan(sites.site_term), terms, sites.site_term)


@dataclass(frozen=True, kw_only=True)
class _FromTrace(Relation):
    """What his two curves share."""

    distance_kind: DistanceKind = "trace"
    magnitude_range: Range = (7.3, 8.5)
    ground_terms: tuple[float, float, float, float] | None = CLASS_TERMS

    def site_terms(self, sites: Sites) -> Floats:
        return ground_correction(sites)

    def describes_ground(self, sites: Sites) -> Bools:
        described = (sites.terrain != "") | np.isfinite(sites.alluvium_m)
        return np.asarray(super().describes_ground(sites) | described)


@dataclass(frozen=True, kw_only=True)
class Ozawa(_FromTrace):
    """I = 6.60 C / (C + D^2), with C = 1.85 e^(1.41 M) and D the distance to the trace."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, d, h = self.as_floats(magnitude, distance_km, depth_km)
        c = 1.85 * np.exp(1.41 * m) + np.zeros_like(h)
        return np.asarray(ON_THE_TRACE * c / (c + d * d))

    def range_notices(
        self,
        magnitude: Numbers | None = None,
        distance_km: Numbers | None = None,
        depth_km: Numbers | None = None,
    ) -> list[Notice]:
        """With one for the distances at which the curve is known to run high."""
        notices = super().range_notices(magnitude, distance_km, depth_km)
        if distance_km is not None and np.any(np.less_equal(distance_km, _HIGH_WITHIN_KM)):
            notices.append(
                tr(
                    "Within {high_within_km} km, {name} runs a class or more above observed "
                    "intensities and other relations. ozawa-exponential and matsuzaki2006 fit "
                    "better.",
                    high_within_km=_HIGH_WITHIN_KM,
                    name=self.name,
                )
            )
        return notices


@dataclass(frozen=True, kw_only=True)
class OzawaExponential(_FromTrace):
    """I = 6.60 e^(-k D), with k = 19.2 e^(-1.15 M)."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, d, h = self.as_floats(magnitude, distance_km, depth_km)
        k = 19.2 * np.exp(-1.15 * m) + np.zeros_like(h)
        return np.asarray(ON_THE_TRACE * np.exp(-k * d))


_RANGE = "The range is that of his eleven earthquakes; he also applies it at M 6.5."

RELATIONS = (
    Ozawa(
        name="ozawa",
        citation=f"{PAPER}, eq. 4-5",
        note="It runs about one class above the other relations near 100 km. The exponent of C "
        "reads -1.41 M and 4.41 M in the copy used; +1.41 M gives the values of his Fig. 4. "
        + _RANGE,
    ),
    OzawaExponential(
        name="ozawa-exponential",
        citation=f"{PAPER}, eq. 2-3",
        note=f"The shape that he finds commonest for inland earthquakes. {_RANGE}",
    ),
)
