"""Regression of values known only as intervals, with crossed event and station terms.

    value = design @ coefficients + event term + station term + remainder

The last three are normal, each with its own variance. A share of the rows is mute: silent whatever
the value, as a station is when it is out of order or not yet connected. The terms are integrated
out by a Gaussian variational approximation, which is maximised by Newton's method.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.inversion.evidence.base import log_interval

MOST_ROUNDS = 60
_TOLERANCE = 1e-3
_LEAST_SIGMA = 0.01
_LEAST_MUTE, _MOST_MUTE = 1e-4, 0.8
_FAR = 1e3
"""Stands for an infinite bound, so that products with its zero density are zero."""


@dataclass(frozen=True, eq=False)
class MixedFit:
    """The maximum. The terms are posterior means, by event and station number."""

    coefficients: Floats
    event_terms: Floats
    station_terms: Floats
    sigma_event: float
    sigma_station: float
    sigma_remaining: float
    mute_share: float
    converged: bool


@dataclass(frozen=True, eq=False)
class Rows:
    """Values from ``low`` to ``high``, either of which may be infinite.

    A row with no lower bound is a silent one. ``design`` has shape (rows, coefficients), ``event``
    and ``station`` are numbered from 0, and ``weight`` is how many rows each stands for.
    """

    design: Floats
    low: Floats
    high: Floats
    event: Ints
    station: Ints
    weight: Floats


def _slopes(
    rows: Rows, mean: Floats, spread: Floats, sigma: float, mute: float
) -> tuple[Floats, Floats, Floats]:
    """Each row's expected slope and curvature in its mean; Newton steps in ln sigma and mute."""
    slope, curvature = np.zeros((2, len(mean)))
    gradient, information = np.zeros((2, 2))
    silent = np.isinf(rows.low)
    low, high = np.maximum(rows.low, -_FAR), np.minimum(rows.high, _FAR)
    # Two Gauss-Hermite nodes are enough: the terms' doubt is well under the remaining scatter.
    for node in (mean - spread, mean + spread):
        a, b = (low - node) / sigma, (high - node) / sigma
        log_p = log_interval(a, b)
        p = np.exp(log_p)
        silence = mute + (1 - mute) * p
        working = rows.weight / 2 * np.where(silent, 1 - mute / silence, 1.0)
        log_p += 0.5 * np.log(2 * np.pi)
        at_a, at_b = (np.exp(np.maximum(-0.5 * z * z - log_p, -200.0)) for z in (a, b))
        first, second = at_a - at_b, a * at_a - b * at_b
        third = a * a * a * at_a - b * b * b * at_b
        slope += working * first / sigma
        curvature += working * (first * first - second) / sigma**2
        by_mute = np.where(silent, (1 - p) / silence, -1 / (1 - mute))
        gradient += working @ second, rows.weight @ by_mute
        information += working @ (second + second * second - third), rows.weight @ by_mute**2
    return slope, np.maximum(curvature, 0.0), gradient / np.maximum(np.abs(information), 1.0)


def _stepped(sigma: float, mute: float, steps: Floats) -> tuple[float, float]:
    return (
        max(sigma * float(np.exp(np.clip(steps[0], -0.2, 0.2))), _LEAST_SIGMA),
        float(np.clip(mute + steps[1], max(mute / 2, _LEAST_MUTE), _MOST_MUTE)),
    )


def _newton_step(
    design: Floats, members: sparse.csr_array, weight: Floats, precision: Floats, gradient: Floats
) -> Floats:
    """Solve the mixed-model equations, with the coefficients eliminated exactly."""
    size = design.shape[1]
    weighted = design * weight[:, None]
    inverse = np.linalg.pinv(design.T @ weighted)
    cross = members.T @ weighted
    among = members.T @ (members * weight[:, None]) + sparse.diags_array(precision)
    reduced = LinearOperator(among.shape, lambda x: among @ x - cross @ (inverse @ (cross.T @ x)))
    terms, _ = cg(
        reduced,
        gradient[size:] - cross @ (inverse @ gradient[:size]),
        rtol=1e-3,
        maxiter=200,
        M=sparse.diags_array(1 / among.diagonal()),
    )
    return np.concatenate([inverse @ (gradient[:size] - cross.T @ terms), terms])


def fit_mixed(rows: Rows, advance: Callable[[int], object] = lambda _rounds: None) -> MixedFit:
    """The maximum of the likelihood. ``advance`` is told of :data:`MOST_ROUNDS` rounds in all."""
    design, event, station = rows.design, rows.event, rows.station
    (count, size), events = design.shape, int(event.max()) + 1
    members = sparse.csr_array(
        (np.ones(2 * count), np.c_[event, station + events].ravel(), np.arange(count + 1) * 2)
    )
    kind = (np.arange(members.shape[1]) >= events).astype(int)
    guess = np.where(np.isinf(rows.low), rows.high - 1.0, rows.low)
    coefficients = np.linalg.lstsq(design.T @ design, design.T @ guess)[0]
    terms, doubt = np.zeros((2, len(kind)))
    sigmas = np.array([0.4, 0.4, 0.6])
    mute, change = 0.05, np.inf
    for done in range(MOST_ROUNDS):
        mean = design @ coefficients + members @ terms
        slope, weight, steps = _slopes(rows, mean, np.sqrt(members @ doubt), sigmas[2], mute)
        precision = sigmas[kind] ** -2.0
        gradient = np.concatenate([slope @ design, members.T @ slope - precision * terms])
        step = _newton_step(design, members, weight, precision, gradient)
        coefficients, terms = coefficients + step[:size], terms + step[size:]
        doubt = 1 / (precision + members.T @ weight)
        before = sigmas.copy()
        if done >= 2:
            # MacKay's update: the terms' squares over how many of them the data determine.
            determined = np.bincount(kind, 1 - doubt * precision) + 1e-9
            sigmas[:2] = np.sqrt(np.bincount(kind, terms * terms) / determined)
            sigmas[2], mute = _stepped(sigmas[2], mute, steps)
            sigmas = np.maximum(sigmas, _LEAST_SIGMA)
            change = max(np.abs(step[:size]).max(), np.abs(sigmas - before).max())
        advance(1)
        if change < _TOLERANCE:
            advance(MOST_ROUNDS - done - 1)
            break
    event_sd, station_sd, remaining_sd = map(float, sigmas)
    return MixedFit(
        coefficients,
        terms[:events],
        terms[events:],
        event_sd,
        station_sd,
        remaining_sd,
        mute,
        bool(change < _TOLERANCE),
    )


def fit_average(rows: Rows, start: MixedFit, free: Bools) -> tuple[Floats, float, bool]:
    """Coefficients and total scatter with no terms, and whether they converged.

    Only the ``free`` coefficients move from those of ``start``.
    """
    coefficients, mute = start.coefficients.copy(), start.mute_share
    sigma = math.hypot(start.sigma_event, start.sigma_station, start.sigma_remaining)
    design, no_spread = rows.design[:, free], np.zeros(len(rows.low))
    for done in range(MOST_ROUNDS):
        slope, weight, steps = _slopes(rows, rows.design @ coefficients, no_spread, sigma, mute)
        step = np.linalg.pinv(design.T @ (design * weight[:, None])) @ (slope @ design)
        coefficients[free] += step
        # A fit that is slow to settle is swinging about its maximum: half steps stop that.
        sigma, mute = _stepped(sigma, mute, steps / (1 if done < MOST_ROUNDS // 2 else 2))
        if max(np.abs(step).max(), abs(steps[0])) < _TOLERANCE:
            return coefficients, sigma, True
    return coefficients, sigma, False
