"""What is assumed of a source before the data are seen, apart from where it is.

Length, productivity and the magnitude that the intensities suggest all follow the main shock's
magnitude, and so are jointly normal. Whatever constrains one of them informs the others.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats, Numbers

LN10 = float(np.log(10.0))
SHAPE_SIZE = 6
LENGTH, WIDTH, STRIKE, DEPTH, B_VALUE, DECAY = range(SHAPE_SIZE)
PRODUCTIVITY, MAGNITUDE = range(2)
"""The two amplitudes: ln N, and the magnitude as the main shock's effects show it."""


NORMAL_SCORES = [LENGTH, WIDTH, DEPTH, B_VALUE, DECAY]


def log_score_density(scores: Floats) -> Floats:
    """ln of the prior density of a shape's scores, less its value at the prior's centre."""
    return np.asarray(-0.5 * (scores[..., NORMAL_SCORES] ** 2).sum(axis=-1))


def mean_strike(half_turns: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """The circular mean, and how closely the values gather about it, from 0 to 1."""
    vector = np.average(np.exp(2j * np.pi * half_turns), weights=weights)
    return float(np.angle(vector) / (2 * np.pi) % 1.0), float(np.abs(vector))


def draw_turn(quantile: Floats, gather: float) -> Floats:
    """Departures from a mean strike, in half turns, under a wrapped Cauchy law."""
    return np.asarray(
        np.arctan((1 - gather) / (1 + gather) * np.tan(np.pi * (quantile - 0.5))) / np.pi
    )


def log_turn_density(turn: Floats, gather: float) -> Floats:
    """ln of the density of :func:`draw_turn`."""
    return np.asarray(
        np.log((1 - gather**2) / (1 + gather**2 - 2 * gather * np.cos(2 * np.pi * turn)))
    )


@dataclass(frozen=True, eq=False)
class Shapes:
    """Sources without their place and strength.

    Under the prior, ``scores`` are standard normal, but for the strike's, which is uniform: it is
    the strike in half turns.
    """

    scores: Floats
    length_km: Floats
    width_km: Floats
    strike_deg: Floats
    depth_km: Floats
    b: Floats
    decay: Floats
    """How fast the main shock's intensity falls with distance, over the relation's rate."""


@dataclass(frozen=True)
class SourcePrior:
    """Each pair is a mean and a standard deviation."""

    magnitude: tuple[float, float] = (6.4, 0.7)
    event_sd: float = 0.25
    """How far, in magnitude, one earthquake's shaking strays from the relation."""
    length_sd: float = 0.4
    """Of ln(length) about Utsu's aftershock zone, log L = 0.5 M - 1.8."""
    log_aspect: tuple[float, float] = (-0.85, 0.35)
    """ln(width / length)."""
    log_depth: tuple[float, float] = (2.3, 0.4)
    b: tuple[float, float] = (0.8, 0.17)
    decay_sd: float = 0.24
    """Of ln(decay)."""
    log_productivity: tuple[float, float] = (3.3, 1.2)
    """ln N for a main shock of magnitude 7."""
    remote: float = 1.25
    """The prior on place falls to a quarter this many network radii from the nearest site."""
    noticed_count: float = 1.7
    noticed_power: float = 3.0
    """See :meth:`log_noticed`."""
    productivity_slope: float = 1.3
    """Growth of ln N with magnitude."""

    @property
    def depth_km(self) -> float:
        """The median depth."""
        return float(np.exp(self.log_depth[0]))

    @cached_property
    def _joint(self) -> tuple[Floats, Floats]:
        """Mean and covariance of ln length, the two amplitudes, and the true magnitude."""
        mean, sd = self.magnitude
        slopes = np.array([0.5 * LN10, self.productivity_slope, 1.0, 1.0])
        at_seven = np.array([1.7 * LN10, self.log_productivity[0], 7.0, 7.0])
        own = np.array([self.length_sd, self.log_productivity[1], self.event_sd, 0.0])
        return at_seven + slopes * (mean - 7), sd**2 * np.outer(slopes, slopes) + np.diag(own**2)

    def shapes(self, scores: Floats) -> Shapes:
        """The shapes with these scores, whose last axis has ``SHAPE_SIZE`` entries."""
        mean, covariance = self._joint
        length = np.exp(mean[0] + np.sqrt(covariance[0, 0]) * scores[..., LENGTH])
        aspect = np.exp(self.log_aspect[0] + self.log_aspect[1] * scores[..., WIDTH])
        values = (
            np.minimum(length, 2000.0),
            np.minimum(length, 2000.0) * np.minimum(aspect, 1.0),
            180.0 * (scores[..., STRIKE] % 1.0),
            np.exp(self.log_depth[0] + self.log_depth[1] * scores[..., DEPTH]),
            self.b[0] + self.b[1] * scores[..., B_VALUE],
            np.exp(self.decay_sd * scores[..., DECAY]),
        )
        return Shapes(scores, *(value.astype(np.float32) for value in values))

    def log_noticed(self, most_felt: Floats) -> Floats:
        """ln of a weight on a source that gives its busiest site this many shocks in 30 days.

        A table is compiled because somebody felt the aftershocks.
        """
        return np.asarray(-self.noticed_power * np.log1p(self.noticed_count / (most_felt + 1e-6)))

    def amplitude_mean(self, shapes: Shapes) -> tuple[Floats, Floats]:
        """The mean of each amplitude, given the length."""
        mean, covariance = self._joint
        pull = shapes.scores[..., LENGTH] / np.sqrt(covariance[0, 0])
        return mean[1] + covariance[0, 1] * pull, mean[2] + covariance[0, 2] * pull

    @cached_property
    def amplitude_precision(self) -> Floats:
        """The inverse covariance of the two amplitudes, given the length."""
        return np.linalg.inv(self._joint[1][:3, :3])[1:, 1:]

    def productivity_at(self, shapes: Shapes, scores: Numbers) -> Floats:
        """The productivity of these shapes, at standard normal ``scores``."""
        sd = np.sqrt(np.linalg.inv(self.amplitude_precision)[PRODUCTIVITY, PRODUCTIVITY])
        return np.asarray(np.exp(self.amplitude_mean(shapes)[PRODUCTIVITY] + sd * scores))

    def draw_magnitude(
        self, shapes: Shapes, amplitudes: Floats, rng: np.random.Generator
    ) -> Floats:
        """The true magnitude, given the length and the amplitudes, of shape (2, draws)."""
        mean, covariance = self._joint
        gain = np.linalg.solve(covariance[:3, :3], covariance[:3, 3])
        log_length = mean[0] + np.sqrt(covariance[0, 0]) * shapes.scores[..., LENGTH]
        centre = mean[3] + gain @ (np.vstack([log_length, amplitudes]) - mean[:3, None])
        sd = np.sqrt(max(covariance[3, 3] - gain @ covariance[:3, 3], 0.0))
        return np.asarray(centre + sd * rng.standard_normal(centre.shape))
