"""The inversion's assumptions, as a way to imagine counts that nobody has collected yet."""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.records.limits import MAX_DAYS


def level_covariance(east_km: Floats, north_km: Floats, noise: Noise) -> Floats:
    """Of ln(expected count) between sites at these offsets from the source."""
    own = noise.counts.site**2 * np.eye(len(east_km))
    return np.asarray(own + noise.shared_covariance(east_km, north_km))


def checked_days(days: float) -> float:
    """The length of a diary, if it is one."""
    if not 0 < days <= MAX_DAYS:
        raise InputError(f"days: {days} cannot be used. Give more than 0, and up to 40,000.")
    return float(days)
