"""Faults by name from the bundled catalogues, or from a user's lines."""

import csv
import difflib
import math
import os
from dataclasses import fields, replace
from functools import cache
from typing import Any

import shapely

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import bundled
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.geo import EARTH
from felt_inverse.locale import joined, tr
from felt_inverse.records.formats.geometry import geometry_name, read_geometry
from felt_inverse.records.tables.cells import cell_text, is_missing, parse_decimal
from felt_inverse.records.tables.limits import refusal

MOST_RECTANGLES = 1_000
USUAL_WIDTH_KM = 20.0
_TOLERANCE_DEG = 0.0003
"""About 30 m: a digitised trace is simplified by no more than this."""
_PROPERTIES = {
    "magnitude": ("magnitude",),
    "depth_km": ("depth_km", "depth"),
    "top_km": ("top_km",),
    "dip_deg": ("dip_deg", "dip"),
    "width_km": ("width_km",),
}


def _rows(name: str) -> list[dict[str, str]]:
    with (bundled("catalogs") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def catalogued_faults() -> dict[str, Fault]:
    """Matsuzaki's fault models by name, then those of Ozawa's earthquakes that are among them."""
    faults: dict[str, Fault] = {}
    for row in _rows("matsuzaki2006-faults.csv"):
        name = row["name"]
        rectangle = Rectangle(*(float(row[column.name]) for column in fields(Rectangle)))
        before = faults[name].rectangles if name in faults else ()
        notices = faults[name].notices if name in faults else ()
        if "assumed" in row["mended"] and not notices:
            japanese = f"{name}: 原表が判読できないため、断層の幅または上端深さは仮定値です。"
            notices = (Notice(f"{name}: {row['mended']}.", japanese),)
        faults[name] = Fault((*before, rectangle), name, float(row["magnitude"]), notices)
    for row in _rows("ozawa-earthquakes.csv"):
        if model := faults.get(row["geometry"]):
            notice = tr(
                "Ozawa gives no coordinates: {name} is his magnitude on the fault {name2} of "
                "Matsuzaki's table.",
                name=row["name"],
                name2=model.name,
            )
            faults[row["name"]] = Fault(
                model.rectangles, row["name"], float(row["magnitude"]), (*model.notices, notice)
            )
    return faults


def get_fault(spec: Any, *, depth_km: float | None = None, encoding: str | None = None) -> Fault:
    """A fault by its catalogue name, or from lines in anything that ``read_geometry`` reads.

    Each line is an upper edge, and may have the attributes ``top_km``, ``dip_deg`` (to the right
    of the line's direction), ``width_km``, ``depth_km`` and ``magnitude``. Without them the plane
    is vertical, as wide as the fault is long up to 20 km, and centred on ``depth_km`` as far as
    the surface allows.

    >>> len(get_fault("kobe-1995").rectangles), get_fault("kobe-1995").magnitude
    (6, 7.3)
    """
    if isinstance(spec, Fault):
        return spec
    if isinstance(spec, str) and not os.path.exists(spec):  # noqa: PTH110 - never raises
        faults, name = catalogued_faults(), spec.strip().lower()
        if name in faults:
            return faults[name]
        if any(row["name"] == name for row in _rows("ozawa-earthquakes.csv")):
            raise InputError(
                tr(
                    "{spec}: neither table has its coordinates. Give its trace in a file.",
                    spec=spec,
                )
            )
        if not set(spec) & set("./\\"):
            close = [known for known in faults if name in known]
            close = close or difflib.get_close_matches(name, faults) or list(faults)
            raise InputError(
                tr(
                    "{spec}: is neither a file nor a fault's name. Try {close}.",
                    spec=spec,
                    close=joined(close),
                )
            )
    return _from_lines(read_geometry(spec, encoding=encoding), geometry_name(spec), depth_km)


def _attributes(row: dict[str, Any]) -> dict[str, float]:
    cells = {str(key).lower(): cell_text(value) for key, value in row.items() if key != "geometry"}
    given = {
        name: parse_decimal(cells[header])
        for name, headers in _PROPERTIES.items()
        for header in reversed(headers)
        if not is_missing(cells.get(header, ""))
    }
    for name, most in (("magnitude", 10), ("depth_km", 700)):
        if not 0 <= given.get(name, 0) <= most:
            raise InputError(
                tr(
                    "{name} is {given:g}; give 0 to {most}.",
                    name=name,
                    given=given[name],
                    most=most,
                )
            )
    return given


def _from_lines(features: Any, name: str, depth_km: float | None) -> Fault:
    for number, kind in enumerate(features.geom_type, 1):
        if "LineString" not in kind:
            raise refusal(
                name,
                tr(
                    "feature {number} is a {kind}. Draw the fault's trace as a line.",
                    number=number,
                    kind=kind,
                ),
            )
    length_km = sum(map(EARTH.geometry_length, features.geometry)) / 1000
    lines = features.geometry.simplify(_TOLERANCE_DEG)
    if shapely.get_num_coordinates(lines).sum() > MOST_RECTANGLES:
        raise refusal(
            name,
            tr(
                "has more than {most_rectangles:,} bends, which is the limit. Keep only the fault "
                "that broke, or simplify it.",
                most_rectangles=MOST_RECTANGLES,
            ),
        )
    rectangles, magnitudes = [], set()
    for number, (line, row) in enumerate(zip(lines, features.to_dict("records"), strict=True), 1):
        try:
            given = _attributes(row)
            top_km, dip_deg, width_km = _plane(given, length_km, depth_km)
            for part in shapely.get_parts(line):
                rectangles += Rectangle.under(part, top_km, dip_deg, width_km)
        except InputError as error:
            raise refusal(
                name, tr("feature {number}: {error}", number=number, error=error)
            ) from error
        magnitudes.add(given.get("magnitude"))
    names = set(map(cell_text, features["name"])) if "name" in features else set()
    fault = Fault(tuple(rectangles), (len(names) == 1 and names.pop()) or name)
    magnitudes.discard(None)
    return replace(fault, magnitude=magnitudes.pop()) if len(magnitudes) == 1 else fault


def _plane(
    given: dict[str, float], length_km: float, depth_km: float | None
) -> tuple[float, float, float]:
    """Top, dip and width. A width that is not given shrinks to keep the centre at its depth."""
    dip_deg = given.get("dip_deg", 90.0)
    sine = math.sin(math.radians(dip_deg))
    width_km = given.get("width_km", min(length_km, USUAL_WIDTH_KM))
    depth_km = given.get("depth_km") if depth_km is None else depth_km
    if "top_km" in given and ("width_km" in given or depth_km is None):
        return given["top_km"], dip_deg, width_km
    if depth_km is None:
        raise InputError(tr("the source's depth is needed. Give --depth, or a depth_km attribute."))
    top_km = given.get("top_km", max(depth_km - width_km * sine / 2, 0.0))
    if "width_km" not in given and sine > 0.01 and depth_km >= top_km:
        width_km = 2 * (depth_km - top_km) / sine
    return top_km, dip_deg, width_km
