"""One latitude or longitude, in any of its notations."""

import math
import re
import unicodedata

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.tables.cells import parse_decimal

_WORDS = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_PART}(?:(?: ?[°度D:] ?| ){_PART}(?:(?: ?['分M:] ?| ){_PART}"
    r"(?: ?(?:\"|''|秒))?| ?['分M])?| ?[°度])? ?([NSEW]?)"
)
_MARKS = str.maketrans("º˚゜′’‘´″”“−‐–—", "°°°''''\"\"\"----")
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}


def parse_degrees(text: str, axis: str) -> float:
    """A ``latitude`` or ``longitude`` in decimal degrees, or in degrees, minutes and seconds.

    >>> parse_degrees("北緯34度30分", "latitude"), parse_degrees("0°15′W", "longitude")
    (34.5, -0.25)
    """
    try:
        return parse_decimal(text)
    except InputError:
        plain = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper()
    for word, letter in _WORDS.items():
        plain = plain.replace(word, letter)
    match = _ANGLE.fullmatch(" ".join(plain.split()))
    if match:
        before, sign, *texts, after = match.groups()
        parts = [float(part.replace(",", ".")) for part in texts if part]
        side = before + after
        if len(side) == 1 and side not in _HEMISPHERES[axis]:
            raise InputError(
                tr(
                    "{text!r} is not a {axis}. Are latitude and longitude swapped?",
                    text=text,
                    axis=axis,
                )
            )
        tidy = all(part.is_integer() for part in parts[:-1]) and all(p < 60 for p in parts[1:])
        if tidy and len(side) + (sign == "-") <= 1:
            degrees: float = sum(part / 60.0**place for place, part in enumerate(parts))
            return -degrees if sign == "-" or side in ("S", "W") else degrees
    raise InputError(
        tr("{text!r} is not a {axis}. Write degrees as 34.69 or 34°41′24″.", text=text, axis=axis)
    )


def parse_sexagesimal(text: str, axis: str, *, seconds: bool) -> float:
    """Degrees with their minutes, and perhaps seconds, after a point or run together.

    >>> [parse_sexagesimal(text, "latitude", seconds=True) for text in ("34.3036", "343036")]
    [34.51, 34.51]
    """
    try:
        value = parse_decimal(text)
    except InputError:
        return parse_degrees(text, axis)
    size = abs(value) / (1 if abs(value) <= 360 else 10_000 if seconds else 100)
    if size > 360:
        return value
    degrees, minutes = divmod(round(size * 100, 9), 100)
    minutes, rest = divmod(round(minutes * 100, 7), 100) if seconds else (minutes, 0.0)
    if minutes >= 60 or rest >= 60:
        raise InputError(
            tr(
                "{text!r} has 60 or more minutes or seconds, though its header names them.",
                text=text,
            )
        )
    return math.copysign(round(degrees + minutes / 60 + rest / 3600, 10), value)
