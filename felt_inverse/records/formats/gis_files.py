"""GIS files as GeoDataFrames.

GDAL can be told by a file's content to open other files and addresses. So it only ever sees a
checked copy, in a folder that holds nothing else.
"""

import json
import re
import tempfile
import warnings
from pathlib import Path, PurePosixPath
from typing import Any

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.formats.shakemap import is_rupture, rupture_planes
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import (
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    read_bytes,
    refusal,
    unpack,
)
from felt_inverse.records.tables.sheets.features import bare_json, parse_json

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
                    "is larger than {limit} MB, which is the limit.",
                    limit=MAX_UNPACKED_BYTES // 10**6,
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


def read_gis_file(path: Path, encoding: str | None) -> tuple[Any, str, list[Notice]]:
    """The features as they stand in the file, the name of its format, and any caveats."""
    import geopandas
    import pandas as pd
    import pyogrio

    suffix, files = _gather(path)
    main = f"data{suffix}"
    if not files.get(main, b"a folder").strip():
        raise refusal(path.name, tr("is empty."))
    notices: list[Notice] = []
    if suffix in _JSON:
        text, notices = decode(files[main], path.name, encoding)
        text = bare_json(text)
        files[main] = text.encode("utf-8", errors="replace")
        document = parse_json(text, path.name) if '"rupture type"' in text else _parsed(text)
        if is_rupture(document):
            planes, caveats = rupture_planes(document, path.name)
            return geopandas.GeoDataFrame(planes, crs=4326), "ShakeMap", [*notices, *caveats]
        _refuse_skipped(path.name, document)
    if any(_REFERS_ELSEWHERE.search(content) for content in files.values()):
        cause = tr(
            "refers to other files or addresses, which are not opened. Export the data itself."
        )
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
    return pd.concat(filled.values()), suffix[1:], notices


def _parsed(text: str) -> Any:
    """None for what GDAL may still read, such as one feature a line."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _refuse_skipped(name: str, document: Any) -> None:
    """GDAL passes over a GeoJSON feature whose type is misspelt, without a word."""
    try:
        features = list(document["features"])
    except (LookupError, TypeError):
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
