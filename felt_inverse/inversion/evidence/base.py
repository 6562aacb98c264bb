"""What every kind of evidence provides to the likelihood."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, TypeAlias

import numpy as np
from scipy.special import log_ndtr, ndtr

from felt_inverse.arrays import Floats, Ints, Numbers, Texts
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.residuals import Axis, Residuals
from felt_inverse.inversion.model.noise import Error, Scatter
from felt_inverse.inversion.model.prior import Shapes
from felt_inverse.records.observations import Sites

Predictor: TypeAlias = Callable[[Floats], tuple[Floats, Numbers]]
"""From an amplitude to each row's level, and the level's growth with the amplitude."""


class Evidence(ABC):
    """Sites' observations of one kind, pooled into rows.

    Each site has a log likelihood over ``axis``. Its own error is integrated out, sites in one pool
    are multiplied, and the error that they share is integrated out of the product.
    """

    kind: ClassVar[str]
    amplitude: ClassVar[int]
    """Which of the prior's amplitudes raises the level."""
    axis: ClassVar[Axis]

    def __init__(
        self,
        sites: Sites,
        log_likelihood: Floats,
        layout: Layout,
        scatter: Scatter,
        apart: Ints | None = None,
        log_listed: Floats | None = None,
    ) -> None:
        """Sites that differ in ``apart`` are never pooled. ``log_listed`` is each one's chance of
        being in the table at all, where that depends on its level."""
        self.sites, self.scatter = sites, scatter
        east, north = layout.plane.to_km(sites.latitude, sites.longitude)
        pool = layout.pool(east, north)
        key = np.unique(pool, return_inverse=True)[1]
        if apart is not None:
            key = key * len(sites) + np.unique(apart, return_inverse=True)[1]
        _, self.first_site, self.row_of_site, self.members = np.unique(
            key, return_index=True, return_inverse=True, return_counts=True
        )
        self.pool = pool[self.first_site]
        self.east_km, self.north_km = self.row_mean(east), self.row_mean(north)
        self.latitude, self.longitude = layout.plane.to_degrees(self.east_km, self.north_km)

        self.field_sd = scatter.field_at(layout.distance_km(self.east_km, self.north_km))
        self._log_likelihood, self._log_listed = log_likelihood, log_listed
        order = np.argsort(self.row_of_site, kind="stable")
        starts = np.cumsum(self.members) - self.members
        pooled = np.add.reduceat(self._by_site(scatter.site_error)[order], starts)
        shared = np.sqrt(
            self.field_sd**2 + scatter.ring**2 + self.counting_sd() ** 2 + self.burst_sd() ** 2
        )
        steps = np.rint(np.log(shared) / 0.05)
        for step in np.unique(steps):
            pooled[steps == step] = self.axis.blur(
                pooled[steps == step], Error(float(np.exp(0.05 * step)))
            )
        self.residuals = Residuals(self.axis, pooled)

    def __len__(self) -> int:
        return len(self.members)

    def _by_site(self, error: Error) -> Floats:
        answer = self.axis.blur(self._log_likelihood, error)
        if self._log_listed is not None:
            answer -= self.axis.blur(self._log_listed, error)
        return answer

    def tail_probability(self, level: Floats) -> Floats:
        """The chance, with no mishap, that each site is so far from its level."""
        scatter = self.scatter
        sd = float(np.sqrt(scatter.site**2 + np.mean(self.field_sd**2) + scatter.ring**2))
        residuals = Residuals(self.axis, self._by_site(Error(sd, scatter.skew * scatter.site / sd)))
        return np.asarray(2 * ndtr(-np.abs(residuals(level)[0])))

    def row_mean(self, values: Floats) -> Floats:
        """The mean over each row's sites."""
        return np.asarray(np.bincount(self.row_of_site, values) / self.members)

    def site_behind(self, pooled: bool) -> Ints:
        """A site of each row if ``pooled``, or else each site."""
        return self.first_site if pooled else np.arange(len(self.sites))

    def counting_sd(self) -> Floats:
        """Each row's share of the chance in how many shocks there were of each size."""
        return np.zeros(len(self))

    def burst_sd(self) -> Floats:
        """Each row's share of the chance in how many unrelated shocks its district had."""
        return np.zeros(len(self))

    @abstractmethod
    def predictor(
        self, along_km: Floats, across_km: Floats, shapes: Shapes, pooled: bool
    ) -> Predictor:
        """For offsets whose first axis is the rows if ``pooled``, or else the sites."""

    @abstractmethod
    def observed(self) -> tuple[Floats, Floats, Texts]:
        """Each site's observation: its least and most value, and its usual notation."""

    @abstractmethod
    def expected(self, level: Floats) -> Floats:
        """Each site's level in the unit of its observation."""

    @abstractmethod
    def replicate(self, level: Floats, rng: np.random.Generator) -> Floats:
        """What could be observed, given each site's level with its errors added: (sites, draws)."""


def log_interval(low: Numbers, high: Numbers) -> Floats:
    """ln(Phi(high) - Phi(low)), accurate in both tails."""
    flip = np.asarray(low) > -np.asarray(high)
    upper, lower = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return np.asarray(upper + np.log1p(-np.exp(np.minimum(lower - upper, -1e-12))))
