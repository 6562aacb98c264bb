"""Whether a record is as complete by night as by day. The earth itself keeps no hours."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from felt_inverse.arrays import Floats
from felt_inverse.inversion.result import Interval
from felt_inverse.records.calendar.hours import DAWN, DEFAULT_LATITUDE, DUSK, clock
from felt_inverse.studies.activity.decay import Curve
from felt_inverse.studies.activity.series import Series

LEAST_TIMED = 20
_LEAST_DAYS = 5
_SHARP_DAYS = 0.15
_MOSTLY = 0.85
_FARTHEST_LATITUDE = 57.0
"""Beyond it a summer night has no dusk, so the hours of this latitude are used."""


@dataclass(frozen=True)
class DayNight:
    """The shocks that can be put by day or by night, and the ratio of the two rates."""

    by_day: float
    by_night: float
    ratio: Interval
    """Night over day; 1 for a record that is equally complete."""
    p_value: float


def _sun(days: Floats, latitude: float, longitude: float) -> Floats:
    """Dawn and dusk in turn, of these days and their neighbours."""
    north = np.clip(
        np.nan_to_num(latitude, nan=DEFAULT_LATITUDE), -_FARTHEST_LATITUDE, _FARTHEST_LATITUDE
    )
    dates = np.unique(np.unique(np.floor(days))[:, None] + [-1, 0, 1]).astype(int).tolist()
    return np.array([clock(d, phase, north, longitude) for d in dates for phase in (DAWN, DUSK)])


def compare_day_night(
    series: Series, origin: float, latitude: float, longitude: float, curve: Curve
) -> DayNight | None:
    """None if too few shocks are timed. Each day, from dawn to dawn, is compared within itself.

    The decay within a day is allowed for, and the error comes from the scatter between days, since
    shocks come in clusters. A main shock's first 24 hours are left out: nobody slept.
    """
    if curve.k:
        series = series.cut(np.array([[curve.onset, curve.onset + 1]]))
    brief = series.end - series.start < 0.7
    if series.shocks[brief].sum() < LEAST_TIMED:
        return None
    start, end, shocks = series.start[brief], series.end[brief], series.shocks[brief]
    sun = _sun(origin + (start + end) / 2, latitude, longitude) - origin
    dark_by = np.cumsum([0.0, *(np.diff(sun) * (np.arange(len(sun) - 1) % 2))])
    dark = (np.interp(end, sun, dark_by) - np.interp(start, sun, dark_by)) / (end - start)
    sharp = end - start <= _SHARP_DAYS
    timed = sharp | (np.abs(dark - 0.5) >= _MOSTLY - 0.5)
    dark = np.where(sharp, dark, dark.round())
    date = (np.searchsorted(sun, (start + end) / 2) - 1) // 2
    total, night = (np.bincount(date, shocks * timed * w, len(sun) // 2)[:-1] for w in (1, dark))
    light, darkness = curve.expected(series, sun)[:-1].reshape(-1, 2).T
    used = (total > 0) & (light > 0) & (darkness > 0)
    total, night, share = total[used], night[used], darkness[used] / (light + darkness)[used]
    number, freedom = total.sum(), used.sum() - 1
    if number < LEAST_TIMED or used.sum() < _LEAST_DAYS:
        return None

    felt, even = (night.sum() + 0.5) / (number + 1), total @ share / number
    log_ratio = np.log(felt / (1 - felt) * (1 - even) / even)
    scatter = ((night - total * (share + felt - even)) ** 2).sum() * (freedom + 1) / freedom
    binomial = number * felt * (1 - felt)
    sd = np.sqrt(max(scatter, binomial)) / binomial
    ends = np.exp(log_ratio + stdtrit(freedom, 0.95) * sd * np.array([0, -1, 1]))
    p_value = float(2 * stdtr(freedom, -abs(log_ratio) / sd))
    return DayNight(number - night.sum(), night.sum(), Interval(*ends.tolist()), p_value)
