"""Columns that a reader does not use, though they would change what the table means."""

import re
import unicodedata

from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import is_missing, plain_code
from felt_inverse.records.tables.headers.remarks import squeeze
from felt_inverse.records.tables.table import Table

_CLEAR = ("0", "false", "no", "n", "none", "ok", "good", "なし", "無")
_FLAGS = re.compile(
    r".*(?:flags?|flagged|フラグ)|excluded?|suspect|reject(?:ed)?|outlier|omit|ignore|deleted?|used?"
    r"|included?|(?:in)?valid|qc|除外.?|削除|採用|採否|使用|[有無]効"
)
_MEANINGS = re.compile(
    r"quality|weights?|reliability|nresp|responses|units?|rate|信頼度|品質|確度|重み|回答数|単位"
)


def is_flagged(cell: str) -> bool:
    """Whether a cell of flags holds one. ShakeMap's rule is: anything but 0 or a blank."""
    return not is_missing(cell) and plain_code(cell).lower() not in _CLEAR


def point_out_unused(table: Table) -> None:
    """Warn of each unread column of flags, grades or units."""
    for heading in table.layout.headings:
        if heading.column:
            continue
        key = squeeze(unicodedata.normalize("NFKC", heading.header[:60]).casefold())
        if not (_FLAGS.fullmatch(key) or _MEANINGS.fullmatch(key)):
            continue
        heading.suggests = None
        cells = list(table.layout.written(heading))
        if _FLAGS.fullmatch(key) and any(map(is_flagged, cells)):
            table.remark(
                tr(
                    "column {header} looks like flags, and was not used: every row counts. To "
                    "leave a row out, remove it.",
                    header=heading.header,
                )
            )
        elif _MEANINGS.fullmatch(key) and cells:
            table.remark(
                tr("column {header} was not used: every row is taken alike.", header=heading.header)
            )
