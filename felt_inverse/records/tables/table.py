"""The one reader behind every table: named columns of text, and all their problems at once.

>>> import pandas as pd
>>> table = read_table(pd.DataFrame({"Place": ["Edo"], "Height (m)": ["３,５"]}),
...                    {"name": ["place"], "height_m": []}, required=["name"])
>>> table.text("name"), table.numbers("height_m", low=0)
(['Edo'], array([3.5]))
>>> table.finish().name
'DataFrame'
"""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, TypeVar, Union

import numpy as np

from felt_inverse.arrays import Floats, Texts
from felt_inverse.errors import FileError, InputError, Notice, Problem
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Origin
from felt_inverse.records.tables.cells import (
    EXCEL_ERROR,
    clean,
    clean_all,
    is_missing,
    parse_decimal,
    range_from_date,
)
from felt_inverse.records.tables.data_rows import data_rows
from felt_inverse.records.tables.headers import Columns, Vocabulary
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.sheets import Sheet, load_sheet

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = Union[PathLike, "pd.DataFrame"]
"""The path of a CSV, TSV or xlsx file, or a DataFrame."""

Needs: TypeAlias = Sequence[str | tuple[str, ...]]
"""The columns that a table must have. A tuple asks for any one of its columns."""

_Value = TypeVar("_Value")
_Blank = TypeVar("_Blank")
_MOST_ROWS_NAMED = 8
_ENDS_OF_LONG_CAUSE = 300


@dataclass
class Table:
    """A table's known columns as text. Faults gather in it until :meth:`finish` raises them.

    Methods take a column's name; an ``index`` counts the data rows from 0.
    """

    name: str
    sha256: str
    rows: list[int]
    """Each data row's number, as a spreadsheet shows it."""
    cells: dict[str, list[str]]
    headers: dict[str, str]
    """Each column's header as it was written."""
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether the coordinates have decimal commas, which settles what 1,234 means elsewhere."""
        coordinates = " ".join(self.text("latitude") + self.text("longitude"))
        return coordinates.count(",") > coordinates.count(".")

    def keep(self, indices: Sequence[int]) -> None:
        """Drop all the other rows."""
        self.rows = [self.rows[index] for index in indices]
        self.cells = {name: [cells[i] for i in indices] for name, cells in self.cells.items()}

    def text(self, column: str) -> list[str]:
        """A column's cells; all empty if the table lacks it."""
        return self.cells.get(column) or [""] * len(self)

    def texts(self, column: str) -> Texts:
        """The same as an array."""
        return np.array(self.text(column), dtype=object)

    def parse(
        self, column: str, parser: Callable[[str], _Value], blank: _Blank, *, needed: bool = False
    ) -> list[_Value | _Blank]:
        """Each cell through ``parser``, whose :class:`InputError` becomes a problem of that row.

        Bad cells, empty ones and those such as ``n/a`` give ``blank``. An empty cell is a problem
        if the value is ``needed``.
        """
        if column not in self:
            return [blank] * len(self)
        cells = self.cells[column]
        values: dict[str, _Value | _Blank] = dict.fromkeys(cells, blank)
        causes, markers = {}, set()
        for cell in values:
            if is_missing(cell):
                if needed:
                    causes[cell] = (
                        f"is {repr(cell) if cell else 'empty'}. Fill it in or remove the row."
                    )
                elif cell:
                    markers.add(cell)
                continue
            try:
                values[cell] = parser(cell)
            except InputError as error:
                causes[cell] = str(error)
                if cell[0] == "=" or EXCEL_ERROR.fullmatch(cell):
                    causes[cell] = f"{cell!r} is a formula without a value. Type the value."
        if causes:
            for index, cell in enumerate(cells):
                if cell in causes:
                    self.problem(index, column, causes[cell])
        if markers:
            shown = ", ".join(sorted(markers))
            self.notice(
                [index for index, cell in enumerate(cells) if cell in markers],
                tr(
                    "{shown} in column {headers} was read as not given.",
                    shown=shown,
                    headers=self.headers[column],
                ),
            )
        return [values[cell] for cell in cells]

    def intervals(
        self, column: str, parser: Callable[[str], tuple[float, float]], blank: tuple[float, float]
    ) -> tuple[Floats, Floats]:
        """The lower and the upper ends of what :meth:`parse` gives."""
        ends = itertools.chain.from_iterable(self.parse(column, parser, blank))
        low, high = np.fromiter(ends, dtype=float).reshape(-1, 2).T.copy()
        return low, high

    def numbers(
        self,
        column: str,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        whole: bool = False,
        unit: str = "",
        needed: bool = False,
    ) -> Floats:
        """A column of numbers from ``low`` to ``high``, with NaN where none is given.

        ``unit`` is a regular expression for what may follow a number, such as ``"km"``.
        """
        if column not in self:
            return np.full(len(self), math.nan)

        def number(cell: str) -> float:
            # Only a whole number is likely to be written with thousands separators.
            bare = re.sub(f"(?<=\\d) ?(?:{unit})$", "", cell) if unit else cell
            value = parse_decimal(bare, decimal_comma=self.decimal_comma if whole else None)
            if not low <= value <= high:
                limit = f"less than {low:g}" if value < low else f"more than {high:g}"
                raise InputError(
                    tr(
                        "{cell} is {limit}. If it stands for unknown, leave it blank.",
                        cell=cell,
                        limit=limit,
                    )
                )
            if whole and not value.is_integer():
                raise InputError(tr("{cell} is not a whole number.", cell=cell))
            return value

        return np.array(self.parse(column, number, math.nan, needed=needed), dtype=float)

    def point_out_nines(self, column: str, values: Floats) -> None:
        """99 or 9999, far above the other values, may stand for "unknown"."""
        nines = np.isin(values, (99, 999, 9999, 99999, 999999))
        usual = values[~nines & np.isfinite(values)].max(initial=0)
        header = self.headers.get(column, column)
        self.notice(
            np.flatnonzero(nines & (values > 3 * usual)),
            tr(
                "a {column} of all nines, far above the rest. If it means unknown, leave it blank.",
                column=column,
                header=header,
            ),
        )

    def restore_ranges(self, column: str) -> None:
        """Put back the ranges that a spreadsheet turned into dates, with a notice."""
        cells = self.text(column)
        ranges = {
            cell: span for cell in set(cells) if len(cell) > 3 and (span := range_from_date(cell))
        }
        if ranges:
            indices = [index for index, cell in enumerate(cells) if cell in ranges]
            date = cells[indices[0]]
            self.notice(
                indices,
                tr(
                    "a spreadsheet seems to have turned a range into a date: {date} was read as "
                    "{ranges}. Write ranges with ~ to prevent it.",
                    date=date,
                    ranges=ranges[date],
                ),
            )
            self.cells[column] = [ranges.get(cell, cell) for cell in cells]

    def problem(self, index: int | None, column: str | None, cause: str) -> None:
        """Record a fault of one cell, one row, one column or the whole table."""
        row = None if index is None else self.rows[index]
        if len(cause) > 2 * (end := _ENDS_OF_LONG_CAUSE):  # it quotes an enormous cell
            texts = (cause, getattr(cause, "ja", cause))
            cause = Notice(*(f"{text[:end]} ... {text[-end:]}" for text in texts))
        self.problems.append(Problem(cause, row, column and self.headers.get(column, column)))

    def notice(self, indices: Iterable[int], caveat: Notice) -> None:
        """Record a caveat about some rows. With no rows, there is none."""
        if rows := [str(self.rows[index]) for index in indices]:
            shown = ", ".join(rows[:_MOST_ROWS_NAMED])
            place = tr("rows {rows}", rows=shown) if len(rows) > 1 else tr("row {row}", row=shown)
            if (more := len(rows) - _MOST_ROWS_NAMED) > 0:
                place = tr("{rows} and {more} more", rows=place, more=more)
            self.remark(place + ": " + caveat)

    def remark(self, caveat: Notice) -> None:
        """Record a caveat about the whole table."""
        self.notices.append(f"{self.name}: " + caveat)

    def finish(self) -> Origin:
        """Raise every problem as one :class:`FileError`, or say where the table came from."""
        if self.problems:
            raise FileError(self.name, sorted(self.problems, key=lambda problem: problem.row or 0))
        return Origin(self.name, self.sha256, tuple(self.notices))


def read_table(
    table: TableLike,
    columns: Columns,
    *,
    required: Needs = (),
    encoding: str | None = None,
    allow_empty: bool = False,
) -> Table:
    """Read the ``columns`` (each name, with its other headers) of a file or a DataFrame.

    Call :meth:`Table.finish` when done.
    """
    sheet = load_sheet(table, Vocabulary(columns), encoding)
    return tabulate(sheet, columns, required=required, allow_empty=allow_empty)


def tabulate(
    sheet: Sheet,
    columns: Columns,
    *,
    required: Needs = (),
    allow_empty: bool = False,
    header: Sequence[str] | None = None,
) -> Table:
    """Find a sheet's header, unless it has none and one is given, and gather the columns."""
    vocabulary = Vocabulary(columns)
    start = 0
    if header is None:
        score, at = vocabulary.find_header(sheet.rows)
        filled = (at for at, row in enumerate(sheet.rows) if clean("".join(row)))
        if (at := at if score else next(filled, -1)) < 0:
            raise refusal(sheet.name, tr("is empty."))
        header, start = vocabulary.header_at(sheet.rows, at)
    table = Table(sheet.name, sheet.sha256, [], {}, {}, notices=list(sheet.notices))
    names = list(header)
    positions = _claim_columns(table, vocabulary, names, required)
    reaches = [
        [positions[name] + 1 for name in _choices(need) if name in positions] for need in required
    ]
    needed = max((min(reach, default=0) for reach in reaches), default=0)
    body = data_rows(sheet, start, names, needed, max(positions.values(), default=0) + 1)
    table.rows = body.numbers
    table.cells = {
        name: clean_all([row[at] for row in body.rows]) for name, at in positions.items()
    }
    table.problems += body.problems
    _point_out_unheaded(table, names, body.rows, min(positions.values(), default=0))
    table.notice(
        body.short,
        tr("fewer cells than the header has. The last ones were taken to be empty."),
    )
    for row in body.totals:
        table.remark(tr("row {row}: left out, as a row of totals.", row=row))
    if not body.rows and not allow_empty and not table.problems:
        table.problem(None, None, tr("has a header but no rows."))
    if not all(reaches) or not body.rows:
        table.finish()
    return table


def _point_out_unheaded(
    table: Table, names: list[str], rows: list[Sequence[str]], first: int
) -> None:
    """Numbers under a blank header may be the minutes of the degrees beside them."""
    sample = [row for row in rows[:_MOST_ROWS_NAMED] if len(row) >= len(names)]
    for at in range(first + 1, len(names) if sample else 0):
        if names[at - 1] and not names[at] and all(clean(row[at])[:1].isdigit() for row in sample):
            table.remark(
                tr(
                    "the numbers to the right of column {names} have no header, and were ignored.",
                    names=names[at - 1],
                ),
            )


def _choices(need: str | tuple[str, ...]) -> tuple[str, ...]:
    return (need,) if isinstance(need, str) else need


def _claim_columns(
    table: Table, vocabulary: Vocabulary, names: list[str], required: Needs
) -> dict[str, int]:
    found = vocabulary.match(names)
    for column, ((rank, position), *rivals) in found.items():
        used = table.headers[column] = names[position]
        for rival_rank, rival in rivals:
            if rival_rank == rank:
                cause = f"{used!r} and {names[rival]!r} both give the {column}. Keep one."
                table.problem(None, None, cause)
            elif rank:
                table.remark(
                    tr(
                        "the {column} was read from column {used}, and not from {names}.",
                        column=column,
                        used=used,
                        names=names[rival],
                    ),
                )
    claimed = {position for claims in found.values() for _, position in claims}
    strangers = [name for at, name in enumerate(names) if name and at not in claimed]
    slips = {vocabulary.resembles(name): name for name in strangers[:100]}
    for need in map(_choices, required):
        if not set(need) & set(found):
            seen = ", ".join(repr(name[:30]) for name in names[:12] if name)
            mend = f"Its headers are {seen}; rename one or add the column."
            if need[0] in slips:
                mend = f"If {slips[need[0]]!r} holds it, in the usual units, rename that."
            table.problem(None, None, tr("has no column {need!r}. {mend}", need=need[0], mend=mend))
    for meant, name in slips.items():
        if meant and meant not in found:
            table.remark(
                tr(
                    "column {name} was ignored. If it is meant as {meant}, rename it.",
                    name=name,
                    meant=meant,
                ),
            )
    return {column: claims[0][1] for column, claims in found.items()}
