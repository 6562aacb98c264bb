"""Excel's and LibreOffice's workbooks: the worksheet that holds the table."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.records.tables.cells import cell_text
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.limits import (
    EXCEL_ROWS,
    check_table_size,
    check_workbook_size,
    refusal,
    unpack,
)
from felt_inverse.records.tables.sheets.foreign import foreign_archive, not_a_table
from felt_inverse.records.tables.sheets.open_document import ods_worksheets
from felt_inverse.records.tables.sheets.sheet import Sheet

Worksheets: TypeAlias = dict[str, list[list[str]]]
_DATE_SERIALS = 2_950_000
"""A workbook's dates end with the year 9999."""
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as workbooks do, and as some other documents do too."""
    return content.startswith((_ZIP, _COMPOUND))


def workbook_sheet(content: bytes, blank: Sheet, vocabulary: Vocabulary) -> Sheet:
    """The visible worksheet with the most known headers."""
    name = blank.name
    kind, read = (_zipped if content.startswith(_ZIP) else _compound)(content, name)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            sheets = read(name)
    except InputError:
        raise
    except Exception as error:  # the libraries raise nearly every kind for a damaged file
        raise refusal(
            name, tr("is a damaged workbook ({error}). Save it again.", error=error)
        ) from error
    merits = {title: vocabulary.find_header(rows)[0] for title, rows in sheets.items()}
    best = [title for title, merit in merits.items() if merit == max(merits.values())]
    notices = []
    if len(best) > 1:
        notices.append(
            tr(
                "{name}: sheet {best} was read, and not {others}.",
                name=name,
                best=best[0],
                others=joined(best[1:]),
            )
        )
    return replace(blank, rows=sheets[best[0]] if best else [], notices=notices, format=kind)


def _zipped(content: bytes, name: str) -> tuple[str, Callable[[str], Worksheets]]:
    members = unpack(content, name)
    is_ods = b"opendocument.spreadsheet" in members.get("mimetype", b"")
    is_xlsx = any(re.fullmatch(r"xl/.*\.xml", member) for member in members)
    if not (is_ods or is_xlsx) or "xl/workbook.bin" in members:
        raise foreign_archive(members, name)
    check_workbook_size(name, sum(d.count(b"<") - d.count(b"</") for d in members.values()), 0)
    if is_ods:
        if b"encryption-data" in members.get("META-INF/manifest.xml", b""):
            raise _locked(name)
        return "ods", partial(ods_worksheets, members.get("content.xml", b""))
    for member, data in members.items():
        if b"<!DOCTYPE" in data[:10_000].replace(b"\0", b"") and "/media/" not in member:
            raise refusal(name, tr("declares XML entities, which no spreadsheet program does."))
    return "xlsx", partial(_xlsx_worksheets, members)


def _compound(content: bytes, name: str) -> tuple[str, Callable[[str], Worksheets]]:
    """Office's old container lists its parts by name, in UTF-16."""

    def holds(part: str) -> bool:
        return (part + "\0").encode("utf-16-le") in content

    if holds("EncryptedPackage"):
        raise _locked(name)
    for part, kind in (("WordDocument", "Word"), ("PowerPoint Document", "PowerPoint")):
        if holds(part) and not holds("Workbook"):
            raise not_a_table(name, kind)
    return "xls", partial(_xls_worksheets, content)


def _locked(name: str) -> InputError:
    return refusal(name, tr("is locked by a password. Save a copy without one."))


def _xls_worksheets(content: bytes, name: str) -> Worksheets:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return cell_text(cell.value)
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = int(cell.value) if cell.value.is_integer() else cell.value
        if is_date := cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < _DATE_SERIALS:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment.time() if value < 1 else moment
        return _shown(value, style.format_str if style else "", is_date=is_date)

    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise _locked(name) from error
        raise
    sheets: Worksheets = {}
    cells = characters = 0
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        cells += sum(map(sheet.row_len, range(sheet.nrows))) + sheet.nrows
        check_table_size(name, sheet.nrows - 1, cells)
        if not sheet.visibility:
            rows = sheets[sheet.name] = [list(map(text, row)) for row in sheet.get_rows()]
            characters += sum(len(cell) for row in rows for cell in row)
            check_workbook_size(name, 0, characters)
        book.unload_sheet(number)
    return sheets


def _xlsx_worksheets(members: dict[str, bytes], name: str) -> Worksheets:
    """The visible sheets. A formula gives its saved value, or its own text if none was saved."""
    import openpyxl

    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for member, data in members.items():
            archive.writestr(member, data)

    def rows_of(sheet: Any) -> Any:
        sheet.reset_dimensions()  # some programs misstate them
        return sheet.iter_rows()

    sheets: Worksheets = {}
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
    if value is None or isinstance(value, str):
        return value or ""
    return _shown(value, cell.number_format, is_date=cell.data_type == "d")


def _shown(value: Any, number_format: str, *, is_date: bool) -> str:
    """A value as text, with what its cell's format adds to its meaning."""
    if is_date and "h" not in number_format.lower():
        return cell_text(value).removesuffix("T00:00:00")
    if type(value) is int and re.fullmatch("0{2,20}", number_format):  # a code shown as 007
        return str(value).zfill(len(number_format))
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return f"{value * 100:.12g}%"
    return cell_text(value)
