"""Rows' log likelihoods as a look-up, and their sum over the amplitude that they share.

An amplitude (ln productivity, or an event term) raises every row's median alike. The tables are
laid out so that one read fetches a row's values at all ``NODES`` amplitudes.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.model.noise import USUAL_SCALE, Axis

NODES = 16
_PARTS = 3
"""Medians are rounded to this part of the axis's step."""
_HOPELESS = 12.0
"""A source whose ln likelihood is this far below another's need not be summed well."""
_OFFSETS = (np.arange(NODES) - NODES // 2).astype(np.float32)


@lru_cache(maxsize=64)
def _interleaving(axis: Axis, stride: int) -> tuple[Floats, Ints]:
    """A matrix from the axis to finer medians, in which every ``stride``-th are neighbours, and
    where each run of ``NODES`` starts. Beyond the axis, its ends run on."""
    starts = (axis.size - 1) * _PARTS + NODES * stride
    columns = -(-starts // stride) + NODES
    fine = (np.arange(stride)[:, None] + stride * (np.arange(columns) - NODES)).ravel()
    position = (fine / _PARTS).clip(0, axis.size - 1)
    matrix = np.maximum(1 - np.abs(position - np.arange(axis.size)[:, None]), 0)
    column, phase = np.divmod(np.arange(starts), stride)
    return matrix.astype(np.float32), phase * columns + column


@dataclass(frozen=True, eq=False)
class Prediction:
    """What some sources predict for one kind of evidence."""

    median: Floats
    """Without the amplitude, shape (rows, sources)."""
    variant: Ints
    """Each source's table: its noise scale, and how fully silent places are listed."""
    mean: Floats
    """The prior mean of each source's amplitude."""


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """For each source, the joint density of the data and its amplitude at ``NODES`` values."""

    centre: Floats
    step: float
    log_density: Floats
    """Shape (sources, ``NODES``)."""
    by_row: Floats
    """Each row's part in that."""

    @property
    def log_total(self) -> Floats:
        """ln of the likelihood with the amplitude integrated out."""
        by_node = self.log_density.T.copy()
        top = by_node.max(axis=0)
        by_node -= top
        np.exp(np.maximum(by_node, -60, out=by_node), out=by_node)
        return np.asarray(top + np.log(by_node.sum(axis=0) * self.step))

    @property
    def mean(self) -> Floats:
        """Each source's posterior mean of the amplitude."""
        weight = np.exp(self.log_density - self.log_density.max(axis=1, keepdims=True))
        return np.asarray(self.centre + self.step * weight @ _OFFSETS / weight.sum(axis=1))

    def draw(self, rng: np.random.Generator) -> Floats:
        """An amplitude for each source."""
        node = (self.log_density + rng.gumbel(size=self.log_density.shape)).argmax(axis=1)
        jitter = rng.uniform(-0.5, 0.5, len(node))
        return np.asarray(self.centre + (_OFFSETS[node] + jitter) * self.step)


class Table:
    """For ``log_likelihood`` of shape (rows, variants, medians), and a normal amplitude."""

    def __init__(self, axis: Axis, log_likelihood: Floats, prior_sd: float) -> None:
        self.axis, self.prior_sd = axis, prior_sd
        usual, rows = log_likelihood[:, USUAL_SCALE], np.arange(len(log_likelihood))
        best = usual.argmax(axis=1)
        at = best.clip(3, axis.size - 4)
        first, last = np.minimum(usual[rows, best] - usual[:, [0, -1]].T, 5)
        # Zeros and bounds have no best median, and no say in where the nodes go.
        peaked = (at == best) & (np.minimum(first, last) > 0.3 * np.maximum(first, last))
        bend = 2 * usual[rows, at] - usual[rows, at - 3] - usual[rows, at + 3]
        self._precision = (peaked * np.maximum(bend, 0) / (3 * axis.step) ** 2).astype(np.float32)
        self._best = axis.values[best].astype(np.float32)[:, None]
        self._total = float(self._precision.sum()) + prior_sd**-2
        self._fine = axis.step / _PARTS
        self._stride = int(np.clip(min(self._total**-0.5, 0.6 * prior_sd) / self._fine, 2, 10))

        matrix, self._start = _interleaving(axis, self._stride)
        flat = (log_likelihood.reshape(-1, axis.size).astype(np.float32) @ matrix).ravel()
        self._runs: np.ndarray = np.ndarray(len(flat) - NODES + 1, f"V{4 * NODES}", flat, 0, 4)
        self._length = matrix.shape[1]
        self._row = (rows * self._length * log_likelihood.shape[1])[:, None]

    def _centre(self, median: Floats, mean: Floats) -> Floats:
        """A robust guess at the best amplitude."""
        off, pull, limit = self._best - median, self.prior_sd**-2, 10 * self.axis.step
        centre = (self._precision @ off + pull * mean) / self._total
        off -= centre
        np.clip(off, -limit, limit, out=off)
        return np.asarray(centre + (self._precision @ off + pull * (mean - centre)) / self._total)

    def amplitudes(self, predicted: Prediction) -> Amplitudes:
        """The likelihood of each source, times the amplitude's prior."""
        fit = self._about(self._centre(predicted.median, predicted.mean), predicted)
        # Zeros and unrelated shocks can put the guess too high. Where it matters, the nodes follow.
        values = fit.log_density
        too_high = values[:, 1] > np.maximum(values[:, 4], values.max() - _HOPELESS)
        if (at := np.flatnonzero(too_high)).size:
            fit.centre[at] -= fit.step * (NODES // 2 - 2)
            some = Prediction(predicted.median[:, at], predicted.variant[at], predicted.mean[at])
            again = self._about(fit.centre[at], some)
            values[at], fit.by_row[:, at] = again.log_density, again.by_row
        return fit

    def _about(self, centre: Floats, predicted: Prediction) -> Amplitudes:
        median, step = predicted.median, self._stride * self._fine
        position = median * (1 / self._fine)
        position += (centre - self.axis.first) / self._fine + (NODES // 2 * self._stride + 0.5)
        index = self._start.take(position.astype(np.intp), mode="clip")
        index += self._row
        index += predicted.variant * self._length
        by_row = self._runs[index].view(np.float32)
        sd = self.prior_sd
        log_density = ((centre - predicted.mean) / sd)[:, None] + _OFFSETS * (step / sd)
        log_density *= -0.5 * log_density
        log_density -= float(np.log(sd * np.sqrt(2 * np.pi)))
        log_density += (np.ones(len(median), np.float32) @ by_row).reshape(-1, NODES)
        return Amplitudes(centre, step, log_density, by_row.reshape(*median.shape, NODES))


def look_up(axis: Axis, values: Floats, curve: Ints, median: Floats) -> Floats:
    """By linear interpolation along ``values``, whose curves over the axis are numbered flat."""
    position = np.clip((median - axis.first) / axis.step, 0, axis.size - 1.001)
    below = position.astype(np.intp)
    index = below + axis.size * curve
    low = values.take(index)
    return np.asarray(low + (position - below) * (values.take(index + 1) - low))
