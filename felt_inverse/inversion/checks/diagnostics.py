"""Observed against predicted, each site's pull on the answer, and the fit as a whole."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from felt_inverse.arrays import Floats, Texts
from felt_inverse.geo import distance_km, spatial_median
from felt_inverse.inversion.evidence.base import Evidence
from felt_inverse.inversion.evidence.table import NODES
from felt_inverse.inversion.model.prior import SCALE
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior
from felt_inverse.inversion.solvers.shapes import log_sum, softmax
from felt_inverse.records.observations.arrays import Sites

_MOST_DRAWS, _LEAST_DRAWS, _MOST_VALUES = 100, 30, 2_000_000
_MOST_DEVIANCE = 9.0
"""One odd site is named as such, and does not condemn the whole fit."""
_QUICK_NODES, _THINNING = 300, 8


def observation_columns(
    kind: str, sites: Sites, observed: tuple[Floats, Floats, Texts], centre: tuple[float, float]
) -> dict[str, np.ndarray]:
    """The columns of a result's ``sites`` table that no model decides. An open end is NaN."""
    low, high, text = observed
    return {
        "kind": np.full(len(sites), kind, dtype=object),
        "site": sites.site,
        "name": sites.label,
        "latitude": sites.latitude,
        "longitude": sites.longitude,
        "source": sites.source,
        "distance_km": distance_km(*centre, sites.latitude, sites.longitude),
        "observed": text,
        "observed_low": np.where(np.isfinite(low), low, np.nan),
        "observed_high": np.where(np.isfinite(high), high, np.nan),
    }


def site_table(
    grid: GridPosterior, draws: Draws, centre: tuple[float, float], rng: np.random.Generator
) -> tuple[pd.DataFrame, float]:
    """One row for each site and kind of evidence, with its 90 % predictive interval; and the
    chance that data made by the fitted model would fit it worse than the real data do."""
    likelihood = grid.likelihood
    sites = sum(len(each.sites) for each in likelihood.evidence)
    draws = draws.some(int(np.clip(_MOST_VALUES // sites, _LEAST_DRAWS, _MOST_DRAWS)), rng)
    influence_km, size = leave_one_out(grid), draws.amplitudes.shape[1]
    scores = rng.permutation(ndtri((np.arange(size) + 0.5) / size))
    scores *= np.exp(draws.sources.shapes[:, SCALE])
    parts, misfit, degrees = [], np.zeros(size), 0.0
    for kind, predicted in enumerate(likelihood.predict(draws.sources, pooled=False)):
        evidence, median = likelihood.evidence[kind], predicted.median + draws.amplitudes[kind]
        errors = np.reshape(evidence.site_sd, (-1, 1)) * scores
        replicated = np.sort(evidence.replicate(median + errors, rng), axis=1)
        low, high = replicated[:, (np.array([0.05, 0.95]) * size).astype(int)].T
        typical, row = np.sort(median, axis=1)[:, size // 2], evidence.row_of_site
        listing = int(np.median(evidence.listing(draws.sources.shapes)))
        deviance = evidence.deviance(np.column_stack([typical, median]), listing)
        observed, weights = evidence.observed(), evidence.weights[row]
        misfit += weights @ np.minimum(deviance[:, 1:], _MOST_DEVIANCE)
        degrees += float(weights @ _degrees(evidence, observed, deviance[:, 1:].mean(axis=1)))
        parts.append(
            observation_columns(evidence.kind, evidence.sites, observed, centre)
            | {
                "predicted": evidence.expected(typical),
                "predicted_low": low,
                "predicted_high": high,
                "tail_probability": 2 * ndtr(-np.sqrt(np.maximum(deviance[:, 0], 0))),
                "influence_km": influence_km[likelihood.rows[kind]][row] / evidence.members[row],
                "mapped_term": evidence.ground.term,
            }
        )
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    odd = columns["tail_probability"] < min(0.002, 0.05 / sites)
    return pd.DataFrame(columns | {"odd": odd}), float(chdtrc(max(degrees, 1), misfit).mean())


def _degrees(evidence: Evidence, observed: tuple[Floats, Floats, Texts], mean: Floats) -> Floats:
    """The deviance to expect of each site. A zero or a bound that is plainly met has none."""
    low, high, _ = observed
    two_sided = np.isfinite(low + high) & ((low > 0) | (evidence.kind == "intensities"))
    return np.where(two_sided, 1.0, np.minimum(mean, 1.0))


def leave_one_out(grid: GridPosterior) -> Floats:
    """For each row, how far the answer moves without its place, in km.

    It needs no new search: the likelihood of each node's best sources is divided by that row's.
    """
    likelihood, sweep = grid.likelihood, grid.sweep
    at = np.argsort(-sweep.log_density, kind="stable")
    # The likeliest nodes, and a thinned sample of the rest, to which the answer might jump.
    fine = len(at) > _QUICK_NODES
    likeliest, sources_a_node = (len(at) // 3, 12) if fine else (len(at) // 5, 3)
    at = np.concatenate([at[:likeliest], at[likeliest::_THINNING]])
    log_cell = sweep.nodes.log_cell_km2[at] + np.log(_THINNING) * (np.arange(len(at)) >= likeliest)
    pools = np.concatenate([each.pool for each in likelihood.evidence])
    place = np.unique(pools, return_inverse=True)[1]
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


def posterior_checks(grid: GridPosterior, centre: tuple[float, float]) -> dict[str, float]:
    """What the advice and the answer are judged from. docs/results.md describes each."""
    checks = {
        "useful_shapes": grid.sweep.useful_shapes,
        "area_over_prior": _area_over_prior(grid),
    }
    if grid.place_prior.follows_seismicity:
        flat = grid.refined.flat_surface
        latitude, longitude = flat.centre()
        checks["flat_prior_latitude"], checks["flat_prior_longitude"] = latitude, longitude
        checks["flat_prior_area90_km2"] = flat.area_km2(0.9)
        checks["prior_shift_km"] = float(distance_km(*centre, latitude, longitude))
    if len(grid.likelihood.kinds) > 1 and grid.likelihood.kinds[0] == "counts":
        apart = grid.scout.log_evidence(slice(1)) + grid.scout.log_evidence(slice(1, None))
        checks["log_agreement"] = grid.sweep.log_evidence(slice(None)) - apart
    return checks


def _area_over_prior(grid: GridPosterior) -> float:
    """Of the 90 % regions, on the same nodes."""
    nodes, areas = grid.sweep.nodes, []
    for log_density in (grid.sweep.log_density, log_sum(nodes.log_prior)):
        order = np.argsort(-log_density, kind="stable")
        log_cell = nodes.log_cell_km2[order]
        enclosed = np.cumsum(softmax(log_density[order] + log_cell))
        areas.append(np.interp(0.9, enclosed, np.cumsum(np.exp(log_cell))))
    return float(areas[0] / areas[1])
