"""The chain against the grid, and both against sources drawn from the prior."""

from itertools import islice

import numpy as np
import pytest

import felt_inverse
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.solvers import mcmc
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.own_prior import levels_of_truth


@pytest.fixture(scope="module")
def sampled(counts):
    return felt_inverse.locate(counts(12), seed=3)


def test_the_chain_agrees_with_the_grid(sampled, counts):
    level = sampled.surface.level_at(sampled.draws.latitude, sampled.draws.longitude)
    assert [(level <= each).mean() for each in (0.5, 0.9)] == pytest.approx([0.5, 0.9], abs=0.05)
    from_grid = felt_inverse.locate(counts(12), mcmc=False).parameters
    for name in ("length_km", "depth_km", "b", "productivity", "noise_scale"):
        chain = sampled.parameters[name]
        assert from_grid[name].median == pytest.approx(
            chain.median, abs=0.1 * (chain.high - chain.low)
        )


def test_the_chain_corrects_a_wrong_grid(counts):
    """The agreement above is not by construction: the grid only proposes."""
    grid = read_inputs(counts(12)).problem.solve(np.random.default_rng(0))
    right = type(grid.surface)(
        *(getattr(grid.surface, n) for n in ("plane", "east_km", "north_km", "values"))
    )
    too_wide = type(right)(right.plane, right.east_km, right.north_km, right.values**0.4)
    object.__setattr__(grid, "surface", too_wide)
    draws, _ = mcmc.sample(grid, np.random.default_rng(0), effective_size=600, most_steps=900)
    level = right.level_at(*right.plane.to_degrees(draws.east_km, draws.north_km))
    assert (level <= 0.9).mean() == pytest.approx(0.9, abs=0.05)


def test_the_chain_reports_its_worth(sampled):
    chain = sampled.convergence
    slowest = max(chain.autocorrelation_time.values())
    assert chain.converged
    assert chain.effective_sample_size == pytest.approx(chain.steps * chain.walkers / slowest)
    assert chain.effective_sample_size >= 1000
    assert chain.steps >= 50 * slowest


def test_a_seed_repeats_and_leaves_the_global_state_alone(sampled, counts):
    np.random.seed(1)  # noqa: NPY002
    again = felt_inverse.locate(counts(12), seed=3)
    assert again.draws.equals(sampled.draws)
    assert again.to_dict() == sampled.to_dict()
    assert np.random.random() == np.random.RandomState(1).random()  # noqa: NPY002


def test_a_short_chain_says_so(counts, monkeypatch):
    monkeypatch.setitem(mcmc.sample.__kwdefaults__, "most_steps", 70)
    result = felt_inverse.locate(counts(12))
    assert not result.convergence.converged
    assert any("did not converge" in each for each in result.warnings)


def test_both_of_two_modes_are_sampled(counts, frame):
    """Sites along one line cannot tell on which side of it the source is."""
    from felt_inverse.records.observations import Sites

    longitude = np.linspace(136.2, 139.8, 25)
    line = Sites(np.arange(25).astype(str), np.zeros(25), longitude)
    result = felt_inverse.locate(counts(centre=(0.45, 138.0), productivity=300, sites=line))
    assert (result.draws.latitude > 0).mean() == pytest.approx(0.5, abs=0.08)
    assert result.surface.level_at(np.array([0.45, -0.45]), 138.0).max() < 0.95


def test_regions_hold_sources_of_random_catalogues():
    """These lack the errors that real neighbours share, so the regions err on the wide side."""
    trials = levels_of_truth(get_relation(), 12, np.random.default_rng(0), catalogues=True)
    assert 0.85 <= (np.array(list(islice(trials, 150))) <= 0.9).mean() < 0.99


def test_regions_hold_sources_from_the_prior_as_often_as_they_claim():
    trials = levels_of_truth(get_relation(), 12, np.random.default_rng(0))
    level = np.array(list(islice(trials, 200)))
    # The standard errors are 0.021 and 0.035.
    assert (level <= 0.9).mean() == pytest.approx(0.9, abs=0.06)
    assert (level <= 0.5).mean() == pytest.approx(0.5, abs=0.11)
