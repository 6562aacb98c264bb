"""Text whose cells stand between commas, tabs or the like."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from felt_inverse.locale import tr
from felt_inverse.records.tables.headers import HEADER_SEARCH_ROWS, Vocabulary
from felt_inverse.records.tables.limits import check_table_size, refusal

_SEPARATORS = ",\t;|，、 "


def delimited_rows(text: str, name: str, vocabulary: Vocabulary) -> tuple[list[list[str]], str]:
    """The rows, and the separator: the one under which most headers are known."""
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
    return _split(text, separator, name), separator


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
        cause = tr(
            'a cell opens with a quotation mark (") that does not close at its end, or is far too '
            'long. Remove the mark, or write "" for each one inside the cell.'
        )
        raise refusal(name, cause, len(rows) + 1) from error
    return rows
