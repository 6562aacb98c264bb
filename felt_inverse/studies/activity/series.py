"""One site's shocks through time. A mention is spread evenly over the time that it allows."""

from dataclasses import dataclass, replace

import numpy as np

from felt_inverse.arrays import Bools, Floats


def without(spans: Floats, cuts: Floats) -> Floats:
    """What is left of some spans, shape (n, 2), when others are cut out of them.

    >>> without(np.array([[0.0, 10.0]]), np.array([[2.0, 4.0], [3.0, 5.0]])).tolist()
    [[0.0, 2.0], [5.0, 10.0]]
    """
    for first, last in cuts:
        pieces = np.stack([np.minimum(spans, first), np.maximum(spans, last)], 1).reshape(-1, 2)
        spans = pieces[pieces[:, 0] < pieces[:, 1]]
    return spans


def within(spans: Floats, day: Floats) -> Bools:
    """Which days fall in one of some spans that are in order."""
    return np.asarray(np.searchsorted(spans.ravel(), day, side="right") % 2 == 1)


@dataclass(frozen=True, eq=False)
class Series:
    """Mentions, each of ``shocks`` between ``start`` and ``end``, in days of the period."""

    start: Floats
    end: Floats
    shocks: Floats
    watched: Floats
    """The spans in which a record was kept, in order: shape (n, 2)."""

    @property
    def total(self) -> float:
        """The number of shocks."""
        return float(self.shocks.sum())

    def cut(self, spans: Floats) -> "Series":
        """As if no record had been kept in these spans."""
        watched = without(self.watched, spans)
        kept = within(watched, (self.start + self.end) / 2)
        return replace(
            self,
            start=self.start[kept],
            end=self.end[kept],
            shocks=self.shocks[kept],
            watched=watched,
        )

    def felt_by(self, day: Floats) -> Floats:
        """The shocks up to each day.

        >>> one = Series(np.array([1.0]), np.array([3.0]), np.array([4.0]), np.array([[0.0, 9.0]]))
        >>> one.felt_by(np.array([0.0, 1.5, 5.0])).tolist()
        [0.0, 1.0, 4.0]
        """
        if not self.start.size:
            return np.zeros_like(day)
        knots, at = np.unique(np.concatenate([self.start, self.end]), return_inverse=True)
        # Summed in whole numbers, the rate returns to exactly 0 between mentions.
        rate = np.rint(self.shocks / (self.end - self.start) * 2**20).astype(np.int64)
        change = np.zeros(len(knots), dtype=np.int64)
        np.add.at(change, at, np.concatenate([rate, -rate]))
        so_far = np.cumsum([0.0, *(np.cumsum(change)[:-1] * np.diff(knots))])
        return np.asarray(np.interp(day, knots, so_far * (self.total / so_far[-1])))

    def watched_by(self, day: Floats) -> Floats:
        """The days with a record up to each day."""
        if not self.watched.size:
            return np.zeros_like(day)
        so_far = np.repeat(np.cumsum([0.0, *np.diff(self.watched).ravel()]), 2)[1:-1]
        return np.asarray(np.interp(day, self.watched.ravel(), so_far))

    def quantiles(self, shares: list[float], first: float, last: float) -> Floats:
        """The days by which these shares of the shocks between two days had come."""
        days = np.unique(np.clip([first, *self.start, *self.end, last], first, last))
        so_far = self.felt_by(days)
        return np.asarray(np.interp(shares, (so_far - so_far[0]) / np.ptp(so_far), days))
