"""Collapsed houses. The median is Ozawa's collapse ratio, as a fraction, before it is clipped."""

import numpy as np
from scipy.special import betaln

from felt_inverse.arrays import Floats, Ints, Texts
from felt_inverse.forward.collapse import ASSUMED_GROUND_CLASS, collapse_index
from felt_inverse.forward.ground import AverageGround
from felt_inverse.inversion.evidence.base import Assumptions, Evidence, Predictor, with_wild
from felt_inverse.inversion.model.noise import Axis, blurred
from felt_inverse.inversion.model.prior import Sources
from felt_inverse.records.observations.arrays import Intensities

# These are assumptions: there is no real damage table to fit them to.
CONCENTRATION = 19.0
"""Of the beta law of a village's ratio: its houses' fates have a correlation of 0.05."""
_EVENT_SD = 0.08
VILLAGE_SD, UNKNOWN_GROUND_SD = 0.15, 0.38
_FLOOR = 0.003
"""A few houses fall, or stand, wherever they are."""


def collapsed_houses(data: Intensities, half_weight: float) -> Floats:
    """Wholly collapsed houses, plus ``half_weight`` of the half-collapsed."""
    return np.asarray(data.collapsed + half_weight * np.nan_to_num(data.half_collapsed))


def _beta(median: Floats) -> tuple[Floats, Floats]:
    ratio = np.clip(median, _FLOOR, 1 - _FLOOR)
    return ratio * CONCENTRATION, (1 - ratio) * CONCENTRATION


class DamageEvidence(Evidence):
    """Beta-binomial counts: the houses of one village tend to stand or fall together."""

    kind = "damage"
    axis = Axis(-2.0, 0.025, 161)

    def __init__(self, data: Intensities, half_weight: float, assumed: Assumptions) -> None:
        self.houses, self.fallen = data.sites.houses, collapsed_houses(data, half_weight)
        self.ground_class = np.nan_to_num(data.sites.ground_class, nan=ASSUMED_GROUND_CLASS)
        self.ground = AverageGround().at(data.sites.latitude, data.sites.longitude)
        apart = self.ground_class.astype(np.intp)
        super().__init__(data.sites, assumed, np.arange(len(data)), apart)

    @property
    def amplitude_sd(self) -> float:
        return _EVENT_SD

    @property
    def site_sd(self) -> Floats:
        """How far damage reaches depends greatly on the ground."""
        return np.where(np.isnan(self.sites.ground_class), UNKNOWN_GROUND_SD, VILLAGE_SD)

    def chances(self, cases: Ints, log_scales: tuple[float, ...], *, outliers: bool) -> Floats:
        (falls, stands), fallen = _beta(self.axis.values), self.fallen[cases, None]
        each = betaln(fallen + falls, self.houses[cases, None] - fallen + stands)
        each -= betaln(falls, stands)
        chance = np.exp(np.maximum(each - each.max(axis=1, keepdims=True), -200))
        answer = blurred(chance, self.axis, log_scales, self.site_sd[cases])
        return with_wild(answer, chance, self.prior.parameters.wild * outliers)

    def predictor(self, setting: str, shapes: Floats, sites: Ints) -> Predictor:
        ground = self.ground_class[sites].astype(np.float32)[:, None]

        def predict(east_km: Floats, north_km: Floats, sources: Sources) -> Floats:
            trace_km = sources.planes.distance_km("trace", east_km, north_km)
            return (
                collapse_index(sources.magnitude, sources.planes.depth_km, trace_km, ground) / 100
            )

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        percent = 100 * self.fallen / self.houses
        return percent, percent, np.array([f"{value:.3g} %" for value in percent], dtype=object)

    def expected(self, median: Floats) -> Floats:
        return 100 * np.clip(median, 0, 1)

    def replicate(self, median: Floats, rng: np.random.Generator) -> Floats:
        houses = np.maximum(np.rint(self.houses), 1).astype(np.intp)[:, None]
        return np.asarray(100 * rng.binomial(houses, rng.beta(*_beta(median))) / houses)
