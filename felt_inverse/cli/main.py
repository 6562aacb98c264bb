"""The ``felt-inverse`` command: finds the subcommands and turns errors into messages."""

import importlib
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from felt_inverse.cli.console import console, echo, spare_the_code_page
from felt_inverse.cli.language import asked_language, in_language, speaking, usage_error_in_language
from felt_inverse.errors import FeltWarning, InputError, PromptWarning
from felt_inverse.locale import tr
from felt_inverse.records.tables.origin import tables_read
from felt_inverse.version import __version__

_FOLDERS = {
    "locating": ("demo", "locate", "export", "damage", "magnitude"),
    "projects": ("app", "init", "run"),
    "reading": ("date", "diary", "tally", "gazetteer", "jma"),
    "studies": ("thin", "plan", "activity", "simulate", "ishibe"),
    "attenuation": ("relations", "predict", "calibrate", "validate"),
}
COMMANDS = {name: f"{folder}.{name}" for folder, names in _FOLDERS.items() for name in names}
"""Each is ``command`` in its module, which imports nothing heavy until it runs."""
_MOST_OF_A_STUDY = 5
"""Warnings shown. A study repeats those of its many runs, which would bury its answer."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"felt_inverse.cli.{COMMANDS[cmd_name]}")
        return in_language(module.command)

    def main(self, args: Sequence[str] | None = None, *rest: Any, **options: Any) -> Any:
        with speaking(asked_language(sys.argv[1:] if args is None else args)):
            return click.Group.main(in_language(self), args, *rest, **options)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        found = super().resolve_command(ctx, args)
        console().most_warnings = _MOST_OF_A_STUDY if found[0] in _FOLDERS["studies"] else None
        return found

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(), tables_read() as console().tables:
            warnings.simplefilter("always", FeltWarning)
            warnings.showwarning = _take_warning
            try:
                return super().invoke(ctx)
            except InputError as error:
                cause = str(error)
            except click.UsageError as error:
                raise usage_error_in_language(error) from None
            except BrokenPipeError:
                raise
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                cause = place + (error.strerror or str(error))
            finally:
                console().tables = []
                console().flush()
            echo(tr("error: {cause}", cause=cause), err=True)
            raise click.exceptions.Exit(2)


def _take_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    if isinstance(message, PromptWarning):
        console().show(message.text)
    else:
        console().waiting.append(message.text if isinstance(message, FeltWarning) else str(message))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="felt-inverse", help="Show the version and exit.")
def cli() -> None:
    """Find where an old earthquake happened from how often each place felt its aftershocks.

    Start with: felt-inverse demo --out out
    """


def main() -> None:
    """Run the command."""
    spare_the_code_page()
    cli(prog_name="felt-inverse")
