"""How far real observations stray from a source's prediction, and how they stray together."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats


@dataclass(frozen=True)
class Scatter:
    """Standard deviations for one kind of evidence, in the unit of its level."""

    site: float
    """Each site's own: its ground and its diarist. Student-t, so that one odd site is discounted."""
    field: float
    """Shared by neighbours: geology, the path, radiation pattern."""
    ring: float
    """Shared by sites equally far away: the relation's error in distance."""
    broken: float = 0.0
    """The chance that a record falls far short: a gap nobody noted, an instrument out of order."""


@dataclass(frozen=True)
class Noise:
    """The error model. docs/accuracy.md tells how the values were chosen."""

    counts: Scatter = Scatter(0.4, 0.35, 0.06, 0.03)
    reports: Scatter = Scatter(0.4, 0.35, 0.06, 0.03)
    intensities: Scatter = Scatter(0.3, 0.35, 0.15)
    damage: Scatter = Scatter(0.08, 0.08, 0.05)
    tail: float = 25.0
    """Degrees of freedom of the site term."""
    reach_km: float = 20.0
    reach_growth: float = 0.5
    """The field's correlation length is ``reach_km`` plus this much of the distance."""
    shared_counting: float = 0.3
    """The part of counting variance that is common to sites, since they feel the same shocks."""
    stray_count: float = 0.3
    """Unrelated shocks in a record, beyond its stated background."""
    record_sd: float = 0.5
    """Of one shock's intensity at one site, about the shock's size and the site's level."""
    unrelated_sd: float = 0.75
    """The same for an unrelated shock, whose place and site terms are known only roughly."""
    missed: float = 0.05
    """The chance that a felt shock goes unrecorded."""
    unmatched: float = 0.15
    """The same, or that its time fails to match, where shocks are linked by time alone."""
    sizes_known: float = 0.5
    b_kept: float = 0.7
    house_correlation: float = 0.05
    """How far the houses of one village stand or fall together."""
    sensitivity: float = 0.5
    quiet_count: float = 0.15
    neighbour_km: float = 60.0
    lone_weight: float = 0.3
    background_weight: float = 1.0
    listed_stray: float = 0.3
    burst: float = 0.5
    burst_km: float = 100.0
    site_overlap: float = 0.7
    field_overlap: float = 0.7
    """Correlation of the site terms, and of the fields, between kinds of evidence."""
    confidence: float = 100.0
    """The overall scale of the noise is unknown; its prior is worth this many sites."""


def field_correlation(east_km: Floats, north_km: Floats, reach_km: Floats) -> Floats:
    """Exponential correlation whose length varies from place to place.

    This is the construction of Paciorek and Schervish, which stays positive definite.
    """
    mean_square = np.add.outer(reach_km**2, reach_km**2) / 2
    apart2 = np.subtract.outer(east_km, east_km) ** 2 + np.subtract.outer(north_km, north_km) ** 2
    overlap = np.outer(reach_km, reach_km) / mean_square
    return np.asarray(overlap * np.exp(-np.sqrt(apart2 / mean_square)))


def line_correlation(position: Floats) -> Floats:
    """Exponential correlation along a line, with unit length."""
    return np.asarray(np.exp(-np.abs(np.subtract.outer(position, position))))
