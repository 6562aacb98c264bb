"""``felt-inverse run``"""

from pathlib import Path

import click

from felt_inverse.cli.common import figure_format_option, finish, json_option, language_option
from felt_inverse.locale import Say

_MOST_SITES_SHOWN = 40


@click.command("run")
@click.argument("folder", default=".", type=click.Path(path_type=Path))
@click.option(
    "--mcmc/--no-mcmc",
    default=None,
    help="Without MCMC, the grid posterior alone is used.  [default: as the project says]",
)
@language_option
@figure_format_option
@json_option
def command(
    folder: Path, mcmc: bool | None, language: str, figure_formats: tuple[str, ...], as_json: bool
) -> None:
    """Take a project from its sources to the map and the report.

    Reads the diaries and tables that FOLDER/project.toml lists, applies corrections.csv, and
    writes FOLDER/results. A source or a correction that cannot be used is a warning, and stops
    nothing else.
    """
    from felt_inverse.output.text.tables import text_table
    from felt_inverse.project.paths import RESULTS
    from felt_inverse.project.running import run_project

    run = run_project(
        folder, mcmc=mcmc, language=language, figure_formats=figure_formats, progress=not as_json
    )
    say, counts, outcomes = Say(language), run.reading.counts, run.reading.outcomes
    lines = [run.result.describe(language), ""]
    if 0 < len(counts) <= _MOST_SITES_SHOWN:
        lines += [text_table({say("Site"): counts["site"], say("Shocks"): counts["count"]}), ""]
    unapplied = [each.correction.row for each in outcomes if each.problem]
    if outcomes:
        applied = len(outcomes) - len(unapplied)
        lines.append(
            say("Corrections applied: {applied} of {all}.", applied=applied, all=len(outcomes))
        )
    report = (folder if folder.is_dir() else folder.parent) / RESULTS / "report.html"
    lines.append(say("Open {report} in a browser.", report=report))
    project = {"files": run.files, "corrections": len(outcomes), "unapplied_rows": unapplied}
    answer = run.result.to_dict() | {"project": project}
    finish(answer, "\n".join(lines), as_json=as_json, notices=run.warnings)
