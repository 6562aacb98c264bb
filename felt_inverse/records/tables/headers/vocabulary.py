"""Telling which column is which, from the many ways that people head them."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from felt_inverse.records.tables.cells import clean, is_unit
from felt_inverse.records.tables.headers.remarks import COORDINATES, Remark, read_remarks, squeeze

Columns: TypeAlias = Mapping[str, Sequence[str]]
"""Each column's name, with the other headers that it may have, the likeliest first."""

HEADER_SEARCH_ROWS = 60
_NO_SLIPS = ("country", "county", "state", "sites", "size", "shape", "status", "回数")
_BRACKET = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")
_PARTS = {
    "minutes": re.compile(r"[(\[（]?(?:分|min\.?|minutes?|['′’])[)\]）]?", re.IGNORECASE),
    "seconds": re.compile(r'[(\[（]?(?:秒|sec\.?|seconds?|["″”])[)\]）]?', re.IGNORECASE),
}
_LONGEST_COMPOUND = 40
_MOST_COMPOUNDS = 200
"""Headers with a remark outside brackets are slow to find, and sought only so far along a row."""
_SITE = re.compile("site|station|sta|観測点の?|地点の?", re.IGNORECASE)


class Claim(NamedTuple):
    """The column that a header names. Of two headers, the one of lower ``rank`` is read."""

    column: str
    rank: int
    remarks: tuple[Remark, ...] = ()

    @property
    def is_barred(self) -> bool:
        """Whether a remark says that it holds something else."""
        return any(remark.bars for remark in self.remarks)


@lru_cache(maxsize=4096)
def _parts(header: str) -> tuple[str, str, tuple[str, ...]]:
    """The header as a key, its text without the remarks in brackets, and those remarks."""
    plain = unicodedata.normalize("NFKC", header[:200])
    remarks = tuple(_BRACKET.findall(plain))
    return squeeze(plain.casefold()), _BRACKET.sub("", plain).strip(), remarks


class Vocabulary:
    """The headers that one kind of table may have."""

    def __init__(self, columns: Columns) -> None:
        self._known = {
            _parts(header)[0]: Claim(name, rank)
            for name, others in columns.items()
            for rank, header in enumerate((name, *others))
        }
        self._keys = tuple(self._known)

    def claim(self, header: str, position: int = 0) -> Claim | None:
        """The column that a header names, with what its remarks say."""
        whole, bare, bracketed = _parts(header)
        if whole in self._known or not whole or whole.isdigit():
            return self._known.get(whole)
        claim = self._known.get(_parts(bare)[0])
        if claim is None and position < _MOST_COMPOUNDS:
            claim = self._compound(bare)
        if claim is None:
            return None
        remarks = list(claim.remarks)
        for text in bracketed:
            found, again = read_remarks(text, claim.column), self._known.get(_parts(text)[0])
            # A remark may give the column's name in another language.
            if all(each.kind for each in found) or not again or again.column != claim.column:
                remarks += found
        is_rate = any(remark.kind == "rate" for remark in remarks)
        return Claim(claim.column, claim.rank + 2000 * is_rate, tuple(remarks))

    def _compound(self, header: str) -> Claim | None:
        """A header with a remark before or after it, as in ``lat_wgs84`` or 震央緯度."""
        key = _parts(header)[0]
        if len(header) > _LONGEST_COMPOUND or not (
            key.startswith(self._keys) or key.endswith(self._keys)
        ):
            return None
        for cut in range(1, len(header)):
            for name, text in ((header[:cut], header[cut:]), (header[cut:], header[:cut])):
                if claim := self._known.get(squeeze(name.casefold())):
                    remarks = read_remarks(text.strip(" _"), claim.column)
                    of_a_site = claim.column in COORDINATES and _SITE.fullmatch(text.strip(" _"))
                    if of_a_site or _understood(remarks):
                        return Claim(claim.column, claim.rank + 1000, remarks)
        return None

    def match(self, row: Sequence[str]) -> dict[str, list[tuple[int, int]]]:
        """For each column found in a header row, the rank and position of its claimants."""
        found: dict[str, list[tuple[int, int]]] = {}
        for position, header in enumerate(row):
            if (claim := self.claim(header, position)) and not claim.is_barred:
                found.setdefault(claim.column, []).append((claim.rank, position))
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
        grouped = self._under(names, below)
        beneath = self._adopt(names + [""] * (width - len(names)), grouped, replace=True)
        beneath = self._name_parts(beneath, below)
        filled = any(new and not old for new, old in zip_longest(beneath, names))
        if stacked := filled and not re.search(r"\d", "".join(below)):
            names = beneath
        elif stacked := self._are_remarks(below, names):
            names = [_remarked(*pair) for pair in zip_longest(names, below, fillvalue="")]
        names = self._name_parts(self._adopt(names, above, replace=False), [])
        is_heading = not any(re.fullmatch(r"[-+\d.,]+", cell) for cell in above)
        return self._under(above, names) if is_heading else names, at + 1 + stacked

    def _says(self, text: str, header: str) -> bool:
        claim = self.claim(header)
        return claim is not None and _understood(read_remarks(_unbracketed(text), claim.column))

    def _are_remarks(self, row: list[str], names: list[str]) -> bool:
        """Whether a row holds only units and remarks, such as 震度1以上 under 回数."""
        pairs = [pair for pair in zip_longest(row, names, fillvalue="") if pair[0]]
        says = [at < _MOST_COMPOUNDS and self._says(*pair) for at, pair in enumerate(pairs)]
        rest = (text for (text, _), said in zip(pairs, says, strict=True) if not said)
        return any(says) and all(map(is_unit, rest))

    def _under(self, groups: list[str], names: list[str]) -> list[str]:
        """Add to each header the remark of the merged cell above it, such as 震央 over 緯度."""
        names, group, seen = list(names), "", set[str]()
        for at, name in enumerate(names):
            if cell := "".join(groups[at : at + 1]):
                group, seen = cell, set()
            if not group or (claim := self.claim(name, at)) is None:
                continue
            # A merged cell's end is not saved. It stops short of a second latitude, say, or of a
            # column of another kind.
            if claim.column in seen or (
                seen & set(COORDINATES) and claim.column not in COORDINATES
            ):
                group = ""
            seen.add(claim.column)
            if group != name and not claim.remarks and self._says(group, name):
                names[at] = _remarked(name, group)
        return names

    def _adopt(self, names: list[str], others: list[str], *, replace: bool) -> list[str]:
        """Fill blank headers, or also ``replace`` unknown ones, with the columns still lacking."""
        found, names = self.match(names), list(names)
        known = {position for claims in found.values() for _, position in claims}
        # 観測点 is the site's key, but above 緯度 it only says whose latitude that is.
        wanted = {claims[0][1]: column for column, claims in self.match(others).items()}
        for at, (name, other) in enumerate(zip(names, others, strict=False)):
            is_free = at not in known or (wanted.get(at) in COORDINATES and _SITE.fullmatch(name))
            is_lacking = at in wanted and wanted[at] not in found
            is_barred = (claim := self.claim(other, at)) is not None and claim.is_barred
            if (is_lacking or is_barred) and is_free and (replace or not name):
                names[at] = other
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
        key = _parts(_parts(header)[1])[0]
        close = difflib.get_close_matches(key, self._known, n=1, cutoff=0.8)
        return self._known[close[0]].column if close and key not in _NO_SLIPS else None


def _understood(remarks: Sequence[Remark]) -> bool:
    return bool(remarks) and all(
        each.is_whole and each.kind not in ("", "other unit") for each in remarks
    )


def _unbracketed(text: str) -> str:
    return text.strip("()[]（）【】〔〕")


def _remarked(header: str, remark: str) -> str:
    return (
        f"{header} ({_unbracketed(remark)})"
        if header and remark and not is_unit(remark)
        else header
    )
