"""What a damage study found: grids, contours, a table of sites, and how they were made."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator
from scipy.ndimage import gaussian_filter

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.geo import MEAN_RADIUS_KM
from felt_inverse.inversion.result import Interval
from felt_inverse.locale import joined, tr
from felt_inverse.moved import alias, public
from felt_inverse.studies.damage.zones import GROUND_CLASSES, reach_km, zone
from felt_inverse.studies.geodata import dataset, geo_layer, with_points

FORMAT, FORMAT_VERSION = "felt-inverse damage", 1
COLLAPSE_LEVELS = (1.0, 10.0, 30.0, 50.0, 70.0, 90.0)
MEAN_LEVELS = (1.0, 3.0, *COLLAPSE_LEVELS[1:])
CHANCE_LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.95)
_INTENSITY_STEPS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0)
_OF_ONE_SOURCE = ("best_intensity", "best_collapse_percent", "trace_km", "ground_class")


@dataclass(frozen=True)
class DamageSettings:
    """What the estimate was made from."""

    source: str
    relation: str
    citation: str
    scale: str
    magnitude: Interval
    depth_km: Interval
    draws: int
    """How many earthquakes were carried through: 1 for a fault of known magnitude."""
    assumed_ground_class: int
    ground: str | None
    collapse_threshold: float
    intensity_threshold: float
    intensity_sd: float
    collapse_sd: float
    """The formulas' own errors, as far as the user gave them."""
    seed: int
    magnitude_distribution: str = "fixed"
    """``fixed``, ``uniform`` over ``magnitude_range``, or a located source's ``posterior``."""
    magnitude_range: tuple[float, float] | None = None
    ground_known: bool = True
    """Whether polygons or one class were given for the map."""


@dataclass(frozen=True)
class BestSource:
    """The one earthquake that is mapped first: a fault at its middle magnitude, or the median
    source of a result's likeliest setting, at its best centre."""

    magnitude: float
    depth_km: float
    length_km: float
    strike_known: bool
    """If not, the direction of its trace is only an example."""
    peak_intensity: float
    peak_collapse_percent: float
    """Both are right at the source, on land or not."""


@dataclass(frozen=True, eq=False, repr=False)
class DamageEstimate:
    """Shaking and collapse on a grid and at sites. docs/damage.md describes each quantity."""

    latitude: Floats
    longitude: Floats
    """The cells' centres, both rising. Longitudes run on past 180 where the map does."""
    grids: dict[str, Floats]
    """By quantity, each of shape (latitude, longitude)."""
    sites: pd.DataFrame
    collapsed_houses: dict[str, float] | None
    """Over all sites with a house count: ``houses``, ``expected``, ``low`` and ``high``."""
    trace: Any
    """The fault's trace, or the centre line of the best source, as shapely geometry."""
    outline: Any
    """The fault seen from above, or the 90 % region of a located source's centre."""
    located: bool
    """Whether the source came from an inversion."""
    settings: DamageSettings
    warnings: tuple[Notice, ...]
    """The weightiest first."""
    figure_warnings: tuple[Notice, ...]
    """Those that are about the map, not about reading its inputs."""
    best: BestSource
    peak_collapse_percent: Interval
    """Of each earthquake's own peak."""
    areas: pd.DataFrame
    """Where ``percent`` or more collapse, by ``ground_class`` (blank for the polygons' ground):
    ``best_km2``, and the ``median_km2``, ``low_km2`` and ``high_km2`` of each earthquake's own."""
    observed: pd.DataFrame
    """The villages with an ``observed_percent``, among the sites or in the located result."""
    smoothing_km: float = 0.0

    notices = alias("warnings")
    cautions = alias("figure_warnings")

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The outer edges of the cells: west, south, east, north."""
        lon, lat = self.longitude, self.latitude
        across, up = (lon[1] - lon[0]) / 2, (lat[1] - lat[0]) / 2
        west, south, east, north = map(
            float, (lon[0] - across, lat[0] - up, lon[-1] + across, lat[-1] + up)
        )
        return west, south, east, north

    def grid(self, quantity: str) -> Floats:
        """One of :attr:`grids`, or an error that lists them."""
        if quantity not in self.grids:
            choices = joined(self.grids)
            raise InputError(
                tr("There is no {name!r} here. Use {choices}.", name=quantity, choices=choices)
            )
        return self.grids[quantity]

    def of_best(self, quantity: str) -> str:
        """The name of the best source's ``intensity`` or ``collapse_percent`` in :attr:`grids`."""
        return f"best_{quantity}" if self.settings.draws > 1 else quantity

    def smoothed(self, quantity: str) -> Floats:
        """A grid as it is drawn: without the speckle that a limited number of draws leaves.

        The kernel is normal, with an sd of :attr:`smoothing_km`, and never mixes ground classes.
        """
        values = self.grid(quantity)
        if not self.smoothing_km or quantity in _OF_ONE_SOURCE:
            return values
        step_km = np.radians([np.diff(self.latitude)[0], np.diff(self.longitude)[0]])
        step_km *= MEAN_RADIUS_KM * np.array([1, np.cos(np.radians(self.latitude.mean()))])
        cells = np.minimum(self.smoothing_km / step_km, len(self.latitude) / 4)
        classes, smooth = self.grids["ground_class"], np.empty_like(values)
        for own in (classes == number for number in np.unique(classes)):
            total, weight = (gaussian_filter(each, cells) for each in (values * own, 1.0 * own))
            smooth[own] = total[own] / weight[own]
        return smooth

    def levels(self, quantity: str) -> list[float]:
        """The values at which a quantity is contoured, within its range on this map."""
        if quantity in ("ground_class", "trace_km"):
            return []
        least, most = float(self.grid(quantity).min()), float(self.grid(quantity).max())
        levels: Any = MEAN_LEVELS if quantity == "collapse_mean" else COLLAPSE_LEVELS
        if quantity.endswith("chance"):
            levels = CHANCE_LEVELS
        elif "intensity" in quantity:
            least = max(least, 0.0)
            step = next((step for step in _INTENSITY_STEPS if most - least <= 8 * step), 1.0)
            levels = (np.arange(least // step, most / step + 1) * step).round(2).tolist()
        return [level for level in levels if least < level < most]

    def contours(self, quantity: str) -> dict[float, Any]:
        """Shapely lines in longitude and latitude, by level, of the :meth:`smoothed` grid."""
        tracer = contour_generator(self.longitude, self.latitude, self.smoothed(quantity))
        found = {}
        for level in self.levels(quantity):
            # A cell exactly at the level gives a line of no length, which is not valid geometry.
            lines = [line for line in map(shapely.LineString, tracer.lines(level)) if line.length]
            if lines:
                found[level] = shapely.MultiLineString(lines)
        return found

    def zones(self, ground_class: int) -> dict[float, Any]:
        """Where the best source fells each percentage or more, were all the ground of one class.

        They are shapely polygons in longitude and latitude, the widest first.
        """
        source = self.best.magnitude, self.best.depth_km
        reaches = reach_km(*source, np.array(COLLAPSE_LEVELS), ground_class).tolist()
        pairs = zip(COLLAPSE_LEVELS, reaches, strict=True)
        return {level: zone(self.trace, km) for level, km in pairs if km}

    def to_geodataframe(self, layer: str = "sites") -> Any:
        """The ``sites``, ``contours``, ``zones``, ``source`` or ``grid``, as a GeoDataFrame."""
        layers = {
            "sites": lambda: with_points(self.sites),
            "contours": self._contour_table,
            "zones": self._zone_table,
            "source": self._source_table,
            "grid": self._cell_table,
        }
        return geo_layer(layer, layers)

    def _contour_table(self) -> pd.DataFrame:
        rows = [(name, *each) for name in self.grids for each in self.contours(name).items()]
        return pd.DataFrame(rows, columns=["quantity", "level", "geometry"])

    def _zone_table(self) -> pd.DataFrame:
        rows = [(number, *each) for number in GROUND_CLASSES for each in self.zones(number).items()]
        return pd.DataFrame(rows, columns=["ground_class", "percent", "geometry"])

    def _source_table(self) -> pd.DataFrame:
        """As lines throughout where it can be, since a GIS wants one kind of shape in a layer."""
        parts = shapely.get_parts(self.outline)
        edges = shapely.union_all(shapely.boundary(parts[shapely.area(parts) > 0]))
        names = ("centre line", "90 % region") if self.located else ("trace", "plane")
        rows = [pair for pair in zip(names, (self.trace, edges), strict=True) if pair[1].length]
        return pd.DataFrame(rows, columns=["part", "geometry"])

    def _cell_table(self) -> pd.DataFrame:
        table = pd.DataFrame({name: grid.ravel().round(3) for name, grid in self.grids.items()})
        west, south, east, north = self.bounds
        x = np.linspace(west, east, self.longitude.size + 1)
        y = np.linspace(south, north, self.latitude.size + 1)[:, None]
        cells = shapely.box(x[:-1], y[:-1], x[1:], y[1:]).ravel()
        return table.astype({"ground_class": int}).assign(geometry=cells)

    def to_xarray(self) -> Any:
        """The :attr:`grids` as an ``xarray.Dataset``; xarray must be installed."""
        return dataset(self.latitude, self.longitude, self.grids)

    def save(self, folder: PathLike, **options: Any) -> list[str]:
        """Write the command's folder; the options are those of :func:`felt_inverse.save_damage`."""
        return list(public("save_damage")(self, folder, **options))

    def to_dict(self) -> dict[str, Any]:
        """The content of ``damage.json``: everything but the grids."""
        best = asdict(self.best)
        quantities = ("intensity", "collapse_percent")
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "peak": {name: best.pop(f"peak_{name}") for name in quantities},
            "best_source": best,
            "peak_collapse_percent": asdict(self.peak_collapse_percent),
            "areas": self.areas.to_dict("records"),
            "sites": self.sites.to_dict("records"),
            "collapsed_houses": self.collapsed_houses,
            "highest": {name: round(float(self.grids[name].max()), 3) for name in quantities},
            "grid": {"bounds": self.bounds, "shape": self.grids["intensity"].shape},
            "settings": asdict(self.settings),
            "warnings": self.warnings,
        }

    summary = to_dict

    def __repr__(self) -> str:
        return (
            f"<DamageEstimate: {self.settings.source}, M {self.best.magnitude:.1f}; peak "
            f"{self.best.peak_collapse_percent:.0f} %; {len(self.warnings)} warnings>"
        )
