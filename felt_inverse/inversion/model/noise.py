"""How far real observations stray from a source's prediction, and how they stray together."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats


@dataclass(frozen=True)
class Error:
    """An error of mean 0: normal, but for ``skew`` and two rare kinds of mishap."""

    sd: float
    skew: float = 0.0
    """The part by which the lower half is wider than ``sd``, and the upper half narrower."""
    broken: float = 0.0
    """The chance of falling far short: a gap that nobody noted, an instrument out of order."""
    wild: float = 0.0
    """The chance of being anything at all: a slip of the brush, a town put in the wrong place."""

    def chances(self, errors: Floats) -> Floats:
        """The probability of each of evenly spaced errors, which run down the columns."""
        off = errors - self._mode
        usual = np.exp(-np.minimum((off / self._spread(off)) ** 2 / 2, 300))
        short = np.where(errors <= 0, np.exp(errors / 4), 0)
        mixed = (1 - self.broken - self.wild) * usual / usual.sum(axis=0)
        return np.asarray(mixed + self.broken * short / short.sum(axis=0) + self.wild / len(errors))

    def draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Errors without the mishaps."""
        side = np.where(rng.random(shape) < (1 + self.skew) / 2, -1.0, 1.0)
        return self._mode + side * self._spread(side) * np.abs(rng.standard_normal(shape))

    @property
    def _mode(self) -> float:
        return float(np.sqrt(8 / np.pi)) * self.skew * self.sd

    def _spread(self, off: Floats) -> Floats:
        return np.asarray(max(self.sd, 1e-6) * (1 - self.skew * np.sign(off)))


@dataclass(frozen=True)
class Scatter:
    """Standard deviations for one kind of evidence, in the unit of its level."""

    site: float
    """Each site's own: its ground and its diarist."""
    field: float
    """Shared by neighbours: geology, the path, the radiation pattern."""
    ring: float
    """Shared by sites equally far away: the relation's error in distance."""
    skew: float = 0.0
    broken: float = 0.0
    wild: float = 0.0007
    growth: float = 0.0
    """Longer paths differ more: ``field`` holds at 40 km, and goes as this power of distance."""

    def field_at(self, distance_km: Floats) -> Floats:
        """The field's standard deviation so far from the strongest shaking."""
        return np.asarray(self.field * ((np.minimum(distance_km, 300) + 10) / 50) ** self.growth)

    @property
    def site_error(self) -> Error:
        """The whole law of a site's own error."""
        return Error(self.site, self.skew, self.broken, self.wild)


@dataclass(frozen=True)
class Noise:
    """The error model. docs/accuracy.md tells how the values were chosen."""

    counts: Scatter = Scatter(0.57, 0.21, 0.12, skew=0.27, broken=0.012, growth=0.3)
    reports: Scatter = Scatter(0.55, 0.25, 0.1, skew=0.2, broken=0.012, growth=0.38)
    intensities: Scatter = Scatter(0.34, 0.47, 0.1, growth=0.1)
    twelve_degrees: Scatter = Scatter(0.6, 0.5, 0.08, growth=0.6)
    """Intensities on the MMI, MSK, EMS or MCS scale."""
    damage: Scatter = Scatter(0.12, 0.08, 0.05)
    damage_on_unknown_ground: Scatter = Scatter(0.35, 0.15, 0.05)
    """Where most villages have no ground class, on which the reach of damage depends greatly."""
    confidence: float = 40.0
    """The overall scale of the noise is unknown; its prior is worth this many sites."""
    reach_km: float = 70.0
    reach_growth: float = 0.3
    """The field's correlation length is ``reach_km`` plus this much of the distance."""
    site_overlap: float = 0.7
    field_overlap: float = 0.55
    """Correlation of the site terms, and of the fields, between kinds of evidence."""

    shared_counting: float = 0.08
    """The part of counting variance that is common to sites, since they feel the same shocks."""
    stray_count: float = 0.3
    """Unrelated shocks in a record, beyond its stated background."""
    burst: float = 0.5
    pool_burst: float = 0.9
    burst_km: float = 85.0
    """A district feels the same unrelated shocks. These are the sd of their number over Poisson's;
    what a pool of many sites adds to that, since pooling cannot average it away; and its reach."""

    sensitivity: float = 0.65
    intensity_sensitivity: float = 0.5
    """A site's gain in ln count, and in intensity, for its ln background over its neighbours'."""
    quiet_count: float = 0.3
    """Added to a background before its logarithm is taken."""
    neighbour_km: float = 40.0
    lone_weight: float = 0.55
    """Neighbours weigh exp(-distance / ``neighbour_km``); a total this small halves the gain."""

    record_sd: float = 0.53
    """Of one shock's intensity at one site, about the shock's size and the site's level."""
    unrelated_sd: float = 0.65
    """The same for an unrelated shock, whose place and site terms are known only roughly."""
    missed: float = 0.08
    """The chance that a felt shock goes unrecorded."""
    unmatched: float = 0.15
    """The same, or that its time fails to match, where shocks are linked by time alone."""
    steady_share: float = 0.22
    """The part of a sequence that does not follow Omori's decay."""
    listed_stray: float = 0.45
    """The part of a site's background that still passes for aftershocks, given its reports."""
    sizes_known: float = 0.35
    b_kept: float = 0.75
    """Reports show each shock's size: the shared counting error falls by the first of these, and
    the doubt in b to the second."""

    weak_listed: float = 0.05
    silent_listed: float = 0.3
    """The chance that an intensities table lists a place that felt nothing, over that for one
    that did: where it lists no place as "not felt", and where it does."""

    house_correlation: float = 0.05
    """How far the houses of one village stand or fall together."""

    def reach_at(self, distance_km: Floats) -> Floats:
        """The field's correlation length so far from the strongest shaking, in km."""
        return self.reach_km + self.reach_growth * distance_km

    def shared_covariance(self, east_km: Floats, north_km: Floats) -> Floats:
        """Of ln(expected count), by the field and the rings, at these offsets from a source."""
        distance = np.hypot(east_km, north_km)
        sd = self.counts.field_at(distance)
        field = np.outer(sd, sd) * field_correlation(east_km, north_km, self.reach_at(distance))
        return np.asarray(field + self.counts.ring**2 * ring_correlation(distance))


def field_correlation(east_km: Floats, north_km: Floats, reach_km: Floats) -> Floats:
    """Exponential correlation whose length varies from place to place.

    This is the construction of Paciorek and Schervish, which stays positive definite.
    """
    mean_square = np.add.outer(reach_km**2, reach_km**2) / 2
    apart2 = np.subtract.outer(east_km, east_km) ** 2 + np.subtract.outer(north_km, north_km) ** 2
    overlap = np.outer(reach_km, reach_km) / mean_square
    return np.asarray(overlap * np.exp(-np.sqrt(apart2 / mean_square)))


def ring_correlation(distance_km: Floats) -> Floats:
    """High between sites equally far from the source: exponential in ln(distance + 20 km)."""
    position = np.log(distance_km + 20.0)
    return np.asarray(np.exp(-np.abs(np.subtract.outer(position, position))))
