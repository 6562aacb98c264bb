"""Observed against predicted, each site's pull on the answer, and the fit as a whole."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from felt_inverse.arrays import Floats, Texts
from felt_inverse.forward.source import along_and_across
from felt_inverse.geo import distance_km, offsets_km
from felt_inverse.inversion.evidence.base import Evidence
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior
from felt_inverse.inversion.solvers.shapes import softmax
from felt_inverse.records.observations import Sites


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
) -> pd.DataFrame:
    """One row for each site and kind of evidence, with its 90 % predictive interval."""
    likelihood = grid.likelihood
    influence_km = leave_one_out(grid)
    parts = []
    for evidence, rows in zip(likelihood.evidence, likelihood.rows, strict=True):
        level = site_levels(grid, evidence, draws)
        scatter, row = evidence.scatter, evidence.row_of_site
        errors = scatter.site_error.draw(level.shape, rng)
        shared_sd = np.hypot(evidence.field_sd[row, None], scatter.ring)
        errors += shared_sd * rng.standard_normal(level.shape)
        replicated = np.sort(evidence.replicate(level + draws.scale * errors, rng), axis=1)
        low, high = replicated[:, (np.array([0.05, 0.95]) * level.shape[1]).astype(int)].T
        typical = np.median(level, axis=1)
        parts.append(
            observation_columns(evidence.kind, evidence.sites, evidence.observed(), centre)
            | {
                "predicted": evidence.expected(typical),
                "predicted_low": low,
                "predicted_high": high,
                "tail_probability": evidence.tail_probability(typical),
                "influence_km": influence_km[rows][row] / evidence.members[row],
            }
        )
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    tail = columns["tail_probability"]
    return pd.DataFrame(columns | {"odd": tail < min(0.002, 0.05 / len(tail))})


def site_levels(grid: GridPosterior, evidence: Evidence, draws: Draws) -> Floats:
    """The level at each site itself, unpooled: (sites, draws)."""
    sites = evidence.sites
    place = grid.area.plane.to_degrees(draws.east_km, draws.north_km)
    east, north = (
        a.T[:, None].astype(np.float32) for a in offsets_km(*place, sites.latitude, sites.longitude)
    )
    shapes = grid.likelihood.prior.shapes(draws.scores[None])
    predict = evidence.predictor(
        *along_and_across(east, north, shapes.strike_deg), shapes, pooled=False
    )
    return predict(draws.amplitudes[evidence.amplitude][None])[0][:, 0].astype(float)


def predictive_p_value(grid: GridPosterior, draws: Draws) -> float:
    """The chance that data made by the fitted model would fit it worse than the real data do."""
    likelihood = grid.likelihood
    place = grid.area.plane.to_degrees(draws.east_km, draws.north_km)
    predictors = likelihood.predictors(*place, likelihood.prior.shapes(draws.scores[None]))
    residual, _, _ = likelihood.residuals(predictors, draws.amplitudes[:, None])
    return float(chdtrc(max(likelihood.degrees, 1), (residual**2).sum(axis=0)).mean())


def leave_one_out(grid: GridPosterior) -> Floats:
    """For each row, how far the answer moves without its place, in km.

    Dropping rows from a Gaussian needs no new search: at every node the misfit falls by the square
    of their residual given all the others.
    """
    likelihood, sweep = grid.likelihood, grid.sweep
    nodes, best = np.arange(len(sweep.latitude)), sweep.log_terms.argmax(axis=0)
    shapes = likelihood.prior.shapes(sweep.scores[best][None])
    predictors = likelihood.predictors(sweep.latitude, sweep.longitude, shapes)
    residual, slopes, _ = likelihood.residuals(
        predictors, sweep.fit.amplitudes[:, best, nodes][:, None]
    )
    pool, basis = _pool_basis(likelihood)
    leverage = sum(
        (basis.T @ slope[:, 0]) ** 2 / sweep.fit.precision[2 * used, best, nodes]
        for used, slope in zip(likelihood.amplitudes_used, slopes, strict=True)
    )
    square = (basis.T @ residual[:, 0]) ** 2 / np.maximum(1 - leverage, 0.1)
    drop = np.equal.outer(pool, pool).astype(np.float32) @ square

    confidence = likelihood.noise.confidence
    misfit = sweep.fit.misfit[best, nodes]
    kept = (confidence + np.maximum(misfit - drop, 0)) / (confidence + misfit)
    east, north = (axis.ravel() for axis in np.meshgrid(sweep.east_km, sweep.north_km))
    # A node just outside a polygon still stands for the part of its cell within.
    log_density = sweep.log_evidence + np.maximum(grid.area.log_prior(east, north), -10)
    without = log_density - 0.5 * (confidence + likelihood.degrees - 1) * np.log(kept)
    # Cubing the density makes its mean a stand-in for the best centre.
    weight = softmax(3 * np.vstack([log_density, without]) + sweep.log_cell_km2, axis=1)
    x, y = weight @ east, weight @ north
    return np.asarray(np.hypot(x[1:] - x[0], y[1:] - y[0]))


def _pool_basis(likelihood: Likelihood) -> tuple[np.ndarray, Floats]:
    """Each row's place, and the whitener's columns made orthonormal within each place."""
    pool = np.unique(
        np.concatenate([each.pool for each in likelihood.evidence]), return_inverse=True
    )[1]
    basis = likelihood.whitener / np.linalg.norm(likelihood.whitener, axis=0)
    for shared in np.flatnonzero(np.bincount(pool) > 1):
        basis[:, pool == shared] = np.linalg.qr(basis[:, pool == shared])[0]
    return pool, basis
