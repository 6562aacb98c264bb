"""Where the project's sites are: its own ``[places]`` first, then the gazetteer."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from felt_inverse.geo import distance_km
from felt_inverse.locale import joined, tr
from felt_inverse.project.paths import SETTINGS
from felt_inverse.project.settings import Point
from felt_inverse.records.observations.arrays import Origin, Sites
from felt_inverse.records.places.gazetteer import SAME_TOWN_KM, Gazetteer

_MOST_CHOICES = 6


class Places:
    """``named`` gives each name its coordinates, or the gazetteer's key for it."""

    def __init__(self, named: Mapping[str, Point | str]) -> None:
        self.points: dict[str, Point] = {}
        self.warnings: list[str] = []
        bundled = Gazetteer()
        towns: dict[str, list[str]] = {}
        for name, given in named.items():
            place = bundled.place(given) if isinstance(given, str) else None
            if not isinstance(given, str):
                self.points[name], place = given, bundled.search(name).place
                if place and distance_km(*given, place.latitude, place.longitude) > SAME_TOWN_KM:
                    place = None
            elif place:
                self.points[name] = place.latitude, place.longitude
            else:
                self.warnings.append(f"{SETTINGS}: [places] {name}: " + bundled.why_not(given))
                continue
            # Under the gazetteer's key, a name stays one town with that town's other names.
            towns.setdefault(place.site if place else name, []).append(name)
        self.warnings += bundled.warnings
        rows = [(key, *self.points[names[0]], ";".join(names)) for key, names in towns.items()]
        columns = ["site", "latitude", "longitude", "aliases"]
        self.table = pd.DataFrame(rows, columns=columns) if rows else None
        """For the ``sites`` argument of the diary reader and the tally."""
        self.gazetteer = Gazetteer(self.table)

    @property
    def sites(self) -> Sites | None:
        """The same for the readers of tables."""
        if not self.points:
            return None
        latitude, longitude = np.array(list(self.points.values())).T
        names = np.array(list(self.points), dtype=object)
        return Sites(names, latitude, longitude, origin=Origin(SETTINGS))

    def position(self, name: str) -> Point:
        """A site's latitude and longitude, or NaN if its name does not settle them."""
        place = self.gazetteer.search(name).place
        return (place.latitude, place.longitude) if place else (math.nan, math.nan)

    def why_not(self, name: str) -> str:
        """What to tell someone whose site has no position."""
        choices = self.gazetteer.search(name).choices[:_MOST_CHOICES]
        cause = tr("{name} is left out, because its position is not known.", name=name)
        if choices:
            listed = joined(place.site + " (" + place.label + ")" for place in choices)
            cause += " " + tr("It may be {choices}.", choices=listed)
        return cause + " " + tr("Place it in the workbench, or under [places] in project.toml.")
