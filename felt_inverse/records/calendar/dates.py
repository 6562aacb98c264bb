"""Dates and times in any of the calendars that the records use."""

import math
import re
from dataclasses import replace

from felt_inverse.errors import InputError, warn
from felt_inverse.locale import tr
from felt_inverse.records.calendar import solar
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.calendar.moment import DAY_SECONDS, Moment, clock_time

_LONGEST = 100
_CALENDARS = {
    "julian": "julian", "ユリウス暦": "julian", "gregorian": "gregorian", "新暦": "gregorian",
    "グレゴリオ暦": "gregorian", "西暦": "", "lunisolar": "lunisolar", "旧暦": "lunisolar",
}  # fmt: skip
_CALENDAR = re.compile(rf"\(?({'|'.join(_CALENDARS)})\)?:?", re.IGNORECASE | re.ASCII)
_ISO = re.compile(
    r"(\d{3,4})([-/.])(\d\d?)(?:\2(\d\d?)(?:[Tt _](.+))?)?|(\d{4})(\d\d)(\d\d)(?:[T ]?(\d\d.*))?",
    re.ASCII,
)
_DAY_NUMBER = re.compile(r"JDN ?(\d{7})", re.IGNORECASE | re.ASCII)
_AGAIN = re.compile(
    r"[(\[〔]([^()\[\]〔〕]*(?:[年歳].*?月.*?[日朔晦]|\d{3,4}[-/.]\d\d?[-/.]\d)[^()\[\]〔〕]*)[)\]〕]"
)
_GREGORIAN_JDN = 2_299_161
_DASHES = str.maketrans("‐‑‒–—−", "------")


def convert_date(
    text: str, latitude: float | None = None, longitude: float | None = None
) -> Moment:
    """Read a date, with or without a time, in any calendar; docs/dates.md lists the forms.

    Old hours follow the sun at ``latitude`` and ``longitude``, by default 35 N 135 E. A date that
    never existed raises :class:`InputError` with the reason.

    Returns
    -------
    Moment
        The span of time that the text names, with its date in each calendar.

    Examples
    --------
    >>> edo = convert_date("安政二卯年十月二日")
    >>> edo.gregorian, edo.julian, edo.jdn
    ('1855-11-11', '1855-10-30', 2398899)
    >>> convert_date("1596-09-05").japanese
    '文禄5年(慶長元年)閏7月13日'
    """
    if len(text) > _LONGEST:
        raise InputError(tr("{text!r}... is too long to be a date.", text=text[:30]))
    try:
        moment = _read_both(" ".join(fold(text).translate(_DASHES).split()), latitude, longitude)
        for day in (moment.start_day, moment.end_day):
            solar.gregorian(math.floor(day))
    except InputError as error:
        raise InputError(tr("{text!r}: {cause}.", text=text, cause=error)) from None
    return moment


def _read_both(text: str, latitude: float | None, longitude: float | None) -> Moment:
    """A date that may be given again, in brackets, in the other calendar."""
    if not (again := _AGAIN.search(text)):
        return _read(text, latitude, longitude)
    texts = [(text[: again.start()] + text[again.end() :]).strip(), again[1].strip()]
    first, second = (_read(each, latitude, longitude) for each in texts)
    is_western = [bool(re.match(r"(?:西暦)? ?\d{3,4}\D", each)) for each in texts]
    if first.jdn != second.jdn and is_western.count(True) == 1:
        # Catalogues give Julian dates before 1582, and need not say so.
        julian = _read(f"julian {texts[is_western[1]].removeprefix('西暦')}", latitude, longitude)
        if julian.jdn < _GREGORIAN_JDN and julian.jdn == (first, second)[is_western[0]].jdn:
            first, second = (julian, second) if is_western[0] else (first, julian)
    if first.jdn != second.jdn:
        raise InputError(
            tr(
                "the two dates differ: {first} and {second}",
                first=first.gregorian,
                second=second.gregorian,
            )
        )
    sharper = min(first, second, key=lambda moment: moment.end_day - moment.start_day)
    # That they agree settles which calendar a Western year is in.
    notices = (n for n in (*first.notices, *second.notices) if "旧暦" not in n)
    return replace(sharper, notices=tuple(notices))


def _read(text: str, latitude: float | None, longitude: float | None) -> Moment:
    calendar = ""
    if named := _CALENDAR.search(text):
        calendar = _CALENDARS[named[1].lower()]
        text = (text[: named.start()] + text[named.end() :]).strip()
    if iso := _ISO.fullmatch(text):
        year, month, day, time = iso.group(1, 3, 4, 5) if iso[1] else iso.group(6, 7, 8, 9)
        # 1854.5 is a decimal year or a spreadsheet's number, not a month.
        if not day and iso[2] == ".":
            raise InputError(tr("it is not a date. Write year, month and day, such as 1854-07-09"))
        if calendar != "lunisolar":
            julian = calendar == "julian"
            jdn = solar.to_jdn(int(year), int(month), int(day or 1), julian=julian)
            days = 1 if day else solar.month_days(int(year), int(month), julian=julian)
            if not time:
                return Moment(jdn, jdn, jdn + days)
            if time.isascii():
                return Moment(jdn, *clock_time(time, jdn))
        calendar = calendar or "gregorian"
        text = f"{year}年{month}月" + (f"{day}日{time or ''}" if day else "")
    elif number := _DAY_NUMBER.fullmatch(text):
        return Moment(int(number[1]), int(number[1]), int(number[1]) + 1)
    from felt_inverse.records.calendar import japanese

    return japanese.read(text, calendar, latitude, longitude)


def parse_time(
    text: str, latitude: float | None = None, longitude: float | None = None
) -> tuple[float, float]:
    """The start and end of a written time, in local civil days. Caveats are issued as warnings.

    A civil day is the Julian day number of the date plus the part of the day since midnight.

    >>> parse_time("0869-07-09 Julian")
    (2038650.0, 2038651.0)
    """
    moment = convert_date(text, latitude, longitude)
    for notice in moment.notices:
        warn(notice)
    return float(moment.start_day), float(moment.end_day)


def format_time(day: float) -> str:
    """A time in local civil days as ISO 8601, proleptic Gregorian, to the nearest second.

    >>> format_time(2038650.75)
    '0869-07-13T18:00:00'
    """
    jdn, seconds = divmod(round(float(day) * DAY_SECONDS), DAY_SECONDS)
    return (
        f"{solar.gregorian(jdn)}T{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    )
