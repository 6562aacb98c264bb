"""One table of a project. Whatever goes wrong stays within that table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from felt_inverse.errors import FileError, InputError, Problem
from felt_inverse.locale import joined
from felt_inverse.project.paths import TABLE_SUFFIXES, inside
from felt_inverse.project.settings import TableSource
from felt_inverse.project.sources.diaries import in_project_words
from felt_inverse.project.sources.sites import Places
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports, Sites
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.preview import Preview, preview_table
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.tables.cells import clean
from felt_inverse.records.tables.companions import beside

_Rows = TypeVar("_Rows", Counts, Intensities, Sites)


@dataclass(frozen=True, eq=False)
class TableRead:
    """A table's cells as they were understood, and its ``data`` unless it has an ``error``."""

    source: TableSource
    error: str = ""
    preview: Preview | None = None
    data: Counts | Intensities | Reports | None = None
    unplaced: Mapping[int, str] = field(default_factory=dict)
    """By row, the names that have no coordinates and do not settle a place."""

    @property
    def name(self) -> str:
        """As ``project.toml`` has it."""
        return self.source.name

    @property
    def rows(self) -> list[int]:
        """The number of each row of ``data`` in a spreadsheet; 0 if the file is not one."""
        size = 0 if self.data is None else len(self.data)
        numbers = list(self.preview.row_numbers) if self.preview else []
        return numbers if len(numbers) == size else [0] * size


def table_files(folder: Path, source: TableSource) -> list[Path]:
    """The table, and the files that may hold its covered days."""
    path = inside(folder, source.path)
    others = (beside(path, "coverage").with_suffix(suffix) for suffix in TABLE_SUFFIXES)
    return [path, *(inside(folder, each) for each in others)]


def read_source(folder: Path, source: TableSource, places: Places) -> TableRead:
    """Read one table. A site under ``[places]`` is there, whatever the table says."""
    preview = None
    options: dict[str, Any] = {"encoding": source.encoding or None, "sites": places.sites}
    try:
        path = table_files(folder, source)[0]
        told: dict[str, Any] = {"event": source.event or None, "scale": source.scale or None}
        preview = preview_table(path, source.kind or None, **options, **told)
        data: Counts | Intensities | Reports
        if preview.kind == "intensities":
            data = read_intensities(path, **options, **told)
        elif preview.kind == "reports":
            data = read_reports(path, **options)
            names = dict.fromkeys(data.sites.site[np.isnan(data.sites.latitude)])
            if unknown := [name for name in names if np.isnan(places.position(name)[0])]:
                raise InputError(joined(map(places.why_not, unknown[:20]), "\n"))
        else:
            data = read_counts(path, **options)
    except InputError as error:
        unplaced = _unplaced(preview, places) if preview else {}
        if isinstance(error, FileError):
            error = FileError(error.name, [_reworded(p, unplaced, places) for p in error.problems])
        return TableRead(source, in_project_words(str(error), folder), preview, None, unplaced)
    return TableRead(source, "", preview, replace(data, sites=_moved(data.sites, places)))


def _unplaced(preview: Preview, places: Places) -> dict[int, str]:
    at = {column.role: column.position for column in preview.columns}
    faulty, found = {problem.row for problem in preview.problems}, {}
    for number, row in zip(preview.row_numbers, preview.cells, strict=True):
        cells = {role: clean(row[position]) for role, position in at.items()}
        name = cells.get("site") or cells.get("name")
        is_open = number in faulty or (preview.kind == "reports" and not preview.problems)
        if is_open and name and not cells.get("latitude") and np.isnan(places.position(name)[0]):
            found[number] = name
    return found


def _reworded(problem: Problem, unplaced: Mapping[int, str], places: Places) -> Problem:
    """The reader's advice on an unknown place is for its own command."""
    name = unplaced.get(problem.row or 0)
    if name and places.gazetteer.why_not(name) in problem.cause:
        return replace(problem, cause=places.why_not(name))
    return problem


def _moved(sites: Sites, places: Places) -> Sites:
    own = zip(sites.site, sites.latitude, sites.longitude, strict=True)
    points = np.array([places.points.get(site, point) for site, *point in own]).reshape(-1, 2)
    return replace(sites, latitude=points[:, 0], longitude=points[:, 1])


def stacked(first: _Rows, second: _Rows) -> _Rows:
    """The rows of one table, then those of another."""
    changes: dict[str, Any] = {}
    for column in fields(first):
        top, bottom = getattr(first, column.name), getattr(second, column.name)
        if isinstance(top, np.ndarray):
            changes[column.name] = np.concatenate([top, bottom])
        elif isinstance(top, Sites):
            changes[column.name] = stacked(top, bottom)
    return replace(first, **changes)
