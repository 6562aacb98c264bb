"""Entries that are not prose: a mark for each shock, or a total for a month."""

import re
from collections.abc import Sequence
from itertools import islice

from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.records.calendar.hours import DAWN, DUSK, HOUR, NEXT_DAWN
from felt_inverse.records.count_words import format_count
from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.when import WHOLE_DAY, hour_phases

_MARK = re.compile(rf"(?P<mark>[○〇●◎]) ?(?P<size>[大中小])?(?P<hour>{HOUR.pattern}|同)? ?")
_HOUR_THEN_MARK = re.compile(
    rf"(?P<hour>{HOUR.pattern}|同) ?(?P<mark>[○〇●◎])(?P<size>[大中小])? ?"
)
_BEFORE_MARKS = re.compile(r"(?:[ 、:也]|晦日|[大小]?地震|[晴曇雨雪])*")
_PROSE = re.compile("[大中小微少]?(?:地|[震動ゆ晴曇雨])")
_MOST_DAYS = 400
_HALVES = {"○": ("昼", (DAWN, DUSK)), "〇": ("昼", (DAWN, DUSK)), "●": ("夜", (DUSK, NEXT_DAWN))}


def _row(text: str, entry: Entry) -> list[re.Match[str]]:
    """The row of marks that opens an entry, each with its hour if it has one."""
    found = []
    opening = _BEFORE_MARKS.match(text, entry.start, entry.end)
    at = opening.end() if opening else entry.start
    pattern = _HOUR_THEN_MARK if _HOUR_THEN_MARK.match(text, at, entry.end) else _MARK
    while match := pattern.match(text, at, entry.end):
        found.append(match)
        at = match.end()
    # A lone mark before prose is a bullet, as in ○巳刻地震.
    is_lone = len(found) == 1 and at < entry.end
    return [] if is_lone and (not found[0]["hour"] or _PROSE.match(text, at)) else found


def _marked_shocks(entry: Entry, found: list[re.Match[str]], *, two_colours: bool) -> list[Mention]:
    """One mention a mark. With ``two_colours``, white is by day and black by night."""
    mentions: list[Mention] = []
    for match in found:
        part, phases = _HALVES.get(match["mark"] * two_colours, ("", WHOLE_DAY))
        if match["hour"] == "同" and mentions:
            phases = mentions[-1].phases
        elif match["hour"]:
            phases = hour_phases(match["hour"], part)
        mentions.append(Mention(*match.span(), entry, entry.days, phases, size=match["size"] or ""))
    return mentions


class Marks:
    """Tells rows of marks that stand for shocks from bullets, by how the whole text uses them."""

    def __init__(self, text: str, entries: Sequence[Entry]) -> None:
        self._text = text
        rows = [_row(text, entry) for entry in entries]
        every = [mark for row in rows for mark in row]
        self._are_timed = sum(bool(mark["hour"]) for mark in every) > len(every) / 2
        self._are_rows = any(len(row) > 1 for row in rows)
        self._two_colours = len({mark["mark"] == "●" for mark in every}) == 2
        self.has_two_colours = False

    def read(self, entry: Entry, *, is_named: bool) -> tuple[list[Mention], int]:
        """An entry's marks, and where they end. ``is_named`` says that shaking has been named."""
        if not self._are_rows or not (row := _row(self._text, entry)):
            return [], entry.start
        is_named = is_named or "震" in self._text[entry.start : row[0].start()]
        is_plain = len(row) > 1 or row[0].end() == entry.end
        if entry.days and (self._are_timed or (is_named and is_plain)):
            self.has_two_colours = self._two_colours
            return _marked_shocks(entry, row, two_colours=self._two_colours), row[-1].end()
        mention = Mention(row[0].start(), row[-1].end(), entry, entry.days)
        mention.weigh("marks")
        return [mention] * (len(row) > 1), entry.start


def compare_grand_total(total: Mention, listed: Sequence[Mention]) -> None:
    """Leave out a sum of totals, and say how it compares with them."""
    total.weigh("total", detail=_comparison(total, listed) if listed else "")


def check_sum_of_days(total: Mention, by_day: dict[int, list[Mention]]) -> None:
    """Leave out a total at the end of a list, if it is nearer the sum of the days than any one."""
    days = list(islice(reversed(by_day.values()), _MOST_DAYS))
    sums = [sum(each.count[0] for each in day) for day in days]
    if len(days) > 2 and total.phases == WHOLE_DAY and total.count[0] > (max(sums) + sum(sums)) / 2:
        compare_grand_total(total, [each for day in days for each in day])


def _comparison(total: Mention, listed: Sequence[Mention]) -> Notice:
    given = format_count(*(sum(each.count[side] for each in listed) for side in (0, 1)))
    stated = format_count(*total.count)
    return tr("it states {stated}, and the list gives {given}", stated=stated, given=given)


def settle_total(total: Mention, listed: Sequence[Mention], *, is_stated: bool = True) -> None:
    """Keep a total from counting again the shocks that are ``listed`` within it.

    It keeps what the list leaves over. A count that does not call itself a total may be one or
    not, unless the list comes to just that number: its range then allows both.
    """
    listed = [other for other in listed if other is not total and other.is_counted]
    low, high = (sum(other.count[side] for other in listed) for side in (0, 1))
    if not listed or (not is_stated and total.count[1] < low):
        return
    detail = _comparison(total, listed)
    if total.count[1] <= low or (not is_stated and (low, high) == total.count):
        total.weigh("total", detail=detail)
    else:
        total.count = (max(total.count[0] - high, 0), total.count[1] - low * is_stated)
        total.weigh("total", 0, tr("{detail}; the rest is counted", detail=detail))
