"""Earthquakes paired with every station that could have felt them, the silent ones too."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Literal, Self, TypeAlias

import numpy as np
import pandas as pd

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.geo import offsets_km
from felt_inverse.locale import joined, tr
from felt_inverse.plates import get_plates
from felt_inverse.records.jma.bulletin import CLASSES
from felt_inverse.records.jma.network import Network

Setting: TypeAlias = Literal["inland", "offshore", "shallow", "interface", "intraslab"]
DEEPEST_KM = {
    "inland": 20.0,
    "shallow": 20.0,
    "offshore": 100.0,
    "interface": 70.0,
    "intraslab": 150.0,
}
SUBDUCTION = ("interface", "intraslab")
FARTHEST_KM = 1000.0
LEAST_FELT = 0.5
"""The bulletin lists a station from this instrumental intensity."""
_BATCH = 200
_SAMPLED = 8
_CELL = ("latitude", "longitude", "magnitude")


@dataclass(frozen=True, eq=False)
class Pairs:
    """An intensity from ``low`` to ``high`` for each pair; ``low`` is infinite if it was silent."""

    earthquake: Ints
    """A row of the bulletin's earthquakes."""
    station: Ints
    """A row of the station list."""
    magnitude: Floats
    depth_km: Floats
    epicentral_km: Floats
    low: Floats
    high: Floats
    weight: Floats
    """How many pairs this one stands for."""

    @property
    def hypocentral_km(self) -> Floats:
        """From the source to the station."""
        return np.hypot(self.epicentral_km, self.depth_km)

    def take(self, rows: Bools) -> Self:
        """The chosen pairs."""
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def thinned(self) -> Self:
        """With one in eight of the distant silent pairs, which tell little, weighted to match."""
        spare = np.isinf(self.low) & (self.epicentral_km > 10 ** (0.32 * self.magnitude + 0.7))
        weighted = replace(self, weight=np.where(spare, _SAMPLED, 1) * self.weight)
        return weighted.take(~spare | ((np.cumsum(spare) + self.earthquake) % _SAMPLED == 0))

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        """Several batches as one."""
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


def choose_shocks(
    network: Network, setting: Setting, least_magnitude: float, least_intensity: int = 1
) -> pd.DataFrame:
    """The well located shocks (flag K) of a setting that reached a class somewhere.

    ``shallow`` ones are at most 20 km deep, ``inland`` ones are those of them under land, and
    ``offshore`` ones are all others down to 100 km, so subduction shocks under land too. Neither of
    the last two takes the shallow shocks of the Izu and Ogasawara islands: their volcanic swarms
    shake less for their size, and that of 2000 would outnumber all the rest.

    ``interface`` and ``intraslab`` shocks, down to 150 km, are those that the bundled plates call
    so (:meth:`Plates.setting`), less any that are at most 20 km deep under land.
    """
    if setting not in DEEPEST_KM:
        raise InputError(
            tr(
                "The setting is one of {deepest_km}, not {setting!r}.",
                deepest_km=joined(DEEPEST_KM),
                setting=setting,
            )
        )
    quakes = network.bulletin.earthquakes
    classes = [label for label, low, _ in CLASSES.values() if low >= least_intensity - 0.5]
    quakes = quakes[
        (quakes.flag == "K")
        & quakes.top_intensity.isin(classes)
        & (quakes.magnitude >= least_magnitude)
        & (quakes.depth_km <= DEEPEST_KM[setting])
    ]
    if setting != "shallow":
        inland = network.inland(quakes)
        islands = (quakes.latitude < 34.55) & quakes.longitude.between(138.9, 143.0)
        quakes = quakes[inland & ~islands if setting == "inland" else ~inland]
    if setting in SUBDUCTION:
        hypocentres = quakes.latitude, quakes.longitude, quakes.depth_km
        quakes = quakes[get_plates().setting(*hypocentres) == setting]
    if quakes.empty:
        raise InputError(
            tr(
                "The files hold no well located {setting} shock of M {least_magnitude:g} or more "
                "that reached class {least_intensity}.",
                setting=setting,
                least_magnitude=least_magnitude,
                least_intensity=least_intensity,
            )
        )
    return quakes


def spread_out(quakes: pd.DataFrame, most: int) -> pd.DataFrame:
    """At most so many shocks for each half degree and half magnitude, evenly through their order.

    A few aftershock sequences would otherwise speak for the whole country.
    """
    cells = quakes.groupby([np.floor(quakes[key] * 2) for key in _CELL])
    return quakes[cells.cumcount() * most % cells.time.transform("size") < most]


def reach_km(magnitude: Floats) -> Floats:
    """How far stations are paired with a shock: well past where it is felt, at most 1,000 km.

    >>> reach_km(np.array([3.0, 5.0, 7.0])).round()
    array([ 126.,  501., 1000.])
    """
    return np.asarray(np.minimum(10 ** (0.3 * magnitude + 1.2), FARTHEST_KM))


def pair_up(network: Network, quakes: pd.DataFrame) -> Iterator[tuple[int, Pairs]]:
    """Batches of pairs, each with its number of earthquakes.

    A station is paired if it ran through the shock's month and has a record within a year.
    """
    for month, of_month in quakes.groupby(quakes.time.dt.to_period("M")):
        edges = month.start_time - pd.Timedelta(1, "ms"), (month + 1).start_time
        rows = np.flatnonzero(network.running(*edges) & network.heard(*edges))
        records = network.between(*edges)
        for first in range(0, len(of_month), _BATCH):
            batch = of_month.iloc[first : first + _BATCH]
            yield len(batch), _pairs(batch, network.stations, rows, records)


def _pairs(
    quakes: pd.DataFrame, stations: pd.DataFrame, rows: Ints, records: pd.DataFrame
) -> Pairs:
    km = np.hypot(
        *offsets_km(
            quakes.latitude.to_numpy(),
            quakes.longitude.to_numpy(),
            stations.latitude.to_numpy()[rows],
            stations.longitude.to_numpy()[rows],
        )
    )
    low, high = np.full(km.shape, -np.inf), np.full(km.shape, LEAST_FELT)
    i, j = quakes.index.get_indexer(records.earthquake), pd.Index(rows).get_indexer(records.row)
    kept = (i >= 0) & (j >= 0)
    # JMA cuts an instrumental intensity down to one decimal, so 1.4 stands for 1.4 to 1.5.
    measured = records.instrumental.to_numpy()
    low[i[kept], j[kept]] = np.where(np.isnan(measured), records.low, measured)[kept]
    high[i[kept], j[kept]] = np.where(np.isnan(measured), records.high, measured + 0.1)[kept]
    magnitude = quakes.magnitude.to_numpy()
    i, j = np.nonzero(km <= reach_km(magnitude)[:, None])
    return Pairs(
        quakes.index.to_numpy()[i],
        rows[j],
        magnitude[i],
        quakes.depth_km.to_numpy()[i],
        km[i, j],
        low[i, j],
        high[i, j],
        np.ones(len(i)),
    )


def describe_years(years: Iterable[int]) -> str:
    """Years with their runs closed up.

    >>> describe_years([2001, 1997, 2000, 2002, 2001])
    '1997, 2000-2002'
    """
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join("-".join(map(str, sorted({run[0], run[-1]}))) for run in runs if run.size)
