"""What the package raises, and what it warns of."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from felt_inverse.locale import Notice, joined, tr

__all__ = ["FeltWarning", "FileError", "InputError", "Notice", "Problem", "checked_seed", "warn"]

MOST_PROBLEMS_SHOWN = 50


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""

    def __str__(self) -> str:
        """The English text, which keeps its Japanese if it is a :class:`Notice`."""
        alone = len(self.args) == 1 and isinstance(self.args[0], str)
        return self.args[0] if alone else super().__str__()


@dataclass(frozen=True)
class Problem:
    """One fault in a file. ``row`` is numbered as a spreadsheet or an editor shows it."""

    cause: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [] if self.row is None else [tr("row {row}", row=self.row)]
        if self.column is not None:
            place.append(tr("column {column}", column=self.column))
        return joined(place) + ": " + self.cause if place else self.cause


class FileError(InputError):
    """All the problems of one file, reported together."""

    def __init__(self, name: str, problems: Sequence[Problem]) -> None:
        super().__init__(name, tuple(problems))
        self.name = name
        self.problems = tuple(problems)

    def __str__(self) -> str:
        lines = [self.name + ": " + str(each) for each in self.problems[:MOST_PROBLEMS_SHOWN]]
        if more := len(self.problems) - len(lines):
            lines.append(tr("{name}: and {more} more problems", name=self.name, more=more))
        return joined(lines, "\n")


class FeltWarning(UserWarning):
    """A result was given, but something about it deserves the user's attention."""

    @property
    def text(self) -> str:
        """The message with its Japanese. ``str`` gives a plain one, which test runners need."""
        return self.args[0] if self.args and isinstance(self.args[0], Notice) else str(self)


class PromptWarning(FeltWarning):
    """One that a command shows at once and always, and not with the others after its answer."""


def warn(message: str, *, at_once: bool = False) -> None:
    """Issue a :class:`FeltWarning`, for functions whose return value cannot carry one."""
    warnings.warn(message, PromptWarning if at_once else FeltWarning, stacklevel=3)


def checked_seed(seed: object) -> int:
    """The seed, if it is one."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(tr("seed: {seed!r} is not a whole number of 0 or more.", seed=seed))
    return int(seed)
