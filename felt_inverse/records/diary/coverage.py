"""The days on which a source's silence means that nothing was felt."""

from collections import defaultdict
from collections.abc import Sequence

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.days.sections import Section
from felt_inverse.records.diary.shocks.mentions import Mention

Writer = tuple[str, str, int]
"""A book, a place, and where a letter begins or else -1."""
_SURE_OF_DAY, _TERSE = 0.5, 4


def writer(section: Section) -> Writer:
    """Whose text a section is. Each letter has its own writer."""
    return section.book, section.place, section.start if section.kind == "letter" else -1


def parse_gaps(gaps: Sequence[tuple[str, str]]) -> list[range]:
    """The days of each gap that is given by its first and last date."""
    found = []
    for first, last in gaps:
        found.append(range(convert_date(first).jdn, convert_date(last).last_jdn + 1))
        if not found[-1]:
            raise InputError(
                tr("The gap from {first} to {last} ends before it starts.", first=first, last=last)
            )
    return found


def recorded_days(
    entries: Sequence[Entry], mentions: Sequence[Mention], *, continuous: bool
) -> dict[Writer, set[int]]:
    """Each writer's days on record.

    A diary has the days that head its entries. A letter or a story has only those for which it
    gives a number of shocks, or says that there were none.
    """
    days: dict[Writer, set[int]] = defaultdict(set)
    for entry in entries:
        is_listed = entry.role == "heading" and 0 < entry.end - entry.start <= _TERSE
        is_kept = (
            (entry.is_daybook or is_listed)
            and entry.section.kind == "own"
            and entry.chance >= _SURE_OF_DAY
        )
        is_own = entry.role == "heading" or (entry.role == "opening" and entry.end > entry.start)
        if is_kept and is_own and entry.days and entry.days.unit == "day":
            first = entry.since[0] if entry.since else entry.days.first
            days[writer(entry.section)].update(entry.joined, range(first, entry.days.end))
    for mention in mentions:
        entry = mention.entry
        is_denial = mention.reason == "negative" and entry.date and mention.start - entry.start < 12
        is_whole = mention.is_counted and (
            mention.is_stated or mention.reason == "listed" or continuous
        )
        is_told = (mention.reason == "listed" or not entry.is_daybook) and (is_denial or is_whole)
        if mention.days and (is_told if mention.days.unit == "day" else mention.is_counted):
            days[writer(entry.section)].update(range(mention.days.first, mention.days.end))
    if continuous:
        return {key: set(range(min(own), max(own) + 1)) for key, own in days.items()}
    return dict(days)


def unexplained(mentions: Sequence[Mention], recorded: dict[Writer, set[int]]) -> list[Mention]:
    """The mentions that keep a day from being a zero: it has no shock, but they may be one."""
    felt = {
        (writer(mention.entry.section), day)
        for mention in mentions
        if mention.is_counted and mention.days
        for day in range(mention.days.first, mention.days.end)
    }
    return [
        mention
        for mention in mentions
        if mention.is_unexplained
        and mention.days
        and mention.days.unit == "day"
        and mention.days.first in recorded.get(key := writer(mention.entry.section), ())
        and (key, mention.days.first) not in felt
    ]
