"""The one reader of points, lines and polygons: in longitude and latitude, with attributes."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import shapely

from felt_inverse.errors import FileError, Notice, Problem, warn
from felt_inverse.geo import across_180
from felt_inverse.locale import tr
from felt_inverse.records.formats.gis_files import read_gis_file
from felt_inverse.records.tables.headers import Columns, Vocabulary
from felt_inverse.records.tables.limits import MAX_ROWS, MAX_VERTICES, refusal
from felt_inverse.records.tables.origin import Origin
from felt_inverse.records.tables.sheets import Sheet, load_sheet
from felt_inverse.records.tables.table import Table, tabulate

_DIMENSIONS = {"lines": 1, "polygons": 2}


@dataclass(frozen=True, eq=False)
class Features:
    """A GeoDataFrame in EPSG:4326 with valid, flat geometry in every row, and its origin."""

    frame: Any
    origin: Origin
    is_file: bool = False

    @property
    def shapes(self) -> Any:
        """The shapely geometries, in an array."""
        return self.frame.geometry.to_numpy()

    def attributes(self, columns: Columns) -> Table:
        """The attributes through the one reader of tables: a row a feature, numbered from 1."""
        import pandas as pd

        origin = self.origin
        plain = pd.DataFrame(self.frame.drop(columns="geometry"))
        header, *rows = load_sheet(plain, Vocabulary({}), None).rows
        sheet = Sheet(
            name=origin.name,
            sha256=origin.sha256,
            rows=[(*header, "geometry"), *((*row, "") for row in rows)],
            notices=list(origin.notices),
            format=origin.format,
            first_row=0,
            is_users_file=self.is_file,
        )
        table = tabulate(sheet, {**columns, "geometry": ()})
        table.layout.used.add("geometry")
        return table


def geometry_name(source: Any) -> str:
    """What to call a path, a GeoDataFrame or a shapely geometry in a message."""
    return Path(source).name if isinstance(source, str | os.PathLike) else type(source).__name__


def read_geometry(source: Any, *, encoding: str | None = None) -> Any:
    """The GeoDataFrame of :func:`read_features`, with its caveats issued as warnings.

    >>> read_geometry(shapely.LineString([(135.0, 35.0), (135.1, 35.1)])).crs.to_epsg()
    4326
    """
    features = read_features(source, encoding=encoding)
    for caveat in features.origin.warnings:
        warn(caveat)
    return features.frame


def read_features(
    source: Any, kind: Literal["lines", "polygons"] | None = None, *, encoding: str | None = None
) -> Features:
    """Shapes, all of one ``kind`` if that is given. Those across 180 degrees run on past it.

    ``source`` is a GeoDataFrame or GeoSeries in any projection, shapely geometry in longitude and
    latitude, or the path of GeoJSON, TopoJSON, GeoPackage, SpatiaLite, a shapefile, a file
    geodatabase, FlatGeobuf, KML, GML, GPX, GMT, MapInfo or ShakeMap's rupture.json, zipped or not.
    ``encoding`` is that of the attributes.
    """
    name, is_file = geometry_name(source), isinstance(source, str | os.PathLike)
    frame, form, caveats = (
        read_gis_file(Path(source), encoding) if is_file else (_frame(source), "", [])
    )
    frame = _in_degrees(frame, name)
    drawn = frame.geometry.to_numpy()
    shapes = drawn.copy()
    wide = np.flatnonzero(_are_wide(drawn))
    shapes[wide] = [across_180(shape) for shape in drawn[wide]]
    if turned := [int(at) + 1 for at in wide if shapes[at] is not drawn[at] and shapes[at].area]:
        caveats.append(_taken_across_180(name, turned[0]))
    for at in (
        np.flatnonzero(shapely.get_dimensions(shapes) != _DIMENSIONS[kind])[:1] if kind else ()
    ):
        cause = tr(
            "feature {number} is a {shape}, where lines are needed."
            if kind == "lines"
            else "feature {number} is a {shape}, where polygons are needed.",
            number=at + 1,
            shape=shapes[at].geom_type,
        )
        raise refusal(name, cause)
    digest = hashlib.sha256(b"".join(shapely.to_wkb(shapes))).hexdigest()
    origin = Origin(name, digest, tuple(caveats), rows=len(shapes), format=form)
    return Features(frame.set_geometry(shapes, crs=4326), origin, is_file)


def _are_wide(shapes: Any) -> Any:
    west, _, east, _ = shapely.bounds(shapes).T
    with np.errstate(invalid="ignore"):
        return east - west > 180


def _taken_across_180(name: str, number: int) -> Notice:
    return tr(
        "{name}: feature {number} has edges of more than 180° of longitude, which were taken the "
        "short way, across the 180th meridian. If the long way is meant, add vertices along it.",
        name=name,
        number=number,
    )


def _frame(source: Any) -> Any:
    import geopandas

    if isinstance(source, shapely.Geometry):
        return geopandas.GeoDataFrame(geometry=[source], crs=4326)
    if isinstance(source, geopandas.GeoSeries):
        return geopandas.GeoDataFrame(geometry=source)
    if isinstance(source, geopandas.GeoDataFrame) and source.active_geometry_name:
        return source
    raise refusal(
        geometry_name(source),
        tr("has no geometry. Give a GIS file, a GeoDataFrame or a shapely shape."),
    )


def _in_degrees(frame: Any, name: str) -> Any:
    if frame.empty:
        raise refusal(name, tr("holds no features."))
    if len(frame) > MAX_ROWS or shapely.get_num_coordinates(frame.geometry).sum() > MAX_VERTICES:
        raise refusal(
            name,
            tr(
                "has more than {features:,} features or {vertices:,} vertices, which is the "
                "limit. Clip or simplify it.",
                features=MAX_ROWS,
                vertices=MAX_VERTICES,
            ),
        )
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
        raise refusal(
            name,
            tr(
                "has no coordinate reference system. Keep a shapefile's .prj beside it, or assign "
                "the CRS in a GIS (GeoDataFrame.set_crs in Python) and save it again."
            ),
        )
    # A shape is judged in its own system, as converting it may make a sliver cross itself.
    shapes = frame.geometry.to_numpy().copy()
    if frame.crs.is_geographic:
        shapes[_are_wide(shapes)] = [across_180(each) for each in shapes[_are_wide(shapes)]]
    _refuse_invalid(name, shapes)
    frame = frame.set_geometry(frame.force_2d()).reset_index(drop=True).to_crs(4326)
    if frame.active_geometry_name != "geometry":
        frame = frame.drop(columns="geometry", errors="ignore").rename_geometry("geometry")
    longitude, latitude = shapely.get_coordinates(frame.geometry).T
    if not ((np.abs(latitude) <= 90) & (longitude >= -180) & (longitude <= 360)).all():
        raise refusal(
            name,
            tr(
                "has coordinates that are not on the Earth. The longitude comes first, then the "
                "latitude; coordinates in metres need their CRS named in the file."
            ),
        )
    return frame


def _refuse_invalid(name: str, shapes: Any) -> None:
    problems = []
    for index in np.flatnonzero(~shapely.is_valid(shapes) | shapely.is_empty(shapes)):
        if shapes[index] is None or shapes[index].is_empty:
            cause = tr(
                "feature {number} has no usable geometry. Draw it again or remove it.",
                number=index + 1,
            )
        else:
            cause = tr(
                "feature {number} is not valid geometry: {reason}. Repair it (in QGIS: Fix "
                "Geometries).",
                number=index + 1,
                reason=shapely.is_valid_reason(shapes[index]),
            )
        problems.append(Problem(cause))
    if problems:
        raise FileError(name, problems)
