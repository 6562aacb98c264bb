"""Cutting a transcript into entries, each a stretch of text about one day."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar import lunisolar
from felt_inverse.records.calendar.eras import japanese_text
from felt_inverse.records.calendar.hours import HOUR_WORDS
from felt_inverse.records.calendar.japanese import sign_mismatch
from felt_inverse.records.calendar.moment import Moment
from felt_inverse.records.diary.days.expressions import Date, find_dates
from felt_inverse.records.diary.days.headings import (
    MAY_TELL,
    SHAKING_SIGN,
    Headings,
    with_given_days,
)
from felt_inverse.records.diary.days.meanings import Days, month_at, one_day
from felt_inverse.records.diary.days.sections import Layout, Section, find_sections
from felt_inverse.records.diary.days.sequence import Choice, Step, best_sequence
from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Transcript

_FROM = compiled(
    rf"(?P<hour>(?:{HOUR_WORDS}){{0,3}})[□ ]*(?:より|ヨリ|から|(?P<dash>[~〜-]))[ 、]?$"
)
_UNTIL = compiled(rf"[ノの之 ]?(?:{HOUR_WORDS}){{0,3}}[にニ]?(?:至る?)?(?:迄|ま[でて]|マ[デテ])")
_WITH = compiled(rf"(?:[ノの之]?(?:{HOUR_WORDS}))?(?:[、・,并幷とも]|及び?)?")
_TOPIC = compiled("(?:[大小余]?地震|[余小]?震動?|ゆ[りれ])[はハもモ茂者 、]?(?:[猶尚未]|いまた)?$")
_COUNT_NEXT = re.compile(" [一二三四五六七八九十廿両]{1,4}度")
_ASIDE = re.compile(rf"[ 、]?[^ 。{BULLET}晴曇雨雪]*")
_ASIDE_REACH, _LONGEST_RANGE, _LONGEST_PREFACE = 16, 400, 200
_THIS_TIME = compiled("[此今][度般節]|[此こ]の?た[びひ]")
_UNSURE_DAY, _FAR_FROM_START = 0.6, 20


@dataclass
class Entry:
    """The text from ``start`` to ``end``. ``days`` is None where its date is not known.

    ``role`` is heading or aside if a ``date`` opens it, and else opening or rest.
    """

    days: Days | None
    start: int
    section: Section
    role: str
    today: int
    """The day of writing."""
    is_daybook: bool
    chance: float = 1.0
    """That ``days`` is right."""
    date: Date | None = None
    end: int = 0
    since: tuple[int, str] | None = None
    """The first day and hour of a range that ends here, as in 五日夜より八日迄."""
    joined: tuple[int, ...] = ()
    """The days named just before its own, as in 五日六日."""
    is_recalled: bool = False
    """Whether it looks back more than a year, in a text that is not a list of years."""


class Splitter:
    """Finds the ``entries`` of a transcript that opens at ``opening``, in the era ``era``."""

    def __init__(self, transcript: Transcript, opening: Moment, era: str) -> None:
        self._transcript, self._text = transcript, transcript.text
        dates = list(find_dates(self._text, era, {line.start for line in transcript.lines}))
        dates = with_given_days(dates, transcript.dates, self._text)
        self._layout = Layout(transcript, dates)
        self.sections = find_sections(self._layout)
        self._headings = Headings(self._layout, dates, self.sections, month_at(opening.jdn).year)
        self.entries: list[Entry] = []
        self.notices: list[Notice] = []
        self.queries: list[tuple[Date, Notice]] = []
        """Dates that are in question, and why."""
        self.broken_days: list[tuple[Section, int]] = []
        """Days whose entry runs into a page that could not be read."""
        steps = [list(self._headings.steps(section)) for section in self.sections]
        choices = iter(best_sequence([step for each in steps for step in each], opening.jdn))
        days = one_day(opening.jdn) if opening.last_jdn == opening.jdn else None
        self._home = Entry(days, 0, Section(0, 0), "opening", opening.jdn, False)
        self._has_begun = False
        for section, its_steps in zip(self.sections, steps, strict=True):
            self._read(section, [(step, next(choices)) for step in its_steps])
        self._cut_at_holes()

    def _read(self, section: Section, steps: Sequence[tuple[Step, Choice]]) -> None:
        is_daybook = self._headings.is_daybook(section, section.start)
        self._home = replace(self._home, section=section, is_daybook=is_daybook)
        self.entries.append(replace(self._home, start=section.start))
        limit = section.end
        for step, choice in steps:
            date = step.date
            if date is None or step.role == "dateline":
                self._open_section(step, choice)
                continue
            self._end_aside(limit, date.start)
            if step.is_daybook and self._returns(date):
                self._end_aside(date.start, date.start + 1)
            limit = section.end
            if date.start < self.entries[-1].start or not self._takes(step, choice):
                continue
            entry = Entry(
                choice.days, date.end, section, choice.role, choice.state.today, step.is_daybook,
                choice.chance, date,
            )  # fmt: skip
            if date.written.lead is not None and choice.state.known == "guess":
                entry.chance *= 0.3
            if entry.role == "aside" and entry.days and not self._headings.is_annals:
                entry.is_recalled = entry.today - entry.days.first > _LONGEST_RANGE
            is_joined = self._join(entry, date)
            is_passing = (
                date.written.is_relative and date.written.way + (date.written.shift or 0) < 0
            )
            is_passing = step.is_daybook or (is_passing and section.kind != "letter")
            if entry.role == "aside" and is_passing and not is_joined:
                limit = self._aside_end(entry)
                if limit == entry.start or (entry.days == self._home.days and not entry.since):
                    limit = section.end
                    continue
            elif entry.role == "aside" and not is_joined:
                bullet = self._text.find(BULLET, date.end, min(section.end, date.end + 2000))
                limit = section.end if bullet < 0 else bullet
                if entry.is_recalled:
                    back = _THIS_TIME.search(self._text, date.end, min(limit, date.end + 2000))
                    limit = back.start() if back else limit
                elif entry.days and entry.days.unit != "day":
                    limit = min(limit, date.end + _ASIDE_REACH)
            self._open(entry, date, choice)
        self._end_aside(limit, section.end)
        self.entries[-1].end = section.end

    def _returns(self, date: Date) -> bool:
        """Whether a word such as 今朝 ends an aside, and is not the end of its range."""
        return date.written.lead == 0 and not _UNTIL.match(self._text, date.end)

    def _open_section(self, step: Step, choice: Choice) -> None:
        entry = self.entries[-1]
        self._home = replace(
            self._home,
            days=choice.days,
            role="rest",
            today=choice.state.today,
            chance=choice.chance,
        )
        entry.today = choice.state.today
        # A text that opens in the middle of a letter opens on the day that was given.
        if entry.start or step.date is None:
            entry.days, entry.role, entry.chance = choice.days, "rest", choice.chance

    def _takes(self, step: Step, choice: Choice) -> bool:
        """Note what is in question about a date, and say whether it begins an entry."""
        date = step.date
        assert date is not None
        if choice.days is None:
            if date.written.foreign_year:
                return True
            if step.layout < 3:
                return False
            self._query(date, tr("no such date, or out of order, so its entry has no day."))
        elif choice.role == "aside" and step.is_daybook and step.layout >= 2.5:
            self._query(date, tr("out of order, so not taken as a heading."))
        elif choice.role == "heading" and choice.days.unit != "year":
            self.notices += lunisolar.caveats(month_at(choice.days.first))
            sign = date.written.sign
            if sign and sign != lunisolar.day_sign(choice.days.first):
                self.queries.append(
                    (date, sign_mismatch(self._label(date), choice.days.first, sign))
                )
            elif step.is_daybook and choice.chance < _UNSURE_DAY and step.layout >= 2.5:
                self._query(date, tr("the dates round it allow another day."))
        return True

    def _join(self, entry: Entry, date: Date) -> bool:
        """Tie an entry to the one before in a range or a list. True if they share a heading."""
        last = self.entries[-1]
        if not (last.days and entry.days and last.days.unit == entry.days.unit == "day"):
            return False
        step = entry.days.first - last.days.first
        since = _FROM.search(self._text, max(last.start, date.start - 16), date.start)
        is_until = _UNTIL.match(self._text, date.end) or (since and since.start() == last.start)
        # Without より, a diary's 十五日迄 is a deadline.
        longest = (
            _LONGEST_RANGE if since else 1 if entry.is_daybook and entry.role == "aside" else 60
        )
        if 0 < step <= longest and is_until:
            entry.since = (last.days.first, since["hour"] if since else "")
            is_shared = since is not None and since.start() == last.start
        elif step > 0 and last.date and _WITH.fullmatch(self._text, last.start, date.start):
            is_heading = entry.is_daybook and self._layout.opens_line(date) and not last.joined
            is_near = bool(last.joined) or (not date.written.month and step < 9)
            is_shared = not is_heading and is_near and not date.written.has_year
            entry.joined = (*last.joined, last.days.first)[-31:] if is_shared else ()
        else:
            return False
        if is_shared and last.role == "heading":
            entry.role = "heading"
        return is_shared and last.role == "heading"

    def _aside_end(self, entry: Entry) -> int:
        """In a diary, another day is spoken of only as far as the shaking that follows it."""
        assert entry.date is not None
        assert entry.days is not None
        is_deadline = entry.days.first > entry.today and _UNTIL.match(self._text, entry.start)
        if entry.date.written.way > 0 or (is_deadline and not entry.since):
            return entry.start
        stop = min(entry.start + 2 * _ASIDE_REACH, entry.section.end)
        phrase = _ASIDE.match(self._text, entry.start, stop)
        end = phrase.end() if phrase else entry.start
        is_counted = entry.since or _COUNT_NEXT.match(self._text, entry.start)
        sign = MAY_TELL if is_counted else SHAKING_SIGN
        found = sign.search(self._text, entry.start, min(end, entry.start + _ASIDE_REACH))
        return end if found else entry.start

    def _end_aside(self, limit: int, at: int) -> None:
        if limit < at and self.entries[-1].role == "aside":
            self.entries[-1].end = limit
            self.entries.append(replace(self._home, start=limit, role="rest"))

    def _open(self, entry: Entry, date: Date, choice: Choice) -> None:
        last, cut = self.entries[-1], date.start
        is_dateline = date is entry.section.dateline
        if not (self._has_begun or date.written.is_relative or is_dateline) and entry.days:
            # What stands before the starting day's own date is a title or a preface.
            self._has_begun, first = True, self.entries[0]
            if (
                first.days
                and entry.role == "heading"
                and not date.written.month
                and date.given is None
                and abs(entry.days.first - first.days.first) > _FAR_FROM_START
            ):
                self._query(
                    date,
                    tr(
                        "this was read as {day}, far from --start.",
                        day=japanese_text(entry.days.first),
                    ),
                )
            is_before = (
                first.days and entry.days.first < first.days.first and entry.role == "heading"
            )
            is_named = (date.written.month or date.written.way) and date.start < _LONGEST_PREFACE
            is_named = (
                is_named
                or (entry.is_daybook and entry.role == "heading")
                or bool(date.written.year)
            )
            if first.role == "opening" and is_named and (entry.days == first.days or is_before):
                first.days = self._home.days = None
        if date.end == date.start:  # a word such as 今朝, which the clauses read too
            if entry.days == last.days:
                return
            if topic := _TOPIC.search(self._text, max(last.start, cut - 8), cut):
                entry.start = cut = topic.start()
        last.end = cut
        self.entries.append(entry)
        if entry.role != "aside":
            self._home = replace(entry, role="rest", date=None, since=None, joined=())
        elif choice.state.today != self._home.today and not entry.is_daybook:
            days = None if choice.state.known == "guess" else one_day(choice.state.today)
            self._home = replace(self._home, days=days, today=choice.state.today, role="rest")

    def _cut_at_holes(self) -> None:
        """After a page that could not be read, no day is known until the next heading."""
        for hole in self._transcript.holes:
            index = bisect_left(self.entries, hole + 1, key=lambda entry: entry.start) - 1
            if index < 0:
                continue
            entry = self.entries[index]
            if entry.days and entry.days.unit == "day" and hole:
                self.broken_days.append((entry.section, entry.days.first))
            if hole < entry.end:
                rest = replace(entry, days=None, start=hole, role="rest", date=None, since=None)
                entry.end = hole
                self.entries.insert(index + 1, rest)

    def _label(self, date: Date) -> Notice:
        place = self._transcript.locate(date.start, date.end)
        words = self._text[date.start : date.end]
        return tr("{file}, line {line}, {words}", file=place.file, line=place.line, words=words)

    def _query(self, date: Date, cause: Notice) -> None:
        self.queries.append((date, tr("{place}: {cause}", place=self._label(date), cause=cause)))
