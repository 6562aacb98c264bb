"""From reports to counts: towns, windows, covered days, and the diaries of one town merged.

It may import ``observations`` and ``places``, and what they may.
"""

from felt_inverse.records.tally.counter import LEAST_BACKGROUND_DAYS
from felt_inverse.records.tally.counting import BACKGROUND_DAYS, Tally, tally

__all__ = ["BACKGROUND_DAYS", "LEAST_BACKGROUND_DAYS", "Tally", "tally"]
