"""``felt-inverse ishibe``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import finish, seed_option
from felt_inverse.cli.reading.jma import files_argument, read_arguments, stations_option
from felt_inverse.cli.results import result_options
from felt_inverse.cli.studies.options import resumable, runner_options, with_path


@click.command()
@files_argument
@stations_option
@click.option(
    "--start",
    "starts",
    metavar="TIME",
    multiple=True,
    help="Another main shock's time, in JST; may be repeated.",
)
@click.option(
    "--size",
    type=click.IntRange(min=2),
    default=20,
    show_default=True,
    help="Stations in a thinned network.",
)
@click.option(
    "--draws",
    type=click.IntRange(1, 1_000_000),
    default=50,
    show_default=True,
    help="Thinned networks to draw. The map shows a middling one.",
)
@seed_option
@runner_options
@result_options
def command(
    files: tuple[str, ...],
    stations: Path | None,
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    workers: int | None,
    scheduler: str | None,
    **arguments: Any,
) -> None:
    """Draw Ishibe's residual map beside the posterior, over the real aftershocks.

    FILE is the bulletin, as for `jma counts`. Without --start, the earthquakes are Chuetsu 2004 and
    Iwate-Miyagi 2008, and it must hold those two years.
    """
    from felt_inverse.output.folders.thinning import save_comparison
    from felt_inverse.output.text.studies.thinning import comparison_text
    from felt_inverse.studies.thinning.ishibe import compare_methods

    with resumable(out, workers, scheduler) as runner:
        found = compare_methods(*read_arguments(files, stations), runner=runner, **arguments)
        save_comparison(found, out, language=language, figure_formats=figure_formats)
    text = with_path(comparison_text(found, language), out / "ishibe.png")
    finish(found.to_dict(), text, as_json=as_json, notices=found.warnings)
