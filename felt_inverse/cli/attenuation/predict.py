"""``felt-inverse predict``"""

from dataclasses import asdict
from typing import Any

import click

from felt_inverse.cli.common import Number, finish, json_option, relation_option
from felt_inverse.locale import joined, tr

_EXTRAS = {
    "epicentral_intensity": tr("at the epicentre (Utsu 1988)"),
    "intensity_at_100_km": tr("at 100 km, for a source 40-80 km deep (Utsu 1986)"),
}


@click.command("predict")
@relation_option
@click.option("--magnitude", type=Number(0, 10), required=True, help="Of the relation's own type.")
@click.option(
    "--distance",
    "distance_km",
    type=Number(0, 20_000),
    required=True,
    metavar="KM",
    help="Of the relation's own kind: hypocentral, rupture, epicentral or trace.",
)
@click.option(
    "--depth",
    "depth_km",
    type=Number(0, 700),
    default=10.0,
    show_default=True,
    metavar="KM",
    help="Of the source.",
)
@click.option("--ground-class", type=click.IntRange(1, 4), help="1 (rock) to 4 (soft).")
@click.option(
    "--slab-depth",
    "slab_depth_km",
    type=Number(0, 800),
    metavar="KM",
    help="Depth of the slab under the site, for the Tanaka form.",
)
@json_option
def command(as_json: bool, **options: Any) -> None:
    """The median intensity that a relation gives at one distance."""
    from felt_inverse.relations.base import distance_name
    from felt_inverse.relations.predict import predict

    found = predict(**options)
    answer = {key: value for key, value in asdict(found).items() if key != "notices"}
    scatter = "" if found.sigma is None else f", sigma {found.sigma:.2f}"
    lines: list[str] = [
        tr(
            "{intensity:.2f}  {scale} intensity by {relation}{scatter}, for {size} at {km:g} km "
            "({kind} distance), {depth_km:g} km deep",
            intensity=found.intensity,
            scale=found.scale,
            relation=found.relation,
            scatter=scatter,
            size=f"{found.magnitude_type} {found.magnitude:g}",
            km=found.distance_km,
            kind=distance_name(found.distance_kind),
            depth_km=found.depth_km,
        )
    ]
    if found.site_term:
        lines.append("      " + tr("of which the site adds {term:+.2f}", term=found.site_term))
    lines += [f"{answer[key]:.2f}  " + text for key, text in _EXTRAS.items() if answer[key]]
    lines += [
        tr("{gal:.1f} gal  spectral acceleration at {period:g} s", gal=gal, period=period)
        for period, gal in (found.spectral_acceleration_gal or {}).items()
    ]
    finish(answer, joined(lines, "\n"), as_json=as_json, notices=found.warnings)
