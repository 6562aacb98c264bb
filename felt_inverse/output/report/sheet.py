"""Layers of a map as SVG, which map.js pans and zooms."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import shapely
from markupsafe import Markup
from matplotlib.colors import to_hex
from matplotlib.image import imsave

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import KM_PER_DEGREE, Frame
from felt_inverse.output.figures.mapping.towns import main_towns
from felt_inverse.output.figures.scene import Shading
from felt_inverse.output.report import page
from felt_inverse.output.text.words import Say, rounded

Look: TypeAlias = dict[str, Any]
"""An SVG element's attributes."""
PIXELS_IN_A_POINT = 1.35
LAST_RANK = 10**6
"""Names of this rank are placed after those of all sites."""
_FINE_COAST_REACH_DEG = 12.4
_MOST_COAST_VERTICES, _MOST_RIVER_VERTICES, _MOST_TOWNS = 16_000, 3000, 25


@dataclass(frozen=True)
class Layer:
    """What one check box shows, and its key. Shapes scale with the view; pins do not."""

    key: str
    title: str
    shown: bool = True
    images: list[Look] = field(default_factory=list)
    shapes: list[Look] = field(default_factory=list)
    pins: list[tuple[Look, Look]] = field(default_factory=list)
    key_entries: list[dict[str, Any]] = field(default_factory=list)
    ramp: tuple[str, str, str] | None = None
    """A gradient's colours, and the values at its two ends."""

    def explain(self, text: str, look: Look, height: float = 16) -> None:
        """Add a sample to the key."""
        self.key_entries.append({"text": text, "look": look, "height": height})


def line(colour: str, width_pt: float, dashes: tuple[float, ...] = ()) -> Look:
    """An outline, as the printed map has it."""
    pattern = " ".join(f"{1.5 * each:g}" for each in dashes) or None
    width = round(width_pt * PIXELS_IN_A_POINT, 1)
    return {"fill": "none", "stroke": colour, "stroke-width": width, "stroke-dasharray": pattern}


def circle(radius: float, x: float = 0.0, y: float = 0.0) -> str:
    """A circle as a path."""
    r = round(radius, 1)
    return f"M{x - r:.2f} {y}a{r} {r} 0 0 0 {2 * r} 0a{r} {r} 0 0 0 {-2 * r} 0Z"


@dataclass(frozen=True)
class Sheet:
    """Kilometres right and down from the middle of the first view, where the scale is true."""

    home: Frame

    @property
    def latitude(self) -> float:
        """That of the middle."""
        return (self.home.south + self.home.north) / 2

    def km(self, x: Numbers, latitude: Numbers) -> Floats:
        """From a frame's coordinates."""
        home = self.home
        shrink = home.shape * (home.north - home.south) / (home.east - home.west)
        right = (x - (home.west + home.east) / 2) * shrink
        return np.round(KM_PER_DEGREE * np.stack([right, self.latitude - latitude], -1), 2)

    def _box(self, frame: Frame) -> list[float]:
        corner = self.km(frame.west, frame.north)
        return [*corner.tolist(), *(self.km(frame.east, frame.south) - corner).round(2).tolist()]

    def path(self, geometry: Any) -> str:
        """Polygons or lines in the frame's coordinates, as an SVG path."""
        parts = shapely.get_parts(shapely.get_parts(geometry))
        lines = [*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1]]
        points = (self.km(*shapely.get_coordinates(each).T).ravel().tolist() for each in lines)
        return "".join(f"M{' '.join(map('{:g}'.format, each))}" for each in points if each)

    def outline(self, geometry: Any, **look: Any) -> Look:
        """Polygons or lines in longitude and latitude, as a shape."""
        return {"d": self.path(self.home.place(geometry)), **look}

    def pin(self, latitude: float, longitude: float, kind: str, **data: Any) -> Look:
        """A pin's place and ``tip``; to label it, its ``name``, ``rank`` and ``radius`` too."""
        x, y = self.km(self.home.x(longitude), latitude).tolist()
        data = {f"data-{name}": value for name, value in {"x": x, "y": y, **data}.items()}
        return {"class": f"pin {kind}", "transform": f"translate({x} {y})", **data}

    def shaded(self, key: str, shade: Shading, frame: Frame, *, shown: bool = True) -> Layer:
        """Values over a frame, as a layer."""
        picture, colours = io.BytesIO(), shade.colours.cmap
        imsave(picture, shade.picture)
        image: Look = dict(zip(("x", "y", "width", "height"), self._box(frame), strict=True))
        image["href"] = page.data_address(picture.getvalue(), "png")
        stops = ", ".join(to_hex(colours(share), keep_alpha=True) for share in np.linspace(0, 1, 9))
        least, most = map(rounded, np.ravel(shade.colours.get_clim()))
        return Layer(key, shade.label, shown, images=[image], ramp=(stops, least, most))

    def _whole(self, sites: pd.DataFrame) -> Frame:
        """The sites, with room to pan; but not so much that the coast's data turn coarse."""
        home, edges = self.home, []
        for values, ends in (
            (home.x(sites["longitude"].to_numpy()), (home.west, home.east)),
            (sites["latitude"].to_numpy(), (home.south, home.north)),
        ):
            values, middle, least = np.append(values, ends), np.mean(ends), 0.9 * np.ptp(ends)
            reach, margin = max(_FINE_COAST_REACH_DEG, least), 0.1 * np.ptp(values)
            edges.append(float(np.clip(values.min() - margin, middle - reach, middle - least)))
            edges.append(float(np.clip(values.max() + margin, middle + least, middle + reach)))
        west, east, south, north = edges
        return Frame(west, max(south, -90.0), min(east, west + 360.0), min(north, 90.0))

    def render(self, layers: Sequence[Layer], sites: pd.DataFrame, say: Say) -> Markup:
        """The map, which can be zoomed out to ``sites``. Shaded layers must come first."""
        whole = self._whole(sites)
        left, top, width, height = self._box(whole)
        places = np.stack([self.home.x(sites["longitude"].to_numpy()), sites["latitude"]], 1)
        towns = Layer("towns", say("Today's towns"))
        found = main_towns(self.home.padded(0.25), say.language, _MOST_TOWNS, places)
        for rank, town in enumerate(found.itertuples(), LAST_RANK + 1):
            pin = self.pin(town.latitude, town.x, "town", name=town.name, rank=rank, radius=1)
            towns.pins.append((pin, {"d": circle(1.5), "fill": style.TOWN}))
        land, rivers = _geography(self, whole)
        return page.render(
            "map.html",
            say=say,
            layers=[*layers, towns, Layer("names", say("Names"))],
            home=" ".join(map(str, self._box(self.home))),
            whole=f"{left} {top} {width} {height}",
            latitude=self.latitude,
            unit=round(self._box(self.home)[2] / 700, 4),
            sea={"d": f"M{left} {top}h{width}v{height}h{-width}Z", "fill": style.WATER},
            land=land,
            rivers={"d": rivers, **line(style.RIVER, 0.6)},
            land_colour=style.LAND,
            coast_colour=style.COAST,
        )


def thinned(geometry: Any, frame: Frame, most_vertices: int) -> Any:
    """Lines or polygons, simplified until they are small enough for a page."""
    tolerance = (frame.north - frame.south) / 8000
    while shapely.get_num_coordinates(geometry) > most_vertices:
        parts = shapely.get_parts(shapely.simplify(geometry, tolerance, preserve_topology=False))
        geometry = shapely.GeometryCollection(list(parts[shapely.length(parts) > 4 * tolerance]))
        tolerance *= 1.6
    return geometry


@lru_cache(maxsize=8)
def _geography(sheet: Sheet, whole: Frame) -> tuple[str, str]:
    """The land and the rivers, as paths. They are finer about the first view than further out."""
    near = sheet.home.padded(0.25)
    box = shapely.box(*near.bounds)
    land, rivers = (
        shapely.union(of(*whole.bounds) - box, of(*near.bounds))
        for of in (coast.land, coast.rivers)
    )
    return (
        sheet.path(thinned(land, near, _MOST_COAST_VERTICES)),
        sheet.path(thinned(rivers, near, _MOST_RIVER_VERTICES)),
    )
