"""A table's named columns of text, their values, and all their problems at once."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from felt_inverse.arrays import Floats, Texts
from felt_inverse.errors import FileError, InputError, Notice, Problem
from felt_inverse.locale import joined, tr
from felt_inverse.records.tables.cells import (
    EXCEL_ERROR,
    is_missing,
    parse_decimal,
    parse_ratio,
    range_from_date,
)
from felt_inverse.records.tables.headers.layout import Layout
from felt_inverse.records.tables.origin import Origin, Reading, announce

_Value = TypeVar("_Value")
_Blank = TypeVar("_Blank")
_MOST_ROWS_NAMED = 8
_ENDS_OF_LONG_CAUSE = 300


def about_rows(rows: Sequence[int], caveat: str) -> Notice:
    """A caveat, behind the numbers of the first few of its rows."""
    shown = joined(map(str, rows[:_MOST_ROWS_NAMED]))
    place = tr("rows {rows}", rows=shown) if len(rows) > 1 else tr("row {row}", row=shown)
    if (more := len(rows) - _MOST_ROWS_NAMED) > 0:
        place = tr("{rows} and {more} more", rows=place, more=more)
    return place + ": " + caveat


@dataclass
class Table:
    """A table's known columns as text. Faults gather in it until :meth:`finish` raises them.

    Methods take a column's name; an ``index`` counts the data rows from 0. A column counts as used
    once :meth:`text` or :meth:`parse` has given its cells.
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
    layout: Layout = field(default_factory=Layout)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether the coordinates have decimal commas, which settles what 1,234 means elsewhere."""
        coordinates = " ".join(self.cells.get("latitude", []) + self.cells.get("longitude", []))
        return coordinates.count(",") > coordinates.count(".")

    def keep(self, indices: Sequence[int]) -> None:
        """Drop all the other rows."""
        self.rows = [self.rows[index] for index in indices]
        self.cells = {name: [cells[i] for i in indices] for name, cells in self.cells.items()}

    def ignore(self, column: str, why: str = "") -> None:
        """Drop a column, with a few words on why for the table's :class:`Origin`."""
        self.cells.pop(column, None)
        self.layout.used.discard(column)
        self.layout.parsed.discard(column)
        self.layout.note(column, why)

    def text(self, column: str) -> list[str]:
        """A column's cells; all empty if the table lacks it."""
        self.layout.used.add(column)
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
        cells = self.text(column)
        self.layout.parsed.add(column)
        values: dict[str, _Value | _Blank] = dict.fromkeys(cells, blank)
        causes: dict[str, str] = {}
        markers = set()
        for cell in values:
            if is_missing(cell):
                if needed and cell:
                    causes[cell] = tr("is {cell!r}. Fill it in or remove the row.", cell=cell)
                elif needed:
                    causes[cell] = tr("is empty. Fill it in or remove the row.")
                elif cell:
                    markers.add(cell)
                continue
            try:
                values[cell] = parser(cell)
            except InputError as error:
                causes[cell] = str(error)
                if cell[0] == "=" or EXCEL_ERROR.fullmatch(cell):
                    causes[cell] = tr(
                        "{cell!r} is a formula without a value. Type the value.", cell=cell
                    )
        if causes:
            for index, cell in enumerate(cells):
                if cell in causes:
                    self.problem(index, column, causes[cell])
        if markers:
            self.notice(
                [index for index, cell in enumerate(cells) if cell in markers],
                tr(
                    "{words} in column {header} was read as not given.",
                    words=joined(sorted(markers)),
                    header=self.headers.get(column, column),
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
                limit = (
                    tr("less than {limit:g}", limit=low)
                    if value < low
                    else tr("more than {limit:g}", limit=high)
                )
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

    def fractions(self, columns: Sequence[str], *, bare: float | None = None) -> list[Floats]:
        """Columns of ratios, from 0 to 1. A cell or its header may say %, 割 or fraction.

        Where neither does, the whole is ``bare``. By default that is 100 if any such value of these
        columns is above 1; if none is, it is 1, with a caveat.
        """
        parsed = {}
        for column in columns:
            remark, header = self.layout.take(column, "ratio"), self.headers.get(column, "").lower()
            whole = 100.0 if re.search("[%％]|percent", header) else math.nan
            values, wholes = self.intervals(column, parse_ratio, (math.nan, math.nan))
            parsed[column] = (
                values,
                np.nan_to_num(wholes, nan=float(remark.value) if remark else whole),
            )
        largest = max(np.nan_to_num(v[np.isnan(w)]).max(initial=0) for v, w in parsed.values())
        if bare is None and 0 < largest <= 1:
            self.remark(
                tr(
                    "the ratios were read as fractions, with 1 for 100 %. If they are percentages, "
                    "add (%) to the header."
                )
            )
        found = []
        for column, (values, wholes) in parsed.items():
            ratios = values / np.nan_to_num(wholes, nan=bare or (100 if largest > 1 else 1))
            for index in np.flatnonzero(outside := (ratios < 0) | (ratios > 1)):
                cause = tr(
                    "{cell} is not a ratio from 0 to 1, or from 0% to 100%.",
                    cell=self.cells[column][index],
                )
                self.problem(int(index), column, cause)
            found.append(np.where(outside, math.nan, ratios))
        return found

    def point_out_nines(self, column: str, values: Floats) -> None:
        """99 or 9999, far above the other values, may stand for "unknown"."""
        nines = np.isin(values, (99, 999, 9999, 99999, 999999))
        usual = values[~nines & np.isfinite(values)].max(initial=0)
        self.notice(
            np.flatnonzero(nines & (values > 3 * usual)),
            tr(
                "a {header} of all nines, far above the rest. If it means unknown, leave it blank.",
                header=self.headers.get(column, column),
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
                    "{range}. Write ranges with ~ to prevent it.",
                    date=date,
                    range=ranges[date],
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
        if rows := [self.rows[index] for index in indices]:
            self.remark(about_rows(rows, caveat))

    def remark(self, caveat: Notice) -> None:
        """Record a caveat about the whole table."""
        self.notices.append(f"{self.name}: " + caveat)

    def finish(self) -> Origin:
        """Raise every problem as one :class:`FileError`, or say where the table came from."""
        layout = self.layout
        notices = (*self.notices, *(f"{self.name}: " + each for each in layout.unheeded()))
        columns = layout.uses(refused=bool(self.problems))
        origin = Origin(self.name, self.sha256, notices, columns, len(self), layout.format)
        announce(Reading(origin, layout.row_numbers, layout.raw_rows, layout.is_users_file))
        if self.problems:
            raise FileError(self.name, sorted(self.problems, key=lambda problem: problem.row or 0))
        return origin
