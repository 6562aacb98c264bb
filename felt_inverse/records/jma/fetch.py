"""Downloading the bulletin and the station list from JMA."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from http.client import HTTPException, IncompleteRead, InvalidURL
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import tr
from felt_inverse.progress import progress_bar
from felt_inverse.records.jma.archive import read_data, unzip
from felt_inverse.records.jma.bulletin import parse_bulletin
from felt_inverse.records.jma.cache import STATION_LIST, cache_folder, parse_years
from felt_inverse.records.jma.stations import parse_stations
from felt_inverse.records.tables.limits import MAX_FILE_BYTES
from felt_inverse.version import __version__

JMA_URL = "https://www.data.jma.go.jp/eqev/data/bulletin/data/shindo/"
FIRST_PAUSE_S = 1.0
_WAITS_A_FILE = 20
"""A file may take this many time-outs in all, so that a trickle of bytes does not last for ever."""
_PASSING = (408, 429)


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
    """Put ``iYYYY.zip`` for each year, and last ``code_p.dat``, in a folder: by default the cache.

    A file that is there and reads well is kept, unless ``refresh`` is set. A download takes its
    place only once it has been read through. Each retry waits twice as long as the one before.
    """
    if not url.lower().startswith(("https://", "http://")):
        raise InputError(tr("{url}: the address must begin with https:// or http://.", url=url))
    wanted: dict[str, Callable[[bytes, str], object]] = {
        f"i{year}.zip": partial(_check_year, parse_years(str(year))[0]) for year in sorted(years)
    }
    wanted[STATION_LIST] = parse_stations
    fetched = []
    with progress_bar("fetching", len(wanted), show=progress) as advance:
        for name, check in wanted.items():
            path = Path(cache_folder() if folder is None else folder, name)
            needed = refresh or not _reads_well(path, check)
            if needed:
                address = f"{url.rstrip('/')}/{path.stem}.zip"
                with whole_file(path) as scratch:
                    packed, data = _download(address, check, timeout_s, retries)
                    scratch.write_bytes(data if name == STATION_LIST else packed)
            fetched.append(Fetched(path, needed))
            advance(1)
    return fetched


def _check_year(year: int, content: bytes, name: str) -> None:
    if year not in parse_bulletin(content, name).years:
        raise InputError(tr("{name}: holds no earthquake of {year}.", name=name, year=year))


def _reads_well(path: Path, check: Callable[[bytes, str], object]) -> bool:
    try:
        check(read_data(path), path.name)
    except InputError:
        return False
    return True


def _download(
    address: str, check: Callable[[bytes, str], object], timeout_s: float, retries: int
) -> tuple[bytes, bytes]:
    """A zip, and the data in it."""
    name, cause = address.rpartition("/")[2], ""
    for attempt in range(retries + 1):
        if attempt:
            time.sleep(FIRST_PAUSE_S * 2 ** (attempt - 1))
        try:
            packed = _get(address, timeout_s)
            check(data := unzip(packed, name), name)
        except HTTPError as error:
            error.close()
            cause = f"the server answered {error.code}"
            if error.code < 500 and error.code not in _PASSING:
                late = " JMA publishes each year some years late." if error.code == 404 else ""
                raise InputError(f"{address}: {cause}.{late}") from error
        except InputError as error:
            cause = str(error).splitlines()[0].rstrip(".")
        except (InvalidURL, ValueError) as error:
            raise InputError(
                tr("{address}: is not an address ({error}).", address=address, error=error)
            ) from error
        except (OSError, HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        else:
            return packed, data
    raise InputError(
        tr(
            "{address}: could not be downloaded in {retries} {retries2} ({cause}). Check the "
            "connection and any proxy, or save the file with a browser.",
            address=address,
            retries=retries + 1,
            retries2="tries" if retries else "try",
            cause=cause,
        )
    )


def _get(address: str, timeout_s: float) -> bytes:
    request = Request(address, headers={"User-Agent": f"felt-inverse/{__version__}"})
    deadline = time.monotonic() + _WAITS_A_FILE * timeout_s
    content = bytearray()
    with urlopen(request, timeout=timeout_s) as response:
        while chunk := response.read1(1 << 16):
            content += chunk
            if len(content) > MAX_FILE_BYTES:
                raise InputError(
                    tr(
                        "it is larger than {max_file_bytes} MB",
                        max_file_bytes=MAX_FILE_BYTES // 10**6,
                    )
                )
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        if response.length:
            raise IncompleteRead(bytes(content), response.length)
    return bytes(content)
