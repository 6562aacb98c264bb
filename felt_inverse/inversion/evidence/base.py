"""What every kind of evidence provides to the likelihood."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self, TypeAlias

import numpy as np
from scipy.special import log_ndtr

from felt_inverse.arrays import Floats, Ints, Numbers, Texts
from felt_inverse.forward.ground import Amplification, Ground, amplification
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.table import Prediction, Table, look_up
from felt_inverse.inversion.model.noise import LOG_SCALES, Axis, nearness
from felt_inverse.inversion.model.prior import SCALE, SourcePrior, Sources
from felt_inverse.inversion.model.seismicity import Seismicity
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.base import Relation

Predictor: TypeAlias = Callable[[Floats, Floats, Sources], Floats]
"""From offsets east and north, shape (rows, sources), to medians without the amplitude."""
LISTED = (1.0, 0.15, 0.001)
"""The chance that a table lists a place that felt nothing is one of these: all, some or none."""
_SCALE_EDGES = (np.array(LOG_SCALES[1:]) + LOG_SCALES[:-1]) / 2
_CASES_AT_A_TIME = 1000
_KNOWN_STEP = 0.04


@dataclass(frozen=True, eq=False)
class Assumptions:
    """What all kinds of evidence share."""

    layout: Layout
    prior: SourcePrior
    relations: Mapping[str, Relation]
    """By setting."""
    japan: Seismicity | None = None
    """None elsewhere."""
    ground: Ground | None = None
    """None for the bundled map."""

    def amplification(self, sites: Sites) -> Amplification:
        """What the map adds at these sites. Its ``known_sd`` is rounded to a few values."""
        term, known_sd = amplification(self.relations["crustal"], sites, self.ground)
        return Amplification(term, np.sqrt(_KNOWN_STEP * np.rint(known_sd**2 / _KNOWN_STEP)))


class Evidence(ABC):
    """Sites' observations of one kind, pooled into rows.

    A source predicts a *median* for each site: of its ln count, intensity or collapse ratio.
    Sites that observed the same are one *case*, which
    has a log likelihood over ``axis``. A row is the weighted sum of its sites'.
    """

    kind: ClassVar[str]
    axis: ClassVar[Axis]
    ground: Amplification
    """What the map of the ground adds at each site."""

    def __init__(
        self, sites: Sites, assumed: Assumptions, case: Ints, apart: Ints | None = None
    ) -> None:
        """Cases are numbered from 0. Sites that differ in ``apart`` are never pooled."""
        self.sites, self.case = sites, case
        self.prior, self.relations, plane = assumed.prior, assumed.relations, assumed.layout.plane
        east, north = self.sites_km = np.array(plane.to_km(sites.latitude, sites.longitude))
        pool = assumed.layout.pool(east, north)
        key = np.unique(pool, return_inverse=True)[1]
        if apart is not None:
            key = key * (apart.max() + 1) + apart
        _, self.first_site, self.row_of_site, self.members = np.unique(
            key, return_index=True, return_inverse=True, return_counts=True
        )
        self.pool = pool[self.first_site]
        self.east_km, self.north_km = self.row_mean(east), self.row_mean(north)
        self._from_peak_km = assumed.layout.distance_km(self.east_km, self.north_km)
        self._relevance = assumed.layout.relevance(self._from_peak_km)
        self.shared = np.zeros(len(self), dtype=bool)
        """The rows whose place has another kind of evidence too."""

    def __len__(self) -> int:
        return len(self.members)

    def offsets(self, east_km: Floats, north_km: Floats, *, pooled: bool) -> tuple[Floats, Floats]:
        """East and north on the map, of each row or else each site from each of some places."""
        x, y = (self.east_km, self.north_km) if pooled else self.sites_km
        east, north, x, y = (each.astype(np.float32) for each in (east_km, north_km, x, y))
        return x[:, None] - east, y[:, None] - north

    def under(self, prior: SourcePrior) -> Self:
        """The same observations under other parameters."""
        other = copy.copy(self)
        other.prior = prior
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(other, name)
        return other

    def row_mean(self, values: Floats) -> Floats:
        """The mean over each row's sites."""
        return np.asarray(np.bincount(self.row_of_site, values) / self.members)

    @property
    def correlation(self) -> float:
        """Between the errors of two sites side by side."""
        return self.prior.parameters.correlation

    @cached_property
    def weights(self) -> Floats:
        """Of each site in a row: one over Kish's design effect, as neighbours share errors."""
        parameters = self.prior.parameters
        near = nearness(self.east_km, self.north_km, self._from_peak_km, parameters)
        neighbours = near @ (self.members * self._relevance) - self._relevance
        weight = self._relevance / (1 + self.correlation * neighbours)
        return np.asarray(weight * np.where(self.shared, parameters.overlap, 1.0))

    @cached_property
    def log_likelihood(self) -> Floats:
        """Shape (rows, variants, medians)."""
        total, cases = np.zeros(1), int(self.case.max()) + 1
        for first in range(0, cases, _CASES_AT_A_TIME):
            some = np.arange(first, min(first + _CASES_AT_A_TIME, cases))
            each = np.log(self.chances(some, LOG_SCALES, outliers=True) + 1e-300)
            at = (self.case >= first) & (self.case <= some[-1])
            pair = self.row_of_site[at] * len(some) + self.case[at] - first
            sites = np.bincount(pair, minlength=len(self) * len(some)).reshape(len(self), -1)
            total = total + (sites * self.weights[:, None]) @ each.reshape(len(some), -1)
        return total.reshape(len(self), -1, self.axis.size)

    @cached_property
    def table(self) -> Table:
        """The same, laid out for a search."""
        return Table(self.axis, self.log_likelihood, self.amplitude_sd)

    def deviance(self, median: Floats, listing: int) -> Floats:
        """Twice how far each site's log likelihood is below its best, were there no outliers."""
        cases = np.arange(self.case.max() + 1)
        each = np.log(self.chances(cases, (0.0,), outliers=False)[:, listing] + 1e-300)
        fall = each.max(axis=1, keepdims=True) - each
        return 2 * look_up(self.axis, fall, self.case[:, None], median)

    def predicted(self, median: Floats, sources: Sources) -> Prediction:
        """Medians, with the rest that the table needs."""
        scale = np.searchsorted(_SCALE_EDGES, sources.shapes[:, SCALE])
        variant = scale + len(LOG_SCALES) * self.listing(sources.shapes)
        mean = self.amplitude_mean(sources.shapes).astype(np.float32)
        return Prediction(median, variant[sources.which], mean[sources.which])

    def listing(self, shapes: Floats) -> Ints:
        """Which of ``LISTED`` each shape takes the table to follow."""
        return np.zeros(len(shapes), dtype=np.intp)

    def amplitude_mean(self, shapes: Floats) -> Floats:
        """The prior mean of what raises all medians alike."""
        return np.zeros(len(shapes))

    @property
    @abstractmethod
    def amplitude_sd(self) -> float:
        """The prior's standard deviation of the same."""

    @property
    @abstractmethod
    def site_sd(self) -> Numbers:
        """Of each site's error about its median."""

    @abstractmethod
    def chances(self, cases: Ints, log_scales: tuple[float, ...], *, outliers: bool) -> Floats:
        """Each case's likelihood by predicted median: (cases, listings * scales, medians)."""

    @abstractmethod
    def predictor(self, setting: str, shapes: Floats, sites: Ints) -> Predictor:
        """For sources that have some of these shapes, and rows that are like these sites."""

    @abstractmethod
    def observed(self) -> tuple[Floats, Floats, Texts]:
        """Each site's observation: its least and most value, and its usual notation."""

    @abstractmethod
    def expected(self, median: Floats) -> Floats:
        """Each site's median in the unit of its observation."""

    @abstractmethod
    def replicate(self, median: Floats, rng: np.random.Generator) -> Floats:
        """What could be observed, given each site's median with its error added: (sites, draws)."""


def unexplained_sd(whole_sd: float, known_sd: Floats) -> Floats:
    """What is left of a scatter when part of it is known: at least half."""
    return np.asarray(np.sqrt(np.maximum(whole_sd**2 - known_sd**2, whole_sd**2 / 4)))


def with_wild(chances: Floats, by_true_value: Floats, wild: float, factor: Numbers = 1.0) -> Floats:
    """Mix in the chance, times ``factor``, that a record has nothing to do with the source."""
    return np.asarray(
        (1 - wild) * chances + wild * by_true_value.mean(axis=1)[:, None, None] * factor
    )


def log_interval(low: Numbers, high: Numbers) -> Floats:
    """ln(Phi(high) - Phi(low)), accurate in both tails."""
    flip = np.asarray(low) > -np.asarray(high)
    upper, lower = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return np.asarray(upper + np.log1p(-np.exp(np.minimum(lower - upper, -1e-12))))
