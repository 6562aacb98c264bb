"""Downloading the bulletin and the station list from JMA."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import joined, tr
from felt_inverse.progress import progress_bar
from felt_inverse.records.download import NotFoundError, download
from felt_inverse.records.jma.archive import read_data, unzip
from felt_inverse.records.jma.bulletin import parse_bulletin
from felt_inverse.records.jma.cache import STATION_LIST, cache_folder, parse_years
from felt_inverse.records.jma.stations import parse_stations

JMA_URL = "https://www.data.jma.go.jp/eqev/data/bulletin/data/shindo/"


@dataclass(frozen=True)
class Fetched:
    """A file in the cache, and whether this call downloaded it."""

    path: Path
    downloaded: bool


def fetch_bulletin(
    years: Iterable[int],
    folder: PathLike | None = None,
    *,
    url: str = JMA_URL,
    refresh: bool = False,
    timeout_s: float = 30.0,
    retries: int = 3,
    progress: bool = False,
) -> list[Fetched]:
    """Download years of JMA's intensity bulletin, and its station list.

    A file that is there and reads well is kept, unless ``refresh`` is set. A download takes its
    place only once it has been read through. A year that JMA lacks is an error, raised after all
    else has been fetched.

    Parameters
    ----------
    years
        From 1919.
    folder
        Where ``iYYYY.zip`` and ``code_p.dat`` go; by default the user's cache.
    url
        JMA's folder of zips, or a mirror of it.
    timeout_s, retries
        How long the server may be silent, and how many further tries follow a failure.

    Returns
    -------
    list of Fetched
        The years in order, and last the station list.
    """
    wanted: dict[str, Callable[[bytes, str], object]] = {STATION_LIST: parse_stations}
    for year in sorted(years):
        wanted[f"i{year}.zip"] = partial(_check_year, parse_years(str(year))[0])
    fetched, missing = [], []
    with progress_bar(tr("fetching"), len(wanted), show=progress) as advance:
        for name, check in wanted.items():
            path = Path(cache_folder() if folder is None else folder, name)
            needed = refresh or not _reads_well(path, check)
            try:
                if needed:
                    address = f"{url.rstrip('/')}/{path.stem}.zip"
                    _fetch(address, path, check, timeout_s=timeout_s, retries=retries)
                fetched.append(Fetched(path, needed))
            except NotFoundError as error:
                missing.append(str(error))
            advance(1)
    if missing:
        late = tr(
            "JMA publishes each year some years late. Other files that were fetched or kept: "
            "{count}.",
            count=len(fetched),
        )
        raise InputError(joined([*missing, late], "\n"))
    return [*fetched[1:], fetched[0]]


def _fetch(address: str, path: Path, check: Callable[[bytes, str], object], **options: Any) -> None:
    name = address.rpartition("/")[2]
    with whole_file(path) as scratch:
        packed = download(address, lambda content: check(unzip(content, name), name), **options)
        scratch.write_bytes(unzip(packed, name) if path.name == STATION_LIST else packed)


def _check_year(year: int, content: bytes, name: str) -> None:
    if year not in parse_bulletin(content, name).years:
        raise InputError(tr("{name}: holds no earthquake of {year}.", name=name, year=year))


def _reads_well(path: Path, check: Callable[[bytes, str], object]) -> bool:
    try:
        check(read_data(path), path.name)
    except InputError:
        return False
    return True
