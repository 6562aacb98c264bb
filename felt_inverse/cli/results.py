"""What the commands that give a located source share: their options, files and printout."""

from collections.abc import Callable, Mapping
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
from felt_inverse.files import whole_folder

if TYPE_CHECKING:
    import pandas as pd

    from felt_inverse.api import Result

mcmc_option = click.option(
    "--mcmc/--no-mcmc", default=True, help="Without MCMC, the grid posterior alone is used."
)


def result_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--out, --language, --figure-format and --json."""
    return out_folder_option(language_option(figure_format_option(json_option(function))))


def deliver(
    result: "Result",
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
) -> None:
    """Write a result's folder, with any ``tables`` by file name, and print the answer."""
    from felt_inverse.output.folders.locate import why_no_damage_map
    from felt_inverse.output.text.words import speaker
    from felt_inverse.records.tables.write import write_table

    say = speaker(language)
    with whole_folder(out) as scratch:
        files = [*result.write(scratch, language, figure_formats), *(tables or {})]
        for name, table in (tables or {}).items():
            write_table(table, scratch / name)
    lines = [result.describe(language)]
    if result.magnitude is not None and (reason := why_no_damage_map(result)):
        lines.append(say(reason))
    names, report = ", ".join(sorted(files)), out / "report.html"
    lines += ["", say("Wrote in {out}: {names}", out=out, names=names)]
    lines.append(say("Open {report} in a browser.", report=report))
    finish(result.to_dict(), "\n".join(lines), as_json=as_json, notices=result.warnings)
