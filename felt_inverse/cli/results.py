"""What the commands that give a located source share: their options, files and printout."""

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli.common import (
    INPUT_PATH,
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
    from felt_inverse.output.figures.options import FigureOptions

mcmc_option = click.option(
    "--mcmc/--no-mcmc", default=True, help="Without MCMC, the grid posterior alone is used."
)


def result_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--out, --language, --figure-format and --json."""
    return out_folder_option(language_option(figure_format_option(json_option(function))))


def figure_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """--figure-width, --greyscale and --overlay, which the command takes as one ``figures``.

    They are checked, and the overlays read, before the command does any work.
    """

    @click.option(
        "--figure-width",
        metavar="single|double|MM",
        help="Width of the saved figures: one column (85 mm), two (175 mm), or millimetres.",
    )
    @click.option(
        "--greyscale", "--grayscale", "greyscale", is_flag=True, help="Save the figures in grey."
    )
    @click.option(
        "--overlay",
        type=INPUT_PATH,
        multiple=True,
        help="A GIS file of faults, provinces or points to draw on the map; may be repeated.",
    )
    @wraps(function)
    def command(
        figure_width: str | None, greyscale: bool, overlay: tuple[Path, ...], **others: Any
    ) -> Any:
        from felt_inverse.output.figures.mapping.overlay import read_overlays
        from felt_inverse.output.figures.options import FigureOptions

        return function(
            figures=FigureOptions(figure_width, greyscale, read_overlays(overlay)), **others
        )

    return command


def deliver(
    result: "Result",
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    tables: Mapping[str, "pd.DataFrame"] | None = None,
    *,
    figures: "FigureOptions | None" = None,
) -> None:
    """Write a result's folder, with any ``tables`` by file name, and print the answer."""
    from felt_inverse.output.figures.coast import looks_coarse
    from felt_inverse.output.figures.scene import map_frame
    from felt_inverse.output.folders.locate import why_no_damage_map, write_folder
    from felt_inverse.output.text.words import speaker
    from felt_inverse.records.tables.write import write_table

    say = speaker(language)
    with whole_folder(out) as scratch:
        files = write_folder(result, scratch, language, figure_formats, figures=figures)
        files += tables or {}
        for name, table in (tables or {}).items():
            write_table(table, scratch / name)
    lines = [result.describe(language)]
    if result.magnitude is not None and (reason := why_no_damage_map(result)):
        lines.append(say(reason))
    names, report = ", ".join(sorted(files)), out / "report.html"
    lines += ["", say("Wrote in {out}: {names}", out=out, names=names)]
    lines.append(say("Open {report} in a browser.", report=report))
    if looks_coarse(*map_frame(result).padded(0.02).bounds):
        lines.append(say('For a finer coast on the maps: pip install "felt-inverse[maps]"'))
    finish(result.to_dict(), "\n".join(lines), as_json=as_json, notices=result.warnings)
