"""LibreOffice's spreadsheets (.ods), in which one element may stand for many rows or cells."""

import io
import re
from collections.abc import Iterator
from typing import Any

from felt_inverse.records.tables.limits import check_table_size, check_workbook_size

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}


def ods_worksheets(content_xml: bytes, name: str) -> dict[str, list[list[str]]]:
    """The visible sheets, without the blank rows and cells that pad them to the program's size."""
    from defusedxml import ElementTree

    sheets: dict[str, list[list[str]]] = {}
    hidden, rows = set(), list[list[str]]()
    blanks = cells = characters = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content_xml), forbid_dtd=True):
        if element.tag == _TABLE + "table-row":
            row, times = _row(element, name), _times(element, "rows")
            element.clear()
            if not row:
                blanks += times
                continue
            cells += len(row) * times + blanks
            characters += sum(map(len, row)) * times
            check_table_size(name, len(rows) + blanks + times - 1, cells)
            check_workbook_size(name, 0, characters)
            rows += [[]] * blanks + [row] * times
            blanks = 0
        elif element.tag == _STYLE + "style":
            if any(each.get(_TABLE + "display") == "false" for each in element):
                hidden.add(element.get(_STYLE + "name"))
        elif element.tag == _TABLE + "table":
            if element.get(_TABLE + "style-name") not in hidden:
                sheets[element.get(_TABLE + "name", "")] = rows
            rows, blanks = [], 0
    return sheets


def _times(element: Any, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _row(element: Any, name: str) -> list[str]:
    row: list[str] = []
    blanks = 0
    for cell in (each for each in element if each.tag in _CELLS):
        text, times = _cell(cell), _times(cell, "columns")
        if text:
            check_table_size(name, 0, len(row) + blanks + times)
            row += [""] * blanks + [text] * times
        blanks = 0 if text else blanks + times
    return row


def _cell(cell: Any) -> str:
    """A number's value, and not its rounded look. A comment is no part of it."""
    shown = "\n".join("".join(_words(each)) for each in cell.findall(_TEXT + "p"))
    kind, value = cell.get(_OFFICE + "value-type"), cell.get(_OFFICE + "value")
    if kind == "percentage" and value:
        return f"{float(value) * 100:.12g}%"
    if kind in ("float", "currency") and value:
        is_code = re.fullmatch("0[0-9]+", shown) and shown.lstrip("0") == value
        return shown if is_code else str(value).removesuffix(".0")
    if kind == "date":
        return str(cell.get(_OFFICE + "date-value", shown))
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)[.\d]*S", cell.get(_OFFICE + "time-value", "")):
        return ":".join(part.zfill(2) for part in clock.groups())
    if not shown and kind is None and (formula := cell.get(_TABLE + "formula")):
        return "=" + str(formula).partition("=")[2]
    return shown


def _words(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag]
        elif child.tag != _TEXT + "ruby-text":
            yield from _words(child)
        yield child.tail or ""
