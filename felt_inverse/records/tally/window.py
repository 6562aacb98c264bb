"""Which mentions fall in a window of time, given that diaries tell the time only roughly."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from felt_inverse.records.observations.arrays import Spans
from felt_inverse.records.tally.coverage import clipped, length_days
from felt_inverse.records.tally.merging import Shocks

_TOTAL_DAYS = 2.0
"""A mention longer than this is a total, whose shocks cannot be put on one side of an edge."""
_CLOCKS_DIFFER_DAYS = 2 / 24


def _slack_days(shocks: Shocks) -> float:
    """How much of a mention may stick out: a diary's day begins at dawn, not at midnight."""
    return min(shocks.length_days, 1) / 3


@dataclass(frozen=True)
class Window:
    """The time from ``start_day`` to ``end_day``, as Julian day numbers with fractions."""

    start_day: float
    end_day: float
    opening_end_day: float = 0.0
    """The end of the day or hour that was given as its start."""

    def is_near(self, shocks: Shocks) -> bool:
        """Whether a mention is within a day of the opening."""
        return shocks.start_day < self.opening_end_day + 1 and shocks.end_day > self.start_day - 1

    def holds(self, shocks: Shocks) -> bool:
        """Whether enough of a mention is inside for it to count, surely or perhaps."""
        return _inside_days(shocks, ((self.start_day, self.end_day),)) > _slack_days(shocks)

    def take_main_shock(
        self, diary: Sequence[Shocks], intensity: Callable[[Shocks], tuple[float, float]]
    ) -> bool:
        """Remove the strongest shock at the opening, if there is one.

        The rest of a mention that takes in the opening is put after it, since aftershocks far
        outnumber foreshocks.
        """
        first, last = self.start_day, self.opening_end_day
        near = [
            each
            for each in diary
            if (each.sure or each.possible)
            and each.start_day < last + min(_CLOCKS_DIFFER_DAYS, each.length_days)
            and each.end_day > first - min(_CLOCKS_DIFFER_DAYS, each.length_days)
        ]
        if not near:
            return False

        def rank(each: Shocks) -> tuple[object, ...]:
            is_at_opening = each.start_day < last and each.end_day > first
            return -max(intensity(each)[0], 2.0), not is_at_opening, each.start_day, each.row

        main = min(near, key=rank)
        if main.sure:
            main.sure -= 1
        else:
            main.possible -= 1
        for each in near:
            if each.start_day < first < each.end_day:
                each.start_day = first
        return True

    def select(
        self, every: Sequence[Shocks], record: Spans
    ) -> tuple[list[Shocks], Spans, dict[str, bool]]:
        """The shocks that count, the covered parts of the window, and the caveats that apply."""
        whole = ((self.start_day, self.end_day),)
        covered = clipped(record, self.start_day, self.end_day)
        # A diary that begins at dawn has not missed the start of a window given by its date.
        if covered and covered[0][0] < self.opening_end_day:
            covered = ((self.start_day, covered[0][1]), *covered[1:])
        present = list(filter(self.holds, every))
        totals = [e for e in present if e.length_days > _TOTAL_DAYS and not _is_within(e, whole)]
        rest = covered
        for total in totals:
            rest = clipped(rest, self.start_day, total.start_day) + clipped(
                rest, total.end_day, self.end_day
            )
        covered = rest if length_days(rest) > 1 / 3 else covered
        counted = [
            each if _is_within(each, covered or whole) else _perhaps(each)
            for each in present
            if _inside_days(each, covered or whole) > _slack_days(each)
        ]
        is_lost = len(counted) < len(present) and not totals
        return (
            [e for e in counted if e.sure or e.possible],
            covered,
            {"total": bool(totals), "gap": is_lost},
        )

    def relative(self, covered: Spans) -> Spans:
        """Covered stretches in days after the start, or none if they are the whole window."""
        days = self.end_day - self.start_day
        spans = tuple(
            (round(start - self.start_day, 3), min(round(end - self.start_day, 3), round(days, 6)))
            for start, end in covered
        )
        spans = tuple(span for span in spans if span[0] < span[1])
        return () if length_days(spans) > days - 0.001 else spans


def _inside_days(shocks: Shocks, spans: Spans) -> float:
    return length_days(clipped(spans, shocks.start_day, shocks.end_day))


def _is_within(shocks: Shocks, spans: Spans) -> bool:
    return shocks.length_days - _inside_days(shocks, spans) < _slack_days(shocks)


def _perhaps(shocks: Shocks) -> Shocks:
    return replace(shocks, sure=0.0, possible=shocks.sure + shocks.possible)
