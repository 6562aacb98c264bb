"""``felt-inverse calibrate``"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import OUTPUT_FILE, Number, finish, json_option
from felt_inverse.cli.reading.jma import files_argument, read_arguments, stations_option
from felt_inverse.files import whole_folder
from felt_inverse.locale import joined, tr


def shock_options(setting: str, least_magnitude: float) -> Callable[[Any], Any]:
    """The options that choose shocks from the bulletin, with these defaults."""
    where = click.option(
        "--setting",
        type=click.Choice(["inland", "offshore", "shallow", "interface", "intraslab"]),
        default=setting,
        show_default=True,
        help="shallow: down to 20 km; inland: those under land; offshore: all others to 100 km; "
        "interface, intraslab: on and within a subducting plate.",
    )
    size = click.option(
        "--least-magnitude",
        type=Number(0, 9),
        default=least_magnitude,
        show_default=True,
        metavar="M",
        help="Leave out smaller shocks.",
    )
    return lambda function: where(size(function))


@click.command("calibrate")
@files_argument
@stations_option
@click.option(
    "--out", type=OUTPUT_FILE, default="relation.json", show_default=True, help="File to write."
)
@click.option("--name", help="The relation's name.  [default: that of the file]")
@shock_options("inland", 2.5)
@click.option(
    "--form",
    type=click.Choice(["tanaka", "depth", "curved", "hinged"]),
    help="The equation; each adds terms to the one before.  [default: the fullest that fits]",
)
@click.option(
    "--slab-term",
    is_flag=True,
    help="Add Tanaka's term for the depth of the plate under a station.",
)
@json_option
def command(
    files: tuple[str, ...],
    stations: Path | None,
    out: Path,
    name: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit an attenuation relation to the JMA bulletin.

    FILE is as for `jma counts`. Any command takes the file that this writes as its --relation.
    """
    from felt_inverse.studies.calibration.fit import calibrate

    data = read_arguments(files, stations, out)
    found = calibrate(*data, name=name or out.stem, progress=True, **options)
    with whole_folder(out.parent) as scratch:
        found.save(scratch / out.name)
    relation = found.relation
    answer = {
        **relation.describe(),
        "coefficients": dict(relation.coefficients),
        "ceiling": relation.ceiling,
        "d": relation.d,
        **found.findings(),
        "file": out,
    }
    lines = [
        f"{relation.name}: {relation.citation}",
        tr(
            "{reports:,} reports and {silences:,} silences at {stations:,} stations, of which "
            "{mute:.0%} were mute at a time",
            reports=answer["reports"],
            silences=answer["silences"],
            stations=answer["stations"],
            mute=answer["mute_share"],
        ),
        *(f"  {term:<27}{value:7.3f}" for term, value in relation.coefficients),
        tr(
            "sigma {sigma:.2f}, of which {between:.2f} between shocks",
            sigma=relation.sigma,
            between=relation.sigma_event,
        ),
    ]
    if relation.d:
        lines.append(tr("Each km of slab depth, to 250, adds {term:+.5f}", term=-relation.d))
    if (offset := found.observer_offset) is not None:
        lines.append(tr("Observers before April 1996 add {offset:+.2f}", offset=offset))
    lines.append(tr("Wrote {files}", files=out))
    finish(answer, joined(lines, "\n"), as_json=as_json, notices=found.warnings)
