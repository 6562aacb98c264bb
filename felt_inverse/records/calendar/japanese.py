"""Dates written with 年, 月 and 日, or with an era's initial."""

import re
from collections.abc import Callable

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar import hours, lunisolar, names, solar
from felt_inverse.records.calendar.eras import MODERN, era_year
from felt_inverse.records.calendar.moment import Moment, clock_time
from felt_inverse.records.numerals import parse_number

_INITIALS = dict(zip("MTSHR", MODERN, strict=True))
_SHORT = re.compile(r"([A-Za-z]|[一-鿿]{2,4}) ?(\d{1,2}|元)[./-](閏?\d{1,2})[./-](\d{1,2})(?!\d)")
_ERA = r"[^\W\d]{2,4}?"
_DATE = re.compile(
    rf"(?:(?P<western>{names.NUMERAL}{{3,8}})年|{names.year_pattern(_ERA)})"
    rf"(?: ?\((?P<gloss>[^()]{{1,24}})\)年?)?"
    rf"(?:[ ,、]?{names.MONTH}[大小]?(?:[ ,、]?{names.DAY}"
    rf"(?: ?\(?(?P<day_sign>[{lunisolar.STEMS}][{lunisolar.BRANCHES}])\)?| ?\([日月火水木金土]\))?"
    r"[ ,、Tのノ]?(?P<hour>.*))?)?"
)
_CLOCK = re.compile(
    rf"(午前|午後)? ?({names.NUMERAL}+)時(?:(半)|({names.NUMERAL}+)分(?:({names.NUMERAL}+)秒)?)?頃?"
)


def read(text: str, calendar: str, latitude: float | None, longitude: float | None) -> Moment:
    """Read folded text. ``calendar`` is the one that the text names, if any."""
    if short := _SHORT.match(text):
        era = _INITIALS.get(short[1].upper(), short[1])
        text = f"{era}{short[2]}年{short[3]}月{short[4]}日{text[short.end() :]}"
    text = re.sub(r"(?<=[\d閏]) (?=[\d年月日]+月|[年月日])", "", text)
    text = re.sub(r"^(\d{3,4}) ?\((\D{2,4}?(?:\d\d?|元))\)年", r"\1年(\2年)", text)
    match = _DATE.fullmatch(re.sub(r"(?<=\D{2})\(\d{3,4}年?\)(?=年)|(?<=\d)\(\d+\)", "", text))
    if match is None:
        raise InputError(
            tr(
                "it is not a date. Write one such as 1854-07-09, 2004-10-23T17:56, 0869-07-09 "
                "Julian or 嘉永7年6月15日"
            )
        )
    notices: list[Notice] = []
    era = match["era"]
    if era:
        era = era if era == "元亨" else era.replace("亨", "享")
        year = era_year(
            era, names.year_number(match["year"]), match["sign"] or match["after"] or ""
        )
        if calendar == "julian":
            raise InputError(tr("a Julian date takes a Western year, not an era"))
    else:
        year = parse_number(match["western"])
    if (gloss := re.fullmatch(r"(\d{3,4})年?", match["gloss"] or "")) and (
        not 0 <= int(gloss[1]) - year <= 1
    ):
        raise InputError(tr("that year is {year}, not {other}", year=year, other=gloss[1]))
    if not era and (
        named := re.fullmatch(rf"(\D{{2,4}}?)(元|{names.NUMERAL}{{1,3}})年", match["gloss"] or "")
    ):
        other = era_year(named[1], names.year_number(named[2]))
        if not 0 <= year - other <= 1 * (other <= lunisolar.LAST_YEAR):
            raise InputError(tr("that year is {year}, not {other}", year=other, other=year))
    is_old = year <= lunisolar.LAST_YEAR
    if calendar == "lunisolar" or (not calendar and (match["leap"] or (era and is_old))):
        first, days, number = _lunar(match, year, notices)
    else:
        first, days, number = _solar(match, year, julian=calendar == "julian")
        if is_old and not calendar:
            notices.append(
                tr(
                    "{text} was read as Gregorian. For the old calendar, write 旧暦{text}.",
                    text=text,
                )
            )
    if not match["day"]:
        return Moment(first, first, first + days, tuple(notices))
    jdn = number(names.day_number(match["day"], days))
    if era in MODERN:
        _check_era(era, jdn)
    if match["day_sign"] and match["day_sign"] != lunisolar.day_sign(jdn):
        notices.append(sign_mismatch(text, jdn, match["day_sign"]))
    start, end = _hour(match["hour"].strip(), jdn, is_old, (latitude, longitude), notices)
    return Moment(jdn, start, end, tuple(notices))


def sign_mismatch(label: str, jdn: int, written: str) -> Notice:
    """The caveat for a day whose stem and branch are not those written."""
    sign = lunisolar.day_sign(jdn)
    return tr(
        "{label}: that day was {sign}, not {written}. The day's number was followed.",
        label=label,
        sign=sign,
        written=written,
    )


def _lunar(
    match: re.Match[str], year: int, notices: list[Notice]
) -> tuple[int, int, Callable[[int], int]]:
    if not match["month"]:
        first = lunisolar.find_month(year, 1)
        days = sum(month.days for month in lunisolar.months() if month.year == year)
        return first.first_jdn, days, first.jdn
    month = lunisolar.find_month(year, names.month_number(match["month"]), bool(match["leap"]))
    notices += lunisolar.caveats(month)
    return month.first_jdn, month.days, month.jdn


def _solar(
    match: re.Match[str], year: int, *, julian: bool
) -> tuple[int, int, Callable[[int], int]]:
    if match["leap"]:
        raise InputError(tr("only the lunisolar calendar has leap months"))
    month = names.month_number(match["month"]) if match["month"] else 1
    first = solar.to_jdn(year, month, 1, julian=julian)
    last = month if match["month"] else 12
    days = sum(solar.month_days(year, n, julian=julian) for n in range(month, last + 1))
    return first, days, lambda day: solar.to_jdn(year, month, day, julian=julian)


def _check_era(era: str, jdn: int) -> None:
    first, last = (solar.to_jdn(*date) for date in MODERN[era])
    if not first <= jdn <= last:
        if jdn < first:
            raise InputError(tr("{era} began on {day}", era=era, day=solar.gregorian(first)))
        raise InputError(tr("{era} ended on {day}", era=era, day=solar.gregorian(last)))


def _hour(
    text: str,
    jdn: int,
    is_old: bool,
    place: tuple[float | None, float | None],
    notices: list[Notice],
) -> tuple[float, float]:
    if not text:
        return jdn, jdn + 1
    old, modern = hours.HOUR.fullmatch(text), _CLOCK.fullmatch(text)
    # Before the reform 八時 is the bell 八ツ時; 8時, 八時五分 and 午後八時 are by the clock.
    if modern and not (old and is_old and not modern[1] and not modern[2].isascii()):
        hour = parse_number(modern[2])
        minute, second = (parse_number(n) if n else None for n in modern.group(4, 5))
        if modern[1] and hour > 12:
            raise InputError(tr("there is no {modern}{hour}時", modern=modern[1], hour=hour))
        hour = hour % 12 + 12 * (modern[1] == "午後") if modern[1] else hour
        parts = (hour, 30 if modern[3] else minute, second)
        text = ":".join(f"{part:02d}" for part in parts if part is not None)
    elif old:
        phases = hours.readings(old)
        if len(phases) > 1:
            notices.append(
                tr(
                    "{text} comes twice a day, and the interval takes in both. Put 朝, 昼, 夕, 夜 "
                    "or 暁 before it to choose one.",
                    text=text,
                )
            )
        elif sum(phases[0]) / 2 > 12 and not old["part"] and not old["alone"]:
            notices.append(
                tr(
                    "{text} was taken as the night that follows this day, which is the next civil "
                    "date. For the small hours of the date itself, write 暁{text}.",
                    text=text,
                )
            )
        return hours.clock(jdn, phases[0][0], *place), hours.clock(jdn, phases[-1][1], *place)
    return clock_time(text, jdn)
