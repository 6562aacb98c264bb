"""``felt-inverse predict``"""

from dataclasses import asdict
from typing import Any

import click

from felt_inverse.cli.common import Number, finish, json_option, relation_option

_EXTRAS = {
    "epicentral_intensity": "at the epicentre (Utsu 1988)",
    "intensity_at_100_km": "at 100 km, for a source 40-80 km deep (Utsu 1986)",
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
    from felt_inverse.relations.predict import predict

    found = predict(**options)
    answer = {key: value for key, value in asdict(found).items() if key != "notices"}
    scatter = "" if found.sigma is None else f", sigma {found.sigma:.2f}"
    lines = [
        f"{found.intensity:.2f}  {found.scale} intensity by {found.relation}{scatter}, for "
        f"{found.magnitude_type} {found.magnitude:g} at {found.distance_km:g} km "
        f"({found.distance_kind} distance), {found.depth_km:g} km deep"
    ]
    if found.site_term:
        lines.append(f"      of which the site adds {found.site_term:+.2f}")
    lines += [f"{answer[key]:.2f}  {text}" for key, text in _EXTRAS.items() if answer[key]]
    lines += [
        f"{gal:.1f} gal  spectral acceleration at {period:g} s"
        for period, gal in (found.spectral_acceleration_gal or {}).items()
    ]
    finish(answer, "\n".join(lines), as_json=as_json, notices=found.notices)
