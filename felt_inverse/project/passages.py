"""Passages that may tell of shaking, and the days that they are put on."""

import math
from dataclasses import dataclass, replace
from typing import Any

from felt_inverse.records.calendar import solar
from felt_inverse.records.calendar.dates import convert_date, format_time
from felt_inverse.records.calendar.eras import japanese_text
from felt_inverse.records.calendar.hours import DAWN, clock

_MINUTE = 1 / 1440


@dataclass(frozen=True)
class Passage:
    """Words on a page, and what the reader and the corrections have made of them."""

    source: str
    """The diary's name in ``project.toml``."""
    file: str
    line: int
    start: int
    end: int
    """The words' place among the page's characters."""
    text: str
    context: str = ""
    """The words with their neighbours."""
    diary: str = ""
    """The book, where a compilation quotes several."""
    site: str = ""
    latitude: float = math.nan
    longitude: float = math.nan
    date: str = ""
    """Gregorian; blank if it has no day."""
    japanese_date: str = ""
    time: str = ""
    time_end: str = ""
    count: str = "1"
    intensity: str = ""
    is_counted: bool = True
    """Whether it is taken for shocks felt at the site on that day."""
    confidence: float = 1.0
    """The reader's chance of that."""
    caveat: str = ""
    """Why the reader was unsure, or left it out."""
    leaves_gap: bool = False
    """Whether its day is off the record until someone settles it."""
    read_count: str = ""
    read_date: str = ""
    """As they were before any correction."""
    corrections: tuple[int, ...] = ()
    """The rows of the corrections table that apply."""
    town: str = ""
    adds: str = "0"
    """What it adds to the count of ``town``, the site's row in the counts."""
    why_less: str = ""
    """Why that is less than its count: main shock, merged, outside, gap, weak, unplaced."""

    @property
    def position(self) -> tuple[float | None, float | None]:
        """Latitude and longitude, as the calendar takes them."""
        return (None, None) if math.isnan(self.latitude) else (self.latitude, self.longitude)

    def whole_days(self, first: int, last: int) -> tuple[str, str]:
        """The first and last minute of some days there. A diary's day runs from dawn to dawn."""
        start, end = (clock(day, DAWN, *self.position) for day in (first, last + 1))
        return _minute(start), _minute(end - _MINUTE)

    def on(self, date: str) -> "Passage":
        """The same on another date. It keeps its hours, unless the date has its own."""
        moment = convert_date(date, *self.position)
        if moment.end_day - moment.start_day < 1:
            last = max(moment.end_day - _MINUTE, moment.start_day)
            times = _minute(moment.start_day), _minute(last)
        else:
            times = self.whole_days(moment.jdn, moment.last_jdn)
            if self.date and moment.last_jdn == moment.jdn:
                shift = moment.jdn - convert_date(self.date).jdn
                start, end = (convert_date(t).start_day + shift for t in (self.time, self.time_end))
                times = (_minute(start), _minute(end)) if end - start < 0.9 else times
        return replace(
            self,
            time=times[0],
            time_end=times[1],
            date=solar.gregorian(moment.jdn).isoformat(),
            japanese_date=japanese_text(moment.jdn) or "",
        )


def _minute(day: float) -> str:
    return format_time(day)[:-3]


def from_row(source: str, row: dict[str, Any], caveat: str, *, is_counted: bool) -> Passage:
    """A passage from a row of a diary's reports or review list."""
    texts = ("file", "text", "diary", "site", "date", "japanese_date", "time", "time_end", "count")
    cells = {key: value if isinstance(value, str) else "" for key, value in row.items()}
    fields: dict[str, Any] = {key: cells[key] for key in (*texts, "intensity")}
    return Passage(
        source=source,
        line=int(row["line"]),
        start=int(row["span_start"]),
        end=int(row["span_end"]),
        context=cells["passage"],
        latitude=float(row["latitude"]),
        longitude=float(row["longitude"]),
        is_counted=is_counted,
        confidence=float(row["confidence"]),
        caveat=caveat,
        leaves_gap=cells.get("gap") == "yes",
        read_count=cells["count"],
        read_date=cells["date"],
        **fields,
    )
