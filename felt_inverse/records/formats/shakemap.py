"""ShakeMap's station lists and its rupture.json.

References
----------
USGS, ShakeMap 4 Manual, "Input Data Formats".
"""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import Plane, check_point, mean_point
from felt_inverse.locale import tr
from felt_inverse.records.formats.xml_files import without_rows
from felt_inverse.records.tables.cells import is_missing
from felt_inverse.records.tables.limits import MAX_RUPTURE_VERTICES, check_table_size, refusal
from felt_inverse.records.tables.sheets import Sheet

_FELT_NETWORKS = ("MMI", "CIIM", "DYFI", "INTENSITY")
_RESPONSES = re.compile(r"([0-9]+)\s+responses?\)")
_CORNER_TOLERANCE = 0.1
"""Of a plane's diagonal: a corner farther than this from the rectangle's is worth a caveat."""


def station_sheet(root: Any, blank: Sheet) -> Sheet:
    """One row a station of a list in XML, numbered in the file's order."""
    stations = [dict(station.attrib) for station in root.iter("station")]
    for station in stations:
        # Older lists give the number of responses only in the name.
        if "nresp" not in station and (said := _RESPONSES.search(station.get("name", "")[-200:])):
            station["nresp"] = said[1]
    headers = list(dict.fromkeys(key for station in stations for key in station))
    check_table_size(blank.name, len(stations), len(stations) * len(headers))
    rows = [headers, *([station.get(key, "") for key in headers] for station in stations)]
    return felt_stations(replace(blank, rows=rows))


def is_station_list(sheet: Sheet) -> bool:
    """Whether a sheet of GeoJSON features is ShakeMap's stationlist.json."""
    return sheet.format == "GeoJSON" and bool({"station_type", "commType"} & set(sheet.rows[0]))


def felt_stations(sheet: Sheet) -> Sheet:
    """Without the instruments, whose intensity ShakeMap computes from their ground motion."""
    header, *rows = sheet.rows
    stations = [dict(zip(header, row, strict=True)) for row in rows]
    felt = [
        each.get("station_type") == "macroseismic"
        or (each.get("netid") or each.get("network", "")).upper() in _FELT_NETWORKS
        for each in stations
    ]
    sheet = without_rows(
        replace(sheet, format="ShakeMap"),
        [not each for each in felt],
        tr("an instrument's record, and no felt intensity: left out."),
    )
    values = (each.get("intensity", "").strip() for each in stations)
    sheet = without_rows(
        sheet,
        [is_missing(value) or bool(re.fullmatch(r"0\.?0*|-1\.?0*", value)) for value in values],
        tr("a station without an intensity was left out."),
    )
    if not any(sheet.rows[1:]):
        raise refusal(
            sheet.name,
            tr(
                "is a ShakeMap station list with no felt intensities, whose netid would be MMI, "
                "CIIM, DYFI or INTENSITY."
            ),
        )
    return sheet


def is_rupture(document: Any) -> bool:
    """Whether parsed GeoJSON is a rupture: with a "rupture type", or depths and metadata."""
    try:
        feature = document["features"][0]
        kind, coordinates = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        if "rupture type" in (feature.get("properties") or {}):
            return kind in ("MultiPolygon", "Point")
        has_depths = kind == "MultiPolygon" and len(coordinates[0][0][0]) == 3
        return has_depths and bool({"reference", "mag"} & set(document["metadata"]))
    except (LookupError, TypeError, AttributeError):
        return False


def rupture_planes(document: Any, name: str) -> tuple[list[dict[str, Any]], list[Notice]]:
    """Each quadrilateral as a rectangle: the line of its upper edge, with a fault's attributes.

    Every ring is a segment, and none is a hole. It runs along the upper edge and back along the
    lower one, with each vertex's depth in km.
    """
    try:
        shapes = [feature["geometry"] for feature in document["features"]]
        if any(shape["type"] == "Point" for shape in shapes):
            raise InputError(tr("is ShakeMap's rupture.json for a point source, and has no fault."))
        rings = [ring for shape in shapes for part in shape["coordinates"] for ring in part]
        if sum(map(len, rings)) > MAX_RUPTURE_VERTICES:
            raise InputError(
                tr(
                    "has more than {limit:,} vertices, which is the limit.",
                    limit=MAX_RUPTURE_VERTICES,
                )
            )
        fits = [_rectangle(corners) for ring in rings for corners in _quadrilaterals(ring)]
        planes = [plane for plane, _ in fits if plane]
        if not planes:
            raise ValueError
    except InputError as error:
        raise refusal(name, str(error)) from error
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        cause = tr(
            "is ShakeMap's rupture.json, but its rings do not each run along an upper edge and "
            "back along a lower one, with a longitude, a latitude and a depth at every vertex."
        )
        raise refusal(name, cause) from error
    metadata = document.get("metadata")
    if isinstance(metadata, dict) and isinstance(metadata.get("mag"), int | float | str):
        planes = [plane | {"magnitude": metadata["mag"]} for plane in planes]
    caveat = tr(
        "{name}: some planes are not rectangles with level edges, and were fitted by such. The "
        "corners moved by up to {km:.1f} km.",
        name=name,
        km=(misfit_km := max(misfit for _, misfit in fits)),
    )
    return planes, [caveat] if misfit_km else []


def _quadrilaterals(ring: Any) -> list[Floats]:
    """Corners in the order: upper start, upper end, lower start, lower end."""
    points = np.array(ring[:-1] if ring[0] == ring[-1] else ring, dtype=float)
    upper, lower = np.split(points.reshape(len(points), 3), 2)
    lower = lower[::-1]
    if upper[:, 2].mean() > lower[:, 2].mean():
        upper, lower = lower, upper
    if (
        len(upper) < 2
        or not (np.abs(points[:, 2]) < 1000).all()
        or (upper[:, 2] > lower[:, 2]).any()
    ):
        raise ValueError
    for longitude, latitude, _ in points:
        check_point(latitude, longitude, "rupture")
    return [np.vstack([upper[at : at + 2], lower[at : at + 2]]) for at in range(len(upper) - 1)]


def _rectangle(corners: Floats) -> tuple[dict[str, Any], float]:
    """The attributes, and how far the worst corner moved if that is far."""
    longitude, latitude, depth = corners.T
    east, north = Plane(*mean_point(latitude[:2], longitude[:2])).to_km(latitude, longitude)
    places = east + 1j * north
    length_km = float(abs(places[1] - places[0]))
    if length_km < 1e-3:
        return {}, 0.0
    # Turned so that the strike is the real axis, and its right-hand side the negative imaginary.
    turned = (places - places[0]) * length_km / (places[1] - places[0])
    right_km, top_km = float(-turned[2:].imag.mean()), max(float(depth[:2].mean()), 0.0)
    drop_km = max(float(depth[2:].mean()) - top_km, 0.0)
    fitted = np.array([0, length_km, -1j * right_km, length_km - 1j * right_km])
    misfit_km = np.hypot(
        abs(turned - fitted), depth - top_km - drop_km * np.array([0, 0, 1, 1])
    ).max()
    width_km = math.hypot(right_km, drop_km)
    strike_deg = 90 - math.degrees(np.angle(places[1] - places[0]))
    plane = {
        "top_km": top_km,
        "dip_deg": round(math.degrees(math.atan2(drop_km, abs(right_km))), 2),
        "dip_direction": round((strike_deg + math.copysign(90, right_km)) % 360, 2),
        "width_km": width_km,
        "geometry": shapely.LineString(corners[:2, :2]),
    }
    is_far = misfit_km > max(_CORNER_TOLERANCE * math.hypot(length_km, width_km), 1.0)
    return plane, float(misfit_km) * is_far
