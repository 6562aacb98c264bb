"""``felt-inverse locate``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    BOX,
    INPUT_FILE,
    INPUT_PATH,
    MAGNITUDE,
    POINT,
    POSITIVE,
    NumberList,
    encoding_option,
    prior_option,
    relation_option,
    scale_option,
    seed_option,
)
from felt_inverse.cli.results import deliver, figure_options, mcmc_option, result_options


def _area(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    kind = BOX if "," in text and not Path(text).exists() else INPUT_PATH
    return kind.convert(text, option, context)


@click.command()
@click.argument("counts", type=INPUT_FILE, required=False)
@click.option("--reports", type=INPUT_FILE, help="Table of when each site felt each shock.")
@click.option("--intensities", type=INPUT_FILE, help="Main-shock intensities or collapsed houses.")
@click.option("--event", metavar="ID", help="The earthquake to take from an intensities file.")
@scale_option
@click.option(
    "--gazetteer",
    "--sites",
    "gazetteer",
    type=INPUT_FILE,
    help="Your own table of places, for rows that have a name and no coordinates.",
)
@click.option(
    "--window-days",
    "--days",
    "window_days",
    type=POSITIVE,
    help="Length of the counts' window.  [default: the table's, or 30]",
)
@relation_option
@click.option(
    "--method",
    type=click.Choice(["posterior", "residual", "bakun-wentworth"]),
    default="posterior",
    show_default=True,
    help="The last two are the published point-source searches, for comparison.",
)
@click.option(
    "--magnitude",
    type=MAGNITUDE,
    help="The main shock's magnitude, if known. LOW,HIGH holds 95 % of a normal distribution, so "
    "the answer may lie beyond it.",
)
@click.option(
    "--depth",
    "depth_km",
    type=NumberList("KM|LOW,HIGH", (1, 2)),
    help="The depth, if known. LOW,HIGH holds 95 % of a log-normal distribution.",
)
@click.option(
    "--area",
    metavar="FILE|S,W,N,E",
    callback=_area,
    help="Search only these polygons, or this box.",
)
@click.option(
    "--setting",
    type=click.Choice(["crustal", "interface", "intraslab"]),
    help="The kind of source, if known.  [default: the data weigh all three]",
)
@prior_option
@click.option(
    "--plates",
    type=INPUT_FILE,
    multiple=True,
    help="A Slab2 depth grid, to replace the bundled plates. May be repeated.",
)
@click.option("--faults", type=INPUT_PATH, help="Mapped fault lines, to favour.")
@click.option("--candidates", type=INPUT_PATH, help="Named sources to rank by evidence.")
@click.option(
    "--before", type=INPUT_FILE, help="Counts from before the main shock, as a background."
)
@click.option("--before-days", type=POSITIVE, help="Length of that earlier window.")
@click.option(
    "--second-source", is_flag=True, help="Test for a second source, and fit it if called for."
)
@click.option(
    "--half-collapsed",
    type=click.Choice(["ignore", "half"]),
    default="ignore",
    show_default=True,
    help="What a half-collapsed house counts as.",
)
@click.option(
    "--catalogue-size",
    type=click.IntRange(1, 10_000_000),
    help="With --method residual: draw this many random shocks in every cell.",
)
@mcmc_option
@click.option(
    "--effective-size",
    type=click.IntRange(1, 100_000),
    default=1000,
    show_default=True,
    help="Effective sample size at which the MCMC stops.",
)
@click.option(
    "--sensitivity/--no-sensitivity",
    default=None,
    help="Try other values of each assumption.  [default: with MCMC]",
)
@click.option(
    "--reference", "--truth", "reference", type=POINT, help="A place to compare the answer with."
)
@click.option("--title", default="", help="Title of the map and the report.")
@seed_option
@encoding_option
@result_options
@figure_options
def command(
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    figures: Any,
    **arguments: Any,
) -> None:
    """Locate an earthquake from felt counts, reports or intensities.

    COUNTS is a table (CSV, Excel, ods or GeoJSON) with the columns site, latitude, longitude and
    count. A site that is a place's name needs no coordinates.
    """
    from felt_inverse.api import locate

    arguments["plates"] = arguments["plates"] or None
    deliver(
        locate(progress=True, **arguments), out, language, figure_formats, as_json, figures=figures
    )
