"""Integrating over a source's shape by importance sampling."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.prior import (
    LENGTH,
    NORMAL_SCORES,
    SHAPE_SIZE,
    STRIKE,
    draw_turn,
    log_score_density,
    log_turn_density,
    mean_strike,
)

POOL_SIZE = 96
_STIR = 0.25
_GENERATOR = 1.1127756842787055
"""The root of x**7 = x + 1, whose powers step evenly through six dimensions."""


def softmax(log_weight: Floats, axis: int = 0) -> Floats:
    """Weights that sum to 1 along an axis."""
    weight = np.exp(log_weight - log_weight.max(axis=axis, keepdims=True))
    return np.asarray(weight / weight.sum(axis=axis, keepdims=True))


def _effective_size(weights: Floats) -> float:
    return float(weights.sum() ** 2 / (weights**2).sum())


def _even_points(size: int, rng: np.random.Generator) -> Floats:
    steps = _GENERATOR ** -np.arange(1.0, SHAPE_SIZE + 1)
    points = (rng.random(SHAPE_SIZE) + np.outer(np.arange(size), steps)) % 1.0
    return np.clip(points, 1e-4, 1 - 1e-4)


@dataclass(frozen=True, eq=False)
class ShapePool:
    """Shapes whose sum, weighted by ``exp(log_weight)``, integrates over the prior."""

    scores: Floats
    log_weight: Floats
    chance: Floats
    """How much each matters, as far as is known; sums to 1."""
    narrowed: int = 0
    """How many times the pool was drawn anew because too few of its shapes fitted."""

    @classmethod
    def from_prior(cls, rng: np.random.Generator, size: int = POOL_SIZE) -> Self:
        """An even sample of the prior."""
        scores = _even_points(size, rng)
        scores[:, NORMAL_SCORES] = ndtri(scores[:, NORMAL_SCORES])
        return cls(scores, np.full(size, -np.log(size)), np.full(size, 1 / size))

    def adapted(
        self, likelihood: Likelihood, latitude: Floats, longitude: Floats, rng: np.random.Generator
    ) -> "ShapePool":
        """A pool fitted to the posterior of shapes at some probable places."""
        pool = self
        for attempt in range(4):
            fit = likelihood.fit(latitude, longitude, pool.scores[:, None], steps=1)
            weights = softmax(fit.log_evidence + pool.log_weight[:, None]).mean(axis=1)
            if attempt == 3 or _effective_size(weights) > len(weights) / 6:
                break
            pool = pool._narrowed(weights, rng)
        chance = 0.9 * weights + 0.1 / len(weights)
        return ShapePool(pool.scores, pool.log_weight, chance, pool.narrowed)

    def _narrowed(self, weights: Floats, rng: np.random.Generator) -> "ShapePool":
        """Draw anew about the weighted shapes: normal scores, and a wrapped Cauchy strike."""
        size = len(weights)
        weights = weights + 1e-300
        while _effective_size(weights) < 8:
            weights = weights**0.8
        normal = self.scores[:, NORMAL_SCORES]
        mean = np.average(normal, axis=0, weights=weights)
        sd = np.minimum(1.25 * np.sqrt(np.average((normal - mean) ** 2, 0, weights)) + 0.05, 1.1)
        strike, gather = mean_strike(self.scores[:, STRIKE], weights)
        gather = min(gather, 0.97)

        scores = _even_points(size, rng)
        unit = ndtri(scores[:, NORMAL_SCORES])
        turn = draw_turn(scores[:, STRIKE], gather)
        scores[:, NORMAL_SCORES], scores[:, STRIKE] = mean + sd * unit, strike + turn
        log_proposal = -0.5 * (unit**2).sum(axis=1) - np.log(sd).sum()
        log_proposal += log_turn_density(turn, gather)
        log_weight = log_score_density(scores) - log_proposal - np.log(size)
        return ShapePool(scores, log_weight, np.full(size, 1 / size), self.narrowed + 1)

    def sample(self, shape: tuple[int, int], rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Columns of pool numbers, each spread over length and strike, and their log weights."""
        size = shape[0]
        order = np.lexsort((self.scores[:, STRIKE] % 1.0, np.floor(self.scores[:, LENGTH] + 0.5)))
        quantile = (np.arange(size)[:, None] + rng.random(shape[1])) / size
        position = np.searchsorted(np.cumsum(self.chance[order]), quantile)
        chosen = order[np.minimum(position, len(order) - 1)]
        return chosen, self.log_weight[chosen] - np.log(size * self.chance[chosen])

    def smoothed(self, chosen: Ints, rng: np.random.Generator) -> Floats:
        """These shapes' scores, each stirred a little, with the pool's mean and spread kept."""
        scores, normal = self.scores[chosen], self.scores[:, NORMAL_SCORES]
        stir = _STIR * rng.standard_normal(scores.shape)
        mean = normal.mean(axis=0)
        kept = np.sqrt(1 - _STIR**2) * (scores[..., NORMAL_SCORES] - mean)
        scores[..., NORMAL_SCORES] = mean + kept + normal.std(axis=0) * stir[..., NORMAL_SCORES]
        scores[..., STRIKE] += 0.04 * stir[..., STRIKE]
        return scores
