"""Ranking named candidate sources by their evidence."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.geo import Plane, mean_point
from felt_inverse.inversion.model.prior import STRIKE, draw_turn
from felt_inverse.inversion.solvers.grid import GridPosterior
from felt_inverse.inversion.solvers.shapes import ShapePool, softmax
from felt_inverse.records.candidates import Candidate

_SAMPLES = 4000
_STRIKE_GATHER = 0.8
"""Half of a fault's sources strike within about 6 degrees of its trace."""


def rank(
    grid: GridPosterior, candidates: Sequence[Candidate], rng: np.random.Generator
) -> pd.DataFrame:
    """Best first. The Bayes factor is against a source anywhere in the search area."""
    seed, rows = int(rng.integers(2**32)), []
    for candidate in candidates:
        # The same random numbers for each, so that chance does not decide a close ranking.
        same = np.random.default_rng(seed)
        longitude, latitude = shapely.get_coordinates(candidate.geometry).T
        plane = Plane(*mean_point(latitude, longitude))
        east, north, strike = _places(plane.project(candidate.geometry), candidate.radius_km, same)
        scores = ShapePool.from_prior(same, _SAMPLES).scores
        if strike is not None:
            scores[:, STRIKE] = strike + draw_turn(scores[:, STRIKE], _STRIKE_GATHER)
        fit = grid.likelihood.fit(*plane.to_degrees(east, north), scores[None])
        log_evidence = np.logaddexp.reduce(fit.log_evidence[0]) - np.log(_SAMPLES)
        rows.append(
            (candidate.name, plane.latitude, plane.longitude, log_evidence - grid.log_evidence)
        )
    table = pd.DataFrame(rows, columns=["name", "latitude", "longitude", "log_bayes_factor"])
    table["probability"] = softmax(table["log_bayes_factor"].to_numpy())
    return table.sort_values("log_bayes_factor", ascending=False, kind="stable", ignore_index=True)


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
