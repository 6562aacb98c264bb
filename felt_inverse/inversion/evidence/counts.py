"""Felt counts. The level is ln(the source's shocks that a site would feel in 30 days)."""

import copy
from typing import Self

import numpy as np
from scipy.special import gammainc, gammaincc

from felt_inverse.arrays import Floats, Numbers, Texts
from felt_inverse.forward.omori import exposures
from felt_inverse.forward.rates import FeltRates, felt_thresholds
from felt_inverse.forward.source import equivalent_offset_km2
from felt_inverse.inversion.evidence.base import Evidence, Predictor
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.residuals import Axis
from felt_inverse.inversion.evidence.sensitivity import log_sensitivity
from felt_inverse.inversion.model.noise import Noise, Scatter
from felt_inverse.inversion.model.prior import PRODUCTIVITY, Shapes
from felt_inverse.records.counts import format_count
from felt_inverse.records.observations import Counts
from felt_inverse.relations.base import Relation


def central_count(counts: Counts) -> Floats:
    """One number for each count: the middle of a range, or a lower bound itself."""
    return np.where(np.isfinite(counts.high), (counts.low + counts.high) / 2, counts.low)


def observed_counts(counts: Counts) -> tuple[Floats, Floats, Texts]:
    """Each count's two ends, and its usual notation."""
    texts = np.array(list(map(format_count, counts.low, counts.high)), dtype=object)
    return counts.low, counts.high, texts


def count_loudness(counts: Counts) -> Floats:
    """A rough level for each site, from its own count alone."""
    shocks, days = exposures(counts)
    excess = np.maximum(central_count(counts) - np.nan_to_num(counts.background) * days, 0)
    return np.asarray(np.log(excess / shocks + 0.5))


def poisson_log_likelihood(low: Floats, high: Floats, mean: Floats) -> Floats:
    """ln P(low <= count <= high) up to a constant for each site; ``mean`` is (sites, levels)."""
    answer = low[:, None] * np.log(mean) - mean
    if (vague := high > low).any():
        least, most, rate = low[vague, None], high[vague, None], mean[vague]
        above = np.minimum(most, 1e15) + 1
        from_below = np.where(least > 0, gammainc(np.maximum(least, 1), rate), 1) - gammainc(
            above, rate
        )
        from_above = gammaincc(above, rate) - np.where(
            least > 0, gammaincc(np.maximum(least, 1), rate), 0
        )
        answer[vague] = np.log(np.where(rate < most, from_below, from_above) + 1e-300)
    return answer


class CountEvidence(Evidence):
    """Poisson counts about ``background + exposure * exp(level)``."""

    kind = "counts"
    amplitude = PRODUCTIVITY
    axis = Axis(-6.0, 0.15, 121)

    def __init__(self, counts: Counts, relation: Relation, layout: Layout, noise: Noise) -> None:
        self.counts, self.relation, self.noise = counts, relation, noise
        self.watching, days = exposures(counts)
        self.exposure = self.watching * np.exp(log_sensitivity(counts, noise))
        self.background = (np.nan_to_num(counts.background) + noise.stray_count) * days
        self.other = self.background / self.exposure
        """What each site would feel from anywhere but the source, in the unit of exp(level)."""
        self.thresholds = felt_thresholds(relation, counts.sites, counts.threshold)
        self._rates = FeltRates(relation, self.thresholds)
        apart = FeltRates.threshold_steps(self.thresholds)
        log_likelihood, scatter = self._observe(layout)
        super().__init__(counts.sites, log_likelihood, layout, scatter, apart)

    def _observe(self, layout: Layout) -> tuple[Floats, Scatter]:
        """Each site's log likelihood over the levels, and the scatter that goes with it."""
        counts = self.counts
        mean = self.exposure[:, None] * np.exp(self.axis.levels)
        # The peak of a large count is widened to span the step between levels.
        power = 1 / (1 - self.noise.shared_counting + 0.007 * counts.low[:, None])
        return power * poisson_log_likelihood(counts.low, counts.high, mean), self.noise.counts

    def counting_sd(self) -> Floats:
        seen = self.row_mean(central_count(self.counts))
        return np.asarray(np.sqrt(self.noise.shared_counting / (seen + 1)))

    def burst_sd(self) -> Floats:
        usual = self.row_mean(self.other * self.exposure)
        seen = np.maximum(self.row_mean(central_count(self.counts)), usual)
        burst = self.noise.burst + self.noise.pool_burst * (1 - 1 / self.members)
        return np.asarray(burst * np.sqrt(usual) / (seen + 0.5))

    def beside(self, other: Floats) -> Self:
        """The same counts, of which ``other`` a site in 30 days come from somewhere else.

        Unlike the ordinary background these are uncertain: the site's errors scale them too.
        """
        evidence = copy.copy(self)
        evidence.other = self.other + other
        return evidence

    def _b(self, shapes: Shapes) -> Floats:
        return shapes.b

    def predictor(
        self, along_km: Floats, across_km: Floats, shapes: Shapes, pooled: bool
    ) -> Predictor:
        offset_km2 = equivalent_offset_km2(
            along_km, across_km, shapes.length_km, shapes.width_km, shapes.depth_km
        )
        rate = self._rates.rate(
            offset_km2, shapes.depth_km, self._b(shapes), self.site_behind(pooled)
        )
        other = (self.row_mean(self.other) if pooled else self.other).astype(np.float32)[
            :, None, None
        ]

        def predict(log_productivity: Floats) -> tuple[Floats, Numbers]:
            own = rate * np.exp(np.minimum(log_productivity, 30))
            total = own + other
            own /= total
            return np.log(total, out=total), own

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        return observed_counts(self.counts)

    def expected(self, level: Floats) -> Floats:
        return np.asarray(self.exposure * np.exp(np.minimum(level, 20)))

    def replicate(self, level: Floats, rng: np.random.Generator) -> Floats:
        return rng.poisson(self.expected(level.T).T).astype(float)
