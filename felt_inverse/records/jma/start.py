"""When a window of the bulletin opens, and which earthquake is its main shock."""

import re
from datetime import datetime

import pandas as pd

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import format_time, parse_time
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.records.jma.cache import FIRST_YEAR
from felt_inverse.records.jma.network import DAY

_SECOND = pd.Timedelta(seconds=1)
_MINUTE = 60 * _SECOND
_ZONED = re.compile(r"(.*\d:\d\d(?:\.\d+)?) ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)")


def find_start(
    bulletin: Bulletin, start: str | datetime
) -> tuple[pd.Timestamp, "pd.Series | None"]:
    """When the window opens, and the main shock if ``start`` names one."""
    text = start.isoformat(timespec="seconds") if isinstance(start, datetime) else start.strip()
    to_jst = pd.Timedelta(0)
    if zoned := _ZONED.fullmatch(text):
        text, sign, hours, minutes = zoned.groups("0")
        ahead = (int(hours) * 60 + int(minutes)) * (-1 if sign == "-" else 1)
        to_jst = pd.Timedelta(minutes=9 * 60 - ahead)
    first_day, last_day = parse_time(text)
    # A fraction of a second is cut off, so that a catalogue's exact time names its earthquake.
    written = format_time(first_day - 0.499 / 86_400)
    if not "1800" <= written < "2150":
        raise InputError(
            tr(
                "{start}: is outside the bulletin, which begins in {first_year}.",
                start=start,
                first_year=FIRST_YEAR,
            )
        )
    first = pd.Timestamp(written) + to_jst
    span = max(round((last_day - first_day) * 86_400), 1) * _SECOND
    # A time to the second may have been rounded up, and one that ends in :00 padded.
    meanings = [(first - _SECOND / 2, first + _SECOND)] if span == _SECOND else []
    if span <= _MINUTE and first.second == 0:
        meanings.append((first, first + _MINUTE))
    quakes = bulletin.earthquakes
    timed = quakes[quakes.time == quakes.latest_time]
    for earliest, latest in meanings:
        if len(named := timed[timed.time.between(earliest, latest, inclusive="left")]):
            main_shock = _largest(named)
            return main_shock.time, main_shock
    return first, None


def _largest(quakes: pd.DataFrame) -> pd.Series:
    order = quakes.sort_values(["magnitude", "top_intensity"], ascending=False, kind="stable")
    return order.iloc[0]


def start_warnings(
    bulletin: Bulletin, begin: pd.Timestamp, main_shock: "pd.Series | None"
) -> list[Notice]:
    """A warning if a larger shock follows within a day, since that may be the one meant."""
    quakes = bulletin.earthquakes
    early = quakes[(quakes.time > begin) & (quakes.time <= begin + DAY)]
    early = early[early.magnitude > (5.0 if main_shock is None else main_shock.magnitude)]
    if early.empty:
        return []
    shock = _largest(early)
    time = f"{shock.time:%Y-%m-%dT%H:%M:%S}"
    return [
        tr(
            "The M {magnitude} shock of {time} JST counts as one of the window's shocks. If it is "
            "the main shock, start at that time.",
            magnitude=shock.magnitude,
            time=time,
        )
    ]
