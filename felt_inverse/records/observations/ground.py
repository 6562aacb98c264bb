"""The ground as polygons: its class, its terrain and the thickness of its alluvium."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats, Texts
from felt_inverse.errors import Notice
from felt_inverse.geo import wrap_longitude
from felt_inverse.locale import joined, tr
from felt_inverse.moved import alias
from felt_inverse.records.formats.geometry import read_features
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.observations.sites import SITE_COLUMNS, parse_ground_class, parse_terrain
from felt_inverse.records.tables.limits import refusal

# A shapefile cuts a field's name to ten characters.
_COLUMNS = {
    "ground_class": (*SITE_COLUMNS["ground_class"], "ground_cla", "class"),
    "terrain": SITE_COLUMNS["terrain"],
    "alluvium_m": (*SITE_COLUMNS["alluvium_m"], "alluvium_t"),
}


@dataclass(frozen=True, eq=False)
class Ground:
    """Polygons in longitude and latitude, and what each says; NaN or "" where it says nothing."""

    name: str
    polygons: Any
    ground_class: Floats
    terrain: Texts
    alluvium_m: Floats
    notices: tuple[Notice, ...] = ()

    warnings = alias("notices")

    def fill(self, sites: Sites) -> Sites:
        """The sites, with the ground beneath them where they have none of their own.

        Where polygons overlap, the later one counts.
        """
        points = shapely.points(wrap_longitude(sites.longitude), sites.latitude)
        polygon, site = shapely.STRtree(points).query(self.polygons, predicate="intersects")
        if shapely.bounds(self.polygons)[:, 2].max() > 180:
            points = shapely.points(wrap_longitude(sites.longitude, 180.0), sites.latitude)
            beyond = shapely.STRtree(points).query(self.polygons, predicate="intersects")
            polygon, site = np.hstack([[polygon, site], beyond])

        def beneath(values: Any, given: Any, own: Any, has_own: Any) -> Any:
            last = np.full(len(sites), -1)
            np.maximum.at(last, site[given[polygon]], polygon[given[polygon]])
            return np.where((last >= 0) & ~has_own, values[last], own)

        # Class and terrain describe the same thing, so they are taken from one source together.
        kind = ~np.isnan(self.ground_class) | (self.terrain != "")
        own_kind = ~np.isnan(sites.ground_class) | (sites.terrain != "")
        thick, own_thick = ~np.isnan(self.alluvium_m), ~np.isnan(sites.alluvium_m)
        return replace(
            sites,
            ground_class=beneath(self.ground_class, kind, sites.ground_class, own_kind),
            terrain=beneath(self.terrain, kind, sites.terrain, own_kind),
            alluvium_m=beneath(self.alluvium_m, thick, sites.alluvium_m, own_thick),
        )


def read_ground(source: Any, *, encoding: str | None = None) -> Ground:
    """Polygons with any of the attributes ``ground_class``, ``terrain`` and ``alluvium_m``."""
    if isinstance(source, Ground):
        return source
    features = read_features(source, "polygons", encoding=encoding)
    table = features.attributes(_COLUMNS)
    if not any(column in table for column in _COLUMNS):
        cause = tr(
            "needs an attribute ground_class, terrain or alluvium_m. It has: {found}.",
            found=joined(each.header for each in table.layout.headings[:12]),
        )
        raise refusal(table.name, cause)
    return Ground(
        table.name,
        features.shapes,
        np.array(table.parse("ground_class", parse_ground_class, math.nan)),
        np.array(table.parse("terrain", parse_terrain, ""), dtype=object),
        table.numbers("alluvium_m", 0, 3000),
        table.finish().notices,
    )
