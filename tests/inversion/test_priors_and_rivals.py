"""What the user knows beforehand, named candidates, and other activity."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.relations.registry import get_relation


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


def features(**shapes):
    return gpd.GeoDataFrame({"name": list(shapes)}, geometry=list(shapes.values()), crs=4326)


def test_a_polygon_cuts_the_posterior_and_warns(counts):
    free = locate(counts(8))
    east = shapely.box(38.02, 35, 39.5, 37)
    held = locate(counts(8), area=features(east=east))
    assert east.buffer(0.01).contains(held.region(0.95))
    assert any("touches the edge" in each for each in held.warnings)
    kept = free.draws.longitude[free.draws.longitude > 38.02]
    assert held.parameters["longitude"].median == pytest.approx(kept.median(), abs=0.02)
    box = locate(counts(8), area=(35, 38.02, 37, 39.5))
    assert box.distance_to_km(held.latitude, held.longitude) < 0.1


def test_a_tiny_part_of_an_area_is_not_missed(counts):
    tiny = shapely.box(37.99, 35.99, 38.01, 36.01)
    result = locate(counts(8), area=tiny | shapely.box(42, 41, 42.5, 41.5))
    assert tiny.contains(shapely.Point(result.longitude, result.latitude))


def test_a_mapped_fault_draws_the_answer_only_if_the_data_allow(counts):
    free = locate(counts(8))
    near = locate(counts(8), faults=features(a=shapely.LineString([(38, 35.6), (38, 36.4)])))
    assert near.surface.area_km2(0.68) < 0.75 * free.surface.area_km2(0.68)
    assert near.longitude == pytest.approx(38, abs=0.03)
    far = locate(counts(), faults=features(a=shapely.LineString([(39, 35.6), (39, 36.4)])))
    assert far.distance_to_km(36, 38) < 8


def test_a_magnitude_sets_the_size_and_is_reported(counts):
    small, great = (locate(counts(8), magnitude=m) for m in (6.0, (7.4, 7.8)))
    assert small.magnitude == pytest.approx(6.0, abs=0.1)
    assert small.parameters["length_km"].high < great.parameters["length_km"].low


def test_a_long_source_among_many_sites_shows_its_strike(network, frame):
    sites = network(80, radius_km=110)
    mean = expected_counts(get_relation(), Source(36, 38, 110, 25, 125), sites, productivity=300)
    result = locate(frame(sites, count=np.random.default_rng(0).poisson(mean)))
    assert result.strike_constrained
    for name, value in (("strike_deg", 125), ("length_km", 110)):
        assert result.parameters[name].low < value < result.parameters[name].high


def test_candidates_rank_as_the_posterior_does(counts):
    table = pd.DataFrame(
        {"name": ["far", "true", "near"], "latitude": [36.7, 36.0, 36.12], "longitude": 38.0}
    )
    result = locate(counts(8), candidates=table.assign(radius_km=0.5))
    ranked = result.candidates
    assert ranked.name.tolist()[-1] == "far"
    density = result.surface.at(ranked.latitude.to_numpy(), ranked.longitude.to_numpy())
    assert ranked.probability.to_numpy() == pytest.approx(density / density.sum(), abs=0.06)


def test_traces_and_polygons_are_candidates_too(counts):
    named = features(
        zone=shapely.box(38.4, 36.3, 38.8, 36.6),
        trace=shapely.LineString([(37.95, 35.92), (38.05, 36.08)]),
    )
    ranked = locate(counts(), candidates=named).candidates
    assert ranked.name.tolist() == ["trace", "zone"]
    assert ranked.log_bayes_factor[0] > 0 > ranked.log_bayes_factor[1]
    wrong = locate(counts(), candidates=named.head(1))
    assert any("No candidate explains" in each for each in wrong.warnings)


@pytest.fixture(scope="module")
def two_sources(network):
    sites, relation = network(70, radius_km=120), get_relation()
    own = expected_counts(relation, Source(36, 37.6, 15, 6), sites, productivity=40)
    other = expected_counts(relation, Source(36, 39.9, 60, 30, 0, 30), sites, productivity=500)
    return sites, own, other


def test_an_elevated_background_is_used_only_when_called_for(two_sources, frame):
    sites, own, other = two_sources
    rng = np.random.default_rng(0)
    before = {"before": frame(sites, count=rng.poisson(other / 2)), "before_days": 15}
    busy = locate(frame(sites, count=rng.poisson(own + other)), **before)
    assert busy.comparisons[0].called_for
    assert busy.comparisons[0].background_scale == pytest.approx(1, rel=0.4)
    assert busy.distance_to_km(36, 37.6) < 8
    assert busy.surface.level_at(36, 37.6) < 0.9
    assert not locate(frame(sites, count=rng.poisson(own)), **before).comparisons[0].called_for


def test_earlier_activity_that_is_far_busier_is_not_taken_for_the_source(two_sources, frame):
    sites, own, _ = two_sources
    swarm = expected_counts(get_relation(), Source(36.3, 38.7, 8, 4), sites, productivity=300)
    rng = np.random.default_rng(0)
    counts, before = (frame(sites, count=rng.poisson(mean)) for mean in (own + swarm, swarm))
    assert locate(counts).distance_to_km(36.3, 38.7) < 20
    result = locate(counts, before=before, before_days=30)
    assert result.distance_to_km(36, 37.6) < 20
    assert any("own foreshocks" in each for each in result.warnings)
    boxed = locate(counts, before=before, before_days=30, area=(35, 36.5, 37, 38.9))
    assert not any("touches the edge" in each for each in boxed.warnings)


def test_a_quiet_earlier_window_changes_nothing(counts):
    table = counts()
    result = locate(table, before=table.assign(count=0), before_days=1)
    assert not result.comparisons[0].called_for
    assert np.array_equal(result.surface.values, locate(table).surface.values)


def test_a_second_source_is_found_only_when_there_is_one(two_sources, frame):
    sites, own, _ = two_sources
    other = expected_counts(get_relation(), Source(36.3, 38.7, 15, 6), sites, productivity=120)
    rng, own = np.random.default_rng(1), 3 * own
    both = locate(frame(sites, count=rng.poisson(own + other)), second_source=True)
    assert both.distance_to_km(36, 37.6) < 10
    assert both.second.distance_to_km(36.3, 38.7) < 12
    one = locate(frame(sites, count=rng.poisson(own)), second_source=True)
    assert one.second is None
    assert one.comparisons[0].log_bayes_factor < 1
    assert "If there were two, they would best be near" in one.describe()


def test_a_weak_second_cluster_far_from_the_first_is_not_one_odd_site(network, frame):
    sites, relation = network(300, radius_km=170), get_relation()
    mean = expected_counts(relation, Source(36, 37.2, 20, 8), sites, productivity=150)
    mean += expected_counts(relation, Source(36.2, 38.9, 8, 4), sites, productivity=20)
    felt = np.random.default_rng(0).poisson(mean)
    assert felt[sites.longitude > 38.3].max() < felt.max() / 3
    result = locate(frame(sites, count=felt), second_source=True)
    assert result.distance_to_km(36, 37.2) < 10
    assert result.second.distance_to_km(36.2, 38.9) < 15


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"magnitude": 70}, "magnitude: 70 cannot be used"),
        ({"magnitude": (7.5, 7.0)}, "lower and then the upper"),
        ({"depth_km": "deep"}, "depth: 'deep'"),
        ({"area": (137, 35, 139, 37)}, "is not south, west, north, east"),
        ({"area": (37, 37, 35, 39)}, "south, west, north, east"),
        ({"area": features(a=shapely.Point(38, 36))}, "polygons are needed"),
        ({"faults": features(a=shapely.LineString([(8, 45), (9, 45)]))}, "none lies within"),
        ({"method": "magic"}, "not one of posterior"),
        ({"method": "bakun-wentworth"}, "needs two or more intensities"),
        ({"method": "residual", "second_source": True}, "need the posterior method"),
        ({"before_days": 3}, "there is none"),
        ({"window_days": 0}, "longer than 0 days"),
        ({"area": shapely.box(-180, -90, 180, 90)}, "more than 3,000 km"),
        ({"area": (-40, -50, -30, -40)}, "more than 3,000 km"),
        ({"area": ("a", "b", "c", "d")}, "is not 4 numbers"),
        ({"reference": "36,138"}, "is not 2 numbers"),
        ({"window_days": "30"}, "longer than 0 days"),
        ({"effective_size": None}, "whole number"),
        ({"seed": -1}, "seed: -1"),
        ({"event": "3"}, "none was given"),
    ],
)
def test_bad_arguments_are_refused_by_name(counts, options, words):
    with pytest.raises(InputError, match=words):
        locate(counts(8), **options)
