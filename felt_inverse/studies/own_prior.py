"""Synthetic records drawn from the inversion's own prior, to check that its answers are honest.

If they are, the truth's rank among the posterior's draws is uniform: simulation-based calibration.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.forward.seismicity import draw_catalogue, felt_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import Plane
from felt_inverse.inversion.evidence.base import LISTED
from felt_inverse.inversion.evidence.counts import CountEvidence
from felt_inverse.inversion.likelihood import Whole
from felt_inverse.inversion.model.noise import Error, count_covariance
from felt_inverse.inversion.model.prior import SCALE, b_value, largest_aftershock
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.solvers.grid import Draws
from felt_inverse.inversion.solvers.shapes import softmax
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.relations.base import Relation

NETWORK_RADIUS_KM = 120.0
LEAST_FELT = 3
"""Nobody locates a sequence that fewer sites felt. Choosing by the data keeps Bayes's rule."""
_PLANE = Plane(48.0, 20.0)
"""Far from Japan and its plates."""
_MAGNITUDE = (6.5, 0.6)
"""Under the whole prior, most sources are too small for anybody to feel their aftershocks."""
_TRIED, _PLACES, _REDRAWS = 200, 4000, 60


def draw_sources(problem: Problem, size: int, rng: np.random.Generator) -> Draws:
    """From the prior of a problem that has counts alone."""
    area, prior = problem.area, problem.place_prior
    east, north = (rng.uniform(*ends, _PLACES) for ends in (area.east_km, area.north_km))
    places = prior.places(east, north)
    chance = softmax(prior.log_density(places) + area.log_prior(east, north), axis=None)
    setting, at = np.divmod(rng.choice(chance.size, size, p=chance.ravel()), _PLACES)
    shapes = np.stack([problem.prior.draw(name, size, rng) for name in problem.relations])
    shapes = shapes[setting, np.arange(size)]
    amplitude = rng.normal(
        problem.prior.log_productivity(shapes), problem.parameters.productivity_sd
    )
    return Draws(Whole(places.take(at), setting, shapes), amplitude[None])


def _counted(problem: Problem) -> CountEvidence:
    (evidence,) = problem.likelihood.evidence
    assert isinstance(evidence, CountEvidence)
    return evidence


def imagined_counts(problem: Problem, sources: Draws, rng: np.random.Generator) -> Floats:
    """What every site would count, (sites, sources), with the errors that neighbours share."""
    evidence, places = _counted(problem), sources.sources.places
    median = (
        problem.likelihood.predict(sources.sources, pooled=False)[0].median + sources.amplitudes
    )
    unexplained = evidence.site_sd / problem.parameters.count_sd
    for at, place in enumerate(zip(places.latitude, places.longitude, strict=True)):
        offsets = Plane(*place).to_km(evidence.sites.latitude, evidence.sites.longitude)
        lower = np.linalg.cholesky(count_covariance(*offsets, problem.parameters))
        median[:, at] += unexplained * (lower @ rng.standard_normal(len(median)))
    return evidence.replicate(median, rng)


def _by_the_model(problem: Problem, sources: Draws, rng: np.random.Generator) -> Floats:
    """Exactly as the likelihood has it for lone sites. A site that felt none of the source's
    shocks may go unlisted, and another at the same place then stands in."""
    evidence, shapes, p = _counted(problem), sources.sources.shapes, problem.parameters
    median = (
        problem.likelihood.predict(sources.sources, pooled=False)[0].median + sources.amplitudes
    )
    own, listed = np.zeros(median.shape), np.zeros(median.shape, dtype=bool)
    chance = np.take(LISTED, evidence.listing(shapes))
    for _ in range(_REDRAWS):
        error = np.exp(shapes[:, SCALE]) * Error(p.count_sd, p.broken).draw(median.shape, rng)
        mean = evidence.exposure[:, None] * np.exp(np.minimum(median + error, 12))
        own = np.where(listed, own, rng.poisson(mean))
        listed |= (own > 0) | (rng.random(median.shape) < chance)
    return np.asarray(own + evidence.replicate(np.full(median.shape, -np.inf), rng))


def _by_catalogue(problem: Problem, source: Draws, rng: np.random.Generator) -> Floats:
    """Shock by shock, through the relation and its own scatter."""
    evidence, whole = _counted(problem), source.sources
    planes, places = whole.planes(problem.prior), whole.places
    extent = planes.length_km, planes.width_km, planes.strike_deg, planes.depth_km
    region = Source(*(float(each[0]) for each in (places.latitude, places.longitude, *extent)))
    productivity, b = float(np.exp(source.amplitudes[0, 0])), float(b_value(whole.shapes)[0])
    shocks = draw_catalogue(region, rng, productivity=min(productivity, 3000), b=min(b, 1.2))
    smaller = shocks.magnitude < largest_aftershock(whole.shapes)[0]
    shocks = replace(shocks, **{name: values[smaller] for name, values in vars(shocks).items()})
    felt = felt_counts(shocks, evidence.sites, problem.relation, rng)
    return np.asarray(felt + rng.poisson(evidence.background), dtype=float)


def synthetic_trials(
    assumed: Problem, size: int, rng: np.random.Generator, *, catalogues: bool = False
) -> Iterator[tuple[Problem, Draws]]:
    """For ever: a problem with the counts of a new network of that size, and its true source."""
    while True:
        radius = NETWORK_RADIUS_KM * np.sqrt(rng.random(size))
        place = radius * np.exp(2j * np.pi * rng.random(size))
        sites = Sites(np.arange(size).astype(str), *_PLANE.to_degrees(place.real, place.imag))
        silent = replace(assumed, counts=Counts(sites, np.zeros(size), np.zeros(size)))
        sources = draw_sources(silent, _TRIED, rng)
        counts = None if catalogues else _by_the_model(silent, sources, rng)
        for at in range(_TRIED):
            source = sources.take(np.array([at]))
            felt = _by_catalogue(silent, source, rng) if counts is None else counts[:, at]
            if (felt > 3).sum() >= LEAST_FELT:
                yield replace(assumed, counts=Counts(sites, felt, felt)), source
                break


def levels_of_truth(
    relation: Relation, size: int, rng: np.random.Generator, *, catalogues: bool = False
) -> Iterator[float]:
    """For ever: the smallest region that holds the true centre, for a new network and source.

    If the regions are honest these are uniform from 0 to 1. The counts come from the inversion's
    own law or, with ``catalogues``, shock by shock from a random catalogue.
    """
    for problem, source in synthetic_trials(
        Problem(relation, magnitude=_MAGNITUDE), size, rng, catalogues=catalogues
    ):
        places = source.sources.places
        yield float(problem.solve().surface.level_at(places.latitude, places.longitude)[0])
