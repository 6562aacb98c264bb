"""Tables of places, and the columns about a place that every other table shares."""

import itertools
import math
import re
import unicodedata
from dataclasses import fields, replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.observations.repeats import refuse_repeated_keys
from felt_inverse.records.places.columns import PLACE_COLUMNS
from felt_inverse.records.places.filling import fill_coordinates
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.cells import is_missing, plain_key
from felt_inverse.records.tables.coordinates import read_coordinates
from felt_inverse.records.tables.table import Table, TableLike, read_table

SITE_COLUMNS = {
    **PLACE_COLUMNS,
    "datum": ("geodetic_datum", "測地系", "epsg"),
    "source": ("reference", "document", "出典", "史料", "史料名", "文献"),
    "ground_class": ("ground", "site_class", "soil_class", "地盤", "地盤種別", "地盤分類"),
    "terrain": ("landform", "地形", "地形区分"),
    "alluvium_m": ("alluvium", "alluvium_thickness", "alluvium_thickness_m", "沖積層厚", "沖積層"),
    "slab_depth_km": ("slab_depth", "プレート深さ", "スラブ深さ"),
    "site_term": ("amplification", "震度増分", "地点補正"),
    "houses": ("households", "total_houses", "戸数", "総戸数", "全戸数", "家数", "軒数"),
}
KEY = ("site", "name")
"""A table needs one of these columns."""

_AXES = ("latitude", "longitude")
_TERRAINS = {
    "mountain": ("山地", "山", "岩盤", "mountains", "rock"),
    "hill": ("丘陵", "丘陵地", "hills"),
    "terrace": ("台地", "段丘", "terraces", "plateau"),
    "sediment": ("堆積地", "堆積層", "sediments"),
    "alluvium": ("沖積地", "沖積層", "沖積平野", "沖積低地", "alluvial"),
    "soft": ("軟弱地盤", "軟弱地", "軟弱", "soft ground"),
}
_GROUND_CLASSES = {
    word: float(number)
    for number, words in enumerate(("1 i 一", "2 ii 二", "3 iii 三", "4 iv 四"), 1)
    for word in words.split()
}


def parse_ground_class(text: str) -> float:
    """1 (rock) to 4 (soft), from ``2``, ``II`` or ``第2種``."""
    plain = re.sub(
        r"^第|^class ?|種(地盤)?$|[.,]0+$", "", unicodedata.normalize("NFKC", text).lower()
    )
    if plain not in _GROUND_CLASSES:
        raise InputError(
            tr("{text!r} is not a ground class. Use 1 (rock), 2, 3 or 4 (soft).", text=text)
        )
    return _GROUND_CLASSES[plain]


def parse_terrain(text: str) -> str:
    """The terrain's name, from its English or Japanese word."""
    plain = unicodedata.normalize("NFKC", text).lower()
    for terrain, words in _TERRAINS.items():
        if plain == terrain or plain in words:
            return terrain
    choices = ", ".join(f"{terrain} ({words[0]})" for terrain, words in _TERRAINS.items())
    raise InputError(
        tr("{text!r} is not a known terrain. Use one of {choices}.", text=text, choices=choices)
    )


def read_sites(
    table: TableLike | Sites, *, encoding: str | None = None, gazetteer: Gazetteer | None = None
) -> Sites:
    """Read a table of places, with any columns on their ground.

    Parameters
    ----------
    table : path, DataFrame or GeoDataFrame
        With ``site``, and ``latitude`` and ``longitude`` unless it is a place's name.
    encoding : str, optional
        The file's code page, if it is misjudged.
    gazetteer : Gazetteer, optional
        Places the rows that have a name and no coordinates. By default the bundled one does.

    Returns
    -------
    Sites
        One entry a row, on WGS 84. Read its ``warnings``.

    Examples
    --------
    >>> import pandas as pd
    >>> sites = read_sites(pd.DataFrame({"地点": ["007"], "緯度": ["34°30′"], "経度": [135.5]}))
    >>> sites.site, sites.latitude
    (array(['007'], dtype=object), array([34.5]))
    """
    if isinstance(table, Sites):
        return table
    cells = read_table(table, SITE_COLUMNS, required=[KEY], encoding=encoding)
    sites = site_columns(cells, gazetteer=gazetteer)
    refuse_repeated_keys(cells, sites, tr("Give each place one row and a key of its own."))
    return replace(sites, origin=cells.finish())


def site_columns(
    table: Table,
    known: Sites | None = None,
    *,
    placed: bool = True,
    gazetteer: Gazetteer | None = None,
) -> Sites:
    """Each row's place. What the row leaves out comes from the ``known`` site of the same key.

    Where rows must be ``placed``, one that still has no coordinates is looked up by its name.
    """
    lacking = [axis for axis in _AXES if axis not in table]
    if placed and (len(lacking) == 1 or (lacking and not any(column in table for column in KEY))):
        _refuse_without(table, lacking)
    latitude, longitude = read_coordinates(table)
    sites = Sites(
        site=np.array(_keys(table), dtype=object),
        latitude=latitude,
        longitude=longitude,
        name=table.texts("name"),
        source=table.texts("source"),
        ground_class=np.array(table.parse("ground_class", parse_ground_class, math.nan)),
        terrain=np.array(table.parse("terrain", parse_terrain, ""), dtype=object),
        alluvium_m=table.numbers("alluvium_m", 0, 3000, unit="[mｍ]"),
        slab_depth_km=table.numbers("slab_depth_km", 0, 800, unit="km|ｋｍ"),
        site_term=table.numbers("site_term", -4, 4),
        houses=house_column(table, "houses"),
    )
    if known is not None and len(known):
        sites = _filled(sites, known)
    return _all_placed(table, sites, known, gazetteer) if placed else sites


def _refuse_without(table: Table, axes: list[str]) -> None:
    for axis in axes:
        table.problem(None, None, table.layout.lacks(axis))
    table.finish()


def _all_placed(
    table: Table, sites: Sites, known: Sites | None, gazetteer: Gazetteer | None
) -> Sites:
    if not (rows := unplaced_rows(table, sites)):
        return sites
    has_columns = "latitude" in table
    # Names are not looked up beside a column that was meant as the coordinates.
    if not has_columns and any(each.suggests in _AXES for each in table.layout.headings):
        _refuse_without(table, list(_AXES))
    if not any(column in table for column in KEY):
        for index, axis in itertools.product(rows, _AXES):
            table.problem(index, axis, tr("is empty. Fill it in or remove the row."))
        return sites
    earlier = len(table.problems)
    sites = placed_by_name(table, sites, rows, gazetteer, needed=True)
    table.problems[earlier:] = [
        replace(each, cause=_no_coordinates(known) + each.cause)
        for each in table.problems[earlier:]
    ]
    if not has_columns and np.isnan(sites.latitude).all():
        table.problem(None, None, table.layout.lacks("latitude"))
    return sites


def _no_coordinates(known: Sites | None) -> Notice:
    if known is None:
        return tr("has no coordinates. ")
    return tr("has no coordinates here or in {name}. ", name=known.origin.name)


def unplaced_rows(table: Table, sites: Sites) -> list[int]:
    """The rows that have no coordinates, and whose cells for them say nothing."""
    latitudes, longitudes = map(table.text, _AXES)
    rows = np.flatnonzero(np.isnan(sites.latitude)).tolist()
    return [at for at in rows if is_missing(latitudes[at]) and is_missing(longitudes[at])]


def placed_by_name(
    table: Table, sites: Sites, rows: list[int], gazetteer: Gazetteer | None, *, needed: bool
) -> Sites:
    """The sites, with the coordinates of the places that some ``rows`` name."""
    latitude, longitude = sites.latitude.copy(), sites.longitude.copy()
    for at, place in enumerate(fill_coordinates(table, rows, needed=needed, gazetteer=gazetteer)):
        if place:
            latitude[at], longitude[at] = place.latitude, place.longitude
    return replace(sites, latitude=latitude, longitude=longitude)


def house_column(table: Table, column: str) -> Floats:
    """A number of houses in each row."""
    return table.numbers(column, 0, 1e8, whole=True, unit="[戸軒棟]")


def _keys(table: Table) -> list[str]:
    if not any(column in table for column in KEY):
        return [f"point {number}" for number in range(1, len(table) + 1)]
    keys = [key or name for key, name in zip(*map(table.text, KEY), strict=True)]
    for index in (index for index, key in enumerate(keys) if not key):
        cause = tr("is empty. Name the site in every row (merged cells fill only their first).")
        table.problem(index, "site" if "site" in table else "name", cause)
    forms = {key: plain_key(key) for key in dict.fromkeys(keys)}
    spellings: dict[str, str] = {}
    odd = {key for key, form in forms.items() if spellings.setdefault(_loose(form), form) != form}
    table.notice(
        (index for index, key in enumerate(keys if odd else ()) if key in odd),
        tr(
            "the site differs from an earlier one only in case, width or spacing, and counts as "
            "another. Spell them alike if they are one."
        ),
    )
    marked = {key for key in forms if key[:1] == "#"}
    if 0 < len(marked) < len(forms):
        table.notice(
            (index for index, key in enumerate(keys) if key in marked),
            tr(
                "the site begins with #, and was read like any other. To leave a row out, remove "
                "it."
            ),
        )
    return [forms[key] for key in keys]


def _loose(key: str) -> str:
    if key.isascii() and key.isalnum():
        return key.lower()
    plain = "".join(unicodedata.normalize("NFKC", key).casefold().split())
    # pandas writes a column of codes with one blank as 5310700.0.
    return plain[:-2] if plain.endswith(".0") and plain[:-2].isdigit() else plain


def _filled(sites: Sites, known: Sites) -> Sites:
    position = {key: index for index, key in enumerate(known.site)}
    if strangers := set(sites.site) - set(position):
        # A key may differ in width or case, or be the site's name, if only one site answers to it.
        answers: dict[str, set[int]] = {}
        for index, labels in enumerate(zip(known.site, known.name, strict=True)):
            for label in labels:
                answers.setdefault(_loose(label), set()).add(index)
        for key in strangers:
            if key and len(found := answers.get(_loose(key), set())) == 1:
                position[key] = min(found)
    rows = np.array([position.get(key, -1) for key in sites.site], dtype=int)
    changes = {}
    for column in fields(Sites):
        own = getattr(sites, column.name)
        if column.name not in ("source", "origin"):
            lacking = own == "" if own.dtype == object else np.isnan(own)
            taken = (rows >= 0) & (lacking | (column.name == "site"))
            changes[column.name] = np.where(taken, getattr(known, column.name)[rows], own)
    return replace(sites, **changes)
