"""``felt-inverse damage``"""

from pathlib import Path
from typing import Any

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
    seed_option,
)
from felt_inverse.locale import tr

_MOST_SITES_SHOWN = 20


@click.command("damage", context_settings={"show_default": True})
@click.option("--fault", metavar="NAME_OR_FILE", help="A catalogued fault, or a trace in GIS form.")
@click.option("--result", type=INPUT_PATH, metavar="DIR", help="The folder that `locate` wrote.")
@click.option("--magnitude", type=MAGNITUDE, help="Needed unless the fault or result has one.")
@click.option("--depth", "depth_km", type=Number(0, 700), metavar="KM", help="Of the source.")
@click.option("--sites", type=INPUT_FILE, help="Table of places, with any ground and houses.")
@click.option("--ground", type=INPUT_PATH, help="Polygons of ground class, terrain or alluvium.")
@click.option(
    "--ground-class",
    type=click.IntRange(1, 4),
    default=2,
    help="Assumed where none is given: 1 (rock) to 4 (soft).",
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
    help="The collapse ratio's, in % points.",
)
@click.option("--list-faults", is_flag=True, help="List the catalogued faults, and stop.")
@click.option("--grids/--no-grids", default=True, help="Export the grid for a GIS.")
@out_folder_option
@figure_format_option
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
    from felt_inverse.output.text.damage import describe_source
    from felt_inverse.studies.damage.study import estimate_damage

    located = load_result(result) if result else None
    estimate = estimate_damage(located or fault, progress=True, **options)
    files = save_damage(
        estimate, out, language=language, figure_formats=figure_formats, grids=grids, result=located
    )
    answer = estimate.summary()
    del answer["warnings"]
    highest = answer["highest"]
    lines = [
        describe_source(estimate, "en"),
        f"Highest{' median' * (estimate.settings.draws > 1)} on the map: intensity "
        f"{highest['intensity']:.1f}, {highest['collapse_percent']:.0f} % of houses collapsed",
        *_site_lines(answer["sites"]),
    ]
    if houses := estimate.collapsed_houses:
        lines.append(
            "Expected collapsed houses: {expected:,.0f} of {houses:,.0f} "
            "(90 % interval {low:,.0f}-{high:,.0f})".format(**houses)
        )
    lines.append(f"Wrote in {out}: {', '.join(files)}")
    finish(answer, "\n".join(lines), as_json=as_json, notices=estimate.notices)


def _list_faults(as_json: bool) -> None:
    from felt_inverse.forward.fault_files import catalogued_faults

    faults = [
        {
            "name": name,
            "magnitude": fault.magnitude,
            "depth_km": round(fault.depth_km, 1),
            "rectangles": len(fault.rectangles),
        }
        for name, fault in catalogued_faults().items()
    ]
    row = "{name:<26}{magnitude:>4}{depth_km:>10}{rectangles:>12}"
    head = row.format(name="name", magnitude="Mj", depth_km="depth km", rectangles="rectangles")
    finish({"faults": faults}, "\n".join([head, *map(row.format_map, faults)]), as_json=as_json)


def _site_lines(sites: list[dict[str, Any]]) -> list[str]:
    lines = [f"{'intensity':>9}  {'collapsed':<19}site"] if sites else []
    for site in sites[:_MOST_SITES_SHOWN]:
        ratio = f"{site['collapse_percent']:5.1f} %"
        if "collapse_low" in site:
            ratio += f" ({site['collapse_low']:.0f}-{site['collapse_high']:.0f})"
        lines.append(f"{site['intensity']:9.2f}  {ratio:<19}{site['name'] or site['site']}")
    if len(sites) > _MOST_SITES_SHOWN:
        lines.append(f"and {len(sites) - _MOST_SITES_SHOWN} more in damage-sites.csv")
    return lines
