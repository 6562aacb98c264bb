"""Cutting a diary into entries: telling a day's heading from a date that it only mentions."""

import re
from dataclasses import dataclass, field

from felt_inverse.errors import InputError, Notice
from felt_inverse.records.calendar import lunisolar
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.japanese import sign_mismatch
from felt_inverse.records.calendar.moment import Moment
from felt_inverse.records.diary.headings import Days, date_pattern, month_at, resolve
from felt_inverse.records.diary.markup import BULLET, Transcript
from felt_inverse.records.tables.limits import refusal

_PARTS = ("era", "near_year", "bare_year", "month", "near_month", "day", "next_day")
_OPENERS = re.compile(rf"[ {BULLET}○〇●◎□■、]*(?:[去扨又]|さて)?")
_LOOKS_AWAY = re.compile(
    r"(?:去[るルん]?[冬春夏秋年月]?|[先前来昨]月|来[るル]|昨年?|先年|明後?|凡そ?)$"
)
_NOT_A_HEADING = re.compile(
    r"市|町(?![内中方口])|[ケヶ之のノ]?間|目|程|ほど|[計斗]り?(?![0-9一二三四五六七八九十])|余(?![程震動])"
    r"|振(?!動)|限|切|[已以][来前後降]|前(?![夜日])"
    r"|[付附]|出[之のノ]|迄|ま[でて]|[にニ]比|[にニ]同[しじ]"
    rf"|[之のノ](?![夜朝晩昼夕暁暮明{lunisolar.BRANCHES}])"
)
# Most diaries follow each day's number with its zodiac sign, its weather or a row of marks.
_HEADED = re.compile(
    rf"(?:晦日也?)?[ 、,]?(?:[{lunisolar.STEMS}巳]?[{lunisolar.BRANCHES}][ 、]?)?"
    r"(?:今?朝(?:より)?|終日|昼|天)?"
    r"(?:[大小薄快半微細]?[晴曇雨雪陰霽風]|天気|快天|日和|はれ|くも[りる]|[○〇●◎]|無(?: |$))"
)
_UP_TO = re.compile(r" ?(?:[朝昼夕夜晩暁]?(?:より|ヨリ|から)|[~〜-])[ 、]?")
_WITH = re.compile("[、・,]?")
_SET_DATE = re.compile(r"@date ?")
_MOST_SKIPPED_DAYS = 15


@dataclass
class Entry:
    """The text from ``start`` to ``end``. ``days`` is None where its date is not known."""

    days: Days | None
    start: int
    end: int = 0
    other_dates: list[int] = field(default_factory=list)
    """Where each date ends that the entry mentions but is not about."""


class Splitter:
    """Finds the ``entries`` of a transcript that opens at ``opening``, in the era ``era``."""

    def __init__(self, transcript: Transcript, opening: Moment, era: str) -> None:
        self._transcript, self._text = transcript, transcript.text
        self._dates = [
            match
            for match in date_pattern().finditer(self._text)
            if match.lastindex and any(match.group(*_PARTS))
        ]
        self._now, self._era, self._begun = opening.jdn, era, False
        is_day = opening.last_jdn == opening.jdn
        self.entries = [Entry(Days(self._now, self._now + 1) if is_day else None, 0)]
        headed = [self._is_headed(m) for m in self._dates if m["day"] and self._opens_line(m)]
        self._has_style = sum(headed) >= max(2, 0.6 * len(headed))
        self.notices: list[Notice] = []
        self.doubts: list[tuple[int, int, Notice]] = []
        """Headings that could not be followed: where they are, and why."""
        yearly = [m for m in self._dates if m["month"] and any(m.group(*_PARTS[:3]))]
        self.is_chronicle = len({match.group("era", "year") for match in yearly}) >= 3 and (
            3 * len(yearly) >= sum(bool(match["day"]) for match in self._dates)
        )
        """Whether it lists events of many years, rather than one writer's days."""
        self._split()

    def _split(self) -> None:
        done = 0
        settings = list(_SET_DATE.finditer(self._text))[::-1]
        for index, match in enumerate([*self._dates, None]):
            while settings and (match is None or settings[-1].start() < match.start()):
                done = self._set_date(settings.pop())
            if match is not None and match.start() >= done:
                done = self._consider(index, match)
        self.entries[-1].end = len(self._text)

    def _set_date(self, setting: re.Match[str]) -> int:
        line = self._transcript.line(setting.start())
        try:
            jdn = convert_date(re.split("date|ｄａｔｅ", line.text, maxsplit=1)[-1]).jdn
        except InputError as error:
            raise refusal(line.file, str(error), line.number) from None
        end = self._transcript.line_end(setting.start())
        self._open(Days(jdn, jdn + 1), setting.start(), end)
        return end

    def _opens_line(self, match: re.Match[str]) -> bool:
        start = self._transcript.line_start(match.start())
        return bool(_OPENERS.fullmatch(self._text, start, match.start()))

    def _is_headed(self, match: re.Match[str]) -> bool:
        return bool(match["day_sign"] or _HEADED.match(self._text, match.end()))

    def _looks_away(self, match: re.Match[str]) -> bool:
        return bool(_LOOKS_AWAY.search(self._text[max(match.start() - 3, 0) : match.start()]))

    def _consider(self, index: int, match: re.Match[str]) -> int:
        """Open an entry at this date if it is a heading. Returns how far the text was read."""
        opens, end = self._opens_line(match), match.end()
        # 二三日 and 一日 are lengths of time, except where a printed edition heads a day so.
        if not opens and re.fullmatch("[一二三四五六七八九]{2}日|一日", match[0]):
            return end
        try:
            days = resolve(match, self._now, self._era, back=0 if self._begun else 10)
        except InputError as error:
            if (opens or self.is_chronicle) and not _NOT_A_HEADING.match(self._text, end):
                self._doubt(match, f"no such date ({error})", "存在しない日付です")
                self._open_undated(match)
            else:
                self.entries[-1].other_dates.append(end)
            return end
        if not self._is_heading(index, match, days, opens):
            if days.first != self._now or days.unit != "day":
                self.entries[-1].other_dates.append(end)
            is_explained = _NOT_A_HEADING.match(self._text, end) or self._looks_away(match)
            if opens and days.unit == "day" and not is_explained:
                self._doubt(match, "out of order, so not taken as a heading", "順序が合いません")
                if self._is_headed(match):
                    self._open_undated(match)
            return end
        if self._begun and not match["month"] and self._skips_a_month(days):
            self._doubt(match, "taken to be in the next month", "翌月の日付として読みました")
        if not self._begun:
            # What stands before the first heading is a title or a preface, unless the diary was
            # said to start on an earlier day and the heading simply runs on.
            named = match["era"] or (match["month"] and month_at(days.first) == month_at(self._now))
            if days.first <= self._now or named or self.is_chronicle:
                self.entries[0].days = None
            if days.unit == "month" and days.first < self._now < days.end:
                days = Days(self._now, days.end, "month")
        if match["era"] not in (None, "同"):
            self._era = match["era"]
        self._check(match, days)
        days, end = self._extend(index, days, end)
        self._open(days, match.start(), end)
        return end

    def _is_heading(self, index: int, match: re.Match[str], days: Days, opens: bool) -> bool:
        if match["next_day"] == "翌":  # 翌朝
            return True
        if days.unit != "day":
            if re.match("[にニのノ之]|より", self._text[match.end() : match.end() + 2]):
                return False
            total = re.match("分|中|[ 、]?(?:[総都]?合|総?計|〆)", self._text[match.end() :][:4])
            alone = self._transcript.line_end(match.start()) <= match.end() + 3
            return (self.is_chronicle and any(match.group(*_PARTS[:3]))) or (
                opens and bool(total or alone or match["era"] or self._text[match.end() - 1] == " ")
            )
        if _NOT_A_HEADING.match(self._text, match.end()) and not match[0].endswith(" "):
            return False
        is_headed = self._is_headed(match)
        is_first = opens and not self._begun and match["month"]
        if self._looks_away(match) and not (is_first or (opens and is_headed)):
            return False
        step = days.first - self._now
        if self.is_chronicle:
            return True
        if not self._begun:
            if self._has_style and not is_headed and not (opens and abs(step) <= 1):
                return False
            return opens or abs(step) <= (400 if match["era"] else 3)
        if step < 0:
            return opens and bool(match["month"]) and step > -60 and self._leads_on(index, days)
        if self._is_overtaken(index, days, opens):
            return False
        is_expected = match["next_day"] or (opens and (step <= 3 or match["month"]))
        if self._has_style and not is_headed and not is_expected:
            following = self._next_heading(index, self._now)
            return following is not None and following.first > days.first and (opens or step == 1)
        if opens:
            is_plain = match["month"] or not self._skips_a_month(days)
            return bool(is_plain) or self._leads_on(index, days)
        set_off = self._text[match.start() - 1] in " 。、○〇●" or match["prefix"] or match["month"]
        return step <= (2 * _MOST_SKIPPED_DAYS if set_off else 3)

    def _skips_a_month(self, days: Days) -> bool:
        """Whether a bare day is so far into the next month that it may rather look back."""
        is_far = days.first - self._now > _MOST_SKIPPED_DAYS
        return days.unit == "day" and is_far and month_at(days.first) != month_at(self._now)

    def _next_heading(self, index: int, now: int) -> Days | None:
        for match in self._dates[index + 1 : index + 12]:
            is_likely = self._is_headed(match) or not self._has_style
            if match["day"] and is_likely and self._opens_line(match):
                try:
                    return resolve(match, now, self._era)
                except InputError:
                    return None
        return None

    def _is_overtaken(self, index: int, days: Days, opens: bool) -> bool:
        """Whether the next line's heading falls before this date, which then only looks ahead."""
        following = self._next_heading(index, self._now)
        if following is None or not self._now < following.first <= days.first - opens:
            return False
        # Seen from here the next heading may be early in the next month, as a sparse diary has it.
        return following.first - self._now <= 3 or not opens

    def _leads_on(self, index: int, days: Days) -> bool:
        """Whether the next heading follows from this date better than from the current day."""
        following = self._next_heading(index, days.first)
        return following is None or not 0 <= following.first - self._now <= 3

    def _extend(self, index: int, days: Days, end: int) -> tuple[Days, int]:
        """Take in the rest of a heading such as 五日より八日迄 or 五日六日."""
        for match in self._dates[index + 1 : index + 32]:
            between = self._text[end : match.start()]
            is_range = _UP_TO.fullmatch(between)
            is_list = _WITH.fullmatch(between) and not self._opens_line(match)
            if days.unit != "day" or not match["day"] or not (is_range or is_list):
                break
            try:
                last = resolve(match, days.end - 1, self._era)
            except InputError:
                break
            if not 0 <= last.first - days.end <= (366 if is_range else 0):
                break
            days, end = Days(days.first, last.end), match.end()
        return days, end

    def _open(self, days: Days, at: int, start: int) -> None:
        self._begun = True
        self._now = days.end - 1 if days.unit == "day" else days.first
        if self.entries[-1].days == days and len(self.entries) > 1:
            return
        self.entries[-1].end = at
        self.entries.append(Entry(days, start))

    def _open_undated(self, match: re.Match[str]) -> None:
        self.entries[-1].end = match.start()
        self.entries.append(Entry(None, match.end()))

    def _check(self, match: re.Match[str], days: Days) -> None:
        line = self._transcript.line(match.start())
        if match["day_sign"] and match["day_sign"] != lunisolar.day_sign(days.first):
            label = f"{line.file}, line {line.number}, {match['day']}"
            self.doubts.append((*match.span(), sign_mismatch(label, days.first, match["day_sign"])))
        if days.unit != "year":
            self.notices += lunisolar.doubts(month_at(days.first))

    def _doubt(self, match: re.Match[str], english: str, japanese: str) -> None:
        line = self._transcript.line(match.start())
        label = f"{line.file}, line {line.number}, {match[0].strip()}"
        notice = Notice(f"{label}: {english}.", f"{label}: {japanese}。")
        self.doubts.append((*match.span(), notice))
