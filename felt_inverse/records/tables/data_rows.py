"""Telling the rows of data below a header from the notes, units and totals among them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from felt_inverse.errors import Problem
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import clean, is_comment, is_unit
from felt_inverse.records.tables.limits import check_table_size
from felt_inverse.records.tables.sheets import Sheet

_NOTE = re.compile(r"[#※]|```|(?:notes?|sources?|注\d*|出典|備考) ?[:：)）]", re.IGNORECASE)
_TOTALS = ("total", "totals", "sum", "合計", "総計", "計")


@dataclass
class DataRows:
    """The rows of data, each reaching the last column that is read, and what was odd among them."""

    numbers: list[int] = field(default_factory=list)
    rows: list[Sequence[str]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    short: list[int] = field(default_factory=list)
    """The indices of the rows that were filled out with empty cells."""
    totals: list[int] = field(default_factory=list)
    """The numbers of the rows of totals, which were left out."""
    notes: list[str] = field(default_factory=list)


def data_rows(sheet: Sheet, start: int, header: list[str], needed: int, used: int) -> DataRows:
    """The data from ``sheet.rows[start]`` on.

    The first ``needed`` cells hold all the required columns, and the first ``used`` all that are
    read.
    """
    found = DataRows()
    below = sheet.rows[start:]
    width = len(header)
    check_table_size(sheet.name, 0, used * sum(map(bool, below)))  # as short rows are filled out
    usual = max(Counter(map(len, below)).most_common(1), default=(width, 0))[0]
    if not sheet.first_row:  # features and XML elements have no notes among them
        found.numbers = [number for number, row in enumerate(below, start) if row]
        found.rows = [row for row in below if row]
        return found
    # Most rows are plainly data by their first cell.
    firsts = {row[0] for row in below if row}
    doubtful = {
        cell for cell in firsts if not cell.isdigit() and _may_not_be_data(clean(cell), header[0])
    }
    for number, row in enumerate(below, start + 1):
        if len(row) != width or row[0] in doubtful:
            cells = [clean(cell) for cell in row]
            first, *rest = [cell for cell in cells if cell] or [""]
            alone = not rest or (is_comment(row[0]) and len(row) != width)
            if not first or cells == header:
                continue
            if alone and width > 1 and _NOTE.match(first):
                found.notes.append(" ".join(cells))
                continue
            if not found.rows and all(map(is_unit, cells)):
                continue
            following = sheet.rows[number : number + 1]
            if first.lower() in _TOTALS and (
                not all(cells[:used]) or not any(map("".join, following))
            ):
                found.totals.append(number)
                continue
            if sheet.separator and (
                advice := _misfit(cells, sheet.separator, width, usual, needed)
            ):
                cause = tr(
                    "has {count} cells, and the header has {width}. {advice}",
                    count=len(row),
                    width=width,
                    advice=advice,
                )
                found.problems.append(Problem(cause, number))
                continue
            if sheet.separator and len(row) < used:
                found.short.append(len(found.rows))
            row = [*row, *[""] * (used - len(row))]
        found.numbers.append(number)
        found.rows.append(row)
    return found


def _may_not_be_data(first: str, first_header: str) -> bool:
    odd = _NOTE.match(first) or is_unit(first)
    return bool(odd) or first == first_header or first.lower() in _TOTALS


def _misfit(cells: list[str], separator: str, width: int, usual: int, needed: int) -> str | None:
    """In text, a separator too many or too few moves the later cells into the wrong columns."""
    if any(cells[width:]) or (len(cells) > max(width, usual) and cells[width - 1]):
        return tr("Put quotation marks round a cell that holds the separator.")
    if len(cells) < (width if separator == " " else needed):
        return tr("Keep a place for each empty cell, and begin a note with #.")
    return None
