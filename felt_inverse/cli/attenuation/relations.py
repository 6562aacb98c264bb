"""``felt-inverse relations``"""

import textwrap
from typing import Any

import click

from felt_inverse.cli.common import finish, json_option

_COLUMNS = ("name", "scale", "magnitude", "distance", "km", "depth km", "sigma")


@click.command("relations")
@click.argument("name_or_file", required=False)
@json_option
def command(name_or_file: str | None, as_json: bool) -> None:
    """List the attenuation relations, or describe one with its citation and caveats."""
    from felt_inverse.relations.base import describe_range
    from felt_inverse.relations.registry import DEFAULT, all_relations, get_relation

    chosen = [get_relation(name_or_file)] if name_or_file else all_relations()
    rows = [_COLUMNS] + [
        (
            relation.name,
            relation.scale,
            f"{relation.magnitude_type} {describe_range(relation.magnitude_range)}",
            relation.distance_kind,
            describe_range(relation.distance_range_km),
            describe_range(relation.depth_range_km),
            "not stated" if relation.sigma is None else f"{relation.sigma:.2f}",
        )
        for relation in chosen
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if name_or_file:
        lines += ["", *_details(chosen[0])]
    else:
        lines += ["", f"The default is {DEFAULT}. For a citation: felt-inverse relations NAME"]
    answer = {"default": DEFAULT, "relations": [relation.describe() for relation in chosen]}
    finish(answer, "\n".join(lines), as_json=as_json)


def _details(relation: Any) -> list[str]:
    paragraphs = [relation.citation, relation.note]
    if relation.sigma_event is not None:
        paragraphs.append(f"Scatter between earthquakes: {relation.sigma_event:.2f}")
    if relation.ground_terms:
        terms = ", ".join(f"{term:+.2f}" for term in relation.ground_terms)
        paragraphs.append(f"Ground classes 1 (rock) to 4 (soft) add {terms}")
    return [textwrap.fill(paragraph, 100) for paragraph in paragraphs if paragraph]
