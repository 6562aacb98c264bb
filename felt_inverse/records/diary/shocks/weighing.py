"""Adding up what speaks for and against a mention, in log odds."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.context import Context
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.places import HERE, THERE, Names
from felt_inverse.records.diary.shocks.when import WHOLE_DAY, is_sharp
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Transcript

IsHere = Callable[[str, Entry], bool | None]
"""Whether a name is where an entry's writer was, or None if that is not known."""

_AFTERSHOCK = re.compile("余[震動]|[返戻]|直し|[かが][へえ]し")
_GOES_ON = re.compile("止|やま|やみ")
_TIME_PASSES = re.compile("[晴曇雨雪朝昼夕夜刻]")
_RETOLD = re.compile(f"{BULLET}|[のノ之][大中小]?(?:地|震|ゆ)")
_NAMED_NEXT = re.compile("[ 、]?今.{1,6}度(?:地震|[震ゆ])")
_AFTERMATH_DAYS, _MANY = 90, 5
_BESIDE, _NEAR, _FAR, _PARAGRAPH = 8, 30, 70, 200


@dataclass
class Memory:
    """What one writer has said so far."""

    by_day: dict[int, list[Mention]] = field(default_factory=dict)
    """The counted mentions."""
    last: Mention | None = None
    """The last mention of shaking, counted or not."""
    named_at: int | None = None
    last_felt_jdn: int | None = None
    has_weather: bool = False
    """Whether the last day's entry gave its weather."""

    def felt(self, jdn: int) -> Mention | None:
        """The last shock of a day."""
        return next(reversed(self.by_day.get(jdn, ())), None)


def overlap(one: Mention, other: Mention) -> bool:
    """Whether two mentions of one day may be of the same time."""
    return one.phases[0] < other.phases[1] and other.phases[0] < one.phases[1]


def _is_announced(felt: Mention, clause: Clause, mention: Mention) -> bool:
    """Whether a story now gives the hour of the shock that its title or first words named."""
    is_bare = (
        felt.phases == WHOLE_DAY and felt.count == mention.count == (1, 1) and not felt.is_stated
    )
    is_retold = felt.entry is not mention.entry and not mention.entry.is_daybook
    return is_bare and is_retold and "sharp hour" in mention.signs and not clause.has("again")


class Scales:
    """Weighs the clauses of one transcript."""

    def __init__(self, transcript: Transcript, names: Names, is_here: IsHere) -> None:
        self._transcript, self._text = transcript, transcript.text
        self._names, self._is_here = names, is_here
        self.context = Context(self._text, names)
        self._seats: dict[int, tuple[str, str]] = {}

    def exclude(self, entry: Entry, clause: Clause, mention: Mention, limit: int) -> None:
        """Weigh what is not shaking, or not a new shock. ``limit`` is the next clause's start."""
        context, days = self.context, entry.days
        is_after_kanji = clause.before is not None and clause.before.kind == "unknown"
        is_several = clause.has("count") and mention.count[1] > 1  # 三度なし denies something else
        if clause.subject == "sound":
            mention.weigh("sound")
        elif (
            clause.has("not")
            or (clause.has("none") and not is_several)
            or context.is_denied(entry, clause)
        ):
            mention.weigh("negative")
        elif (clause.has("ceased") and not clause.has("count", "vague")) or context.has_eased(
            entry, clause
        ):
            mention.weigh("ceased")
        elif is_after_kanji and clause.words[0].text in ("動", "動揺") and not clause.has("count"):
            mention.weigh("unclear")
        elif entry.section.kind == "summary" or self._is_title(entry, clause):
            mention.weigh("summary")
        elif entry.section.kind == "copy":
            mention.weigh("copied")
        elif (
            days is None
            or days.unit == "year"
            or (days.unit == "month" and not clause.has("count"))
        ):
            mention.weigh("undated" if entry.role != "aside" else "other day", -7)
        elif context.is_hearsay(entry, clause, limit):
            mention.weigh("hearsay")
        elif context.is_reference(entry, clause):
            mention.weigh("reference")
        elif context.is_damage(entry, clause) and not clause.has("hour", "count"):
            mention.weigh("reference", -4.5)

    def _is_title(self, entry: Entry, clause: Clause) -> bool:
        if entry.is_daybook or clause.has("hour", "count", "vague", "predicate"):
            return False
        line = self._transcript.line(clause.start)
        following = self._transcript.line(line.end)
        return self._text[line.end - 1] == " " and line.indent > following.indent + 1

    def place(self, entry: Entry, clause: Clause, mention: Mention, memory: Memory) -> None:
        """Weigh the signs that it was felt somewhere else."""
        section, last = entry.section, memory.last
        if section.start not in self._seats:
            opening = self._text[section.start : min(section.end, section.start + 120)]
            self._seats[section.start] = self._names.seat(opening * (section.kind == "letter"))
        words, seat = self._seats[section.start]
        if seat and not self._is_here(words, entry) and not self._is_here(seat, entry):
            mention.place = seat
            mention.weigh("elsewhere", -3, seat)
        elif name := self.context.place(entry, clause):
            is_here = False if THERE.fullmatch(name) else self._is_here(name, entry)
            # A story may well begin with the name of the writer's own province.
            is_vague = is_here is None and not entry.is_daybook and "hour" in mention.signs
            if not is_here:
                mention.weigh("elsewhere", -1.2 if is_vague else -5.6, name)
        elif (name := self._topic(entry, clause)) and self._is_here(name, entry) is False:
            mention.weigh("elsewhere", -4, name)
        elif last and not last.is_counted and last.reason in ("elsewhere", "hearsay", "other day"):
            gap = clause.start - last.end
            is_back = self.context.is_today(entry, clause) or self.context.is_here(entry, clause)
            if is_back or last.entry is not entry or BULLET in self._text[last.end : clause.start]:
                return
            if gap <= 1 or (gap <= _FAR and not entry.is_daybook):
                mention.weigh(last.reason, -5 if gap <= 1 else -2.2, last.detail)

    def _topic(self, entry: Entry, clause: Clause) -> str:
        """The place that heads the item or the paragraph, unless the writer has come home."""
        start = max(
            clause.start - _PARAGRAPH, entry.start if entry.is_daybook else entry.section.start
        )
        line = self._transcript.line(clause.start)
        while line.start >= start and not HERE.search(self._text, line.start, clause.start):
            text = self._text[line.start : line.end]
            if text[0] == BULLET:
                return self._names.topic(text[1:], is_title=False)
            if line.indent > 1 and len(text) < 2 * _BESIDE and line.end <= clause.start:
                return self._names.topic(text, is_title=True)
            if not line.start:
                break
            line = self._transcript.line(line.start - 1)
        return ""

    def novelty(self, entry: Entry, clause: Clause, mention: Mention, memory: Memory) -> None:
        """Tell a new shock from more words about one that is known."""
        assert mention.days is not None
        context, day = self.context, mention.days.first
        felt = memory.felt(day)
        is_placed = clause.has("hour", "count", "vague", "again") or context.is_today(entry, clause)
        is_dated = not entry.is_daybook and entry.date and clause.start - entry.start <= _BESIDE
        is_next = entry.date is not None and entry.date.written.prefix.startswith("翌")
        if (
            entry.role == "aside"
            and entry.is_daybook
            and not entry.since
            and not is_next
            and day != entry.today
        ):
            if (
                day > entry.today
                and clause.has("hour")
                and not (entry.date and entry.date.written.way)
            ):
                mention.weigh("date", -1)
            elif not felt and self._is_own_record(entry, clause):
                mention.weigh("other day", -2)
            elif day != entry.today - 1:
                mention.weigh("other day")
            elif any(overlap(other, mention) for other in memory.by_day.get(day, [])[-50:]):
                mention.weigh("day before", -5)
            else:
                mention.weigh("day before")
        elif entry.date and entry.date.written.way > 0:
            mention.weigh("reference")
        elif felt and self._is_repeat(clause, mention, felt):
            mention.weigh("repeat")
        elif felt and _is_announced(felt, clause, mention):
            felt.weigh("summary")
            memory.by_day[day].pop()
        elif not is_placed and not is_dated and context.is_reason(entry, clause):
            mention.weigh("cause")
        elif not is_placed and not is_dated and context.is_effect(entry, clause):
            is_aftermath = (
                memory.last_felt_jdn is not None and day - memory.last_felt_jdn <= _AFTERMATH_DAYS
            )
            mention.weigh("cause", None if is_aftermath else -0.5)
        elif context.is_unsure(entry, clause):
            mention.weigh("unsure")
        elif felt and felt.phases == WHOLE_DAY and BULLET in self._text[felt.end : clause.start]:
            mention.weigh("twice")

    def _is_own_record(self, entry: Entry, clause: Clause) -> bool:
        """Whether an earlier day opens a line with its month and hour, as an entry out of order."""
        date = entry.date
        if date is None or date.written.way or not date.written.month:
            return False
        opens = date.start - self._transcript.line(date.start).start <= 1
        return opens and any(map(is_sharp, clause.all("hour")))

    def _is_repeat(self, clause: Clause, mention: Mention, felt: Mention) -> bool:
        if clause.is_breakdown:
            return True
        if clause.has("count", "again", "ditto") or mention.place != felt.place:
            return False
        if clause.has("hour") or mention.phases != WHOLE_DAY:
            is_retold = (
                _RETOLD.search(self._text, felt.end, clause.end) or felt.entry is not mention.entry
            )
            is_same = (mention.phases, mention.count) == (felt.phases, felt.count)
            return is_same and (bool(is_retold) or not mention.entry.is_daybook)
        if vague := clause.all("vague"):
            return felt.count[1] > 1 and bool(_GOES_ON.search(vague[0].text))
        if mention.count[1] > 1 or any(_AFTERSHOCK.search(w.text) for w in clause.all("shaking")):
            return False
        if not mention.entry.is_daybook:
            return True
        is_later = _TIME_PASSES.search(self._text, max(felt.end, clause.start - 12), clause.start)
        named = clause.all("shaking")
        is_graded = bool(named and mention.size) and clause.start < named[0].start
        describes = not felt.size and clause.start - felt.end <= 1  # 地震両度、小動也
        if is_graded and mention.size not in (felt.size, "大") and not describes:
            return False
        return not (is_later and (is_graded or clause.has("predicate")))

    def implied(self, entry: Entry, clause: Clause, mention: Mention, memory: Memory) -> None:
        """Weigh a count or an hour that has no word for shaking beside it."""
        if clause.is_open and (
            not clause.has("count") or self.context.counts_other_thing(entry, clause)
        ):
            mention.weigh("no subject", -4.5)
        elif not clause.subject:
            last, reach = memory.last, _NEAR if entry.is_daybook else _FAR
            is_local = last is not None and (
                last.is_counted or (last.reason in ("ceased", "negative") and clause.has("hour"))
            )
            is_near = last is not None and is_local and clause.start - last.end <= reach
            is_near &= last is not None and (last.entry is entry or not entry.is_daybook)
            is_near &= entry.days is not None and entry.days.unit == "day"
            is_dated = entry.date is not None and clause.start - entry.start <= 2
            is_placed = clause.has("size", "hour", "again") or (is_dated and not entry.is_daybook)
            # 昨夜両度、今朝一度地震
            is_near |= is_placed and bool(_NAMED_NEXT.match(self._text, clause.end))
            # Little else happens dozens of times.
            is_many = mention.is_stated and mention.count[0] >= _MANY
            weight = -4.5 if not is_near else -0.5 if is_many else None if is_placed else -2.5
            mention.weigh("no subject", weight)
        elif clause.is_open:
            mention.weigh("no subject")
