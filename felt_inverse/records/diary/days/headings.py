"""How far each date looks like the heading of an entry."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from felt_inverse.records.calendar.hours import HOUR_WORDS
from felt_inverse.records.calendar.lunisolar import BRANCHES
from felt_inverse.records.diary.days.expressions import LAST_DAY, Date, Written
from felt_inverse.records.diary.days.meanings import month_at
from felt_inverse.records.diary.days.sections import Layout, Section
from felt_inverse.records.diary.days.sequence import Step
from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.diary.text.markup import BULLET

SHAKING_SIGN = compiled(
    "[震揺動淘]|[ゆユ][りれるすらリレル]|[地ぢじちヂジ][しシじ志][んンむ]|な[ゐヰ]|地振"
)
"""A quick test of whether a stretch may speak of shaking."""
MAY_TELL = re.compile(f"{SHAKING_SIGN.pattern}|度")
_SURELY_ASIDE, _ASIDE_REACH = -4.0, 32
_DAYBOOK_REACH, _SHORT_ENTRY = 1200, 16
_ANNALS_YEARS = 4
_MENTIONED = compiled(
    r"[已以][来前後降]|前(?![夜日])|[付附発]|出[之のノ]|迄|ま[でて]|限|切|[にニ](?!至|な[りる]|相?成|入|[はハも])"
    rf"|[之のノ](?![夜朝晩昼夕暁暮明{BRANCHES}])"
)
_ENTRY = compiled(
    rf"[ 、,:]|$|より.{{1,6}}日迄"
    rf"|[はハ]?(?:{HOUR_WORDS})?[大中小微少強しくク一二三両度]{{0,6}}(?:地[震し]|震|ゆ[りれ])"
)
_RUN = compiled(rf"[ノの之]?(?:{HOUR_WORDS})?[、・]?")
_RECALLED_YEAR = compiled(" ?[之のノ](?![春夏秋冬])|[振頃比度中]|より|[已以]来|[にニ][もは比]")
_TOTAL = re.compile("分|中|[ 、]?(?:[総都]?合|総?計|〆)")


def with_given_days(
    dates: Sequence[Date], given: Sequence[tuple[int, int, int]], text: str
) -> list[Date]:
    """The dates, with the days that TEI and ``@date`` give them.

    An attribute that contradicts the written day's number is passed over, since projects often
    put the old calendar's numbers there.
    """
    found: list[Date] = []
    at = 0
    for start, end, jdn in sorted(given):
        first = max(bisect_left(dates, start, key=lambda date: date.start), at)
        last = max(bisect_left(dates, end, key=lambda date: date.start), first)
        found += dates[at:first]
        at, month = last, month_at(jdn)
        if text.startswith("@", start) or first == last:
            if start < len(text) and (not found or found[-1].end <= start):
                found.append(Date(start, end, start, Written(day=jdn - month.first_jdn + 1), jdn))
            continue
        date = dates[last - 1]
        fits = date.written.day in (None, LAST_DAY, jdn - month.first_jdn + 1)
        found += [*dates[first : last - 1], replace(date, given=jdn) if fits else date]
    return [*found, *dates[at:]]


def _goes_on(one: Written, other: Written) -> bool:
    """Whether a date, as written, may come after another."""
    if (
        one.day is None
        or other.day is None
        or (other.month and other.month != (one.month or other.month))
    ):
        return True
    return other.day > one.day or one.day - other.day > 15


class Headings:
    """Turns the dates of a transcript that opens in ``year`` into the steps of a sequence."""

    def __init__(
        self, layout: Layout, dates: Sequence[Date], sections: Sequence[Section], year: int
    ) -> None:
        self._layout, self._text, self._dates = layout, layout.text, dates
        opening = [
            date
            for section in sections
            if section.kind == "own"
            for date in self._inside(section)
            if (date.written.day is not None or date.written.sign)
            and date != section.dateline
            and layout.opens_line(date)
        ]
        self.is_annals = len({date.written.year for date in dates} - {None}) >= _ANNALS_YEARS
        """Whether it goes through many years."""
        self._year = year
        self._opening = [date.start for date in opening]
        self._headed = [layout.is_headed(date) for date in opening]
        in_order = {
            each.start
            for pair in pairwise(opening)
            if 0 < (pair[1].written.day or 0) - (pair[0].written.day or 0) <= 2
            for each in pair
            if not _MENTIONED.match(self._text, each.end) and not each.written.way
        }
        self._plain: list[int] = []
        """The headings that show a diary. One that runs into a long story counts for half."""
        onward = [_goes_on(one.written, other.written) for one, other in pairwise(opening)]
        for index, date in enumerate(opening):
            weight = self._plainness(date, is_in_order=date.start in in_order)
            # Accounts of one earthquake from several places go over the same days again.
            near = onward[max(index - 4, 0) : index + 4]
            self._plain += [date.start] * (weight if weight > 1 or sum(near) > len(near) / 2 else 0)

    def _plainness(self, date: Date, *, is_in_order: bool) -> int:
        """2 if a date that opens a line shows a diary by itself, and 1 if it takes two such."""
        text, written = self._text, date.written
        if written.way or written.month_word == "当":
            return 0
        if self._layout.is_headed(date):
            return 2
        entry, line = _ENTRY.match(text, date.end), self._layout.transcript.line(date.start)
        if not entry or (entry[0].strip(" 、,:") and line.end - date.end >= _SHORT_ENTRY):
            return int(bool(entry) or is_in_order)
        if not written.month or text.startswith(BULLET, line.end) or text[line.start] == BULLET:
            return 2
        # With its month, it may be the date of a letter or the title of a story.
        tells = MAY_TELL.search(text, date.end, line.end)
        return int(is_in_order) if not tells else 1 if written.year else 2

    def _inside(self, section: Section) -> Sequence[Date]:
        first, last = (
            bisect_left(self._dates, at, key=lambda date: date.start)
            for at in (section.start, section.end)
        )
        return self._dates[first:last]

    def _is_recalled(self, date: Date) -> bool:
        """Whether a date looks back to an earthquake of years ago, as stories do in passing."""
        return not self.is_annals and (date.written.year or self._year) < self._year - 1

    def is_daybook(self, section: Section, at: int) -> bool:
        """Whether the text at a place is kept by the day, rather than told as a story."""
        if section.kind != "own":
            return section.kind == "copy"
        index = bisect_left(
            self._plain,
            max(at - _DAYBOOK_REACH, section.start - _DAYBOOK_REACH * (not section.book)),
        )
        return index + 1 < len(self._plain) and self._plain[index + 1] < at + _DAYBOOK_REACH

    def _has_style(self, at: int) -> bool:
        """Whether the headings round a place go on to the weather or the 干支."""
        index = bisect_left(self._opening, at)
        near = self._headed[max(index - 6, 0) : index + 6]
        return sum(near) >= max(2, 0.6 * len(near))

    def steps(self, section: Section) -> Iterator[Step]:
        """A section's steps. A letter's dateline comes first, since the rest count from it."""
        is_dated = section.kind == "letter" and section.dateline is not None
        if section.opens_extract:
            yield Step(None)
        if is_dated:
            yield Step(section.dateline, "dateline", follows_on=False)
        before, is_numbered, was_recalled = section.start, False, False
        for date in self._inside(section):
            if is_dated and date == section.dateline:
                continue
            is_daybook, written = self.is_daybook(section, date.start), date.written
            is_daybook |= bool(
                section.kind == "own"
                and written.day is None
                and self._layout.opens_line(date)
                and _TOTAL.match(self._text, date.end)
            )
            between = self._text[max(before, date.start - 400) : date.start]
            follows_on = len(between) < 20 if is_daybook or was_recalled else True
            is_recalled = not is_daybook and self._is_recalled(date)
            was_recalled = is_recalled or (was_recalled and follows_on and not written.has_year)
            follows_on = follows_on and (BULLET not in between or not is_daybook)
            if self._text.startswith("@", date.start):
                role = "set"
            elif section.kind == "summary":
                role = "event" if before == section.start else "aside"
            elif is_dated or was_recalled or section.kind == "copy" or date == section.dateline:
                role = "aside"
            else:
                is_aside = written.lead or (written.is_relative and (written.shift or 0) <= 0)
                role = "aside" if is_aside else "open"
            odds = self._odds(date, is_daybook=is_daybook) if role == "open" else 0.0
            if role == "open" and odds > -2 and written.month and self._is_in_run(date):
                odds = max(odds, 4.0)
            leaves_month = is_numbered and written.month_word == "当" and not is_daybook
            if written.month or written.month_word:
                is_numbered = bool(written.month and written.day and not written.has_year)
            is_aside = (role == "aside" and written.lead != 0) or odds < _SURELY_ASIDE
            # In a diary, another day matters only if shaking may be told of it.
            if not (is_daybook and is_aside) or MAY_TELL.search(
                self._text, date.end, date.end + _ASIDE_REACH
            ):
                tells = SHAKING_SIGN.search(self._text, date.end, date.end + _ASIDE_REACH // 2)
                yield Step(
                    date, role, odds, is_daybook, follows_on, is_dated, leaves_month, bool(tells)
                )
            before = date.end

    def _is_in_run(self, date: Date) -> bool:
        """Whether it touches another date, as in a list of days."""
        index = bisect_left(self._dates, date.start, key=lambda each: each.start)
        near = self._dates[max(index - 1, 0) : index + 2]
        return any(_RUN.fullmatch(self._text, a.end, b.start) for a, b in pairwise(near))

    def _odds(self, date: Date, *, is_daybook: bool) -> float:
        layout, text, written = self._layout, self._text, date.written
        opens, is_headed = layout.opens_line(date), layout.is_headed(date)
        opens |= self.is_annals and bool(written.year and written.day)
        is_set_off = opens or text[date.start - 1] in " 。、○〇●"
        if written.day is None and not written.is_relative and not written.sign:
            is_alone = layout.transcript.line(date.start).end <= date.end + 3
            is_heading = is_alone or _TOTAL.match(text, date.end) or text.startswith(" ", date.end)
            if opens and is_heading:
                return 6.0
            is_new_year = written.year and not _RECALLED_YEAR.match(text, date.end)
            return 1.5 if is_new_year and (opens or not is_daybook) else -4.0
        odds = 2.5 * opens + 0.5 * is_set_off + 3.0 * is_headed
        odds += 1.5 * bool(_ENTRY.match(text, date.end))
        odds -= 4.0 * bool(_MENTIONED.match(text, date.end))
        if written.way or written.month_word in ("今", "当", "本", "此"):
            odds -= 0 if opens and is_headed else 8.0
        if not is_daybook:
            return min(odds + 2.5, 4.4) if not (opens and is_headed) else odds
        if not is_headed and self._has_style(date.start):
            odds -= 1.5 if opens else 2.5
        return odds - 0.5 * (not is_set_off) + 1.0 * (written.prefix == "同")
