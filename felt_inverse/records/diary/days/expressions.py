"""The dates written in a text, and what each says."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from felt_inverse.errors import InputError
from felt_inverse.records.calendar import names
from felt_inverse.records.calendar.eras import era_year, eras
from felt_inverse.records.calendar.lunisolar import BRANCHES, STEMS
from felt_inverse.records.diary.text.kana import compiled

LAST_DAY = 99
_FIGURES = "一二三四五六七八九十廿卅百千"
_LEADS = {"一昨々": 3, "一昨": 2, "昨": 1, "今": 0, "本": 0, "明": -1, "明後": -2}
YEAR_SHIFTS = {"同": 0, "今": 0, "当": 0, "本": 0, "翌": 1, "明": 1, "来": 1, "去": -1, "昨": -1}
MONTH_SHIFTS = YEAR_SHIFTS | {"此": 0, "先": -1, "前": -1, "跡": -1, "客": -1, "先々": -2}
_BACKWARD = frozenset("去過昨先前跡客")
_EVENT = re.compile("[ 、]?.{0,2}?(?:地[大小微]?[震動]|震動|雷|[晴雨])")
_DAY_SIGN = f"[{STEMS}巳已][{BRANCHES}](?![ノの之]?[上中下両]?[刻時])"
_WEATHER = re.compile("[ 、]?(?:[快薄半]?[晴曇陰]|天気|[小大]?[雨雪](?:天|[ 、。]))")
_BARE_DAY = re.compile(
    rf"(?P<day>既?望日?|(?:[初念廿]|二?十)?[{_FIGURES[:9]}]|[初二三]?十|[廿卅])"
    rf"(?: ?(?P<sign>[{STEMS}][{BRANCHES}])|(?={_WEATHER.pattern}))"
)
# 廿六七日 is put on the first of its two days.
_OR_NEXT = re.compile("|".join(f"(?<={a}){b}" for a, b in pairwise(_FIGURES[:9])))
_RENAMED = compiled("[とに]改")
_TODAY = (
    r"(?=[今本]日|今[朝暁夜晩夕宵以]|今も[つっ]て|今[にニ](?:至|[相少折時]|地?震|[止やゆ])|[只唯]今"
    r"|けふ|けさ|[猶尚]々|追啓|認め?[候居]{0,2}[内中]|(?:于|至)今)"
)
# Lengths of time, and places such as 四日市.
_NOT_A_DAY = compiled(
    r"市|町(?![内中方口])|[ケヶ之のノ]?間(?![もな無断])|目|程(?!な)|ほ[どと](?!な)|[計斗]り|余(?![程動]|震(?![ふひへ]))"
    r"|振(?!動)|路|分|[一二三七]夜|[もを](?:[まへ経過]|[立た][ちたつ])|[已以]?前(?:より|[にニ])|まぜ|置|あまり|過[てに]"
)


class Written(NamedTuple):
    """What a date says, wherever it stands. A part that it leaves out is None or empty."""

    year: int | None = None
    year_word: str = ""
    """翌 of 翌年, and the like."""
    branch: str = ""
    month: int | None = None
    leap: str = ""
    month_word: str = ""
    day: int | None = None
    sign: str = ""
    prefix: str = ""
    lead: int | None = None
    """How many days before the day of writing it is, as 昨 and 今 say."""
    shift: int | None = None
    """How many days after the date before it, as 翌日 says."""
    is_impossible: bool = False
    foreign_year: int = 0
    """The number of a year in an era that is not known, or is miswritten."""

    @property
    def way(self) -> int:
        """-1 if it looks back, 1 if it looks ahead, and 0 if it does not say."""
        words = self.prefix[:1] + self.month_word[:1] + self.year_word
        is_this_month = self.prefix == "当" and self.month is None  # 当廿四日 has been
        if is_this_month or (self.lead or 0) > 0 or not _BACKWARD.isdisjoint(words):
            return -1
        return int((self.lead or 0) < 0 or "来" in words)

    @property
    def has_year(self) -> bool:
        """Whether it says anything of the year."""
        return bool(self.year or self.year_word or self.branch or self.foreign_year)

    @property
    def is_relative(self) -> bool:
        """Whether it is a word such as 昨夜 or 翌日, with no number."""
        return self.day is None and (self.lead is not None or self.shift is not None)


@dataclass(frozen=True, slots=True)
class Date:
    """A date from ``start`` to ``end`` of the text, with its day's number at ``anchor``."""

    start: int
    end: int
    anchor: int
    written: Written
    given: int | None = None
    """Its Julian day number, if the markup gives it."""


@cache
def _pattern() -> re.Pattern[str]:
    era = "|".join([*sorted(eras(), key=len, reverse=True), "同"])
    numeral, month = names.NUMERAL, rf"[ 、]?[閏壬]?(?:[正極霜]|{names.NUMERAL}{{1,2}})月"
    year = (
        rf"(?P<year_word>[同翌去昨明今当本来])(?:(?P<branch>{names.SIGN})[ノの之]?(?:[年歳]|(?={month}))"
        rf"|年(?:(?P<branch_after>{names.SIGN})(?![ノの之]?[刻時]))?|(?<=[去昨])[春夏秋冬])"
        rf"|(?=.{{1,6}}?(?:元|{numeral}|[{BRANCHES}]))"
        rf"{names.year_pattern(era)}(?<=[年歳{BRANCHES}])(?![ノの之]?[上中下]?[刻時])"
        rf"|(?<=[一-鿿]{{2}})(?<![0-9{_FIGURES}])(?P<foreign_year>元|{numeral}{{1,3}})"
        rf"(?:{names.SIGN}年|年{names.SIGN}|年)(?={month})"
        rf"|(?<![一-鿿0-9])(?P<bare_year>元|{numeral}{{1,2}})年(?:{names.SIGN})?(?={month})"
        rf"|(?P<only_branch>{names.SIGN})(?:[ノの之]?[年歳][ノの之]?|[ノの之]|(?<!申))(?={month})"
    )
    firsts = "".join({name[0] for name in (*eras(), *names.MONTH_NAMES)})
    return re.compile(
        rf"(?=[{firsts}{STEMS}{BRANCHES}已同翌去昨明今当本来過先前跡客此〃閏潤後又朔晦大元初念きゆ]|{numeral})"
        rf"(?:(?:{year})[ ,、]?[春夏秋冬]?)?"
        r"(?:(?P<prefix>一昨々|一昨|昨|明後|(?<!夜)明|[今本当同]|翌[々ゝ]?|[去過来][るルんぬ]{0,2}|(?<!宛)先(?=.{1,3}日)(?!.{1,2}月)|〃)"
        rf"(?:(?<=[同〃]) )?(?=[閏正極霜朔晦]|{numeral}{{1,3}}[月日]))?"
        rf"(?:(?:(?:(?<!{numeral})|(?=[^0-9十]))(?:{names.MONTH})|(?P<month_word>先々|[同翌今当本此去先前跡客昨来])月)"
        r"(?:[大小](?![地震ゆ揺動雨雪風晦]))?[ ,、]?(?:[ノの之](?=[^ ]{1,3}日))?)?"
        rf"(?:(?:(?P<sign_first>{_DAY_SIGN})(?=朔))?{names.DAY}"
        rf"(?:[ ,、]?(?P<day_sign>{_DAY_SIGN})[朔晦]?)?"
        rf"|(?:(?<=[月 、。])|(?=..地))(?P<only_sign>{_DAY_SIGN})(?![年歳]))?"
    )


_RELATIVE = compiled(
    r"(?=[一昨明去きゆ翌あ前夜今本只唯け猶尚追認于至])(?:(?<!如)"
    r"(?!(?:[昨前][日夜晩]|きのふ)(?:[之のノ](?:通|如|[こご]と)|[にニとト]?同[様断じし]|[にニ](?:比|くら)"
    r"|(?<=[日ふ])より[もはハ]?(?:[強軽弱甚]|つよ|大き|少な)))"
    r"(?:(?P<lead>一昨々|一昨|昨|明後|明(?=日)|去(?=夜))(?:日|(?=[夜晩朝夕暁]))|(?P<yesterday>きのふ|ゆ[ふう]べ)"
    r"|(?P<next>翌[々ゝ]?|明く?る|あくる)(?:日|(?=[朝暁晩夜早未]))|(?P<before>前)(?:日|(?=[夜晩])))"
    r"|(?P<dawn>夜[のもモ]?明(?=け?[てテ]|く?るを|け?れ[ばはハ]|ぬれ|見|候[へ得]))"
    rf"|(?P<today>{_TODAY}))"
)


def _year(match: re.Match[str], era: str) -> int | None:
    if not match["era"] and not match["bare_year"]:
        return None
    number = names.year_number(match["year"] or match["bare_year"])
    # News of a new era travelled slowly, so a diary may count one year past the old one's end.
    if number and eras()[era][0] + number - 2 == eras()[era][1]:
        return eras()[era][1] + 1
    sign = match["sign"] or match["after"] or ""
    return era_year(era, number, "" if number else sign) if number or sign else None


def _written(match: re.Match[str], era: str) -> Written:
    prefix, sign = (
        match["prefix"] or "",
        match["day_sign"] or match["sign_first"] or match["only_sign"],
    )
    try:
        day = names.day_number(_OR_NEXT.sub("", match["day"]), LAST_DAY) if match["day"] else None
        return Written(
            _year(match, era),
            match["year_word"] or "",
            (match["branch"] or match["branch_after"] or match["only_branch"] or "")[-1:],
            names.month_number(match["month"]) if match["month"] else None,
            match["leap"] or "",
            match["month_word"] or "",
            day,
            "己" + sign[1] if sign and sign[0] in "巳已" else sign or "",
            prefix,
            _LEADS.get(prefix) if day and not match["month"] else None,
            foreign_year=names.year_number(match["foreign_year"]) or 0,
        )
    except InputError:
        return Written(day=0, is_impossible=True)


def _is_date(match: re.Match[str], text: str, *, opens_line: bool) -> bool:
    if not any(match.group("era", "year_word", "month", "month_word", "day")):
        # The old court histories date by the 干支 alone.
        return bool(match["only_sign"] and _EVENT.match(text, match.end()))
    if match["month"] or match["month_word"] or not match["day"]:
        # 二三月 and 三月ばかり are lengths of time.
        return bool(match["day"]) or not re.match("[ばは]かり|程|余", text[match.end() :][:3])
    is_several = re.fullmatch("[一二三四五六七八九]{2}日", match["day"])
    is_length = match["day"] == "一日" and text[match.end() : match.end() + 1] not in " 晴曇雨地"
    is_counted = not opens_line and text[match.start() - 1 : match.start()] in tuple("両数凡第")
    return bool(match["day_sign"]) or not (
        is_several or is_length or is_counted or _NOT_A_DAY.match(text, match.end())
    )


def find_dates(text: str, era: str, lines: Container[int] = ()) -> Iterator[Date]:
    """Every date in a text, in order. ``era`` is what 同 means until the text names one.

    ``lines`` has the places where lines begin, which part a heading from a word such as 来.
    """
    done, month_word = 0, ""
    for match in _pattern().finditer(text):
        begins = match.end("prefix") + text.startswith(" ", match.end("prefix"))
        if match["prefix"] and begins in lines:
            is_parted = match["prefix"][0] in "来過明〃" or text[begins - 1] == " "
            if is_parted or match["day_sign"] or _WEATHER.match(text, match.end()):
                match = _pattern().match(text, begins) or match
        if match.end() > match.start() and _is_date(match, text, opens_line=match.start() in lines):
            yield from _short_dates(text, done, match.start(), lines)
            for renamed in _RENAMED.finditer(text, done, match.start()):
                name = text[renamed.start() - 2 : renamed.start()]
                era = name if name in eras() else era
            era = era if match["era"] in (None, "同") else match["era"]
            done = match.start() + len(match[0].rstrip(" ,、"))
            anchor = match.start("day") if match["day"] else match.start()
            written = _written(match, era)
            if written.month_word == "同" and MONTH_SHIFTS.get(month_word, 0) < 0:
                written = written._replace(month_word=month_word)
            elif written.month or written.month_word:
                month_word = written.month_word
            yield Date(match.start(), done, anchor, written)
    yield from _short_dates(text, done, len(text), lines)


def _short_dates(text: str, start: int, end: int, lines: Container[int]) -> Iterator[Date]:
    """Words such as 昨夜, and headings that leave out 日, as in 廿三 晴."""
    for match in _BARE_DAY.finditer(text, start, end):
        if match.start() in lines:
            yield from _relative_dates(text, start, match.start())
            day, start = names.day_number(match["day"], LAST_DAY), match.end()
            yield Date(
                match.start(), start, match.start(), Written(day=day, sign=match["sign"] or "")
            )
    yield from _relative_dates(text, start, end)


def _relative_dates(text: str, start: int, end: int) -> Iterator[Date]:
    for match in _RELATIVE.finditer(text, start, end):
        if match["dawn"]:
            written = Written(shift=1, prefix="翌")
        elif match["next"] or match["before"]:
            shift = -1 if match["before"] else 1 + (match["next"][-1] in "々ゝ")
            written = Written(shift=shift, prefix="翌" if shift > 0 else "前")
        else:
            written = Written(lead=_LEADS.get(match["lead"], int(match["today"] is None)))
        yield Date(match.start(), match.end(), match.start(), written)
