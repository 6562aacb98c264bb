"""Aftershock sequences with a known source, cut from the bulletin to test the inversion on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.locale import tr
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.window import FeltTables, felt_tables, find_start
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD

WINDOW_DAYS = 30
FIRST_DENSE_YEAR = 1997
_LEAST_ZONE_KM = 20.0
_MOST_TRIES = 1000


@dataclass(frozen=True, eq=False)
class Sequence:
    """What stations felt in 30 days, and the located aftershocks that give the answer."""

    tables: FeltTables
    main_shock: pd.Series
    aftershocks: pd.DataFrame

    @property
    def centre(self) -> tuple[float, float]:
        """The median latitude and longitude of the aftershocks."""
        return float(self.aftershocks.latitude.median()), float(self.aftershocks.longitude.median())

    @property
    def dense(self) -> bool:
        """Whether instruments recorded it, not the observers of a few dozen observatories."""
        return bool(self.main_shock.time.year >= FIRST_DENSE_YEAR)


def zone_km(magnitude: float) -> float:
    """How far from the epicentre a shock is an aftershock: Utsu's zone length, at least 20 km.

    >>> round(zone_km(7.0))
    50
    """
    return float(max(10 ** (0.5 * magnitude - 1.8), _LEAST_ZONE_KM))


def located_aftershocks(network: Network, main_shock: pd.Series) -> pd.DataFrame:
    """The window's shocks within the zone that reached class 2 somewhere."""
    records = network.between(main_shock.time, main_shock.time + pd.Timedelta(days=WINDOW_DAYS))
    felt = records.earthquake[records.low >= DEFAULT_THRESHOLD].unique()
    quakes = network.bulletin.earthquakes.iloc[felt]
    km = distance_km(main_shock.latitude, main_shock.longitude, quakes.latitude, quakes.longitude)
    return quakes[km <= zone_km(main_shock.magnitude)]


def cut_sequence(network: Network, time: str) -> Sequence:
    """The sequence of the main shock at that minute.

    The stations lie within 200 km (350 km before 1997) of the one with most shocks, so that their
    choice tells nothing of the answer.
    """
    main_shock = find_start(network.bulletin, time)[1]
    if main_shock is None or np.isnan(main_shock.latitude + main_shock.magnitude):
        raise InputError(tr("The bulletin has no located earthquake at {time}.", time=time))
    tables = felt_tables(
        network.bulletin,
        network.stations,
        time,
        WINDOW_DAYS,
        radius_km=200.0 if main_shock.time.year >= FIRST_DENSE_YEAR else 350.0,
        background=True,
        reporting_only=True,
        partial=False,
    )
    return Sequence(tables, main_shock, located_aftershocks(network, main_shock))


def draw_sites(sequence: Sequence, size: int, rng: np.random.Generator) -> list[str]:
    """A random network as sparse as diaries are; empty if the sequence allows none.

    The sites lie within a radius drawn from 80-200 km of the centre, and at least 3 felt a shock.
    """
    counts = sequence.tables.counts
    km = distance_km(*sequence.centre, counts.latitude, counts.longitude)
    felt = counts["count"].to_numpy() > 0
    for _ in range(_MOST_TRIES):
        near = np.flatnonzero(km <= rng.uniform(80.0, 200.0))
        if len(near) >= size and felt[rows := rng.choice(near, size, replace=False)].sum() >= 3:
            return sorted(counts.site.iloc[rows])
    return []
