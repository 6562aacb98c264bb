"""The main shock's intensities. The level is the intensity on average ground."""

import numpy as np
from scipy.special import ndtr

from felt_inverse.arrays import Floats, Numbers, Texts
from felt_inverse.forward.source import main_shock_distance_km
from felt_inverse.intensity import format_intensity
from felt_inverse.inversion.evidence.base import Evidence, Predictor, log_interval
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.residuals import Axis
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.inversion.model.prior import MAGNITUDE, Shapes
from felt_inverse.records.observations import DEFAULT_THRESHOLD, Intensities
from felt_inverse.relations.base import Relation

PIVOT_KM = 60.0
"""Where an earthquake's own rate of decay leaves the relation's intensity unchanged."""


def plainly_felt(scale: str) -> float:
    """The intensity from which many people notice shaking: JMA class 2, or degree III."""
    return DEFAULT_THRESHOLD if scale == "JMA" else 2.5


def central_intensity(low: Floats, high: Floats) -> Floats:
    """One number for each interval: its middle, or half a class beyond a bound."""
    least = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high, 2.5) - 1)
    return (least + np.where(np.isfinite(high), high, least + 1)) / 2


def observed_intensities(data: Intensities, scale: str) -> tuple[Floats, Floats, Texts]:
    """Each intensity's two ends, and its usual notation."""
    ends = list(zip(data.low.tolist(), data.high.tolist(), strict=True))
    texts = {pair: format_intensity(*pair, scale) for pair in set(ends)}
    return data.low, data.high, np.array([texts[pair] for pair in ends], dtype=object)


class IntensityEvidence(Evidence):
    """The true intensity at each site lies within the stated interval.

    Tables leave out most places that felt nothing. Far away only the places that shook unusually
    hard are listed, which would pass for a greater, more distant earthquake. So each likelihood is
    conditional on the site's being listed.
    """

    kind = "intensities"
    amplitude = MAGNITUDE
    axis = Axis(-4.0, 0.125, 145)

    def __init__(
        self, data: Intensities, relation: Relation, layout: Layout, noise: Noise, keen: Floats
    ) -> None:
        """``keen`` is each site's ln sensitivity, as its ordinary count of shocks shows it."""
        self.data, self.relation = data, relation
        self.terms = relation.site_terms(data.sites) + (noise.intensity_sensitivity * keen).round(1)
        # Even a measured value is given a width, so that it spans the step between levels.
        cases = np.stack([data.low, data.high, np.hypot(data.extra_sd, 0.1), self.terms])
        distinct, which = np.unique(cases, axis=1, return_inverse=True)
        low, high, sd, terms = distinct[:, :, None]
        levels, which = self.axis.levels + terms, which.ravel()
        log_likelihood = log_interval((low - levels) / sd, (high - levels) / sd)

        felt = np.isfinite(data.low)
        weakest = min(data.low[felt].min(initial=np.inf), plainly_felt(relation.scale))
        weaker_listed = noise.weak_listed if felt.all() else noise.silent_listed
        listed = weaker_listed + (1 - weaker_listed) * ndtr((levels - weakest) / sd)
        scatter = noise.intensities if relation.scale == "JMA" else noise.twelve_degrees
        super().__init__(
            data.sites, log_likelihood[which], layout, scatter, log_listed=np.log(listed)[which]
        )

    def predictor(
        self, along_km: Floats, across_km: Floats, shapes: Shapes, pooled: bool
    ) -> Predictor:
        distance = main_shock_distance_km(
            self.relation.distance_kind,
            along_km,
            across_km,
            shapes.length_km,
            shapes.width_km,
            shapes.depth_km,
        )

        def intensity(magnitude: Floats) -> Floats:
            pivot = self.relation.intensity(magnitude, PIVOT_KM, shapes.depth_km)
            there = self.relation.intensity(magnitude, distance, shapes.depth_km)
            return shapes.decay * there + (1 - shapes.decay) * pivot

        def predict(magnitude: Floats) -> tuple[Floats, Numbers]:
            held = np.clip(magnitude, 0.0, 10.0)
            level = intensity(held)
            return level, (intensity(held + 0.1) - level) * 10.0

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        return observed_intensities(self.data, self.relation.scale)

    def expected(self, level: Floats) -> Floats:
        return level + self.terms

    def replicate(self, level: Floats, rng: np.random.Generator) -> Floats:
        doubt = self.data.extra_sd[:, None] * rng.standard_normal(level.shape)
        return level + self.terms[:, None] + doubt
