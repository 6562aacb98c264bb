"""Entries that are not prose: a mark for each shock, or a total for a month."""

import re
from collections.abc import Sequence

from felt_inverse.records.calendar.hours import DAWN, DUSK, HOUR, NEXT_DAWN
from felt_inverse.records.count_words import format_count
from felt_inverse.records.diary.entries import Entry
from felt_inverse.records.diary.mentions import Mention
from felt_inverse.records.diary.when import WHOLE_DAY, hour_phases

_MARK = re.compile(rf"(?P<mark>[○〇●◎]) ?(?P<size>[大中小])?(?P<hour>{HOUR.pattern}|同)? ?")
_BEFORE_MARKS = re.compile(r"(?:[ 、:也]|晦日|[大小]?地震|[晴曇雨雪])*")
_PROSE = re.compile("[大中小微少]?(?:地|[震動ゆ晴曇雨])")
_HALVES = {"○": ("昼", (DAWN, DUSK)), "〇": ("昼", (DAWN, DUSK)), "●": ("夜", (DUSK, NEXT_DAWN))}


def marks(text: str, entry: Entry) -> list[re.Match[str]]:
    """The row of marks that opens an entry, each with its hour if it has one."""
    found = []
    opening = _BEFORE_MARKS.match(text, entry.start, entry.end)
    at = opening.end() if opening else entry.start
    while match := _MARK.match(text, at, entry.end):
        found.append(match)
        at = match.end()
    # A lone mark before prose is a bullet, as in ○巳刻地震.
    is_lone = len(found) == 1 and at < entry.end
    return [] if is_lone and (not found[0]["hour"] or _PROSE.match(text, at)) else found


def marked_shocks(entry: Entry, found: list[re.Match[str]], *, two_colours: bool) -> list[Mention]:
    """One mention a mark. With ``two_colours``, white is by day and black by night."""
    mentions: list[Mention] = []
    for match in found:
        part, phases = _HALVES.get(match["mark"] * two_colours, ("", WHOLE_DAY))
        if match["hour"] == "同" and mentions:
            phases = mentions[-1].phases
        elif match["hour"]:
            phases = hour_phases(match["hour"], part)
        mentions.append(Mention(*match.span(), entry.days, phases, size=match["size"] or ""))
    return mentions


def settle_total(total: Mention, listed: Sequence[Mention]) -> None:
    """Keep a stated total from counting again the shocks that are ``listed`` within it.

    A day's total keeps what the list leaves over. A longer one is only compared with the list,
    since the rest of its days may be on pages that were not given.
    """
    counts = [other.count for other in listed if other is not total and other.is_counted]
    if not counts or total.days is None:
        return
    low, high = (sum(count[side] for count in counts) for side in (0, 1))
    detail = f"it states {format_count(*total.count)}, and the list gives {format_count(low, high)}"
    if total.days.unit != "day" or total.count[1] <= low:
        total.leave_out("total", detail)
    else:
        least = max(total.count[0] - high, 0)
        total.count = (least, total.count[1] - low)
        total.doubt, total.detail = "total", f"{detail}; the rest is counted"
