"""Counts of shocks as tables and diaries write them: exact, a range, or a bound."""

import math
import re
import unicodedata

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.numerals import parse_number, plain_numerals

_NUMBER = r"[0-9十百千万]+"
_COUNTER = re.compile(r"[ケヶかカヵ箇]?[度回遍返辺篇ツつ]|たび|ど|へん|times?|shocks?")
_ABOUT = re.compile(
    r"^(?:約|凡そ?|およそ|都合|計|about|approx\.?|ca?\.?|~(?=.*[0-9十百千]))"
    r"|(?:[斗計許][りリ]?|ばかり|程|ほど|位|[くぐ]らい|前後|内外)度?$"
)
_AT_LEAST = re.compile(
    r"(?:>=|=>|[≥≧⩾]|atleast)(.+)|(.+?)(?:\+|~|以上|ormore|有?[余餘][りリ]?|あまり)度?"
)
_AT_MOST = re.compile(r"(?:<=|=<|[≤≦⩽]|atmost|upto)(.+)|(.+)(?:以下|orfewer|orless)")
_OVER = re.compile(r"(?:>|over|morethan)(.+)|(.+)超")
_UNDER = re.compile(r"(?:<|under|fewerthan|lessthan)(.+)|(.+)未満")
_DASH = re.compile(r"\.\.|[-‐‑‒–—―−ー~]|to|or|から|より|乃至|ないし")
_PAUSE = re.compile(r"[、,・]")
_SIZED = re.compile(rf"[大中小]({_NUMBER})度[、,・]?")
_THOUSANDS = re.compile(r"(?<![0-9,])[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+(?![0-9])")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?e\+?[0-9]{1,2}")
_LONGEST = 60


def parse_count(text: str) -> tuple[float, float]:
    """The least and the most shocks that ``text`` can mean. A lower bound has no most.

    "About" (斗, 程, 約) leaves the number as it is, since every count is taken to be noisy.

    >>> [parse_count(text) for text in ("7", "7〜8", ">=10", "二三度", "廿四五度", "十余度")]
    [(7.0, 7.0), (7.0, 8.0), (10.0, inf), (2.0, 3.0), (24.0, 25.0), (10.0, inf)]
    """
    wide = unicodedata.normalize("NFKC", text).strip().lower().replace("〜", "~")
    plain = _THOUSANDS.sub(lambda match: re.sub("[,' ]", "", match[0]), plain_numerals(wide))
    if re.fullmatch(r"[-−][0-9.]+", plain):
        raise InputError(
            tr(
                "{text!r} is negative. If it stands for an unknown count, leave the cell blank.",
                text=text,
            )
        )
    if _EXPONENT.fullmatch(plain) and (value := float(plain.replace(",", "."))).is_integer():
        return value, value
    bounds = None
    if len(plain) <= _LONGEST and not re.search(r"[0-9]\s+[0-9]", plain):
        plain = re.sub(r"\s|(?<=[0-9])\.0+(?![0-9])", "", plain)
        bounds = _bounds(_COUNTER.sub("度", plain), kanji=not re.search("[0-9]", wide))
    if bounds is None or bounds[0] > bounds[1]:
        raise InputError(
            tr(
                "{text!r} is not a count. Write a whole number (7), a range from low to high "
                "(7-8) or a lower bound (>=10), or leave it blank if it is unknown.",
                text=text,
            )
        )
    return float(bounds[0]), float(bounds[1])


def _bounds(plain: str, *, kanji: bool) -> tuple[float, float] | None:
    plain = _ABOUT.sub("", plain)
    for pattern in (_AT_LEAST, _AT_MOST, _OVER, _UNDER):
        if match := pattern.fullmatch(plain):
            inner = _span(match[1] or match[2], kanji=kanji)
            if inner is None:
                return None
            if pattern in (_AT_LEAST, _OVER):
                return inner[0] + (pattern is _OVER), math.inf
            return 0, inner[1] - (pattern is _UNDER)
    if not _SIZED.sub("", plain):  # 中八度・小三十七度: a sum over sizes
        parts = [_phrase(part, kanji=kanji) for part in _SIZED.findall(plain)]
        if parts and all(parts):
            return sum(part[0] for part in parts if part), sum(part[1] for part in parts if part)
    return _span(plain, kanji=kanji)


def _span(plain: str, *, kanji: bool) -> tuple[int, int] | None:
    """One phrase, or the stretch between two."""
    plain = plain.removesuffix("度")
    pieces = _DASH.split(plain) if _DASH.search(plain) else re.split("度[、,・]?", plain)
    if len(pieces) == 1:
        return _phrase(plain, kanji=kanji)
    if len(pieces) > 2:
        return None
    if kanji and (shared := _sharing_digits(*pieces)):
        return shared
    first, last = (_phrase(piece.removesuffix("度"), kanji=kanji) for piece in pieces)
    if first is None or last is None:
        return None
    if first[0] < first[1] and last[0] < last[1]:  # 七、八度から四、五度: a falling rate
        return min(first[0], last[0]), max(first[1], last[1])
    return (first[0], last[1]) if first[0] <= last[1] else None


def _phrase(plain: str, *, kanji: bool) -> tuple[int, int] | None:
    """A number, or two neighbouring numbers run together as in 廿四五."""
    if idiom := {"両": (2, 2), "1両": (1, 2), "両3": (2, 3)}.get(plain):
        return idiom
    if plain.endswith("十数") and (tens := _whole(plain[:-1])):
        return tens + 1, tens + 9
    if _PAUSE.search(plain):
        left, right = _PAUSE.split(plain, maxsplit=1)
        low, high = _whole(left), _whole(right)
        if shared := _sharing_digits(left, right):
            return shared
        # 7,9 may be a decimal, so a Western comma joins only neighbours.
        if low is None or high is None or high <= low or ("," in plain and high > low + 1):
            return None
        return low, high
    if kanji and plain in ("35", "57"):
        raise InputError(
            tr(
                "The count may mean {low} to {high}, or {whole}. Write {low}-{high} or {whole}.",
                low=plain[0],
                high=plain[1],
                whole=plain,
            )
        )
    pair = re.search("[1-9](?=[1-9])", plain)
    run_together = pair and kanji and (len(plain) == 2 or not plain.isascii())
    if pair and run_together:
        shared = _sharing_digits(plain[: pair.end()], plain[pair.end() :])
        if shared:
            return shared
    number = _whole(plain)
    return None if number is None else (number, number)


def _sharing_digits(left: str, right: str) -> tuple[int, int] | None:
    """十七|八 is 17 to 18 and 二|三十 is 20 to 30: the digits at the join are alternatives."""
    if not re.fullmatch("12|23|34|45|56|67|78|89", left[-1:] + right[:1]):
        return None
    if (left + right).isascii() and len(left) > 1 and len(right) > 1:
        return None
    low, high = _whole(left + right[1:]), _whole(left[:-1] + right)
    return None if low is None or high is None else (low, high)


def _whole(plain: str) -> int | None:
    try:
        return parse_number(plain)
    except InputError:
        return None


def format_count(low: float, high: float) -> str:
    """A count as :func:`parse_count` reads it; an unknown one is empty.

    A range has a tilde, because a spreadsheet turns 7-8 into a date.

    >>> [format_count(*count) for count in ((7, 7), (7, 8), (10, math.inf), (0, math.inf))]
    ['7', '7~8', '>=10', '']
    """
    if math.isinf(high):
        return f">={low:.0f}" if low > 0 else ""
    return f"{low:.0f}" if low == high else f"{low:.0f}~{high:.0f}"
