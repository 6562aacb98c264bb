"""Reports: which site felt which shock, and how strongly.

They describe the same shocks as the counts, so a site's reports replace its count. A site keeps
its count where its reports do not add up to it or cannot be told apart.
"""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Bools, Floats
from felt_inverse.forward.rates import FeltRates
from felt_inverse.inversion.evidence.counts import CountEvidence
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.shocks import Mentions, site_log_likelihood
from felt_inverse.inversion.model.noise import Noise, Scatter
from felt_inverse.inversion.model.prior import LN10, Shapes
from felt_inverse.records.observations import Counts
from felt_inverse.relations.base import Relation

_ELSEWHERE_LINES = 7
_ELSEWHERE_DEPTH_KM = 30.0


@dataclass(frozen=True, eq=False)
class Listed:
    """The rows of a counts table that are known shock by shock, which ``mentions`` number."""

    rows: Bools
    mentions: Mentions


class ReportEvidence(CountEvidence):
    """Counts, with the listed sites' likelihoods taken from their reports."""

    def __init__(
        self,
        counts: Counts,
        listed: Listed,
        relation: Relation,
        layout: Layout,
        noise: Noise,
        b: float,
    ) -> None:
        self.listed, self.b = listed, b
        super().__init__(counts, relation, layout, noise)

    def _observe(self, layout: Layout) -> tuple[Floats, Scatter]:
        log_likelihood, _ = super()._observe(layout)
        rows = self.listed.rows
        distance = self.relation.distance_from(30.0, 10.0)
        small, large = self.relation.intensity(np.array([3.5, 5.0]), distance, 10.0)
        beta = float(np.clip(self.b * LN10 * 1.5 / (large - small), 0.8, 2.0))
        longest = self.watching[rows].max()
        levels = self.axis.levels
        by_shock = site_log_likelihood(
            self.listed.mentions,
            self.watching[rows] / longest,
            self._elsewhere(layout),
            beta,
            levels,
            self.noise,
        )
        shift = np.log(longest * self.exposure / self.watching)[rows]
        by_shock = np.array(
            [np.interp(levels + by, levels, own) for by, own in zip(shift, by_shock, strict=True)]
        )
        self.other[rows] *= self.noise.listed_stray
        log_likelihood[rows] = by_shock / (1 + 0.01 * self.counts.low[rows, None])
        return log_likelihood, self.noise.reports

    def _elsewhere(self, layout: Layout) -> Floats:
        """Levels from places all over the network, which together give the ordinary background."""
        rows = self.listed.rows
        east, north = layout.plane.to_km(
            self.counts.sites.latitude[rows], self.counts.sites.longitude[rows]
        )
        x, y = np.meshgrid(
            *(
                np.linspace(axis.min() - 30, axis.max() + 30, _ELSEWHERE_LINES)
                for axis in (east, north)
            )
        )
        offset_km2 = (east[:, None] - x.ravel()) ** 2 + (north[:, None] - y.ravel()) ** 2
        rates = FeltRates(self.relation, self.thresholds[rows])
        rate = rates.rate(offset_km2, _ELSEWHERE_DEPTH_KM, self.b, np.arange(len(east))).T
        return np.asarray(np.log(rate * self.background[rows].sum() / rate.sum()))

    def counting_sd(self) -> Floats:
        # Each listed shock's size is fitted, so the number of each size is less a matter of chance.
        return np.asarray(
            super().counting_sd() * self.row_mean(1.0 - self.noise.sizes_known * self.listed.rows)
        )

    def _b(self, shapes: Shapes) -> Floats:
        return np.asarray(self.b + (shapes.b - self.b) * self.noise.b_kept)
