"""Downloading one public file: with limits, retries, and the pauses that the server asks for."""

import time
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from http.client import HTTPException, IncompleteRead, InvalidURL
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.tables.limits import MAX_FILE_BYTES
from felt_inverse.version import __version__

FIRST_PAUSE_S = 1.0
LONGEST_PAUSE_S = 120.0
_WAITS_A_FILE = 20
"""A file may take this many time-outs in all, so that a trickle of bytes does not last for ever."""
_PASSING = (408, 429)


class NotFoundError(InputError):
    """The server has no such file."""


def download(
    address: str, check: Callable[[bytes], object], *, timeout_s: float = 30.0, retries: int = 3
) -> bytes:
    """The content at an address. ``check`` raises InputError if it is not what was wanted.

    Each retry waits twice as long as the one before, or as long as the server's Retry-After says.
    """
    if not address.lower().startswith(("https://", "http://")):
        raise InputError(tr("{url}: the address must begin with https:// or http://.", url=address))
    cause, asked_s = "", 0.0
    for attempt in range(retries + 1):
        if attempt:
            time.sleep(max(FIRST_PAUSE_S * 2 ** (attempt - 1), asked_s))
        try:
            check(content := _get(address, timeout_s))
        except HTTPError as error:
            error.close()
            cause = tr("the server answered {code}", code=error.code)
            asked_s = _pause_after(error, f"{address}: " + cause)
        except InputError as error:
            cause = str(error) if "\n" not in str(error) else tr("it is not the expected file")
        except (InvalidURL, ValueError) as error:
            raise InputError(
                tr("{address}: is not an address ({error}).", address=address, error=error)
            ) from error
        except (OSError, HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        else:
            return content
    raise InputError(
        tr(
            "{address}: could not be downloaded in {count} {tries} ({cause}). Check the "
            "connection and any proxy, or save the file with a browser.",
            address=address,
            count=retries + 1,
            tries="tries" if retries else "try",
            cause=cause,
        )
    )


def _pause_after(error: HTTPError, what: str) -> float:
    """Seconds that the server asks for. It raises if trying again soon is of no use."""
    if error.code < 500 and error.code not in _PASSING:
        raise (NotFoundError if error.code == 404 else InputError)(what + tr(".")) from error
    asked = error.headers.get("Retry-After", "").strip()
    try:
        is_seconds = asked.isascii() and asked.isdigit()
        seconds = (
            float(asked) if is_seconds else parsedate_to_datetime(asked).timestamp() - time.time()
        )
    except (ValueError, OverflowError):
        return 0.0
    if seconds > LONGEST_PAUSE_S:
        raise InputError(
            tr(
                "{what}, and asks for a pause of {minutes:.0f} minutes. Try again then.",
                what=what,
                minutes=seconds / 60,
            )
        ) from error
    return seconds


def _get(address: str, timeout_s: float) -> bytes:
    request = Request(address, headers={"User-Agent": f"felt-inverse/{__version__}"})
    deadline = time.monotonic() + _WAITS_A_FILE * timeout_s
    content = bytearray()
    with urlopen(request, timeout=timeout_s) as response:
        while chunk := response.read1(1 << 16):
            content += chunk
            if len(content) > MAX_FILE_BYTES:
                raise InputError(tr("it is larger than {size} MB", size=MAX_FILE_BYTES // 10**6))
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        if response.length:
            raise IncompleteRead(bytes(content), response.length)
    return bytes(content)
