"""Delimited text, workbooks and DataFrames, all as rows of text cells."""

import csv
import hashlib
import io
import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import cell_text
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.headers import HEADER_SEARCH_ROWS, Vocabulary
from felt_inverse.records.tables.limits import (
    EXCEL_ROWS,
    check_table_size,
    check_workbook_size,
    read_bytes,
    refusal,
    unpack,
)

_SEPARATORS = ",\t;|，、 "


@dataclass(frozen=True)
class Sheet:
    """A table before its header is known. ``rows[0]`` is row 1."""

    name: str
    sha256: str
    rows: Sequence[Sequence[str]]
    notices: list[Notice] = field(default_factory=list)
    separator: str = ""
    """Empty where the cells were never one line of text."""


def load_sheet(table: Any, vocabulary: Vocabulary, encoding: str | None) -> Sheet:
    """The cells of a file or a DataFrame. The headers settle the separator or the worksheet."""
    if isinstance(table, str | os.PathLike):
        return parse_sheet(read_bytes(table), Path(table).name, vocabulary, encoding)
    if not hasattr(table, "iloc") or not hasattr(table, "columns"):
        raise InputError(
            tr("A table is a file's path or a DataFrame, not a {name}.", name=type(table).__name__)
        )
    check_table_size("DataFrame", len(table), table.size)
    columns = [_frame_column(header, values) for header, values in table.items()]
    for level, header in enumerate(table.index.names):
        if header is not None and header not in table.columns:
            columns.append(_frame_column(header, table.index.get_level_values(level)))
    content = "\x1e".join(map("\x1f".join, columns)).encode(errors="backslashreplace")
    return Sheet("DataFrame", hashlib.sha256(content).hexdigest(), list(zip(*columns, strict=True)))


def _frame_column(header: object, values: Any) -> list[str]:
    # NumPy's own scalars print a float32 as 4.7, and are much faster than Timestamps for times.
    narrow = str(values.dtype).lower() == "float32" or re.fullmatch(
        r"datetime64\[\w+\]", str(values.dtype)
    )
    cells = values.to_numpy() if narrow else values.tolist()
    whole = str(values.dtype).startswith("int")
    return [cell_text(header), *map(str if whole else cell_text, cells)]


def parse_sheet(content: bytes, name: str, vocabulary: Vocabulary, encoding: str | None) -> Sheet:
    """The cells of a file's content, whatever its suffix claims."""
    sha256 = hashlib.sha256(content).hexdigest()
    if content.startswith(b"PK\x03\x04"):
        return Sheet(name, sha256, *_best_worksheet(content, name, vocabulary))
    text, notices = decode(content, name, encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    head = text[:100_000].split("\n", HEADER_SEARCH_ROWS)[:HEADER_SEARCH_ROWS]

    def merit(separator: str) -> int:
        lines = [line for line in head if separator in line]
        try:
            return vocabulary.find_header(list(_records(lines, separator, strict=False)))[0]
        except csv.Error:
            return 0

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    separator = max(merits, key=merits.__getitem__)
    if not merits[separator]:
        last = next((line for line in reversed(head) if line.strip()), "")
        separator = next((mark for mark in "\t;|, " if mark in last.strip()), ",")
    check_table_size(name, text.count("\n") - 1, 0 if separator == " " else text.count(separator))
    return Sheet(name, sha256, _split(text, separator, name), notices, separator)


def _records(lines: Any, separator: str, *, strict: bool) -> Iterator[list[str]]:
    if separator == " ":
        # NumPy heads its columns "# lon lat", where the mark is no column.
        lines = (re.sub(r"^# ", "#", re.sub(r"[^\S\n]+", " ", line.strip())) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(text: str, separator: str, name: str, *, repair: bool = True) -> list[list[str]]:
    rows: list[list[str]] = []
    cells = 0
    try:
        for row in _records(io.StringIO(text), separator, strict=True):
            rows.append(row)
            cells += len(row)
            if len(row) > 1000 or len(rows) % 1000 == 0:
                check_table_size(name, 0, cells)
    except csv.Error as error:
        unpadded = re.sub(rf'" +(?=[{separator}\n]|\Z)', '"', text) if repair else text
        if separator != " " and unpadded != text:  # spaces after a closing quote
            return _split(unpadded, separator, name, repair=False)
        cause = (
            'a cell opens with a quotation mark (") that does not close at its end, or is far too '
            'long. Remove the mark, or write "" for each one inside the cell.'
        )
        raise refusal(name, cause, len(rows) + 1) from error
    return rows


def _best_worksheet(
    content: bytes, name: str, vocabulary: Vocabulary
) -> tuple[list[list[str]], list[Notice]]:
    members = unpack(content, name)
    if not any(member.startswith("xl/") and member.endswith(".xml") for member in members):
        raise refusal(name, tr("is a zip archive, but no Excel workbook. Save it as .xlsx or CSV."))
    check_workbook_size(name, sum(d.count(b"<") - d.count(b"</") for d in members.values()), 0)
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for member, data in members.items():
            if b"<!DOCTYPE" in data[:10_000].replace(b"\0", b"") and "/media/" not in member:
                raise refusal(name, tr("declares XML entities, which no spreadsheet program does."))
            archive.writestr(member, data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            sheets = _worksheets(checked, name)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises nearly every kind for a damaged file
        raise refusal(
            name, tr("is a damaged workbook ({error}). Save it again.", error=error)
        ) from error
    merits = {title: vocabulary.find_header(rows)[0] for title, rows in sheets.items()}
    best = [title for title, merit in merits.items() if merit == max(merits.values())]
    notices = []
    if len(best) > 1:
        others = ", ".join(best[1:])
        notices.append(
            tr(
                "{name}: sheet {best} was read, and not {others}.",
                name=name,
                best=best[0],
                others=others,
            )
        )
    return sheets[best[0]] if best else [], notices


def _worksheets(stream: io.BytesIO, name: str) -> dict[str, list[list[str]]]:
    """The visible sheets. A formula gives its saved value, or its own text if none was saved."""
    import openpyxl

    def rows_of(sheet: Any) -> Any:
        sheet.reset_dimensions()  # some programs misstate them
        return sheet.iter_rows()

    sheets: dict[str, list[list[str]]] = {}
    saved = None
    cells = characters = 0
    for sheet in openpyxl.load_workbook(stream, read_only=True, keep_links=False).worksheets:
        if sheet.sheet_state != "visible":
            continue
        rows = sheets[sheet.title] = []
        formulas = set()
        for number, row in enumerate(rows_of(sheet)):
            cells += len(row) + 1
            rows.append([_workbook_text(cell) for cell in row] if row else [])
            # Formatting alone may reach down to a sheet's very last row.
            counts = any(rows[-1]) or number >= EXCEL_ROWS
            check_table_size(name, number if counts else 0, cells)
            if not row:
                continue
            # One long text may be shared by every cell, and costs the file nothing.
            characters += sum(map(len, rows[-1]))
            check_workbook_size(name, 0, characters)
            formulas |= {(number, at) for at, cell in enumerate(row) if cell.data_type == "f"}
        while rows and not any(rows[-1]):
            rows.pop()
        if formulas:
            saved = saved or openpyxl.load_workbook(
                stream, read_only=True, data_only=True, keep_links=False
            )
            for number, row in enumerate(itertools.islice(rows_of(saved[sheet.title]), len(rows))):
                for at, cell in enumerate(row):
                    if (number, at) in formulas and (cell.value, cell.data_type) != (None, "n"):
                        rows[number][at] = _workbook_text(cell)
                        characters += len(rows[number][at])
                check_workbook_size(name, 0, characters)
    return sheets


def _workbook_text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "d" and "h" not in cell.number_format.lower():
        return cell_text(value).removesuffix("T00:00:00")
    if type(value) is int and re.fullmatch("0{2,20}", cell.number_format):  # a code shown as 007
        return str(value).zfill(len(cell.number_format))
    return cell_text(value)
