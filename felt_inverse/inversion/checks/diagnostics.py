"""Observed against predicted, and the fit as a whole."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from felt_inverse.arrays import Floats, Texts
from felt_inverse.geo import distance_km
from felt_inverse.inversion.evidence.base import Evidence
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.prior import SCALE
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior
from felt_inverse.inversion.solvers.shapes import log_sum, softmax
from felt_inverse.records.observations.arrays import Sites

_MOST_DRAWS, _LEAST_DRAWS, _MOST_VALUES = 100, 30, 2_000_000
_MOST_DEVIANCE = 9.0
"""One odd site is named as such, and does not condemn the whole fit."""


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
    likelihood: Likelihood,
    draws: Draws,
    centre: tuple[float, float],
    influence_km: Floats,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, float]:
    """One row for each site and kind of evidence, with its 90 % predictive interval; and the
    chance that data made by the fitted model would fit it worse than the real data do."""
    sites = sum(len(each.sites) for each in likelihood.evidence)
    draws = draws.some(int(np.clip(_MOST_VALUES // sites, _LEAST_DRAWS, _MOST_DRAWS)), rng)
    size = draws.amplitudes.shape[1]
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
