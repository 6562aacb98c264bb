"""Writing tables that spreadsheets open as they are, and that our readers read back."""

import csv
import math
import numbers
from pathlib import Path
from typing import TYPE_CHECKING

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import cell_text, guard
from felt_inverse.records.tables.limits import EXCEL_ROWS

if TYPE_CHECKING:
    import pandas as pd

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_LONGEST_EXCEL_TEXT = 32_767


def write_table(frame: "pd.DataFrame", path: PathLike) -> None:
    """Write a DataFrame, without its index, as .csv, .tsv or .xlsx: whole or not at all.

    Text files are UTF-8 with a byte-order mark, which Japanese Excel needs. In them, text that a
    spreadsheet would run (``=SUM(A1)``) or take for a date (``7-8``) stands behind an apostrophe,
    which the readers remove.

    Parameters
    ----------
    frame : DataFrame
        A GeoDataFrame's geometry is written as well-known text.
    path : path
        Its suffix chooses the format. A file that is there is replaced.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import pandas as pd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "counts.csv")
    ...     write_table(pd.DataFrame({"site": ["Edo"], "count": ["7-8"]}), path)
    ...     path.read_text(encoding="utf-8-sig").split()
    ['site,count', "Edo,'7-8"]
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (*_SEPARATORS, ".xlsx"):
        raise InputError(tr("{path}: a table's name must end in .csv, .tsv or .xlsx.", path=path))
    columns = [[str(header), *values.tolist()] for header, values in frame.items()]
    with whole_file(path) as scratch:
        if suffix == ".xlsx":
            _write_workbook(columns, scratch)
            return
        with scratch.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
            texts = ([_csv_text(value) for value in column] for column in columns)
            csv.writer(file, delimiter=_SEPARATORS[suffix]).writerows(zip(*texts, strict=True))


def _csv_text(value: object) -> str:
    return cell_text(value) if isinstance(value, numbers.Real) else guard(cell_text(value))


def _write_workbook(columns: list[list[object]], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    def content(value: object) -> object:
        if isinstance(value, numbers.Real) and math.isfinite(value):
            return value
        text = cell_text(value)
        if ILLEGAL_CHARACTERS_RE.search(text) or len(text) > _LONGEST_EXCEL_TEXT:
            raise InputError(
                tr(
                    "{name}: a workbook cannot hold {text!r}. Write a .csv.",
                    name=path.name,
                    text=text[:40],
                )
            )
        # The readers remove a guarding apostrophe from any table, so a real one needs its guard.
        return guard(text) if text.startswith("'") else text or None

    if columns and len(columns[0]) > EXCEL_ROWS:
        raise InputError(
            tr("{name}: a workbook cannot hold so many rows. Write a .csv.", name=path.name)
        )
    rows = [[content(value) for value in row] for row in zip(*columns, strict=True)]
    book = Workbook(write_only=True)
    sheet = book.create_sheet("table")
    for row in rows:
        cells = [WriteOnlyCell(sheet, value) for value in row]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type, cell.number_format = "s", "@"
        sheet.append(cells)
    book.save(path)
