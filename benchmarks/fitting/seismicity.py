"""The maps of where sequences happen and of how often places feel shocks, from the bulletin."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from felt_inverse.arrays import Floats
from felt_inverse.forward.rates import total_sigma
from felt_inverse.forward.scaling import utsu_length_km
from felt_inverse.geo import cartesian_km
from felt_inverse.inversion.model.place import extent
from felt_inverse.inversion.model.seismicity import RASTER, Seismicity
from felt_inverse.plates import SETTINGS, get_plates
from felt_inverse.records.observations import DEFAULT_THRESHOLD
from felt_inverse.relations.registry import get_relation

LEAST_MAGNITUDE, DEEPEST_KM = 3.0, 110.0
KERNELS_KM = {"crustal": 5.0, "interface": 15.0, "intraslab": 15.0}
"""Seven tenths of a main shock is spread with this standard deviation, the rest with thrice it."""
COMPLETE_MAGNITUDE = 5.5
"""Shocks of this size reach the bulletin from as far out as the trenches."""
_ROOT_KM = 2.0
"""The standard deviation, in the root of km, of "about as far from land"."""
_INLAND_KM, _COAST_KM = 10.0, 40.0
_DISTANCES_KM = np.geomspace(1.0, 3000.0, 100)
YEARS_BEFORE, YEARS_AFTER = 1, 25
"""A sequence is scored on a map without these years, anywhere. Aftershocks mark a source for
decades, and leaving out only its neighbourhood would mark it too, with a hole."""
_LATITUDE, _LONGITUDE = RASTER.nodes()
_NODE_KM = RASTER.step_deg * np.array([111.2, 90.0])


def points_km(latitude: Floats, longitude: Floats) -> Floats:
    """From the Earth's centre, with the three coordinates last."""
    return np.moveaxis(cartesian_km(latitude, longitude), 0, -1)


def settings(latitude: Floats, longitude: Floats, depth_km: Floats) -> np.ndarray:
    """By the rule of docs/plates.md, but that a shock at a face that creeps is within the plate."""
    plates = get_plates()
    named, face_km = (
        plates.setting(latitude, longitude, depth_km),
        plates.top(latitude, longitude)[0],
    )
    creeps = extent("interface", face_km, latitude, longitude) < 0.3
    return np.where((named == "interface") & creeps, "intraslab", named)


def main_shocks(earthquakes: pd.DataFrame) -> pd.DataFrame:
    """Those that no larger main shock claims: within a year, and half Utsu's length or 10 km."""
    used = (earthquakes.magnitude >= LEAST_MAGNITUDE) & (earthquakes.depth_km <= DEEPEST_KM)
    shocks = earthquakes[used].sort_values("magnitude", ascending=False, kind="stable")
    places = shocks.latitude.to_numpy(), shocks.longitude.to_numpy()
    shocks = shocks.assign(setting=settings(*places, shocks.depth_km.to_numpy()))
    points, deep = points_km(*places), (shocks.setting == "intraslab").to_numpy()
    days = ((shocks.time - shocks.time.min()) / pd.Timedelta(days=1)).to_numpy()
    reach_km = np.maximum(utsu_length_km(shocks.magnitude.to_numpy()) / 2, 10.0)
    tree, claimed, main = KDTree(points), np.zeros(len(shocks), dtype=bool), []
    for shock in range(len(shocks)):
        if not claimed[shock]:
            main.append(shock)
            near = np.array(tree.query_ball_point(points[shock], reach_km[shock]))
            claimed[near[(abs(days[near] - days[shock]) <= 365) & (deep[near] == deep[shock])]] = (
                True
            )
    return shocks.iloc[main]


def completeness_weights(magnitude: Floats, land_km: Floats) -> Floats:
    """For each shock, the share of large ones among the shocks about as far from land.

    The bulletin has only what was felt, so small shocks thin out at sea and large ones do not.
    With these weights the small ones give the pattern, and the large ones the rate.
    """
    axis = np.linspace(0, np.sqrt(land_km.max()), 50)
    kernel = np.exp(-0.5 * ((axis[:, None] - np.sqrt(land_km)) / _ROOT_KM) ** 2)
    share = kernel @ (magnitude >= COMPLETE_MAGNITUDE) / kernel.sum(axis=1)
    return np.interp(np.sqrt(land_km), axis, share)


class Maps:
    """Maps from all the main shocks, or from those well apart in time from a sequence."""

    def __init__(self, earthquakes: pd.DataFrame, stations: pd.DataFrame) -> None:
        shocks = main_shocks(earthquakes)
        land = KDTree(points_km(*stations[["latitude", "longitude"]].dropna().to_numpy().T))
        points = points_km(shocks.latitude.to_numpy(), shocks.longitude.to_numpy())
        self.shocks = shocks.assign(land_km=land.query(points)[0])
        self._land_km = land.query(points_km(_LATITUDE, _LONGITUDE))[0]
        self._face_km = get_plates().top(_LATITUDE, _LONGITUDE)[0]
        years = shocks.groupby(shocks.time.dt.year)
        self._felt = {year: self._felt_at_nodes(some) for year, some in years}

    def _felt_at_nodes(self, shocks: pd.DataFrame) -> Floats:
        """How many of these shocks the relations expect each node near land to have felt."""
        near, felt = self._land_km < _COAST_KM, np.zeros(RASTER.shape)
        nodes = points_km(_LATITUDE[near], _LONGITUDE[near])
        for setting, some in shocks.groupby("setting"):
            relation, depth = get_relation(f"felt-{setting}"), some.depth_km.to_numpy()[:, None]
            km = cdist(points_km(some.latitude.to_numpy(), some.longitude.to_numpy()), nodes)
            by_distance = _DISTANCES_KM, depth
            median = relation.intensity(some.magnitude.to_numpy()[:, None], *by_distance)
            chances = ndtr((median - DEFAULT_THRESHOLD) / total_sigma(relation, _DISTANCES_KM))
            for chance, each in zip(chances, np.hypot(km, depth), strict=True):
                felt[near] += np.interp(each, _DISTANCES_KM, chance)
        return felt

    def _layer(self, shocks: pd.DataFrame, setting: str) -> Floats:
        shocks = shocks[shocks.setting == setting]
        weights = completeness_weights(shocks.magnitude.to_numpy(), shocks.land_km.to_numpy())
        edges = [
            a + RASTER.step_deg * (np.arange(n + 1) - 0.5)
            for a, n in zip((RASTER.south, RASTER.west), RASTER.shape, strict=True)
        ]
        count = np.histogram2d(shocks.latitude, shocks.longitude, edges, weights=weights)[0]
        sd = KERNELS_KM[setting] / _NODE_KM
        rate = 0.7 * gaussian_filter(count, sd) + 0.3 * gaussian_filter(count, 3 * sd)
        rate = np.pad(rate[1:-1, 1:-1], 1)
        occurs = extent(setting, self._face_km, _LATITUDE, _LONGITUDE)
        over = self._land_km < _INLAND_KM if setting == "crustal" else occurs
        return rate / np.average(rate, weights=over) * (occurs > 0)

    def map(self, without: pd.Timestamp | None = None) -> Seismicity:
        """The whole map, or the one to score a sequence of that time on."""
        shocks = self.shocks
        if without is not None:
            years = shocks.time.dt.year - without.year
            shocks = shocks[~years.between(-YEARS_BEFORE, YEARS_AFTER)]
        felt = sum(self._felt[year] for year in shocks.time.dt.year.unique())
        background = felt / felt[self._land_km < _INLAND_KM].mean()
        layers = [self._layer(shocks, setting) for setting in SETTINGS]
        layers += [self._land_km, np.where(self._land_km < _COAST_KM, background, 1.0)]
        return Seismicity(np.array(layers, dtype=np.float32))
