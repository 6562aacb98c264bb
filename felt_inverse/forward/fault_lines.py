"""From mapped lines and their attributes to dipping rectangles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import InputError
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.geo import EARTH, distance_and_azimuth
from felt_inverse.locale import tr
from felt_inverse.records.formats.fault_attributes import FAULT_COLUMNS, fault_attributes
from felt_inverse.records.formats.geometry import Features
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.table import Table

MOST_RECTANGLES = 1_000
USUAL_WIDTH_KM = 20.0
_TOLERANCE_DEG = 0.0003
"""About 30 m: a digitised trace is simplified by no more than this."""
_LEAST_ANGLE_DEG = 10.0
"""A dip direction nearer than this to the line does not tell its two sides apart."""
_OPPOSITE_DEG = 120.0


def fault_from_lines(features: Features, depth_km: float | None) -> Fault:
    """Each line is the upper edge of a plane."""
    name, lines = features.origin.name, shapely.simplify(features.shapes, _TOLERANCE_DEG)
    if shapely.get_num_coordinates(lines).sum() - len(lines) > MOST_RECTANGLES:
        cause = tr(
            "has more than {limit:,} bends, which is the limit. Keep only the fault that broke, or "
            "simplify it.",
            limit=MOST_RECTANGLES,
        )
        raise refusal(name, cause)
    length_km = sum(map(EARTH.geometry_length, features.shapes)) / 1000
    table = features.attributes(FAULT_COLUMNS)
    attributes = fault_attributes(table)
    if table.problems:
        table.finish()
    rectangles: list[Rectangle] = []
    drawn: list[tuple[int, float]] = []
    for index, (line, given) in enumerate(zip(lines, attributes, strict=True)):
        try:
            top_km, dip_deg, width_km = _plane(given, length_km, depth_km)
            towards = given.get("dip_direction") if dip_deg != 90 else None
            if towards is None:
                parts = list(shapely.get_parts(line))
                drawn += [
                    (index, _bearing(part) + 180 * (dip_deg > 90))
                    for part in parts
                    if dip_deg != 90
                ]
            else:
                parts = list(_facing(line, towards, table, index))
                dip_deg = min(dip_deg, 180 - dip_deg)
            for part in parts:
                rectangles += Rectangle.under(part, top_km, dip_deg, width_km)
        except InputError as error:
            raise refusal(
                name, tr("feature {number}: {error}", number=index + 1, error=error)
            ) from error
    _point_out_opposite_dips(table, drawn)
    names = set(table.text("name"))
    magnitudes = {given["magnitude"] for given in attributes if "magnitude" in given}
    return Fault(
        tuple(rectangles),
        (len(names) == 1 and names.pop()) or name,
        magnitudes.pop() if len(magnitudes) == 1 else None,
        table.finish().warnings,
    )


def _bearing(line: Any) -> float:
    """From its first point to its last."""
    (lon, lat), (to_lon, to_lat) = shapely.get_coordinates(line)[[0, -1]]
    return float(distance_and_azimuth(lat, lon, to_lat, to_lon)[1])


def _facing(line: Any, towards_deg: float, table: Table, index: int) -> Iterator[Any]:
    """A feature's parts, each running so that the dip direction lies to its right.

    Parts that meet are joined first, so that a short bend follows the fault as a whole.
    """
    for part in shapely.get_parts(shapely.line_merge(line) if hasattr(line, "geoms") else line):
        right = math.sin(math.radians(towards_deg - _bearing(part)))
        if abs(right) < math.sin(math.radians(_LEAST_ANGLE_DEG)):
            table.notice(
                [index],
                tr(
                    "the dip direction runs along the line, and does not tell the side. The plane "
                    "dips to the right of the way that the line is drawn."
                ),
            )
            yield part
        else:
            yield part if right > 0 else part.reverse()


def _point_out_opposite_dips(table: Table, drawn: list[tuple[int, float]]) -> None:
    """``drawn`` has the feature and the strike of each part that dips by the right-hand rule."""
    strikes = np.radians([strike for _, strike in drawn])
    opposite = np.cos(strikes[:, None] - strikes) < math.cos(math.radians(_OPPOSITE_DEG))
    table.notice(
        sorted({drawn[at][0] for at in np.flatnonzero(opposite.any(axis=0))}),
        tr(
            "parts of the fault are drawn in opposite directions, and so dip opposite ways: each "
            "dips to the right of its line. Give a dip_direction, such as W, or draw them one way."
        ),
    )


def _plane(
    given: dict[str, float], length_km: float, depth_km: float | None
) -> tuple[float, float, float]:
    """Top, dip and width. A width that is not given shrinks to keep the centre at its depth."""
    dip_deg = given.get("dip_deg", 90.0)
    sine = math.sin(math.radians(dip_deg))
    if "bottom_km" in given and sine > 0.01:
        top_km = max(given["bottom_km"] - given.get("width_km", math.inf) * sine, 0.0)
        top_km = given.get("top_km", top_km)
        if top_km >= given["bottom_km"]:
            raise InputError(tr("the lower edge must be deeper than the upper edge."))
        return top_km, dip_deg, given.get("width_km", (given["bottom_km"] - top_km) / sine)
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
