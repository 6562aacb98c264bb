"""Where one site's rate changes, and the stretches that stand out.

The bins are joined into the blocks of steady rate that fit best, each block at a price. With a main
shock, "steady" is in proportion to the fitted decay, so that ordinary decay is no change.
"""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy.special import gammainc, xlogy

from felt_inverse.arrays import Floats, Ints
from felt_inverse.studies.activity.decay import Curve, sharp_over_slow
from felt_inverse.studies.activity.series import Series

LEAST_SHOCKS = 10
"""For a site to be analysed; and felt, or wanting, for a stretch to be named."""
EPISODE_FACTOR = 3.0
_PRICE = 3.0
"""Of a block in ln likelihood, beyond ln(bins)."""
_BY_CHANCE = 0.001
_CLEAR = 2.0
"""The ln likelihood by which one shape of an episode must beat the other."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """Stretches between ``edges``, with the shocks felt, and those that the curve expects."""

    edges: Floats
    felt: Floats
    expected: Floats
    watched_days: Floats

    @property
    def ratio(self) -> Floats:
        """Felt over expected."""
        return self.felt / self.expected

    @property
    def usual(self) -> float:
        """The ratio that half the days do not exceed, but at least one shock in the period."""
        order = np.argsort(self.ratio)
        so_far = np.cumsum(self.watched_days[order])
        median = self.ratio[order[np.searchsorted(so_far, so_far[-1] / 2)]]
        return float(max(median, 1 / self.expected.sum()))


@dataclass(frozen=True)
class Episode:
    """A stretch of ``swarm``, ``aftershocks``, ``burst`` or ``quiet``."""

    kind: str
    start: float
    end: float
    shocks: float
    expected: float


def partition(felt: Floats, expected: Floats, price: float) -> Ints:
    """The edges, as bin numbers, of the Poisson blocks that fit best, by dynamic programming.

    >>> partition(np.array([1.0, 0, 2, 30, 28, 1]), np.ones(6), price=4.0)
    array([0, 3, 5, 6])
    """
    shocks, exposure = np.cumsum([0.0, *felt]), np.cumsum([0.0, *expected])
    best, begins = np.zeros(len(felt) + 1), np.zeros(len(felt) + 1, dtype=int)
    for end in range(1, len(felt) + 1):
        number = np.maximum(shocks[end] - shocks[:end], 0)
        score = best[:end] + xlogy(number, number / (exposure[end] - exposure[:end]))
        begins[end] = score.argmax()
        best[end] = score[begins[end]] - price
    edges = [len(felt)]
    while edges[-1]:
        edges.append(int(begins[edges[-1]]))
    return np.array(edges[::-1])


def find_blocks(series: Series, edges: Floats, curve: Curve) -> Blocks:
    """A block's price rises with the scatter from bin to bin, since shocks come in clusters."""
    felt, days = np.diff(series.felt_by(edges)), np.diff(series.watched_by(edges))
    expected = curve.expected(series, edges)
    kept = np.flatnonzero(days > 1e-3 * np.diff(edges))
    felt, expected, days = felt[kept], np.maximum(expected[kept], 1e-9), days[kept]
    even = expected * felt.sum() / expected.sum()
    steps = np.diff(2 * np.sqrt(felt + 0.375) - 2 * np.sqrt(even + 0.375))
    # A normal step of variance 2 has a median size of 0.954.
    dispersion = max((np.median(np.abs(steps)) / 0.954) ** 2, 1.0) if steps.size else 1.0
    cuts = partition(felt, expected, dispersion * (np.log(len(felt)) + _PRICE))
    sums = (np.add.reduceat(each, cuts[:-1]) for each in (felt, expected, days))
    return Blocks(np.append(edges[kept[cuts[:-1]]], edges[kept[-1] + 1]), *sums)


def find_episodes(series: Series, blocks: Blocks, usual: float) -> list[Episode]:
    """Runs of blocks whose ratio is three times ``usual`` or more, or a third of it or less."""
    relative = blocks.ratio / usual
    # Where shocks are rare, a stray one or two would be three times the usual number.
    rare = gammainc(np.maximum(blocks.felt, 1e-9), usual * blocks.expected) < _BY_CHANCE
    state = ((relative >= EPISODE_FACTOR) & rare).astype(int) - (relative <= 1 / EPISODE_FACTOR)
    episodes = []
    for sign, run in groupby(range(len(state)), state.__getitem__):
        at = list(run)
        start, end = float(blocks.edges[at[0]]), float(blocks.edges[at[-1] + 1])
        felt, expected = float(blocks.felt[at].sum()), usual * float(blocks.expected[at].sum())
        if sign and max(felt, expected) >= LEAST_SHOCKS:
            kind = "quiet" if sign < 0 else _kind(series, start, end)
            episodes.append(Episode(kind, start, end, felt, expected))
    return episodes


def _kind(series: Series, start: float, end: float) -> str:
    """Aftershocks fit a sharp decay, and a swarm a slow one or none. A burst might be either."""
    own = series.cut(np.array([[-np.inf, start], [end, np.inf]]))
    favour = sharp_over_slow(own) if own.total else 0.0
    return "burst" if abs(favour) < _CLEAR else "aftershocks" if favour > 0 else "swarm"
