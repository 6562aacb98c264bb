"""The Omori-Utsu law fitted to one site: rate = background + K / (t + c) ** p.

A mention's likelihood is the rate integrated over the time that it allows, so that a diary which
gives only the day is not mistaken for shocks at noon.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats
from felt_inverse.forward.omori import Omori
from felt_inverse.inversion.intervals import intervals
from felt_inverse.inversion.result import Interval
from felt_inverse.studies.activity.series import Series

_BOUNDS = np.array([[0.2, 3.0], [np.log(1e-4), np.log(10.0)], [0.0, 1.0]])
"""Of p, ln(c in days) and the root of the background's share."""
_P_SD = 0.4
"""The prior is uniform but for p: normal about its usual value, and three times as wide as p varies
between real sequences. Without it, a few dozen shocks slide to a high p with a long c."""
_NODES = (26, 26, 16)
_ZOOMS = 5
_DEPTH = 10.0
_DRAWS = 4000
_LOG_STEP = 0.1
_LEAST_GAIN = 5.0
"""The ln likelihood by which decay must beat a steady rate."""
_MOST_ONSETS = 12
_SHARP = (np.array([0.8, 1.05, 1.3, 1.7]), np.log([0.003, 0.02, 0.1, 0.4]))
_SLOW = (np.array([1.0, 2.0, 3.0]), np.log([5.0, 15.0, 50.0]))
"""Values of p and ln c: those of aftershocks, and those of a swarm that fades."""


@dataclass(frozen=True)
class Curve:
    """A steady background, with decay from the day ``onset``."""

    onset: float
    p: float
    c_days: float
    k: float
    background_per_day: float

    def expected_by(self, day: Floats) -> Floats:
        """The shocks from day 0 up to each day."""
        decayed = Omori(self.p, self.c_days).integral(np.maximum(day - self.onset, 0))
        return self.background_per_day * day + self.k * decayed

    def expected(self, series: Series, edges: Floats) -> Floats:
        """The shocks in each bin, while a record was kept."""
        return np.asarray(sum(np.diff(self.expected_by(edges.clip(*s))) for s in series.watched))


STEADY = Curve(0.0, 1.0, 1.0, 0.0, 1.0)
"""One shock a day, and no decay."""


@dataclass(frozen=True, eq=False)
class Decay:
    """The most probable curve, and 90 % intervals that are widened by ``dispersion``."""

    curve: Curve
    intervals: dict[str, Interval]
    dispersion: float
    """The variance of the counts about the curve, over Poisson's; at least 1."""
    decays: bool
    """Whether it fits clearly better than a steady rate."""


def _integrals(p: Floats, c_days: Floats, spans: Floats) -> Floats:
    """Of (t + c) ** -p over each span, whose days count from the onset: (p, c, spans)."""
    # Counting from each span's own start avoids the difference of two nearly equal integrals.
    first, last = np.maximum(spans, 0).T
    offset = first + c_days[:, None]
    scaled = (last - first) / offset
    return np.stack([offset ** (1 - q) * Omori(q, 1.0).integral(scaled) for q in p.tolist()])


def _log_likelihood(
    axes: list[Floats], spans: Floats, shocks: Floats, watched: Floats
) -> tuple[Floats, Floats]:
    """Over a steady rate's, given the total, on the grid; and the decay's integral, (p, c)."""
    p, c_days = axes[0], np.exp(axes[1])
    whole = _integrals(p, c_days, watched).sum(axis=2)
    steady = np.diff(spans)[:, 0] / np.diff(watched).sum()
    ratio = _integrals(p, c_days, spans) / (whole[..., None] * steady)
    values = [np.log(share + (1 - share) * ratio) @ shocks for share in axes[2] ** 2]
    return np.stack(values, axis=2), whole


def _gathered(series: Series, onset: float) -> tuple[Floats, Floats]:
    """Distinct spans and their shocks. Sharp times are put in steps over which little changes."""
    spans = np.column_stack([series.start, series.end]) - onset
    sharp = np.diff(spans)[:, 0] < _LOG_STEP / 3 * spans[:, 0]
    step = np.floor(np.log(spans[sharp].mean(axis=1)) / _LOG_STEP)
    spans[sharp] = np.exp(_LOG_STEP * (step[:, None] + [0, 1]))
    spans[spans[:, 1] <= 0] = (-1.0, 0.0)
    spans, which = np.unique(spans, axis=0, return_inverse=True)
    return spans, np.bincount(which.ravel(), series.shocks).astype(float)


def _axes(box: Floats, nodes: tuple[int, ...]) -> list[Floats]:
    return [a + (b - a) * (np.arange(n) + 0.5) / n for (a, b), n in zip(box, nodes, strict=True)]


def _best_onset(
    series: Series, first: float, last: float, axes: list[Floats]
) -> tuple[float, float]:
    """The ln likelihood and the day of the best among the first mentions between two days."""
    starts = np.unique(series.start[(series.end > first) & (series.start < last)])[:_MOST_ONSETS]
    return max(
        (float(_log_likelihood(axes, *_gathered(series, day), series.watched - day)[0].max()), day)
        for day in starts.tolist()
    )


def likeliest_onset(series: Series, first: float, last: float) -> float:
    """Of the first mentions between two days, the one from which the rest decay best."""
    return _best_onset(series, first, last, [*_SHARP, np.linspace(0.05, 0.95, 7)])[1]


def sharp_over_slow(series: Series) -> float:
    """The ln likelihood of an aftershock-like decay over that of a slow one, or of none."""
    # A late onset over a high background would let any decay pass for a steady rate.
    early = float(np.quantile(series.start, 0.1, method="higher")) + 1e-9
    sharp, slow = (
        _best_onset(series, -np.inf, early, [*shapes, np.array([0.1, 0.35])])[0]
        for shapes in (_SHARP, _SLOW)
    )
    return sharp - max(slow, 0.0)


def fit_decay(series: Series, onset: float, rng: np.random.Generator) -> Decay:
    """The posterior on a grid that closes in on it. A record must run past ``onset``."""
    spans, shocks = _gathered(series, onset)
    watched, total = series.watched - onset, series.total
    days = float(np.diff(watched).sum())
    box, dispersion = _BOUNDS, 1.0
    for _ in range(_ZOOMS):
        axes, step = _axes(box, _NODES), np.diff(box)[:, 0] / _NODES
        values, whole = _log_likelihood(axes, spans, shocks, watched)
        log_prior = -0.5 * ((axes[0][:, None, None] - Omori().p) / _P_SD) ** 2
        top = np.unravel_index((values / dispersion + log_prior).argmax(), values.shape)
        p, log_c, root = (float(axis[at]) for axis, at in zip(axes, top, strict=True))
        k = total * (1 - root**2) / float(whole[top[:2]])
        curve = Curve(onset, p, float(np.exp(log_c)), k, total * root**2 / days)
        dispersion = _dispersion(series, curve)
        log_density = values / dispersion + log_prior
        held = np.argwhere(log_density >= log_density.max() - _DEPTH)
        ends = np.stack([held.min(axis=0) - 1.5, held.max(axis=0) + 2.5], axis=1)
        box = np.clip(box[:, :1] + ends * step[:, None], _BOUNDS[:, :1], _BOUNDS[:, 1:])

    weight = np.exp(log_density - log_density.max()).ravel()
    at = np.unravel_index(rng.choice(weight.size, _DRAWS, p=weight / weight.sum()), values.shape)
    p_drawn, log_c_drawn, root_drawn = (
        axis[node] + width * (rng.random(_DRAWS) - 0.5)
        for axis, node, width in zip(axes, at, step, strict=True)
    )
    number = rng.gamma(total / dispersion, dispersion, _DRAWS)
    drawn = {
        "p": p_drawn,
        "c_days": np.exp(log_c_drawn),
        "k": number * (1 - root_drawn**2) / whole[at[:2]],
        "background_per_day": number * root_drawn**2 / days,
    }
    decays = bool(values.max() > _LEAST_GAIN * dispersion)
    return Decay(curve, intervals(pd.DataFrame(drawn)), dispersion, decays)


def _dispersion(series: Series, curve: Curve) -> float:
    """Pearson's, in bins of equal expectation that split no vague mention."""
    first, last = series.watched[0, 0], series.watched[-1, 1]
    days = np.concatenate(
        [[first, last], curve.onset + np.geomspace(1e-4, last - curve.onset, 400)]
    )
    days = np.unique(np.concatenate([days, np.linspace(first, last, 100)]).clip(first, last))
    so_far = np.cumsum([0.0, *curve.expected(series, days)])
    bins = int(np.clip(series.total // 8, 1, 24))
    edges = np.interp(np.linspace(0, so_far[-1], bins + 1), so_far, days)
    for _ in range(2):
        split = (series.start < edges[:, None]) & (edges[:, None] < series.end - 1e-6)
        edges = np.where(split, series.end, edges[:, None]).max(axis=1)
    edges = np.unique([first, *edges.round(6).clip(first, last), last])
    expected, felt = curve.expected(series, edges), np.diff(series.felt_by(edges))
    ample = expected >= 2
    if ample.sum() < 6:
        return 1.0
    return max(
        float(((felt - expected)[ample] ** 2 / expected[ample]).sum() / (ample.sum() - 4)), 1.0
    )
