"""What a command prints beside its answer: warnings, in order and once, on any code page."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

import click

from felt_inverse.cli.language import current_language
from felt_inverse.locale import Say, tr
from felt_inverse.records.tables.origin import Origin

_KEY = "felt_inverse.console"
_LOOK_ALIKES = str.maketrans(
    {"–": "-", "—": "-", "−": "-", "≥": ">=", "≤": "<=", "≈": "~", "〜": "~", "·": " "}
)


@dataclass
class Console:
    """Warnings wait until the answer is printed, since that is what a reader wants first."""

    most_warnings: int | None = None
    tables: list[Origin] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)

    def warnings(self, first: Iterable[str] = ()) -> list[str]:
        """Every warning of this run, each once."""
        return list(dict.fromkeys([*first, *self.waiting, *self.shown]))

    def show(self, message: str) -> None:
        """Print a warning now, unless it has been printed."""
        if message not in self.shown:
            self.shown.append(message)
            echo(tr("warning: {message}", message=message), err=True)

    def flush(self, first: Iterable[str] = (), *, everything: bool = False) -> None:
        """Print how each table was read, then the warnings, beginning with those in ``first``."""
        for table in self.tables:
            echo(table.describe(), err=True)
        due = [each for each in self.warnings(first) if each not in self.shown]
        most = None if everything else self.most_warnings
        for message in due[:most]:
            self.show(message)
        if more := len(due) - len(due[:most]):
            echo(tr("Further warnings: {more}. The saved JSON has them all.", more=more), err=True)
        self.waiting.clear()


def console() -> Console:
    """The running command's console."""
    found: Console = click.get_current_context().meta.setdefault(_KEY, Console())
    return found


def echo(text: str, *, err: bool = False) -> None:
    """Print a message in the user's language."""
    click.echo(Say(current_language()).shown(text), err=err)


def _nearest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object[error.start : error.end].translate(_LOOK_ALIKES)
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")
    return unicodedata.normalize("NFC", bare).encode(
        "ascii", "backslashreplace"
    ).decode(), error.end


def spare_the_code_page() -> None:
    """A character that the code page lacks becomes its nearest (km² is km2), or else an escape."""
    codecs.register_error(_KEY, _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_KEY)
