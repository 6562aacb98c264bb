"""What the fit of the plates is told, besides the hypocentres.

Everything here is model-drawn and approximate: a language model wrote it down from its general
knowledge of the sea floor and from a map of the bulletin's hypocentres. None of it is surveyed, or
taken from Slab2. Points are latitude and longitude.
"""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.plates.sheet import PACIFIC, PHILIPPINE_SEA


@dataclass(frozen=True)
class Outline:
    """The area in which a plate is fitted."""

    plate: str
    trench: tuple[tuple[float, float], ...]
    landward: tuple[tuple[float, float], ...]
    """The rest of the boundary, from the trench's end back to its start."""
    joint: tuple[float, float]
    """Where on the trench a gentle arc meets a steep one. Each side has its own profile."""
    trench_depth_km: float
    step_deg: float
    """Between the spline's knots."""

    @property
    def ring(self) -> Floats:
        """The whole boundary."""
        return np.array(self.trench + self.landward)


# fmt: off
PACIFIC_OUTLINE = Outline(
    PACIFIC,
    # The Kuril, Japan and Izu-Ogasawara trenches.
    trench=(
        (44.6, 151.3), (43.5, 149.0), (42.4, 147.0), (41.5, 145.4), (40.9, 144.5), (40.0, 144.3),
        (39.0, 144.15), (38.0, 143.9), (37.0, 143.3), (36.0, 142.5), (35.0, 142.1), (34.2, 141.9),
        (33.0, 142.05), (32.0, 142.2), (31.0, 142.3), (30.0, 142.6), (29.0, 142.9), (28.0, 143.25),
        (27.0, 143.3), (26.0, 143.2),
    ),
    landward=(
        (26.0, 140.6), (28.0, 139.6), (30.0, 138.4), (33.0, 136.2), (35.5, 134.8), (38.0, 134.5),
        (42.0, 135.5), (45.0, 138.5), (47.0, 143.0), (48.0, 147.0),
    ),
    joint=(33.0, 142.05),
    trench_depth_km=7.0,
    step_deg=0.4,
)
PHILIPPINE_SEA_OUTLINE = Outline(
    PHILIPPINE_SEA,
    # The Sagami trough, round the north of Izu, the Suruga and Nankai troughs, the Ryukyu trench.
    trench=(
        (34.3, 141.4), (34.4, 141.0), (34.55, 140.3), (34.75, 139.75), (35.0, 139.4),
        (35.25, 139.2), (35.3, 138.95), (35.15, 138.65), (34.7, 138.58), (34.25, 138.45),
        (33.8, 138.0), (33.3, 137.3), (32.85, 136.5), (32.5, 135.5), (32.1, 134.6), (31.6, 133.6),
        (30.9, 132.75), (30.0, 132.15), (29.0, 131.4), (28.0, 130.7), (27.0, 130.0), (26.0, 129.1),
        (25.0, 128.1), (24.2, 127.1), (23.5, 126.0), (23.1, 125.0), (22.9, 124.0), (23.1, 123.0),
        (23.4, 122.3),
    ),
    landward=(
        (25.4, 122.3), (25.7, 124.5), (26.8, 126.2), (28.5, 127.9), (30.0, 129.3), (31.5, 130.1),
        (33.0, 130.8), (34.2, 131.5), (34.9, 132.8), (35.0, 134.5), (35.2, 135.7), (35.7, 136.5),
        (35.9, 138.0), (36.4, 139.0), (36.4, 139.9), (36.0, 140.4), (35.4, 140.9),
    ),
    joint=(31.6, 133.6),
    trench_depth_km=6.0,
    step_deg=0.25,
)
# fmt: on


def between_the_plates_km(longitude: Floats) -> Floats:
    """Where one plate lies over the other, a depth that parts their shocks, set for Kanto."""
    return np.asarray(60.0 + 35.0 * (140.1 - longitude))
