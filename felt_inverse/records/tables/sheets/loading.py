"""Telling what a table is from its content, whatever its suffix claims."""

import hashlib
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, bundled
from felt_inverse.locale import tr
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.limits import read_bytes
from felt_inverse.records.tables.sheets.delimited import delimited_rows
from felt_inverse.records.tables.sheets.features import bare_json, json_sheet
from felt_inverse.records.tables.sheets.foreign import refuse_foreign_text
from felt_inverse.records.tables.sheets.frames import frame_sheet
from felt_inverse.records.tables.sheets.sheet import Sheet
from felt_inverse.records.tables.sheets.workbooks import is_workbook, workbook_sheet

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[{\[])')
_TEXT_FORMATS = {"\t": "TSV", " ": "text"}


def load_sheet(table: Any, vocabulary: Vocabulary, encoding: str | None) -> Sheet:
    """The cells of a file or a DataFrame. The headers settle the separator or the worksheet."""
    if isinstance(table, str | os.PathLike):
        sheet = parse_sheet(read_bytes(table), Path(table).name, vocabulary, encoding)
        return replace(sheet, is_users_file=not _is_bundled(table))
    if not hasattr(table, "iloc") or not hasattr(table, "columns"):
        raise InputError(
            tr("A table is a file's path or a DataFrame, not a {name}.", name=type(table).__name__)
        )
    return frame_sheet(table, vocabulary)


def _is_bundled(path: PathLike) -> bool:
    return any(Path(path).is_relative_to(bundled(each)) for each in ("catalogs", "historical"))


def parse_sheet(content: bytes, name: str, vocabulary: Vocabulary, encoding: str | None) -> Sheet:
    """The cells of a file's content."""
    blank = Sheet(name, hashlib.sha256(content).hexdigest(), [], is_users_file=True)
    if is_workbook(content):
        return workbook_sheet(content, blank, vocabulary)
    text, notices = decode(content, name, encoding)
    blank = replace(blank, notices=notices)
    if _JSON.match(bare := bare_json(text)):
        return json_sheet(bare, blank)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    refuse_foreign_text(text, name)
    rows, separator = delimited_rows(text, name, vocabulary)
    kind = _TEXT_FORMATS.get(separator, "CSV")
    return replace(blank, rows=rows, separator=separator, format=kind)
