"""Giving a table's rows their coordinates from their names."""

from collections.abc import Iterable

from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.places.names import written
from felt_inverse.records.places.place import Place
from felt_inverse.records.places.regions import addresses
from felt_inverse.records.tables.cells import is_missing
from felt_inverse.records.tables.table import Table

_AXES = ("latitude", "longitude")


def fill_coordinates(
    table: Table,
    rows: Iterable[int] | None = None,
    *,
    needed: bool = True,
    gazetteer: Gazetteer | None = None,
) -> list[Place | None]:
    """Write the coordinates of the ``rows`` (by default all) that have none, and give their places.

    The table's remarks say where each position came from. If it is ``needed``, a name that does
    not settle its place is a problem of its row.

    >>> import pandas as pd
    >>> from felt_inverse.records.places.columns import PLACE_COLUMNS
    >>> from felt_inverse.records.tables.table import read_table
    >>> table = read_table(pd.DataFrame({"国": ["丹波"], "地名": ["亀山"]}), PLACE_COLUMNS)
    >>> fill_coordinates(table)[0].site, table.text("latitude")
    ('Kameoka', ['35.01'])
    """
    places: list[Place | None] = [None] * len(table)
    cells = {axis: list(table.text(axis)) for axis in _AXES}
    sites, names, provinces, districts = map(table.text, ("site", "name", "province", "district"))
    lacking = [
        at
        for at in (range(len(table)) if rows is None else rows)
        if (sites[at] or names[at]) and all(is_missing(cells[axis][at]) for axis in _AXES)
    ]
    if not lacking:
        return places
    gazetteer = gazetteer or Gazetteer()
    for at in lacking:
        # The key beside a name may be a code that happens to sound like a place.
        column, name = ("name", names[at]) if names[at] else ("site", sites[at])
        name = full_name(name, provinces[at], districts[at])
        if not gazetteer.search(name).place and _is_chosen(gazetteer, name, sites[at]):
            name = sites[at]
        if place := gazetteer.place(name):
            places[at] = place
            cells["latitude"][at], cells["longitude"][at] = _position(place, table)
        elif needed:
            table.problem(at, column, gazetteer.why_not(name))
    if any(places):
        table.cells |= cells
        table.headers = {axis: axis for axis in _AXES} | table.headers
    for warning in gazetteer.warnings:
        table.remark(warning)
    return places


def full_name(name: str, province: str, district: str) -> str:
    """A name with the province and district of its row, unless it has them already.

    >>> full_name("吉田村", "信濃", "水内"), full_name("信州吉田村", "信濃", "")
    ('信濃 水内郡 吉田村', '信濃 吉田村')
    """
    province, district = ("" if is_missing(text) else text for text in (province, district))
    if not (province or district):
        return name
    if not written(name).isascii() and any(mark in name[1:-1] for mark in "国國州県郡"):
        region, rest = next(addresses(name), (None, name))
        if region and region.is_narrow:
            return name
        name = rest if region and province else name
    district += "郡" * (district[-1:] not in "郡市区町村")
    return " ".join(filter(None, (province, district, name)))


def _is_chosen(gazetteer: Gazetteer, name: str, site: str) -> bool:
    """Whether the row's key picks one of the places that its name may mean."""
    return gazetteer.search(site).place in gazetteer.search(name).choices


def _position(place: Place, table: Table) -> Iterable[str]:
    mark = "," if table.decimal_comma else "."
    return (str(value).replace(".", mark) for value in (place.latitude, place.longitude))
