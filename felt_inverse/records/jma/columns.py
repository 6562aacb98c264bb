"""Fixed-width records as a matrix of bytes, and whole columns of them as numbers."""

import codecs
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from felt_inverse.arrays import Bools, Floats, Ints, Texts
from felt_inverse.errors import MOST_PROBLEMS_SHOWN, FileError, Problem
from felt_inverse.locale import tr

WIDTH = 96
_BLANK, _ZERO, _SLASH, _MINUS = b" 0/-"
_SAMPLE_BYTES, _MOST_UNREAD = 40_000, 0.02
_SHORTEST = 19
"""A station record up to its class: editors strip the blanks that follow."""


@dataclass(frozen=True, eq=False)
class Records:
    """Lines of a file. Columns count from 1, as JMA's description of the format has them."""

    cells: NDArray[np.uint8]
    line: Ints
    problems: list[Problem]
    """Shared by all selections from one file."""

    def take(self, rows: Bools) -> Self:
        """The chosen lines."""
        return type(self)(self.cells[rows], self.line[rows], self.problems)

    def among(self, column: int, characters: bytes) -> Bools:
        """Where a column holds one of these characters."""
        table = np.zeros(256, dtype=bool)
        table[list(characters)] = True
        return table[self.cells[:, column - 1]]

    def refuse(self, bad: Bools, first: int, last: int, cause: str) -> None:
        """Note a problem in these columns of each bad line."""
        place = str(first) if first == last else f"{first}-{last}"
        for row in np.flatnonzero(bad)[:MOST_PROBLEMS_SHOWN]:
            found = self.cells[row, first - 1 : last].tobytes().decode("cp932", "replace")
            self.problems.append(
                Problem(
                    tr("{found!r} {cause}.", found=found, cause=cause), int(self.line[row]), place
                )
            )

    def number(self, first: int, last: int, what: str, *, signed: bool = False) -> Floats:
        """Digits with blanks for zeros; NaN where there are only blanks or slashes."""
        field = np.ascontiguousarray(self.cells[:, first - 1 : last].T)
        digit = field - _ZERO < 10
        given = digit.any(axis=0)
        minus = (field == _MINUS) & signed
        known = digit | minus | (field == _BLANK) | ((field == _SLASH) & ~given)
        self.refuse(~known.all(axis=0), first, last, tr("is not {what}", what=what))
        value = 10.0 ** np.arange(last - first, -1, -1) @ np.where(digit, field - _ZERO, 0)
        return np.where(given, np.where(minus.any(axis=0), -value, value), np.nan)

    def text(self, first: int, last: int) -> Texts:
        """The columns as text, without padding."""
        field = np.ascontiguousarray(self.cells[:, first - 1 : last])
        kinds, kind = np.unique(field.view(f"S{last - first + 1}").ravel(), return_inverse=True)
        return np.array([k.decode("cp932", "replace").strip() for k in kinds], dtype=object)[kind]


def to_cp932(content: bytes) -> bytes:
    """The file in CP932. JMA also uses EUC-JP, and an editor may have saved it as Unicode.

    Japanese text in CP932 is next to never valid EUC-JP, most of whose bytes are above 0xA0,
    whereas EUC-JP often passes for CP932's half-width kana. So EUC-JP is tried first.
    """
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode("cp932", "replace")
    try:
        return content.decode("utf-8-sig").encode("cp932", "replace")
    except UnicodeDecodeError:
        pass
    head = content[:_SAMPLE_BYTES].decode("euc_jis_2004", "replace")
    japanese = len(head) - len(head.encode("ascii", "ignore"))
    if head.count("\ufffd") > _MOST_UNREAD * japanese:
        return content
    text = content.decode("euc_jis_2004", "replace")
    # What CP932 lacks becomes a mark of the same width, or the columns after it would shift.
    lacking = {ord(letter): "〓" for letter in set(text) if not letter.encode("cp932", "ignore")}
    return text.translate(lacking).encode("cp932")


def split_records(content: bytes, name: str) -> Records:
    """Cut a file into its lines, whatever they end with. Blank lines are left out."""
    content = to_cp932(content).rstrip(b"\x1a")
    if b"\n" not in content:
        content = content.replace(b"\r", b"\n")
    if content.count(b"\n") > 1000 + len(content) // _SHORTEST:
        raise FileError(
            name, [Problem(tr("is not a JMA intensity bulletin: its lines are too short."))]
        )
    flat = np.frombuffer(content + b"\n" + b" " * WIDTH, dtype=np.uint8)
    ends = np.flatnonzero(flat == ord("\n"))
    starts = np.concatenate([[0], ends[:-1] + 1])
    lengths = ends - starts - (flat[ends - 1] == ord("\r"))
    cells = np.lib.stride_tricks.sliding_window_view(flat, WIDTH)[starts]
    short = np.flatnonzero(lengths < WIDTH)
    cells[short] = np.where(np.arange(WIDTH) < lengths[short, None], cells[short], _BLANK)
    used = (cells != _BLANK).any(axis=1)
    problems = [
        Problem(
            tr("has {length} bytes, and a record has {width}.", length=lengths[row], width=WIDTH),
            int(row) + 1,
        )
        for row in np.flatnonzero(lengths > WIDTH)[:MOST_PROBLEMS_SHOWN]
    ]
    return Records(cells[used], np.flatnonzero(used) + 1, problems)
