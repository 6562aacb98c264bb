"""One site's history: its decay, its blocks and episodes, and its days against its nights."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.studies.activity.changes import (
    LEAST_SHOCKS,
    Blocks,
    Episode,
    find_blocks,
    find_episodes,
)
from felt_inverse.studies.activity.day_night import DayNight, compare_day_night
from felt_inverse.studies.activity.decay import STEADY, Curve, Decay, fit_decay, likeliest_onset
from felt_inverse.studies.activity.reading import Records
from felt_inverse.studies.activity.series import Series

_DWARFED = 0.25
_BURST_WEIGHT = 0.5
"""What a burst, which might be a swarm, counts for beside plain aftershocks."""


@dataclass(frozen=True, eq=False)
class History:
    """``row`` is the site's place in the records."""

    row: int
    decay: Decay | None
    """None without a main shock, or if the site shows no decay from it."""
    days_left_out: float
    """Of the fit, because they are episodes of their own."""
    blocks: Blocks
    episodes: tuple[Episode, ...]
    day_night: DayNight | None

    @property
    def curve(self) -> Curve:
        """What the blocks are in proportion to."""
        return self.decay.curve if self.decay else STEADY


def find_main_shock(series: Series, edges: Floats) -> float | None:
    """The onset of the site's largest episode that is no swarm, unless a swarm dwarfs it."""
    blocks = find_blocks(series, edges, STEADY)
    busy = [each for each in find_episodes(series, blocks, blocks.usual) if each.kind != "quiet"]
    largest = max(
        (each for each in busy if each.kind != "swarm"),
        key=lambda each: each.shocks * (1 if each.kind == "aftershocks" else _BURST_WEIGHT),
        default=None,
    )
    if largest is None or largest.shocks < _DWARFED * max(each.shocks for each in busy):
        return None
    # The main shock may come so late in the bin before that the bin does not stand out.
    before = edges[max(int(np.searchsorted(edges, largest.start)) - 1, 0)]
    return likeliest_onset(series, before, largest.end)


def site_history(
    records: Records, row: int, edges: Floats, onset: float | None, rng: np.random.Generator
) -> History:
    """All that is asked of one site."""
    series, sites = records.series[row], records.network.sites
    decay, left_out = (None, 0.0) if onset is None else _decay(series, edges, onset, rng)
    curve = decay.curve if decay else STEADY
    blocks = find_blocks(series, edges, curve)
    episodes = find_episodes(series, blocks, 1.0 if decay else blocks.usual)
    place = float(sites.latitude[row]), float(sites.longitude[row])
    day_night = compare_day_night(series, records.origin, *place, curve)
    return History(row, decay, left_out, blocks, tuple(episodes), day_night)


def _decay(
    series: Series, edges: Floats, onset: float, rng: np.random.Generator
) -> tuple[Decay | None, float]:
    """Fitted again without the episodes, which would bend the curve; and the days left out."""

    def ample(some: Series) -> bool:
        return bool(some.shocks[some.start + some.end > 2 * onset].sum() >= LEAST_SHOCKS)

    if not ample(series):
        return None, 0.0
    decay, left_out = fit_decay(series, onset, rng), 0.0
    # A swarm lifts the first fit, which makes ordinary days look quiet: so rises go first.
    for kept in ("quiet", None):
        blocks = find_blocks(series, edges, decay.curve)
        apart = [
            (each.start, each.end)
            for each in find_episodes(series, blocks, blocks.usual if kept else 1.0)
            if each.kind != kept and not each.start <= max(onset, series.watched[0, 0]) < each.end
        ]
        rest = series.cut(np.array(apart))
        days = float(np.diff(series.watched).sum() - np.diff(rest.watched).sum())
        if days != left_out and ample(rest):
            decay, left_out = fit_decay(rest, onset, rng), days
    return (decay, left_out) if decay.decays else (None, 0.0)
