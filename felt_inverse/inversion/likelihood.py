"""The joint likelihood of all the evidence, which the grid and the sampler both call.

With residuals r, their correlation R and a noise scale s, it is s**-n exp(-r' R^-1 r / 2 s**2).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from felt_inverse.arrays import Floats
from felt_inverse.forward.source import along_and_across
from felt_inverse.geo import offsets_km
from felt_inverse.inversion.evidence.base import Evidence, Predictor
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.model.noise import Noise, field_correlation, ring_correlation
from felt_inverse.inversion.model.prior import PRODUCTIVITY, Shapes, SourcePrior, log_score_density

_BLOCK = 48_000
"""Array elements handled at a time, so that they stay in the processor's cache."""
_ASTRAY = 3.5
"""A residual this large is more likely a mishap than an error that its neighbours share."""


@dataclass(frozen=True, eq=False)
class Fit:
    """Sources, amplitudes and noise scale integrated out. Arrays end in (shapes, places)."""

    log_evidence: Floats
    amplitudes: Floats
    """The best two."""
    precision: Floats
    """The amplitudes' inverse covariance: entries 00, 01 and 11."""
    misfit: Floats
    """r' R^-1 r at the best amplitudes."""


class Likelihood:
    """All rows of all kinds of evidence."""

    def __init__(
        self,
        evidence: Sequence[Evidence],
        prior: SourcePrior,
        layout: Layout,
        noise: Noise,
        levels: Floats | None = None,
    ) -> None:
        """``levels`` is a first guess for every row, at which correlations are linearised."""
        self.evidence, self.prior, self.layout, self.noise = tuple(evidence), prior, layout, noise
        self.linearised = levels
        ends = np.cumsum([len(each) for each in evidence])
        self.rows = [slice(end - len(each), end) for each, end in zip(evidence, ends, strict=True)]
        self.size = int(ends[-1])
        self.latitude = np.concatenate([each.latitude for each in evidence])
        self.longitude = np.concatenate([each.longitude for each in evidence])
        self.amplitudes_used = sorted({each.amplitude for each in evidence})

        below = np.concatenate([each.residuals.bounded_below for each in evidence])
        above = np.concatenate([each.residuals.bounded_above for each in evidence])
        self.typical = np.concatenate([each.residuals.typical for each in evidence])
        firm, slope = below & above, self._look_up(self.typical)[1]
        self._most_squares = 3.0 * self.size
        if levels is not None:
            residual, slope_there = self._look_up(levels)
            self._most_squares = max(self._most_squares, 1.4 * float(residual @ residual))
            firm &= np.abs(residual) < _ASTRAY
            slope = np.where(firm, slope, slope_there)
        self._guess_weight = np.where(firm, 1.0, np.where(below & ~above, 0.2, 0.01))
        self.degrees = float((below & above).sum() + 0.5 * (below ^ above).sum())
        lower = np.linalg.cholesky(self._correlation(slope))
        self.whitener: Floats = lapack.dtrtri(lower, lower=True)[0].astype(np.float32)

    def linearised_at(self, levels: Floats) -> "Likelihood":
        """The same evidence, with bounds, zeros and strays correlated as at these levels."""
        return Likelihood(self.evidence, self.prior, self.layout, self.noise, levels)

    def _look_up(self, levels: Floats) -> Floats:
        pairs = zip(self.evidence, self.rows, strict=True)
        return np.hstack([each.residuals(levels[rows]) for each, rows in pairs])

    def _correlation(self, slope: Floats) -> Floats:
        noise, evidence = self.noise, self.evidence
        kind = np.repeat(np.arange(len(evidence)), [len(each) for each in evidence])
        east = np.concatenate([each.east_km for each in evidence])
        north = np.concatenate([each.north_km for each in evidence])
        pool = np.concatenate([each.pool for each in evidence])
        members = np.concatenate([each.members for each in evidence])
        site, ring = np.array([[each.scatter.site, each.scatter.ring] for each in evidence])[kind].T
        field = np.concatenate([each.field_sd for each in evidence])
        counting = np.concatenate([each.counting_sd() for each in evidence])
        burst = np.concatenate([each.burst_sd() for each in evidence])
        loading = slope * np.stack([site / np.sqrt(members), field, ring, counting, burst])
        loading /= np.maximum(np.linalg.norm(loading, axis=0) / 0.99, 1)

        alike = np.equal.outer(kind, kind)
        distance = self.layout.distance_km(east, north)
        shared = np.where(alike, 1.0, noise.field_overlap)
        rings = ring_correlation(distance)
        kernels = (
            np.equal.outer(pool, pool) * np.where(alike, 1.0, noise.site_overlap),
            shared * field_correlation(east, north, noise.reach_at(distance)),
            shared * rings,
            rings,
            field_correlation(east, north, np.full(self.size, noise.burst_km)),
        )
        correlation = sum(np.outer(a, a) * k for a, k in zip(loading, kernels, strict=True))
        return np.where(np.eye(self.size, dtype=bool), 1.0, correlation)

    def predictors(self, latitude: Floats, longitude: Floats, shapes: Shapes) -> list[Predictor]:
        """One a kind of evidence. Shapes are (k, 1) or (k, places); levels (rows, k, places)."""
        return self._predictors(self._offsets_km(latitude, longitude), shapes)

    def _offsets_km(self, latitude: Floats, longitude: Floats) -> Floats:
        """East and north, shape (2, rows, 1, places)."""
        east, north = offsets_km(latitude, longitude, self.latitude, self.longitude)
        return np.array([east.T, north.T], dtype=np.float32, order="C")[:, :, None]

    def _predictors(self, offsets: Floats, shapes: Shapes) -> list[Predictor]:
        east, north = offsets
        along, across = along_and_across(east, north, shapes.strike_deg)
        return [
            each.predictor(along[rows], across[rows], shapes, pooled=True)
            for each, rows in zip(self.evidence, self.rows, strict=True)
        ]

    def residuals(
        self, predictors: Sequence[Predictor], amplitudes: Floats, *, weigh: bool = True
    ) -> tuple[Floats, list[Floats], Floats]:
        """Whitened residuals, (rows, ...), their slope in each of ``amplitudes_used``, and ln of
        a weight on the source: for having been noticed, and for fitting at all."""
        shape = amplitudes.shape[1:]
        log_weight, squares = np.zeros((2, *shape), dtype=np.float32)
        residuals: list[Floats] = []
        slopes: dict[int, Floats] = {}
        for each, rows, predict in zip(self.evidence, self.rows, predictors, strict=True):
            level, gain = predict(amplitudes[each.amplitude].astype(np.float32))
            residual, slope = each.residuals(level)
            slope *= gain
            if weigh:
                squares += _dot(residual, residual)
            if weigh and each.amplitude == PRODUCTIVITY:
                log_weight += self.prior.log_noticed((gain * np.exp(level)).max(axis=0))
            residuals.append(residual)
            white = self.whitener[:, rows] @ slope.reshape(len(each), -1)
            slopes[each.amplitude] = (
                white + slopes[each.amplitude] if each.amplitude in slopes else white
            )
        # Residuals level off where a mishap explains them. Were most to do so, their correlation
        # would pass them off as one shared error, which mishaps are not.
        log_weight -= 0.5 * np.maximum(squares - self._most_squares - 2 * _ASTRAY**2, 0)
        joined = np.concatenate(residuals) if len(residuals) > 1 else residuals[0]
        whitened = (self.whitener @ joined.reshape(self.size, -1)).reshape(joined.shape)
        return whitened, [slopes[n].reshape(joined.shape) for n in self.amplitudes_used], log_weight

    def fit(self, latitude: Floats, longitude: Floats, scores: Floats, steps: int = 2) -> Fit:
        """Every shape at every place; ``scores`` is (k, 1, 6), or by place (k, places, 6).

        Two ``steps`` give ln evidence to about 0.02, and one to about 0.2.
        """
        common = self.prior.shapes(scores) if scores.shape[1] == 1 else None
        offsets = self._offsets_km(latitude, longitude)
        block = max(_BLOCK // self.size, 400) // len(scores) + 1
        parts = [
            self._fit(offsets[..., run], common or self.prior.shapes(scores[:, run]), steps)
            for run in (slice(first, first + block) for first in range(0, len(latitude), block))
        ]
        return Fit(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    def _first_guess(self, predictors: Sequence[Predictor], mean: Floats) -> Floats:
        """Amplitudes by weighted least squares on the levels, ignoring correlation."""
        pull, weight = np.zeros_like(mean), np.full_like(mean, 0.3)
        for each, rows, predict in zip(self.evidence, self.rows, predictors, strict=True):
            level, gain = predict(mean[each.amplitude].astype(np.float32))
            share = self._guess_weight[rows].astype(np.float32)
            gain = np.broadcast_to(gain, level.shape)
            weighted = gain * share[:, None, None]
            wanted = self.typical[rows, None, None].astype(np.float32)
            pull[each.amplitude] += _dot(weighted, wanted - level)
            weight[each.amplitude] += _dot(weighted, gain)
        return mean + np.clip(pull / weight, -3, 3)

    def _fit(self, offsets: Floats, shapes: Shapes, steps: int) -> tuple[Floats, ...]:
        """Gauss-Newton steps to the best amplitudes, and Laplace's integral about them."""
        predictors = self._predictors(offsets, shapes)
        size = (2, len(shapes.scores), offsets.shape[-1])
        mean = np.broadcast_to(np.stack(self.prior.amplitude_mean(shapes)), size).astype(np.float32)
        (p00, p01), (_, p11) = self.prior.amplitude_precision.tolist()
        amplitudes = self._first_guess(predictors, mean)
        confidence, total = self.noise.confidence, self.noise.confidence + self.degrees
        for left in reversed(range(steps)):
            residual, slopes, log_weight = self.residuals(predictors, amplitudes, weigh=not left)
            misfit = _dot(residual, residual)
            gradient, curvature = np.zeros(size, np.float32), np.zeros((3, *size[1:]), np.float32)
            for used, slope in zip(self.amplitudes_used, slopes, strict=True):
                gradient[used], curvature[2 * used] = _dot(slope, residual), _dot(slope, slope)
            if len(slopes) == 2:
                curvature[1] = _dot(*slopes)
            weight = total / (confidence + misfit)
            h00, h01, h11 = weight * curvature + np.array([[[p00]], [[p01]], [[p11]]], np.float32)
            off = amplitudes - mean
            g0 = weight * gradient[0] + p00 * off[0] + p01 * off[1]
            g1 = weight * gradient[1] + p01 * off[0] + p11 * off[1]
            determinant = h00 * h11 - h01 * h01
            step = np.stack([h01 * g1 - h11 * g0, h01 * g0 - h00 * g1]) / determinant
            step /= np.maximum(np.abs(step[self.amplitudes_used]).max(axis=0), 1)
            amplitudes = amplitudes + step
        misfit += 2 * (gradient * step).sum(axis=0) + _quadratic(curvature, step)
        misfit = np.maximum(misfit, 0)
        log_evidence = log_weight - 0.5 * (
            total * np.log1p(misfit / confidence)
            + _quadratic((p00, p01, p11), amplitudes - mean)
            + np.log(determinant / (p00 * p11 - p01 * p01))
        )
        return log_evidence.astype(float), amplitudes, np.stack([h00, h01, h11]), misfit

    def log_density(
        self, latitude: Floats, longitude: Floats, scores: Floats, amplitudes: Floats, scale: Floats
    ) -> Floats:
        """ln(likelihood * prior) of whole sources, one a place, in ln(scale); no prior on place."""
        shapes = self.prior.shapes(scores[None])
        residual, _, log_weight = self.residuals(
            self.predictors(latitude, longitude, shapes), amplitudes[:, None]
        )
        (p00, p01), (_, p11) = self.prior.amplitude_precision.tolist()
        off = amplitudes - np.concatenate(self.prior.amplitude_mean(shapes))
        confidence = self.noise.confidence
        return np.asarray(
            -(confidence + self.degrees) * np.log(scale)
            - (confidence + _dot(residual, residual)[0]) / (2 * scale**2)
            - 0.5 * _quadratic((p00, p01, p11), off)
            + log_score_density(scores)
            + log_weight[0]
        )

    def levels(
        self, latitude: Floats, longitude: Floats, scores: Floats, amplitudes: Floats
    ) -> Floats:
        """Every row's level, (rows, places), for whole sources, one a place."""
        predictors = self.predictors(latitude, longitude, self.prior.shapes(scores[None]))
        return np.concatenate(
            [
                predict(amplitudes[each.amplitude][None])[0][:, 0]
                for each, predict in zip(self.evidence, predictors, strict=True)
            ]
        )


def _dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("i...,i...->...", left, right))


def _quadratic(matrix: Floats | tuple[float, float, float], vector: Floats) -> Floats:
    first, second = vector
    return np.asarray(matrix[0] * first**2 + 2 * matrix[1] * first * second + matrix[2] * second**2)
