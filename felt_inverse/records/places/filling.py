"""Giving a table's rows their coordinates from their names."""

from collections.abc import Iterable

from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.places.names import spelling, written
from felt_inverse.records.places.place import Place, placing_warnings
from felt_inverse.records.places.regions import addresses, wide_region
from felt_inverse.records.places.towns import bundled_towns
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
    searches = {}
    for at in lacking:
        # The key beside a name may be a code that happens to sound like a place.
        column, name = ("name", names[at]) if names[at] else ("site", sites[at])
        full = full_name(name, provinces[at], districts[at])
        name = sites[at] if _is_key(gazetteer, sites[at], name, full) else full
        if place := gazetteer.place(name):
            places[at], searches[name] = place, gazetteer.search(name)
            cells["latitude"][at], cells["longitude"][at] = _position(place, table)
        elif needed:
            table.problem(at, column, gazetteer.why_not(name))
    if any(places):
        table.cells |= cells
        table.headers = {axis: axis for axis in _AXES} | table.headers
    table.notices += gazetteer.own_warnings
    for warning in placing_warnings(searches.values()):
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
    region, rest = next(addresses(name), (None, name))
    if region and region.is_narrow:
        return name
    if region and region == wide_region(province) and not bundled_towns().named(written(name)):
        # 信濃町 in 信濃 keeps its name: the rest must be a name, or follow 国 or 州.
        is_marked = name.removesuffix(rest) not in (province.removesuffix("国"), name)
        name = rest if is_marked or bundled_towns().named(rest) else name
    district += "郡" * (district[-1:] not in "郡市区町村")
    return " ".join(filter(None, (province, district, name)))


def _is_key(gazetteer: Gazetteer, site: str, name: str, full: str) -> bool:
    """Whether the row's ``site`` is a gazetteer's key, and so says more than its name."""
    place = gazetteer.search(site).place
    if not place or spelling(place.site) != spelling(site):
        return False
    if place.source == "nrct" or (place.is_own and site != name):
        return True
    found = gazetteer.search(full)
    return site != name and not found.place and not found.cause and place in found.choices


def _position(place: Place, table: Table) -> Iterable[str]:
    mark = "," if table.decimal_comma else "."
    return (str(value).replace(".", mark) for value in (place.latitude, place.longitude))
