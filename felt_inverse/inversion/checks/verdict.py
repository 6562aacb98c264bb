"""Whether a result locates anything, judged from the result alone, so that a saved one will do."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import label

from felt_inverse.geo import distance_and_azimuth
from felt_inverse.inversion.model.prior import SIZE_SD
from felt_inverse.inversion.result import Solution

LITTLE_SMALLER = 1 / 3
"""A 90 % region that is more than this part of the prior's does not locate the source."""
ONE_SIDED_DEG = 180.0
CONTRADICTION = -math.log(2)
"""The ln Bayes factor of one source against two, below which two kinds of evidence disagree."""
_APART_KM, _WORTH_NAMING = 50.0, 0.1


def unlocated(result: Solution) -> bool:
    """Whether the region is little smaller than it would be with no data."""
    return result.checks.get("area_over_prior", 0.0) > LITTLE_SMALLER


def one_sided(result: Solution) -> bool:
    """Whether all the sites lie to one side of the best centre."""
    return result.checks["azimuthal_gap_deg"] > ONE_SIDED_DEG


def contradictory(result: Solution) -> bool:
    """Whether the counts and the main shock's effects call for different sources."""
    return result.checks.get("log_agreement", 0.0) < CONTRADICTION


def length_measured(result: Solution) -> bool:
    """Whether the length is known more closely than any scaling law could give it."""
    length = result.parameters["length_km"]
    return math.log(length.high / length.low) / 3.29 < 0.85 * SIZE_SD


def follows_the_plate(result: Solution) -> bool:
    """Whether the strike is mostly that of the plate interface, and so is not measured."""
    return result.setting_probabilities.get("interface", 0.0) > 0.5


def emptiest_azimuth_deg(result: Solution) -> float:
    """The middle of the widest sector with no site."""
    places = result.sites["latitude"].to_numpy(), result.sites["longitude"].to_numpy()
    azimuth = np.sort(distance_and_azimuth(result.latitude, result.longitude, *places)[1])
    gaps = np.diff(azimuth, append=azimuth[0] + 360.0)
    return float((azimuth + gaps / 2)[gaps.argmax()] % 360)


class Mode(NamedTuple):
    """A separate part of the 80 % region: its peak, and the probability within it."""

    latitude: float
    longitude: float
    probability: float


def other_modes(result: Solution) -> list[Mode]:
    """Other places that deserve to be named beside the best centre, the likeliest first."""
    surface, modes = result.surface, []
    parts, _ = label(surface.values >= surface.threshold(0.8))
    totals = np.bincount(parts.ravel(), surface.mass.ravel())
    east, north = surface.plane.to_km(result.latitude, result.longitude)
    apart_km = np.hypot(surface.east_km - east, surface.north_km[:, None] - north)
    for part in np.flatnonzero(totals[1:] >= _WORTH_NAMING) + 1:
        peak = np.unravel_index(np.where(parts == part, surface.values, 0).argmax(), parts.shape)
        if apart_km[peak] > _APART_KM and parts.flat[apart_km.argmin()] != part:
            place = surface.plane.to_degrees(surface.east_km[peak[1]], surface.north_km[peak[0]])
            modes.append(Mode(float(place[0]), float(place[1]), float(totals[part])))
    return sorted(modes, key=lambda mode: -mode.probability)
