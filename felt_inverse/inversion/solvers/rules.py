"""Fixed Latin hypercubes of shapes, which ``benchmarks/make_rules.py`` arranges."""

import math
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import ndtri

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.model.prior import STRIKE

BUNDLED_FILE = Path(__file__).with_name("rules.npz")
SIZES = (4, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 128, 192, 256, 384, 512)


def scores_of(ranks: Ints) -> Floats:
    """Normal scores of variance 1, but for the strike, which is uniform from 0 to 2."""
    quantile = (ranks + 0.5) / len(ranks)
    scores = ndtri(quantile)
    scores /= scores.std(axis=0)
    scores[:, STRIKE] = quantile[:, STRIKE] + ranks[:, STRIKE] % 2
    return np.asarray(scores)


def rule(size: float) -> Floats:
    """The scores of the rule that is nearest in size."""
    return _read(min(SIZES, key=lambda each: abs(math.log(each / size))))


@cache
def _read(size: int) -> Floats:
    with np.load(BUNDLED_FILE) as file:
        return scores_of(file[str(size)])
