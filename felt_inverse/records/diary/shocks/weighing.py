"""Adding up what speaks for and against a mention, in log odds."""

import re
from dataclasses import dataclass, field

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.context import Context
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.places import Names
from felt_inverse.records.diary.shocks.when import WHOLE_DAY, is_sharp
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Transcript

_AFTERSHOCK = re.compile("余[震動]|[返戻]|直し|[かが][へえ]し")
_GOES_ON = re.compile("止|やま|やみ")
_TIME_PASSES = re.compile("[晴曇雨雪朝昼夕夜刻]")
_RETOLD = re.compile(f"{BULLET}|[のノ之][大中小]?(?:地|震|ゆ)")
_NAMED_NEXT = re.compile("[ 、]?今.{1,6}度(?:地震|[震ゆ])")
_AFTERMATH_DAYS, _MANY = 90, 5
_BESIDE, _NEAR, _FAR = 8, 30, 70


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
    """Whether a story now gives the hour of the shock that its title named."""
    is_bare = "sharp hour" not in felt.signs and not felt.is_stated and overlap(felt, mention)
    is_retold = felt.entry is not mention.entry and felt.count == mention.count == (1, 1)
    is_timed = {"prose", "sharp hour"} <= set(mention.signs) and not clause.has("again")
    return is_bare and is_retold and is_timed


class Scales:
    """Weighs the clauses of one transcript."""

    def __init__(self, transcript: Transcript, names: Names) -> None:
        self._transcript, self._text = transcript, transcript.text
        self.context = Context(self._text, names)
        self._has_thermometer = bool(re.search("寒暖計|[華摂]氏|温度", self._text))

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
        elif (
            is_after_kanji and clause.words[0].text in ("動", "動揺") and not clause.has("count")
        ) or (clause.has("shaking") and context.has_other_cause(entry, clause)):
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
        elif context.may_be_reference(entry, clause):
            # A story's first word of the earthquake after its date tells of it, however it is put.
            is_news = "prose" in mention.signs and "first of its day" in mention.signs
            mention.weigh("reference", -1.5 if is_news else None)
        elif context.is_damage(entry, clause) and not clause.has("hour", "count"):
            mention.weigh("reference", -4.5)

    def _is_title(self, entry: Entry, clause: Clause) -> bool:
        if entry.is_daybook or clause.has("hour", "count", "vague", "predicate"):
            return False
        line = self._transcript.line(clause.start)
        following = self._transcript.line(line.end)
        before = self._transcript.line(max(line.start - 1, 0))
        runs_on = (
            before is not line
            and before.indent == line.indent
            and self._text[line.start - 1] != " "
        )
        return (
            self._text[line.end - 1] == " " and line.indent > following.indent + 1 and not runs_on
        )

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
        elif entry.is_recalled:
            mention.weigh("other day")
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
        # In a story, the 又 of 又大地震にて is "moreover".
        is_moreover = not mention.entry.is_daybook and self.context.is_effect(mention.entry, clause)
        if is_moreover and [word.text for word in clause.all("again", "hour", "count")] == ["又"]:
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

    def is_of_other_thing(self, clause: Clause, mention: Mention) -> bool:
        """Whether a count follows what it counts, as in 灸三度, or is a thermometer's degrees."""
        if not mention.is_stated or clause.subject:
            return False
        if mention.count[0] >= _MANY:
            return self._has_thermometer and mention.count[0] == mention.count[1]
        before = self._text[clause.start - 1]
        is_noun = clause.before is not None and clause.before.kind == "unknown" and before != "□"
        return is_noun and clause.words[0].kind == "count"

    def implied(self, entry: Entry, clause: Clause, mention: Mention, memory: Memory) -> None:
        """Weigh a count or an hour that has no word for shaking beside it."""
        if self.is_of_other_thing(clause, mention) or (
            clause.is_open
            and (not clause.has("count") or self.context.counts_other_thing(entry, clause))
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
