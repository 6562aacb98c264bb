"""Finding the place that a name means, or the choices where it may mean several."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from felt_inverse.errors import Notice
from felt_inverse.geo import distance_km
from felt_inverse.locale import tr
from felt_inverse.records.places.index import cached_gazetteer
from felt_inverse.records.places.names import spelling, without_ending, written
from felt_inverse.records.places.nrct import PREFIX
from felt_inverse.records.places.place import SAME_TOWN_KM, Place, PlaceSearch, placing_warnings
from felt_inverse.records.places.regions import (
    Region,
    addresses,
    around,
    is_region,
    likeliest_district,
)
from felt_inverse.records.places.towns import OwnPlaces, Town, bundled_towns
from felt_inverse.records.tables.table import TableLike

__all__ = ["SAME_TOWN_KM", "Gazetteer", "find_place", "spelling"]

_SAME_ENTRY_KM = 2.0
"""Namesakes in the data set that are this close are one place, such as two streets of a town."""
_SAME_AS_TOWN_KM = 5.0
_TOWN_RADIUS_KM = 6.0
_LONGEST_NAME = 200
_MUNICIPALITY = re.compile("(?<=.)[市区町村](?=.)")
_Found = tuple[list[Place], bool]
"""The choices, and whether the first of them is meant."""


class Gazetteer:
    """The user's own places, then the bundled towns, then the data set if it has been fetched.

    Parameters
    ----------
    own : path or DataFrame, optional
        A table of sites, which may have ``aliases``, ``reading``, ``province`` and ``district``.
    encoding : str, optional
        That file's code page, if it is misjudged.

    Examples
    --------
    >>> Gazetteer().search("南都").place.site
    'Nara'
    """

    def __init__(self, own: TableLike | None = None, encoding: str | None = None) -> None:
        self._own, self._towns = OwnPlaces(own, encoding), bundled_towns()
        self.own_warnings = self._own.warnings
        """Caveats on the user's table."""
        self._data_set = cached_gazetteer()
        self._searches: dict[str, PlaceSearch] = {}
        self.placed: dict[str, Place] = {}
        """Each name that :meth:`place` has settled."""

    def search(self, name: str) -> PlaceSearch:
        """Look a name up. It may begin with a province, prefecture, district or town.

        Returns
        -------
        PlaceSearch
            The place if the name settles it, and all the choices.
        """
        if name not in self._searches:
            self._searches[name] = self._search(name)
        return self._searches[name]

    def place(self, name: str) -> Place | None:
        """The place that a name settles, for a position that will be used: see :attr:`warnings`."""
        if place := self.search(name).place:
            self.placed[name] = place
        return place

    @property
    def warnings(self) -> list[Notice]:
        """Caveats on the user's table, where each :meth:`place` came from, and its namesakes."""
        return [*self.own_warnings, *placing_warnings(map(self.search, self.placed))]

    notices = warnings

    def names(self) -> Iterable[str]:
        """The own and bundled names to look for in a text, as :func:`spelling` gives them."""
        return self._towns.distinctive | self._own.by_spelling.keys()

    def candidates(self, name: str) -> list[Place]:
        """The place that a name settles, or the several that it may mean, or none."""
        found = self.search(name)
        return [found.place] if found.place else list(found.choices) * (len(found.choices) > 1)

    def why_not(self, name: str) -> Notice:
        """What to tell a user whose name fits no place, or several."""
        return self.search(name).why_not

    def _search(self, name: str) -> PlaceSearch:
        if not written(name) or len(name) > _LONGEST_NAME:
            return PlaceSearch(name, cause=self._unknown(name))
        if is_region(name) and spelling(name) not in self._own.by_spelling:
            return self._region(name)
        readings = list(addresses(name))
        for places, is_settled in self._attempts(name, readings):
            if places:
                choices = tuple(map(_with_district, places))
                return PlaceSearch(name, choices[0] if is_settled else None, choices)
        for region, rest in readings:
            if elsewhere := self._within(Region(), rest)[0]:
                choices = tuple(map(_with_district, elsewhere))
                return PlaceSearch(name, None, choices, _not_there(name, region))
        return PlaceSearch(name, cause=self._unknown(name))

    def _region(self, name: str) -> PlaceSearch:
        towns = self._towns.named(written(name))
        places = tuple(town.place for town in towns)
        if [town.sharing for town in towns] != ["usual"]:
            cause = tr("{name!r} is a whole province or district. Name a place in it.", name=name)
            return PlaceSearch(name, None, places, cause)
        cause = tr(
            "{name!r} was taken as the town {place}, and not as the province.",
            name=name,
            place=places[0].label,
        )
        return PlaceSearch(name, places[0], places, cause)

    def _attempts(self, name: str, readings: list[tuple[Region | None, str]]) -> Iterator[_Found]:
        """The ways to take a name, from the most literal on."""
        exact, key = spelling(name), written(name)
        own = self._own.by_spelling.get(exact, [])
        yield own, len(own) == 1
        if town := self._towns.by_site.get(exact):
            others = (each.place for each in self._towns.named(key) if each.place != town)
            yield [town, *others], True
        yield self._data_set.keyed(exact) if self._data_set else [], True
        yield self._within(Region(), key)
        known = [(region, rest) for region, rest in readings if region]
        for region, rest in known:
            places, is_settled = self._within(region, rest)
            # 武蔵野 is not a village 野 in 武蔵.
            is_split = len(rest) == 1 and not re.search("[国州県府都郡]", key[1:])
            yield [p for p in places if not is_split or p.source != "nrct"], is_settled
        for region, rest in [*known, (Region(), key)]:
            for end in (match.end() for match in _MUNICIPALITY.finditer(rest)):
                yield self._within(replace(region, municipality=rest[:end]), rest[end:])
        for region, rest in [*known, (Region(), key)]:
            yield from self._in_a_town(region, rest)

    def _in_a_town(self, region: Region, key: str) -> Iterator[_Found]:
        """A street or quarter after its town, as in 大坂道修町. Failing that, offer the town."""
        for end in range(0 if key.isascii() else len(key) - 2, 1, -1):
            head = key[:end]
            named = self._towns.named(head) or self._towns.named(without_ending(head)[0])
            if towns := [town.place for town in named if region.holds(town.place)]:
                found = [self._within(around(town, _TOWN_RADIUS_KM), key[end:]) for town in towns]
                if found := [each for each in found if each[0]]:
                    places = [place for choices, _ in found for place in choices]
                    yield places, len(found) == 1 and found[0][1]
                yield towns, False

    def _within(self, region: Region, key: str) -> _Found:
        stem, ending = without_ending(key)
        for form in (key, stem):
            if own := [place for place in self._own.by_name.get(form, []) if region.holds(place)]:
                return own, len(own) == 1
        entries = self._entries(region, key)
        if towns := self._towns_within(region, key):
            return _among_towns(towns, entries, is_qualified=bool(region))
        towns = self._towns_within(region, stem) if ending else []
        # 中町 is not another way to write 中村.
        others = self._entries(region, stem) if ending and len(stem) > 1 else []
        if fitting := [town for town in towns if ending in (*town.kinds, "any")]:
            is_qualified = bool(region) or ending == "castle"
            return _among_towns(fitting, entries or others, is_qualified=is_qualified)
        places = _pooled([town.place for town in towns], entries or others)
        if len(places) != 1:
            return places, False
        if not towns:
            # The data set has no castle towns as such, and a village of the name is not one.
            return places, bool(entries) or ending not in ("castle", "any")
        is_alone = not towns[0].sharing or region.is_narrow or bool(self._data_set and others)
        return places, is_alone or (bool(region) and ending != "village")

    def _towns_within(self, region: Region, key: str) -> list[Town]:
        return [town for town in self._towns.named(key) if region.holds(town.place)]

    def _entries(self, region: Region, key: str) -> list[Place]:
        return list(filter(region.holds, self._data_set.named(key))) if self._data_set else []

    def _unknown(self, name: str) -> Notice:
        cause = tr(
            "{name!r} is not a known place: give its coordinates in a table with --sites.",
            name=name[:80],
        )
        if self._data_set or (name.isascii() and not name.startswith(PREFIX)):
            return cause
        return cause + tr(" Or add 80,000 old villages with `felt-inverse gazetteer fetch`.")


def find_place(
    name: str, *, sites: TableLike | None = None, encoding: str | None = None
) -> PlaceSearch:
    """Find where an old place name is. A name that several places bore is not guessed.

    Parameters
    ----------
    name : str
        In old or new characters, kana or letters, with a province or district if need be.
    sites : path or DataFrame, optional
        Your own table of places, which outranks the others.
    encoding : str, optional
        That file's code page, if it is misjudged.

    Returns
    -------
    PlaceSearch
        Its ``place`` is None unless the name settles it; ``choices`` has all that may be meant.

    References
    ----------
    『日本歴史地名大系』地名項目データセット (CODH), doi:10.20676/00000448, once it is fetched.

    Examples
    --------
    >>> find_place("勢州龜山御城下").place.label
    '伊勢国鈴鹿郡亀山'
    """
    return Gazetteer(sites, encoding).search(name)


def _among_towns(towns: list[Town], entries: list[Place], *, is_qualified: bool) -> _Found:
    """A town outranks the villages of its name, unless that name is too common to tell."""
    usual = [town for town in towns if town.sharing == "usual"]
    is_settled = len(towns) == 1 and (is_qualified or towns[0].sharing != "common")
    # Towns that only sound alike are not namesakes, and none of them is the usual one.
    if len(usual) == 1 and not is_qualified and len({town.name for town in towns}) == 1:
        towns, is_settled = usual + [town for town in towns if town not in usual], True
    return _pooled([town.place for town in towns], entries), is_settled


def _pooled(towns: list[Place], entries: list[Place]) -> list[Place]:
    """The towns, and the entries that are neither one of them nor an earlier entry again."""
    places = list(towns)
    for entry in entries:
        close = (place for place in places if abs(place.latitude - entry.latitude) < 0.05)
        if not any(
            distance_km(entry.latitude, entry.longitude, place.latitude, place.longitude)
            < (_SAME_ENTRY_KM if place.source == "nrct" else _SAME_AS_TOWN_KM)
            for place in close
        ):
            places.append(entry)
    return places


def _with_district(place: Place) -> Place:
    if place.source != "nrct":
        return place
    return replace(place, near=likeliest_district(place.latitude, place.longitude))


def _not_there(name: str, region: Region | None) -> Notice:
    if region is None:
        return tr("{name!r} has a district that is not known, or not in that province.", name=name)
    return tr(
        "{name!r} is not known in that region: give its coordinates in a table with --sites.",
        name=name,
    )
