"""Synthetic Gutenberg-Richter catalogues, and what sites would feel of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import (
    LEAST_MAGNITUDE,
    MOST_MAGNITUDE,
    felt_thresholds,
    shocks_above,
    total_sigma,
)
from felt_inverse.forward.source import Source
from felt_inverse.geo import offsets_km
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Sites
from felt_inverse.relations.base import Relation

MOST_SHOCKS = 5_000_000
EVENT_SHARE = 0.5 / 0.9
SITE_SHARE = 0.4 / 0.9
"""Event and site scatter over the total, measured on small crustal shocks in the JMA bulletin."""
_USUAL_KM = 50.0


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Synthetic shocks, one entry each."""

    latitude: Floats
    longitude: Floats
    depth_km: Floats
    magnitude: Floats

    def __len__(self) -> int:
        return len(self.magnitude)


def draw_magnitudes(size: int | tuple[int, ...], b: float, rng: np.random.Generator) -> Floats:
    """Magnitudes from 2 to 7 under the Gutenberg-Richter law."""
    span = 1 - 10.0 ** (-b * (MOST_MAGNITUDE - LEAST_MAGNITUDE))
    return np.asarray(LEAST_MAGNITUDE - np.log10(1 - span * rng.random(size)) / b)


def draw_catalogue(
    source: Source, rng: np.random.Generator, *, productivity: float, b: float = 0.85
) -> Catalogue:
    """A Poisson number of shocks over the source; ``productivity`` is the mean from M 4 up."""
    if not (productivity >= 0 and 0.3 <= b <= 1.6):
        raise InputError(tr("Give a productivity of 0 or more and a b-value from 0.3 to 1.6."))
    mean = productivity * float(shocks_above(LEAST_MAGNITUDE, b))
    if mean > MOST_SHOCKS:
        raise InputError(
            tr(
                "That is {mean:,.0f} shocks of magnitude 2 or more, and the limit is "
                "{most_shocks:,}. Lower the productivity or the b-value.",
                mean=mean,
                most_shocks=MOST_SHOCKS,
            )
        )
    size = int(rng.poisson(mean))
    latitude, longitude = source.point_at(rng.random(size) - 0.5, rng.random(size) - 0.5)
    depth_km = np.full(size, float(source.depth_km))
    return Catalogue(latitude, longitude, depth_km, draw_magnitudes(size, b, rng))


def shaking(
    catalogue: Catalogue,
    sites: Sites,
    relation: Relation,
    rng: np.random.Generator,
    known_sd: Numbers = 0.0,
) -> Iterator[tuple[int, Floats]]:
    """Yield blocks of shocks: the first one's number, and intensities (shocks, sites).

    The relation's scatter is split into a term for each shock, one for each site, which lasts
    through the catalogue, and one for each record. Known site terms are not added; the part of
    the scatter that they explain, ``known_sd``, is taken out of the sites' random terms.
    """
    event_share = EVENT_SHARE
    if relation.sigma and relation.sigma_event:
        event_share = relation.sigma_event / relation.sigma
    record_share = np.sqrt(max(1 - event_share**2 - SITE_SHARE**2, 0))
    known_share = known_sd / total_sigma(relation, _USUAL_KM)
    site_term = np.sqrt(np.maximum(SITE_SHARE**2 - known_share**2, 0))
    site_term = site_term * rng.standard_normal(len(sites))
    event_term = event_share * rng.standard_normal(len(catalogue))
    step = max(1, 500_000 // max(len(sites), 1))
    for first in range(0, len(catalogue), step):
        block = slice(first, first + step)
        east, north = offsets_km(
            catalogue.latitude[block], catalogue.longitude[block], sites.latitude, sites.longitude
        )
        depth = catalogue.depth_km[block, None]
        distance = relation.distance_from(np.hypot(east, north), depth)
        scatter = (
            event_term[block, None] + site_term + record_share * rng.standard_normal(east.shape)
        )
        median = relation.intensity(catalogue.magnitude[block, None], distance, depth)
        yield first, median + total_sigma(relation, distance) * scatter


def felt_counts(
    catalogue: Catalogue,
    sites: Sites,
    relation: Relation,
    rng: np.random.Generator,
    *,
    threshold: Numbers = DEFAULT_THRESHOLD,
) -> Ints:
    """How many of the shocks reach each site's threshold."""
    least = felt_thresholds(relation, sites, threshold)
    counts = np.zeros(len(sites), dtype=np.intp)
    for _, intensity in shaking(catalogue, sites, relation, rng):
        counts += (intensity >= least).sum(axis=0)
    return counts
