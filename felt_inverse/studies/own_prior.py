"""Synthetic counts drawn from the inversion's own prior, to check that its regions are honest."""

from collections.abc import Iterator

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.seismicity import draw_catalogue, felt_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import Plane
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.inversion.model.prior import SHAPE_SIZE, STRIKE, SourcePrior
from felt_inverse.inversion.problem import Problem
from felt_inverse.records.observations import Counts, Sites
from felt_inverse.relations.base import Relation

NETWORK_RADIUS_KM = 120.0
LEAST_FELT = 3
"""Nobody locates a sequence that fewer sites felt. Choosing by the data keeps Bayes's rule."""
_PLANE = Plane(36.0, 138.0)


def levels_of_truth(
    relation: Relation, size: int, rng: np.random.Generator, *, catalogues: bool = False
) -> Iterator[float]:
    """For ever: the smallest region that holds the true centre, for a new network and source.

    If the regions are honest these are uniform from 0 to 1. The counts come from the inversion's
    noise model or, with ``catalogues``, shock by shock from a random catalogue.
    """
    while True:
        radius = NETWORK_RADIUS_KM * np.sqrt(rng.random(size))
        place = radius * np.exp(2j * np.pi * rng.random(size))
        sites = Sites(np.arange(size).astype(str), *_PLANE.to_degrees(place.real, place.imag))
        source, productivity, b = _draw_source(np.stack([place.real, place.imag]), rng)
        mean = expected_counts(relation, source, sites, productivity=productivity, b=b)
        if np.log(rng.random()) > SourcePrior().log_noticed(mean.max()):
            continue
        if catalogues:
            shocks = draw_catalogue(source, rng, productivity=productivity, b=b)
            felt = felt_counts(shocks, sites, relation, rng) + rng.poisson(Noise.stray_count, size)
        else:
            felt = rng.poisson((mean + Noise.stray_count) * np.exp(_errors(source, sites, rng)))
        if (felt > 1).sum() >= LEAST_FELT:
            counts = Counts(sites, felt.astype(float), felt.astype(float))
            surface = Problem(relation, counts).solve(rng).surface
            yield float(surface.level_at(source.latitude, source.longitude))


def _draw_source(sites_km: Floats, rng: np.random.Generator) -> tuple[Source, float, float]:
    prior = SourcePrior()
    area = SearchArea.around(_PLANE, np.zeros(0), sites_km, prior.remote)
    east, north = rng.uniform(*area.east_km, size=(2, 200))
    chosen = (area.log_nearness(east, north) + rng.gumbel(size=len(east))).argmax()
    scores = rng.standard_normal(SHAPE_SIZE)
    scores[STRIKE] = rng.random()
    shape = prior.shapes(scores)
    productivity = prior.productivity_at(shape, rng.standard_normal())
    extent = (shape.length_km, shape.width_km, shape.strike_deg, shape.depth_km)
    source = Source(*map(float, (*_PLANE.to_degrees(east[chosen], north[chosen]), *extent)))
    return source, float(productivity), float(np.clip(shape.b, 0.3, 1.2))


def _errors(source: Source, sites: Sites, rng: np.random.Generator) -> Floats:
    noise, size = Noise(), len(sites)
    offsets = Plane(source.latitude, source.longitude).to_km(sites.latitude, sites.longitude)
    covariance = noise.shared_covariance(*offsets)
    shared = rng.multivariate_normal(np.zeros(size), covariance, method="cholesky")
    return shared + noise.counts.site_error.draw((size,), rng)
