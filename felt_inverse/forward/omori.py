"""Omori-Utsu decay: how the aftershocks of a sequence are spread through time."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.records.observations.arrays import Counts

REFERENCE_DAYS = 30.0
"""Productivity is stated for this long after the main shock, as is a table that names no window."""


@dataclass(frozen=True)
class Omori:
    """A rate that falls as (t + c) ** -p, with t in days after the main shock."""

    p: float = 1.05
    c_days: float = 0.03

    def integral(self, days: Numbers) -> Floats:
        """The integral of the rate from 0 to ``days``."""
        log_ratio = np.log1p(np.divide(days, self.c_days))
        if abs(self.p - 1) < 1e-9:
            return np.asarray(log_ratio)
        power = 1 - self.p
        return np.asarray(self.c_days**power * np.expm1(power * log_ratio) / power)

    def share(self, start_days: Numbers, end_days: Numbers) -> Floats:
        """The shocks between two times, as a share of those in the first 30 days.

        >>> round(float(Omori().share(0, 0.5)), 2)
        0.46
        """
        return (self.integral(end_days) - self.integral(start_days)) / self.integral(REFERENCE_DAYS)


def window_days(counts: Counts) -> float:
    """The table's own window; else the end of its spans, if every row has some; else 30 days."""
    last = max((end for spans in counts.covered for _, end in spans), default=0.0)
    return counts.window_days or (
        last if all(counts.covered) and last else max(last, REFERENCE_DAYS)
    )


def exposures(counts: Counts) -> tuple[Floats, Floats]:
    """What each site's record takes in: its share of the aftershocks, and of the window's days."""
    window, omori = window_days(counts), Omori()
    shocks, days = np.full(len(counts), omori.share(0, window)), np.ones(len(counts))
    for row, spans in enumerate(counts.covered):
        if spans:
            start, end = np.maximum(np.array(spans, dtype=float).T, 0)
            shocks[row], days[row] = omori.share(start, end).sum(), (end - start).sum() / window
    return np.maximum(shocks * counts.share, 1e-9), days * counts.share
