"""Arrange the Latin hypercubes that integrate over a source's shape.

    python benchmarks/make_rules.py

This rewrites rules.npz in felt_inverse/inversion/solvers/, in about a minute. It uses no data.
Points swap values within a column while that lowers their kernel discrepancy from the normal law
(Hickernell's measure of how badly they may integrate a smooth function).
"""

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.model import prior as shape
from felt_inverse.inversion.solvers import rules

SWEEPS = 4
IMPORTANCE = {
    shape.MAGNITUDE: 1.6,
    **dict.fromkeys((shape.GAP, shape.DEPTH, shape.B_VALUE), 0.8),
    **dict.fromkeys((shape.SCALE, shape.ZEROS, shape.DECAY), 0.6),
    **dict.fromkeys((shape.LENGTH, shape.SILENT, shape.EAST, shape.NORTH), 0.5),
    **dict.fromkeys((shape.WIDTH, shape.STRIKE), 0.25),
}
"""Roughly, how much a likelihood varies with each number. This sways the rule's noise alone."""


def kernel(scores: Floats, column: int) -> Floats:
    """Between the points' values in one column. Its mean under the column's law is 1."""
    apart = scores[:, None] - scores
    if column == shape.STRIKE:
        return 1 + IMPORTANCE[column] * np.cos(2 * np.pi * apart)
    mean = np.exp(-(scores**2) / 4) / np.sqrt(2)
    bumps = np.exp(-(apart**2) / 2) - mean[:, None] - mean + 3**-0.5
    return 1 + IMPORTANCE[column] * (bumps + np.outer(scores, scores) / 3) / 1.6


def arranged(size: int) -> Ints:
    """Each point's rank in each column."""
    rng = np.random.default_rng(size)
    ranks = np.column_stack([rng.permutation(size) for _ in range(shape.SHAPE_SIZE)])
    kernels = np.array([kernel(each, at) for at, each in enumerate(rules.scores_of(ranks).T)])
    for column in list(range(shape.SHAPE_SIZE)) * SWEEPS:
        own, rest = kernels[column], np.delete(kernels, column, axis=0).prod(axis=0)
        for _ in range(4):
            cross = rest @ own
            change = _spread(rest) * _spread(own) - 2 * _spread(cross)
            free = np.ones(size, dtype=bool)
            for pair in np.argsort(change, axis=None)[: 4 * size]:
                a, b = divmod(pair, size)
                if free[a] and free[b] and _change(rest, own, a, b) < -1e-9:
                    ranks[[a, b], column] = ranks[[b, a], column]
                    own[[a, b]] = own[[b, a]]
                    own[:, [a, b]] = own[:, [b, a]]
                    free[[a, b]] = False
    return ranks


def _spread(matrix: Floats) -> Floats:
    return np.diag(matrix)[:, None] + np.diag(matrix) - matrix - matrix.T


def _change(rest: Floats, own: Floats, a: int, b: int) -> float:
    """In the discrepancy, were two points to swap their values."""
    one, other = rest[a] - rest[b], own[a] - own[b]
    return (one[a] - one[b]) * (other[a] - other[b]) - 2 * one @ other


if __name__ == "__main__":
    made = {str(size): arranged(size).astype(np.uint16) for size in rules.SIZES}
    np.savez_compressed(rules.BUNDLED_FILE, **made)
