"""The one reader behind every table: from a file or a DataFrame to named columns of text.

>>> import pandas as pd
>>> table = read_table(pd.DataFrame({"Place": ["Edo"], "Height (m)": ["３,５"]}),
...                    {"name": ["place"], "height_m": []}, required=["name"])
>>> table.text("name"), table.numbers("height_m", low=0)
(['Edo'], array([3.5]))
>>> table.finish().name
'DataFrame'
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias, Union

from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import clean, clean_all
from felt_inverse.records.tables.columns import Table
from felt_inverse.records.tables.data_rows import data_rows
from felt_inverse.records.tables.headers import Columns, Vocabulary
from felt_inverse.records.tables.headers.layout import Layout, claim_columns
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.sheets import Sheet, load_sheet

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Needs", "Table", "TableLike", "read_table", "tabulate"]

TableLike: TypeAlias = Union[PathLike, "pd.DataFrame"]
"""The path of delimited text, a workbook or GeoJSON; a DataFrame; or a GeoDataFrame in any CRS."""

Needs: TypeAlias = Sequence[str | tuple[str, ...]]
"""The columns that a table must have. A tuple asks for any one of its columns."""

_ROWS_SAMPLED = 8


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
    at = start = 0
    if header is None and sheet.is_plain:
        header, start = [clean(cell) for cell in sheet.rows[0]], 1
    elif header is None:
        score, at = vocabulary.find_header(sheet.rows)
        filled = (at for at, row in enumerate(sheet.rows) if clean("".join(row)))
        if (at := at if score else next(filled, -1)) < 0:
            raise refusal(sheet.name, tr("is empty."))
        header, start = vocabulary.header_at(sheet.rows, at)
    names = list(header)
    headings, problems, caveats = claim_columns(names, vocabulary, sheet.geometry)
    positions = {each.column: each.position for each in headings if each.column}
    needs = [(need,) if isinstance(need, str) else need for need in required]
    reaches = [[positions[name] + 1 for name in need if name in positions] for need in needs]
    needed = max((min(reach, default=0) for reach in reaches), default=0)
    body = data_rows(sheet, start, names, needed, max(positions.values(), default=0) + 1)
    notes = [*map(" ".join, sheet.rows[:at]), *body.notes]
    table = Table(
        sheet.name,
        sheet.sha256,
        body.numbers,
        {name: clean_all([row[at] for row in body.rows]) for name, at in positions.items()},
        {each.column: each.header for each in headings if each.column},
        notices=list(sheet.notices),
        layout=Layout(sheet.format, sheet.is_users_file, headings, notes, body.numbers, body.rows),
    )
    problems += [
        table.layout.lacks(need[0]) for need, reach in zip(needs, reaches, strict=True) if not reach
    ]
    for cause in problems:
        table.problem(None, None, cause)
    for caveat in caveats:
        table.remark(caveat)
    table.problems += body.problems
    _point_out_unheaded(table, names, body.rows, min(positions.values(), default=0))
    table.notice(
        body.short, tr("fewer cells than the header has. The last ones were taken to be empty.")
    )
    for row in body.totals:
        table.remark(tr("row {row}: left out, as a row of totals.", row=row))
    if not body.rows and not allow_empty and not table.problems:
        table.problem(None, None, tr("has a header but no rows."))
    if not all(reaches) or (not body.rows and table.problems):
        table.finish()
    return table


def _point_out_unheaded(
    table: Table, names: list[str], rows: list[Sequence[str]], first: int
) -> None:
    """Numbers under a blank header may be the minutes of the degrees beside them."""
    sample = [row for row in rows[:_ROWS_SAMPLED] if len(row) >= len(names)]
    for at in range(first + 1, len(names) if sample else 0):
        if names[at - 1] and not names[at] and all(clean(row[at])[:1].isdigit() for row in sample):
            table.remark(
                tr(
                    "the numbers to the right of column {header} have no header, and were ignored.",
                    header=names[at - 1],
                ),
            )
