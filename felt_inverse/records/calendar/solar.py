"""Gregorian and Julian dates as Julian day numbers. Both calendars are proleptic."""

import datetime

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

_ORDINAL_TO_JDN = 1_721_425
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def month_days(year: int, month: int, *, julian: bool = False) -> int:
    """The length of a month."""
    if not 1 <= year <= 9999:
        raise InputError(tr("the year must be from 1 to 9999, not {year}", year=year))
    if not 1 <= month <= 12:
        raise InputError(tr("there is no month {month}", month=month))
    leap = year % 4 == 0 and (julian or year % 100 != 0 or year % 400 == 0)
    return _MONTH_DAYS[month - 1] + (leap and month == 2)


def to_jdn(year: int, month: int, day: int, *, julian: bool = False) -> int:
    """The Julian day number of a date.

    >>> to_jdn(1582, 10, 15) - to_jdn(1582, 10, 4, julian=True)
    1
    """
    days = month_days(year, month, julian=julian)
    if not 1 <= day <= days:
        name = tr("Julian") if julian else tr("Gregorian")
        raise InputError(
            tr(
                "{year:04d}-{month:02d} has {days} days in the {name} calendar",
                year=year,
                month=month,
                days=days,
                name=name,
            )
        )
    if not julian:
        return datetime.date(year, month, day).toordinal() + _ORDINAL_TO_JDN
    years, months = divmod(12 * (year + 4800) + month - 3, 12)
    return day + (153 * months + 2) // 5 + 365 * years + years // 4 - 32083


def gregorian(jdn: int) -> datetime.date:
    """The Gregorian date of a Julian day number."""
    if not 1 <= jdn - _ORDINAL_TO_JDN <= datetime.date.max.toordinal():
        raise InputError(tr("Julian day {jdn} is outside the Gregorian years 1 to 9999", jdn=jdn))
    return datetime.date.fromordinal(jdn - _ORDINAL_TO_JDN)


def julian_text(jdn: int) -> str:
    """The date in the Julian calendar, as YYYY-MM-DD."""
    years = (4 * (jdn + 32082) + 3) // 1461
    days = jdn + 32082 - 1461 * years // 4
    months = (5 * days + 2) // 153
    year, month = divmod(12 * (years - 4800) + months + 2, 12)
    return f"{year:04d}-{month + 1:02d}-{days - (153 * months + 2) // 5 + 1:02d}"
