"""Place names, old and new, and where they are."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from felt_inverse.errors import Notice
from felt_inverse.files import bundled
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.tables.table import Needs, TableLike, read_table

SAME_TOWN_KM = 10.0
_COLUMNS = {**SITE_COLUMNS, "aliases": ("alias", "other_names", "別名", "旧名", "旧地名")}
_MACRONS = str.maketrans("āīūēōô", "aiueoo")


@dataclass(frozen=True)
class Place:
    """One row of a gazetteer. ``is_own`` says that it is the user's, and not the bundled one."""

    site: str
    name: str
    latitude: float
    longitude: float
    is_own: bool


def spelling(name: str) -> str:
    """A name without what varies between writers: case, spaces, hyphens, glyphs and macrons."""
    return re.sub(r"[\s-]", "", fold(name).casefold().translate(_MACRONS))


class Gazetteer:
    """The bundled towns, behind the user's own table of places if there is one.

    >>> Gazetteer().candidates("南都")[0].site
    'Nara'
    """

    def __init__(self, own: TableLike | None = None, encoding: str | None = None) -> None:
        self.notices: list[Notice] = []
        self._places = self._read(bundled("historical") / "places.csv", None, is_own=False)
        if own is not None:
            self._places |= self._read(own, encoding, is_own=True)

    def _read(
        self, source: TableLike, encoding: str | None, *, is_own: bool
    ) -> dict[str, list[Place]]:
        required: Needs = [KEY, "latitude", "longitude"]
        table = read_table(source, _COLUMNS, required=required, encoding=encoding)
        sites = site_columns(table)
        origin = table.finish()
        self.notices += origin.notices if is_own else ()
        found: dict[str, list[Place]] = {}
        keys: dict[str, list[Place]] = {}
        for row, aliases in enumerate(table.text("aliases")):
            position = float(sites.latitude[row]), float(sites.longitude[row])
            place = Place(sites.site[row], sites.name[row], *position, is_own)
            keys.setdefault(spelling(place.site), []).append(place)
            for name in set(map(spelling, [place.name, *re.split("[;；、|]", aliases)])) - {""}:
                found.setdefault(name, []).append(place)
        return found | keys

    def names(self) -> Iterable[str]:
        """Every name that is known, as :func:`spelling` gives it."""
        return self._places.keys()

    def candidates(self, name: str) -> list[Place]:
        """The places that answer to a name."""
        return self._places.get(spelling(name), [])

    def why_not(self, name: str) -> str:
        """What to tell a user whose name fits no place, or several."""
        choices = " or ".join(f"{place.site} ({place.name})" for place in self.candidates(name))
        cause = f"may be {choices}. Use one of those, or" if choices else "is not a known place:"
        return f"{name!r} {cause} give its coordinates in a table with --sites."
