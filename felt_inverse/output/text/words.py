"""Choosing between English and Japanese, and writing numbers and places for people."""

import math
import re
import unicodedata
from typing import TYPE_CHECKING

from felt_inverse.errors import InputError
from felt_inverse.locale import LANGUAGES, Say, joined, tr

if TYPE_CHECKING:
    from felt_inverse.inversion.result import Interval

__all__ = [
    "Say",
    "columns",
    "percent",
    "place",
    "rounded",
    "sentences",
    "shortened",
    "span",
    "speaker",
    "wrapped",
]


def speaker(language: str) -> Say:
    """The :data:`Say` of ``en`` or ``ja``.

    >>> speaker("ja")("Sites")
    '地点'
    """
    if language not in LANGUAGES:
        raise InputError(tr("language: {language!r} is neither 'en' nor 'ja'.", language=language))
    return Say(language)


def rounded(value: float, digits: int = 2) -> str:
    """To some significant digits, without an exponent; a missing number is a dash.

    >>> rounded(18437.0), rounded(0.0372), rounded(9.96), rounded(0.0), rounded(math.nan)
    ('18,000', '0.037', '10', '0', '–')
    """
    if not math.isfinite(value):
        return "–"
    if not (value := float(f"{value:.{digits}g}")):
        return "0"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def percent(chance: float) -> str:
    """A probability, which is never shown as certain.

    >>> percent(0.253), percent(0.9999), percent(1e-9)
    ('25 %', '>99 %', '<1 %')
    """
    return "<1 %" if chance < 0.01 else ">99 %" if chance > 0.99 else f"{100 * chance:.0f} %"


def span(interval: "Interval") -> str:
    """The two ends of an interval, to two digits."""
    return f"{rounded(interval.low)}–{rounded(interval.high)}"


def place(latitude: float, longitude: float, say: Say) -> str:
    """Coordinates to about a kilometre.

    >>> place(-17.5, -179.25, speaker("en"))
    '17.50°S, 179.25°W'
    """
    up, across = f"{abs(latitude):.2f}", f"{abs(longitude):.2f}"
    north = tr("{degrees}°S", degrees=up) if latitude < 0 else tr("{degrees}°N", degrees=up)
    east = tr("{degrees}°W", degrees=across) if longitude < 0 else tr("{degrees}°E", degrees=across)
    return say(joined([north, east]))


def columns(text: str) -> int:
    """The width of a text, in which a Japanese character counts as two."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def shortened(text: str, most_columns: int = 30) -> str:
    """A user's text as one printable line that is not too wide.

    >>> shortened("名賀郡\\n神戸村 常福寺", 14)
    '名賀郡 神戸村…'
    """
    line = "".join(filter(str.isprintable, " ".join(text.split())))
    if columns(line) <= most_columns:
        return line
    line = line[:most_columns]
    while columns(line) >= most_columns:
        line = line[:-1]
    return line.rstrip() + "…"


def wrapped(text: str, most_columns: int) -> str:
    """In lines no wider than that. Japanese breaks anywhere but before a closing mark.

    >>> wrapped("Iga-Ueno 1854, from diaries", 16).splitlines(), wrapped("伊賀上野地震", 8).split()
    (['Iga-Ueno 1854,', 'from diaries'], ['伊賀上野', '地震'])
    """
    lines = [""]
    for word in re.findall(r"[ -⿿]+?(?: |$|(?=[^ -⿿]))|[（「]?.[、。）」]?", text):
        if lines[-1] and columns(lines[-1] + word.rstrip()) > most_columns:
            lines.append("")
        lines[-1] += word
    return "\n".join(line.strip() for line in lines)


def sentences(*texts: str) -> str:
    """One after another, with a space between them unless they are Japanese.

    >>> sentences("One.", "", "Two."), sentences("一つ。", "二つ。")
    ('One. Two.', '一つ。二つ。')
    """
    return " ".join(filter(None, texts)).replace("。 ", "。")
