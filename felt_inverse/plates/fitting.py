"""Fitting a plate's upper face to hypocentres.

Most shocks lie on the face or under it, so the face is a low quantile of their depths. A profile
across the trench is fitted first for each arc. A spline then departs from it as far as the shocks
ask, which leaves a plausible shape where there are none, as off Nankai. The spline is in
the root of the depth; ``outlines.py`` has its knots' spacing and the model-drawn trenches.
"""

import numpy as np
import shapely
from scipy import optimize, sparse
from scipy.sparse.linalg import spsolve

from felt_inverse.arrays import Bools, Floats
from felt_inverse.errors import InputError
from felt_inverse.geo import Plane
from felt_inverse.locale import tr
from felt_inverse.plates.outlines import (
    PACIFIC_OUTLINE,
    PHILIPPINE_SEA_OUTLINE,
    Outline,
    between_the_plates_km,
)
from felt_inverse.plates.sheet import KM_A_DEGREE
from felt_inverse.plates.spline import Spline, basis

QUANTILE = 0.2
CRUST_KM = 25.0
"""Shallower shocks may be the upper plate's, and are left out."""
_TRENCH_DIP_DEG = 4.0
_JOINT_KM = 100.0
_LEAST_SHOCKS = 50
_ROUNDS = 30
# The rest are in the spline's unit, the square root of km: 0.1 is 1.4 km at a depth of 50 km.
_ROUNDED = 0.1
"""The quantile loss is a parabola within this."""
_OUTLIER = 1.5
"""A shock this far above the face belongs to something else."""
_STIFFNESS, _PULL, _TRENCH_WEIGHT = 1.0, 0.05, 10.0


def fit_plates(latitude: Floats, longitude: Floats, depth_km: Floats) -> list[Spline]:
    """The Pacific and Philippine Sea plates, from hypocentres whose depths can be trusted."""
    upper = _inside(PHILIPPINE_SEA_OUTLINE, latitude, longitude)
    upper &= depth_km < between_the_plates_km(longitude)
    return [
        fit_plate(outline, latitude[rows], longitude[rows], depth_km[rows])
        for outline, rows in ((PACIFIC_OUTLINE, ~upper), (PHILIPPINE_SEA_OUTLINE, upper))
    ]


def fit_plate(outline: Outline, latitude: Floats, longitude: Floats, depth_km: Floats) -> Spline:
    """One plate, from the hypocentres within its outline and under the crust."""
    used = _inside(outline, latitude, longitude) & (depth_km >= CRUST_KM)
    if used.sum() < _LEAST_SHOCKS:
        raise InputError(
            tr(
                "{used} shocks are too few to fit the {plate} plate: that takes {least_shocks}. "
                "Add years.",
                used=used.sum(),
                plate=outline.plate,
                least_shocks=_LEAST_SHOCKS,
            )
        )
    latitude, longitude, root = latitude[used], longitude[used], np.sqrt(depth_km[used])
    weight = _declustered(latitude, longitude)
    step = outline.step_deg
    knots: list[Floats] = [
        step * np.arange(axis.min() // step - 2, axis.max() // step + 4) for axis in outline.ring.T
    ]
    rows, columns = map(len, knots)
    km, beyond = _from_trench(outline, latitude, longitude)
    shapes = [_fit_profile(outline, km, root, weight * share) for share in (1 - beyond, beyond)]
    km, beyond = _from_trench(outline, np.repeat(knots[0], columns), np.tile(knots[1], rows))
    first, second = (_profile(outline, km, shape) for shape in shapes)
    start = first + beyond * (second - first)

    design = _design(knots, step, latitude, longitude)
    trench = shapely.get_coordinates(shapely.LineString(outline.trench).segmentize(step / 2))
    pinned = _design(knots, step, *trench.T)
    fixed = _penalty(rows, columns, step) + _TRENCH_WEIGHT * pinned.T @ pinned
    pull = _TRENCH_WEIGHT * pinned.T @ (np.sqrt(outline.trench_depth_km) - pinned @ start)
    target, departure = root - design @ start, np.zeros_like(start)
    for done in range(_ROUNDS):
        below = target - design @ departure
        working = weight * np.where(below > 0, QUANTILE, 1 - QUANTILE)
        # The first round knows only the profile, from which good shocks too may lie far.
        working /= np.maximum(np.abs(below), _ROUNDED) if done else 1.0
        working *= below > -_OUTLIER * (1 if done else 2)
        weighted = design.T * working
        departure = spsolve((weighted @ design + fixed).tocsc(), weighted @ target + pull)
    coefficients = (start + departure).reshape(rows, columns)
    south, west = (round(float(axis[0]), 6) for axis in knots)
    return Spline(outline.plate, outline.ring, south, west, step, coefficients)


def _inside(outline: Outline, latitude: Floats, longitude: Floats) -> Bools:
    return np.asarray(shapely.contains_xy(shapely.Polygon(outline.ring), latitude, longitude))


def _declustered(latitude: Floats, longitude: Floats) -> Floats:
    """Weights by which the n shocks of a tenth of a degree count as the square root of n."""
    cells = np.floor(np.c_[latitude, longitude] * 10)
    _, cell, counts = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
    return np.asarray(counts[cell.ravel()] ** -0.5)


def _from_trench(outline: Outline, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """The km from the trench, negative seaward, and a share that rises to 1 past the joint."""
    trench = np.array(outline.trench)
    plane = Plane(*trench.mean(axis=0))
    line = shapely.LineString(np.column_stack(plane.to_km(*trench.T)))
    places = shapely.points(*plane.to_km(latitude, longitude))
    km = shapely.distance(line, places)
    along_km = line.project(places) - line.project(shapely.Point(*plane.to_km(*outline.joint)))
    # Outside the outline, a point is seaward if the trench is the nearest part of the boundary.
    points = shapely.points(latitude, longitude)
    rest = shapely.LineString([trench[-1], *outline.landward, trench[0]])
    nearer = shapely.distance(shapely.LineString(trench), points) < shapely.distance(rest, points)
    seaward = nearer & ~_inside(outline, latitude, longitude)
    return np.where(seaward, -km, km), (1 + np.tanh(along_km / _JOINT_KM)) / 2


def _profile(outline: Outline, landward_km: Floats, shape: Floats) -> Floats:
    """The root of the depth of a plate that bends at a steady rate until it has its final dip."""
    degrees_a_km, final_dip_deg = shape
    km = np.arange(0.0, 2000.0, 2.0)
    slope = np.tan(np.radians(np.minimum(_TRENCH_DIP_DEG + degrees_a_km * km, final_dip_deg)))
    root = np.sqrt(outline.trench_depth_km + 2.0 * (np.cumsum(slope) - slope))
    seaward = np.minimum(landward_km, 0.0) * (root[1] - root[0]) / 2.0
    return np.asarray(np.interp(landward_km, km, root) + seaward)


def _fit_profile(outline: Outline, landward_km: Floats, root: Floats, weight: Floats) -> Floats:
    def loss(shape: Floats) -> float:
        below = np.maximum(root - _profile(outline, landward_km, shape), -_OUTLIER)
        return float(weight @ np.maximum(QUANTILE * below, (QUANTILE - 1) * below))

    bounds = [(0.01, 0.5), (10.0, 70.0)]
    return np.asarray(optimize.minimize(loss, [0.1, 35.0], method="Nelder-Mead", bounds=bounds).x)


def _design(
    knots: list[Floats], step: float, latitude: Floats, longitude: Floats
) -> sparse.csr_array:
    north, east = (
        sparse.csr_array(basis(values, axis[0], step, len(axis)))
        for values, axis in zip((latitude, longitude), knots, strict=True)
    )
    rows, columns = map(len, knots)
    return (
        north[:, np.repeat(np.arange(rows), columns)] * east[:, np.tile(np.arange(columns), rows)]
    )


def _penalty(rows: int, columns: int, step: float) -> sparse.csr_array:
    """A thin plate's bending and a weak pull towards the profile, with 50 km as unit length."""

    def differences(north: int, east: int) -> sparse.csr_array:
        factors = np.diff(np.eye(rows), north, axis=0), np.diff(np.eye(columns), east, axis=0)
        operator = sparse.kron(*map(sparse.csr_array, factors), format="csr")
        return operator.T @ operator

    area = (step * KM_A_DEGREE / 50.0) ** 2
    bending = differences(2, 0) + 2 * differences(1, 1) + differences(0, 2)
    return _STIFFNESS / area * bending + _PULL * area * differences(0, 0)
