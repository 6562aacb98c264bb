"""What the package raises, and what it warns of."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Self

MOST_PROBLEMS_SHOWN = 50


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the mend."""


@dataclass(frozen=True)
class Problem:
    """One fault in a file. ``row`` is numbered as a spreadsheet or an editor shows it."""

    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [] if self.row is None else [f"row {self.row}"]
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class FileError(InputError):
    """All the problems of one file, reported together."""

    def __init__(self, name: str, problems: Sequence[Problem]) -> None:
        super().__init__(name, tuple(problems))
        self.name = name
        self.problems = tuple(problems)

    def __str__(self) -> str:
        lines = [f"{self.name}: {problem}" for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"{self.name}: and {len(self.problems) - len(lines)} more problems")
        return "\n".join(lines)


class FeltWarning(UserWarning):
    """A result was given, but something about it deserves the user's attention."""


class Notice(str):
    """A caveat that travels with a table or a result: English text, with Japanese in ``ja``."""

    ja: str

    def __new__(cls, english: str, ja: str = "") -> Self:
        notice = super().__new__(cls, english)
        notice.ja = ja or english
        return notice


def warn(message: str) -> None:
    """Issue a :class:`FeltWarning`, for functions whose return value cannot carry a notice."""
    warnings.warn(message, FeltWarning, stacklevel=3)


def checked_seed(seed: object) -> int:
    """The seed, if it is one."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed: {seed!r} is not a whole number of 0 or more.")
    return int(seed)
