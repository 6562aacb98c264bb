"""Gathering tables of reports and of covered days by the town that they speak of."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import distance_km
from felt_inverse.locale import joined, tr
from felt_inverse.records.observations.arrays import Reports
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.observations.sites import SITE_COLUMNS
from felt_inverse.records.observations.time_columns import TIME_COLUMNS
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.places.names import spelling
from felt_inverse.records.places.place import SAME_TOWN_KM, Place
from felt_inverse.records.tables.companions import beside
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.table import TableLike, read_table
from felt_inverse.records.tally.merging import Shocks

if TYPE_CHECKING:
    import pandas as pd

_Position = tuple[float, float]
_MOST_UNPLACED = 20
_DIARY_COLUMNS = {**SITE_COLUMNS, **TIME_COLUMNS, "diary": ("日記", "日記名")}


@dataclass(eq=False)
class Town:
    """All that the tables say of one site."""

    site: str
    latitude: float
    longitude: float
    source: str = "table"
    """Where the position came from."""
    diaries: dict[tuple[int, str], list[Shocks]] = field(default_factory=dict)
    """The mentions of each table and diary."""
    covered: list[tuple[float, float]] = field(default_factory=list)
    is_covered_throughout: bool = False
    """Whether it has reports for which no coverage was given."""


@runtime_checkable
class Record(Protocol):
    """Reports with the days that they cover, as a :class:`Diary` holds them."""

    @property
    def reports(self) -> "pd.DataFrame":
        """One row a mention."""

    @property
    def coverage(self) -> "pd.DataFrame":
        """One row a stretch of days on record."""


class Towns:
    """Reads the tables. ``rows`` has each mention's table (number and content) and its position."""

    def __init__(
        self,
        reports: Sequence[TableLike | Record],
        coverage: Sequence[TableLike],
        gazetteer: Gazetteer,
        encoding: str | None,
    ) -> None:
        self._gazetteer, self._encoding = gazetteer, encoding
        self._towns: dict[str, Town] = {}
        self._by_spelling: dict[str, Town] = {}
        self.warnings: list[Notice] = []
        self.rows: list[tuple[int, Reports, int]] = []
        listed = [self._read(table) for table in coverage]
        records = [
            (number, table, None if days is None else self._read(days), self._read(table))
            for number, table, days in _with_coverage(reports)
        ]
        self._gather([*listed, *(t for _, _, *pair in records for t in pair if t is not None)])
        self._listed = {town for table in listed for town in self._cover(table)}
        for number, table, days, mentions in records:
            self._add(number, mentions, self._diaries(table, len(mentions)), days)
        self.towns = list(self._towns.values())

    def _read(self, table: TableLike) -> Reports:
        rows = read_reports(table, encoding=self._encoding)
        self.warnings += rows.sites.origin.notices
        return rows

    def _gather(self, tables: Sequence[Reports]) -> None:
        """Make the towns. A name is looked up only if no table gives its coordinates."""
        names: dict[str, str] = {}
        stated: dict[str, dict[_Position, str]] = {}
        for sites in (table.sites for table in tables):
            for site in dict.fromkeys(sites.site):
                names.setdefault(spelling(site), site)
            rows = zip(sites.site, sites.latitude.tolist(), sites.longitude.tolist(), strict=True)
            for site, north, east in dict.fromkeys(row for row in rows if not math.isnan(row[1])):
                stated.setdefault(spelling(site), {}).setdefault((north, east), sites.origin.name)
        unplaced = []
        for key, site in names.items():
            if town := self._town(site, stated.get(key, {})):
                self._by_spelling[key] = town
            else:
                unplaced.append(self._gazetteer.why_not(site))
        if unplaced:
            raise InputError(joined(unplaced[:_MOST_UNPLACED], "\n"))

    def _town(self, site: str, stated: dict[_Position, str]) -> Town | None:
        """Two names are one town if they are spelt alike or the gazetteer says so."""
        if not stated:
            if not (place := self._gazetteer.place(site)):
                return None
            return self._towns.setdefault(spelling(place.site), _at(site, place))
        first = next(iter(stated))
        places = [
            place
            for place in self._gazetteer.candidates(site)
            if place.is_own or not _is_apart(first, (place.latitude, place.longitude))
        ]
        town, key = Town(site, *first), spelling(site)
        if len(places) == 1:
            key, known = spelling(places[0].site), _at(site, places[0])
            if places[0].is_own:
                return self._towns.setdefault(key, known)
            # `diary` copies a gazetteer's position into its reports.
            town = known if first == (known.latitude, known.longitude) else town
        town = self._towns.setdefault(key, town)
        for position, table in stated.items():
            if _is_apart(position, (town.latitude, town.longitude)):
                raise InputError(
                    tr(
                        "{table}: {site!r} is at {here} here and at {there} elsewhere. Give the "
                        "two places different names, or settle the position in a table with "
                        "--sites.",
                        table=table,
                        site=site,
                        here=f"{position[0]:g}, {position[1]:g}",
                        there=f"{town.latitude:g}, {town.longitude:g}",
                    )
                )
        return town

    def _towns_of(self, table: Reports) -> list[Town]:
        towns = {site: self._by_spelling[spelling(site)] for site in set(table.sites.site)}
        return [towns[site] for site in table.sites.site]

    def _cover(self, spans: Reports) -> list[Town]:
        towns = self._towns_of(spans)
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

    def _add(
        self, number: int, reports: Reports, diaries: list[str], coverage: Reports | None
    ) -> None:
        if coverage is not None:
            self._cover(coverage)
        for at, (town, diary) in enumerate(zip(self._towns_of(reports), diaries, strict=True)):
            low, high = float(reports.count_low[at]), float(reports.count_high[at])
            times = float(reports.start_day[at]), float(reports.end_day[at])
            shocks = Shocks(len(self.rows), *times, low, high - low)
            town.diaries.setdefault((number, diary), []).append(shocks)
            town.is_covered_throughout |= coverage is None and town not in self._listed
            self.rows.append((number, reports, at))


def _at(site: str, place: Place) -> Town:
    return Town(site, place.latitude, place.longitude, place.source)


def _coverage_beside(table: Path) -> Path | None:
    # The reports may have been corrected in a spreadsheet and saved as another kind of file.
    named = beside(table, "coverage")
    others = (named.with_suffix(suffix) for suffix in (".csv", ".tsv", ".xlsx"))
    return next((path for path in (named, *others) if path.is_file()), None)


def _with_coverage(
    tables: Sequence[TableLike | Record],
) -> Iterator[tuple[int, TableLike, TableLike | None]]:
    """Each table of reports, with its number and its covered days."""
    paths = {Path(table) for table in tables if isinstance(table, str | os.PathLike)}
    # A pattern such as *.csv also takes in the review lists and coverage beside the reports.
    skipped = {beside(path, kind) for path in paths for kind in ("review", "coverage")}
    for number, table in enumerate(tables):
        if not isinstance(table, str | os.PathLike):
            # A DataFrame offers its columns as attributes, and so may look like a record.
            if isinstance(table, Record) and not hasattr(table, "columns"):
                yield number, table.reports, table.coverage
            else:
                yield number, table, None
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
            yield number, table, _coverage_beside(Path(table))


def _is_apart(one: _Position, other: _Position) -> bool:
    return one != other and bool(distance_km(*one, *other) > SAME_TOWN_KM)
