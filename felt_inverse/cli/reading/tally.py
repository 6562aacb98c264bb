"""``felt-inverse tally``"""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    INPUT_FILE,
    OUTPUT_FILE,
    POSITIVE,
    encoding_option,
    finish,
    json_option,
)
from felt_inverse.locale import tr


@click.command("tally")
@click.argument("reports", nargs=-1, required=True, type=INPUT_FILE)
@click.option("--main-shock", metavar="TIME", help="Count what follows this shock.")
@click.option("--start", metavar="TIME", help="Or count every shock from this time on.")
@click.option(
    "--window-days",
    "--days",
    type=POSITIVE,
    default=30.0,
    show_default=True,
    help="Length of the window.",
)
@click.option("--out", type=OUTPUT_FILE, required=True, help="Counts table: .csv, .tsv or .xlsx.")
@click.option(
    "--coverage",
    type=INPUT_FILE,
    multiple=True,
    help="A table of site, time and time_end: the days on record. May be repeated.",
)
@click.option(
    "--background",
    nargs=2,
    metavar="FIRST LAST",
    help="The dates of ordinary times.  [default: the year before]",
)
@click.option("--sites", type=INPUT_FILE, help="Your own table of place names and coordinates.")
@encoding_option
@json_option
def command(reports: tuple[Path, ...], out: Path, as_json: bool, **options: Any) -> None:
    """Turn tables of reports into a table of counts for a window of time.

    Diaries of one town are merged. The days that a table covers are read from NAME-coverage beside
    it, as `diary` writes it. Beside the counts go NAME-reports (what was counted) and NAME-gaps.
    """
    from felt_inverse.output.text.tables import text_table
    from felt_inverse.records.tables.companions import beside, refuse_overwriting
    from felt_inverse.records.tally.counting import tally

    inputs = [*reports, *(beside(path, "coverage") for path in reports), *options["coverage"]]
    refuse_overwriting(out, ["reports", "gaps"], [*inputs, options["sites"]])
    result = tally(reports, **options)
    counts, listed, gaps = result.save(out)
    table = result.counts.drop(columns=["latitude", "longitude", "window_days"])
    finish(
        {
            "sites": result.counts.to_dict("records"),
            "files": {"counts": counts, "reports": listed, "gaps": gaps},
        },
        f"{text_table(table, {'background': 'g'})}\n\n"
        + tr("Wrote {counts}, {reports} and {gaps}", counts=counts, reports=listed, gaps=gaps),
        as_json=as_json,
        notices=result.warnings,
    )
