"""The data set in the cache, as an SQLite file in which a name is found without reading it all."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import whole_file
from felt_inverse.locale import tr
from felt_inverse.records.places.names import is_kana, sound, without_ending, written
from felt_inverse.records.places.nrct import Entries
from felt_inverse.records.places.place import Place

FORMAT_VERSION = 1
_SCHEMA = """
CREATE TABLE about (source TEXT, sha256 TEXT, entries INTEGER);
CREATE TABLE places (
    id INTEGER PRIMARY KEY, site TEXT UNIQUE, name TEXT, latitude REAL, longitude REAL,
    reading TEXT, municipality TEXT
);
CREATE TABLE names (key TEXT, place INTEGER, PRIMARY KEY (key, place)) WITHOUT ROWID;
"""
_BLOCK = re.compile("[一二三四五六七八九十―]+丁目$")
_PLACE = "SELECT site, name, latitude, longitude, reading, municipality FROM places"


@dataclass(frozen=True)
class CachedGazetteer:
    """The data set in the cache.

    Attributes
    ----------
    path : Path
        Its index.
    source
        The address or the file that it was read from.
    sha256
        The digest of that table.
    entries : int
        How many places it has.
    is_new : bool
        Whether this call put it there.
    warnings : tuple of str
        What was left out on reading it.
    """

    path: Path
    source: str
    sha256: str
    entries: int
    is_new: bool = False
    warnings: tuple[Notice, ...] = ()

    def named(self, key: str) -> list[Place]:
        """The entries of a :func:`written` name or reading, with or without an ending."""
        query = f"{_PLACE} JOIN names ON id = place WHERE key = ? ORDER BY id"
        places = self._places(query, sound(key))
        if is_kana(key):
            return [place for place in places if key in _forms(place.reading)]
        return places

    def keyed(self, site: str) -> list[Place]:
        """The entry of a key, if there is one."""
        return self._places(f"{_PLACE} WHERE site = ?", site.upper())

    def _places(self, query: str, value: str) -> list[Place]:
        return [
            Place(site, name, north, east, "nrct", reading, municipality=municipality)
            for site, name, north, east, reading, municipality in _rows(self.path, query, value)
        ]


def index_path() -> Path:
    """It is in the folder named by ``FELT_INVERSE_GAZETTEER``, or else in the user's cache."""
    named = os.environ.get("FELT_INVERSE_GAZETTEER")
    folder = named or user_cache_path("felt-inverse", appauthor=False) / "gazetteer"
    return Path(folder, "nrct.sqlite")


def cached_gazetteer() -> CachedGazetteer | None:
    """The data set, if it has been fetched."""
    if not (path := index_path()).is_file():
        return None
    about = _rows(path, "SELECT source, sha256, entries FROM about")
    if _rows(path, "PRAGMA user_version") != [(FORMAT_VERSION,)] or len(about) != 1:
        raise _unreadable(path, tr("another release wrote it"))
    return CachedGazetteer(path, *about[0])


def write_index(entries: Entries, source: str) -> CachedGazetteer:
    """Replace the cached data set, whole or not at all."""
    path, count = index_path(), len(entries.places)
    places = (
        (at, p.site.upper(), p.name, p.latitude, p.longitude, p.reading, p.municipality)
        for at, (p, _) in enumerate(entries.places)
    )
    try:
        with whole_file(path) as scratch, closing(sqlite3.connect(scratch)) as index, index:
            index.executescript(f"{_SCHEMA} PRAGMA user_version = {FORMAT_VERSION};")
            index.execute("INSERT INTO about VALUES (?, ?, ?)", (source, entries.sha256, count))
            index.executemany("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?)", places)
            index.executemany("INSERT INTO names VALUES (?, ?)", sorted(_names(entries)))
    except sqlite3.Error as error:
        cause = tr("{path}: cannot be written ({error}).", path=path, error=error)
        raise InputError(cause) from error
    return CachedGazetteer(path, source, entries.sha256, count, True, entries.warnings)


def _forms(names: str) -> set[str]:
    """An entry may head several villages, as 上吉田村・下吉田村 does, or a street's block."""
    keys = {written(name) for name in (names, *names.replace("/", "・").split("・"))}
    keys |= {_BLOCK.sub("", key) for key in keys}
    return (keys | {without_ending(key)[0] for key in keys}) - {""}


def _names(entries: Entries) -> Iterator[tuple[str, int]]:
    keys: dict[str, set[str]] = {}
    for at, (place, other) in enumerate(entries.places):
        texts = (place.name, place.reading, other)
        for text in texts:
            if text not in keys:
                keys[text] = {sound(form) for form in _forms(text)}
        yield from ((key, at) for key in set().union(*(keys[text] for text in texts)))


def _rows(path: Path, query: str, *values: str) -> list[Any]:
    # No connection is kept, so that threads may search and Windows lets the file be replaced.
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as index:
            return index.execute(query, values).fetchall()
    except UnicodeEncodeError:
        return []
    except sqlite3.Error as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, cause: object) -> InputError:
    return InputError(
        tr(
            "{path}: the cached gazetteer cannot be read ({cause}). Run `felt-inverse gazetteer "
            "fetch` again, or delete the file.",
            path=path,
            cause=cause,
        )
    )
