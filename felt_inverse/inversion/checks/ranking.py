"""Ranking named candidate sources by their evidence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.geo import Plane, mean_point
from felt_inverse.inversion.model.place import Places
from felt_inverse.inversion.model.prior import STRIKE
from felt_inverse.inversion.solvers.grid import GridPosterior
from felt_inverse.inversion.solvers.shapes import Proposal, log_sum, log_turn_density, softmax
from felt_inverse.plates import SETTINGS
from felt_inverse.records.observations.candidates import Candidate

_SAMPLES, _SHAPES, _PAIRS = 512, 512, 8192
_STRIKE_GATHER = 0.8
"""Half of a fault's sources strike within about 6 degrees of its trace."""


def rank(
    grid: GridPosterior, candidates: Sequence[Candidate], rng: np.random.Generator
) -> pd.DataFrame:
    """Best first. The Bayes factor is against a source anywhere in the search area.

    Within a candidate every place is alike, and the settings have their local probabilities.
    """
    seed, rows = int(rng.integers(2**32)), []
    for candidate in candidates:
        # The same random numbers for each, so that chance does not decide a close ranking.
        same = np.random.default_rng(seed)
        longitude, latitude = shapely.get_coordinates(candidate.geometry).T
        plane = Plane(*mean_point(latitude, longitude))
        east, north, strike = _places(plane.project(candidate.geometry), candidate.radius_km, same)
        places = grid.place_prior.places(*grid.area.plane.to_km(*plane.to_degrees(east, north)))
        log_share = grid.place_prior.log_density(places)
        log_share -= np.maximum(log_sum(log_share), -300)
        each = [
            _log_evidence(grid, places, setting, log_share[code], strike, same)
            for code, setting in enumerate(SETTINGS)
            if setting in grid.place_prior.settings
        ]
        factor = float(log_sum(np.array(each))) - grid.refined.log_evidence
        rows.append((candidate.name, plane.latitude, plane.longitude, factor))
    table = pd.DataFrame(rows, columns=["name", "latitude", "longitude", "log_bayes_factor"])
    table["probability"] = softmax(table["log_bayes_factor"].to_numpy())
    return table.sort_values("log_bayes_factor", ascending=False, kind="stable", ignore_index=True)


def _log_evidence(
    grid: GridPosterior,
    places: Places,
    setting: str,
    log_share: Floats,
    strike: Floats | None,
    rng: np.random.Generator,
) -> float:
    """Of one setting, times its share of the sources at each place."""
    likelihood = grid.likelihood
    proposal = Proposal.first(likelihood.prior, setting)
    proposal = proposal.adapted(likelihood, places.take(np.arange(8)))[0]
    if strike is not None:
        proposal = replace(proposal, strike=float(strike), gather=_STRIKE_GATHER)
    shapes, log_weight = proposal.nodes(likelihood.prior, _SHAPES)
    if strike is not None:
        log_weight = log_weight + log_turn_density(shapes[:, STRIKE] - strike, _STRIKE_GATHER)
    which, at = np.arange(_PAIRS) % len(shapes), rng.permutation(_PAIRS) % _SAMPLES
    fit = likelihood.fit(places, setting, shapes, which, at).sum(axis=0)
    return float(log_sum(fit + log_weight[which] + log_share[at]) - np.log(_PAIRS / len(shapes)))


def _places(
    shape: shapely.Geometry, radius_km: float, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats | None]:
    """Centres that a candidate allows, and for a trace its strike in half turns."""
    dimension, strike = shapely.get_dimensions(shape), None
    if dimension == 2:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
        area = shapely.area(triangles)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        chosen = corners[rng.choice(len(area), _SAMPLES, p=area / area.sum())]
        east, north = np.einsum("nc,ncx->xn", rng.dirichlet(np.ones(3), _SAMPLES), chosen)
        return east, north, None
    points = shapely.get_coordinates(shape)
    if dimension == 1:
        along = shapely.line_interpolate_point(shape, rng.random(_SAMPLES), normalized=True)
        points = shapely.get_coordinates(along)
        axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
        strike = np.asarray(np.arctan2(*axis) / np.pi)
    offset = radius_km * np.sqrt(rng.random(_SAMPLES)) * np.exp(2j * np.pi * rng.random(_SAMPLES))
    east, north = points[rng.integers(len(points), size=_SAMPLES)].T
    return east + offset.real, north + offset.imag, strike
