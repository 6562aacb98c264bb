"""Where a diary's writer was on each day."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import distance_km
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.text.markup import plain_text
from felt_inverse.records.places.gazetteer import SAME_TOWN_KM, Gazetteer, spelling
from felt_inverse.records.places.regions import wide_region


@dataclass(frozen=True)
class Stay:
    """A site, with its coordinates if they are known."""

    site: str
    latitude: float | None = None
    longitude: float | None = None

    @property
    def columns(self) -> list[object]:
        """Site, latitude and longitude as cells of a table."""
        position = (self.latitude, self.longitude)
        return [self.site, *(math.nan if value is None else value for value in position)]


class Itinerary:
    """The writer is at ``site`` until the first of ``moves``, which maps dates to sites."""

    def __init__(
        self,
        gazetteer: Gazetteer,
        site: str,
        position: tuple[float, float] | None,
        moves: Mapping[str, str],
    ) -> None:
        self._gazetteer = gazetteer
        self._known = {} if position is None else {site: Stay(site, *position)}
        self._compared: dict[tuple[str, str], bool | None] = {}
        self.notices: list[Notice] = []
        self._home = self.at(site)
        dated = {convert_date(date).jdn: self.at(name) for date, name in moves.items()}
        self._moves = sorted(dated.items(), reverse=True)

    def at(self, site: str) -> Stay:
        """A site by its name. One that cannot be placed is noted."""
        if not site.strip():
            raise InputError(tr("A site needs a name."))
        if site not in self._known:
            if place := self._gazetteer.place(site):
                self._known[site] = Stay(site, place.latitude, place.longitude)
            else:
                self._known[site] = Stay(site)
                self.notices.append(
                    tr(
                        "{cause} Its rows have no coordinates, and hours as at 35 N 135 E.",
                        cause=self._gazetteer.why_not(site),
                    )
                )
        return self._known[site]

    def on(self, jdn: int) -> Stay:
        """Where the writer was on a day."""
        return next((stay for since, stay in self._moves if since <= jdn), self._home)

    def of(self, place: str, jdn: int) -> Stay:
        """The place that a source names for itself, or else where the writer was on a day."""
        return self.at(place) if place else self.on(jdn)

    def is_here(self, name: str, stay: Stay) -> bool | None:
        """Whether a name in the text is a writer's town or holds it. None if we cannot tell."""
        key = (name, stay.site)
        if key not in self._compared:
            self._compared[key] = self._compare(name, stay)
        return self._compared[key]

    def _compare(self, name: str, stay: Stay) -> bool | None:
        written, site = (spelling(plain_text(each)) for each in (name, stay.site))
        if written.rstrip("辺表国") in site or site in written:
            return True
        towns = self._gazetteer.candidates(stay.site)
        if any(town.district and spelling(f"{town.district}郡") in written for town in towns):
            return True
        provinces = {town.province for town in towns} - {""}
        if (region := wide_region(written)) and region.provinces and provinces:
            return bool(provinces & region.provinces)
        homes = [(town.latitude, town.longitude) for town in towns]
        if stay.latitude is not None and stay.longitude is not None:
            homes.append((stay.latitude, stay.longitude))
        if not (places := self._gazetteer.candidates(name)):
            return None
        return any(
            distance_km(*home, place.latitude, place.longitude) < SAME_TOWN_KM
            for place in places
            for home in homes
        )

    def stretches(self, days: Iterable[int], place: str = "") -> Iterator[tuple[Stay, int, int]]:
        """Each unbroken run of days in one place: the stay, the first day and the day after."""
        numbered = enumerate(sorted(days))
        for (stay, _), run in groupby(
            numbered, lambda day: (self.of(place, day[1]), day[1] - day[0])
        ):
            jdns = [jdn for _, jdn in run]
            yield stay, jdns[0], jdns[-1] + 1
