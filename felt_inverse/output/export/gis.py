"""Tables with shapes as GeoJSON and GeoPackage, in WGS 84 longitude and latitude.

A layer is a DataFrame with shapely geometry in its ``geometry`` column.
"""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import tr

_ROWS_AT_ONCE = 20_000


def within_180(geometries: Any) -> Any:
    """An array of shapes with longitudes from -180 to 180: those that cross are cut in two."""
    shapes = np.array(geometries, dtype=object)
    west, _, east, _ = shapely.bounds(shapes).T
    for turn, beyond in ((-360.0, (west >= 180) & (east > 180)), (360.0, east < -180)):
        shapes[beyond] = shapely.transform(shapes[beyond], np.array([turn, 0.0]).__add__)
    world = shapely.box(-180, -90, 180, 90)
    for index in np.flatnonzero(((west < 180) & (east > 180)) | ((west < -180) & (east >= -180))):
        turns = (np.array([turn, 0.0]) for turn in (-360.0, 0.0, 360.0))
        pieces = shapely.get_parts(
            [shapely.transform(shapes[index], turn.__add__) & world for turn in turns]
        )
        whole = shapely.get_dimensions(pieces) == shapely.get_dimensions(shapes[index])
        shapes[index] = shapely.union_all(pieces[whole])
    return shapes


def _geometry_texts(shapes: Any) -> list[str]:
    if (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all() and not any(
        shapely.is_empty(shapes)
    ):
        points = shapely.get_coordinates(shapes).round(6).tolist()
        return [f'{{"type":"Point","coordinates":[{x},{y}]}}' for x, y in points]
    rounded = shapely.transform(shapely.orient_polygons(shapes), lambda xy: xy.round(6))
    return [text or "null" for text in shapely.to_geojson(rounded)]


def write_geojson(layer: pd.DataFrame, path: PathLike) -> None:
    """Write a FeatureCollection of RFC 7946, whole or not at all. NaN becomes null."""
    shapes, table = within_180(layer["geometry"]), pd.DataFrame(layer.drop(columns="geometry"))
    with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for start in range(0, len(layer), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            geometries = _geometry_texts(shapes[rows])
            records = ["{}"] * len(geometries)
            if not table.empty:
                records = table.iloc[rows].to_json(orient="records", lines=True).splitlines()
            features = (
                f'\n{{"type":"Feature","properties":{record},"geometry":{geometry}}}'
                for record, geometry in zip(records, geometries, strict=True)
            )
            file.write("," * (start > 0) + ",".join(features))
        file.write("\n]}\n")


@contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """Somewhere that GDAL can write: pyogrio takes a ``!`` in a path for the end of an archive."""
    if "!" not in str(path.resolve()):
        yield path.resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        if "!" in folder:
            raise InputError(
                tr("A GeoPackage cannot be made where a name has `!`. Choose another folder.")
            )
        yield (elsewhere := Path(folder, "layers.gpkg"))
        shutil.copyfile(elsewhere, path)


def write_geopackage(layers: Mapping[str, pd.DataFrame], path: PathLike) -> None:
    """Write the layers that have rows into one file, whole or not at all."""
    import geopandas

    with whole_file(path) as final, _plain_path(final) as scratch:
        for name, layer in layers.items():
            if len(layer):
                shapes = geopandas.GeoSeries(within_180(layer["geometry"]), layer.index, crs=4326)
                frame = geopandas.GeoDataFrame(layer.drop(columns="geometry"), geometry=shapes)
                # Version 1.2 opens in every QGIS 3 without a warning.
                frame.to_file(scratch, driver="GPKG", layer=name, index=False, VERSION="1.2")
