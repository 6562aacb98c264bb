"""Synthetic networks and what they would feel.

Most lie at 36 N, 38 E, where no plate and no map of seismicity has a say.
"""

import numpy as np
import pandas as pd
import pytest

from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import Plane
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.registry import get_relation


def _network(size=20, seed=0, centre=(36.0, 38.0), radius_km=90.0):
    """A sunflower spiral, jittered: even, with no site exactly on the centre."""
    rng, number = np.random.default_rng(seed), np.arange(size)
    place = radius_km * np.sqrt((number + 1) / size) * np.exp(2.39996j * number)
    east, north = np.stack([place.real, place.imag]) + rng.normal(0, 2, (2, size))
    return Sites(
        np.array([f"S{n}" for n in number], object), *Plane(*centre).to_degrees(east, north)
    )


def _frame(sites, **columns):
    return pd.DataFrame(
        {"site": sites.site, "latitude": sites.latitude, "longitude": sites.longitude} | columns
    )


def _counts(size=20, seed=0, centre=(36.0, 38.0), productivity=60.0, sites=None):
    sites = _network(size, seed, centre) if sites is None else sites
    source = Source(*centre, 20.0, 8.0, 30.0)
    mean = expected_counts(get_relation(), source, sites, productivity=productivity)
    return _frame(sites, count=np.random.default_rng(seed).poisson(mean))


@pytest.fixture(scope="session")
def network():
    return _network


@pytest.fixture(scope="session")
def frame():
    """A table of sites, with further columns."""
    return _frame


@pytest.fixture(scope="session")
def counts():
    """A synthetic counts table, by default of a source at 36 N, 38 E."""
    return _counts
