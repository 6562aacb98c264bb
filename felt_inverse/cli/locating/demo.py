"""``felt-inverse demo``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import seed_option
from felt_inverse.cli.results import deliver, figure_options, mcmc_option, result_options


@click.command()
@click.argument("name", default="iga-ueno")
@mcmc_option
@seed_option
@result_options
@figure_options
def command(
    name: str,
    mcmc: bool,
    seed: int,
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    figures: Any,
) -> None:
    """Locate a historical earthquake from the bundled diaries.

    NAME is iga-ueno (the default), zenkoji, ansei-edo or ansei-nankai. The counts are
    model-labelled. They are written as demo-counts.csv, a pattern for a table of your own.
    """
    from felt_inverse.demos import demo, demo_counts

    result = demo(name, mcmc, seed, language=language, progress=True)
    tables = {"demo-counts.csv": demo_counts(name, language)}
    deliver(result, out, language, figure_formats, as_json, tables, figures=figures)
