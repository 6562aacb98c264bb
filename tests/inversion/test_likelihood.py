"""The tabulated likelihood against plain integration."""

from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats
from scipy.special import logsumexp

from felt_inverse.files import read_versioned
from felt_inverse.inversion.evidence.base import log_interval
from felt_inverse.inversion.evidence.counts import count_chances
from felt_inverse.inversion.evidence.table import look_up
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.likelihood import Whole
from felt_inverse.inversion.model import parameters as stored
from felt_inverse.inversion.model.noise import Axis, Error, blurred, count_covariance
from felt_inverse.inversion.model.prior import STRIKE, SourcePrior
from felt_inverse.inversion.solvers.rules import SIZES, rule
from felt_inverse.inversion.solvers.shapes import Proposal
from felt_inverse.plates import SETTINGS

AXIS = Axis(-6.0, 0.1, 121)


@given(st.floats(-2, 2), st.floats(0.2, 1.0), st.floats(0.2, 0.8))
def test_a_blurred_normal_is_a_wider_normal(mean, sd, blur):
    chance = blurred(stats.norm.pdf(AXIS.values[None], mean, sd), AXIS, (0.0,), blur)[0, 0]
    plain = stats.norm.pdf(AXIS.values, mean, np.hypot(sd, blur))
    assert chance[30:90] == pytest.approx(plain[30:90], abs=1e-3)


@given(st.integers(0, 60), st.sampled_from([0, 1, 5, np.inf]))
def test_counts_and_ranges_are_negative_binomial(low, width):
    mean, ends = np.array([[0.5, 1.0, 2.0]]) * (low + 1), np.array([[low], [low + width]], float)
    each = np.arange(low, low + min(width, 2000) + 1)
    plain = [stats.nbinom.pmf(each, 4, 4 / (4 + m)).sum() for m in mean[0]]
    assert count_chances(*ends, mean, mean / 2)[0] == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (8, 9), (-9, -8), (7, np.inf), (-np.inf, -7)])
def test_normal_intervals_hold_in_both_tails(low, high):
    near, far = sorted([abs(low), abs(high)])
    plain = stats.norm.sf(near) - stats.norm.sf(far)
    if low < 0 < high:
        plain = stats.norm.cdf(high) - stats.norm.cdf(low)
    assert log_interval(float(low), float(high)) == pytest.approx(np.log(plain))


def test_errors_are_drawn_from_the_law_that_the_likelihood_uses():
    error, values = Error(0.5, broken=0.1), np.linspace(-40, 4, 4401)
    drawn = error.draw((20_000,), np.random.default_rng(0))
    below = np.cumsum(error.chances(values[:, None]))
    assert stats.kstest(drawn, lambda x: np.interp(x, values + 0.005, below)).pvalue > 0.01


@given(st.integers(0, 1000))
def test_the_covariance_of_counts_is_positive_definite(seed):
    east, north = np.random.default_rng(seed).normal(0, 100, (2, 40))
    assert np.linalg.eigvalsh(count_covariance(east, north, stored.bundled_parameters())).min() > 0


def test_the_parameter_file_has_each_fold_and_at_most_35_names():
    content = read_versioned(stored.BUNDLED_FILE, stored.FORMAT, stored.FORMAT_VERSION)
    names = list(asdict(stored.bundled_parameters()))
    assert list(content["parameters"]) == list(content["without_each_fold"]) == names
    assert len(names) <= 35


@pytest.mark.parametrize("size", [28, 96, 192])
def test_the_fixed_rule_has_the_moments_of_a_normal_law(size):
    scores = rule(size)[:, :STRIKE]
    assert scores.mean(axis=0) == pytest.approx(0, abs=1e-9)
    assert np.abs(scores.T @ scores / size - np.eye(STRIKE)).max() < 5 / size + 0.02


def test_every_rule_is_latin_and_beats_random_points_on_smooth_functions():
    for size in SIZES:
        assert all(len(set(column)) == size for column in rule(size).T)
    # For normal x, the mean of cos(k x + phase) is cos(phase) exp(-|k|**2 / 2).
    rng = np.random.default_rng(0)
    k, phase = rng.normal(0, 0.3, (STRIKE, 500)), rng.uniform(0, 2 * np.pi, 500)
    exact = np.cos(phase) * np.exp(-(k**2).sum(axis=0) / 2)
    for size in (28, 96):
        values = np.cos(rule(size)[:, :STRIKE] @ k + phase)
        assert np.mean((values.mean(axis=0) - exact) ** 2) < values.var(axis=0).mean() / size / 3


def test_the_quick_grid_keeps_the_far_tail_that_three_sites_allow(frame, network):
    for seed, felt in enumerate([(25, 6, 84), (12, 40, 3), (9, 11, 30)]):
        table = frame(network(3, seed, (35.0, 136.1), 45.0), count=felt)
        quick, fine = (read_inputs(table).problem.solve(effort).surface for effort in (1, 4))
        assert quick.area_km2(0.9) == pytest.approx(fine.area_km2(0.9), rel=0.25)


def test_a_far_silence_does_not_make_five_sites_many(frame, network):
    sites = network(6)
    sites.latitude[5] += 25
    table = frame(sites, count=[30, 9, 4, 6, 2, 0])
    five, six = (read_inputs(each).problem.solve() for each in (table[:5], table))
    assert len(five.sweep.shapes["crustal"]) == len(six.sweep.shapes["crustal"])


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_prior_on_shapes_integrates_to_one_and_is_what_it_draws(setting):
    prior, rng = SourcePrior(), np.random.default_rng(0)
    wide = Proposal.first(prior, setting)
    wide = replace(wide, mean=np.r_[5.0, wide.mean[1:]], lower=wide.lower * np.r_[2, [1] * 11])
    shapes = wide.draw(100_000, rng)
    log_weight = prior.log_density(setting, shapes) - wide.log_density(shapes) - np.log(len(shapes))
    assert np.exp(log_weight).sum() == pytest.approx(1, abs=0.02)
    drawn = prior.draw(setting, 20_000, rng)
    assert drawn.mean(axis=0) == pytest.approx(np.exp(log_weight) @ shapes, abs=0.07)


@pytest.mark.parametrize("productivity", [3, 60, 3000])
def test_the_sum_over_productivity_matches_fine_quadrature(counts, productivity):
    problem = read_inputs(counts(12, productivity=productivity)).problem
    likelihood, rng = problem.likelihood, np.random.default_rng(0)
    sources = problem.solve().draw(40, rng).sources
    ours = likelihood.settle(sources, rng)[0]

    (evidence,), (predicted,) = likelihood.evidence, likelihood.predict(sources)
    table, amplitude = evidence.log_likelihood, np.arange(-16, 16, 0.01)[:, None]
    curve = table.shape[1] * np.arange(len(table))[:, None] + predicted.variant
    each = look_up(evidence.axis, table, curve[:, None], predicted.median[:, None] + amplitude)
    log_prior = stats.norm.logpdf(amplitude, predicted.mean, evidence.amplitude_sd)
    plain = logsumexp(each.sum(axis=0) + log_prior, axis=0) + np.log(0.01)
    assert np.ptp(plain) > 0.5
    assert np.abs(ours - plain).mean() < 0.1


def test_the_grid_and_the_chain_are_given_the_same_likelihood(counts):
    problem, rng = read_inputs(counts(12, centre=(38.3, 141.0))).problem, np.random.default_rng(0)
    places, each = problem.place_prior.places(*rng.normal(0, 40, (2, 30))), np.arange(30)
    for code, setting in enumerate(SETTINGS):
        shapes = Proposal.first(problem.prior, setting).draw(30, rng)
        by_grid = problem.likelihood.fit_all(places, setting, shapes)[0, each, each]
        by_chain = problem.likelihood.settle(Whole(places, np.full(30, code), shapes), rng)[0]
        assert by_chain == pytest.approx(by_grid, abs=0.1)


@pytest.mark.parametrize("centre", [(36.0, 38.0), (35.5, 136.0)], ids=["plain", "japan"])
@pytest.mark.parametrize(("effort", "distance"), [(1, 0.12), (4, 0.07)])
def test_the_adaptive_grid_matches_an_even_one(counts, centre, effort, distance):
    problem, rng = read_inputs(counts(12, centre=centre)).problem, np.random.default_rng(0)
    axis = np.arange(-120, 120.1, 4.0)
    places = problem.place_prior.places(*(each.ravel() for each in np.meshgrid(axis, axis)))
    log_prior, terms = problem.place_prior.log_density(places), []
    for code, setting in enumerate(SETTINGS[: 1 if centre[1] < 100 else 3]):
        proposal = Proposal.first(problem.prior, setting)
        shapes = proposal.draw(300, rng)
        log_weight = problem.prior.log_density(setting, shapes) - proposal.log_density(shapes)
        fit = problem.likelihood.fit_all(places, setting, shapes)[0]
        terms.append(logsumexp(fit + log_weight[:, None], axis=0) + log_prior[code])
    plain = np.exp(logsumexp(terms, axis=0) - logsumexp(terms))
    surface, at = problem.solve(effort).surface, (places.latitude, places.longitude)
    ours = surface.at(*at) * 4.0**2
    assert ours.sum() == pytest.approx(1, abs=0.05)
    assert np.abs(ours - plain).sum() / 2 < distance
    assert plain[surface.level_at(*at) <= 0.9].sum() == pytest.approx(0.9, abs=0.05)


def test_pooling_distant_sites_barely_moves_the_answer(counts):
    problem = read_inputs(counts(320)).problem
    apart = replace(problem)
    apart.__dict__["layout"] = replace(problem.layout, coarseness=0.005)
    assert problem.likelihood.size < 0.6 * apart.likelihood.size
    pooled, plain = (each.solve().surface for each in (problem, apart))
    assert plain.level_at(*pooled.centre()) < 0.25
    assert pooled.area_km2(0.9) == pytest.approx(plain.area_km2(0.9), rel=0.3)
