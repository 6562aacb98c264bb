"""Collapsed houses. The level is Ozawa's collapse ratio, as a fraction, before it is clipped."""

import numpy as np
from scipy.special import betaln

from felt_inverse.arrays import Floats, Numbers, Texts
from felt_inverse.forward.collapse import ASSUMED_GROUND_CLASS, collapse_index
from felt_inverse.forward.source import main_shock_distance_km
from felt_inverse.inversion.evidence.base import Evidence, Predictor
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.residuals import Axis
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.inversion.model.prior import MAGNITUDE, Shapes
from felt_inverse.records.observations import Intensities

_FLOOR = 0.003
"""A few houses fall, or stand, wherever they are."""


def collapsed_houses(data: Intensities, half_weight: float) -> Floats:
    """Wholly collapsed houses, plus ``half_weight`` of the half-collapsed."""
    return np.asarray(data.collapsed + half_weight * np.nan_to_num(data.half_collapsed))


class DamageEvidence(Evidence):
    """Beta-binomial counts: the houses of one village tend to stand or fall together."""

    kind = "damage"
    amplitude = MAGNITUDE
    axis = Axis(-1.5, 0.02, 161)

    def __init__(self, data: Intensities, half_weight: float, layout: Layout, noise: Noise) -> None:
        self.houses, self.fallen = data.sites.houses, collapsed_houses(data, half_weight)
        self.ground_class = np.nan_to_num(data.sites.ground_class, nan=ASSUMED_GROUND_CLASS)
        self.concentration = 1 / noise.house_correlation - 1
        falls, stands = self._beta(self.axis.levels)
        log_likelihood = betaln(
            self.fallen[:, None] + falls, (self.houses - self.fallen)[:, None] + stands
        ) - betaln(falls, stands)
        apart = self.ground_class.astype(np.intp)
        unknown = np.isnan(data.sites.ground_class).mean() > 0.5
        scatter = noise.damage_on_unknown_ground if unknown else noise.damage
        super().__init__(data.sites, log_likelihood, layout, scatter, apart)

    def _beta(self, level: Floats) -> tuple[Floats, Floats]:
        ratio = np.clip(level, _FLOOR, 1 - _FLOOR)
        return ratio * self.concentration, (1 - ratio) * self.concentration

    def predictor(
        self, along_km: Floats, across_km: Floats, shapes: Shapes, pooled: bool
    ) -> Predictor:
        trace_km = main_shock_distance_km(
            "trace", along_km, across_km, shapes.length_km, shapes.width_km, shapes.depth_km
        )
        ground = self.ground_class[self.site_behind(pooled)].astype(np.float32)[:, None, None]

        def predict(magnitude: Floats) -> tuple[Floats, Numbers]:
            level = collapse_index(magnitude, shapes.depth_km, trace_km, ground) / 100
            higher = collapse_index(magnitude + 0.1, shapes.depth_km, 0.0, 4) / 100
            gain = higher - collapse_index(magnitude, shapes.depth_km, 0.0, 4) / 100
            return level, np.asarray(gain * 10.0, dtype=np.float32)[None]

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        percent = 100 * self.fallen / self.houses
        return percent, percent, np.array([f"{value:.3g} %" for value in percent], dtype=object)

    def expected(self, level: Floats) -> Floats:
        return 100 * np.clip(level, 0, 1)

    def replicate(self, level: Floats, rng: np.random.Generator) -> Floats:
        houses = np.maximum(np.rint(self.houses), 1).astype(np.intp)[:, None]
        return np.asarray(100 * rng.binomial(houses, rng.beta(*self._beta(level))) / houses)
