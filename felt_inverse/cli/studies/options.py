"""What the commands that run many inversions share: where they run, and how they resume."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli.console import echo
from felt_inverse.locale import tr

if TYPE_CHECKING:
    from felt_inverse.studies.runner import Runner

JOURNAL_FILE = "journal.jsonl"
_INTERRUPTED = 130

_workers_option = click.option(
    "--workers", type=click.IntRange(1, 1024), help="Processes to use.  [default: one a core]"
)
_scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."
)


def runner_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--workers and --scheduler."""
    return _workers_option(_scheduler_option(function))


@contextmanager
def resumable(out: Path, workers: int | None, scheduler: str | None) -> Iterator["Runner"]:
    """Yield a runner whose journal is in ``out``; Ctrl-C ends with a word on how to go on."""
    from felt_inverse.studies.runner import Runner

    journal = out / JOURNAL_FILE
    try:
        yield Runner(workers=workers, scheduler=scheduler, journal=journal, progress=True)
    except KeyboardInterrupt:
        stopped = tr("Stopped.")
        if journal.exists():
            stopped = tr(
                "Stopped. Finished runs are in {journal}: repeat the command to go on.",
                journal=journal,
            )
        echo("\n" + stopped, err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None


def refuse_given(names: tuple[str, ...], reason: str) -> None:
    """Stop if the user gave one of these parameters, which would have no effect."""
    context = click.get_current_context()
    for parameter in context.command.params:
        source = context.get_parameter_source(parameter.name or "")
        if parameter.name in names and source is click.core.ParameterSource.COMMANDLINE:
            option = parameter.get_error_hint(context)
            raise click.UsageError(tr("{option} {reason}.", option=option, reason=reason))


def with_path(text: str, path: Path) -> str:
    """A study's text, with the file to look at next."""
    return f"{text}\n\n" + tr("Open {path}", path=path)
