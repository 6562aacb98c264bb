"""How a table would be understood, with its faults listed and not raised."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from felt_inverse.errors import FileError, InputError, Notice, Problem
from felt_inverse.locale import joined, tr
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports, Sites
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.records.tables.origin import ColumnUse, Reading, listening
from felt_inverse.records.tables.table import TableLike

_READERS: dict[str, Callable[..., Any]] = {
    "reports": read_reports,
    "counts": read_counts,
    "intensities": read_intensities,
    "sites": read_sites,
}
_TELLING = {
    "reports": {"time", "date", "year"},
    "counts": {"count", "count_min"},
    "intensities": {"intensity", "collapsed", "collapsed_ratio"},
    "sites": {"latitude"},
}


@dataclass(frozen=True, eq=False)
class Preview:
    """A table beside what a reader made of it. ``cells[i][column.position]`` is a cell."""

    kind: str
    """``counts``, ``reports``, ``intensities`` or ``sites``."""
    columns: tuple[ColumnUse, ...] = ()
    row_numbers: Sequence[int] = ()
    """Of the rows in ``cells``, as a spreadsheet shows them and as the problems name them."""
    cells: Sequence[Sequence[str]] = ()
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Notice, ...] = ()
    observations: Counts | Reports | Intensities | Sites | None = None
    """None if there are problems."""


def preview_table(
    table: TableLike,
    kind: str | None = None,
    *,
    encoding: str | None = None,
    sites: Sites | None = None,
    event: str | int | None = None,
    scale: str | None = None,
) -> Preview:
    """Read a table as the given ``kind``, or as the one that its columns suggest.

    The other arguments are those of the readers. No fault of the table raises an error.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"地点": ["A"], "lat": [35], "lon": [136], "回数": ["?!"]})
    >>> seen = preview_table(table)
    >>> seen.kind, seen.columns[3].role, seen.problems[0].row, seen.problems[0].column
    ('counts', 'count', 2, '回数')
    """
    if kind is not None and kind not in _READERS:
        raise InputError(
            tr("kind: {kind!r} is not one of {kinds}.", kind=kind, kinds=joined(_READERS))
        )
    tried = []
    for each in _READERS if kind is None else [kind]:
        options: dict[str, Any] = {} if each == "sites" else {"sites": sites}
        options |= {"event": event, "scale": scale} if each == "intensities" else {}
        tried.append(seen := _preview(table, each, encoding=encoding, **options))
        if _TELLING[each] & {column.role for column in seen.columns} and not _is_doubtful(seen):
            return seen
    return tried[0] if kind else tried[1]


def _is_doubtful(seen: Preview) -> bool:
    """Tables of other kinds may have a date too, but that is no reason to refuse them."""
    roles = {column.role for column in seen.columns}
    days = {
        row[c.position] for c in seen.columns if c.role in _TELLING["reports"] for row in seen.cells
    }
    is_one_day = len(days) == 1 and len(seen.cells) > 1 and "time" not in roles
    return seen.kind == "reports" and (is_one_day or not roles & {"site", "name"})


def _preview(table: TableLike, kind: str, **options: Any) -> Preview:
    readings: list[Reading] = []
    observations, problems = None, tuple[Problem, ...]()
    with listening(readings.append):
        try:
            observations = _READERS[kind](table, **options)
        except FileError as error:
            problems = error.problems
        except InputError as error:
            problems = (Problem(str(error)),)
    if not readings:
        return Preview(kind, problems=problems)
    # A gazetteer may be read on the way, but it is finished with first.
    origin, last = readings[-1].origin, readings[-1]
    width = max((column.position + 1 for column in origin.columns), default=0)
    cells = [[*row, *[""] * (width - len(row))] for row in last.cells]
    return Preview(
        kind, origin.columns, last.row_numbers, cells, problems, origin.warnings, observations
    )
