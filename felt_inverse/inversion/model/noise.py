"""The scatter of sites about a source's prediction, and its correlation between neighbours."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.inversion.model.parameters import Parameters

LOG_SCALES = (-0.3, 0.0, 0.3, 0.6)
"""ln of the noise scales at which likelihoods are tabulated. The nearest is used."""
USUAL_SCALE = LOG_SCALES.index(0.0)
_SHORTFALL = 4.0
"""The mean ln of the factor by which a broken record falls short."""


@dataclass(frozen=True)
class Axis:
    """Evenly spaced values of a prediction."""

    first: float
    step: float
    size: int

    @property
    def values(self) -> Floats:
        """The values themselves."""
        return self.first + self.step * np.arange(self.size)


@dataclass(frozen=True)
class Error:
    """A site's error about its median: normal, or with the chance ``broken`` far below 0."""

    sd: float
    broken: float = 0.0

    def chances(self, errors: Floats) -> Floats:
        """The probability of each of evenly spaced errors, which run down the columns."""
        usual = np.exp(-np.minimum((errors / self.sd) ** 2 / 2, 300))
        short = np.where(errors <= 0, np.exp(errors / _SHORTFALL), 0)
        usual *= (1 - self.broken) / usual.sum(axis=0)
        return np.asarray(usual + self.broken * short / short.sum(axis=0))

    def draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Random errors."""
        short = -rng.exponential(_SHORTFALL, shape)
        return np.where(rng.random(shape) < self.broken, short, rng.normal(0, self.sd, shape))


@lru_cache(maxsize=32)
def _kernels(axis: Axis, error: Error, log_scales: tuple[float, ...]) -> Floats:
    errors = np.subtract.outer(axis.values, axis.values)
    scaled = (Error(error.sd * np.exp(each), error.broken) for each in log_scales)
    return np.hstack([each.chances(errors) for each in scaled])


def blurred(
    chance: Floats, axis: Axis, log_scales: tuple[float, ...], sd: Numbers, broken: float = 0.0
) -> Floats:
    """From a chance by true value, (cases, medians), to one by noise scale and predicted median.

    ``sd`` is one number, or one of a few for each case.
    """
    answer = np.empty((len(chance), len(log_scales) * axis.size))
    values = set(np.ravel(sd).tolist())
    for value in values:
        cases = slice(None) if len(values) == 1 else sd == value
        answer[cases] = chance[cases] @ _kernels(axis, Error(value, broken), log_scales)
    return answer.reshape(len(chance), len(log_scales), -1)


def nearness(
    east_km: Floats, north_km: Floats, from_peak_km: Floats, parameters: Parameters
) -> Floats:
    """From 1 to 0, how far two sites share their errors.

    Far from the source, waves to neighbours take much the same path, so the reach grows.
    """
    out = ((from_peak_km + 5) / 50) ** parameters.reach_power
    reach_km = parameters.reach_km * np.sqrt(np.outer(out, out))
    place = east_km + 1j * north_km
    return np.asarray(np.exp(-np.abs(place[:, None] - place) / reach_km))


def count_covariance(east_km: Floats, north_km: Floats, parameters: Parameters) -> Floats:
    """Of the errors in ln count at these offsets from a source, for imagining new counts."""
    values, vectors = np.linalg.eigh(
        nearness(east_km, north_km, np.hypot(east_km, north_km), parameters)
    )
    shared = (vectors * np.maximum(values, 0)) @ vectors.T
    own = (1 - parameters.correlation) * np.eye(len(values))
    return np.asarray(parameters.count_sd**2 * (parameters.correlation * shared + own))
