"""The dates written in a diary, and the days that they stand for."""

import re
from dataclasses import dataclass
from functools import cache

from felt_inverse.errors import InputError
from felt_inverse.records.calendar import lunisolar, names, solar
from felt_inverse.records.calendar.eras import era_year, eras
from felt_inverse.records.calendar.lunisolar import BRANCHES, STEMS, Month


@dataclass(frozen=True)
class Days:
    """The diary days from ``first`` up to ``end``. ``unit`` is day, month or year."""

    first: int
    end: int
    unit: str = "day"


@cache
def date_pattern() -> re.Pattern[str]:
    """Any of year, month and day, with the word before them and the day's stem and branch."""
    era = "|".join([*sorted(eras(), key=len, reverse=True), "同"])
    year = (
        rf"(?:(?P<near_year>[同翌]年)(?:{names.SIGN})?|"
        rf"{names.year_pattern(era)}(?<=[年歳{BRANCHES}])"
        rf"|(?<![一-鿿0-9])(?P<bare_year>元|{names.NUMERAL}{{1,2}})年(?:{names.SIGN})?"
        rf"(?=[ 、]?閏?(?:正|{names.NUMERAL}{{1,2}})月))"
    )
    return re.compile(
        rf"(?:{year}[ ,、]?)?(?:(?P<prefix>[同翌今当])(?![日朝暁晩夜月]))?"
        rf"(?:(?:(?<!{names.NUMERAL})|(?=[^0-9十]))"
        rf"(?:{names.MONTH}|(?P<near_month>[同翌今当本]月))"
        r"(?:[大小](?![地震ゆ揺動雨雪風]))?[ ,、]?)?"
        rf"(?:{names.DAY}(?:[ ,、]?(?P<day_sign>[{STEMS}][{BRANCHES}])"
        r"(?![ノの之]?[上中下]?[刻時]))?"
        r"|(?P<next_day>翌(?:日|(?=[朝暁晩夜]))))?"
    )


def month_at(jdn: int) -> Month:
    """The month that holds a day, in the calendar then in use."""
    if month := lunisolar.month_of(jdn):
        return month
    date = solar.gregorian(jdn)
    return _month(date.year, date.month)


def _month(year: int, number: int, leap: bool = False) -> Month:
    if year <= lunisolar.LAST_YEAR:
        return lunisolar.find_month(year, number, leap)
    return Month(year, number, False, solar.to_jdn(year, number, 1), solar.month_days(year, number))


def _year(match: re.Match[str], now: int, era: str) -> int | None:
    if match["near_year"]:
        return month_at(now).year + (match["near_year"] == "翌年")
    if not match["era"] and not match["bare_year"]:
        return None
    era = era if match["era"] in (None, "同") else match["era"]
    number = names.year_number(match["year"] or match["bare_year"])
    # News of a new era travelled slowly, so a diary may count one year past the old one's end.
    if number and eras()[era][0] + number - 2 == eras()[era][1]:
        return eras()[era][1] + 1
    sign = match["sign"] or match["after"] or ""
    if number is None and not sign:
        raise InputError(f"{era} has no year's number")
    return era_year(era, number, "" if number else sign)


def _named_month(match: re.Match[str], year: int | None, now: int) -> Month:
    number, current = names.month_number(match["month"]), month_at(now)
    leap = bool(match["leap"])
    if year is None:
        if number == current.number and (current.leap or not leap):
            return current
        # Up to two months back is a look back; any other month is still to come.
        ahead = (number - current.number + 2) % 12 - 2
        year = current.year + (current.number - 1 + ahead) // 12
    try:
        return _month(year, number, leap)
    except InputError:
        if match["leap"] in ("後", "又"):  # these also mean "afterwards" and "again"
            return _month(year, number)
        raise


def resolve(match: re.Match[str], now: int, era: str, *, back: int = 0) -> Days:
    """The days that a match of :func:`date_pattern` means, read on the day ``now``.

    A bare day is the next of that number, unless it was at most ``back`` days ago.
    """
    if match["next_day"]:
        return Days(now + 1, now + 2)
    year, month = _year(match, now, era), month_at(now)
    if match["month"]:
        month = _named_month(match, year, now)
    elif match["near_month"] == "翌月":
        month = month_at(month.end_jdn)
    elif year is not None and not (match["day"] and year == month.year):
        return Days(_month(year, 1).first_jdn, _month(year + 1, 1).first_jdn, "year")
    if not match["day"]:
        return Days(month.first_jdn, month.end_jdn, "month")
    if not match["month"] and not match["near_month"]:
        month = month_at(now - back)
        if month.first_jdn + names.day_number(match["day"], month.days) - 1 < now - back:
            month = month_at(month.end_jdn)
    day = month.jdn(names.day_number(match["day"], month.days))
    return Days(day, day + 1)
