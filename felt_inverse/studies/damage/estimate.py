"""What a damage study found: grids, contours, a table of sites, and how they were made."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.inversion.result import Interval
from felt_inverse.locale import joined, tr

FORMAT, FORMAT_VERSION = "felt-inverse damage", 1
COLLAPSE_LEVELS = (1.0, 10.0, 30.0, 50.0, 70.0, 90.0)
CHANCE_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_INTENSITY_STEPS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0)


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
    """The fault's trace, or the centre line of the likeliest source, as shapely geometry."""
    outline: Any
    """The fault seen from above, or the 90 % region of a located source's centre."""
    located: bool
    """Whether the source came from an inversion."""
    settings: DamageSettings
    notices: tuple[Notice, ...]
    cautions: tuple[Notice, ...]
    """Those of the notices that belong on a figure too."""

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
            raise InputError(
                tr(
                    "There is no {quantity!r} here. Use {grids}.",
                    quantity=quantity,
                    grids=joined(self.grids),
                )
            )
        return self.grids[quantity]

    def levels(self, quantity: str) -> list[float]:
        """The values at which a quantity is contoured, within its range on this map."""
        if quantity in ("ground_class", "trace_km"):
            return []
        least, most = float(self.grid(quantity).min()), float(self.grid(quantity).max())
        levels: Any = CHANCE_LEVELS if quantity.endswith("chance") else COLLAPSE_LEVELS
        if "intensity" in quantity and not quantity.endswith("chance"):
            least = max(least, 0.0)
            step = next((step for step in _INTENSITY_STEPS if most - least <= 8 * step), 1.0)
            levels = (np.arange(least // step, most / step + 1) * step).round(2).tolist()
        return [level for level in levels if least < level < most]

    def contours(self, quantity: str) -> dict[float, Any]:
        """Shapely lines in longitude and latitude, by level."""
        tracer = contour_generator(self.longitude, self.latitude, self.grid(quantity))
        found = {}
        for level in self.levels(quantity):
            # A cell exactly at the level gives a line of no length, which is not valid geometry.
            lines = [line for line in map(shapely.LineString, tracer.lines(level)) if line.length]
            if lines:
                found[level] = shapely.MultiLineString(lines)
        return found

    def summary(self) -> dict[str, Any]:
        """Everything but the grids, ready for JSON."""
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "sites": self.sites.to_dict("records"),
            "collapsed_houses": self.collapsed_houses,
            "highest": {
                name: round(float(self.grids[name].max()), 3)
                for name in ("intensity", "collapse_percent")
            },
            "grid": {"bounds": self.bounds, "shape": self.grids["intensity"].shape},
            "settings": asdict(self.settings),
            "warnings": self.notices,
        }

    def __repr__(self) -> str:
        return (
            f"<DamageEstimate: {self.settings.source}, M {self.settings.magnitude.median:.1f}; "
            f"{len(self.sites)} sites; {len(self.notices)} warnings>"
        )
