"""A stretch of time that a written date stands for."""

import re
from dataclasses import dataclass

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar import solar

DAY_SECONDS = 86_400
_TIME = re.compile(
    r"(\d{1,2})(?::?(\d\d)(?::?(\d\d)(?:[.,](\d{1,9}))?)?)? ?([AP]M)?"
    r" ?(?:(Z|UTC|JST)|([+-])([01]\d)(?::?([0-5]\d))?)?",
    re.IGNORECASE | re.ASCII,
)


@dataclass(frozen=True)
class Moment:
    """A date, and the interval that its text allows.

    ``jdn`` is the Julian day number of the date as written. ``start_day`` and ``end_day`` are that
    number plus the part of the day since local midnight.
    """

    jdn: int
    start_day: float
    end_day: float
    notices: tuple[Notice, ...] = ()

    @property
    def last_jdn(self) -> int:
        """The last day that it names: ``jdn`` itself, unless it is a month or a year."""
        return self.jdn + max(round(self.end_day - self.start_day) - 1, 0)

    @property
    def gregorian(self) -> str:
        """YYYY-MM-DD in the proleptic Gregorian calendar."""
        return solar.gregorian(self.jdn).isoformat()

    @property
    def julian(self) -> str:
        """YYYY-MM-DD in the Julian calendar."""
        return solar.julian_text(self.jdn)

    @property
    def japanese(self) -> str | None:
        """The era date: lunisolar up to 1872, and None before 445."""
        from felt_inverse.records.calendar.eras import japanese_text

        return japanese_text(self.jdn)


def clock_time(text: str, jdn: int) -> tuple[float, float]:
    """The interval of a time such as 17:56, to its stated precision. A zone is turned into JST."""
    match = _TIME.fullmatch(text)
    if match is None:
        raise InputError(
            tr("{text} is not a time. Write one such as 17:56, 巳の下刻 or 夜八ツ時", text=text)
        )
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    fraction, half, zone, sign = match.group(4, 5, 6, 7)
    if (hour, minute, second) > (12 if half else 24, 59 * bool(half), 60 * bool(half)) or (
        minute > 59 or second > 60
    ):
        raise InputError(tr("there is no time {text}", text=text))
    if half:
        hour = hour % 12 + 12 * (half.upper() == "PM")
    seconds = 3600 * hour + 60 * minute + second + float(f"0.{fraction or 0}")
    if sign or (zone and zone.upper() != "JST"):
        ahead = 3600 * int(match[8] or 0) + 60 * int(match[9] or 0)
        seconds += 9 * 3600 - (-ahead if sign == "-" else ahead)
    step = (
        10.0 ** -min(len(fraction), 3) if fraction else 1 if match[3] else 60 if match[2] else 3600
    )
    return jdn + seconds / DAY_SECONDS, jdn + (seconds + step) / DAY_SECONDS
