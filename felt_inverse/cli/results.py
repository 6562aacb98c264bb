"""What the commands that give a located source share: their options, files and printout."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli.common import (
    figure_format_option,
    finish,
    json_option,
    language_option,
    out_folder_option,
)

if TYPE_CHECKING:
    from felt_inverse.api import Result

mcmc_option = click.option(
    "--mcmc/--no-mcmc", default=True, help="Without MCMC, the grid posterior alone is used."
)


def result_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--out, --language, --figure-format and --json."""
    return out_folder_option(language_option(figure_format_option(json_option(function))))


def deliver(
    result: "Result", out: Path, language: str, figure_formats: tuple[str, ...], as_json: bool
) -> None:
    """Write a result's folder, and print the answer."""
    result.save(out)
    finish(result.to_dict(), repr(result), as_json=as_json, notices=result.warnings)
