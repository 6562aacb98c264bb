"""Mj from the area shaken to a JMA class: eq. 13-22 of Matsuzaki, Hisada and Fukushima (2006)."""

import math
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.records.observations.arrays import Intensities
from felt_inverse.relations.base import Range, describe_range

CLASSES = (4, 5, 6, 7)
LEAST_SITES = 3
"""On each side of an isoseismal, for its area to be estimated."""
_LARGEST_KM = 5000.0

# Class, author, magnitude range, then slope and intercept for log area and for log radius.
_RULES = (
    (4, "Katsumata and Tokunaga (1971)", (5.3, 8.1), (0.82, -1.0), (0.41, -0.75)),
    (5, "Muramatsu (1969)", (6.2, 8.0), (1.0, -3.2), (0.5, -1.85)),
    (6, "Muramatsu (1969)", (6.2, 8.5), (1.36, -6.66), (0.68, -3.58)),
    (7, "Muramatsu (2001)", (6.1, 8.1), (1.25, -6.88), (0.625, -3.69)),
    (7, "Midorikawa and Goso (1997)", (6.8, 8.0), (1.44, -8.40), (0.720, -4.45)),
)


@dataclass(frozen=True)
class Isoseismal:
    """The magnitude that one rule gives for the area of one class and above."""

    intensity: int
    area_km2: float
    radius_km: float
    """Of the circle with that area."""
    magnitude: float
    magnitude_range: Range
    citation: str
    warnings = alias("notices")

    @property
    def notices(self) -> list[Notice]:
        """A notice if the magnitude lies outside the rule's range."""
        if self.magnitude_range[0] <= round(self.magnitude, 1) <= self.magnitude_range[1]:
            return []
        stated = describe_range(self.magnitude_range)
        return [
            tr(
                "{citation} is stated for Mj {stated}, and gives {magnitude:.1f} from class "
                "{intensity}: that is an extrapolation.",
                citation=self.citation,
                stated=stated,
                magnitude=self.magnitude,
                intensity=self.intensity,
            )
        ]


def isoseismal_magnitudes(
    intensity: float, *, area_km2: float | None = None, radius_km: float | None = None
) -> list[Isoseismal]:
    """Mj from the area, or the radius, within which a JMA class of 4 to 7 was reached.

    Each rule is log size = slope * Mj + intercept. Class 7 has two, and the others one.

    Returns
    -------
    list of Isoseismal
        One for each rule of the class.

    References
    ----------
    Matsuzaki, Hisada and Fukushima (2006), eq. 13-22.

    Examples
    --------
    >>> round(isoseismal_magnitudes(5, area_km2=10_000)[0].magnitude, 2)
    7.2
    """
    if intensity not in CLASSES:
        raise InputError(
            tr("There is no rule for class {intensity:g}. Use 4, 5, 6 or 7.", intensity=intensity)
        )
    size = radius_km if area_km2 is None else area_km2
    if size is None or (area_km2 is not None and radius_km is not None):
        raise InputError(tr("Give either an area or a radius."))
    radius = size if area_km2 is None else math.sqrt(max(size, 0) / math.pi)
    if not 0 < radius < _LARGEST_KM:
        raise InputError(
            tr("{size:g} is not an isoseismal's size. Give km2, or a radius in km.", size=size)
        )
    area = math.pi * radius**2 if area_km2 is None else area_km2
    found = []
    for level, citation, stated, by_area, by_radius in _RULES:
        if level == intensity:
            slope, intercept = by_radius if area_km2 is None else by_area
            magnitude = (math.log10(size) - intercept) / slope
            found.append(Isoseismal(level, area, radius, magnitude, stated, citation))
    return found


def shaken_area_km2(data: Intensities, epicentral_km: Floats, intensity: int) -> float | None:
    """The area that reached a class, estimated from points; None if they do not enclose it.

    The share of sites that reached it is fitted as a falling function of distance, and summed over
    whole rings: the sea is taken to shake as the land at the same distance does.
    """
    from scipy.optimize import isotonic_regression

    # A measured 4.5 is held as 4.45 to 4.55, and belongs to class 5.
    edge = intensity - 0.5
    reached, short = data.low >= edge - 0.051, data.high <= edge + 0.001
    if min(reached.sum(), short.sum()) < LEAST_SITES:
        return None
    km, which, sites = np.unique(
        epicentral_km[reached | short], return_inverse=True, return_counts=True
    )
    observed = np.bincount(which, reached[reached | short]) / sites
    share = isotonic_regression(observed, weights=sites, increasing=False).x
    if share[-1] > 0:
        return None
    edges = np.concatenate([[0.0], (km[1:] + km[:-1]) / 2])
    return float(np.pi * np.diff(edges**2) @ share[:-1])
