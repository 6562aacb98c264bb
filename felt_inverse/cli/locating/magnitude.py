"""``felt-inverse magnitude``"""

from dataclasses import asdict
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
    relation_option,
    scale_option,
)
from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr

METHODS = ("ishii", "isoseismal", "fit")
Sizes = tuple[tuple[float, float], ...]


@click.command("magnitude")
@click.argument("intensities", type=INPUT_FILE, required=False)
@click.option("--epicentre", "--epicenter", type=POINT, help="Needed with INTENSITIES.")
@click.option("--depth", type=Number(0, 700), metavar="KM", help="Focal depth.  [default: 10]")
@relation_option
@click.option("--fault", metavar="NAME_OR_FILE", help="Measure the fit's distances from a fault.")
@click.option(
    "--method", type=click.Choice(METHODS), help="Only this one, and fail if it is refused."
)
@click.option(
    "--class-area",
    "areas",
    type=NumberList("CLASS,KM2", (2,)),
    multiple=True,
    help="The area that reached a class, from your own map; may be repeated.",
)
@click.option(
    "--class-radius",
    "radii",
    type=NumberList("CLASS,KM", (2,)),
    multiple=True,
    help="The same, as a radius.",
)
@click.option("--event", metavar="ID", help="The earthquake to take from a file of several.")
@scale_option
@encoding_option
@json_option
def command(
    intensities: Path | None,
    epicentre: tuple[float, float] | None,
    depth: float | None,
    method: str | None,
    areas: Sizes,
    radii: Sizes,
    as_json: bool,
    **options: Any,
) -> None:
    """Magnitudes from intensities, at a known epicentre.

    Gives Ishii's Mwi, magnitudes from isoseismal areas, and the best fit to a relation. A method
    whose conditions are not met gives its reason instead; the command fails if all are refused.
    """
    from felt_inverse.magnitudes.estimate import Magnitudes, estimate_magnitude
    from felt_inverse.magnitudes.isoseismal import isoseismal_magnitudes

    drawn = [
        rule
        for key, sizes in (("area_km2", areas), ("radius_km", radii))
        for level, size in sizes
        for rule in isoseismal_magnitudes(level, **{key: size})
    ]
    if intensities and epicentre:
        found = estimate_magnitude(intensities, *epicentre, depth_km=depth, **options)
    elif drawn and not intensities and method in (None, "isoseismal"):
        found, method = Magnitudes(None, (), None, {}, {}), "isoseismal"
    else:
        raise click.UsageError(
            tr("Give INTENSITIES and --epicentre, or --class-area or --class-radius.")
        )
    if drawn:
        found = found.with_isoseismals(drawn)
    methods = [method] if method else list(METHODS)
    refusals = {name: found.refusals[name] for name in methods if name in found.refusals}
    notices = [notice for name in ("data", *methods) for notice in found.notices.get(name, ())]
    if len(refusals) == len(methods):
        raise InputError(joined([*refusals.values(), *notices], "\n"))
    ring = found.ring if "ishii" in methods else None
    fit = found.fit if "fit" in methods else None
    rules = found.isoseismal if "isoseismal" in methods else ()
    answer = {
        "mwi": ring and ring.mwi,
        "ishii": ring and _fields(ring),
        "isoseismal": list(map(_fields, rules)),
        "fit": fit and _fields(fit),
        "refusals": refusals,
    }
    lines = [*_lines(ring, rules, fit), *refusals.values()]
    finish(
        answer,
        joined(lines, "\n"),
        as_json=as_json,
        notices=[*(refusals.values() if as_json else ()), *notices],
    )


def _fields(value: Any) -> dict[str, Any]:
    return {key: item for key, item in asdict(value).items() if key not in ("notices", "refusal")}


def _lines(ring: Any, rules: Any, fit: Any) -> list[str]:
    lines: list[str] = []
    if ring and ring.mwi is not None:
        lines.append(
            tr(
                "Mwi {mwi:.2f}  Ishii (2021), RMS error {error:.2f}: mean intensity {mean:.3f} at "
                "{sites} sites in {sectors} of 36 sectors",
                mwi=ring.mwi,
                error=ring.expected_error,
                mean=ring.mean_intensity,
                sites=ring.sites,
                sectors=ring.sectors,
            )
        )
    if fit:
        lines.append(
            tr(
                "{kind:<3} {magnitude:.2f}  best fit of {relation} to {sites} sites, 90 % "
                "interval {low:.1f}-{high:.1f}",
                kind=fit.magnitude_type,
                magnitude=fit.magnitude,
                relation=fit.relation,
                sites=fit.sites,
                low=fit.low,
                high=fit.high,
            )
        )
    return lines + [
        tr(
            "Mj  {magnitude:.2f}  {citation}: class {intensity} and above over {area:,.0f} km2, "
            "radius {radius:.0f} km",
            magnitude=rule.magnitude,
            citation=rule.citation,
            intensity=rule.intensity,
            area=rule.area_km2,
            radius=rule.radius_km,
        )
        for rule in rules
    ]
