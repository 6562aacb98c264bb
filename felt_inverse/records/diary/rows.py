"""The rows of a diary's three tables."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from felt_inverse.errors import FileError, Notice
from felt_inverse.intensity import format_intensity
from felt_inverse.locale import joined
from felt_inverse.records.calendar import solar
from felt_inverse.records.calendar.dates import format_time
from felt_inverse.records.calendar.eras import japanese_text
from felt_inverse.records.calendar.hours import DAWN, clock
from felt_inverse.records.count_words import format_count
from felt_inverse.records.diary.coverage import Writer, writer
from felt_inverse.records.diary.itinerary import Itinerary, Stay
from felt_inverse.records.diary.shocks.mentions import REASONS, Mention
from felt_inverse.records.diary.shocks.words import ANY_INTENSITY, Words
from felt_inverse.records.diary.text.transcript import Transcript

_PLACE = ("site", "latitude", "longitude")
_SHARED = (
    *("site", "time", "time_end", "count", "intensity", "date", "japanese_date", "size_word"),
    *("text", "file", "line", "diary", "latitude", "longitude"),
    *("confidence", "span_start", "span_end", "book", "place"),
)
REPORT_COLUMNS = (*_SHARED, "passage")
REVIEW_COLUMNS = ("counted", "why", "passage", *_SHARED, "gap")
COVERAGE_COLUMNS = (*_PLACE, "diary", "time", "time_end")
_SURE_OF_DAY = 0.85
_MINUTE = 1 / 1440
Row = dict[str, Any]


@lru_cache(maxsize=256)
def _time(day: float, *, last: bool = False) -> str:
    """To the minute. An end names its last minute, so that one day does not overlap the next."""
    return format_time(day - last * _MINUTE)[:-3]


@lru_cache(maxsize=256)
def _clock(jdn: int, phase: float, stay: Stay) -> float:
    return clock(jdn, phase, stay.latitude, stay.longitude)


@lru_cache(maxsize=16)
def _dates(jdn: int) -> Row:
    return {"date": solar.gregorian(jdn).isoformat(), "japanese_date": japanese_text(jdn)}


def why(mention: Mention) -> Notice | None:
    """Why a mention is on the review list, if it is: a fixed key, a colon and some words."""
    reason, entry = mention.reason, mention.entry
    if not reason and entry.chance < _SURE_OF_DAY:
        reason = "date"
    elif not reason and not entry.is_daybook:
        reason = "prose"
    return joined([reason, mention.detail or REASONS[reason].words], ": ") if reason else None


def fault_row(file: str, error: FileError, diary: str) -> Row:
    """The review row of a page that could not be read."""
    problem = error.problems[0]
    reason = joined(["bad page", problem.cause], ": ")
    row = {"counted": "no", "why": reason, "file": file, "line": problem.row or 1, "diary": diary}
    return row | {"confidence": 0.0, "span_start": 0, "span_end": 0, "gap": "no"}


class Rows:
    """Makes rows for a source called ``name``."""

    def __init__(
        self, name: str, transcript: Transcript, words: Words, itinerary: Itinerary
    ) -> None:
        self._name, self._transcript = name, transcript
        self._words, self._itinerary = words, itinerary

    def _diary(self, key: Writer) -> str:
        book, _, letter = key
        if letter < 0:
            return book or self._name
        place = self._transcript.locate(letter, letter + 1)
        return f"{book or self._name} ({place.file}:{place.line})"

    def mention(self, mention: Mention) -> Row:
        """The columns that the reports and the review list share."""
        transcript, days, section = self._transcript, mention.days, mention.entry.section
        at = transcript.locate(mention.start, mention.end, mention.named_at)
        place = mention.place or section.place
        stay = self._itinerary.of(place, days.first if days else mention.entry.today)
        row: Row = dict(zip(_PLACE, stay.columns, strict=True)) | {
            "count": format_count(*mention.count),
            "intensity": format_intensity(*self._words.sizes.get(mention.size, ANY_INTENSITY)),
            "size_word": mention.size,
            "text": transcript.original(mention.start, mention.end),
            "file": at.file,
            "line": at.line,
            "diary": self._diary(writer(section)),
            "confidence": round(mention.confidence, 2),
            "span_start": at.start,
            "span_end": at.end,
            "book": section.book,
            "place": place,
            "passage": transcript.passage(mention.start, mention.end),
        }
        if days is None:
            return row
        if mention.clock:
            start, end = (days.first + part for part in mention.clock)
        else:
            start = _clock(days.first, mention.phases[0], stay)
            end = _clock(days.end - 1, mention.phases[1], stay)
        return row | {
            "time": _time(start),
            "time_end": _time(end, last=True),
            **_dates(days.first),
        }

    def coverage(
        self, key: Writer, days: Collection[int], early: dict[int, float]
    ) -> Iterator[list[object]]:
        """A writer's stretches. ``early`` has the first phase of days that begin before dawn."""
        for stay, first, end in self._itinerary.stretches(days, key[1]):
            start = _clock(first, early.get(first, DAWN), stay)
            yield [
                *stay.columns,
                self._diary(key),
                _time(start),
                _time(_clock(end, DAWN, stay), last=True),
            ]


def early_phases(mentions: Sequence[Mention]) -> dict[Writer, dict[int, float]]:
    """An entry that tells of the small hours before its dawn covers them too."""
    early: dict[Writer, dict[int, float]] = {}
    for mention in mentions:
        if mention.is_counted and mention.days and mention.phases[0] < DAWN:
            days = early.setdefault(writer(mention.entry.section), {})
            days[mention.days.first] = min(days.get(mention.days.first, DAWN), mention.phases[0])
    return early
