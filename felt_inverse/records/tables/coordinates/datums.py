"""Bringing coordinates to WGS 84 from the datum that a header or a column names."""

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km, to_wgs84
from felt_inverse.locale import tr
from felt_inverse.records.tables.columns import Table
from felt_inverse.records.tables.headers.remarks import COORDINATES, read_remarks, said_in

_WGS84, _TOKYO = "4326", "4301"
_LARGEST_SHIFT_KM = 2.0


def _code(cell: str) -> str:
    """A datum's number in the EPSG register."""
    remarks = read_remarks(f"EPSG:{cell}" if cell.isdigit() else cell, "latitude")
    if [remark.kind for remark in remarks] != ["datum"]:
        raise InputError(
            tr(
                "{cell!r} is not a known datum. Write WGS84, Tokyo or a code such as EPSG:4230.",
                cell=cell,
            )
        )
    return remarks[0].value


def _codes(table: Table) -> list[str]:
    """Each row's datum, or nothing."""
    named = set()
    for column in COORDINATES:
        while remark := table.layout.take(column, "datum"):
            named.add(remark.value)
    if len(named) > 1:
        table.problem(None, "latitude", tr("the headers name different datums. Keep one."))
    cells = set(table.cells.get("datum", ()))
    # In German and Dutch, Datum is the date.
    if table.headers.get("datum", "").lower() == "datum" and not any(
        said_in(cell, "datum") or cell in (_WGS84, _TOKYO) for cell in cells
    ):
        table.ignore("datum")
    return table.parse("datum", _code, min(named, default=""))


def on_wgs84(
    table: Table, indices: Ints, latitude: Floats, longitude: Floats
) -> tuple[Floats, Floats]:
    """The coordinates of some rows, converted where they are on another datum."""
    codes = np.array(_codes(table), dtype=object)[indices]
    notes = (note for note in table.layout.notes if "測地" in note or "datum" in note.lower())
    noted = {code for note in notes for code in said_in(note, "datum")}
    if noted == {_TOKYO} and len(codes) and not any(codes):
        table.remark(
            tr(
                "a note speaks of the Tokyo datum, but the coordinates were taken as WGS 84. "
                "To convert them, add (Tokyo datum) to their headers."
            )
        )
    latitude, longitude = latitude.copy(), longitude.copy()
    for code in sorted(set(codes) - {"", _WGS84}):
        rows, system = codes == code, f"EPSG:{code}"
        datum = tr("the Tokyo datum") if code == _TOKYO else system
        try:
            moved = to_wgs84(latitude[rows], longitude[rows], system)
        except InputError as error:
            table.problem(None, "latitude", str(error))
            continue
        shift_km = distance_km(latitude[rows], longitude[rows], *moved).max()
        if not shift_km < _LARGEST_SHIFT_KM:
            cause = tr("{datum} is not a datum in degrees from Greenwich.", datum=datum)
            table.problem(None, "latitude", cause)
            continue
        latitude[rows], longitude[rows] = moved
        for axis in ("latitude", "longitude"):
            table.layout.note(axis, tr("converted from {datum}", datum=datum))
        table.remark(
            tr(
                "the coordinates were converted from {datum} to WGS 84, which moved them by up to "
                "{metres:.0f} m.",
                datum=datum,
                metres=1000 * shift_km,
            )
        )
    return latitude, longitude
