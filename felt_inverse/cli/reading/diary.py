"""``felt-inverse diary``"""

from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.common import (
    INPUT_FILE,
    INPUT_PATH,
    OUTPUT_FILE,
    POINT,
    encoding_option,
    finish,
    json_option,
    say as language_of_user,
)


@click.command("diary")
@click.argument("files", nargs=-1, required=True, type=INPUT_PATH)
@click.option("--site", required=True, metavar="NAME", help="Where the diary was kept.")
@click.option("--start", required=True, metavar="DATE", help="The day on which the text opens.")
@click.option("--out", type=OUTPUT_FILE, required=True, help="Reports table: .csv, .tsv or .xlsx.")
@click.option("--at", type=POINT, help="The site's coordinates, if it is not a bundled town.")
@click.option("--sites", type=INPUT_FILE, help="Your own table of place names and coordinates.")
@click.option(
    "--move",
    "moves",
    nargs=2,
    multiple=True,
    metavar="DATE NAME",
    help="The writer is at NAME from DATE on; may be repeated.",
)
@click.option(
    "--gap",
    "gaps",
    nargs=2,
    multiple=True,
    metavar="FIRST LAST",
    help="Days whose silence is no evidence; may be repeated.",
)
@click.option("--continuous", is_flag=True, help="A day without an entry is a day without a shock.")
@click.option("--count-words", type=INPUT_FILE, help="Your own table of word and count.")
@click.option("--size-words", type=INPUT_FILE, help="Your own table of word and intensity.")
@encoding_option
@json_option
def command(
    files: tuple[Path, ...],
    out: Path,
    moves: tuple[tuple[str, str], ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Read the felt shocks in a transcribed diary, in letters or in a compilation.

    FILES are pages of plain text or TEI XML, or folders of them. Writes the reports table, and
    beside it NAME-review (what to check, and whether it was counted) and NAME-coverage (the days
    on record).
    """
    from felt_inverse.output.text.tables import text_facts
    from felt_inverse.records.count_words import format_count, parse_count
    from felt_inverse.records.diary.reader import read_diary
    from felt_inverse.records.tables.companions import refuse_overwriting

    tables = [options[name] for name in ("sites", "count_words", "size_words")]
    refuse_overwriting(out, ["review", "coverage"], [*files, *tables])
    diary = read_diary(files, moves=dict(moves), **options)
    reports, review, coverage = diary.save(out)
    counts = [parse_count(count or ">=0") for count in diary.reports["count"]]
    low, high = (sum(count[side] for count in counts) for side in (0, 1))
    answer = {
        "mentions": len(diary.reports),
        "count_min": int(low),
        "count_max": int(high) if high < float("inf") else None,
        "to_review": len(diary.review),
        "bad_pages": [
            row.file for row in diary.review.itertuples() if row.why.startswith("bad page")
        ],
        "files": {"reports": reports, "review": review, "coverage": coverage},
    }
    say = language_of_user()
    shocks = format_count(low, high)
    facts = [
        (
            say("mentions"),
            say(
                "{count} (shocks: {shocks}) in {file}",
                count=len(diary.reports),
                shocks=shocks,
                file=reports,
            ),
        ),
        (say("to review"), say("{count} in {file}", count=len(diary.review), file=review)),
        (say("days on record"), str(coverage)),
    ]
    text = text_facts(facts)
    finish(answer, text, as_json=as_json, notices=diary.notices)
