"""Simulation-based calibration: sources drawn from the prior have uniform ranks."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import shapely
from scipy import stats

from felt_inverse.inversion.model import prior as shape
from felt_inverse.inversion.model.parameters import bundled_parameters
from felt_inverse.inversion.problem import Problem
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.own_prior import levels_of_truth, synthetic_trials

NAMES = ["place", "east", "north", "productivity", "magnitude", "b", "depth", "noise"]


def quantities(draws):
    places, shapes = draws.sources.places, draws.sources.shapes
    numbers = shapes[:, [shape.MAGNITUDE, shape.B_VALUE, shape.DEPTH, shape.SCALE]].T
    return np.array([places.longitude, places.latitude, draws.amplitudes[0], *numbers])


def ranks(size, **mistaken):
    """Without the weights and the selection, which are no part of a law that generates counts."""
    exact = replace(bundled_parameters(), correlation=0.0, own_shocks=0.0, wild=0.0)
    area = shapely.box(17.5, 46.3, 22.5, 49.7)
    assumed = Problem(get_relation(), magnitude=(6.6, 0.4), polygon=area, parameters=exact)
    rng, rows = np.random.default_rng(0), []
    for problem, truth in islice(synthetic_trials(assumed, 12, rng), size):
        grid = replace(problem, parameters=replace(exact, **mistaken)).solve()
        places = truth.sources.places
        level = grid.surface.level_at(places.latitude, places.longitude)
        below = quantities(grid.draw(100, rng)) < quantities(truth)
        rows.append([*level, *below.mean(axis=1)])
    return dict(zip(NAMES, np.transpose(rows), strict=True))


@pytest.fixture(scope="module")
def honest():
    return ranks(200)


@pytest.mark.parametrize("name", NAMES)
def test_ranks_are_uniform(honest, name):
    assert stats.kstest(honest[name], "uniform").pvalue > 0.005


def test_regions_hold_the_truth_as_often_as_they_claim(honest):
    # The standard errors are 0.021 and 0.035.
    assert (honest["place"] <= 0.9).mean() == pytest.approx(0.9, abs=0.06)
    assert (honest["place"] <= 0.5).mean() == pytest.approx(0.5, abs=0.1)


def test_the_ranks_show_up_an_overconfident_model():
    assert stats.kstest(ranks(60, count_sd=0.15)["place"], "uniform").pvalue < 0.005


def test_regions_hold_sources_of_random_catalogues():
    """These lack the errors of real sites, so the regions err on the wide side."""
    trials = levels_of_truth(get_relation(), 12, np.random.default_rng(0), catalogues=True)
    assert (np.array(list(islice(trials, 80))) <= 0.9).mean() >= 0.85
