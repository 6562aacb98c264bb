"""Whole numbers as Japanese documents write them."""

import re
import unicodedata

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

_GLYPHS = {
    "0": "〇○◯零",
    "1": "一壱壹弌",
    "2": "二弐貳貮弍ニ",
    "3": "三参參弎",
    "4": "四肆",
    "5": "五伍",
    "6": "六陸",
    "7": "七漆柒",
    "8": "八捌",
    "9": "九玖",
    "十": "拾",
    "2十": "廿卄",
    "3十": "卅丗",
    "4十": "卌",
    "百": "佰陌",
    "千": "仟阡",
    "万": "萬",
}
_PLAIN = {ord(glyph): plain for plain, glyphs in _GLYPHS.items() for glyph in glyphs}
_UNITS = re.compile(r"(?:([1-9]?)(千))?(?:([1-9]?)(百))?(?:([1-9]?)(十))?([1-9]?)")
_MOST_DIGITS = 15


def plain_numerals(text: str) -> str:
    """``text`` with every numeral as an ASCII digit or one of 十, 百, 千 and 万.

    >>> plain_numerals("廿四五度")
    '2十45度'
    """
    return unicodedata.normalize("NFKC", text).translate(_PLAIN)


def _below_myriad(plain: str) -> int | None:
    if plain.isascii() and plain.isdigit() and len(plain) <= 4:
        return int(plain)
    match = _UNITS.fullmatch(plain)
    if match is None:
        return None
    parts = match.groups()
    places = zip(parts[0:6:2], parts[1:6:2], (1000, 100, 10), strict=True)
    return sum(int(digit or 1) * size for digit, unit, size in places if unit) + int(parts[6] or 0)


def parse_number(text: str) -> int:
    """A whole number in Arabic, full-width, kanji or formal (daiji) numerals.

    Digits without 十 or 百 are read by position, so 二三 is 23 here. For a count of shocks, where
    it means two or three, use :func:`felt_inverse.records.count_words.parse_count`.

    >>> [parse_number(text) for text in ("廿ニ", "弐拾参", "二〇〇", "１８５５", "千八百五十五")]
    [22, 23, 200, 1855, 1855]
    """
    plain = plain_numerals(text).strip()
    if plain.isascii() and plain.isdigit() and len(plain) <= _MOST_DIGITS:
        return int(plain)
    before, myriad, after = plain.rpartition("万")
    myriads, rest = _below_myriad(before or "1") if myriad else 0, _below_myriad(after)
    if not plain or myriads is None or rest is None:
        raise InputError(tr("{text!r} is not a whole number.", text=text))
    return myriads * 10_000 + rest
