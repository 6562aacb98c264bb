"""Reading the 『日本歴史地名大系』 data set of place names (NRCT), as published or reduced."""

import gzip
import io
import math
import zlib
from dataclasses import dataclass

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.places.place import Place
from felt_inverse.records.tables.cells import is_missing, parse_decimal
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.limits import MAX_FILE_BYTES, refusal
from felt_inverse.records.tables.sheets import parse_sheet
from felt_inverse.records.tables.table import Table, tabulate

PREFIX = "NRCT"
_COLUMNS = {
    "id": ("key",),
    "name": ("名称",),
    "reading": ("読み",),
    "municipality": ("上位地名",),
    "latitude": ("緯度",),
    "longitude": ("経度",),
    "other_name": ("歴史地名",),
    "other_id": ("歴史地名ID",),
    "geolod_id": (),
}
_JAPAN = {"latitude": (20.0, 51.0), "longitude": (122.0, 157.0)}
_ID_DIGITS = 12


@dataclass(frozen=True)
class Entries:
    """The entries that have a position, each with its name in another gazetteer or a blank."""

    places: list[tuple[Place, str]]
    sha256: str
    warnings: tuple[Notice, ...]


def parse_nrct(content: bytes, name: str, encoding: str | None = None) -> Entries:
    """Read the file's content, which may be packed by gzip or saved again from a spreadsheet.

    An entry without a name, or without a position in Japan, is left out with a warning.
    """
    sheet = parse_sheet(_unpacked(content, name), name, Vocabulary(_COLUMNS), encoding)
    table = tabulate(sheet, _COLUMNS, required=["id", "name", "reading", "latitude", "longitude"])
    columns = ("id", "name", "reading", "municipality", "other_name")
    rows = zip(*map(table.text, columns), *(_degrees(table, axis) for axis in _JAPAN), strict=True)
    places, unplaced, first = [], [], dict[str, int]()
    for at, (code, title, reading, municipality, other, north, east) in enumerate(rows):
        # A spreadsheet drops the zero that the northern volumes' ids begin with.
        key = PREFIX + (code.zfill(_ID_DIGITS) if code.isdigit() else code.removeprefix(PREFIX))
        if first.setdefault(key, at) != at or not code.isalnum():
            cause = tr("{code!r} is not an id of its own. Use the file as published.", code=code)
            table.problem(at, "id", cause)
        elif not title or math.isnan(north + east):
            unplaced.append(at)
        else:
            place = Place(key, title, north, east, "nrct", reading, municipality=municipality)
            places.append((place, other))
    if not places and not table.problems:
        table.problem(None, None, tr("has no entry with a name and a position in Japan."))
    table.notice(unplaced, tr("left out, for lack of a name or of a position in Japan."))
    origin = table.finish()
    return Entries(places, origin.sha256, origin.notices)


def _degrees(table: Table, axis: str) -> list[float]:
    low, high = _JAPAN[axis]

    def number(cell: str) -> float:
        try:
            value = math.nan if is_missing(cell) else parse_decimal(cell)
        except ValueError:
            return math.nan
        return value if low <= value <= high else math.nan

    return [number(cell) for cell in table.text(axis)]


def _unpacked(content: bytes, name: str) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.open(io.BytesIO(content)) as file:
            plain = file.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(name, tr("is a damaged gzip file ({error}).", error=error)) from error
    if len(plain) > MAX_FILE_BYTES:
        cause = tr("unpacks to more than the limit of {size} MB.", size=MAX_FILE_BYTES // 10**6)
        raise refusal(name, cause)
    return plain
