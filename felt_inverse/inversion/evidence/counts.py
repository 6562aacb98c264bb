"""Felt counts. The median is ln(the source's shocks that a site would feel in 30 days)."""

from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import betainc, gammaln

from felt_inverse.arrays import Floats, Ints, Texts
from felt_inverse.forward.curves import Curves
from felt_inverse.forward.omori import REFERENCE_DAYS, exposures, window_days
from felt_inverse.forward.rates import FeltRates, felt_thresholds
from felt_inverse.inversion.evidence.base import (
    LISTED,
    Assumptions,
    Evidence,
    Predictor,
    unexplained_sd,
    with_wild,
)
from felt_inverse.inversion.evidence.raised import Raised
from felt_inverse.inversion.evidence.table import look_up
from felt_inverse.inversion.model.noise import Axis, blurred
from felt_inverse.inversion.model.prior import ZEROS, Sources, b_value, largest_aftershock
from felt_inverse.records.observations.arrays import Counts
from felt_inverse.records.observations.counts import format_count

ENOUGH_SHOCKS = 5
"""The model was fitted to tables whose largest count is at least this."""
_LEAST_SD = 0.08
"""Of a count over its mean, so that the peak of a large one spans the axis's step."""


def central_count(counts: Counts) -> Floats:
    """One number for each count: the middle of a range, or a lower bound itself."""
    return np.where(np.isfinite(counts.high), (counts.low + counts.high) / 2, counts.low)


def observed_counts(counts: Counts) -> tuple[Floats, Floats, Texts]:
    """Each count's two ends, and its usual notation."""
    texts = np.array(list(map(format_count, counts.low, counts.high)), dtype=object)
    return counts.low, counts.high, texts


def log_excess_rate(counts: Counts, raised: Raised | None = None) -> Floats:
    """Roughly, ln of each site's shocks above its background, were it recording for 30 days."""
    shocks, days = exposures(counts)
    excess = np.maximum(central_count(counts) - np.nan_to_num(counts.background) * days, 0)
    if raised is not None:
        excess = np.minimum(excess, raised.excess)
    return np.asarray(np.log(excess / shocks + 0.5))


def count_chances(low: Floats, high: Floats, mean: Floats, extra_sd: Floats) -> Floats:
    """P(low <= count <= high) by the negative binomial law of variance mean + extra_sd**2.

    ``mean`` and ``extra_sd`` are of shape (sites, medians).
    """
    size, count = (mean / extra_sd) ** 2, low[:, None]
    share = mean / (size + mean)
    log_ways = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
    answer = np.exp(np.maximum(log_ways + size * np.log1p(-share) + count * np.log(share), -200))
    if (vague := high > low).any():
        size, share, least, most = size[vague], share[vague], count[vague], high[vague, None]
        within = np.where(least > 0, betainc(np.maximum(least, 1), size, share), 1.0)
        closed = np.isfinite(most[:, 0])
        within[closed] -= betainc(most[closed] + 1, size[closed], share[closed])
        answer[vague] = np.maximum(within, answer[vague])
    return np.asarray(answer)


class CountEvidence(Evidence):
    """Counts about ``exposure * exp(median + error) + background``."""

    kind = "counts"
    axis = Axis(-6.0, 0.18, 96)

    def __init__(self, counts: Counts, assumed: Assumptions, raised: Raised | None = None) -> None:
        self.counts, self._raised = counts, raised
        self._watching, self._days = exposures(counts)
        self.ground = assumed.amplification(counts.sites)
        self._months = window_days(counts) / REFERENCE_DAYS
        places = counts.sites.latitude, counts.sites.longitude
        self._regional = assumed.japan.background(*places) if assumed.japan else 1.0
        self.other: Floats | None = None
        """What each site would feel from another source, in the unit of exp(median)."""
        self._leading = True
        thresholds = felt_thresholds(assumed.relations["crustal"], counts.sites, counts.threshold)
        steps = FeltRates.threshold_steps(thresholds)
        self._steps, self._step = np.unique(steps, return_inverse=True)
        super().__init__(counts.sites, assumed, np.arange(len(counts)), self._step)

    def beside(self, other: Floats, *, leading: bool) -> Self:
        """The same counts, of which ``other`` a site in 30 days come from somewhere else.

        Unlike the ordinary background, the site's error scales these too. A ``leading`` source is
        the one that the busiest sites are known to have felt.
        """
        evidence = self.under(self.prior)
        evidence.other, evidence._leading = other, leading
        return evidence

    @cached_property
    def _amplified(self) -> Floats:
        return np.asarray(np.exp(self.prior.parameters.ground_gain * self.ground.term))

    @cached_property
    def exposure(self) -> Floats:
        """Each record's shocks over those that average ground would feel in 30 days."""
        return np.asarray(self._watching * self._amplified)

    @cached_property
    def _ordinary(self) -> Floats:
        p, stated = self.prior.parameters, self.counts.background
        whole = np.where(
            np.isfinite(stated),
            stated + p.stray_background * self._months,
            p.unknown_background * self._months * self._regional * self._amplified,
        )
        return np.asarray(np.maximum(whole * self._days, 1e-9))

    @cached_property
    def background(self) -> Floats:
        """The unrelated shocks to expect in each record."""
        return self._ordinary + self._raised.shocks if self._raised else self._ordinary

    @cached_property
    def _background_sd(self) -> Floats:
        ordinary = self.prior.parameters.burst_sd * self._ordinary
        return np.asarray(np.hypot(ordinary, self._raised.sd) if self._raised else ordinary)

    @property
    def amplitude_sd(self) -> float:
        return self.prior.parameters.productivity_sd

    @cached_property
    def site_sd(self) -> Floats:
        p = self.prior.parameters
        return unexplained_sd(p.count_sd, p.ground_gain * self.ground.known_sd)

    def amplitude_mean(self, shapes: Floats) -> Floats:
        return self.prior.log_productivity(shapes)

    def listing(self, shapes: Floats) -> Ints:
        return np.asarray(shapes[:, ZEROS] > 0, dtype=np.intp)

    def _log_own(self, cases: Ints, share: Floats) -> Floats:
        """A table is compiled because its busiest sites felt this sequence, and not another."""
        low = np.minimum(self.counts.low, self._raised.excess) if self._raised else self.counts.low
        sure = np.minimum(self.prior.parameters.own_shocks, 0.6 * low[cases])
        sure *= np.clip((low.max() - 2) / (ENOUGH_SHOCKS - 2), 0, 1)
        return np.asarray((sure * (low[cases] / max(low.max(), 1)) ** 4)[:, None] * np.log(share))

    def _by_true_mean(self, cases: Ints, mean: Floats) -> Floats:
        extra_sd = np.hypot(self._background_sd[cases, None], _LEAST_SD * mean)
        return count_chances(self.counts.low[cases], self.counts.high[cases], mean, extra_sd)

    def chances(self, cases: Ints, log_scales: tuple[float, ...], *, outliers: bool) -> Floats:
        p, axis = self.prior.parameters, self.axis
        own = self.exposure[cases, None] * np.exp(axis.values)
        mean = own + self.background[cases, None]
        log_own = self._log_own(cases, own / mean)
        chance = self._by_true_mean(cases, mean) * np.exp(log_own)
        error = self.site_sd[cases], p.broken * outliers
        seen = blurred(chance, axis, log_scales, *error)
        # Where most sites that felt none of the source's shocks were left out of the table:
        none = blurred(np.exp(-np.minimum(own, 200)), axis, log_scales, *error)
        left_out = (1 - LISTED[1]) * none
        listed = np.maximum(seen - left_out * chance[:, :1, None], LISTED[1] * seen)
        both = np.concatenate([seen, listed / (1 - left_out)], axis=1)
        if self.other is not None:
            total = np.exp(axis.values) + self.other[cases, None]
            curve = np.arange(both.shape[0] * both.shape[1]).reshape(len(both), -1, 1)
            log_both = look_up(axis, np.log(both + 1e-300), curve, np.log(total)[:, None])
            if self._leading:
                log_both += self._log_own(cases, np.exp(axis.values) / total)[:, None]
            both = np.exp(log_both)
        # Even a wrong count suggests that the site felt the sequence. Were it not so, a lone busy
        # site would be explained by a slip, and by no sequence at all.
        return with_wild(both, chance, p.wild * outliers, np.exp(log_own / 2)[:, None])

    def predictor(self, setting: str, shapes: Floats, sites: Ints) -> Predictor:
        sequences = (
            self.prior.usual_depth_km(setting, shapes),
            b_value(shapes),
            largest_aftershock(shapes),
        )
        curves, step = Curves(self.relations[setting], self._steps, *sequences), self._step[sites]

        def predict(east_km: Floats, north_km: Floats, sources: Sources) -> Floats:
            return curves.log_rate(east_km, north_km, sources.planes, sources.which, step)

        return predict

    def observed(self) -> tuple[Floats, Floats, Texts]:
        return observed_counts(self.counts)

    def _felt(self, median: Floats) -> Floats:
        felt = np.exp(np.minimum(median, 20)).T + (0 if self.other is None else self.other)
        return np.asarray(self.exposure * felt).T

    def expected(self, median: Floats) -> Floats:
        return self._felt(median) + self.background

    def replicate(self, median: Floats, rng: np.random.Generator) -> Floats:
        spread = (self._background_sd / self.background)[:, None] ** 2
        unrelated = self.background[:, None] * rng.gamma(1 / spread, spread, median.shape)
        return rng.poisson(self._felt(median) + unrelated).astype(float)
