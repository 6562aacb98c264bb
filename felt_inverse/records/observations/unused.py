"""Columns that a reader does not use, though they would change what the table means."""

import re
import unicodedata

import numpy as np

from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.tables.cells import is_missing, plain_code
from felt_inverse.records.tables.headers.remarks import squeeze
from felt_inverse.records.tables.table import Table

_CLEAR = ("0", "false", "no", "n", "none", "ok", "good", "なし", "無")
_FLAGS = re.compile(
    r".*(?:flags?|flagged|フラグ)|excluded?|suspect|reject(?:ed)?|outlier|omit|ignore|deleted?|used?"
    r"|included?|(?:in)?valid|qc|除外.?|削除|採用|採否|使用|[有無]効"
)
_MAGNITUDE = re.compile("m[jwlsb]?|mjma|mag|magnitude|マグニチュード|規模")
_MEANINGS = re.compile(
    r"quality|weights?|reliability|nresp|responses|units?|rate|信頼度|品質|確度|重み|回答数|単位"
)


def is_flagged(cell: str) -> bool:
    """Whether a cell of flags holds one. ShakeMap's rule is: anything but 0 or a blank."""
    return not is_missing(cell) and plain_code(cell).lower() not in _CLEAR


def point_out_catalogue(table: Table, sites: Sites, *, of_reports: bool = False) -> None:
    """A magnitude that changes from row to row, with the place, makes the places epicentres."""
    magnitudes = (each for each in table.layout.headings if _MAGNITUDE.fullmatch(_key(each.header)))
    heading = next((each for each in magnitudes if len(set(table.layout.written(each))) > 1), None)
    if heading is None or "latitude" not in table or "event" in table:
        return
    # A site's reports may well note each shock's magnitude, as long as the site stays put.
    placed = np.isfinite(sites.latitude)
    places = set(zip(sites.site[placed], sites.latitude[placed], strict=True))
    if not of_reports or len(places) > len(set(sites.site[placed])):
        table.remark(
            tr(
                "column {header} makes this look like a list of earthquakes. Its coordinates were "
                "taken for the sites that felt the shaking: if they are epicentres, the result is "
                "wrong.",
                header=heading.header,
            )
        )


def _key(header: str) -> str:
    return squeeze(unicodedata.normalize("NFKC", header[:60]).casefold())


def point_out_unused(table: Table) -> None:
    """Warn of each unread column of flags, grades or units."""
    for heading in table.layout.headings:
        if heading.column:
            continue
        key = _key(heading.header)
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
