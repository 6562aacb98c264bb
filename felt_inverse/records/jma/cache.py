"""Where downloaded bulletin files are kept, and which files a command's arguments mean."""

import os
import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from platformdirs import user_cache_path

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

FIRST_YEAR = 1919
STATION_LIST = "code_p.dat"
_YEARS = re.compile(r"([0-9]{4})(?:[-~〜]([0-9]{4}))?")


def cache_folder() -> Path:
    """The folder named by ``FELT_INVERSE_JMA``, or else one in the user's cache."""
    named = os.environ.get("FELT_INVERSE_JMA")
    return Path(named) if named else user_cache_path("felt-inverse", appauthor=False) / "jma"


def parse_years(text: str) -> range:
    """A year of the bulletin, or a run of them.

    >>> list(parse_years("2004")), list(parse_years("2000-2002"))
    ([2004], [2000, 2001, 2002])
    """
    match = _YEARS.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match:
        raise InputError(
            tr("{text!r} is not a year such as 2004, or a run such as 2000-2010.", text=text)
        )
    first, last = int(match[1]), int(match[2] or match[1])
    if not FIRST_YEAR <= first <= last <= date.today().year:
        raise InputError(
            tr(
                "{text}: the bulletin runs from {first_year} to a few years ago. Give years "
                "within that, the earlier first.",
                text=text,
                first_year=FIRST_YEAR,
            )
        )
    return range(first, last + 1)


def named_files(arguments: Iterable[str]) -> list[Path]:
    """Files and folders as they are, and years as their files in the cache."""
    paths = []
    for text in arguments:
        if os.path.exists(text):  # noqa: PTH110 - Path.exists raises on an over-long name
            paths.append(Path(text))
        elif _YEARS.fullmatch(unicodedata.normalize("NFKC", text)):
            cached = [cache_folder() / f"i{year}.zip" for year in parse_years(text)]
            if missing := [path for path in cached if not path.is_file()]:
                raise InputError(
                    tr(
                        "{missing}: is missing. Run `felt-inverse jma fetch {text}`.",
                        missing=missing[0],
                        text=text,
                    )
                )
            paths += cached
        else:
            raise InputError(tr("{text}: there is no such file or folder.", text=text[:300]))
    return paths


def find_station_list(paths: Iterable[Path]) -> Path:
    """The station list beside these bulletin files, or else the one in the cache."""
    for folder in (*(path if path.is_dir() else path.parent for path in paths), cache_folder()):
        for path in (folder / STATION_LIST, (folder / STATION_LIST).with_suffix(".zip")):
            if path.is_file():
                return path
    raise InputError(
        tr(
            "The station list {station_list} is neither beside the bulletin files nor in the "
            "cache. Name it with --stations, or get it with `felt-inverse jma fetch YEAR`.",
            station_list=STATION_LIST,
        )
    )
