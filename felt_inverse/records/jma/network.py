"""Which stations were running when, and how often they ordinarily felt a shock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from felt_inverse.arrays import Bools, Floats
from felt_inverse.geo import distance_km, offsets_km
from felt_inverse.records.jma.bulletin import Bulletin

DAY = pd.Timedelta(days=1)
_YEAR = 365 * DAY
_MONTH_DAYS = 30
_MOST_A_MONTH = 5
_LEAST_MONTHS = 3
_CRUST_KM = 20.0
_COAST_KM = 30.0


@dataclass(frozen=True, eq=False)
class Network:
    """A bulletin with its station list. Arrays have one entry for each row of ``stations``."""

    bulletin: Bulletin
    stations: pd.DataFrame

    @cached_property
    def records(self) -> pd.DataFrame:
        """The station records in order of ``time``, with their station's ``row`` (-1 if unlisted).

        A shock known only to the hour, day or month stands at the end of that time, as JMA has it.
        """
        records = self.bulletin.records
        return records.assign(
            time=self.bulletin.earthquakes.latest_time.to_numpy()[records.earthquake],
            row=self.stations.index.get_indexer(records.station),
        ).sort_values("time", kind="stable")

    def between(self, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
        """The records after ``start``, up to and including ``end``."""
        edges = np.array([start, end], dtype="datetime64[ms]")
        first, last = np.searchsorted(self.records.time.to_numpy(), edges, side="right")
        return self.records.iloc[first:last]

    def total(self, records: pd.DataFrame) -> Floats:
        """How many shocks these records stand for at each station."""
        return np.bincount(records.row + 1, records.shocks, len(self.stations) + 1)[1:].astype(
            float
        )

    def missing_years(self, start: pd.Timestamp, end: pd.Timestamp) -> list[int]:
        """The years of a window that were not read."""
        years = range(start.year, max(start, end - pd.Timedelta(1, "ms")).year + 1)
        return sorted(set(years) - set(self.bulletin.years))

    def heard(self, start: pd.Timestamp, end: pd.Timestamp) -> Bools:
        """Stations with any record within a year of the window."""
        return self.total(self.between(start - _YEAR, end + _YEAR)) > 0

    def running(self, start: pd.Timestamp, end: pd.Timestamp) -> Bools:
        """Stations with coordinates that ran through the whole window.

        Where the list's dates leave that open, a station counts if it was :meth:`heard`.
        """
        stations = self.stations
        surely = (stations.latest_start <= start) & (stations.earliest_end >= end)
        perhaps = (stations.start <= start) & (stations.end >= end)
        ran = surely | (perhaps & self.heard(start, end))
        return np.asarray(ran & stations.latitude.notna())

    def distances_km(self, latitude: float, longitude: float) -> Floats:
        """From a point to each station."""
        stations = self.stations
        return distance_km(latitude, longitude, stations.latitude, stations.longitude)

    def inland(self, quakes: pd.DataFrame) -> Bools:
        """Located shocks at most 20 km deep and under land: within 30 km of a listed station."""
        stations = self.stations.dropna(subset="latitude")
        inland = np.array(quakes.depth_km <= _CRUST_KM)
        places = quakes[["latitude", "longitude"]].to_numpy()
        for rows in np.array_split(np.flatnonzero(inland), 1 + inland.sum() // 200):
            offsets = offsets_km(
                places[rows, 0],
                places[rows, 1],
                stations.latitude.to_numpy(),
                stations.longitude.to_numpy(),
            )
            inland[rows] = (np.hypot(*offsets) <= _COAST_KM).any(axis=1)
        return inland

    def background_a_day(self, start: pd.Timestamp, threshold: float) -> Floats:
        """Each station's ordinary daily count; NaN where under three months tell of it.

        It is the mean of the latest twelve 30-day months that the files cover and that end at
        least 30 days before ``start``, which leaves out foreshocks. A month counts for at most 5
        shocks, so that an earlier sequence is not taken for the ordinary rate.
        """
        month = _MONTH_DAYS * DAY
        ends = (start - back * month for back in range(1, 37))
        covered = [end for end in ends if not self.missing_years(end - month, end)][:12]
        shocks, months = np.zeros((2, len(self.stations)))
        for end in covered:
            records = self.between(end - month, end)
            ran = (self.stations.start <= end - month).to_numpy()
            count = self.total(records[records.low >= threshold])
            shocks += ran * np.minimum(count, _MOST_A_MONTH)
            months += ran
        return np.asarray(shocks / np.where(months >= _LEAST_MONTHS, months, np.nan) / _MONTH_DAYS)
