"""How many shocks a clause tells of, and over what days and hours."""

import math
import re
from dataclasses import replace

from felt_inverse.errors import InputError
from felt_inverse.records.calendar.hours import DAWN, DUSK, NEXT_DAWN
from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.days.meanings import Days, one_day
from felt_inverse.records.diary.shocks import support, when
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.weighing import Memory, Scales
from felt_inverse.records.diary.shocks.words import Range, Word, Words, stated_count

_ALL_DAY = re.compile("昼夜|日夜|終日|終夜|[ツヅづつず][ゝつツ々]|宛")
_BESIDE = 12


def measure(
    text: str,
    vocabulary: Words,
    scales: Scales,
    entry: Entry,
    clause: Clause,
    words: list[Word],
    memory: Memory,
) -> Mention:
    """A clause's mention, with its time, its count and the odds from what it has."""
    felt = memory.felt(entry.days.first) if entry.days else None
    mention = Mention(clause.start, clause.end, entry, entry.days, size=clause.size)
    mention.named_at = (clause.all("shaking") or clause.words)[0].start
    timed = supported = clause
    if clause.has("shaking") and not clause.has("hour", "count", "vague"):
        since = memory.last.end if memory.last and memory.last.is_counted else 0
        hours = when.nearby_hours(clause, words, text, since=since, is_daybook=entry.is_daybook)
        if hours:
            timed = replace(clause, words=[*hours, *clause.words])
            supported = replace(clause, words=[clause.words[0], *timed.words])
    is_first = entry.days is not None and felt is None
    mention.signs = support.signs(text, scales.context, entry, supported, is_first=is_first)
    mention.odds = support.odds(mention.signs)
    mention.phases, times = when.clause_phases(timed, text, felt.phases if felt else None)
    if len(hours := timed.all("hour")) == 1 and not timed.has("from", "until"):
        mention.clock = when.clock_span(hours[0].text)
    is_after_kanji = clause.before is not None and clause.before.kind == "unknown"
    if is_after_kanji and clause.words[0].text == mention.size == "中":  # 家中, 道中
        mention.size = ""
    mention.count = count_of(vocabulary, clause, mention, times)
    if any("□" in word.text for word in clause.all("shaking")):
        mention.weigh("illegible")
    _stretch(entry, clause, mention)
    return mention


def count_of(vocabulary: Words, clause: Clause, mention: Mention, times: int) -> Range:
    """How many shocks a clause tells of, if it lists ``times`` hours."""
    if numbers := clause.all("count"):
        try:
            count, mention.is_stated = stated_count(numbers[0].text), True
        except InputError:
            count = (1, math.inf)
            mention.weigh("illegible")
        return count
    if vague := clause.all("vague"):
        return vocabulary.vague_count(vague[0].text)
    if clause.has("mixed") or any(_ALL_DAY.fullmatch(word.text) for word in clause.words):
        return vocabulary.repeated
    if clause.sound and (vague := clause.sound.all("vague")):  # 折々鳴動小震
        return 1, max(vocabulary.vague_count(vague[0].text)[1], 1)
    return times, times


def _stretch(entry: Entry, clause: Clause, mention: Mention) -> None:
    """Carry a mention back to the start of the range that leads up to it."""
    if not entry.days or clause.start - entry.start > _BESIDE:
        return
    if entry.since:
        first, hour = entry.since
        start = when.hour_phases(hour)[0] if hour else DAWN
        ends = clause.all("hour") if clause.has("until") else []
        end = when.hour_phases(ends[0].text)[1] if ends else NEXT_DAWN
        mention.days, mention.phases, mention.clock = (
            Days(first, entry.days.end),
            (start, end),
            None,
        )
        if not clause.has("count", "vague") and mention.count[1] == 1:
            mention.count = (1, math.inf)
    elif (
        entry.is_daybook
        and entry.days.first == entry.today - 1
        and clause.has("from")
        and not clause.has("until")
    ):
        # 昨夜より度々 goes on into the day of writing.
        start = max(mention.phases[0], DUSK) if clause.has("hour") else mention.phases[0]
        mention.days, mention.phases = one_day(entry.today), (start - when.DAY_PHASES, NEXT_DAWN)


def spread(entry: Entry, clause: Clause, mention: Mention) -> list[Mention]:
    """One mention for each day that shares it, as in 五日六日地震 and 八日迄毎日二三度."""
    days = mention.days
    if not days or not mention.is_counted or days.unit != "day":
        return [mention]
    if days.end - days.first > 1 and clause.has("daily"):
        length = days.end - days.first
        mention.count = (length * mention.count[0], length * mention.count[1])
    if not entry.joined or entry.since or clause.start - entry.start > 4:
        return [mention]
    if len(entry.joined) == 1 and any(word.text == "両度" for word in clause.words):
        mention.count = (1, 1)  # on both days
    elif mention.is_stated and not clause.has("daily") and mention.count[0] > len(entry.joined):
        mention.days = Days(entry.joined[0], days.end)
        return [mention]
    others = replace(mention, phases=when.WHOLE_DAY, clock=None)
    return [*(replace(others, days=one_day(day)) for day in entry.joined), mention]
