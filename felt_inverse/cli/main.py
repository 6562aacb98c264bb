"""The ``felt-inverse`` command: finds the subcommands and turns errors into messages."""

import importlib
import io
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from felt_inverse.cli.common import WARNINGS, say, show_warning
from felt_inverse.cli.language import asked_language, in_language, speaking
from felt_inverse.errors import FeltWarning, InputError
from felt_inverse.locale import tr
from felt_inverse.version import __version__

_FOLDERS = {
    "locating": ("demo", "locate", "export", "damage", "magnitude"),
    "reading": ("date", "diary", "tally", "jma"),
    "studies": ("thin", "plan", "activity", "simulate"),
    "attenuation": ("relations", "predict", "calibrate", "validate"),
}
COMMANDS = {name: f"{folder}.{name}" for folder, names in _FOLDERS.items() for name in names}
"""Each is ``command`` in its module, which imports nothing heavy until it runs."""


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

    def invoke(self, ctx: click.Context) -> Any:
        ctx.meta[WARNINGS] = []
        with warnings.catch_warnings():
            warnings.simplefilter("always", FeltWarning)
            warnings.showwarning = lambda message, *_, **__: show_warning(str(message))
            try:
                return super().invoke(ctx)
            except InputError as error:
                cause = str(error)
            except BrokenPipeError:
                raise
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                cause = place + (error.strerror or str(error))
            click.echo(say()(tr("error: {cause}", cause=cause)), err=True)
            raise click.exceptions.Exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="felt-inverse", help="Show the version and exit.")
def cli() -> None:
    """Find where an old earthquake happened from how often each place felt its aftershocks.

    Start with: felt-inverse demo --out out
    """


def main() -> None:
    """Run the command. Text that the console's code page lacks is escaped, not fatal."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="felt-inverse")
