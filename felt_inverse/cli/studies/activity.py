"""``felt-inverse activity``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    INPUT_FILE,
    POSITIVE,
    encoding_option,
    finish,
    relation_option,
    seed_option,
)
from felt_inverse.cli.results import result_options
from felt_inverse.cli.studies.options import resumable, runner_options, with_path
from felt_inverse.files import report_name


@click.command()
@click.argument("reports", type=INPUT_FILE)
@click.option(
    "--sites", type=INPUT_FILE, help="Sites or counts table: coordinates, and the silent sites."
)
@click.option("--gaps", type=INPUT_FILE, help="Table of site, time, time_end: no record was kept.")
@click.option("--coverage", type=INPUT_FILE, help="The same, for the times when one was kept.")
@click.option("--start", metavar="TIME", help="The period's start.  [default: the first report]")
@click.option("--end", metavar="TIME", help="The period's end.  [default: the last report]")
@click.option(
    "--main-shock",
    metavar="TIME|auto|none",
    default="auto",
    show_default=True,
    help="Origin of the Omori-Utsu decay.",
)
@click.option("--site", metavar="NAME", help="The site to lead with.  [default: the busiest]")
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=10,
    show_default=True,
    help="How many of the busiest sites are fitted and searched for changes.",
)
@click.option(
    "--threshold",
    type=click.IntRange(1, 7),
    help="Least JMA class counted.  [default: each site's own, or 2]",
)
@click.option("--bin", "bin_days", type=POSITIVE, help="Days in a bin of the rates.")
@click.option("--maps/--no-maps", default=True, help="Locate the source in moving windows.")
@click.option(
    "--window-days", "--window", "window_days", type=POSITIVE, help="Days in a moving window."
)
@click.option(
    "--step", "step_days", type=POSITIVE, help="Days between windows.  [default: --window-days]"
)
@relation_option
@seed_option
@encoding_option
@runner_options
@result_options
def command(
    out: Path,
    language: str,
    figure_formats: tuple[str, ...],
    as_json: bool,
    workers: int | None,
    scheduler: str | None,
    main_shock: str,
    **arguments: Any,
) -> None:
    """Follow seismicity through time: rates, decay, swarms and a moving source.

    REPORTS is a table of site and time, one row a mention of shaking.
    """
    from felt_inverse.output.folders.activity import save_activity
    from felt_inverse.output.text.studies.activity import activity_text
    from felt_inverse.studies.activity import analyse_activity

    origin = None if main_shock.lower() == "none" else main_shock
    with resumable(out, workers, scheduler) as runner:
        found = analyse_activity(main_shock=origin, runner=runner, **arguments)
        save_activity(found, out, language=language, figure_formats=figure_formats)
    text = with_path(activity_text(found, language), out / report_name(out, "activity"))
    finish(found.to_dict(), text, as_json=as_json, notices=found.warnings)
