"""Sampling the posterior with emcee.

A point is east, north, the setting (the whole part of a number from 0 to 3) and the shape. The
amplitudes are integrated out, and drawn afresh for each source. Some steps are differential-
evolution moves, which owe nothing to the grid. The others propose a fresh source from the grid, so
that walkers pass between modes and settings. Metropolis's rule corrects both to one likelihood.
"""

from typing import Any

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.likelihood import Whole
from felt_inverse.inversion.model import prior as shape
from felt_inverse.inversion.result import Convergence
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior
from felt_inverse.locale import tr
from felt_inverse.plates import SETTINGS
from felt_inverse.progress import progress_bar

WALKERS = 48
MOST_STEPS = 8000
MOST_DRAWS_KEPT = 5000
LEAST_TIMES = 50
"""A chain must be this many autocorrelation times long for that time to be trusted."""
_SETTING, _SHAPE = 2, slice(3, None)
_WATCHED = {
    "length": shape.LENGTH,
    "width": shape.WIDTH,
    "depth": shape.DEPTH,
    "b": shape.B_VALUE,
    "decay": shape.DECAY,
    "magnitude": shape.MAGNITUDE,
    "noise": shape.SCALE,
}
_BURN_IN = 60


class _Target:
    """The log posterior, and the proposal from the grid."""

    def __init__(self, grid: GridPosterior, rng: np.random.Generator) -> None:
        self.grid, self.rng = grid, rng

    def sources(self, points: Floats) -> Whole:
        places = self.grid.place_prior.places(points[:, 0], points[:, 1])
        return Whole(places, points[:, _SETTING].astype(np.intp), points[:, _SHAPE])

    def __call__(self, points: Floats) -> Floats:
        """A row for each point: its log posterior, and then its amplitudes as emcee's blobs."""
        grid, likelihood = self.grid, self.grid.likelihood
        answer = np.zeros((len(points), 1 + len(likelihood.evidence)))
        answer[:, 0] = grid.area.log_prior(points[:, 0], points[:, 1])
        setting, shapes = points[:, _SETTING], points[:, _SHAPE]
        inside = (
            (setting >= 0) & (setting < len(SETTINGS)) & (abs(shapes[:, shape.STRIKE] - 1) <= 1)
        )
        answer[~inside, 0] = -np.inf
        if (at := np.flatnonzero(np.isfinite(answer[:, 0]))).size:
            sources = self.sources(points[at])
            log_likelihood, amplitudes = likelihood.settle(sources, self.rng)
            by_setting = grid.place_prior.log_density(sources.places)
            answer[at, 0] += log_likelihood + sources.log_shape_prior(likelihood.prior)
            answer[at, 0] += by_setting[sources.setting, np.arange(len(at))]
            answer[at, 1:] = amplitudes.T
        return answer

    def _log_proposal(self, points: Floats) -> Floats:
        grid, codes = self.grid, points[:, _SETTING].astype(np.intp)
        chance = grid.setting_chances(points[:, 0], points[:, 1])[codes, np.arange(len(codes))]
        answer = np.log(grid.surface.node_density(points[:, 0], points[:, 1]) * chance + 1e-300)
        for setting, proposal in grid.proposals.items():
            at = codes == SETTINGS.index(setting)
            answer[at] += proposal.log_density(points[at, _SHAPE])
        return np.asarray(answer)

    def propose(self, points: Floats, _: Any) -> tuple[Floats, Floats]:
        """New points, and ln q(old) - ln q(new)."""
        grid, rng, new = self.grid, self.rng, np.empty_like(points)
        new[:, 0], new[:, 1] = grid.surface.places(rng.random(len(new)), rng)
        codes = grid.draw_settings(new[:, 0], new[:, 1], rng)
        new[:, _SETTING] = codes + rng.random(len(new))
        for setting, proposal in grid.proposals.items():
            at = codes == SETTINGS.index(setting)
            new[at, _SHAPE] = proposal.draw(int(at.sum()), rng)
        return new, self._log_proposal(points) - self._log_proposal(new)


def _walkers(grid: GridPosterior, target: _Target, rng: np.random.Generator) -> Floats:
    start = grid.draw(4 * WALKERS, rng)
    places, setting = start.sources.places, start.sources.setting + rng.random(4 * WALKERS)
    points = np.column_stack([places.east_km, places.north_km, setting, start.sources.shapes])
    # A draw from a cell on a polygon's edge can fall just outside it.
    inside = np.isfinite(target(points)[:, 0])
    points[~inside, :2] = grid.surface.modes_km()[0]
    return points[np.argsort(~inside, kind="stable")[:WALKERS]]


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

    target = _Target(grid, rng)
    walkers = _walkers(grid, target, rng)
    moves = [(emcee.moves.DEMove(), 0.2), (emcee.moves.MHMove(target.propose), 0.8)]
    sampler = emcee.EnsembleSampler(*walkers.shape, target, moves=moves, vectorize=True)
    legacy = np.random.RandomState(rng.integers(2**32)).get_state()
    state, wanted = emcee.State(walkers, random_state=legacy), _BURN_IN + 300
    with progress_bar(tr("MCMC steps"), None, show=progress) as advance:
        while True:
            steps = min(wanted, most_steps) - sampler.iteration
            for state in sampler.sample(state, iterations=steps, skip_initial_state_check=True):  # noqa: B007, B020
                advance(1)
            burn_in = min(max(_BURN_IN, sampler.iteration // 10), sampler.iteration // 2)
            chain = sampler.get_chain(discard=burn_in)
            amplitudes = sampler.get_blobs(discard=burn_in).reshape(len(chain), WALKERS, -1)
            times = _autocorrelation_times(chain, amplitudes)
            needed = max(times.values()) * max(LEAST_TIMES, effective_size / WALKERS)
            if len(chain) >= needed or sampler.iteration >= most_steps:
                break
            wanted = int(np.clip(1.25 * needed, sampler.iteration + 100, 2 * sampler.iteration))

    thin = -(-len(chain) * WALKERS // MOST_DRAWS_KEPT)
    points, amplitudes = (np.concatenate(each[::thin]) for each in (chain, amplitudes))
    sources = target.sources(points)
    level = grid.surface.level_at(sources.places.latitude, sources.places.longitude)
    return Draws(sources, amplitudes.T), Convergence(
        walkers=WALKERS,
        steps=len(chain),
        burn_in=burn_in,
        acceptance=float(sampler.acceptance_fraction.mean()),
        autocorrelation_time=times,
        effective_sample_size=len(chain) * WALKERS / max(times.values()),
        converged=bool(len(chain) >= needed),
        inside_grid_region=float((level <= 0.9).mean()),
    )


def _autocorrelation_times(chain: Floats, amplitudes: Floats) -> dict[str, float]:
    """By emcee's estimator. A walker that never moved makes a parameter's as long as the chain."""
    from emcee.autocorr import integrated_time

    shapes = chain[..., _SHAPE]
    series = {"east": chain[..., 0], "north": chain[..., 1], "setting": chain[..., _SETTING]}
    series |= {name: shapes[..., index] for name, index in _WATCHED.items()}
    series["strike"] = np.cos(2 * np.pi * shapes[..., shape.STRIKE])
    series["productivity"] = amplitudes[..., 0]
    with np.errstate(invalid="ignore"):
        times = integrated_time(np.stack(list(series.values()), axis=-1), tol=0)
    times = np.maximum(np.nan_to_num(times, nan=len(chain)), 1.0)
    return dict(zip(series, times.tolist(), strict=True))
