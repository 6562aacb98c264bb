"""Dipping planes and their curves, against sums over many points."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.special import ndtr

from felt_inverse.forward.curves import Curves
from felt_inverse.forward.faults import Rectangle
from felt_inverse.forward.planes import Planes
from felt_inverse.geo import Plane
from felt_inverse.relations.registry import get_relation


def plane(length, width, strike, dip, depth):
    return Planes(*np.array([[length, width, strike, dip, depth]], float).T)


def distances_km(length, width, strike, dip, depth, east, north):
    """From each site to each of 61 by 31 points on the plane."""
    along, across = np.meshgrid(*((np.arange(n) + 0.5) / n - 0.5 for n in (61, 31)))
    top = (along.ravel() * length + 1j * across.ravel() * width) * np.exp(1j * np.radians(strike))
    down = depth + across.ravel() * width * np.tan(np.radians(dip))
    return np.hypot(np.abs((north + 1j * east) - top), down)


SITES = np.random.default_rng(0).uniform(-300, 300, (2, 60, 1))


@given(st.floats(10, 400), st.floats(0.2, 0.6), st.floats(0, 360), st.floats(0, 20))
def test_distances_to_a_dipping_plane(length, aspect, strike, dip):
    width = aspect * length
    shape = length, width, strike, dip, 8 + width / 2 * np.tan(np.radians(dip))
    km, ours = distances_km(*shape, *SITES), plane(*shape)
    assert ours.distance_km("rupture", *SITES)[:, 0] == pytest.approx(
        km.min(axis=1), abs=length / 60
    )
    assert ours.distance_km("hypocentral", *SITES)[:, 0] == pytest.approx(
        np.mean(km**-2.0, axis=1) ** -0.5, rel=0.3
    )


def test_a_plane_dips_to_the_right_as_a_fault_does():
    fault, ours = Rectangle(36.0, 138.0, 2.0, 0.0, 30.0, 40.0, 20.0), plane(40, 17.32, 0, 30, 7)
    east, north = SITES / 5
    places = Plane(36.0, 138.0).to_degrees(east[:, 0] + 8.66, north[:, 0] + 20)
    plain = fault.distance_km("rupture", *places)
    assert ours.distance_km("rupture", east, north)[:, 0] == pytest.approx(plain, abs=0.2)


@pytest.mark.parametrize(
    ("name", "shape", "largest"),
    [
        ("felt-crustal", (4, 2, 0, 45, 10), 4.4),
        ("felt-crustal", (40, 17, 30, 40, 10), 6.6),
        ("felt-interface", (274, 117, 250, 10, 22), 7.6),
        ("felt-interface", (614, 189, 195, 12, 30), 8.2),
        ("utsu1984", (40, 17, 30, 0, 10), 6.0),
    ],
)
def test_felt_rates_are_the_mean_over_the_plane(name, shape, largest):
    relation, b, depth = get_relation(name), 0.9, shape[-1]
    km = np.geomspace(1, 1500, 300)
    magnitude = np.arange(2.005, largest, 0.01)[:, None]
    shocks = b * np.log(10) * 10 ** (-b * (magnitude - 4)) * 0.01
    own = np.sqrt(np.maximum(km**2 - depth**2, 0)) if relation.distance_kind == "epicentral" else km
    chance = ndtr((relation.intensity(magnitude, own, depth) - 1.5) / (relation.sigma or 0.7))
    sites = SITES * (0.3 if shape[0] < 100 else 1)
    plain = np.interp(distances_km(*shape, *sites), km, (shocks * chance).sum(axis=0)).mean(axis=1)

    curves = Curves(relation, np.array([30]), *np.array([[depth], [b], [largest]]))
    ours = curves.log_rate(*sites, plane(*shape), np.array([0]), np.zeros(60, int))[:, 0]
    assert np.sqrt(np.mean((ours - np.log(plain)) ** 2)) < 0.15
