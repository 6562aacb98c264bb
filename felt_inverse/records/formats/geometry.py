"""Lines and polygons from GIS files, in longitude and latitude.

GDAL can be told by a file's content to open other files and addresses. So it only ever sees a
checked copy, in a folder that holds nothing else.
"""

import json
import os
import re
import tempfile
import warnings
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import FileError, Problem, warn
from felt_inverse.locale import tr
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import (
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    read_bytes,
    refusal,
    unpack,
)

MAX_VERTICES = 5_000_000
_JSON = (".geojson", ".json", ".topojson", ".geojsonl", ".geojsons")
_PARTS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".tab": (".dat", ".map", ".id")}
_PARTS |= {".mif": (".mid",)}
_FOLDERS_AS_LAYERS = (".kml", ".gpx")
_FORMATS = (*_JSON, *_PARTS, *_FOLDERS_AS_LAYERS, ".gpkg", ".sqlite", ".fgb", ".gml", ".gmt")
_ARCHIVES = (".zip", ".kmz")
_REFERS_ELSEWHERE = re.compile(
    rb"OGRVRTDataSource|OGRWFSDataSource|WFS_Capabilities|gdal_streamed_alg|Product_Observational"
    rb"|<!ENTITY|<xi:include|open\s+table\s+\"|\\IsSeamless"
    rb"|using\s+[\"'`\[]?virtual(?:ogr|shape|text|dbf|xl|geojson|postgres)"
    rb"|\"type\"\s*:\s*\"(?:link|url)\"\s*,\s*\"properties\""
    rb"|\"properties\"\s*:\s*\{\s*\"(?:href|url)\"[^{}]*\}\s*,\s*\"type\"\s*:\s*\"(?:link|url)\"",
    re.IGNORECASE,
)


def geometry_name(source: Any) -> str:
    """What to call a path, a GeoDataFrame or a shapely geometry in a message."""
    return Path(source).name if isinstance(source, str | os.PathLike) else type(source).__name__


def read_geometry(source: Any, *, encoding: str | None = None) -> Any:
    """A GeoDataFrame in EPSG:4326 with valid, flat geometry in every row.

    ``source`` is a GeoDataFrame or GeoSeries in any projection, shapely geometry in longitude and
    latitude, or the path of GeoJSON, TopoJSON, GeoPackage, SpatiaLite, a shapefile, a file
    geodatabase, FlatGeobuf, KML, GML, GPX, GMT or MapInfo, zipped or not. ``encoding`` is that of
    the attributes.

    >>> read_geometry(shapely.LineString([(135.0, 35.0), (135.1, 35.1)])).crs.to_epsg()
    4326
    """
    import geopandas

    name = geometry_name(source)
    if isinstance(source, str | os.PathLike):
        frame = _read_file(Path(source), encoding)
    elif isinstance(source, shapely.Geometry):
        frame = geopandas.GeoDataFrame(geometry=[source], crs=4326)
    elif isinstance(source, geopandas.GeoSeries):
        frame = geopandas.GeoDataFrame(geometry=source)
    elif isinstance(source, geopandas.GeoDataFrame) and source.active_geometry_name:
        frame = source
    else:
        raise refusal(
            name, tr("has no geometry. Give a GIS file, a GeoDataFrame or a shapely shape.")
        )
    if frame.empty:
        raise refusal(name, tr("holds no features."))
    if len(frame) > MAX_ROWS or shapely.get_num_coordinates(frame.geometry).sum() > MAX_VERTICES:
        limits = f"{MAX_ROWS:,} features or {MAX_VERTICES:,} vertices"
        raise refusal(
            name,
            tr("has more than {limits}, which is the limit. Clip or simplify it.", limits=limits),
        )
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
        raise refusal(
            name,
            tr(
                "has no coordinate reference system. Keep a shapefile's .prj beside it, or assign "
                "the CRS in a GIS (GeoDataFrame.set_crs in Python) and save it again."
            ),
        )
    _refuse_faults(name, frame.geometry.to_numpy())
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


def _refuse_faults(name: str, shapes: Any) -> None:
    problems = []
    for index in np.flatnonzero(~shapely.is_valid(shapes) | shapely.is_empty(shapes)):
        if shapes[index] is None or shapes[index].is_empty:
            cause = "has no usable geometry. Draw it again or remove it."
        else:
            reason = shapely.is_valid_reason(shapes[index])
            cause = f"is not valid geometry: {reason}. Mend it (in QGIS: Fix Geometries)."
        problems.append(Problem(tr("feature {index} {cause}", index=index + 1, cause=cause)))
    if problems:
        raise FileError(name, problems)


def _gather(path: Path) -> tuple[str, dict[str, bytes]]:
    """The suffix of the one dataset at ``path``, and its files under names of our own."""
    suffix = path.suffix.lower()
    if re.match(r"[a-zA-Z][\w+]+:[/\\]|[/\\]vsi", str(path)):
        raise refusal(
            path.name, tr("is an address, which is never fetched. Download the file first.")
        )
    if suffix in _ARCHIVES:
        members = unpack(read_bytes(path), path.name)
        files = {PurePosixPath(name): data for name, data in members.items() if "__MAC" not in name}
    elif suffix == ".gdb" and path.is_dir():
        inside = [file for file in path.iterdir() if file.is_file()]
        if sum(file.stat().st_size for file in inside) > MAX_UNPACKED_BYTES:
            raise refusal(
                path.name,
                tr(
                    "is over {max_unpacked_bytes} MB, the limit.",
                    max_unpacked_bytes=MAX_UNPACKED_BYTES // 10**6,
                ),
            )
        files = {PurePosixPath(path.name, file.name): read_bytes(file) for file in inside}
    else:
        files = {PurePosixPath(path.name): read_bytes(path)}
        for part in _PARTS.get(suffix, ()):
            for beside in filter(Path.is_file, map(path.with_suffix, (part, part.upper()))):
                files[PurePosixPath(path.stem + part)] = read_bytes(beside)
    sets = {file for file in files if file.suffix.lower() in _FORMATS}
    sets |= {file.parent for file in files if file.parent.suffix.lower() == ".gdb"}
    if len(sets) > 1:
        listed = ", ".join(sorted(file.name for file in sets)[:8])
        raise refusal(
            path.name,
            tr("holds several datasets ({listed}). Unpack it and name one.", listed=listed),
        )
    if not sets:
        known = " ".join((*_FORMATS, ".gdb", *_ARCHIVES))
        raise refusal(
            path.name,
            tr("is not of a GIS format that is read here. Use one of {known}", known=known),
        )
    main = sets.pop()
    suffix = main.suffix.lower()
    if suffix == ".gdb":
        tables = (file for file in files if re.fullmatch(r"a\w{8}\.gdbtabl[ex]|gdb", file.name))
        return suffix, {f"data.gdb/{file.name}": files[file] for file in tables}
    wanted = (suffix, *_PARTS.get(suffix, ()))
    return suffix, {
        f"data{file.suffix.lower()}": content
        for file, content in files.items()
        if file.with_suffix("") == main.with_suffix("") and file.suffix.lower() in wanted
    }


def _read_file(path: Path, encoding: str | None) -> Any:
    import pandas as pd
    import pyogrio

    suffix, files = _gather(path)
    main = f"data{suffix}"
    if not files.get(main, b"a folder").strip():
        raise refusal(path.name, tr("is empty."))
    if suffix in _JSON:
        text, notices = decode(files[main], path.name, encoding)
        files[main] = text.encode("utf-8", errors="replace")
        for notice in notices:
            warn(notice)
        _refuse_skipped(path.name, text)
    if any(_REFERS_ELSEWHERE.search(content) for content in files.values()):
        cause = "refers to other files or addresses, which are not opened. Export the data itself."
        raise refusal(path.name, cause)
    options: dict[str, Any] = {"DOWNLOAD_SCHEMA": "NO"} if suffix == ".gml" else {}
    if suffix == ".shp" and (encoding or "data.cpg" not in files):
        options["encoding"] = encoding or _dbf_encoding(files.get("data.dbf", b""))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        for name, content in files.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_bytes(content)
        copy = Path(folder, main)
        try:
            listed = [None] if suffix == ".gml" else _spatial_layers(pyogrio.list_layers(copy))
            layers = {
                layer: pyogrio.read_dataframe(
                    copy, layer=layer, max_features=MAX_ROWS + 1, on_invalid="ignore", **options
                )
                for layer in listed
            }
        except (RuntimeError, ValueError, LookupError) as error:
            reason = str(error).split(";")[0].replace(str(Path(folder, "data")), path.stem)
            raise refusal(
                path.name,
                tr("cannot be read as {suffix}: {reason}", suffix=suffix[1:], reason=reason),
            ) from error
    filled = {name: rows for name, rows in layers.items() if len(rows) and "geometry" in rows}
    if not filled:
        raise refusal(path.name, tr("holds no features."))
    if len(filled) > 1 and suffix not in _FOLDERS_AS_LAYERS:
        names = ", ".join(map(str, filled))
        raise refusal(
            path.name,
            tr("holds several layers ({names}). Export the one that you want.", names=names),
        )
    return pd.concat(filled.values())


def _refuse_skipped(name: str, text: str) -> None:
    """GDAL passes over a GeoJSON feature whose type is misspelt, without a word."""
    try:
        features = list(json.loads(text)["features"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise refusal(
                name, tr('feature {number} needs "type": "Feature", spelt just so.', number=number)
            )


def _spatial_layers(layers: Any) -> list[Any]:
    """A GPX file lists its lines' points again as layers of their own."""
    repeats = ("route_points", "track_points")
    return [name for name, kind in layers if kind is not None and name not in repeats]


def _dbf_encoding(content: bytes) -> str:
    """Japanese shapefiles often name no code page, and are then nearly always CP932."""
    records = content[int.from_bytes(content[8:10], "little") :]
    for encoding in ("utf-8", "cp932"):
        try:
            records.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"
