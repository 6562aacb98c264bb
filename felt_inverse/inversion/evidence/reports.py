"""Reports: what the times of a site's shocks say of how many were aftershocks.

Aftershocks die away and unrelated shocks do not. Given its count, each of a site's shocks is the
source's with some chance f, and its time then has the density f * decaying + (1 - f) * steady.
Reports therefore add to the counts without using any shock twice, however few of them survive.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.forward.omori import Omori, exposures, window_days
from felt_inverse.records.observations.arrays import Counts, Reports

_STEP = 0.5
"""Times whose ln rate is this alike are worked out together."""


@dataclass(frozen=True, eq=False)
class Timing:
    """Shocks by row of the counts and by time, sorted by row."""

    row: Ints
    shocks: Floats
    decaying: Floats
    """The density of that time under Omori's decay, over its density under a steady rate."""

    @classmethod
    def of(cls, counts: Counts, reports: Reports, row: Ints) -> Self:
        """Each report is of this ``row``. The main shock comes just before the first."""
        start = reports.start_day - reports.start_day.min()
        end = np.maximum(reports.end_day - reports.start_day.min(), start + 1e-3)
        watching, days = exposures(counts)
        watched_days = (days * max(window_days(counts), start.max()))[row]
        rate = Omori().share(start, end) / (end - start) * watched_days / watching[row]
        step = np.rint(np.log(rate + 1e-9) / _STEP).clip(-49, 49).astype(np.intp)
        keys, group = np.unique(row * 100 + step + 50, return_inverse=True)
        shocks = np.bincount(group, reports.count_low).astype(float)
        return cls(keys // 100, shocks, np.exp((keys % 100 - 50) * _STEP))

    def log_factor(self, rows: Ints, own_share: Floats, steady_share: float) -> Floats:
        """ln of the times' density for a run of rows, given f of shape (rows, medians)."""
        at = slice(*np.searchsorted(self.row, [rows[0], rows[-1] + 1]))
        row, answer = self.row[at] - rows[0], np.zeros_like(own_share)
        if len(row):
            gain = (1 - steady_share) * (self.decaying[at, None] - 1)
            each = self.shocks[at, None] * np.log1p(own_share[row] * gain)
            timed, first = np.unique(row, return_index=True)
            answer[timed] = np.add.reduceat(each, first)
        return np.asarray(answer - answer.max(axis=1, keepdims=True))
