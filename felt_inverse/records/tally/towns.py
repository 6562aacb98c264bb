"""Gathering tables of reports and of covered days by the town that they speak of."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import distance_km
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Reports, Sites
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.observations.sites import SITE_COLUMNS
from felt_inverse.records.observations.time_columns import TIME_COLUMNS
from felt_inverse.records.places.gazetteer import SAME_TOWN_KM, Gazetteer, spelling
from felt_inverse.records.tables.companions import beside
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.table import TableLike, read_table
from felt_inverse.records.tally.merging import Shocks

_DIARY_COLUMNS = {**SITE_COLUMNS, **TIME_COLUMNS, "diary": ("日記", "日記名")}


@dataclass(eq=False)
class Town:
    """All that the tables say of one site."""

    site: str
    latitude: float
    longitude: float
    diaries: dict[tuple[int, str], list[Shocks]] = field(default_factory=dict)
    """The mentions of each table and diary."""
    covered: list[tuple[float, float]] = field(default_factory=list)
    is_covered_throughout: bool = False
    """Whether it has reports for which no coverage was given."""


class Towns:
    """Reads the tables. ``rows`` has the table and the position behind each mention's ``row``."""

    def __init__(
        self,
        reports: Sequence[TableLike],
        coverage: Sequence[TableLike],
        gazetteer: Gazetteer,
        encoding: str | None,
    ) -> None:
        self._gazetteer, self._encoding = gazetteer, encoding
        self._towns: dict[str, Town] = {}
        self._keys: dict[str, str] = {}
        self.notices: list[Notice] = []
        self.rows: list[tuple[Reports, int]] = []
        self._listed = {town for table in coverage for town in self._cover(table)}
        for number, table in enumerate(_without_companions(reports)):
            self._add(number, table)
        self.towns = list(self._towns.values())
        if unplaced := [town.site for town in self.towns if math.isnan(town.latitude)]:
            causes = (self._gazetteer.why_not(site) for site in unplaced[:20])
            raise InputError("\n".join(causes))

    def _read(self, table: TableLike) -> tuple[Reports, list[Town]]:
        rows = read_reports(table, encoding=self._encoding)
        self.notices += rows.sites.origin.notices
        sites = rows.sites
        keys = list(
            zip(sites.site, map(str, sites.latitude), map(str, sites.longitude), strict=True)
        )
        found = {
            key: self._town(sites, at) for key, at in {k: i for i, k in enumerate(keys)}.items()
        }
        return rows, [found[key] for key in keys]

    def _town(self, sites: Sites, at: int) -> Town:
        """Two names are one town if they are spelt alike or the gazetteer says so."""
        site, position = sites.site[at], (float(sites.latitude[at]), float(sites.longitude[at]))
        key = spelling(site)
        places = [
            place
            for place in self._gazetteer.candidates(site)
            if place.is_own or not _is_apart(position, (place.latitude, place.longitude))
        ]
        if len(places) == 1:
            key = spelling(places[0].site)
            if places[0].is_own or math.isnan(position[0]):
                position = places[0].latitude, places[0].longitude
        town = self._towns.setdefault(
            self._keys.setdefault(spelling(site), key), Town(site, *position)
        )
        if math.isnan(town.latitude):
            town.latitude, town.longitude = position
        if _is_apart(position, (town.latitude, town.longitude)):
            raise InputError(
                tr(
                    "{name}: {site!r} is at {position:g}, {position2:g} here and at {latitude:g}, "
                    "{longitude:g} elsewhere. Give the two places different names, or settle the "
                    "position in a table with --sites.",
                    name=sites.origin.name,
                    site=site,
                    position=position[0],
                    position2=position[1],
                    latitude=town.latitude,
                    longitude=town.longitude,
                )
            )
        return town

    def _cover(self, table: TableLike) -> list[Town]:
        spans, towns = self._read(table)
        for town, start, end in zip(towns, spans.start_day, spans.end_day, strict=True):
            town.covered.append((float(start), float(end)))
        return towns

    def _diaries(self, table: TableLike, rows: int) -> list[str]:
        cells = read_table(table, _DIARY_COLUMNS, encoding=self._encoding, allow_empty=True)
        names = set(cells.text("diary")) - {""}
        # A row added by hand, with the column left blank, is not a second diary.
        if len(names) < 2:
            return [""] * rows
        if len(cells) != rows:
            raise refusal(
                cells.name, tr("has a diary column, and so needs a plain one-row header.")
            )
        return cells.text("diary")

    def _add(self, number: int, table: TableLike) -> None:
        coverage = _coverage_beside(table)
        if coverage is not None:
            self._cover(coverage)
        reports, towns = self._read(table)
        diaries = self._diaries(table, len(reports))
        for at, (town, diary) in enumerate(zip(towns, diaries, strict=True)):
            low, high = float(reports.count_low[at]), float(reports.count_high[at])
            times = float(reports.start_day[at]), float(reports.end_day[at])
            shocks = Shocks(len(self.rows), *times, low, high - low)
            town.diaries.setdefault((number, diary), []).append(shocks)
            town.is_covered_throughout |= coverage is None and town not in self._listed
            self.rows.append((reports, at))


def _coverage_beside(table: TableLike) -> Path | None:
    if not isinstance(table, str | os.PathLike):
        return None
    # The reports may have been corrected in a spreadsheet and saved as another kind of file.
    named = beside(table, "coverage")
    others = (named.with_suffix(suffix) for suffix in (".csv", ".tsv", ".xlsx"))
    return next((path for path in (named, *others) if path.is_file()), None)


def _without_companions(tables: Sequence[TableLike]) -> Iterator[TableLike]:
    """A pattern such as *.csv also takes in the review lists and coverage beside the reports."""
    paths = {Path(table) for table in tables if isinstance(table, str | os.PathLike)}
    skipped = {beside(path, kind) for path in paths for kind in ("review", "coverage")}
    for table in tables:
        if not isinstance(table, str | os.PathLike):
            yield table
        elif Path(table) in skipped:
            continue
        elif Path(table).stem.endswith(("-review", "-coverage", "-gaps")):
            raise InputError(
                tr(
                    "{table}: by its name this is not a table of reports. Leave it out.",
                    table=table,
                )
            )
        else:
            yield table


def _is_apart(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one != other and bool(distance_km(*one, *other) > SAME_TOWN_KM)
