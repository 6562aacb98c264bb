"""The words for years, months and days: patterns over folded text, and their values."""

import re

from felt_inverse.records.calendar.lunisolar import BRANCHES, STEMS
from felt_inverse.records.numerals import parse_number

NUMERAL = "[0-9〇一二ニ三四五六七八九十廿卅百千]"
SIGN = f"[{STEMS}]?[{BRANCHES}]"
_NAMES = (
    "正月 睦月 孟春 元月", "如月 仲春", "弥生 季春", "卯月 孟夏", "皐月 仲夏", "水無月 季夏",
    "文月 孟秋", "葉月 仲秋", "長月 菊月 季秋", "神無月 孟冬", "霜月 仲冬", "極月 師走 臘月 季冬",
)  # fmt: skip
MONTH_NAMES = {name: n for n, names in enumerate(_NAMES, 1) for name in names.split()}
MONTH = (
    rf"(?P<leap>(?:[閏潤壬又]|(?<![其の])後)[ノの]?)?(?P<month>{'|'.join(MONTH_NAMES)}"
    rf"|{NUMERAL}{{1,3}}月)"
)
DAY = rf"(?P<day>(?:朔|晦|大晦)日?|元[日旦]|(?:初[のノ]?)?(?:念|十有|{NUMERAL}){{1,3}}[ノの]?日)"


def year_pattern(era: str) -> str:
    """A year of an era that matches ``era``: 安政2年, 安政二卯年, 安政二年乙卯 or 安政乙卯."""
    return (
        rf"(?P<era>{era})(?:天皇)? ?(?:(?P<year>元|{NUMERAL}{{1,3}}) ?)?"
        rf"(?:\(?(?P<sign>{SIGN})\)?[ノの之]?[年歳]?"
        rf"|[年歳](?: ?\(?(?P<after>{SIGN})(?!月)\)?[年歳]?)?)"
    )


def year_number(text: str | None) -> int | None:
    """The number in a year's name, if it has one."""
    return None if text is None else 1 if text == "元" else parse_number(text)


def month_number(text: str) -> int:
    """The number of a month matched by :data:`MONTH`."""
    return MONTH_NAMES.get(text) or parse_number(text[:-1])


def day_number(text: str, last: int) -> int:
    """The number of a day matched by :data:`DAY`, in a month of ``last`` days."""
    if "晦" in text:
        return last
    if "望" in text:
        return 15 + text.startswith("既")
    number = re.sub("[初のノ有日]", "", text).replace("念", "廿")
    return 1 if re.match("[朔元]", text) else parse_number(number)
