"""The days that a written date could stand for."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from felt_inverse.errors import InputError
from felt_inverse.records.calendar import lunisolar, solar
from felt_inverse.records.calendar.eras import eras
from felt_inverse.records.calendar.lunisolar import BRANCHES, Month
from felt_inverse.records.diary.days.expressions import LAST_DAY, MONTH_SHIFTS, YEAR_SHIFTS, Written


class Days(NamedTuple):
    """The diary days from ``first`` up to ``end``. ``unit`` is day, month or year."""

    first: int
    end: int
    unit: str = "day"


def one_day(jdn: int) -> Days:
    """A single day."""
    return Days(jdn, jdn + 1)


@lru_cache(maxsize=4096)
def month_at(jdn: int) -> Month:
    """The month that holds a day, in the calendar then in use."""
    if month := lunisolar.month_of(jdn):
        return month
    date = solar.gregorian(jdn)
    days = solar.month_days(date.year, date.month)
    return Month(date.year, date.month, False, jdn - date.day + 1, days)


@lru_cache(maxsize=4096)
def _month(year: int, number: int, leap: bool = False) -> Month | None:
    try:
        if year <= lunisolar.LAST_YEAR:
            return lunisolar.find_month(year, number, leap)
        return None if leap else month_at(solar.to_jdn(year, number, 1))
    except InputError:
        return None


def _months_on(month: Month, steps: int) -> Month:
    for _ in range(abs(steps)):
        month = month_at(month.end_jdn if steps > 0 else month.first_jdn - 1)
    return month


def _years(written: Written, today: int, focus: int) -> list[int]:
    if written.year:
        return [written.year]
    year = month_at(focus if written.year_word in ("", "同", "翌") else today).year
    if written.foreign_year:
        # If the number suits the era in use, its name was only miswritten.
        current = (first for first, last in eras().values() if first <= year <= last)
        years = (first + written.foreign_year - 1 for first in current)
        return [each for each in years if abs(each - year) <= 1]
    if written.branch:
        return [year + (BRANCHES.index(written.branch) - (year - 4) + 6) % 12 - 6]
    if written.year_word:
        return [year + YEAR_SHIFTS[written.year_word]]
    return [year, year + 1, year - 1]


def _months(written: Written, today: int, focus: int) -> Iterator[tuple[Month | None, float]]:
    if written.month is not None:
        for year in _years(written, today, focus):
            # 後 and 又 also mean "afterwards" and "again", and 閏 is often left out.
            if written.leap in ("", "後", "又"):
                yield _month(year, written.month), -1.0 * bool(written.leap)
            yield _month(year, written.month, True), 0.0 if written.leap else -2.0
    elif written.month_word:
        base = month_at(focus if written.month_word in "同翌" else today)
        shift = MONTH_SHIFTS[written.month_word]
        yield _months_on(base, shift), 0.0
        if (
            shift < 0 or written.month_word in "当今本"
        ):  # the day of writing may be later than is thought
            yield _months_on(base, shift + 1), -2.5
        if written.month_word == "当":  # a letter may be sent on in the next month
            yield _months_on(base, -1), -4.0
    else:
        for steps in (0, 1, -1):
            yield _months_on(month_at(focus), steps), 0.0


def meanings(written: Written, today: int, focus: int) -> list[tuple[Days, float]]:
    """What a date may mean, each with its log odds, when written ``today`` after ``focus``."""
    if written.is_impossible:
        return []
    if written.is_relative:
        # 翌日 follows the day last named, but 前夜 is the night before the day being told.
        shift = -written.lead if written.lead is not None else written.shift or 0
        return [(one_day((focus if written.prefix == "翌" else today) + shift), 0)]
    return _in_months(written, month_at(today).first_jdn, month_at(focus).first_jdn)


@lru_cache(maxsize=1024)
def _in_months(written: Written, today: int, focus: int) -> list[tuple[Days, float]]:
    if written.month is None and not (written.month_word or written.sign) and written.day is None:
        year = _years(written, today, focus)[0]
        first, end = _month(year, 1), _month(year + 1, 1)
        return [(Days(first.first_jdn, end.first_jdn, "year"), 0)] if first and end else []
    found: list[tuple[Days, float]] = []
    for month, odds in _months(written, today, focus):
        if month is None:
            continue
        if written.day is not None:
            day = month.days if written.day == LAST_DAY else written.day
            days = [month.first_jdn + day - 1] if 1 <= day <= month.days else []
        elif written.sign:
            every = range(month.first_jdn, month.end_jdn)
            days = [jdn for jdn in every if lunisolar.day_sign(jdn) == written.sign]
        else:
            found.append((Days(month.first_jdn, month.end_jdn, "month"), odds))
            continue
        found += [(one_day(jdn), odds) for jdn in days]
    return found
