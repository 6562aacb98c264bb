"""The sites of one window: stations that ran in it, each joined to those that took its place.

JMA gives a station a new code when its instrument is replaced, and does that most often just after
a damaging earthquake.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.geo import distance_km
from felt_inverse.records.jma.network import DAY, Network

_NEXT_MINUTE_KM = 2.6
"""The list gives places to a minute of arc, so one town hall may stand at two neighbouring ones."""
_SHORTEST_DAYS = 0.001


@dataclass(frozen=True, eq=False)
class WindowSites:
    """One entry for each row of the station list.

    ``site`` is the row of the station whose name it goes under, and -1 if it did not run. Its
    records count from ``first_day`` to ``last_day``, in days after the window opens.
    """

    site: Ints
    first_day: Floats
    last_day: Floats
    start: pd.Timestamp
    days: float

    @property
    def listed(self) -> Bools:
        """The stations that stand for a site."""
        return np.asarray(self.site == np.arange(len(self.site)))

    def counted(self, records: pd.DataFrame) -> Bools:
        """Which records of the window fall in their station's own days."""
        day, row = ((records.time - self.start) / DAY).to_numpy(), records.row.to_numpy()
        own = (day > self.first_day[row]) & (day <= self.last_day[row])
        whole = (self.first_day[row] == 0) & (self.last_day[row] == self.days)
        return np.asarray((row >= 0) & (self.site[row] >= 0) & (own | whole))

    def covered(self, row: int) -> str:
        """A site's days as a counts table writes them: nothing if it has the whole window."""
        spans: list[list[float]] = []
        members = self.site == row
        for first, last in sorted(
            zip(self.first_day[members], self.last_day[members], strict=True)
        ):
            if spans and first - spans[-1][1] < _SHORTEST_DAYS:
                spans[-1][1] = last
            else:
                spans.append([first, last])
        if spans == [[0, self.days]]:
            return ""
        ends = ([min(round(day, 4), self.days) for day in span] for span in spans)
        return ";".join(f"{first:.10g}-{last:.10g}" for first, last in ends)


def window_sites(
    network: Network, start: pd.Timestamp, end: pd.Timestamp, days: float, *, partial: bool
) -> WindowSites:
    """Without ``partial``, only the stations that ran throughout."""
    stations, whole = network.stations, network.running(start, end)
    first, last, earliest, latest = (
        np.clip(((stations[column] - start) / DAY).to_numpy(), 0, days)
        for column in ("latest_start", "earliest_end", "start", "end")
    )
    # Where the list gives only the day or month of a change, the station's own records narrow it.
    records = network.between(start, end)
    records = records[records.row >= 0]
    day, row = ((records.time - start) / DAY).to_numpy(), records.row.to_numpy()
    possible = (day > earliest[row]) & (day <= latest[row])
    np.minimum.at(first, row[possible], np.maximum(day[possible] - _SHORTEST_DAYS, 0))
    np.maximum.at(last, row[possible], day[possible])
    first[whole], last[whole] = 0, days
    placed = stations.latitude.notna().to_numpy()
    part = placed & ~whole & (last - first >= _SHORTEST_DAYS) & partial
    site = np.where(whole | part, np.arange(len(stations)), -1)
    free = sorted(np.flatnonzero(part), key=lambda each: (first[each], -last[each]))
    while free:
        current = head = free.pop(0)
        while heirs := [
            each
            for each in free
            if first[each] > first[current]
            and last[each] - last[current] >= _SHORTEST_DAYS
            and _one_place(stations.iloc[current], stations.iloc[each])
        ]:
            heir = min(heirs, key=lambda each: abs(first[each] - last[current]))
            site[heir], first[heir] = head, max(first[heir], last[current])
            free.remove(current := heir)
    return WindowSites(site, first, last, start, days)


def _one_place(one: pd.Series, other: pd.Series) -> bool:
    km = float(distance_km(one.latitude, one.longitude, other.latitude, other.longitude))
    names = {re.sub(r"（旧.?）|＊", "", station["name"]) for station in (one, other)}
    return km < 0.01 or (km < _NEXT_MINUTE_KM and len(names) == 1)
