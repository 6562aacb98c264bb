"""``felt-inverse simulate``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    INPUT_FILE,
    POINT,
    Number,
    NumberList,
    encoding_option,
    finish,
    json_option,
    out_folder_option,
    relation_option,
    seed_option,
)
from felt_inverse.cli.studies.options import refuse_given
from felt_inverse.locale import tr

_KM = Number(0, 2000)
_SPAN = NumberList("FROM,TO", (2,))


@click.command()
@click.argument("sites", type=INPUT_FILE, required=False)
@click.option(
    "--source", type=POINT, help="The source's centre.  [default: amid the sites, or 35,136]"
)
@click.option(
    "--magnitude",
    type=Number(3, 9.5),
    default=7.0,
    show_default=True,
    help="Of the main shock. The source's size and productivity follow from it unless given.",
)
@click.option("--length", "length_km", type=_KM, help="The source's length in km; 0 is a point.")
@click.option("--width", "width_km", type=_KM, help="Its width in km.")
@click.option(
    "--strike", "strike_deg", type=Number(-360, 360), default=0.0, help="Its strike in degrees."
)
@click.option(
    "--depth",
    "depth_km",
    type=Number(0, 700),
    default=10.0,
    show_default=True,
    help="Its depth in km.",
)
@click.option(
    "--productivity",
    type=Number(min=0),
    help="Shocks of M 4 or more: in the aftershocks' first 30 days, and in a whole swarm.",
)
@click.option("--b", type=Number(0.3, 1.6), default=0.85, show_default=True, help="The b-value.")
@click.option(
    "--window-days",
    "--days",
    "window_days",
    type=Number(0, 40_000, min_open=True),
    default=30.0,
    show_default=True,
    help="Length of the window.",
)
@click.option(
    "--start",
    metavar="TIME",
    default="2000-01-01T00:00",
    show_default=True,
    help="When the window begins.",
)
@click.option(
    "--scenario",
    "scenarios",
    type=click.Choice(["aftershocks", "background", "swarm", "migration", "quiescence"]),
    multiple=True,
    help="May be repeated, and the parts add up.  [default: aftershocks]",
)
@click.option("--omori", type=NumberList("P,C_DAYS", (2,)), help="The decay.  [default: 1.05,0.03]")
@click.option(
    "--background-rate",
    type=Number(min=0),
    help="Shocks of M 4 or more a year, in a square 400 km wide.  [default: 50]",
)
@click.option("--swarm-days", type=_SPAN, help="When a swarm or a migration runs.")
@click.option("--swarm-at", type=POINT, help="Where it is, or begins.  [default: --source]")
@click.option("--migrate-to", type=POINT, help="Where a migration ends.  [default: 60 km on]")
@click.option("--quiet-days", type=_SPAN, help="When nine shocks in ten stay away.")
@click.option(
    "--threshold",
    type=click.IntRange(1, 7),
    help="Least JMA class counted.  [default: each site's own, or 2]",
)
@click.option(
    "--random-sites",
    type=click.IntRange(1, 100_000),
    default=20,
    show_default=True,
    help="Without SITES: how many to scatter about the source.",
)
@click.option(
    "--radius",
    "radius_km",
    type=Number(0, 5000, min_open=True),
    default=120.0,
    show_default=True,
    help="Without SITES: how far they reach, in km.",
)
@relation_option
@seed_option
@encoding_option
@out_folder_option
@json_option
def command(sites: Path | None, out: Path, as_json: bool, **arguments: Any) -> None:
    """Make synthetic seismicity, and the counts, reports and intensities that it gives.

    SITES is a table of site, latitude and longitude. `locate` and `activity` read what is written.
    """
    from felt_inverse.studies.simulation import simulate

    if sites is not None:
        refuse_given(("random_sites", "radius_km"), tr("is for when no SITES are given"))
    made = simulate(sites, **arguments)
    names = made.save(out)
    text = tr(
        "Synthetic: {shocks:,} shocks of magnitude 2 or more gave {reports:,} reports at {felt} of "
        "{sites} sites.",
        shocks=len(made.catalogue),
        reports=len(made.reports),
        felt=(made.counts["count"] > 0).sum(),
        sites=len(made.counts),
    )
    text += "\n" + tr("Wrote in {out}: {names}", out=out, names=", ".join(names))
    finish(made.to_dict(), text, as_json=as_json, notices=made.warnings)
