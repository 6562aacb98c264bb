"""The share of houses that collapse near a fault: eq. 6 and Table 2 of Ozawa."""

import numpy as np

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.relations.base import Relation

MAGNITUDE_RANGE = (5.8, 7.5)
DEEPEST_KM = 40.0
ASSUMED_GROUND_CLASS = 2
"""Where the ground is not known: the class for which Ozawa corrects nothing."""
_MAGNITUDES = (5.8, 6.0, 6.2, 6.4, 6.6, 6.8, 7.0, 7.2, 7.4, 7.6, 7.8, 8.0)
_HARMLESS_BELOW_KM = (13, 21, 28, 34, 40, 45, 50, 54, 57, 60, 62, 64)
_DEPTH_FACTOR = (0.20, 0.38, 0.37, 0.36, 0.33, 0.30, 0.28, 0.24, 0.19, 0.15, 0.10, 0.04)


def harmless_below_km(magnitude: Numbers) -> Floats:
    """Hc: the depth beyond which an earthquake of this magnitude was seen to do no damage."""
    return np.asarray(np.interp(magnitude, _MAGNITUDES, _HARMLESS_BELOW_KM))


def collapse_index(
    magnitude: Numbers, depth_km: Numbers, trace_km: Numbers, ground_class: Numbers | Ints
) -> Floats:
    """:func:`collapse_percent` before it is clipped to 0-100: a straight line in distance.

    For a source deeper than Hc the same line is lowered until it starts from 0 on the trace. The
    arguments broadcast, float32 stays float32, and nothing is checked or warned of.
    """
    m, h, x = Relation.as_floats(magnitude, depth_km, trace_km)
    depth_factor = np.interp(m, _MAGNITUDES, _DEPTH_FACTOR).astype(x.dtype)
    reach_km = -54.7 + 12.37 * m + depth_factor * h
    too_deep = h > harmless_below_km(m)
    reach_km = np.where(too_deep, np.minimum(reach_km, 0), reach_km)
    stretch = (3.5 / (np.asarray(ground_class, dtype=x.dtype) - 0.5)) ** 1.5
    return np.asarray((reach_km - x * stretch) / (0.25 + 0.015 * h))


def collapse_percent(
    magnitude: Numbers, depth_km: Numbers, trace_km: Numbers, ground_class: Numbers | Ints
) -> Floats:
    """The percentage Y of houses that collapse on ground of class n, x km from the fault's trace.

    x = ((n - 0.5) / 3.5)^1.5 (-54.7 + 12.37 M + f(M) H - (0.25 + 0.015 H) Y), solved for Y and
    clipped to 0-100. f(M) and Hc are interpolated in Ozawa's Table 2 and held beyond its ends; a
    source deeper than Hc does no damage. Valid for M 5.8-7.5 and a depth H of up to 40 km.

    Returns
    -------
    numpy.ndarray
        Y, in the shape to which the arguments broadcast.

    >>> collapse_percent(6.5, 5.0, np.array([0.0, 10.0]), 4).round(1).tolist()
    [84.4, 53.6]
    """
    return np.clip(collapse_index(magnitude, depth_km, trace_km, ground_class), 0.0, 100.0)


def collapse_notices(magnitude: Numbers, depth_km: Numbers) -> list[Notice]:
    """One notice for each quantity outside the range of the formula."""
    notices = []
    least, most = MAGNITUDE_RANGE
    ends = sorted({round(float(np.min(magnitude)), 2), round(float(np.max(magnitude)), 2)})
    if ends[0] < least or ends[-1] > most:
        used = "-".join(f"{end:g}" for end in ends)
        notices.append(
            tr(
                "Ozawa's collapse formula is stated for M {least}-{most} and is used here at M "
                "{used}: that is an extrapolation.",
                least=least,
                most=most,
                used=used,
            )
        )
    if (deepest := float(np.max(depth_km))) > DEEPEST_KM:
        notices.append(
            tr(
                "Ozawa's collapse formula is stated for depths to {deepest_km:g} km and is used "
                "here at {deepest:.3g} km: that is an extrapolation.",
                deepest_km=DEEPEST_KM,
                deepest=deepest,
            )
        )
    return notices
