"""Spoiling good records as diaries do: missed shocks, a higher threshold, and gaps."""

from dataclasses import dataclass, replace

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.forward.omori import exposures, window_days
from felt_inverse.forward.rates import FeltRates, felt_thresholds
from felt_inverse.inversion.model.prior import B_VALUES, CRUSTAL_DEPTH_KM
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Counts, Reports, Spans
from felt_inverse.relations.base import Relation
from felt_inverse.studies.networks import own_thresholds

_ELSEWHERE_KM = 50.0
"""The distance at which a higher threshold's toll on the ordinary background is reckoned."""


@dataclass(frozen=True, eq=False)
class Mentions:
    """Reports, with each one's row in the counts and its days after the main shock."""

    reports: Reports
    site: Ints
    day: Floats

    def at(self, rows: Ints) -> "Mentions":
        """Those of some rows of the counts, which are in order, numbered anew."""
        kept = np.isin(self.site, rows)
        site = np.searchsorted(rows, self.site[kept])
        return Mentions(self.reports.take(kept), site, self.day[kept])


@dataclass(frozen=True)
class Degradation:
    """What a diarist loses.

    Each site misses a share of the shocks drawn from the range ``missed``, counts only from the
    JMA class ``threshold``, and has one gap that takes the share ``gaps`` of the window. The
    inversion is told of the last two unless they are ``unnoted``.
    """

    missed: tuple[float, float] = (0.0, 0.0)
    threshold: int | None = None
    gaps: float = 0.0
    unnoted: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.missed[0] <= self.missed[1] < 1:
            raise InputError(
                tr(
                    "missed: give a share from 0 to under 1, such as 0.3, or the lower and then "
                    "the upper end of a range."
                )
            )
        if self.threshold is not None and self.threshold not in range(2, 8):
            raise InputError(
                tr(
                    "threshold: {threshold!r} is not a JMA class from 2 to 7.",
                    threshold=self.threshold,
                )
            )
        if not 0 <= self.gaps < 1:
            raise InputError(
                tr("gaps: {gaps} is not a share from 0 to under 1, such as 0.3.", gaps=self.gaps)
            )
        if self.unnoted and self.threshold is None and not self.gaps:
            raise InputError(tr("unnoted hides a threshold or gaps, and neither was given."))

    def __bool__(self) -> bool:
        return self != Degradation()

    def apply(
        self,
        counts: Counts,
        mentions: Mentions | None,
        relation: Relation,
        distance_km: Floats,
        rng: np.random.Generator,
    ) -> tuple[Counts, Reports | None]:
        """The spoiled records.

        A reported shock is lost by its own time and intensity. One that is only counted is lost by
        chance, at the odds of Omori-Utsu decay and of the Gutenberg-Richter law.
        """
        noticed = 1 - rng.uniform(*self.missed, len(counts))
        least = np.maximum(own_thresholds(counts), (self.threshold or -np.inf) - 0.5)
        raised = replace(counts, threshold=least) if self.threshold else counts
        strong = _strong_share(counts, raised, relation, distance_km)
        gap = rng.uniform(0, 1 - self.gaps, len(counts))[:, None] + [0, self.gaps]
        gap *= window_days(counts)
        told = _with_gaps(raised, gap) if self.gaps else raised
        shocks, days = np.divide(exposures(told), exposures(counts)).clip(0, 1)
        ordinary = np.nan_to_num(counts.background) * exposures(counts)[1]
        steady = np.minimum(ordinary / np.maximum(counts.low, 1), 1)
        chance = noticed * strong * (steady * days + (1 - steady) * shocks)

        listed, kept, reports = np.zeros(len(counts)), np.zeros(len(counts)), None
        if mentions is not None:
            given, site = mentions.reports, mentions.site
            odds = np.where(given.low >= least[site], 1, strong[site]) * (given.high > least[site])
            odds *= noticed[site] * ~(
                (gap[site, 0] <= mentions.day) & (mentions.day < gap[site, 1])
            )
            low, high = _lose(given.count_low, given.count_high, odds, rng)
            reports = replace(given, count_low=low, count_high=high).take(low > 0)
            listed, kept = (
                np.bincount(site, each, len(counts)).astype(float)
                for each in (given.count_low, low)
            )
            # Reports that outnumber their site's count say nothing of what is left of it.
            listed, kept = np.where(listed <= counts.low, [listed, kept], 0)
        low, high = _lose(counts.low - listed, counts.high - listed, chance, rng)
        background = counts.background * noticed * _strong_share(counts, raised, relation, None)
        if self.unnoted:
            told = counts
        return replace(told, low=low + kept, high=high + kept, background=background), reports


def _lose(
    low: Floats, high: Floats, chance: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """What is left of counts that run from ``low`` to ``high``; a lower bound stays one."""
    bounded = np.isfinite(high)
    left = rng.binomial(low.astype(int), chance).astype(float)
    spread = rng.binomial(np.where(bounded, high - low, 0).astype(int), chance)
    return left, np.where(bounded, left + spread, np.inf)


def _strong_share(
    before: Counts, after: Counts, relation: Relation, distance_km: Floats | None
) -> Floats:
    """The share of each site's shocks that also reach its new threshold."""
    if after is before:
        return np.ones(len(before))
    km = np.full(len(before), _ELSEWHERE_KM) if distance_km is None else distance_km
    rows = np.arange(len(before))
    old, new = (
        FeltRates(relation, felt_thresholds(relation, each.sites, each.threshold)).rate(
            km**2, CRUSTAL_DEPTH_KM, B_VALUES[0], rows
        )
        for each in (before, after)
    )
    return np.asarray(np.minimum(new / old, 1), dtype=float)


def _with_gaps(counts: Counts, gap: Floats) -> Counts:
    """A site whose whole record falls in its gap is left an instant, in which nothing is felt."""
    window = window_days(counts)

    def around(spans: Spans, first: float, last: float) -> Spans:
        whole = spans or ((0.0, window),)
        pieces = [cut for a, b in whole for cut in ((a, min(b, first)), (max(a, last), b))]
        return tuple((a, b) for a, b in pieces if a < b) or ((window, window),)

    covered = np.fromiter(map(around, counts.covered, *gap.T.tolist()), object, len(counts))
    return replace(counts, covered=covered, window_days=window)
