"""How far the answer moves without each place."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km, spatial_median
from felt_inverse.inversion.evidence.table import NODES
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.solvers.grid import GridPosterior
from felt_inverse.inversion.solvers.shapes import log_sum, softmax

MOST_RERUNS = 20
"""In a table of more sites than this, one matters less, and the estimate will do."""
_QUICK_NODES, _THINNING = 300, 8


def influence_km(grid: GridPosterior, problem: Problem | None = None) -> Floats:
    """For each row of the likelihood. Given its problem, a few places are left out in earnest."""
    likelihood, km = grid.likelihood, leave_one_out(grid)
    if problem is None or max(len(each.sites) for each in likelihood.evidence) > MOST_RERUNS:
        return km
    centre, place = problem.solve().surface.centre(), _places(likelihood)
    pairs = list(zip(likelihood.evidence, likelihood.rows, strict=True))
    for number in range(place.max() + 1):
        keys = [each.sites.site[place[rows][each.row_of_site] == number] for each, rows in pairs]
        with suppress(InputError):  # It was the only place.
            other = _without(problem, set(np.concatenate(keys))).solve().surface.centre()
            km[place == number] = distance_km(*centre, *other)
    return km


def _without(problem: Problem, keys: set[str]) -> Problem:
    tables = {"counts": problem.known_counts, "intensities": problem.intensities}
    kept: dict[str, Any] = {
        name: table.take(~table.sites.among(keys))
        for name, table in tables.items()
        if table is not None
    }
    return replace(problem, reports=None, **kept)


def _places(likelihood: Likelihood) -> Ints:
    """A number for each row, which rows of different kinds at one place share."""
    pools = np.concatenate([each.pool for each in likelihood.evidence])
    return np.unique(pools, return_inverse=True)[1]


def leave_one_out(grid: GridPosterior) -> Floats:
    """An estimate for each row, which may be out by a factor of three where places are few.

    It needs no new search: the likelihood of each node's best sources is divided by that row's.
    The weights of the others, and the prior, stay as they were.
    """
    likelihood, sweep = grid.likelihood, grid.sweep
    at = np.argsort(-sweep.log_density, kind="stable")
    # The likeliest nodes, and a thinned sample of the rest, to which the answer might jump.
    fine = len(at) > _QUICK_NODES
    likeliest, sources_a_node = (len(at) // 3, 12) if fine else (len(at) // 5, 3)
    at = np.concatenate([at[:likeliest], at[likeliest::_THINNING]])
    log_cell = sweep.nodes.log_cell_km2[at] + np.log(_THINNING) * (np.arange(len(at)) >= likeliest)
    place = _places(likelihood)
    sources, log_share = sweep.weightiest(at, sources_a_node)
    gain = np.zeros((place.max() + 2, log_share.size))
    for kind, predicted in enumerate(likelihood.predict(sources)):
        fit = likelihood.evidence[kind].table.amplitudes(predicted)
        chance, by_row = softmax(fit.log_density, axis=1), fit.by_row
        least = np.minimum.reduce([by_row[..., node] for node in range(0, NODES, NODES // 4)])
        inverse = np.exp(np.minimum(least[..., None] - by_row, 40))
        rest = np.log(np.einsum("rsn,sn->rs", inverse, chance) + 1e-30) - least
        gain += (np.arange(len(gain))[:, None] == place[likelihood.rows[kind]]) @ rest
    by_source = gain.reshape(len(gain), *log_share.shape) + log_share
    without = sweep.log_density[at] + log_sum(by_source.transpose(1, 0, 2))
    east, north = (axis[at] for axis in sweep.nodes.points_km)
    x, y = spatial_median(east, north, softmax(3 * without + log_cell, axis=1), smooth_km=10.0)
    return np.asarray(np.hypot(x[:-1] - x[-1], y[:-1] - y[-1]))[place]
