"""Any observation as a residual: a function of the level that a source predicts for it.

A count, a range, a bound, a zero, an intensity class and a collapse ratio each have a likelihood
L(level). Its signed root, r = +-sqrt(-2 ln(L / max L)), is the usual standardised residual where L
is Gaussian, and -r**2 / 2 is the exact log likelihood where it is not. Tabulating r lets all kinds
of evidence share one correlated model, at the cost of a look-up.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.model.noise import Error


@dataclass(frozen=True)
class Axis:
    """Evenly spaced levels."""

    first: float
    step: float
    size: int

    @property
    def levels(self) -> Floats:
        """The levels themselves."""
        return self.first + self.step * np.arange(self.size)

    def blur(self, log_likelihood: Floats, error: Error) -> Floats:
        """Integrate out an error in the level."""
        top = log_likelihood.max(axis=1, keepdims=True)
        scaled = np.exp(np.maximum(log_likelihood - top, -300))
        return np.asarray(np.log(scaled @ _kernel(self, error)))


@lru_cache(maxsize=128)
def _kernel(axis: Axis, error: Error) -> Floats:
    return error.chances(np.subtract.outer(axis.levels, axis.levels))


class Residuals:
    """Piecewise-linear r(level) for some rows; positive where the prediction is too high."""

    def __init__(self, axis: Axis, log_likelihood: Floats) -> None:
        self.axis = axis
        rows = np.arange(len(log_likelihood))
        best = log_likelihood.argmax(axis=1)
        inner = np.clip(best, 1, axis.size - 2)
        left, centre, right = (log_likelihood[rows, inner + side] for side in (-1, 0, 1))
        # A parabola through the three highest points finds the peak between the levels.
        shift = np.where(
            best == inner, (left - right) / (2 * (left - 2 * centre + right) - 1e-12), 0
        )
        peak = log_likelihood[rows, best] - (left - right) * shift / 4
        side = np.where(np.arange(axis.size) > (best + shift)[:, None], 1.0, -1.0)
        self.table = side * np.sqrt(np.maximum(2 * (peak[:, None] - log_likelihood), 0))
        slope = np.diff(self.table, append=self.table[:, -1:]) / axis.step
        self._slope = slope.astype(np.float32).ravel()
        self._value = self.table.astype(np.float32).ravel()
        self._start = rows * axis.size

        self.bounded_below: np.ndarray = self.table[:, 0] < -1.0
        self.bounded_above: np.ndarray = self.table[:, -1] > 1.0
        wanted = 0.5 * self.bounded_above - 0.5 * self.bounded_below
        self.typical: Floats = axis.levels[np.abs(self.table - wanted[:, None]).argmin(axis=1)]
        """The level that fits each row best or, for a bound, lies just within it."""

    def __call__(self, level: Floats) -> tuple[Floats, Floats]:
        """Residuals and their slopes at levels whose first axis is the rows."""
        axis = self.axis
        position = np.clip((level - axis.first) * (1 / axis.step), 0, axis.size - 1)
        whole = np.floor(position)
        index = whole.astype(np.intp)
        index += self._start.reshape(-1, *[1] * (level.ndim - 1))
        slope = self._slope.take(index, mode="clip")
        position -= whole
        position *= axis.step
        position *= slope
        position += self._value.take(index, mode="clip")
        return position, slope
