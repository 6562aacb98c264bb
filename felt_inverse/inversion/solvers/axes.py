"""Grid lines that crowd where the probability is, and interpolation between them."""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.surface import bracket, cell_edges


def first_axis(bounds_km: tuple[float, float], peaks_km: Floats, size: int) -> Floats:
    """Lines close together at the peaks of shaking, and wider apart with distance from them."""
    fine = np.linspace(*bounds_km, 400)
    density = 1 / (np.abs(fine[:, None] - peaks_km).min(axis=1) + 25.0)
    return _spread(cell_edges(fine), density * np.diff(cell_edges(fine)), size)


def next_axis(axis: Floats, mass: Floats, size: int) -> Floats:
    """Lines that follow a marginal probability, without deserting the rest of the area."""
    edges = cell_edges(axis)
    width = np.diff(edges)
    spacing = 1 / ((mass / width) ** 0.35 + 1e-12)
    spacing *= (width / spacing).sum() / (0.8 * size)
    # Spacing grows only gradually, so that interpolation stays smooth and the tails are seen.
    spacing = (spacing + 0.9 * np.abs(axis[:, None] - axis)).min(axis=1)
    return _spread(edges, width / spacing, size)


def _spread(edges: Floats, share: Floats, size: int) -> Floats:
    total = np.concatenate([[0.0], np.cumsum(share)])
    return np.interp(np.linspace(0, total[-1], size), total, edges)


def subdivide(axis: Floats, parts: int, also: Floats) -> tuple[Floats, Floats]:
    """A finer axis that ``also`` has these lines, and the cubic Hermite matrix to it."""
    fine = np.interp(np.arange((len(axis) - 1) * parts + 1) / parts, np.arange(len(axis)), axis)
    fine = np.union1d(fine, also.clip(axis[0], axis[-1]))
    below, t = bracket(axis, fine)
    t, width = t[:, None], np.diff(axis)[below, None]
    value = np.eye(len(axis))
    # A node's slope is that of the parabola through it and its neighbours.
    steps = np.diff(axis)[:, None]
    chords = np.diff(value, axis=0) / steps
    inner = (chords[:-1] * steps[1:] + chords[1:] * steps[:-1]) / (steps[1:] + steps[:-1])
    slope = np.vstack([chords[:1], inner, chords[-1:]])
    matrix = (1 - t) ** 2 * ((1 + 2 * t) * value[below] + t * width * slope[below])
    matrix += t**2 * ((3 - 2 * t) * value[below + 1] - (1 - t) * width * slope[below + 1])
    return fine, matrix
