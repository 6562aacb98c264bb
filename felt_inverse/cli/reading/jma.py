"""``felt-inverse jma``, and the arguments of every command that reads the bulletin."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from felt_inverse.cli.common import (
    FOLDER,
    INPUT_FILE,
    OUTPUT_FILE,
    POINT,
    Number,
    finish,
    json_option,
)
from felt_inverse.cli.reading.options import download_options
from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr

if TYPE_CHECKING:
    import pandas as pd

    from felt_inverse.records.jma.bulletin import Bulletin

files_argument = click.argument("files", nargs=-1, required=True, metavar="FILE...")
stations_option = click.option(
    "--stations",
    type=INPUT_FILE,
    help="JMA's station list.  [default: code_p.dat beside the files, or in the cache]",
)


def read_arguments(
    files: tuple[str, ...], stations: Path | None, *outputs: Path
) -> "tuple[Bulletin, pd.DataFrame]":
    """The bulletin and the station list, provided that no output would overwrite a file in use."""
    from felt_inverse.records.jma.bulletin import read_bulletin
    from felt_inverse.records.jma.cache import find_station_list, named_files
    from felt_inverse.records.jma.stations import read_stations

    paths = named_files(files)
    stations = stations or find_station_list(paths)
    taken = {path.resolve() for path in (*paths, stations)}
    for path in outputs:
        if path.resolve() in taken:
            raise InputError(
                tr("{path}: is named twice. Give each output a name of its own.", path=path)
            )
        taken.add(path.resolve())
    return read_bulletin(paths), read_stations(stations)


@click.group("jma")
def command() -> None:
    """Download JMA's intensity bulletin, and count felt shocks in it."""


@command.command("fetch")
@click.argument("years", nargs=-1, required=True, metavar="YEAR...")
@click.option("--out", type=FOLDER, help="Folder for the files.  [default: the cache]")
@click.option("--url", envvar="FELT_INVERSE_JMA_URL", help="A mirror of JMA's folder of zips.")
@download_options
@json_option
def fetch(
    years: tuple[str, ...], out: Path | None, url: str | None, as_json: bool, **options: Any
) -> None:
    """Download years of the bulletin, such as 2004 or 2000-2010, and the station list."""
    from felt_inverse.records.jma.cache import parse_years
    from felt_inverse.records.jma.fetch import JMA_URL, fetch_bulletin

    wanted = {year for text in years for year in parse_years(text)}
    fetched = fetch_bulletin(wanted, out, url=url or JMA_URL, progress=True, **options)
    answer = {
        "files": [file.path for file in fetched[:-1]],
        "stations": fetched[-1].path,
        "downloaded": [file.path for file in fetched if file.downloaded],
    }
    lines = (
        tr("downloaded {path}", path=each.path)
        if each.downloaded
        else tr("kept {path}", path=each.path)
        for each in fetched
    )
    finish(answer, joined(lines, "\n"), as_json=as_json)


@command.command("counts")
@files_argument
@stations_option
@click.option("--start", required=True, metavar="TIME", help="The main shock's time, in JST.")
@click.option("--window-days", "--days", type=Number(), required=True, help="Length of the window.")
@click.option("--out", type=OUTPUT_FILE, required=True, help="Counts table: .csv, .tsv or .xlsx.")
@click.option("--reports", type=OUTPUT_FILE, help="Also write which station felt which shock.")
@click.option("--intensities", type=OUTPUT_FILE, help="Also write the main shock's intensities.")
@click.option("--background", is_flag=True, help="Add each station's count in ordinary times.")
@click.option(
    "--threshold",
    type=click.IntRange(1, 7),
    default=2,
    show_default=True,
    help="The least class that counts.",
)
@click.option(
    "--radius",
    "radius_km",
    type=Number(0, min_open=True),
    metavar="KM",
    help="Keep only the stations this near the centre.",
)
@click.option(
    "--centre", "--center", type=POINT, help="Of --radius.  [default: the station with most shocks]"
)
@click.option("--reporting-only", is_flag=True, help="Leave out stations silent for a year around.")
@json_option
def counts(
    files: tuple[str, ...],
    stations: Path | None,
    out: Path,
    reports: Path | None,
    intensities: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Count the shocks that each station felt after a main shock.

    FILE is iYYYY.zip, iYYYY.dat, a folder of them, or years that `jma fetch` has downloaded. Every
    station that ran in the window is listed, a silent one with 0, and one that ran for a part of it
    with its own days. The main shock is left out, also when --start is cut to seconds or minutes.
    """
    from felt_inverse.files import whole_folder
    from felt_inverse.records.jma.window import felt_tables
    from felt_inverse.records.tables.write import write_table

    named = {"counts": out, "reports": reports, "intensities": intensities}
    paths = {kind: path for kind, path in named.items() if path}
    tables = felt_tables(*read_arguments(files, stations, *paths.values()), **options)
    if intensities and tables.intensities.empty:
        raise InputError(
            tr(
                "--intensities: these stations recorded no earthquake at {start}. Give the main "
                "shock's time in JST, to the minute or the second.",
                start=options["start"],
            )
        )
    with ExitStack() as stack:
        folders = {path.parent.resolve(): path.parent for path in paths.values()}
        scratch = {key: stack.enter_context(whole_folder(each)) for key, each in folders.items()}
        for kind, path in paths.items():
            write_table(getattr(tables, kind), scratch[path.parent.resolve()] / path.name)
    count, shock = tables.counts["count"], tables.main_shock
    keys = ["latitude", "longitude", "depth_km", "magnitude", "region"]
    start, end = (time.isoformat(timespec="milliseconds") for time in (tables.start, tables.end))
    answer = {
        "start": start,
        "end": end,
        "main_shock": None if shock is None else {"time": start, **shock[keys].to_dict()},
        "stations": len(count),
        "silent": (count == 0).sum(),
        "total": count.sum(),
        "files": paths,
    }
    lines = [
        tr("Window: after {start} to {end} JST", start=start, end=end),
        _describe(shock),
        tr(
            "Stations: {count:,}, of which {silent:,} felt nothing; {total:,} reports in all",
            count=len(count),
            silent=answer["silent"],
            total=answer["total"],
        ),
        tr("Wrote {files}", files=joined(map(str, paths.values()))),
    ]
    finish(answer, joined(lines, "\n"), as_json=as_json, notices=tables.warnings)


def _describe(shock: "pd.Series | None") -> str:
    if shock is None:
        return tr("Main shock: none at that time")
    size = f"M {shock.magnitude} " if "magnitude" in shock.dropna() else ""
    return tr("Main shock: {size}{region}, left out", size=size, region=shock.region)
