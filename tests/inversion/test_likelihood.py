"""The tabulated, linearised likelihood against plain integration."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats
from scipy.special import logsumexp

from felt_inverse.inversion.evidence.base import log_interval
from felt_inverse.inversion.evidence.counts import poisson_log_likelihood
from felt_inverse.inversion.evidence.residuals import Axis, Residuals
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.model.noise import Error, field_correlation
from felt_inverse.inversion.model.prior import STRIKE, SourcePrior

AXIS = Axis(-6.0, 0.1, 121)


@given(st.floats(-2, 2), st.floats(0.2, 1.0), st.floats(0.2, 0.8), st.floats(-3, 3))
def test_a_blurred_normal_gives_the_usual_residual(mean, sd, blur, level):
    log_likelihood = AXIS.blur(-0.5 * ((AXIS.levels[None] - mean) / sd) ** 2, Error(blur))
    residual, slope = Residuals(AXIS, log_likelihood)(np.array([level]))
    assert residual[0] == pytest.approx((level - mean) / np.hypot(sd, blur), abs=0.02)
    assert slope[0] == pytest.approx(1 / np.hypot(sd, blur), rel=0.03)


@given(st.integers(0, 60), st.sampled_from([0, 1, 5, np.inf]))
def test_counts_and_ranges_are_poisson(low, width):
    mean = np.array([0.5, 1.0, 2.0]) * (low + 1)
    ours = poisson_log_likelihood(
        np.array([low], float), np.array([low + width], float), mean[None]
    )
    plain = np.log(
        [stats.poisson.pmf(np.arange(low, low + min(width, 900) + 1), m).sum() for m in mean]
    )
    assert ours[0] - ours[0, 1] == pytest.approx(plain - plain[1], abs=1e-6)


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (8, 9), (-9, -8), (7, np.inf), (-np.inf, -7)])
def test_normal_intervals_hold_in_both_tails(low, high):
    near, far = sorted([abs(low), abs(high)])
    plain = stats.norm.sf(near) - stats.norm.sf(far)
    if low < 0 < high:
        plain = stats.norm.cdf(high) - stats.norm.cdf(low)
    assert log_interval(float(low), float(high)) == pytest.approx(np.log(plain))


@pytest.mark.parametrize("skew", [0.0, 0.4])
def test_errors_are_drawn_from_the_law_that_the_likelihood_uses(skew):
    error, values = Error(0.5, skew), np.linspace(-4, 4, 801)
    drawn = error.draw((40_000,), np.random.default_rng(0))
    below = np.cumsum(error.chances(values[:, None]))
    assert stats.kstest(drawn, lambda x: np.interp(x, values + 0.005, below)).pvalue > 0.01
    assert drawn.mean() == pytest.approx(0, abs=0.01)


@given(st.integers(0, 1000))
def test_a_field_of_varying_reach_is_positive_definite(seed):
    east, north, reach = np.random.default_rng(seed).uniform(1, 200, (3, 40))
    assert np.linalg.eigvalsh(field_correlation(east, north, reach)).min() > 0


def test_length_follows_utsu_and_productivity_follows_magnitude():
    small, great = (SourcePrior(magnitude=(m, 0.1)) for m in (6.0, 8.0))
    shapes = [prior.shapes(np.zeros(6)) for prior in (small, great)]
    assert [float(each.length_km) for each in shapes] == pytest.approx([10**1.2, 10**2.2])
    assert great.amplitude_mean(shapes[1])[0] > small.amplitude_mean(shapes[0])[0] + 1


def test_the_laplace_integral_matches_quadrature(counts):
    likelihood = read_inputs(counts(12)).problem.likelihood
    latitude, longitude = np.array([36.0, 36.1, 35.85]), np.array([138.0, 138.15, 138.0])
    scores = np.array([0.3, -0.2, 0.4, 0.1, -0.5, 0.0])
    ours = likelihood.fit(latitude, longitude, scores[None, None]).log_evidence[0]

    nodes = np.meshgrid(np.linspace(1, 8, 70), np.linspace(4.5, 9, 30), np.linspace(-0.6, 0.9, 30))
    productivity, magnitude, log_scale = (each.ravel() for each in nodes)
    same = np.ones(productivity.size)
    plain = np.array(
        [
            logsumexp(
                likelihood.log_density(
                    lat * same,
                    lon * same,
                    scores * same[:, None],
                    np.stack([productivity, magnitude]),
                    np.exp(log_scale),
                )
            )
            for lat, lon in zip(latitude, longitude, strict=True)
        ]
    )
    assert np.ptp(plain) > 1
    assert ours - ours[0] == pytest.approx(plain - plain[0], abs=0.1)


def test_the_adaptive_grid_matches_an_even_one(counts):
    problem = read_inputs(counts(12)).problem
    rng = np.random.default_rng(0)
    grid = problem.solve(rng)
    axis = np.arange(-70, 70.1, 2.5)
    east, north = (each.ravel() for each in np.meshgrid(axis, axis))
    place = grid.area.plane.to_degrees(east, north)
    scores = rng.standard_normal((250, 1, 6))
    scores[..., STRIKE] = rng.random((250, 1))
    log_density = logsumexp(grid.likelihood.fit(*place, scores).log_evidence, axis=0)
    plain = np.exp(log_density + grid.area.log_nearness(east, north) - log_density.max())
    plain /= plain.sum()
    ours = grid.surface.at(*place) * 2.5**2
    assert ours.sum() == pytest.approx(1, abs=0.03)
    assert np.abs(ours - plain).sum() / 2 < 0.06
    assert plain[grid.surface.level_at(*place) <= 0.9].sum() == pytest.approx(0.9, abs=0.03)


def test_pooling_distant_sites_barely_moves_the_answer(counts):
    problem = read_inputs(counts(260)).problem
    apart = replace(problem)
    apart.__dict__["layout"] = replace(problem.layout, coarseness=0.005)
    assert problem.likelihood.size < 0.6 * apart.likelihood.size
    pooled, plain = (each.solve(np.random.default_rng(0)).surface for each in (problem, apart))
    assert plain.level_at(*pooled.centre()) < 0.25
    assert pooled.area_km2(0.9) == pytest.approx(plain.area_km2(0.9), rel=0.3)
