"""The map of where sequences happen, smoothed from the bulletin's main shocks."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

from felt_inverse.arrays import Floats
from felt_inverse.forward.scaling import utsu_length_km
from felt_inverse.geo import MEAN_RADIUS_KM
from felt_inverse.inversion.model.place import extent
from felt_inverse.inversion.model.seismicity import SHAPE, SOUTH, STEP_DEG, WEST, Seismicity
from felt_inverse.plates import SETTINGS, get_plates

LEAST_MAGNITUDE, DEEPEST_KM = 3.0, 110.0
KERNELS_KM = {"crustal": 5.0, "interface": 15.0, "intraslab": 15.0}
"""Seven tenths of a main shock is spread with this standard deviation, the rest with thrice it."""
CRUSTAL_TOTAL = 10_000.0
"""Over all nodes, which puts the mean on land near 1."""
YEARS_BEFORE, YEARS_AFTER = 1, 25
"""A sequence is scored on a map without these years, anywhere. Aftershocks mark a source for
decades, and leaving out only its neighbourhood would mark it too, with a hole."""
_LATITUDE, _LONGITUDE = STEP_DEG * np.indices(SHAPE) + np.array([[[SOUTH]], [[WEST]]])
_NODE_KM = STEP_DEG * np.array([111.2, 90.0])


def _cartesian_km(latitude: Floats, longitude: Floats) -> Floats:
    phi, lam = np.radians(latitude), np.radians(longitude)
    unit = [np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)]
    return MEAN_RADIUS_KM * np.stack(unit, axis=-1)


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
    points, deep = _cartesian_km(*places), (shocks.setting == "intraslab").to_numpy()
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


class Maps:
    """Maps from all the main shocks, or from those well apart in time from a sequence."""

    def __init__(self, earthquakes: pd.DataFrame, stations: pd.DataFrame) -> None:
        self.shocks = main_shocks(earthquakes)
        places = stations[["latitude", "longitude"]].dropna().to_numpy().T
        self._land_km = KDTree(_cartesian_km(*places)).query(_cartesian_km(_LATITUDE, _LONGITUDE))[
            0
        ]

    @cached_property
    def _face_km(self) -> Floats:
        return get_plates().top(_LATITUDE, _LONGITUDE)[0]

    def _layer(self, shocks: pd.DataFrame, setting: str) -> Floats:
        shocks = shocks[shocks.setting == setting]
        # Small shocks are felt only on land, so they count for less.
        weights = 10 ** (0.3 * np.minimum(shocks.magnitude, 5.5))
        edges = [
            a - STEP_DEG / 2 + STEP_DEG * np.arange(n + 1)
            for a, n in zip((SOUTH, WEST), SHAPE, strict=True)
        ]
        count = np.histogram2d(shocks.latitude, shocks.longitude, edges, weights=weights)[0]
        sd = KERNELS_KM[setting] / _NODE_KM
        rate = 0.7 * gaussian_filter(count, sd) + 0.3 * gaussian_filter(count, 3 * sd)
        rate = np.pad(rate[1:-1, 1:-1], 1)
        occurs = extent(setting, self._face_km, _LATITUDE, _LONGITUDE)
        total = CRUSTAL_TOTAL if setting == "crustal" else occurs.sum()
        return rate * total / (rate * occurs).sum() * (occurs > 0)

    def map(self, without: pd.Timestamp | None = None) -> Seismicity:
        """The whole map, or the one to score a sequence of that time on."""
        shocks = self.shocks
        if without is not None:
            years = (shocks.time - without) / pd.Timedelta(days=365.25)
            shocks = shocks[~years.between(-YEARS_BEFORE, YEARS_AFTER)]
        layers = [*(self._layer(shocks, setting) for setting in SETTINGS), self._land_km]
        return Seismicity(np.array(layers, dtype=np.float32))
