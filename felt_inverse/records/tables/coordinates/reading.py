"""A table's latitudes and longitudes, checked."""

import math
import re
from functools import partial

import numpy as np

from felt_inverse.arrays import Bools, Floats
from felt_inverse.errors import InputError
from felt_inverse.geo import wrap_longitude
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import is_missing
from felt_inverse.records.tables.columns import Table
from felt_inverse.records.tables.coordinates.datums import on_wgs84
from felt_inverse.records.tables.coordinates.notations import parse_degrees, parse_sexagesimal
from felt_inverse.records.tables.coordinates.slips import point_out_minutes, point_out_strays
from felt_inverse.records.tables.headers.remarks import COORDINATES

_AXES = ("latitude", "longitude")
_SAME_PLACE_DEG = 0.01


def _axis(table: Table, axis: str, notation: str, needed: bool) -> Floats:
    parser = partial(parse_degrees, axis=axis)
    if notation in ("minutes", "seconds"):
        parser = partial(parse_sexagesimal, axis=axis, seconds=notation == "seconds")
        table.layout.note(axis, tr("degrees and minutes"))
    values = np.array(table.parse(axis, parser, math.nan, needed=needed), dtype=float)
    if f"{axis}_minutes" in table:
        minutes = np.nan_to_num(table.numbers(f"{axis}_minutes", 0, 60))
        minutes += np.nan_to_num(table.numbers(f"{axis}_seconds", 0, 60)) / 60
        for index in np.flatnonzero((minutes > 0) & (values % 1 > 0)):
            table.problem(int(index), axis, tr("has a fraction as well as minutes. Keep one."))
        values = values + np.copysign(minutes / 60, values)
    return values


def read_coordinates(table: Table, *, needed: bool = False) -> tuple[Floats, Floats]:
    """The two columns on WGS 84, checked. Longitudes come back within -180 to 180."""
    if from_shapes := table.headers.get("latitude") == "geometry":
        for column in (*(each for each in COORDINATES if each not in _AXES), "datum"):
            table.ignore(column)
    # A remark in one of the two headers holds for both.
    stated = [
        each.value if each else ""
        for each in map(partial(table.layout.take, kind="notation"), _AXES)
    ]
    latitude, longitude = (
        _axis(table, axis, own or max(stated), needed)
        for axis, own in zip(_AXES, stated, strict=True)
    )
    off_earth = np.abs(latitude) > 90
    swapped = off_earth & (np.abs(latitude) <= 180) & (np.abs(longitude) <= 90)
    if len(table) > 1 and swapped.all():
        table.problem(None, "latitude", tr("holds longitudes: the two columns are swapped."))
    else:
        for index in np.flatnonzero(off_earth):
            advice = (
                tr("It looks swapped with the longitude.")
                if swapped[index]
                else _advice(latitude[index])
            )
            cause = tr("{value:g} is beyond 90°. {advice}", value=latitude[index], advice=advice)
            table.problem(int(index), "latitude", cause)
    off_map = (longitude < -180) | (longitude > 360)
    for index in np.flatnonzero(off_map):
        value = longitude[index]
        cause = tr(
            "{value:g} is outside -180° to 360°. {advice}", value=value, advice=_advice(value)
        )
        table.problem(int(index), "longitude", cause)
    nowhere = (latitude == 0) & (longitude == 0)
    if _is_placeholder(nowhere, latitude, longitude):
        for index in np.flatnonzero(nowhere):
            cause = tr("0, 0 stands for an unknown place. Give its coordinates or remove the row.")
            table.problem(int(index), "latitude", cause)
    if not needed:
        for index in np.flatnonzero(np.isnan(latitude) != np.isnan(longitude)):
            for axis in _AXES:
                if is_missing(table.text(axis)[index]):
                    table.problem(
                        int(index), axis, tr("is not given, though the other coordinate is.")
                    )
    usable = np.flatnonzero(np.isfinite(latitude + longitude) & ~(off_earth | off_map))
    longitude = np.where(longitude > 180, longitude - 360, longitude)
    if len(usable) >= 3:
        point_out_strays(table, usable, latitude[usable], longitude[usable])
        if not (from_shapes or any(stated)) and _are_decimals(table):
            point_out_minutes(table, latitude[usable], longitude[usable])
    if from_shapes:
        _compare_with_columns(table, latitude, longitude)
    latitude[usable], longitude[usable] = on_wgs84(
        table, usable, latitude[usable], longitude[usable]
    )
    return latitude, longitude


def _are_decimals(table: Table) -> bool:
    cells = "".join(table.text("latitude"))
    return "latitude_minutes" not in table and not re.search("['′’分:]|[0-9] [0-9]", cells)


def _compare_with_columns(table: Table, latitude: Floats, longitude: Floats) -> None:
    """A GIS layer often keeps columns of coordinates, which moving a point does not change."""
    for axis, values in zip(_AXES, (latitude, longitude), strict=True):
        for heading in table.layout.headings:
            if heading.suggests != axis or heading.is_epicentre:
                continue
            rows = dict(zip(table.layout.row_numbers, table.layout.raw_rows, strict=True))
            written = np.array(
                [_degrees_or_nan(rows[n][heading.position], axis) for n in table.rows]
            )
            table.notice(
                np.flatnonzero(np.abs(wrap_longitude(written - values)) > _SAME_PLACE_DEG),
                tr(
                    "column {header} differs from the geometry, which was used.",
                    header=heading.header,
                ),
            )


def _degrees_or_nan(text: str, axis: str) -> float:
    try:
        return parse_degrees(text, axis)
    except InputError:
        return math.nan


def _advice(value: float) -> str:
    if re.fullmatch(r"-?9+(\.9+)?", f"{value:g}"):
        return tr("It looks like a placeholder: give the coordinates or remove the row.")
    return tr(
        "Give degrees, as 34.69 or 34°41′, not metres. For digits run together, add (ddmm) or "
        "(ddmmss) to the header."
    )


def _is_placeholder(nowhere: Bools, latitude: Floats, longitude: Floats) -> bool:
    """0, 0 is open sea, but a synthetic network may well be laid out round it."""
    return not (~nowhere & (np.hypot(latitude, longitude) < 3)).any()
