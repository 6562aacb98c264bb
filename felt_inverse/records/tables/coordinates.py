"""Latitudes and longitudes in their many notations, and the slips that people make in them."""

import math
import re
import unicodedata
from functools import partial

import numpy as np

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km, wrap_longitude
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import is_missing, parse_decimal
from felt_inverse.records.tables.table import Table

_WORDS = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_PART}(?:(?: ?[°度D:] ?| ){_PART}(?:(?: ?['分M:] ?| ){_PART}"
    r"(?: ?(?:\"|''|秒))?| ?['分M])?| ?[°度])? ?([NSEW]?)"
)
_MARKS = str.maketrans("º˚゜′’‘´″”“−‐–—", "°°°''''\"\"\"----")
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}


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


def _axis(table: Table, axis: str, needed: bool) -> Floats:
    values = np.array(table.parse(axis, partial(parse_degrees, axis=axis), math.nan, needed=needed))
    if f"{axis}_minutes" in table:
        minutes = np.nan_to_num(table.numbers(f"{axis}_minutes", 0, 60))
        minutes += np.nan_to_num(table.numbers(f"{axis}_seconds", 0, 60)) / 60
        for index in np.flatnonzero((minutes > 0) & (values % 1 > 0)):
            table.problem(int(index), axis, tr("has a fraction as well as minutes. Keep one."))
        values = values + np.copysign(minutes / 60, values)
    return values


def read_coordinates(table: Table, *, needed: bool) -> tuple[Floats, Floats]:
    """The two columns, checked. Longitudes come back within -180 to 180."""
    latitude, longitude = (_axis(table, axis, needed) for axis in _HEMISPHERES)
    off_earth = np.abs(latitude) > 90
    swapped = off_earth & (np.abs(latitude) <= 180) & (np.abs(longitude) <= 90)
    if len(table) > 1 and swapped.all():
        table.problem(None, "latitude", tr("holds longitudes: the two columns are swapped."))
    else:
        for index in np.flatnonzero(off_earth):
            mend = (
                "It looks swapped with the longitude." if swapped[index] else _mend(latitude[index])
            )
            table.problem(
                int(index),
                "latitude",
                tr("{latitude:g} is beyond 90°. {mend}", latitude=latitude[index], mend=mend),
            )
    off_map = (longitude < -180) | (longitude > 360)
    for index in np.flatnonzero(off_map):
        cause = f"{longitude[index]:g} is outside -180° to 360°. {_mend(longitude[index])}"
        table.problem(int(index), "longitude", cause)
    nowhere = (latitude == 0) & (longitude == 0)
    if _is_placeholder(nowhere, latitude, longitude):
        for index in np.flatnonzero(nowhere):
            cause = "0, 0 stands for an unknown place. Give its coordinates or remove the row."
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
        _point_out_strays(table, usable, latitude[usable], longitude[usable])
        _point_out_minutes(table, latitude[usable], longitude[usable])
    return latitude, longitude


def _mend(value: float) -> str:
    if re.fullmatch(r"-?9+(\.9+)?", f"{value:g}"):
        return "It looks like a placeholder: give the coordinates or remove the row."
    return "Give degrees, as 34.69 or 34°41′, not metres or digits run together."


def _is_placeholder(nowhere: Bools, latitude: Floats, longitude: Floats) -> bool:
    """0, 0 is open sea, but a synthetic network may well be laid out round it."""
    return not (~nowhere & (np.hypot(latitude, longitude) < 3)).any()


def _point_out_strays(table: Table, indices: Ints, lat: Floats, lon: Floats) -> None:
    """Name the rows that lie far from all the rest, and the slip that would explain it."""
    places = np.unique(lat + 1j * lon)
    around = float(np.degrees(np.angle(np.exp(1j * np.radians(places.imag)).sum())))
    centre = float(np.median(places.real)), float(np.median(wrap_longitude(places.imag, around)))
    spread = np.sort(distance_km(*centre, places.real, places.imag))
    # The farthest tenth, and at least one, are left out of the measure of the network's size.
    reach_km = max(spread[min(int(0.9 * len(spread)), len(spread) - 1) - 1], 50.0)
    if len(places) < 3 or spread[-1] < max(2 * reach_km, 500):
        return
    away_km = distance_km(*centre, lat, lon)
    unexplained = away_km > max(2 * reach_km, 500)
    slips = (
        (-lat, lon, "the latitude may have lost or gained a minus sign", "緯度の符号が逆"),
        (lat, -lon, "the longitude may have lost or gained a minus sign", "経度の符号が逆"),
        (np.clip(lon, -90, 90), lat, "latitude and longitude may be swapped", "緯度と経度が逆"),
    )
    for mended_lat, mended_lon, english, japanese in slips:
        mended_km = distance_km(*centre, mended_lat, mended_lon)
        explained = unexplained & (mended_km < np.minimum(1.5 * reach_km, away_km / 4))
        unexplained &= ~explained
        table.notice(
            indices[explained],
            tr("far from the other sites: {english}.", english=english, japanese=japanese),
        )
    table.notice(
        indices[unexplained & (away_km > max(5 * reach_km, 1000))],
        tr("very far from the other sites. Check the coordinates."),
    )


def _point_out_minutes(table: Table, latitude: Floats, longitude: Floats) -> None:
    """34.41 for 34°41′ shows in decimals that never reach .60, over several degrees."""
    values = np.abs(np.concatenate([np.unique(latitude), np.unique(longitude)]))
    wide = min(np.ptp(latitude), np.ptp(longitude)) > 1
    if wide and len(np.unique(np.round(values % 1, 4))) >= 16 and (values % 1 < 0.595).all():
        table.remark(
            tr(
                "no coordinate has decimals of .60 or more. If 34.41 means 34°41′, write it that "
                "way."
            ),
        )
