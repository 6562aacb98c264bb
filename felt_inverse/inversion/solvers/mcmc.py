"""Sampling the posterior with emcee.

The parameters are east, north, the shape's six scores, the two amplitudes and ln(noise scale).
Half the steps are differential-evolution moves, which owe nothing to the grid. The others propose
a fresh source from the grid, so that walkers pass between modes. Metropolis's rule corrects both
to the same likelihood.
"""

from typing import Any

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.model.prior import (
    NORMAL_SCORES,
    STRIKE,
    draw_turn,
    log_turn_density,
    mean_strike,
)
from felt_inverse.inversion.result import Convergence
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior, draw_amplitudes
from felt_inverse.progress import progress_bar

NAMES = (
    "east", "north", "length", "width", "strike", "depth", "b", "decay",
    "productivity", "magnitude", "noise",
)  # fmt: skip
WALKERS = 48
MOST_STEPS = 8000
MOST_DRAWS_KEPT = 5000
LEAST_TIMES = 50
"""A chain must be this many autocorrelation times long for that time to be trusted."""
_SCORES, _AMPLITUDES = slice(2, 8), slice(8, 10)
_BURN_IN = 60


class _Target:
    """The log posterior, and the proposal from the grid."""

    def __init__(self, grid: GridPosterior, start: Draws, rng: np.random.Generator) -> None:
        self.grid, self.likelihood, self.rng = grid, grid.likelihood, rng
        # The strike is cut open opposite its mean.
        self.strike, gather = mean_strike(start.scores[:, STRIKE])
        self.gather = min(0.9 * gather, 0.95)
        normal = start.scores[:, NORMAL_SCORES]
        self.mean, self.sd = normal.mean(axis=0), 1.15 * normal.std(axis=0) + 0.03

    def pack(self, draws: Draws) -> Floats:
        scores = draws.scores.copy()
        scores[:, STRIKE] = (scores[:, STRIKE] - self.strike + 0.5) % 1.0 + self.strike - 0.5
        return np.column_stack(
            [draws.east_km, draws.north_km, scores, draws.amplitudes.T, np.log(draws.scale)]
        )

    @staticmethod
    def unpack(points: Floats) -> Draws:
        east, north, *_, log_scale = points.T
        return Draws(east, north, points[:, _SCORES], points[:, _AMPLITUDES].T, np.exp(log_scale))

    def __call__(self, points: Floats) -> Floats:
        answer = self.grid.area.log_prior(points[:, 0], points[:, 1])
        answer += self.grid.area.log_nearness(points[:, 0], points[:, 1])
        answer[np.abs(points[:, _SCORES][:, STRIKE] - self.strike) > 0.5] = -np.inf
        if (allowed := np.isfinite(answer)).any():
            draws = self.unpack(points[allowed])
            place = self.grid.area.plane.to_degrees(draws.east_km, draws.north_km)
            answer[allowed] += self.likelihood.log_density(
                *place, draws.scores, draws.amplitudes, draws.scale
            )
        return answer

    def propose(self, points: Floats, _: Any) -> tuple[Floats, Floats]:
        """New points, and ln q(old) - ln q(new)."""
        rng, size = self.rng, len(points)
        new = np.empty_like(points)
        new[:, 0], new[:, 1] = self.grid.surface.places(rng.random(size), rng)
        scores = new[:, _SCORES]
        scores[:, NORMAL_SCORES] = self.mean + self.sd * rng.standard_normal((size, len(self.sd)))
        scores[:, STRIKE] = self.strike + draw_turn(rng.random(size), self.gather)
        both = np.vstack([points, new])
        fit = self.likelihood.fit(
            *self.grid.area.plane.to_degrees(*both.T[:2]), both[None, :, _SCORES]
        )

        total = self.likelihood.noise.confidence + self.likelihood.degrees
        log_scale = 0.5 * np.log((self.likelihood.noise.confidence + fit.misfit[0]) / total)
        centre, precision = fit.amplitudes[:, 0], fit.precision[:, 0] / 1.3
        both[size:, _AMPLITUDES] = draw_amplitudes(centre[:, size:], precision[:, size:], rng).T
        scale_sd = 1.15 / np.sqrt(2 * total)
        both[size:, -1] = log_scale[size:] + scale_sd * rng.standard_normal(size)

        first, second = both[:, _AMPLITUDES].T - centre
        h00, h01, h11 = precision
        log_q = np.log(self.grid.surface.node_density(both[:, 0], both[:, 1]) + 1e-300)
        log_q += log_turn_density(both[:, _SCORES][:, STRIKE] - self.strike, self.gather)
        log_q -= 0.5 * (
            (((both[:, _SCORES][:, NORMAL_SCORES] - self.mean) / self.sd) ** 2).sum(axis=1)
            + h00 * first**2 + 2 * h01 * first * second + h11 * second**2
            - np.log(h00 * h11 - h01 * h01)
            + ((both[:, -1] - log_scale) / scale_sd) ** 2
        )  # fmt: skip
        return both[size:], log_q[:size] - log_q[size:]


def sample(
    grid: GridPosterior,
    rng: np.random.Generator,
    *,
    effective_size: int = 1000,
    most_steps: int = MOST_STEPS,
    progress: bool = False,
) -> tuple[Draws, Convergence]:
    """Run until the chain is long enough, or ``most_steps``; return it thinned, step by step."""
    import emcee

    start = grid.draw(400, rng)
    target = _Target(grid, start, rng)
    walkers = target.pack(start)[:WALKERS]
    modes = grid.surface.modes_km()[: WALKERS // 4]
    walkers[: len(modes), :2] = modes
    walkers[:, _SCORES.start :] += 1e-3 * rng.standard_normal((WALKERS, len(NAMES) - 2))
    walkers = target.pack(target.unpack(walkers))
    # A draw from a cell on a polygon's edge can fall just outside it.
    walkers[~np.isfinite(target(walkers)), :2] = modes[0]

    moves = [(emcee.moves.DEMove(), 0.5), (emcee.moves.MHMove(target.propose), 0.5)]
    sampler = emcee.EnsembleSampler(WALKERS, len(NAMES), target, moves=moves, vectorize=True)
    legacy = np.random.RandomState(rng.integers(2**32)).get_state()
    state, wanted = emcee.State(walkers, random_state=legacy), _BURN_IN + 300
    with progress_bar("MCMC steps", None, show=progress) as advance:
        while True:
            steps = min(wanted, most_steps) - sampler.iteration
            for state in sampler.sample(state, iterations=steps, skip_initial_state_check=True):  # noqa: B007, B020
                advance(1)
            burn_in = min(max(_BURN_IN, sampler.iteration // 10), sampler.iteration // 2)
            chain = sampler.get_chain(discard=burn_in)
            times = _autocorrelation_times(chain)
            needed = times.max() * max(LEAST_TIMES, effective_size / WALKERS)
            if len(chain) >= needed or sampler.iteration >= most_steps:
                break
            wanted = int(np.clip(1.25 * needed, sampler.iteration + 100, 2 * sampler.iteration))

    thin = -(-len(chain) * WALKERS // MOST_DRAWS_KEPT)
    draws = target.unpack(chain[::thin].reshape(-1, len(NAMES)))
    place = grid.area.plane.to_degrees(draws.east_km, draws.north_km)
    return draws, Convergence(
        walkers=WALKERS,
        steps=len(chain),
        burn_in=burn_in,
        acceptance=float(sampler.acceptance_fraction.mean()),
        autocorrelation_time=dict(zip(NAMES, times.tolist(), strict=True)),
        effective_sample_size=float(len(chain) * WALKERS / times.max()),
        converged=bool(len(chain) >= needed),
        inside_grid_region=float((grid.surface.level_at(*place) <= 0.9).mean()),
    )


def _autocorrelation_times(chain: Floats) -> Floats:
    """By emcee's estimator. A walker that never moved makes a parameter's as long as the chain."""
    from emcee.autocorr import integrated_time

    with np.errstate(invalid="ignore"):
        times = integrated_time(chain, tol=0)
    return np.asarray(np.maximum(np.nan_to_num(times, nan=len(chain)), 1.0))
