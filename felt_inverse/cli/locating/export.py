"""``felt-inverse export``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    FOLDER,
    INPUT_PATH,
    Number,
    finish,
    json_option,
    language_option,
)
from felt_inverse.cli.results import figure_options
from felt_inverse.locale import tr


@click.command()
@click.argument("result", metavar="DIR", type=INPUT_PATH)
@click.option(
    "--format",
    "formats",
    type=click.Choice(["geojson", "geopackage", "netcdf", "csv", "quakeml", "png", "pdf", "svg"]),
    multiple=True,
    help="May be repeated.  [default: all but the figures]",
)
@click.option("--time", metavar="TEXT", help="The earthquake's time in any calendar, for QuakeML.")
@click.option(
    "--utc-offset",
    "utc_offset_hours",
    type=Number(-12, 14),
    metavar="HOURS",
    help="The zone of that time.  [default: 9 near Japan, else local mean time]",
)
@click.option("--out", type=FOLDER, help="Folder for the files.  [default: DIR]")
@figure_options
@language_option
@json_option
def command(result: Path, out: Path | None, as_json: bool, **options: Any) -> None:
    """Write a result for a GIS, GMT, a spreadsheet or ObsPy.

    DIR is the folder that `locate` or `demo` wrote.

    The files are result.gpkg, result-LAYER.geojson, probability.nc, chain.csv, result-sites.csv,
    result-source_region.csv and event.xml. In GMT, contour probability.nc?level at 0.9. Trust the
    source layer's direction only if result.json has strike_constrained.
    """
    from felt_inverse.api import load

    out = out or (result if result.is_dir() else result.parent)
    files = load(result).export(out, **options)
    text = tr("Wrote in {out}: {names}", out=out, names=", ".join(files))
    finish({"folder": out, "files": files}, text, as_json=as_json)
