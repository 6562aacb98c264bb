"""The grid posterior: every place, with the shape, amplitudes and noise scale integrated out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.inversion.likelihood import Fit, Likelihood
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.solvers.axes import first_axis, next_axis, subdivide
from felt_inverse.inversion.solvers.shapes import POOL_SIZE, ShapePool, softmax
from felt_inverse.inversion.surface import Surface

_SCOUT_LINES, _SCOUT_SHAPES = 17, 4
_FINAL_LINES, _FINAL_SHAPES = 27, 14
_MOST_SCOUTS, _MOST_FINALS, _MOST_SHAPES = 6, 3, 64
_DEPTH = 30.0
"""ln evidence this far below the best is as good as none; flooring it keeps interpolation tame."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Whole sources, equally weighted."""

    east_km: Floats
    north_km: Floats
    scores: Floats
    """Shape (draws, 6)."""
    amplitudes: Floats
    """Shape (2, draws)."""
    scale: Floats

    def some(self, size: int, rng: np.random.Generator) -> "Draws":
        """At most ``size`` of them."""
        at = rng.permutation(len(self.scale))[:size]
        return Draws(
            self.east_km[at],
            self.north_km[at],
            self.scores[at],
            self.amplitudes[:, at],
            self.scale[at],
        )


def draw_amplitudes(centre: Floats, precision: Floats, rng: np.random.Generator) -> Floats:
    """Normal pairs, from centres (2, n) and precisions' entries 00, 01 and 11."""
    h00, h01, h11 = precision
    second = rng.standard_normal(h00.shape) / np.sqrt(h11 - h01 * h01 / h00)
    first = rng.standard_normal(h00.shape) / np.sqrt(h00) - second * h01 / h00
    return np.asarray(centre + np.stack([first, second]))


@dataclass(frozen=True, eq=False)
class Sweep:
    """One pass over a grid. Arrays over nodes are flat, row by row from the south-west."""

    east_km: Floats
    north_km: Floats
    latitude: Floats
    longitude: Floats
    scores: Floats
    fit: Fit
    log_terms: Floats
    """Each shape's part in each node's evidence."""
    log_evidence: Floats
    log_nearness: Floats
    """The smooth prior on place, which ``log_evidence`` includes."""

    @property
    def log_cell_km2(self) -> Floats:
        """ln of the area that each node stands for."""
        return np.log(np.outer(np.gradient(self.north_km), np.gradient(self.east_km))).ravel()

    @cached_property
    def mass(self) -> Floats:
        """The probability of each node, but for the user's polygon and faults."""
        return softmax(self.log_evidence + self.log_cell_km2)

    @property
    def useful_shapes(self) -> float:
        """The effective number of shapes behind a probable node."""
        return float(1 / ((softmax(self.log_terms) ** 2).sum(axis=0) @ self.mass))


@dataclass(frozen=True, eq=False)
class GridPosterior:
    """The answer of a search, and what is needed to draw from it."""

    likelihood: Likelihood
    area: SearchArea
    surface: Surface
    pool: ShapePool
    sweep: Sweep
    log_evidence: float
    """ln of the likelihood averaged over the whole prior."""

    @property
    def best_log_likelihood(self) -> float:
        """Of the source that fits best, on the scale of ``log_evidence``."""
        confidence = self.likelihood.noise.confidence
        misfit = float(self.sweep.fit.misfit.min())
        return float(-0.5 * (confidence + self.likelihood.degrees) * np.log1p(misfit / confidence))

    def draw(self, size: int, rng: np.random.Generator) -> Draws:
        """A place from the surface; then a shape, amplitudes and a noise scale given that place."""
        east, north = self.surface.draw(size, rng)
        tried, log_weight = self.pool.sample((6 if self.pool.narrowed < 2 else 32, size), rng)
        scores = self.pool.smoothed(tried, rng)
        fit = self.likelihood.fit(*self.area.plane.to_degrees(east, north), scores, steps=1)
        chosen = (fit.log_evidence + log_weight + rng.gumbel(size=tried.shape)).argmax(axis=0)
        each = np.arange(size)
        amplitudes = draw_amplitudes(
            fit.amplitudes[:, chosen, each], fit.precision[:, chosen, each], rng
        )
        confidence = self.likelihood.noise.confidence
        chi_square = rng.chisquare(confidence + self.likelihood.degrees, size)
        scale = np.sqrt((confidence + fit.misfit[chosen, each]) / chi_square)
        return Draws(east, north, scores[chosen, each], amplitudes, scale)


def search(
    likelihood: Likelihood, area: SearchArea, rng: np.random.Generator, effort: int = 1
) -> GridPosterior:
    """Scout with few shapes until the grid stops closing in, then sweep it finely.

    The fine sweep is repeated if a few nodes, or a few shapes, still hold most of the probability.
    ``effort`` multiplies the number of shapes.
    """
    peaks = likelihood.layout.peaks_km
    east = first_axis(area.east_km, peaks[:, 0], _SCOUT_LINES)
    north = first_axis(area.north_km, peaks[:, 1], _SCOUT_LINES)
    pool = ShapePool.from_prior(rng, effort * POOL_SIZE)
    for scout in range(_MOST_SCOUTS):
        shapes = effort * _SCOUT_SHAPES * (1 + pool.narrowed)
        sweep = _sweep(likelihood, area, east, north, pool, shapes, rng)
        surface, _ = _surface(sweep, area, parts=3)
        if likelihood.linearised is None:
            likelihood = likelihood.linearised_at(_probable_levels(likelihood, sweep))
        narrowed = pool.narrowed
        pool = pool.adapted(likelihood, *area.plane.to_degrees(*surface.draw(8, rng)), rng)
        last = (sweep.mass.max() < 0.15 and pool.narrowed == narrowed) or scout == _MOST_SCOUTS - 1
        east, north = _closer(surface, _FINAL_LINES if last else _SCOUT_LINES)
        if last:
            break
    shapes = _FINAL_SHAPES * min(1 + pool.narrowed, 4)
    for attempt in range(1, _MOST_FINALS + 1):
        sweep = _sweep(likelihood, area, east, north, pool, effort * shapes, rng)
        surface, log_evidence = _surface(sweep, area, parts=5)
        if attempt == _MOST_FINALS or (sweep.mass.max() < 0.08 and sweep.useful_shapes > 3):
            break
        pool = pool.adapted(likelihood, *area.plane.to_degrees(*surface.draw(24, rng)), rng)
        east, north = _closer(surface, _FINAL_LINES)
        shapes = min(2 * shapes, _MOST_SHAPES)
    return GridPosterior(likelihood, area, surface, pool, sweep, log_evidence)


def _closer(surface: Surface, lines: int) -> tuple[Floats, Floats]:
    return (
        next_axis(surface.east_km, surface.mass.sum(axis=0), lines),
        next_axis(surface.north_km, surface.mass.sum(axis=1), lines),
    )


def _sweep(
    likelihood: Likelihood,
    area: SearchArea,
    east_km: Floats,
    north_km: Floats,
    pool: ShapePool,
    shapes: int,
    rng: np.random.Generator,
) -> Sweep:
    east, north = (axis.ravel() for axis in np.meshgrid(east_km, north_km))
    latitude, longitude = area.plane.to_degrees(east, north)
    drawn, log_weight = pool.sample((shapes, 1), rng)
    chosen, first, repeats = np.unique(drawn, return_index=True, return_counts=True)
    fit = likelihood.fit(latitude, longitude, pool.scores[chosen, None])
    terms = fit.log_evidence + log_weight[first] + np.log(repeats)[:, None]
    top = terms.max(axis=0)
    nearness = area.log_nearness(east, north)
    log_evidence = top + np.log(np.exp(terms - top).sum(axis=0)) + nearness
    scores = pool.scores[chosen]
    return Sweep(east_km, north_km, latitude, longitude, scores, fit, terms, log_evidence, nearness)


def _surface(sweep: Sweep, area: SearchArea, parts: int) -> tuple[Surface, float]:
    """The likelihood, which is smooth, is interpolated; the prior, which need not be, is exact."""
    east, by_east = subdivide(sweep.east_km, parts, area.marks_km[0])
    north, by_north = subdivide(sweep.north_km, parts, area.marks_km[1])
    log_prior = area.log_prior(east, north[:, None])
    if not np.isfinite(log_prior).any():
        raise InputError("area: the polygon is too thin to search. Draw it wider.")
    top = sweep.log_evidence.max()
    # Below the floor the slope is kept, but flattened: a polygon may leave nothing else.
    below = np.maximum(top - _DEPTH - sweep.log_evidence, 0)
    coarse = sweep.log_evidence - top + (below if area.polygon is None else 0)
    log_density = by_north @ coarse.reshape(len(sweep.north_km), -1) @ by_east.T + log_prior
    peak = log_density.max()
    surface = Surface(area.plane, east, north, np.exp(log_density - peak))
    total = (surface.values * surface.cell_km2).sum()
    log_prior += by_north @ sweep.log_nearness.reshape(len(sweep.north_km), -1) @ by_east.T
    log_evidence = top + peak + np.log(total / (np.exp(log_prior) * surface.cell_km2).sum())
    return Surface(area.plane, east, north, surface.values / total), float(log_evidence)


def _probable_levels(likelihood: Likelihood, sweep: Sweep) -> Floats:
    nodes = np.argsort(-sweep.mass)[:40]
    shape = sweep.log_terms[:, nodes].argmax(axis=0)
    amplitudes = sweep.fit.amplitudes[:, shape, nodes]
    levels = likelihood.levels(
        sweep.latitude[nodes], sweep.longitude[nodes], sweep.scores[shape], amplitudes
    )
    return np.asarray(np.average(levels, axis=1, weights=sweep.mass[nodes]))
