"""One table of a project. Whatever goes wrong stays within that table."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from felt_inverse.errors import InputError
from felt_inverse.locale import joined
from felt_inverse.project.diaries import in_project_words
from felt_inverse.project.paths import TABLE_SUFFIXES, inside
from felt_inverse.project.settings import TableSource
from felt_inverse.project.sites import Places
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports, Sites
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.preview import Preview, preview_table
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.tables.companions import beside

_Rows = TypeVar("_Rows", Counts, Intensities, Sites)


@dataclass(frozen=True, eq=False)
class TableRead:
    """A table's cells as they were understood, and its ``data`` unless it has an ``error``."""

    source: TableSource
    error: str = ""
    preview: Preview | None = None
    data: Counts | Intensities | Reports | None = None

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
            if unplaced := [name for name in names if np.isnan(places.position(name)[0])]:
                raise InputError(joined(map(places.why_not, unplaced[:20]), "\n"))
        else:
            data = read_counts(path, **options)
    except InputError as error:
        return TableRead(source, in_project_words(str(error), folder), preview)
    return TableRead(source, "", preview, replace(data, sites=_moved(data.sites, places)))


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
