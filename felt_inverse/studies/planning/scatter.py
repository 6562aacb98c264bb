"""The inversion's assumptions, as a way to imagine counts that nobody has collected yet."""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.inversion.noise import Noise, field_correlation, ring_correlation
from felt_inverse.inversion.prior import PRODUCTIVITY, Shapes, SourcePrior
from felt_inverse.records.limits import MAX_DAYS


def level_covariance(east_km: Floats, north_km: Floats, noise: Noise) -> Floats:
    """Of ln(expected count) between sites at these offsets from the source."""
    scatter, distance = noise.counts, np.hypot(east_km, north_km)
    field = field_correlation(east_km, north_km, noise.reach_km + noise.reach_growth * distance)
    ring = ring_correlation(distance)
    own, sd = scatter.site**2 * np.eye(len(distance)), scatter.field_at(distance)
    return np.asarray(own + np.outer(sd, sd) * field + scatter.ring**2 * ring)


def productivity_at(prior: SourcePrior, shapes: Shapes, scores: Floats) -> Floats:
    """The prior's productivity for these shapes, at standard normal ``scores``."""
    sd = np.sqrt(np.linalg.inv(prior.amplitude_precision)[PRODUCTIVITY, PRODUCTIVITY])
    return np.asarray(np.exp(prior.amplitude_mean(shapes)[PRODUCTIVITY] + sd * scores))


def checked_days(days: float) -> float:
    """The length of a diary, if it is one."""
    if not 0 < days <= MAX_DAYS:
        raise InputError(f"days: {days} cannot be used. Give more than 0, and up to 40,000.")
    return float(days)
