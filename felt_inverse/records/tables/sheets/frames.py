"""DataFrames, and GeoDataFrames in any coordinate reference system."""

import hashlib
import re
from dataclasses import replace
from typing import Any

import numpy as np

from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import cell_text
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.limits import check_table_size, refusal
from felt_inverse.records.tables.sheets.features import with_points
from felt_inverse.records.tables.sheets.sheet import Sheet


def frame_sheet(frame: Any, vocabulary: Vocabulary) -> Sheet:
    """A DataFrame's columns and named index. A GeoDataFrame's shapes become its coordinates."""
    shapes = getattr(frame, "active_geometry_name", None) if hasattr(frame, "set_crs") else None
    name = "DataFrame" if shapes is None else "GeoDataFrame"
    check_table_size(name, len(frame), frame.size)
    columns = [
        _column(header, values)
        for header, values in frame.items()
        if header != shapes or shapes is None
    ]
    for level, header in enumerate(frame.index.names):
        if header is not None and header not in frame.columns:
            columns.append(_column(header, frame.index.get_level_values(level)))
    sheet = Sheet(name, "", list(zip(*columns, strict=True)) or [()] * (len(frame) + 1))
    if shapes is not None and vocabulary.claim("latitude"):
        sheet = _placed(sheet, frame.geometry, vocabulary)
        columns = [list(column) for column in zip(*sheet.rows, strict=True)]
    content = "\x1e".join(map("\x1f".join, columns)).encode(errors="backslashreplace")
    return replace(sheet, sha256=hashlib.sha256(content).hexdigest())


def _column(header: object, values: Any) -> list[str]:
    # NumPy's own scalars print a float32 as 4.7, and are much faster than Timestamps for times.
    narrow = str(values.dtype).lower() == "float32" or re.fullmatch(
        r"datetime64\[\w+\]", str(values.dtype)
    )
    cells = values.to_numpy() if narrow else values.tolist()
    whole = str(values.dtype).startswith("int")
    return [cell_text(header), *map(str if whole else cell_text, cells)]


def _placed(sheet: Sheet, shapes: Any, vocabulary: Vocabulary) -> Sheet:
    """Points say where a row is better than columns do, and columns better than polygons."""
    crs = shapes.crs
    has_crs = crs is not None and (crs.is_geographic or crs.is_projected)
    has_columns = {"latitude", "longitude"} <= set(vocabulary.match(sheet.rows[0]))
    are_points = bool(((shapes.geom_type == "Point") & ~shapes.is_empty).all())
    if has_columns and not (has_crs and are_points):
        return sheet
    if not has_crs:
        raise refusal(
            sheet.name,
            tr("has no coordinate reference system. Give it one with set_crs, such as 4326."),
        )
    return with_points(sheet, np.asarray(shapes.to_crs(4326)))
