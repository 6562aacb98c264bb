"""Latitudes and longitudes in their many notations."""

import math
import re
import unicodedata
from functools import partial

import numpy as np

from felt_inverse.arrays import Bools, Floats
from felt_inverse.errors import InputError
from felt_inverse.geo import wrap_longitude
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import is_missing, parse_decimal
from felt_inverse.records.tables.columns import Table
from felt_inverse.records.tables.datums import on_wgs84
from felt_inverse.records.tables.remarks import COORDINATES
from felt_inverse.records.tables.slips import point_out_minutes, point_out_strays

_WORDS = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_PART}(?:(?: ?[°度D:] ?| ){_PART}(?:(?: ?['分M:] ?| ){_PART}"
    r"(?: ?(?:\"|''|秒))?| ?['分M])?| ?[°度])? ?([NSEW]?)"
)
_MARKS = str.maketrans("º˚゜′’‘´″”“−‐–—", "°°°''''\"\"\"----")
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_SAME_PLACE_DEG = 0.01


def parse_degrees(text: str, axis: str) -> float:
    """A ``latitude`` or ``longitude`` in decimal degrees, or in degrees, minutes and seconds.

    >>> parse_degrees("北緯34度30分", "latitude"), parse_degrees("0°15′W", "longitude")
    (34.5, -0.25)
    """
    try:
        return parse_decimal(text)
    except InputError:
        plain = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper()
    for word, letter in _WORDS.items():
        plain = plain.replace(word, letter)
    match = _ANGLE.fullmatch(" ".join(plain.split()))
    if match:
        before, sign, *texts, after = match.groups()
        parts = [float(part.replace(",", ".")) for part in texts if part]
        side = before + after
        if len(side) == 1 and side not in _HEMISPHERES[axis]:
            raise InputError(
                tr(
                    "{text!r} is not a {axis}. Are latitude and longitude swapped?",
                    text=text,
                    axis=axis,
                )
            )
        tidy = all(part.is_integer() for part in parts[:-1]) and all(p < 60 for p in parts[1:])
        if tidy and len(side) + (sign == "-") <= 1:
            degrees: float = sum(part / 60.0**place for place, part in enumerate(parts))
            return -degrees if sign == "-" or side in ("S", "W") else degrees
    raise InputError(
        tr("{text!r} is not a {axis}. Write degrees as 34.69 or 34°41′24″.", text=text, axis=axis)
    )


def parse_sexagesimal(text: str, axis: str, *, seconds: bool) -> float:
    """Degrees with their minutes, and perhaps seconds, after a point or run together.

    >>> [parse_sexagesimal(text, "latitude", seconds=True) for text in ("34.3036", "343036")]
    [34.51, 34.51]
    """
    try:
        value = parse_decimal(text)
    except InputError:
        return parse_degrees(text, axis)
    size = abs(value) / (1 if abs(value) <= 360 else 10_000 if seconds else 100)
    if size > 360:
        return value
    degrees, minutes = divmod(round(size * 100, 9), 100)
    minutes, rest = divmod(round(minutes * 100, 7), 100) if seconds else (minutes, 0.0)
    if minutes >= 60 or rest >= 60:
        raise InputError(
            tr(
                "{text!r} has 60 or more minutes or seconds, though its header names them.",
                text=text,
            )
        )
    return math.copysign(round(degrees + minutes / 60 + rest / 3600, 10), value)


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


def read_coordinates(table: Table, *, needed: bool) -> tuple[Floats, Floats]:
    """The two columns on WGS 84, checked. Longitudes come back within -180 to 180."""
    if from_shapes := table.headers.get("latitude") == "geometry":
        for column in (*(each for each in COORDINATES if each not in _HEMISPHERES), "datum"):
            table.ignore(column)
    # A remark in one of the two headers holds for both.
    stated = [
        each.value if each else ""
        for each in map(partial(table.layout.take, kind="notation"), _HEMISPHERES)
    ]
    latitude, longitude = (
        _axis(table, axis, own or max(stated), needed)
        for axis, own in zip(_HEMISPHERES, stated, strict=True)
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
            for axis in _HEMISPHERES:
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
    for axis, values in zip(_HEMISPHERES, (latitude, longitude), strict=True):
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
