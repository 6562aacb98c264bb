"""The map of amplification, from the instrumental intensities of the bulletin.

A record's residual about the default relations is an event term, plus the event's own slope in ln
distance, plus the station's term. The stations' terms are then kriged.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.stats import norm

from felt_inverse.arrays import Floats
from felt_inverse.forward.ground import RASTER, UNIT, Amplification, GroundMap
from felt_inverse.forward.scaling import utsu_length_km
from felt_inverse.geo import distance_km
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.relations.registry import get_relation
from fitting.seismicity import DEEPEST_KM, LEAST_MAGNITUDE, points_km, settings

LISTED_FROM = 0.5
"""The bulletin lists no weaker record, so the residuals' law is truncated there."""
LEAST_EXPECTED, LEAST_RECORDS = 0.8, 8
"""A record is used if this much was predicted, and an earthquake if it has so many of those."""
REACH_KM = 25.0
"""The map ends this far from the nearest station."""
CLEAR_KM, CLEAR_DAYS = 70.0, 31
"""A sequence is scored without the shocks this near it, or in its own window."""
SAME_PLACE_KM = 1.0
_SOURCE_CELL_DEG, _NEIGHBOURS, _BLOCK, _ROUNDS = 0.5, 24, 250, 40


def residuals(bulletin: Bulletin, stations: pd.DataFrame) -> pd.DataFrame:
    """Each usable record, with what is left of it beyond the relation and its event's terms."""
    shocks = bulletin.earthquakes[["time", "latitude", "longitude", "depth_km", "magnitude"]]
    shocks = shocks[(shocks.magnitude >= LEAST_MAGNITUDE) & (shocks.depth_km <= DEEPEST_KM)]
    shocks = shocks.assign(
        setting=settings(*shocks[["latitude", "longitude", "depth_km"]].T.values)
    )
    places = stations[["latitude", "longitude"]].add_prefix("site_")
    rows = bulletin.records[["earthquake", "station", "instrumental"]]
    rows = rows.join(shocks, on="earthquake").join(places, on="station").dropna()
    ends = rows[["latitude", "longitude", *places]].T.to_numpy()
    rows["km"] = np.hypot(distance_km(*ends), rows.depth_km)
    for setting, some in rows.groupby("setting"):
        given = some[["magnitude", "km", "depth_km"]].T.to_numpy()
        rows.loc[some.index, "expected"] = get_relation(f"felt-{setting}").intensity(*given)
    rows = rows[rows.expected > LEAST_EXPECTED]
    rows = rows[rows.groupby("earthquake").km.transform("size") >= LEAST_RECORDS]
    return rows.assign(residual=_beyond_events(rows))


def _beyond_events(rows: pd.DataFrame) -> Floats:
    """By backfitting. Each term is drawn towards 0 as by one more record."""
    event, station = (pd.factorize(rows[name])[0] for name in ("earthquake", "station"))
    outward = np.log(rows.km) - np.log(rows.km).groupby(event).transform("mean")
    factors = [
        (event, np.ones(len(rows))),
        (event, outward.to_numpy()),
        (station, np.ones(len(rows))),
    ]
    expected = rows.expected.to_numpy()
    observed = rows.instrumental.to_numpy() + 0.05  # JMA cuts off the second decimal
    parts, sd = np.zeros((len(factors), len(rows))), 0.5
    for _ in range(_ROUNDS):
        floor = (LISTED_FROM - expected - parts.sum(axis=0)) / sd
        lift = np.exp(norm.logpdf(floor) - norm.logsf(floor))
        left = observed - expected - parts.sum(axis=0) - sd * lift
        sd = np.sqrt((left**2).sum() / (1 + floor * lift - lift**2).sum())
        for part, (group, by) in zip(parts, factors, strict=True):
            left += part
            part[:] = (
                by * (np.bincount(group, by * left) / (np.bincount(group, by * by) + 1))[group]
            )
            left -= part
    return left + parts[-1]


@dataclass(frozen=True)
class Covariance:
    """Of stations' terms: a region's part, a town's, and the instrument's own footing."""

    regional: float = 0.05
    regional_km: float = 30.0
    local: float = 0.05
    local_km: float = 3.0
    nugget: float = 0.05

    def between(self, km: Floats) -> Floats:
        """Two places so far apart."""
        regional = self.regional * np.exp(-km / self.regional_km)
        return regional + self.local * np.exp(-km / self.local_km)

    @classmethod
    def fitted(cls, stations: pd.DataFrame) -> "Covariance":
        """By maximum likelihood, over blocks of neighbouring stations."""
        ordered = stations.sort_values("x")
        blocks = [ordered[first : first + _BLOCK] for first in range(0, len(ordered), _BLOCK)]
        apart = [cdist(*[block[["x", "y", "z"]]] * 2) for block in blocks]

        def misfit(logs: Floats) -> float:
            law, total = cls(*np.exp(logs)), 0.0
            for block, km in zip(blocks, apart, strict=True):
                lower = np.linalg.cholesky(law.between(km) + np.diag(law.nugget + block.variance))
                total += np.log(np.diag(lower)).sum()
                total += (np.linalg.solve(lower, block.term) ** 2).sum() / 2
            return total

        start = np.log(list(vars(cls()).values()))
        return cls(*np.exp(minimize(misfit, start, method="L-BFGS-B", tol=1e-5).x).tolist())


class Kriged:
    """Terms anywhere, from the nearest stations. The nugget is never claimed for a place.

    With ``apart``, a station at the place itself is left out, as most diaries have none.
    """

    def __init__(self, stations: pd.DataFrame, law: Covariance, *, apart: bool = False) -> None:
        self.law, self.apart = law, apart
        self.term, self.variance = stations.term.to_numpy(), stations.variance.to_numpy()
        self.tree = KDTree(stations[["x", "y", "z"]])

    def at(self, latitude: Floats, longitude: Floats) -> Amplification:
        """Simple kriging, about a mean of 0."""
        km, near = self.tree.query(points_km(latitude, longitude), _NEIGHBOURS)
        points = self.tree.data[near]
        among = self.law.between(np.linalg.norm(points[:, None] - points[:, :, None], axis=-1))
        own = self.law.nugget + self.variance[near] + 1e6 * (self.apart & (km < SAME_PLACE_KM))
        towards = self.law.between(km) * (km[:, :1] < REACH_KM)
        weights = np.linalg.solve(among + own[:, None] * np.eye(_NEIGHBOURS), towards[..., None])
        term, known = ((weights[..., 0] * each).sum(axis=1) for each in (self.term[near], towards))
        return Amplification(term, np.sqrt(known))

    def map(self) -> GroundMap:
        """At every node near a station."""
        latitude, longitude = RASTER.nodes().reshape(2, -1)
        km = self.tree.query(points_km(latitude, longitude), distance_upper_bound=REACH_KM)[0]
        layers = np.zeros((2, len(km)), np.int8)
        for some in np.array_split(np.flatnonzero(km < REACH_KM), 100):
            layers[:, some] = np.rint(np.array(self.at(latitude[some], longitude[some])) / UNIT)
        return GroundMap(layers.reshape(2, *RASTER.shape))


class StationTerms:
    """From all the records, or from those well away from a sequence."""

    def __init__(self, rows: pd.DataFrame) -> None:
        cells = (rows[["latitude", "longitude"]] // _SOURCE_CELL_DEG).astype(int) @ [1000, 1]
        self.rows = rows[["station", "residual", "time", "latitude", "longitude"]].assign(
            cell=cells
        )
        places = rows.groupby("station")[["site_latitude", "site_longitude"]].first()
        self._points = pd.DataFrame(points_km(*places.T.values), places.index, ["x", "y", "z"])
        # Shocks from one place share a path to the station, so many of them count as few.
        paths = self.rows.groupby(["station", "cell"]).residual.agg(["mean", "var", "size"])
        self._of_record = np.average(paths["var"].fillna(0), weights=paths["size"] - 1)
        by_station = paths.assign(chance=self._of_record / paths["size"]).groupby("station")
        self._of_path = (by_station["mean"].var() - by_station.chance.mean()).mean()
        self.law = Covariance.fitted(self.stations(self.rows))

    def stations(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each one's place, its mean ``term`` over paths, and that mean's ``variance``."""
        paths = rows.groupby(["station", "cell"]).residual.agg(["mean", "size"])
        weight = 1 / (self._of_path + self._of_record / paths["size"])
        variance = 1 / weight.groupby("station").sum()
        term = (weight * paths["mean"]).groupby("station").sum() * variance
        return pd.DataFrame({"term": term - term.mean(), "variance": variance}).join(self._points)

    def whole(self) -> Kriged:
        """What is bundled."""
        return Kriged(self.stations(self.rows), self.law)

    def without(
        self, time: pd.Timestamp, latitude: float, longitude: float, magnitude: float
    ) -> pd.DataFrame:
        """The stations' terms on which to score a sequence."""
        rows = self.rows
        km = distance_km(latitude, longitude, rows.latitude.to_numpy(), rows.longitude.to_numpy())
        days = (rows.time - time) / pd.Timedelta(days=1)
        far = km > max(CLEAR_KM, float(utsu_length_km(magnitude)))
        return self.stations(rows[far & ~days.between(-1, CLEAR_DAYS)])
