"""How the fixed rule that integrates over a source's shape is moved to suit the data."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from felt_inverse.arrays import Bools, Floats
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.place import Places
from felt_inverse.inversion.model.prior import STRIKE, SourcePrior
from felt_inverse.inversion.solvers.rules import rule

POOL_SIZE = 96
_MOST_ROUNDS = 6


def softmax(log_weight: Floats, axis: int | None = 0) -> Floats:
    """Weights that sum to 1 along an axis."""
    weight = np.exp(log_weight - log_weight.max(axis=axis, keepdims=True))
    return np.asarray(weight / weight.sum(axis=axis, keepdims=True))


def log_sum(log_values: Floats) -> Floats:
    """ln of the sum along the first axis."""
    top = log_values.max(axis=0)
    return np.asarray(top + np.log(np.exp(np.maximum(log_values - top, -200)).sum(axis=0)))


def effective_size(weights: Floats) -> float:
    """How many equal weights these are worth."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def mean_strike(half_turns: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """The circular mean, and how closely the values gather about it, from 0 to 1."""
    vector = np.average(np.exp(2j * np.pi * half_turns), weights=weights)
    return float(np.angle(vector) / (2 * np.pi) % 1.0), float(np.abs(vector))


def log_turn_density(turn: Floats, gather: float) -> Floats:
    """ln of the wrapped Cauchy density of a departure in half turns from a mean strike."""
    return np.asarray(
        np.log((1 - gather**2) / (1 + gather**2 - 2 * gather * np.cos(2 * np.pi * turn)))
    )


@dataclass(frozen=True, eq=False)
class Proposal:
    """Where one setting's shapes are put: a normal law, and a wrapped Cauchy one for the strike."""

    setting: str
    mean: Floats
    lower: Floats
    """The Cholesky factor of the covariance."""
    strike: float = 0.0
    gather: float = 0.0

    @staticmethod
    @lru_cache(maxsize=16)
    def first(prior: SourcePrior, setting: str) -> "Proposal":
        """The prior, or near it."""
        mean, sd = prior.moments(setting)
        return Proposal(setting, mean, np.diag(sd))

    def shapes(self, scores: Floats) -> Floats:
        """The shapes at scores like those of :func:`rule`."""
        side, quantile = np.divmod(scores[:, STRIKE], 1.0)
        turn = np.arctan((1 - self.gather) / (1 + self.gather) * np.tan(np.pi * (quantile - 0.5)))
        strike = (self.strike + turn / np.pi + side) % 2.0
        return np.column_stack([self.mean + scores[:, :STRIKE] @ self.lower.T, strike])

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        """Random shapes."""
        return self.shapes(
            np.column_stack([rng.standard_normal((size, STRIKE)), rng.uniform(0, 2, size)])
        )

    @cached_property
    def _whitener(self) -> Floats:
        return np.linalg.inv(self.lower).T

    def log_density(self, shapes: Floats) -> Floats:
        """Against a uniform strike."""
        scores = (shapes[:, :STRIKE] - self.mean) @ self._whitener
        return np.asarray(
            log_turn_density(shapes[:, STRIKE] - self.strike, self.gather)
            - 0.5 * (scores**2).sum(axis=1)
            - np.log(np.diag(self.lower) * np.sqrt(2 * np.pi)).sum()
        )

    def nodes(self, prior: SourcePrior, size: float) -> tuple[Floats, Floats]:
        """About so many shapes, and ln of the weights by which they integrate over the prior."""
        return _nodes(self, prior, size)

    def adapted(
        self, likelihood: Likelihood, places: Places, effort: float = 1.0
    ) -> tuple["Proposal", int]:
        """Fitted to the posterior of shapes at these places, and how many rounds that took."""
        proposal, rounds, size = self, 0, POOL_SIZE * max(effort, 1)
        while rounds < _MOST_ROUNDS:
            shapes, log_weight = proposal.nodes(likelihood.prior, size)
            terms = likelihood.fit_all(places, self.setting, shapes).sum(axis=0)
            weights = softmax(terms + log_weight[:, None]).mean(axis=1)
            proposal, rounds = proposal._fitted(shapes, weights, likelihood.bears_on), rounds + 1
            if effective_size(weights) > len(shapes) / 6:
                break
        return proposal, rounds

    def _fitted(self, shapes: Floats, weights: Floats, free: Bools) -> "Proposal":
        """Moved to the weighted shapes' moments, as far as those stand out from chance."""
        weights = weights / weights.max() + 1e-300
        while effective_size(weights) < len(weights) / 8:
            weights = weights**0.8
        size, weights = effective_size(weights), weights / weights.sum()
        scores = (shapes[:, :STRIKE] - self.mean) @ self._whitener
        mean, same = weights @ scores, np.eye(STRIKE)
        change = (scores - mean).T * weights @ (scores - mean) - same
        change *= np.outer(free, free) * change**2 / (change**2 + 2 * (1 + same) / size)
        mean *= free * mean**2 / (mean**2 + 1 / size)
        values, vectors = np.linalg.eigh(same + change)
        # A proposal that is too wide wastes a little, and one that is too narrow misleads.
        covariance = vectors * np.maximum(values, 0.1) ** 0.85 @ vectors.T
        strike, gather = mean_strike(shapes[:, STRIKE], weights)
        gather = 0.95 * min(max(gather**2 - 2 / size, 0) ** 0.5, 0.95)
        lower = self.lower @ np.linalg.cholesky(covariance)
        return Proposal(self.setting, self.mean + self.lower @ mean, lower, strike, gather)


@lru_cache(maxsize=64)
def _nodes(proposal: Proposal, prior: SourcePrior, size: float) -> tuple[Floats, Floats]:
    """Kept, since every search begins from the same ones."""
    shapes = proposal.shapes(rule(size))
    log_weight = prior.log_density(proposal.setting, shapes) - proposal.log_density(shapes)
    log_weight -= np.log(len(shapes))
    shapes.flags.writeable = log_weight.flags.writeable = False
    return shapes, log_weight
