"""The stretches of time that each site's record covers, so that silence is told from a gap."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from felt_inverse.records.observations.arrays import Spans

_HOUR = 1 / 24


def united(spans: Iterable[tuple[float, float]]) -> Spans:
    """The union of stretches of time, in order. A hole of under an hour is closed.

    >>> united([(5, 7), (0, 2), (1, 3)])
    ((0, 3), (5, 7))
    """
    found: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if found and start < found[-1][1] + _HOUR:
            found[-1] = (found[-1][0], max(found[-1][1], end))
        else:
            found.append((start, end))
    return tuple(found)


def clipped(spans: Spans, start: float, end: float) -> Spans:
    """The parts of some stretches, in order and apart, that lie between two times."""
    first = bisect_right(spans, start, key=lambda span: span[1])
    last = bisect_left(spans, end, key=lambda span: span[0])
    return tuple((max(a, start), min(b, end)) for a, b in spans[first:last] if start < end)


def holes(spans: Spans, start: float, end: float) -> Spans:
    """The time between two times that some stretches leave over.

    >>> holes(((0, 3), (5, 7)), 1, 9)
    ((3, 5), (7, 9))
    """
    edges = [start, *(edge for span in clipped(spans, start, end) for edge in span), end]
    return tuple((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)


def length_days(spans: Spans) -> float:
    """The time that some stretches take together."""
    return sum(end - start for start, end in spans)
