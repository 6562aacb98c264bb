"""``felt-inverse gazetteer``"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli import common
from felt_inverse.cli.common import INPUT_FILE, encoding_option, finish, json_option
from felt_inverse.cli.reading.options import download_options
from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr

if TYPE_CHECKING:
    from felt_inverse.records.places.place import PlaceSearch

_MOST_CHOICES = 20


@click.group("gazetteer")
def command() -> None:
    """Look up old place names, and fetch a data set of old villages."""


@command.command("fetch")
@click.argument("file", required=False, type=INPUT_FILE)
@click.option(
    "--url", envvar="FELT_INVERSE_GAZETTEER_URL", help="Another edition of the table, or a mirror."
)
@download_options
@encoding_option
@json_option
def fetch(file: Path | None, as_json: bool, **options: Any) -> None:
    """Download the place names of Nihon Rekishi Chimei Taikei (CODH, CC BY 4.0; 11 MB).

    Every command then uses them. Give FILE to read a copy that you have. The limit is 50 MB. They
    are kept in your cache, or in the folder named by FELT_INVERSE_GAZETTEER; delete the file there
    to stop using them.
    """
    from felt_inverse.records.places.fetch import fetch_gazetteer
    from felt_inverse.records.places.place import CREDIT

    cached = fetch_gazetteer(file, **options)
    entries, source, path = cached.entries, cached.source, cached.path
    facts = {"entries": entries, "source": source, "path": path}
    if cached.is_new:
        done = tr(
            "Read {entries:,} places from {source} into {path}",
            entries=entries,
            source=source,
            path=path,
        )
    else:
        done = tr(
            "Kept the {entries:,} places from {source} in {path}",
            entries=entries,
            source=source,
            path=path,
        )
    finish(
        facts | {"sha256": cached.sha256, "is_new": cached.is_new, "credit": CREDIT},
        joined([done, tr("When you publish, credit {credit}", credit=CREDIT)], "\n"),
        as_json=as_json,
        notices=cached.warnings,
    )


@command.command("find")
@click.argument("names", nargs=-1, required=True, metavar="NAME...")
@click.option("--sites", type=INPUT_FILE, help="Your own table of place names and coordinates.")
@click.option("--all", "show_all", is_flag=True, help="List every choice, not the first 20.")
@encoding_option
@json_option
def find(
    names: tuple[str, ...], sites: Path | None, show_all: bool, encoding: str | None, as_json: bool
) -> None:
    """Show where each name is, or the places that it may mean.

    A name may be in old or new characters, kana or letters, and may begin with a province,
    prefecture, district or town. A choice's key can stand for its name in any table.
    """
    from felt_inverse.records.places.gazetteer import Gazetteer
    from felt_inverse.records.places.place import CREDIT

    gazetteer = Gazetteer(sites, encoding)
    searches = [gazetteer.search(name) for name in names]
    if not any(search.choices for search in searches):
        raise InputError(joined((search.why_not for search in searches), "\n"))
    blocks = [_described(search, None if show_all else _MOST_CHOICES) for search in searches]
    sources = {place.source for search in searches for place in search.choices}
    legend = {"bundled": tr("the bundled towns, model-labelled"), "nrct": CREDIT}
    notes = [f"{source}: " + text for source, text in legend.items() if source in sources]
    finish(
        {
            "names": [search.to_dict() for search in searches],
            "credit": CREDIT if "nrct" in sources else None,
        },
        joined([*blocks, joined(notes, "\n")] if notes else blocks, "\n\n"),
        as_json=as_json,
        notices=gazetteer.warnings,
    )


def _described(search: "PlaceSearch", most: int | None) -> str:
    from felt_inverse.output.text.tables import text_table

    if not search.choices:
        return search.why_not
    say, places = common.say(), search.choices[:most]
    if not search.place:
        heading = search.cause or tr("{name} is not settled. It may be:", name=search.name)
    elif len(places) > 1:
        heading = tr("{name} is taken as the first of these namesakes:", name=search.name)
    else:
        heading = tr("{name} is:", name=search.name)
    columns = {
        say("key", context="gazetteer"): [place.site for place in places],
        say("place", context="gazetteer"): [say.shown(place.label) for place in places],
        say("reading", context="gazetteer"): [place.reading for place in places],
        say("latitude"): [f"{place.latitude:.3f}" for place in places],
        say("longitude"): [f"{place.longitude:.3f}" for place in places],
        say("source", context="gazetteer"): [place.source for place in places],
    }
    lines = [heading, text_table(columns)]
    if more := len(search.choices) - len(places):
        lines.append(tr("and {more} more: add a province or district, or --all", more=more))
    return joined(lines, "\n")
