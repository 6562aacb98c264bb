"""Synthetic results to show."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.geo import Plane
from felt_inverse.inversion.surface import Surface

NAMES = ["<script>alert(1)</script>", "=SUM(A1)", "$x$ {{7*7}}", '"><img src=x>', "髙田", "大坂"]


def _ring(latitude, longitude, **columns):
    """Six synthetic sites, the first near the middle."""
    east, north = np.array([[8, -60, -90, 40, 110, 30], [5, 40, -70, -80, 10, 100]], dtype=float)
    latitude, longitude = Plane(latitude, longitude).to_degrees(east, north)
    return pd.DataFrame({"site": NAMES, "latitude": latitude, "longitude": longitude} | columns)


@pytest.fixture(scope="session")
def ring():
    return _ring


@pytest.fixture(scope="session")
def awkward():
    """A result across 180 degrees, with names that could be taken for code."""
    counts = _ring(-17.0, 180.0, count=[40, "9-12", 0, ">=5", 2, 7], source="<b>Diary</b> & 日記")
    candidates = pd.DataFrame({"name": ["<i>Near", "Far"], "lat": [-17, -18], "lon": [-179.9, 179]})
    return felt_inverse.locate(
        counts, mcmc=False, candidates=candidates, reference=(-17.2, -179.8), title="</title>$t$"
    )


@pytest.fixture(scope="session")
def gaussian(awkward):
    """Makes a result whose centre is normal: sd 30 km along N60E, and 10 km across."""

    def at(latitude, longitude):
        axis = np.linspace(-150.0, 150.0, 151)
        east, north = np.meshgrid(axis, axis)
        sine, cosine = np.sin(np.radians(60)), np.cos(np.radians(60))
        along, across = east * sine + north * cosine, east * cosine - north * sine
        density = np.exp(-0.5 * ((along / 30) ** 2 + (across / 10) ** 2)) / (2 * np.pi * 300)
        surface = Surface(Plane(latitude, longitude), axis, axis, density)
        return replace(awkward, latitude=latitude, longitude=longitude, surface=surface)

    return at
