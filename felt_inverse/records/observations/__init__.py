"""Counts, reports, intensities, sites, candidates and ground: each kind's columns and checks.

It may import ``tables``, ``calendar`` and ``formats``.
"""

from felt_inverse.records.observations.arrays import (
    DEFAULT_THRESHOLD,
    Counts,
    Intensities,
    Origin,
    Reports,
    Sites,
)

__all__ = ["DEFAULT_THRESHOLD", "Counts", "Intensities", "Origin", "Reports", "Sites"]
