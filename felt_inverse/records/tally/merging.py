"""Merging the diaries of one town, so that a shock that two of them tell of counts once."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

_HOUR = 1 / 24
_SHARP_DAYS = 0.25


@dataclass(eq=False)
class Shocks:
    """The shocks of one row of reports: ``sure`` of them, and up to ``possible`` more."""

    row: int
    start_day: float
    end_day: float
    sure: float
    possible: float

    @property
    def length_days(self) -> float:
        """How vague its time is."""
        return self.end_day - self.start_day

    @property
    def reach(self) -> tuple[float, float]:
        """The times at which another diary may put the same shocks.

        Two writers' hours may differ by one bell, whereas neighbouring days must not touch.
        """
        margin = _HOUR if self.length_days < _SHARP_DAYS else -_HOUR
        return self.start_day - margin, self.end_day + margin


def _pairs(
    left: dict[Shocks, float], right: dict[Shocks, float]
) -> Iterator[tuple[Shocks, Shocks, float]]:
    """Pair off as many shocks as overlapping times allow, using up the numbers given.

    Whatever ends first takes the partners that end first, which is a largest matching.
    """
    sides = (left, right)
    waiting = [sorted(side, key=lambda each: each.reach[0], reverse=True) for side in sides]
    begun: list[list[tuple[float, int, Shocks]]] = [[], []]
    turns = [(each, at) for at, side in enumerate(sides) for each in side]
    done: set[Shocks] = set()
    for one, at in sorted(turns, key=lambda turn: turn[0].reach[1]):
        done.add(one)
        own, others, heap = sides[at], sides[1 - at], begun[1 - at]
        while waiting[1 - at] and waiting[1 - at][-1].reach[0] < one.reach[1]:
            other = waiting[1 - at].pop()
            heapq.heappush(heap, (other.reach[1], other.row, other))
        while own[one] and heap:
            other = heap[0][2]
            if other in done or not others[other]:
                heapq.heappop(heap)
                continue
            number = min(own[one], others[other])
            own[one], others[other] = _less(own[one], number), _less(others[other], number)
            yield (other, one, number) if at else (one, other, number)


def _less(number: float, taken: float) -> float:
    """The difference, where one open-ended count uses up another."""
    return 0.0 if number == taken else number - taken


def merged(diaries: Sequence[Sequence[Shocks]]) -> list[Shocks]:
    """The fewest shocks that account for every diary. Each stays with its sharpest mention.

    The numbers of the given mentions are lowered in place.

    >>> day, hour = Shocks(0, 0.2, 1.2, 3, 0), Shocks(1, 0.5, 0.6, 1, 0)
    >>> [(each.row, each.sure) for each in merged([[day], [hour]])]
    [(0, 2), (1, 1)]
    """
    kept = list(diaries[0]) if diaries else []
    for diary in diaries[1:]:
        sure = [{each: each.sure for each in side} for side in (kept, diary)]
        possible = [{each: each.possible for each in side} for side in (kept, diary)]
        for one, other, number in _pairs(sure[0], sure[1]):
            max(other, one, key=lambda each: each.length_days).sure -= number
        # One writer's sure shocks may be the other's possible ones.
        for at in (0, 1):
            for _, other, number in _pairs(sure[at], possible[1 - at]):
                other.possible -= number
        for one, other, number in _pairs(possible[0], possible[1]):
            vaguer = max(other, one, key=lambda each: each.length_days)
            vaguer.possible = _less(vaguer.possible, number)
        kept = [each for each in (*kept, *diary) if each.sure or each.possible]
    return kept
