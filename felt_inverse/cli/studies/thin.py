"""``felt-inverse thin``."""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    INPUT_FILE,
    MAGNITUDE,
    POINT,
    POSITIVE,
    Number,
    NumberList,
    encoding_option,
    finish,
    prior_option,
    relation_option,
    scale_option,
    seed_option,
)
from felt_inverse.cli.results import result_options
from felt_inverse.cli.studies.options import resumable, runner_options, with_path
from felt_inverse.files import report_name


@click.command()
@click.argument("counts", type=INPUT_FILE, required=False)
@click.option(
    "--sizes", type=NumberList("N,N,..."), help="Numbers of sites to keep.  [default: 5,10,20]"
)
@click.option(
    "--draws",
    type=click.IntRange(1, 1_000_000),
    default=100,
    show_default=True,
    help="Subsets of each size.",
)
@click.option(
    "--reference",
    "--truth",
    "reference",
    type=POINT,
    help="The known centre, to measure errors from.  [default: the answer from all sites]",
)
@click.option(
    "--goal-km",
    type=POSITIVE,
    help="The error to stay within nine times in ten. Without --sizes, the fewest sites that do so "
    "are searched for.  [default: 30, with no search]",
)
@click.option(
    "--design",
    "designs",
    type=click.Choice(["random", "spacing", "sector", "without-top", "places"]),
    multiple=True,
    help="How sites are chosen; may be repeated.  [default: random]",
)
@click.option(
    "--spacings",
    "spacings_km",
    type=NumberList("KM,KM,..."),
    help="Design spacing: keep all the sites that fit this far apart, in place of --sizes.",
)
@click.option(
    "--sectors",
    "sectors_deg",
    type=NumberList("DEG,DEG,..."),
    help="Design sector: widths of the sector that holds the sites.  [default: 180]",
)
@click.option(
    "--drop-top",
    type=click.IntRange(min=1),
    help="Design without-top: how many of the busiest sites to lose.  [default: 1]",
)
@click.option(
    "--places", type=INPUT_FILE, help="Design places: their table.  [default: Edo-period towns]"
)
@click.option(
    "--radius",
    "radius_km",
    type=POSITIVE,
    help="Draw only from the sites within this many km of the source.",
)
@click.option(
    "--missed",
    type=NumberList("SHARE|LOW,HIGH", (1, 2)),
    help="Share of shocks that go unrecorded; with a range, each site has its own.",
)
@click.option(
    "--threshold", type=click.IntRange(2, 7), help="Record only shocks of this JMA class or more."
)
@click.option(
    "--gap-share",
    "gaps",
    type=Number(0, 1, max_open=True),
    help="Share of its days each site loses.",
)
@click.option("--unnoted", is_flag=True, help="Hide the threshold and gaps from the inversion.")
@click.option("--reports", type=INPUT_FILE, help="Table of which site felt which shock.")
@click.option("--intensities", type=INPUT_FILE, help="Main-shock intensities at the same sites.")
@click.option("--event", metavar="ID", help="The earthquake to take from an intensities file.")
@scale_option
@click.option(
    "--window-days", "--days", "window_days", type=POSITIVE, help="Length of the counts' window."
)
@click.option(
    "--magnitude",
    type=MAGNITUDE,
    help="The main shock's magnitude, if known. A range holds 95 % of a normal prior.",
)
@click.option(
    "--method",
    type=click.Choice(["posterior", "residual"]),
    default="posterior",
    show_default=True,
    help="The second is the paper's normalised residual.",
)
@prior_option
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
    **arguments: Any,
) -> None:
    """Find how few sites are enough, by locating again from subsets of them.

    COUNTS is a table as for `locate`. A stopped study goes on when the command is repeated.
    """
    from felt_inverse.output.folders.thinning import save_thinning
    from felt_inverse.output.text.studies.thinning import thinning_text
    from felt_inverse.studies.thinning import thin

    with resumable(out, workers, scheduler) as runner:
        study = thin(runner=runner, **arguments)
        save_thinning(study, out, language=language, figure_formats=figure_formats)
    text = with_path(thinning_text(study, language), out / report_name(out, "thin"))
    finish(study.to_dict(), text, as_json=as_json, notices=study.warnings)
