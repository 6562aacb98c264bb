"""The chain against the grid."""

from dataclasses import replace

import numpy as np
import pytest

import felt_inverse
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.solvers import mcmc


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
    grid = read_inputs(counts(12)).problem.solve(effort=4)
    right = grid.surface
    grid.refined.surface = replace(right, values=right.values**0.4)
    draws, _ = mcmc.sample(grid, np.random.default_rng(0), effective_size=600, most_steps=900)
    level = right.level_at(draws.sources.places.latitude, draws.sources.places.longitude)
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
    from felt_inverse.records.observations.arrays import Sites

    longitude = np.linspace(36.2, 39.8, 25)
    line = Sites(np.arange(25).astype(str), np.zeros(25), longitude)
    result = felt_inverse.locate(counts(centre=(0.45, 38.0), productivity=300, sites=line))
    assert (result.draws.latitude > 0).mean() == pytest.approx(0.5, abs=0.08)
    assert result.surface.level_at(np.array([0.45, -0.45]), 38.0).max() < 0.95
