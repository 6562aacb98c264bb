"""How large the source region of an earthquake is."""

import numpy as np

from felt_inverse.arrays import Floats, Numbers

CRUSTAL_ASPECT = float(np.exp(-0.85))
"""Width on the map over length, about 0.43: our assumption for Japanese aftershock zones."""
_STRASSER = {
    "interface": ((-2.477, 0.585), (-0.882, 0.351)),
    "intraslab": ((-2.350, 0.562), (-1.058, 0.356)),
}
"""log L and log W against magnitude: Strasser, Arango and Bommer (2010), SRL 81, 941-950."""


def utsu_length_km(magnitude: Numbers) -> Floats:
    """Utsu's length of an aftershock zone, log L = 0.5 M - 1.8.

    >>> round(float(utsu_length_km(7.0)))
    50
    """
    return np.asarray(10 ** (0.5 * magnitude - 1.8))


def subduction_size_km(setting: str, magnitude: Numbers) -> tuple[Floats, Floats]:
    """The length and width of an ``interface`` or ``intraslab`` rupture.

    >>> [round(float(km)) for km in subduction_size_km("interface", 8.4)]
    [274, 117]
    """
    length, width = (np.asarray(10 ** (a + b * magnitude)) for a, b in _STRASSER[setting])
    return length, width
