"""The expected number of felt shocks, tabulated so that a search is a look-up.

    count = N * integral GR(M; b) * Phi((I(M, distance, depth) - threshold) / sigma) dM

N is the productivity: the number of shocks of magnitude 4 or more.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.forward.source import Source, along_and_across, equivalent_offset_km2
from felt_inverse.geo import offsets_km
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Sites
from felt_inverse.relations.base import Relation

LEAST_MAGNITUDE = 2.0
REFERENCE_MAGNITUDE = 4.0
MOST_MAGNITUDE = 7.0
ASSUMED_SIGMA = 0.7
"""For a relation that states no scatter: that of Matsuzaki and others (2006)."""

B_VALUES = np.linspace(0.3, 1.6, 27)
DEPTHS_KM = np.geomspace(1.0, 200.0, 47)
_CORE_KM2 = 9.0
_LOG_STEP = 0.0275
_OFFSETS_KM = np.sqrt(_CORE_KM2 * np.expm1(_LOG_STEP * np.arange(645)))
THRESHOLD_STEP = 0.05


def shocks_above(magnitude: Numbers, b: Numbers) -> Floats:
    """Shocks of this magnitude or more for each of magnitude 4 or more, in the truncated law."""
    top = 10.0 ** (-b * (MOST_MAGNITUDE - REFERENCE_MAGNITUDE))
    return np.asarray((10.0 ** (-b * (magnitude - REFERENCE_MAGNITUDE)) - top) / (1 - top))


def total_sigma(relation: Relation, distance_km: Numbers) -> Numbers:
    """The relation's scatter, or an assumed one."""
    sigma = relation.scatter(distance_km)
    return ASSUMED_SIGMA if sigma is None else sigma


def felt_thresholds(relation: Relation, sites: Sites, threshold: Numbers) -> Floats:
    """The intensity on average ground at which each site counts a shock."""
    stated = np.where(np.isnan(threshold), DEFAULT_THRESHOLD, threshold)
    return np.asarray(stated - relation.site_terms(sites))


@lru_cache(maxsize=48)
def _table(relation: Relation, threshold_steps: int) -> Floats:
    """Felt shocks / N, shape (depth, b, offset)."""
    edges = np.linspace(LEAST_MAGNITUDE, MOST_MAGNITUDE, 26)
    weights = -np.diff(shocks_above(edges, B_VALUES[:, None]), axis=1)
    # Each bin is stood for by its mean magnitude under a typical b.
    magnitude = (edges[:-1] + 0.484 * np.diff(edges))[:, None]
    depth = DEPTHS_KM[:, None, None]
    distance = relation.distance_from(_OFFSETS_KM[::4], depth)
    margin = relation.intensity(magnitude, distance, depth) - threshold_steps * THRESHOLD_STEP
    felt = ndtr(margin / total_sigma(relation, distance))
    shape = (len(DEPTHS_KM), len(magnitude), felt.shape[-1])
    coarse = np.log(weights @ np.broadcast_to(felt, shape) + 1e-12).astype(np.float32)
    part = np.arange(4, dtype=np.float32) / 4
    between = coarse[..., :-1, None] + np.diff(coarse)[..., None] * part
    whole = np.concatenate([between.reshape(*coarse.shape[:2], -1), coarse[..., -1:]], axis=2)
    return np.asarray(np.exp(whole))


class FeltRates:
    """The look-up for some sites, given the threshold of each on average ground."""

    def __init__(self, relation: Relation, thresholds: Floats) -> None:
        steps, which = np.unique(self.threshold_steps(thresholds), return_inverse=True)
        tables = [_table(relation, int(step)).ravel() for step in steps]
        self._values = tables[0] if len(tables) == 1 else np.concatenate(tables)
        self._start = which * tables[0].size

    @staticmethod
    def threshold_steps(thresholds: Floats) -> Ints:
        """Thresholds with the same step share a table."""
        return np.asarray(np.rint(thresholds / THRESHOLD_STEP), dtype=np.intp)

    def rate(self, offset_km2: Floats, depth_km: Numbers, b: Numbers, at: Ints) -> Floats:
        """Felt shocks / N at squared epicentral distances from the sites numbered ``at``."""
        depth = _nearest(np.log(np.maximum(depth_km, 1e-3)), np.log(DEPTHS_KM))
        curve = (depth * len(B_VALUES) + _nearest(b, B_VALUES)) * len(_OFFSETS_KM)
        position = np.log(offset_km2 * (1 / _CORE_KM2) + 1) * (1 / _LOG_STEP) + 0.5
        index = np.minimum(position, len(_OFFSETS_KM) - 1).astype(np.intp)
        index += curve + self._start[at].reshape(-1, *[1] * (index.ndim - 1))
        return np.asarray(self._values.take(index, mode="clip"))


def _nearest(value: Numbers, nodes: Floats) -> Ints:
    position = np.rint((value - nodes[0]) / (nodes[1] - nodes[0]))
    return np.asarray(np.clip(position, 0, len(nodes) - 1), dtype=np.intp)


def expected_counts(
    relation: Relation,
    source: Source,
    sites: Sites,
    *,
    productivity: float,
    b: float = 0.85,
    threshold: Numbers = DEFAULT_THRESHOLD,
) -> Floats:
    """The mean number of the source's shocks that each site feels.

    ``productivity`` is the number of shocks of magnitude 4 or more, and ``threshold`` the intensity
    from which a site notes one.

    Returns
    -------
    numpy.ndarray
        One mean for each site.
    """
    centre = np.array([source.latitude]), np.array([source.longitude])
    east, north = offsets_km(*centre, sites.latitude, sites.longitude)
    offset_km2 = equivalent_offset_km2(
        *along_and_across(east[0], north[0], source.strike_deg),
        source.length_km,
        source.width_km,
        source.depth_km,
    )
    rates = FeltRates(relation, felt_thresholds(relation, sites, threshold))
    rate = rates.rate(offset_km2, source.depth_km, b, np.arange(len(sites)))
    return productivity * rate.astype(float)
