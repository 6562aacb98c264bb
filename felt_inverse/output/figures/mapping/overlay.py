"""A user's own lines, polygons and points, such as faults or provinces, to draw on a map."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import warn
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.text.words import shortened
from felt_inverse.records.formats.geometry import read_features

_NAME_COLUMNS = ("name", "名称", "名前", "断層名", "国名")
_LINES = (("#B2182B", 0.9, ()), ("#3B3B3B", 0.9, (6, 1.5, 1, 1.5)))
_BORDERS = (("#8A7F70", 0.6, (5, 1.5, 1, 1.5)), ("#8A7F70", 0.5, (1, 1.5)))
"""A colour, a width in points and dashes, for the first such overlay and for the second."""
_MOST_NAMES = 12


@dataclass(frozen=True, eq=False)
class Overlay:
    """The features of one file, in longitude and latitude. ``title`` is empty if there was none."""

    title: str
    shapes: Any
    names: list[str]

    def on(self, frame: Frame) -> "Overlay":
        """The features that meet a frame, in its coordinates, cut just outside it."""
        box, names, shapes = shapely.box(*frame.padded(0.02).bounds), [], []
        for turn in (-360.0, 0.0, 360.0):
            moved = shapely.transform(self.shapes, np.array([turn, 0.0]).__add__)
            for row in np.flatnonzero(shapely.intersects(moved, box)):
                names.append(self.names[row])
                shapes.append(moved[row] & box)
        return Overlay(self.title, np.array(shapes, dtype=object), names)

    @property
    def points(self) -> Floats:
        """Those features that are points, shape (n, 2)."""
        return np.asarray(shapely.get_coordinates(self._parts(0)))

    @property
    def outlines(self) -> Any:
        """The lines, and the polygons' borders; a border that two share comes once."""
        borders = shapely.union_all(shapely.boundary(self._parts(2)))
        lines = [*self._parts(1), *shapely.get_parts(shapely.line_merge(borders))]
        return shapely.MultiLineString([line for line in lines if not line.is_empty])

    def _parts(self, dimension: int) -> Any:
        parts = shapely.get_parts(shapely.get_parts(self.shapes))
        return parts[shapely.get_dimensions(parts) == dimension]

    def labels(self) -> tuple[list[str], Floats]:
        """Each name once, with a place on its largest feature; the largest come first."""
        largest: dict[str, Any] = {}
        for row in np.argsort(-shapely.length(self.shapes), kind="stable"):
            largest.setdefault(self.names[row], self.shapes[row])
        names = [name for name in largest if name][:_MOST_NAMES]
        places = [largest[name].point_on_surface().coords[0] for name in names]
        return names, np.reshape(places, (-1, 2))


def read_overlays(sources: Any) -> list[Overlay]:
    """From None, from whatever ``read_features`` takes, or from a list of those."""
    listed = sources if isinstance(sources, list | tuple) else [sources]
    return [
        each if isinstance(each, Overlay) else _read(each) for each in listed if each is not None
    ]


def _read(source: Any) -> Overlay:
    features = read_features(source)
    for caveat in features.origin.warnings:
        warn(caveat)
    table = features.attributes(dict.fromkeys(_NAME_COLUMNS, ()))
    names = table.text(next((name for name in _NAME_COLUMNS if name in table), "name"))
    title = shortened(PurePath(features.origin.name).stem, 24) if features.is_file else ""
    return Overlay(title, features.shapes, list(map(shortened, names)))


def overlay_lines(overlays: list[Overlay]) -> list[tuple[str, float, tuple[float, ...]]]:
    """How each is drawn: polygons as faint borders, and the rest as faults are."""
    borders = [bool((shapely.get_dimensions(each.shapes) == 2).all()) for each in overlays]
    return [
        (_BORDERS if border else _LINES)[borders[:number].count(border) % 2]
        for number, border in enumerate(borders)
    ]
