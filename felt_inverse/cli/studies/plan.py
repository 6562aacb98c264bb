"""``felt-inverse plan``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    BOX,
    INPUT_FILE,
    INPUT_PATH,
    POSITIVE,
    Number,
    encoding_option,
    finish,
    relation_option,
    seed_option,
)
from felt_inverse.cli.results import result_options
from felt_inverse.cli.studies.options import refuse_given, resumable, runner_options, with_path
from felt_inverse.locale import tr

_FOR_SITES = ("magnitude", "area", "cells", "draws")


@click.command()
@click.argument("sites", type=INPUT_FILE, required=False)
@click.option(
    "--magnitude",
    type=Number(4, 9),
    default=7.0,
    show_default=True,
    help="With SITES: the main shock's magnitude.",
)
@click.option(
    "--area",
    type=BOX,
    help="With SITES: the box to map.  [default: around the sites]",
)
@click.option(
    "--cells",
    type=click.IntRange(2, 200),
    default=12,
    show_default=True,
    help="With SITES: cells along the map's longer side.",
)
@click.option(
    "--draws",
    type=click.IntRange(1, 10_000),
    default=12,
    show_default=True,
    help="With SITES: synthetic earthquakes in each cell.",
)
@click.option(
    "--result",
    type=INPUT_PATH,
    help="The folder that `locate` wrote: rank towns by what a diary from each would add.",
)
@click.option("--towns", type=INPUT_FILE, help="With --result: the towns.  [default: Edo-period]")
@click.option(
    "--window-days",
    "--days",
    "window_days",
    type=POSITIVE,
    help="Days that a diary covers.  [default: the table's or the result's, or 30]",
)
@relation_option
@seed_option
@encoding_option
@runner_options
@result_options
def command(
    sites: Path | None,
    result: Path | None,
    towns: Path | None,
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    workers: int | None,
    scheduler: str | None,
    **arguments: Any,
) -> None:
    """Map how well a set of sites can locate, or rank the towns to seek diaries from.

    Give SITES, a table of site, latitude and longitude, for the map; or --result for the ranking.
    """
    if (sites is None) == (result is None):
        raise click.UsageError(
            tr("Give either SITES, for a map, or --result, for a ranking of towns.")
        )
    from felt_inverse.output.text.studies.planning import locatability_text, ranking_text
    from felt_inverse.studies.planning import map_locatability, rank_towns

    look: dict[str, Any] = {"language": language, "figure_formats": figure_formats}
    if result is not None:
        from felt_inverse.api import load

        refuse_given(
            (*_FOR_SITES, "workers", "scheduler"), tr("goes with SITES, not with --result")
        )
        shared = {name: value for name, value in arguments.items() if name not in _FOR_SITES}
        ranking = rank_towns(load(result), towns, **shared)
        ranking.save(out, **look)
        text = with_path(ranking_text(ranking, language), out / "town-ranking.png")
        finish(ranking.to_dict(), text, as_json=as_json, notices=ranking.warnings)
    elif sites is not None:
        refuse_given(("towns",), tr("goes with --result, not with SITES"))
        with resumable(out, workers, scheduler) as runner:
            found = map_locatability(sites, runner=runner, **arguments)
            found.save(out, **look)
        text = with_path(locatability_text(found, language), out / "locatability.png")
        finish(found.to_dict(), text, as_json=as_json, notices=found.warnings)
