"""Telling which column is which, from the many ways that people head them."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import TypeAlias

from felt_inverse.records.tables.cells import clean

Columns: TypeAlias = Mapping[str, Sequence[str]]
"""Each column's name, with the other headers that it may have, the likeliest first."""

HEADER_SEARCH_ROWS = 60
_NO_SLIPS = ("country", "county", "state", "sites", "size", "shape")
_BRACKET = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")
# A remark in brackets is passed over, unless it changes what the numbers mean.
_CHANGES_MEANING = re.compile(
    r"(?:deg|degrees)?(?:w|s|west|south)|utc?|gmt|h|hours?|min|minutes?|sec|seconds?|rad|radians"
    r"|years?|months?|weeks?|ft|feet|d+\.?m+s*|per.*|.*%.*|南緯|西経|時間|分|秒|年|度分秒?|旧暦|和暦"
)
_PARTS = {
    "minutes": re.compile(r"[(\[（]?(?:分|min\.?|minutes?|['′’])[)\]）]?", re.IGNORECASE),
    "seconds": re.compile(r'[(\[（]?(?:秒|sec\.?|seconds?|["″”])[)\]）]?', re.IGNORECASE),
}


def _squeeze(text: str) -> str:
    return re.sub(r"[^\w%]|_", "", text)


@lru_cache(maxsize=4096)
def _keys(header: str) -> tuple[str, str]:
    """The header without case and punctuation, and the same without a remark in brackets."""
    plain = unicodedata.normalize("NFKC", header[:200]).casefold()
    if any(_CHANGES_MEANING.fullmatch(_squeeze(remark)) for remark in _BRACKET.findall(plain)):
        return _squeeze(plain), _squeeze(plain)
    return _squeeze(plain), _squeeze(_BRACKET.sub("", plain))


class Vocabulary:
    """The headers that one kind of table may have."""

    def __init__(self, columns: Columns) -> None:
        self._known = {
            _keys(header)[0]: (name, rank)
            for name, others in columns.items()
            for rank, header in enumerate((name, *others))
        }

    def match(self, row: Sequence[str]) -> dict[str, list[tuple[int, int]]]:
        """For each column found in a header row, the rank and position of its claimants."""
        found: dict[str, list[tuple[int, int]]] = {}
        for position, header in enumerate(row):
            whole, bare = _keys(header)
            if known := self._known.get(whole) or self._known.get(bare):
                found.setdefault(known[0], []).append((known[1], position))
        return {name: sorted(claims) for name, claims in found.items()}

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """How many columns the likeliest header row names, and its position."""
        best = (0, 0)
        for position, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
            if len(row) > best[0] and (score := len(self.match(row))) > best[0]:
                best = (score, position)
            elif best[0] >= 3 and position > best[1] + 3:
                break
        return best

    def header_at(self, rows: Sequence[Sequence[str]], at: int) -> tuple[list[str], int]:
        """The headers of row ``at``, and where the data begin.

        Merged cells spread a header over two rows, such as 緯度 above 度 and 分.
        """
        names = [clean(cell) for cell in rows[at]]
        above, below = (
            [clean(cell) for cell in rows[other]] if 0 <= other < len(rows) else []
            for other in (at - 1, at + 1)
        )
        width = max(len(names), len(below))
        beneath = self._adopt(names + [""] * (width - len(names)), below, replace=True)
        beneath = self._name_parts(beneath, below)
        filled = any(new and not old for new, old in zip_longest(beneath, names))
        if stacked := filled and not re.search(r"\d", "".join(below)):
            names = beneath
        return self._name_parts(self._adopt(names, above, replace=False), []), at + 1 + stacked

    def _adopt(self, names: list[str], others: list[str], *, replace: bool) -> list[str]:
        """Fill blank headers, or also ``replace`` unknown ones, with the columns still lacking."""
        found, names = self.match(names), list(names)
        known = {position for claims in found.values() for _, position in claims}
        for column, ((_, at), *_) in self.match(others[: len(names)]).items():
            if column not in found and at not in known and (replace or not names[at]):
                names[at] = others[at]
        return names

    def _name_parts(self, names: list[str], below: list[str]) -> list[str]:
        """Name the columns of minutes and seconds that follow a column of degrees."""
        names = list(names)
        for column, ((_, start), *_) in self.match(names).items():
            for at, (part, pattern) in enumerate(_PARTS.items(), start + 1):
                word = "".join(names[at : at + 1]) or "".join(below[at : at + 1])
                if f"{column}{part}" not in self._known or not pattern.fullmatch(word):
                    break
                names[at] = f"{column}_{part}"
        return names

    def resembles(self, header: str) -> str | None:
        """The column whose name this header may be a slip for."""
        key = _squeeze(_BRACKET.sub("", unicodedata.normalize("NFKC", header[:200]).casefold()))
        close = difflib.get_close_matches(key, self._known, n=1, cutoff=0.8)
        return self._known[close[0]][0] if close and key not in _NO_SLIPS else None
