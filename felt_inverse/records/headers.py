"""Telling which column is which, from the many ways that people head them."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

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

    def resembles(self, header: str) -> str | None:
        """The column whose name this header may be a slip for."""
        key = _squeeze(_BRACKET.sub("", unicodedata.normalize("NFKC", header[:200]).casefold()))
        close = difflib.get_close_matches(key, self._known, n=1, cutoff=0.8)
        return self._known[close[0]][0] if close and key not in _NO_SLIPS else None
