"""Provinces, districts and prefectures: finding them in a name, and what lies in them.

The data set gives no old province or district, so each district is a rough circle, or a few. They
overlap on purpose: a neighbour's village may be offered as a choice, but a district's own should
not be left out.
"""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from felt_inverse.files import bundled
from felt_inverse.geo import distance_km
from felt_inverse.records.places.names import sound, written
from felt_inverse.records.places.place import Place, region_name

MARGIN_KM = 5.0
"""How far outside its circle a place may still be in a district."""
LEAD = 0.5
"""A place is not in a district if it is this much more central in another, as a share of reach."""
_DISTRICT = re.compile("(.{1,5}?)郡(?=.)")
_LATER_PART = re.compile("^[東西南北上中下]")


@dataclass(frozen=True)
class District:
    """A district of the Edo period. One without a name stands for land that had none."""

    province: str
    name: str
    latitude: float
    longitude: float
    radius_km: float


@dataclass(frozen=True)
class Region:
    """Where a name says that its place is. With nothing given, it is anywhere."""

    districts: tuple[District, ...] = ()
    is_narrow: bool = False
    """Whether it is a district or a town, and not a whole province or prefecture."""
    provinces: frozenset[str] = frozenset()
    """The old provinces, if one was named."""
    municipality: str = ""

    def __bool__(self) -> bool:
        return bool(self.districts or self.municipality)

    def holds(self, place: Place) -> bool:
        """Whether a place may lie in it."""
        if self.municipality and self.municipality not in written(place.municipality):
            return False
        if not self.districts:
            return True
        if place.province and self.provinces:
            if place.province not in self.provinces:
                return False
            if not self.is_narrow:
                return True
        if place.province and place.district:
            own = (place.province, place.district)
            is_listed = any((each.province, each.name) == own for each in self.districts)
            if is_listed or not self.is_narrow:
                return is_listed
        position = place.latitude, place.longitude
        if (offset := _most_central(self.districts, *position)[0]) > 1:
            return False
        is_district = bool(self.districts[0].province)
        return not is_district or offset <= _most_central(_tables().districts, *position)[0] + LEAD


@dataclass(frozen=True)
class _Tables:
    districts: tuple[District, ...]
    by_name: dict[str, list[District]]
    wide: dict[str, Region]
    """Provinces and prefectures, by each way of writing them."""


def bundled_rows(name: str) -> list[dict[str, str]]:
    """The rows of one of our own tables in ``historical``."""
    lines = (bundled("historical") / name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if line[:1] != "#"))


def parts(cell: str) -> list[str]:
    """The names in a cell that lists several."""
    return [part.strip() for part in re.split("[;；、|]", cell) if part.strip()]


@cache
def _tables() -> _Tables:
    districts: list[District] = []
    by_name: dict[str, list[District]] = {}
    later: dict[str, list[District]] = {}
    for row in bundled_rows("districts.csv"):
        circle = (float(row[column]) for column in ("latitude", "longitude", "radius_km"))
        districts.append(district := District(row["province"], row["district"], *circle))
        for name in parts(f"{district.name};{row['aliases']}"):
            by_name.setdefault(written(name), []).append(district)
        for name in parts(row["later_in"]):
            for form in [name] if name[-1] in "都道府県" else [name, name + "国"]:
                later.setdefault(written(form), []).append(district)
    old: dict[str, set[str]] = {}
    for row in bundled_rows("provinces.csv"):
        name = row["province"]
        for form in (name, name + "国", row["romanised"], *parts(row["aliases"])):
            old.setdefault(sound(written(form)), set()).add(name)
    wide = {key: Region(tuple(members)) for key, members in later.items()}
    for key, names in old.items():
        members = tuple(district for district in districts if district.province in names)
        wide[key] = Region(members, provinces=frozenset(names))
    return _Tables(tuple(districts), by_name, wide)


def _most_central(
    districts: tuple[District, ...], latitude: float, longitude: float
) -> tuple[float, District | None]:
    """The least distance from a circle's centre, as a share of its reach, and that circle."""
    close = [d for d in districts if abs(d.latitude - latitude) * 110 <= d.radius_km + MARGIN_KM]
    if not close:
        return math.inf, None
    north, east, radius_km = np.array([(d.latitude, d.longitude, d.radius_km) for d in close]).T
    offsets = distance_km(latitude, longitude, north, east) / (radius_km + MARGIN_KM)
    return float(offsets.min()), close[offsets.argmin()]


def likeliest_district(latitude: float, longitude: float) -> str:
    """The district in whose circle a position is most central, or nothing if it is in none.

    >>> likeliest_district(36.4, 138.25)
    '信濃国小県郡'
    """
    offset, district = _most_central(_tables().districts, latitude, longitude)
    return region_name(district.province, district.name) if district and offset <= 1 else ""


def is_region(name: str) -> bool:
    """Whether a name is only a province, a prefecture or a district."""
    key = written(name)
    if sound(key) in _tables().wide:
        return True
    return any(region and rest == "_" for region, rest in addresses(key + "_"))


def wide_region(name: str) -> Region | None:
    """The province or prefecture of that name."""
    key = written(name)
    key = sound(re.sub("(no)?kuni$|province$", "", key)) if key.isascii() else key
    wide = _tables().wide
    return next((wide[key + end] for end in ("", "県", "府", "都") if key + end in wide), None)


def narrowed(region: Region, district: str) -> Region | None:
    """The districts of a name within a region. 上水内, a half made in 1879, is taken as 水内."""
    key = written(district)
    for name in (key, _LATER_PART.sub("", key)):
        named = _tables().by_name.get(name, [])
        if found := tuple(each for each in named if not region or each in region.districts):
            return replace(region, districts=found, is_narrow=True)
    return None


def around(place: Place, radius_km: float) -> Region:
    """The neighbourhood of a town."""
    circle = District("", "", place.latitude, place.longitude, radius_km - MARGIN_KM)
    return Region((circle,), is_narrow=True)


def addresses(name: str) -> Iterator[tuple[Region | None, str]]:
    """Each way to read a name as a region and the :func:`written` rest, the fullest first.

    The region is None where it is not known, or the district is not in the province.

    >>> [(region.is_narrow, rest) for region, rest in addresses("信州水内郡吉田村")][0]
    (True, '吉田村')
    """
    if afterwards := re.fullmatch(r"([^(（,，、]+)[(（,，、]([^()（）]+)[)）]?\s*", name):
        name = " ".join([*reversed(re.split("[,，、]", afterwards[2])), afterwards[1]])
    key = written(name)
    if key.isascii():
        words = re.split(r"[\s-]+", name.strip())
        for at in range(min(len(words) - 1, 3), 0, -1):
            if region := wide_region("".join(words[:at])):
                yield region, written("".join(words[at:]))
        return
    wide = _tables().wide
    starts = [(wide[key[:at]], key[at:]) for at in (4, 3, 2) if key[:at] in wide and key[at:]]
    if not starts and (lead := name.split()[0]) != name.strip() and (region := wide_region(lead)):
        starts = [(region, written(name.split(maxsplit=1)[1]))]
    divided = [
        (narrowed(region, district[1]), rest[district.end() :])
        for region, rest in [*starts, (Region(), key)]
        if (district := _DISTRICT.match(rest))
    ]
    if known := [(inner, rest) for inner, rest in divided if inner]:
        yield from known
    else:
        yield from starts
        yield from divided[:1]
