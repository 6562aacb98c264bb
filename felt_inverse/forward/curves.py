"""Felt shocks against distance, for many sequences that differ in b, depth and largest shock.

    count = N * integral up to the largest shock of GR(M; b) * Phi((I - threshold) / sigma) dM

The productivity N is the height of the Gutenberg-Richter line at magnitude 4.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from felt_inverse.arrays import Floats, Ints
from felt_inverse.forward.planes import Planes
from felt_inverse.forward.rates import (
    LEAST_MAGNITUDE,
    REFERENCE_MAGNITUDE,
    THRESHOLD_STEP,
    total_sigma,
)
from felt_inverse.relations.base import Relation

LONG_KM, PATCHES = 120.0, (3, 2)
"""A longer source is summed patch by patch, so many along the strike and down the dip."""
_EDGES = np.arange(LEAST_MAGNITUDE, 8.6, 0.25)
_DEPTHS_KM = np.geomspace(1.0, 200.0, 32)
_DEPTH_EDGES_KM = np.sqrt(_DEPTHS_KM[1:] * _DEPTHS_KM[:-1])
_CORE_KM2 = 4.0
_NODES, _PARTS, _NODE_STEP = 41, 10, 0.38
_DISTANCES_KM = np.sqrt(_CORE_KM2 * np.expm1(_NODE_STEP * np.arange(_NODES)))
_POINTS = (_NODES - 1) * _PARTS + 1
_BETWEEN = np.float32(1) - np.abs(
    np.arange(_POINTS) / _PARTS - np.arange(_NODES)[:, None], dtype=np.float32
).clip(0, 1)


@lru_cache(maxsize=256)
def _felt(relation: Relation, threshold_steps: int) -> Floats:
    """The chance that a shock is felt, shape (depth, magnitude, distance)."""
    # Each bin is stood for by its mean magnitude under a typical b.
    magnitude = (_EDGES[:-1] + 0.47 * np.diff(_EDGES))[:, None]
    median = relation.intensity(magnitude, _DISTANCES_KM, _DEPTHS_KM[:, None, None])
    felt = ndtr((median - threshold_steps * THRESHOLD_STEP) / total_sigma(relation, _DISTANCES_KM))
    shape = (len(_DEPTHS_KM), len(magnitude), _NODES)
    return np.array(np.broadcast_to(felt + 1e-14, shape), dtype=np.float32)


class Curves:
    """ln(felt shocks / N) against distance, for some sequences and some thresholds."""

    def __init__(
        self,
        relation: Relation,
        threshold_steps: Ints,
        depth_km: Floats,
        b: Floats,
        largest: Floats,
    ) -> None:
        edges = np.minimum(_EDGES, np.maximum(largest, LEAST_MAGNITUDE + 0.5)[:, None])
        above = np.exp(-np.log(10) * b[:, None] * (edges - REFERENCE_MAGNITUDE))
        shocks = (above[:, :-1] - above[:, 1:]).astype(np.float32)[:, None]
        depth = np.searchsorted(_DEPTH_EDGES_KM, depth_km)
        felt = [(shocks @ _felt(relation, int(step))[depth])[:, 0] for step in threshold_steps]
        self._values = np.log(np.stack(felt)) @ _BETWEEN
        self._on_the_map = relation.distance_kind in ("epicentral", "trace")

    def _read(self, km2: Floats, depth_km: Floats, sequence: Ints, threshold: Ints) -> Floats:
        if self._on_the_map:
            km2 = np.maximum(km2 - depth_km**2, 0)
        km2 += _CORE_KM2
        position = np.log(km2, out=km2)
        position *= _PARTS / _NODE_STEP
        position += float(0.5 - np.log(_CORE_KM2) * _PARTS / _NODE_STEP)
        index = np.clip(position, 0, _POINTS - 1, out=position).astype(np.intp)
        index += sequence * _POINTS
        if len(self._values) > 1:
            index += threshold[:, None] * self._values[0].size
        return np.asarray(self._values.take(index, mode="clip"))

    def log_rate(
        self, east_km: Floats, north_km: Floats, planes: Planes, sequence: Ints, threshold: Ints
    ) -> Floats:
        """At offsets of shape (sites, planes), with the shocks spread evenly over each plane.

        Each plane has the number of its ``sequence``, and each site that of its ``threshold``.
        """
        km2 = planes.equivalent_km2(east_km, north_km)
        log_rate = self._read(km2, planes.depth_km, sequence, threshold)
        if (long := np.flatnonzero(planes.length_km > LONG_KM)).size:
            planes = planes.take(long)
            km2 = planes.patches_km2(east_km[:, long], north_km[:, long], PATCHES)
            each = np.exp(self._read(km2, planes.depth_km, sequence[long], threshold))
            log_rate[:, long] = np.log(each.mean(axis=0))
        return log_rate
