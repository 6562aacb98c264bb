"""The corrections table. Only a person changes it: by hand, or a row at a time from the workbench.

Whatever else it holds, such as further columns or rows that make no sense, is written back as is.
"""

import csv
import io
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.project.paths import CORRECTIONS
from felt_inverse.project.settings import too_new
from felt_inverse.project.sources.anchors import Anchor
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.count_words import format_count, parse_count
from felt_inverse.records.tables.cells import clean, guard, is_comment, range_from_date
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.sheets import parse_sheet

FORMAT_VERSION = 1
# These words are part of the format, and so do not follow the catalogue.
ACTIONS = {
    "accept": "採用", "reject": "除外", "recount": "回数訂正", "redate": "日付訂正", "add": "追加",
}  # fmt: skip
COLUMNS = {
    "action": "操作", "diary": "日記", "file": "ファイル", "line": "行", "text": "原文",
    "count": "回数", "date": "日付", "site": "地点", "note": "備考", "before": "前の文",
    "after": "後の文", "read_count": "読み取った回数", "read_date": "読み取った日付",
    "format_version": "形式の版",
}  # fmt: skip
_VOCABULARY = Vocabulary({name: [japanese] for name, japanese in COLUMNS.items()})
_VALUES = ("count", "date", "site")
_MOST_SHOCKS = 30_000
"""Excel's number for a date, made from a range such as 7-8, is larger."""


@dataclass(frozen=True)
class Correction:
    """One row, as text. ``read_count`` and ``read_date`` are what the reader then made of it."""

    action: str
    diary: str = ""
    file: str = ""
    line: str = ""
    text: str = ""
    count: str = ""
    date: str = ""
    site: str = ""
    note: str = ""
    before: str = ""
    after: str = ""
    read_count: str = ""
    read_date: str = ""
    row: int = field(default=0, compare=False)
    """As a spreadsheet numbers it."""

    def supersedes(self, earlier: "Correction") -> bool:
        """Whether an earlier row on the same passage has nothing more to say."""
        if earlier.action == "add" or earlier.note:
            return False
        values = ((getattr(each, name) for each in (earlier, self)) for name in _VALUES)
        return self.action == "reject" or all(new or not old for old, new in values)

    def check(self) -> None:
        """Refuse a row that could not be applied to any page."""
        if self.action not in ACTIONS:
            raise InputError(
                tr(
                    "{action!r} is not a correction. Write one of {choices}.",
                    action=self.action,
                    choices=joined(f"{name} ({word})" for name, word in ACTIONS.items()),
                )
            )
        if not self.text and self.action != "add":
            raise InputError(tr("Give the words that it corrects, in the column text."))
        if not self.count and self.action == "recount":
            raise InputError(tr("Give the number of shocks, such as 3, 7~8 or >=10."))
        if not self.date and self.action in ("redate", "add"):
            raise InputError(tr("Give the date, with its year."))
        if self.count:
            plain_count(self.count)
        if self.date:
            convert_date(self.date)


def anchor_of(correction: Correction) -> Anchor:
    """A correction's words, and those round them."""
    line = unicodedata.normalize("NFKC", correction.line).removesuffix(".0")
    number = int(line) if line.isdecimal() and len(line) < 10 else 0
    return Anchor(correction.text, correction.before, correction.after, number)


def plain_count(text: str) -> str:
    """A count as the tables write it, even if Excel took it for a date.

    >>> plain_count("7月8日"), plain_count("二三度")
    ('7~8', '2~3')
    """
    low, high = parse_count(range_from_date(text) or text)
    if low > _MOST_SHOCKS:
        raise InputError(
            tr("{count} is too many for one passage. Write a range as 7~8.", count=text)
        )
    return format_count(low, high) or ">=0"


class CorrectionsTable:
    """The content of the file. A new one has its headers in ``language``."""

    def __init__(self, content: bytes, language: str = "en") -> None:
        self._rows = [list(COLUMNS.values() if language == "ja" else COLUMNS)]
        self.warnings: list[str] = []
        if content.strip(b"\xef\xbb\xbf \r\n"):
            sheet = parse_sheet(content, CORRECTIONS, _VOCABULARY, None)
            self._rows, self.warnings = [list(row) for row in sheet.rows], list(sheet.notices)
        self._top = _VOCABULARY.find_header(self._rows)[1]
        claims = _VOCABULARY.match(self._rows[self._top])
        self._at = {name: claim[0][1] for name, claim in claims.items()}
        if not {"action", "text"} <= set(claims) or any(len(each) > 1 for each in claims.values()):
            cause = tr(
                "needs its row of headers, with each of these at most once: {headers}.",
                headers=joined(COLUMNS),
            )
            raise refusal(CORRECTIONS, cause)
        self.corrections = [
            self._read(number, row)
            for number, row in enumerate(self._rows[self._top + 1 :], self._top + 2)
            if clean("".join(row)) and not is_comment(row[0])
        ]

    def _read(self, number: int, row: list[str]) -> Correction:
        cells = {name: clean(row[at]) for name, at in self._at.items() if at < len(row)}
        version = unicodedata.normalize("NFKC", cells.pop("format_version", ""))
        if version.isdecimal() and float(version) > FORMAT_VERSION:
            raise refusal(CORRECTIONS, too_new(version, FORMAT_VERSION), number)
        word = unicodedata.normalize("NFKC", cells.pop("action", "")).lower()
        action = next((name for name, japanese in ACTIONS.items() if word == japanese), word)
        return Correction(action, **cells, row=number)

    def with_row(self, correction: Correction, instead_of: Collection[int] = ()) -> bytes:
        """The file's content with one more correction, in place of some rows."""
        rows, at = [list(row) for row in self._rows], dict(self._at)
        header = rows[self._top]
        is_japanese = clean(header[at["action"]]) == COLUMNS["action"]
        header += [""] * (max(map(len, rows)) - len(header))
        for name in (name for name in COLUMNS if name not in at):
            at[name] = len(header)
            header.append(COLUMNS[name] if is_japanese else name)
        cells = vars(correction) | {"format_version": str(FORMAT_VERSION)}
        if is_japanese:
            cells["action"] = ACTIONS[correction.action]
        rows.append([""] * len(header))
        for name in COLUMNS:
            rows[-1][at[name]] = guard(cells[name])
        return _content([row for number, row in enumerate(rows, 1) if number not in instead_of])

    def without_rows(self, numbers: Collection[int]) -> bytes:
        """The file's content without some corrections."""
        return _content([row for at, row in enumerate(self._rows, 1) if at not in numbers])


def _content(rows: list[list[str]]) -> bytes:
    """UTF-8 with a byte-order mark, which Japanese Excel needs."""
    text, width = io.StringIO(), max(map(len, rows))
    csv.writer(text).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")
