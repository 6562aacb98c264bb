"""GeoJSON as a table: one row a feature, with its properties and its place."""

import json
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import InputError
from felt_inverse.geo import across_180, to_wgs84
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import cell_text
from felt_inverse.records.tables.limits import check_json_size, check_table_size, refusal
from felt_inverse.records.tables.sheets.foreign import not_a_table
from felt_inverse.records.tables.sheets.sheet import Sheet


def bare_json(text: str) -> str:
    """Text without a code fence round it or comments above it. Lines keep their numbers."""
    above = re.match(r"(?:[^\S\n]*(?:```|//)[^\n]*\n){0,20}", text)
    if above is None or not above[0]:
        return text
    return "\n" * above[0].count("\n") + text[above.end() :].rstrip().removesuffix("```")


def parse_json(text: str, name: str) -> Any:
    """The document, if it is within the limit."""
    check_json_size(name, text)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal(name, tr("is not readable JSON ({error}).", error=error)) from error


def json_sheet(text: str, blank: Sheet) -> Sheet:
    """The features of a FeatureCollection. Other JSON is refused by its name."""
    name, document = blank.name, parse_json(text, blank.name)
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list):
        raise not_a_table(name, "JSON")
    if not features:
        raise refusal(name, tr("holds no features."))
    check_table_size(name, len(features), 0)
    records = [_properties(feature, number, name) for number, feature in enumerate(features, 1)]
    if "rupture type" in records[0]:
        raise refusal(
            name, tr("is ShakeMap's rupture.json: a fault, which `damage --fault` takes.")
        )
    headers = list(dict.fromkeys(key for record in records for key in record))
    check_table_size(name, 0, len(records) * len(headers))
    rows = [headers, *([cell_text(record.get(key)) for key in headers] for record in records)]
    sheet = replace(blank, rows=rows, format="GeoJSON", first_row=0)
    if all(feature.get("geometry") is None for feature in features):
        return sheet
    shapes = [_shape(each.get("geometry"), at, name) for at, each in enumerate(features, 1)]
    return with_points(sheet, _in_wgs84(np.array(shapes, dtype=object), document.get("crs"), name))


def _properties(feature: Any, number: int, name: str) -> dict[str, Any]:
    """Those that fit in a cell."""
    given = feature.get("properties") or {} if isinstance(feature, dict) else None
    if not isinstance(given, dict):
        raise refusal(name, tr("feature {number} is not a GeoJSON feature.", number=number))
    return {key: value for key, value in given.items() if not isinstance(value, dict | list)}


def _shape(geometry: Any, number: int, name: str) -> Any:
    """Shapely closes a ring that is left open, as DYFI's are."""
    try:
        with np.errstate(invalid="ignore"):
            return None if geometry is None else shapely.geometry.shape(geometry)
    except (
        shapely.errors.ShapelyError,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        OverflowError,
        RecursionError,
    ):
        raise refusal(
            name,
            tr(
                "feature {number} has no usable geometry. Draw it again or remove it.",
                number=number,
            ),
        ) from None


def _in_wgs84(shapes: Any, crs: Any, name: str) -> Any:
    """GeoJSON from before RFC 7946 may name another system."""
    if crs is None:
        return shapes
    named = crs.get("properties") if isinstance(crs, dict) else None
    system = str(named.get("name") if isinstance(named, dict) else crs)[:100]
    try:
        return shapely.transform(
            shapes, lambda xy: np.stack(to_wgs84(xy[:, 1], xy[:, 0], system)[::-1], 1)
        )
    except InputError as error:
        raise refusal(name, str(error)) from error


def with_points(sheet: Sheet, shapes: Any) -> Sheet:
    """A sheet of a header and rows, with two more columns for each row's shape in lon/lat.

    A polygon stands for its centre.
    """
    sizes = shapely.get_num_coordinates(shapes)
    for at in np.flatnonzero((sizes > 1) & (shapely.get_dimensions(shapes) < 2))[:1]:
        cause = tr("is a {kind}, and a site is a point or a polygon.", kind=shapes[at].geom_type)
        raise refusal(sheet.name, cause, int(at) + 1 + sheet.first_row)
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    for at in owners[~(np.abs(coordinates) < 1e9).all(axis=1) & (sizes[owners] > 1)][:1]:
        cause = tr("has a vertex that is not on the Earth.")
        raise refusal(sheet.name, cause, int(at) + 1 + sheet.first_row)
    points = np.full((len(shapes), 2), math.nan)
    points[sizes == 1] = shapely.get_coordinates(shapes[sizes == 1])
    with np.errstate(all="ignore"):
        centres, at = shapely.get_coordinates(
            shapely.centroid([across_180(each, parts=True) for each in shapes[sizes > 1]]),
            return_index=True,
        )
        points[np.flatnonzero(sizes > 1)[at]] = centres.round(7)
    added = [("latitude", "longitude"), *((cell_text(y), cell_text(x)) for x, y in points.tolist())]
    width = len(sheet.rows[0])
    rows = [(*row, *point) for row, point in zip(sheet.rows, added, strict=True)]
    return replace(sheet, rows=rows, geometry=(width, width + 1))
