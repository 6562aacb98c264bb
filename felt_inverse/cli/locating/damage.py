"""``felt-inverse damage``"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli.common import (
    BOX,
    INPUT_FILE,
    INPUT_PATH,
    MAGNITUDE,
    Number,
    encoding_option,
    figure_format_option,
    finish,
    json_option,
    language_option,
    out_folder_option,
    say,
    seed_option,
)
from felt_inverse.cli.results import figure_options
from felt_inverse.locale import tr

if TYPE_CHECKING:
    from felt_inverse.studies.damage.estimate import DamageEstimate

_MOST_SITES_SHOWN = 20


@click.command("damage", context_settings={"show_default": True})
@click.option("--fault", metavar="NAME_OR_FILE", help="A catalogued fault, or a trace in GIS form.")
@click.option("--result", type=INPUT_PATH, metavar="DIR", help="The folder that `locate` wrote.")
@click.option(
    "--magnitude",
    type=MAGNITUDE,
    help="Needed unless the fault or result has one. A range is uniform between its ends.",
)
@click.option("--depth", "depth_km", type=Number(0, 700), metavar="KM", help="The source's depth.")
@click.option("--sites", type=INPUT_FILE, help="Table of places, with any ground and houses.")
@click.option("--ground", type=INPUT_PATH, help="Polygons of ground class, terrain or alluvium.")
@click.option(
    "--ground-class",
    type=click.IntRange(1, 4),
    help="Where none is given: 1 (rock) to 4 (soft).  [default: 2, with a map of each]",
)
@click.option(
    "--relation",
    metavar="NAME_OR_FILE",
    help="For intensity.  [default: ozawa; with --result, matsuzaki2006]",
)
@click.option(
    "--area",
    type=BOX,
    help="The map's edges, in degrees.",
)
@click.option("--cells", type=int, default=200, help="Grid cells along each side.")
@click.option("--draws", type=int, default=500, help="Sources or magnitudes carried through.")
@click.option(
    "--collapse-threshold", type=Number(), default=10.0, help="Map the chance of this percentage."
)
@click.option(
    "--intensity-threshold", type=Number(), default=5.5, help="Map the chance of this intensity."
)
@click.option("--intensity-sd", type=Number(), default=0.0, help="The relation's own error.")
@click.option(
    "--collapse-sd",
    type=Number(),
    default=0.0,
    help="The collapse formula's own error, in % points.",
)
@click.option("--list-faults", is_flag=True, help="List the catalogued faults, and stop.")
@click.option("--grids/--no-grids", default=True, help="Export the grid for a GIS.")
@out_folder_option
@figure_format_option
@figure_options
@language_option
@encoding_option
@seed_option
@json_option
def command(
    fault: str | None,
    result: Path | None,
    list_faults: bool,
    grids: bool,
    out: Path,
    figure_formats: tuple[str, ...],
    figures: Any,
    language: str,
    as_json: bool,
    **options: Any,
) -> None:
    """Map intensity and collapsed houses, from a fault or a located source."""
    if list_faults:
        _list_faults(as_json)
        return
    if (fault is None) == (result is None):
        raise click.UsageError(tr("Give either --fault or --result."))
    from felt_inverse.inversion.storage import load_result
    from felt_inverse.output.folders.damage import save_damage
    from felt_inverse.studies.damage.study import estimate_damage

    located = load_result(result) if result else None
    estimate = estimate_damage(located or fault, progress=True, **options)
    files = save_damage(
        estimate,
        out,
        language=language,
        figure_formats=figure_formats,
        grids=grids,
        figures=figures,
    )
    answer = estimate.to_dict()
    del answer["warnings"]
    wrote = tr("Wrote in {out}: {names}", out=out, names=", ".join(files))
    finish(answer, _text(estimate) + "\n\n" + wrote, as_json=as_json, notices=estimate.warnings)


def _text(estimate: "DamageEstimate") -> str:
    from felt_inverse.output.figures.studies.damage import highest_on_land
    from felt_inverse.output.text.studies import damage as words
    from felt_inverse.output.text.tables import text_table

    speak = say()
    lines = list(map(speak, words.findings(estimate, highest_on_land(estimate))))
    lines.append(words.describe_source(estimate, speak.language))
    if len(estimate.sites):
        lines += ["", text_table(words.site_table(estimate, speak).head(_MOST_SITES_SHOWN))]
    if (more := len(estimate.sites) - _MOST_SITES_SHOWN) > 0:
        lines.append(speak(tr("and {more} more in {name}", more=more, name="damage-sites.csv")))
    return "\n".join(lines)


def _list_faults(as_json: bool) -> None:
    from felt_inverse.forward.fault_files import catalogued_faults
    from felt_inverse.output.text.tables import text_table

    faults = [
        {
            "name": name,
            "magnitude": fault.magnitude,
            "depth_km": round(fault.depth_km, 1),
            "rectangles": len(fault.rectangles),
        }
        for name, fault in catalogued_faults().items()
    ]
    headers = tr("Fault"), "Mj", tr("Depth, km"), tr("Rectangles")
    columns = zip(*(fault.values() for fault in faults), strict=True)
    table = dict(zip(map(say().shown, headers), columns, strict=True))
    text = text_table(table, dict.fromkeys(list(table)[1:3], ".1f"))
    finish({"faults": faults}, text, as_json=as_json)
