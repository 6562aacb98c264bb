"""``felt-inverse validate``"""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.attenuation.calibrate import shock_options
from felt_inverse.cli.common import (
    figure_format_option,
    finish,
    json_option,
    language_option,
    out_folder_option,
    relation_option,
)
from felt_inverse.cli.reading.jma import files_argument, read_arguments, stations_option
from felt_inverse.locale import tr


@click.command("validate")
@files_argument
@stations_option
@relation_option
@click.option("--rank", is_flag=True, help="Also rank it among all the bundled JMA relations.")
@shock_options("shallow", 0.0)
@click.option(
    "--least-intensity",
    type=click.IntRange(1, 7),
    default=3,
    show_default=True,
    help="Take only shocks that reached this class somewhere.",
)
@out_folder_option
@figure_format_option
@language_option
@json_option
def command(
    files: tuple[str, ...],
    stations: Path | None,
    relation: str | None,
    rank: bool,
    out: Path,
    figure_formats: tuple[str, ...],
    language: str,
    as_json: bool,
    **options: Any,
) -> None:
    """Test a relation against the JMA bulletin.

    FILE is as for `jma counts`. The default shocks are Ishibe's: at most 20 km deep, and of class 3
    or more somewhere.
    """
    from felt_inverse.output.folders.validation import save_validation
    from felt_inverse.output.text.studies.validation import validation_text
    from felt_inverse.relations.registry import all_relations, get_relation
    from felt_inverse.studies.validation.study import rank_relations

    chosen = get_relation(relation)
    rivals = [other for other in all_relations() if other.scale == "JMA" and other != chosen]
    tested = [chosen, *(rivals if rank else ())]
    results = rank_relations(*read_arguments(files, stations), tested, progress=True, **options)
    found = next(result for result in results if result.relation is chosen)
    ranking = results if rank else []
    written = save_validation(
        found, out, ranking=ranking, language=language, figure_formats=figure_formats
    )
    answer = found.summary() | {"ranking": [result.scores() for result in ranking]}
    wrote = tr("Wrote in {out}: {names}", out=out, names=", ".join(written))
    text = validation_text(found, ranking, language) + "\n\n" + wrote
    finish(answer, text, as_json=as_json, notices=found.warnings)
