"""The lists of places that are held in memory: our bundled towns, and the user's own table."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.places.columns import PLACE_COLUMNS
from felt_inverse.records.places.names import is_kana, sound, spelling, written
from felt_inverse.records.places.place import Place
from felt_inverse.records.places.regions import bundled_rows, parts, wide_region
from felt_inverse.records.tables.cells import plain_key
from felt_inverse.records.tables.coordinates import read_coordinates
from felt_inverse.records.tables.table import Needs, TableLike, read_table

if TYPE_CHECKING:
    import pandas as pd

_OWN_COLUMNS = {
    **PLACE_COLUMNS,
    "aliases": ("alias", "other_names", "別名", "旧名", "旧地名"),
    "reading": ("読み", "よみ", "ふりがな"),
}


@dataclass(frozen=True)
class Town:
    """A bundled town under one of its names."""

    place: Place
    name: str
    kinds: tuple[str, ...]
    sharing: str
    """``usual`` if the name alone means this town despite its namesakes, ``common`` if not."""


class BundledTowns:
    """``historical/places.csv``, by key and by name."""

    def __init__(self) -> None:
        self.by_site: dict[str, Place] = {}
        self.distinctive: set[str] = set()
        """The names that may be taken for a town wherever they stand in a text."""
        self._by_name: dict[str, dict[str, Town]] = {}
        for row in bundled_rows("places.csv"):
            self._add(row)

    def _add(self, row: dict[str, str]) -> None:
        position = float(row["latitude"]), float(row["longitude"])
        stated = (row[column] for column in ("reading", "province", "district"))
        place = Place(row["site"], row["name"], *position, "bundled", *stated)
        self.by_site[spelling(place.site)] = place
        sharing = {name: kind for kind in ("usual", "common") for name in parts(row[kind])}
        for name in (place.name, place.reading, *parts(row["aliases"]), place.site):
            title = place.name if name == place.reading else name
            shared = sharing.get(name) or sharing.get(title, "")
            towns = self._by_name.setdefault(sound(written(name)), {})
            towns.setdefault(place.site, Town(place, title, tuple(parts(row["kind"])), shared))
            if name != place.reading and (shared != "common" or "castle" in row["kind"]):
                self.distinctive.add(spelling(name))

    def named(self, key: str) -> list[Town]:
        """The towns of a :func:`written` name."""
        towns = self._by_name.get(sound(key), {}).values()
        return [town for town in towns if not is_kana(key) or _is_read(town.place, key)]


def _is_read(place: Place, key: str) -> bool:
    """おの is not おおの, though both are Ono. An alias has no reading to go by."""
    reading = written(place.reading)
    return reading == key or sound(reading) != sound(key)


@cache
def bundled_towns() -> BundledTowns:
    """They are read once."""
    return BundledTowns()


def principal_towns() -> "pd.DataFrame":
    """The sparse network of the chief towns, as a table of sites whose names need no province.

    >>> principal_towns().set_index("site").name["Iga-Ueno"]
    '伊賀上野'
    """
    import pandas as pd

    towns = pd.DataFrame(bundled_rows("places.csv")).query("principal != ''")
    towns = towns.assign(name=towns.principal)[["site", "name", "latitude", "longitude"]]
    return towns.astype({"latitude": float, "longitude": float})


class OwnPlaces:
    """The user's table. Its keys may be codes, so they are never matched by their sound."""

    def __init__(self, source: TableLike | None, encoding: str | None) -> None:
        self.warnings: tuple[Notice, ...] = ()
        self.by_spelling: dict[str, list[Place]] = {}
        self.by_name: dict[str, list[Place]] = {}
        if source is not None:
            self._read(source, encoding)

    def _read(self, source: TableLike, encoding: str | None) -> None:
        required: Needs = [("site", "name"), "latitude", "longitude"]
        table = read_table(source, _OWN_COLUMNS, required=required, encoding=encoding)
        positions = zip(*read_coordinates(table, needed=True), strict=True)
        columns = ("site", "name", "reading", "province", "district", "aliases")
        rows = zip(positions, *map(table.text, columns), strict=True)
        keys: dict[str, list[Place]] = {}
        for at, ((north, east), site, name, reading, province, district, aliases) in enumerate(
            rows
        ):
            if not (site or name):
                cause = tr("is empty. Give every place a name.")
                table.problem(at, "site" if "site" in table else "name", cause)
            region = wide_region(province)
            known = min(region.provinces) if region and len(region.provinces) == 1 else ""
            stated = reading, known, district.removesuffix("郡") if known else ""
            place = Place(plain_key(site or name), name, float(north), float(east), "own", *stated)
            _add(keys, spelling(place.site), place)
            for each in filter(None, (place.site, name, reading, *parts(aliases))):
                _add(self.by_spelling, spelling(each), place)
                _add(self.by_name, written(each), place)
        self.by_spelling |= keys
        self.warnings = table.finish().notices


def _add(index: dict[str, list[Place]], key: str, place: Place) -> None:
    places = index.setdefault(key, [])
    if key and place not in places[-1:]:
        places.append(place)
