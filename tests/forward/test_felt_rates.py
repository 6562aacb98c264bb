"""The tabulated expectation, against random catalogues and plain quadrature."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, stats

from felt_inverse.forward.omori import Omori, exposures
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.seismicity import draw_catalogue, felt_counts
from felt_inverse.forward.source import Source, equivalent_offset_km2
from felt_inverse.geo import Plane, destination
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.relations.registry import all_relations, get_relation


def ring_of_sites(km, azimuth, latitude=35.0, longitude=136.0, **columns):
    place = destination(latitude, longitude, np.array(azimuth, float), np.array(km, float))
    return Sites(np.array([f"S{n}" for n in range(len(km))], dtype=object), *place, **columns)


@pytest.mark.parametrize("name", [None, "matsuzaki2006", "felt-small-shock"])
@pytest.mark.parametrize("source", [Source(35, 136), Source(35, 136, 60, 20, 40, 10)])
def test_random_catalogues_average_to_the_expectation(name, source):
    sites = ring_of_sites([5, 25, 40, 40, 90], [0, 100, 40, 130, 250])
    threshold = np.array([1.5, 2.5, 1.5, 1.5, 0.5])
    relation, rng = get_relation(name), np.random.default_rng(1)
    runs = np.array(
        [
            felt_counts(
                draw_catalogue(source, rng, productivity=20),
                sites,
                relation,
                rng,
                threshold=threshold,
            )
            for _ in range(500)
        ]
    )
    expected = expected_counts(relation, source, sites, productivity=20, threshold=threshold)
    # The tolerance is the runs' own standard error, about 2.5 %, and the stand-in distance's error.
    assert runs.mean(axis=0) == pytest.approx(expected, rel=0.12 if source.length_km else 0.08)


@pytest.mark.parametrize(("km", "b"), [(0, 0.85), (30, 0.6), (150, 1.1)])
def test_the_table_is_the_integral(km, b):
    relation = get_relation("matsuzaki2006")

    def felt(magnitude):
        density = b * np.log(10) * 10 ** (-b * (magnitude - 4)) / (1 - 10 ** (-3 * b))
        median = relation.intensity(magnitude, np.hypot(km, 10), 10)
        return density * stats.norm.cdf(median, 1.5, 0.701)

    table = expected_counts(
        relation, Source(35, 136), ring_of_sites([km], [0]), productivity=1, b=b
    )
    assert table[0] == pytest.approx(integrate.quad(felt, 2, 7)[0], rel=0.03)


@pytest.mark.parametrize("relation", all_relations(), ids=lambda relation: relation.name)
def test_fewer_shocks_are_felt_farther_away(relation):
    km = np.geomspace(1, 15000, 40)
    counts = expected_counts(relation, Source(35, 136), ring_of_sites(km, 0 * km), productivity=1)
    assert (np.diff(counts) <= 1e-6).all() and counts[0] > counts[-1] >= 0


def test_soft_ground_feels_more():
    sites = ring_of_sites([30, 30], [0, 90], ground_class=np.array([1.0, 4.0]))
    rock, soft = expected_counts(
        get_relation("matsuzaki2006"), Source(35, 136), sites, productivity=1
    )
    assert soft / rock == pytest.approx(10 ** (0.85 * (0.416 + 0.152) / 1.36), rel=0.1)


@given(st.floats(-300, 300), st.floats(-300, 300), st.floats(1, 200), st.floats(0.1, 0.6))
def test_equivalent_distance_against_a_sum_over_the_rectangle(along, across, length, aspect):
    depth, width = max(10.0, length / 8), length * aspect
    parts = (np.arange(80) + 0.5) / 80 - 0.5
    square = (along - length * parts) ** 2 + (across - width * parts[:, None]) ** 2 + depth**2
    found = equivalent_offset_km2(np.array(along), np.array(across), length, width, depth)
    assert np.sqrt(found + depth**2) == pytest.approx(np.mean(1 / square) ** -0.5, rel=0.12)


def test_a_catalogue_has_its_b_value_size_and_strike():
    source = Source(-17, 179.95, 80, 10, 30)
    shocks = draw_catalogue(source, np.random.default_rng(0), productivity=500, b=1.0)
    assert np.log10(np.e) / (shocks.magnitude.mean() - 2) == pytest.approx(1.0, abs=0.02)
    assert (shocks.magnitude >= 4).sum() == pytest.approx(500, abs=70)
    spread, axes = np.linalg.eigh(
        np.cov(Plane(-17, 179.95).to_km(shocks.latitude, shocks.longitude))
    )
    assert np.sqrt(12 * spread) == pytest.approx([10, 80], rel=0.02)
    assert np.degrees(np.arctan2(*axes[:, 1])) % 180 == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize("p", [0.8, 1.0, 1.3])
def test_omori_share_is_the_integral(p):
    def shocks(start, end):
        return integrate.quad(lambda day: (day + 0.03) ** -p, start, end)[0]

    assert Omori(p, 0.03).share(1, 7) == pytest.approx(shocks(1, 7) / shocks(0, 30))


def test_a_late_start_loses_more_shocks_than_days():
    covered = np.empty(3, dtype=object)
    covered[:] = [(), ((15.0, 30.0),), ((0.0, 5.0), (20.0, 30.0))]
    sites = ring_of_sites([1, 2, 3], [0, 0, 0])
    shocks, days = exposures(Counts(sites, np.ones(3), np.ones(3), covered=covered))
    assert days == pytest.approx([1, 0.5, 0.5])
    assert shocks[0] == pytest.approx(1) and shocks[1] < 0.1 and shocks[2] > 0.8
