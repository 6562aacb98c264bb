"""``felt-inverse relations``"""

import textwrap
from typing import Any

import click

from felt_inverse.cli import common
from felt_inverse.cli.common import finish, json_option
from felt_inverse.locale import tr, translated


@click.command("relations")
@click.argument("name_or_file", required=False)
@json_option
def command(name_or_file: str | None, as_json: bool) -> None:
    """List the attenuation relations, or describe one with its citation and caveats."""
    from felt_inverse.output.text.tables import text_table
    from felt_inverse.relations.base import describe_range, distance_name
    from felt_inverse.relations.registry import DEFAULT, all_relations, get_relation

    chosen = [get_relation(name_or_file)] if name_or_file else all_relations()
    say = common.say()
    table = {
        say("name"): [each.name for each in chosen],
        say("scale"): [each.scale for each in chosen],
        say("magnitude"): [
            f"{each.magnitude_type} {say.shown(describe_range(each.magnitude_range))}"
            for each in chosen
        ],
        say("distance"): [say(distance_name(each.distance_kind)) for each in chosen],
        "km": [say.shown(describe_range(each.distance_range_km)) for each in chosen],
        say("depth km"): [say.shown(describe_range(each.depth_range_km)) for each in chosen],
        "sigma": [
            say("not stated") if each.sigma is None else f"{each.sigma:.2f}" for each in chosen
        ],
    }
    more = tr("The default is {name}. For a citation: felt-inverse relations NAME", name=DEFAULT)
    lines = [text_table(table), "", *(_details(chosen[0]) if name_or_file else [say(more)])]
    answer = {"default": DEFAULT, "relations": [relation.describe() for relation in chosen]}
    finish(answer, "\n".join(lines), as_json=as_json)


def _details(relation: Any) -> list[str]:
    paragraphs = [relation.citation, translated(relation.note)]
    if (sigma := relation.sigma_event) is not None:
        paragraphs.append(tr("Scatter between earthquakes: {sigma:.2f}", sigma=sigma))
    if relation.ground_terms:
        terms = ", ".join(f"{term:+.2f}" for term in relation.ground_terms)
        paragraphs.append(tr("Ground classes 1 (rock) to 4 (soft) add {terms}", terms=terms))
    return [textwrap.fill(common.say().shown(each), 100) for each in paragraphs if each]
