"""Utsu (1984-1988), as quoted by Matsuzaki, Hisada and Fukushima (2006), eq. 1-5."""

import math
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.relations.base import DistanceKind, Range
from felt_inverse.relations.linear import GUARD, Linear
from felt_inverse.relations.papers.matsuzaki import PAPER

_NEAR = f"It is for distances of some tens of km and more, taken here as 30. {GUARD}"


def epicentral_intensity(magnitude: Numbers, depth_km: Numbers) -> Floats:
    """Utsu (1988): I = 0.83 Mj - log max(h, 3 km) + 0.71, for Mj above about 5.

    >>> round(float(epicentral_intensity(7.0, 10.0)), 2)
    5.52
    """
    return np.asarray(0.83 * magnitude - np.log10(np.maximum(depth_km, 3.0)) + 0.71)


def intensity_at_100_km(magnitude: Numbers, depth_km: Numbers) -> Floats:
    """Utsu (1986): I = 1.5 Mj + 0.007 h - 6.5, for sources about 40-80 km deep.

    >>> round(float(intensity_at_100_km(7.0, 60.0)), 2)
    4.42
    """
    return np.asarray(1.5 * magnitude + 0.007 * depth_km - 6.5)


@dataclass(frozen=True, kw_only=True)
class Utsu(Linear):
    """One of Utsu's three lines."""

    distance_kind: DistanceKind = "epicentral"
    distance_range_km: Range = (30.0, math.inf)


RELATIONS = (
    Utsu(
        name="utsu1984",
        citation=f"Utsu (1984), Bull. Earthq. Res. Inst. 59, 219-233, as eq. 1 of {PAPER}",
        level=(-6.5, 1.5, 0.0),
        decay_per_km=(0.0767, -0.015, 0.0008),
        pivot_km=100.0,
        magnitude_range=(5.0, 8.0),
        depth_range_km=(0.0, 30.0),
        note=f"Shallow earthquakes, except off the Pacific coast of east Japan. {_NEAR}",
    ),
    Utsu(
        name="utsu1986",
        citation=f"Utsu (1986), Bull. Earthq. Res. Inst. 61, 551-561, as eq. 2 of {PAPER}",
        level=(-6.1, 1.5, 0.0),
        decay_per_km=(0.0523, -0.0063, 0.0),
        pivot_km=100.0,
        magnitude_range=(5.0, 7.0),
        depth_range_km=(40.0, 80.0),
        note=f"The uppermost mantle, except off the Pacific coast of east Japan. {_NEAR}",
    ),
    Utsu(
        name="utsu1987",
        citation=f"Utsu (1987), Bull. Earthq. Res. Inst. 62, 289-296, as eq. 3 of {PAPER}",
        level=(-7.9, 1.6, 0.0),
        decay_per_km=(0.029, -0.0031, 0.0),
        pivot_km=200.0,
        magnitude_range=(6.0, 8.2),
        depth_range_km=(0.0, 80.0),
        note=f"Earthquakes off the Pacific coast of east Japan, to a little over M 8. {_NEAR}",
    ),
)
