"""Annaka, Kawashima and Harada: response spectra whose decay steepens with source depth."""

import math
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.relations.base import Relation

COEFFICIENTS = {
    0.02: (0.548, 0.0400, 1.853, 0.0140, 1.281),
    0.2: (0.535, 0.0398, 1.776, 0.0138, 1.524),
    1.0: (0.718, 0.0355, 1.204, 0.0134, -1.292),
    4.0: (0.886, 0.0270, 1.217, 0.0110, -3.175),
}
"""Their Table 1: Cm, Ch, Cd0, Cdh and C0 for each period in seconds."""
PERIODS_S = tuple(COEFFICIENTS)


def _log_gal(
    period_s: float, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers
) -> Floats:
    cm, ch, cd0, cdh, c0 = COEFFICIENTS[period_s]
    m, r, h = Relation.as_floats(magnitude, distance_km, depth_km)
    spreading = (cd0 + cdh * h) * np.log10(r + 0.334 * np.exp(0.653 * m))
    return np.asarray(cm * m + ch * h + c0 - spreading)


def spectral_acceleration_gal(
    period_s: float, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers
) -> Floats:
    """The 5 %-damped mean horizontal response at 0.02, 0.2, 1 or 4 s.

    log SA = Cm Mj + Ch H - (Cd0 + Cdh H) log(R + 0.334 e^(0.653 Mj)) + C0, where R is the rupture
    distance and H the depth of the fault's centre.

    >>> round(float(spectral_acceleration_gal(0.02, 7.1, 80.0, 72.0)), 1)
    145.2
    """
    if period_s not in COEFFICIENTS:
        raise InputError(
            tr("Annaka has no period of {period_s} s. Use 0.02, 0.2, 1 or 4.", period_s=period_s)
        )
    return np.asarray(10.0 ** _log_gal(period_s, magnitude, distance_km, depth_km))


@dataclass(frozen=True, kw_only=True)
class Annaka(Relation):
    """Intensity from the 0.02 s response a, by Kawasumi's log a = I / 2 - 0.6."""

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        return np.asarray(2.0 * _log_gal(0.02, magnitude, distance_km, depth_km) + 1.2)


RELATIONS = (
    Annaka(
        name="annaka",
        citation="Annaka, Kawashima and Harada, "
        "加速度応答スペクトルの距離減衰勾配の震源深さ依存性に関する検討, Table 1",
        distance_kind="rupture",
        magnitude_range=(5.0, math.inf),
        distance_range_km=(0.0, 250.0),
        depth_range_km=(0.0, 100.0),
        note="A relation for spectral acceleration. The step to intensity, by Kawasumi's "
        "log a = I/2 - 0.6 at 0.02 s, is ours. The depth is that of the fault's centre.",
    ),
)
