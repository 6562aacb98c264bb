"""Deciding which clauses of a diary tell of shocks that its writer felt."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import takewhile

from felt_inverse.errors import InputError
from felt_inverse.records.diary import tallies
from felt_inverse.records.diary.clauses import Clause, clauses
from felt_inverse.records.diary.context import Context
from felt_inverse.records.diary.entries import Entry, Splitter
from felt_inverse.records.diary.headings import Days
from felt_inverse.records.diary.markup import BULLET
from felt_inverse.records.diary.mentions import Mention
from felt_inverse.records.diary.when import WHOLE_DAY, clause_phases
from felt_inverse.records.diary.words import Range, Words, stated_count

_TRAVEL = re.compile("出立|発足|発駕|旅宿|止宿|帰着|帰村|帰国")
_DITTO = re.compile("同断|同様|同前|如[前昨]日|[昨前]日[にニ]同|きのふに同")
_ALL_DAY = re.compile("昼夜|日夜|終日|終夜|[ツヅづつず][ゝつツ々]|宛")
_AFTERSHOCK = re.compile("余[震動]|[返戻]|直し|[かが][へえ]し")
_GOES_ON = re.compile("止|やま|やみ")
_TIME_PASSES = re.compile("[晴曇雨雪朝昼夕夜刻]")
_RETOLD = re.compile(f"{BULLET}|[のノ之][大中小]?(?:地|震|ゆ)")
_AFTERMATH_DAYS = 90
_NEAR = 30


class Judge:
    """Finds the ``mentions`` in a diary's entries, counted or not.

    ``is_here(name, jdn)`` says whether a place name is where the writer was on a day.
    """

    def __init__(
        self,
        text: str,
        diary: Splitter,
        words: Words,
        context: Context,
        is_here: Callable[[str, int], bool],
    ) -> None:
        self._text, self._words, self._context, self._is_here = text, words, context, is_here
        self._is_chronicle = diary.is_chronicle
        self._named_at = -math.inf
        """Where shaking was last named."""
        self._last_felt_jdn = -math.inf
        self._by_day: dict[int, list[Mention]] = defaultdict(list)
        self._totals: list[Mention] = []
        self.mentions: list[Mention] = []
        rows = [tallies.marks(text, entry) for entry in diary.entries]
        every = [mark for row in rows for mark in row]
        are_timed = sum(bool(mark["hour"]) for mark in every) > len(every) / 2
        are_rows = any(len(row) > 1 for row in rows)
        two_colours = len({mark["mark"] == "●" for mark in every}) == 2
        self.has_two_colours = False
        for entry, row in zip(diary.entries, rows, strict=True):
            first = len(self.mentions)
            is_named = self._named_at >= 0 or (row and "震" in text[entry.start : row[0].start()])
            is_plain = len(row) > 1 or (row and row[0].end() == entry.end)
            is_marked = bool(
                row and entry.days and are_rows and (are_timed or (is_named and is_plain))
            )
            if is_marked:
                self.has_two_colours = two_colours
                for mention in tallies.marked_shocks(entry, row, two_colours=two_colours):
                    self._add(mention)
                entry = Entry(entry.days, row[-1].end(), entry.end, entry.other_dates)
            elif len(row) > 1:
                span = row[0].start(), row[-1].end()
                self._add(Mention(*span, entry.days, is_counted=False, doubt="marks"))
            self._read(entry, is_marked=is_marked)
            self._note_asides(entry, is_silent=len(self.mentions) == first)
            if entry.days and any(mention.is_counted for mention in self.mentions[first:]):
                self._last_felt_jdn = entry.days.end - 1
        for total in self._totals:
            tallies.settle_total(total, self._within(total))

    def _add(self, mention: Mention) -> None:
        self.mentions.append(mention)
        if mention.is_counted and mention.days:
            self._by_day[mention.days.first].append(mention)

    def _within(self, total: Mention) -> list[Mention]:
        days = range(total.days.first, total.days.end) if total.days else range(0)
        found = (mention for day in days for mention in self._by_day.get(day, ()))
        inside = (mention for mention in found if mention.days and mention.days.end <= days.stop)
        # A total for the night leaves the shocks of the daytime alone.
        return [each for each in inside if total.phases == WHOLE_DAY or _overlap(each, total)]

    def _note_asides(self, entry: Entry, *, is_silent: bool) -> None:
        follows_shock = entry.days is not None and entry.days.first - self._last_felt_jdn == 1
        for doubt, pattern in {"travel": _TRAVEL, "ditto": _DITTO}.items():
            aside = pattern.search(self._text, entry.start, entry.end)
            if aside and (doubt == "travel" or (follows_shock and is_silent)):
                self._add(Mention(*aside.span(), entry.days, is_counted=False, doubt=doubt))

    def _read(self, entry: Entry, *, is_marked: bool) -> None:
        words = self._words.split(self._text, entry.start, entry.end)
        kinds = [word.kind for word in words]
        is_month = entry.days is not None and entry.days.unit == "month"
        # In a list of shocks an entry need not name them again: 五日 朝二度 夜一度.
        is_list = self._named_at >= 0 and (
            is_month
            or ("shaking" not in kinds and "other" not in kinds and kinds.count("unknown") < 2)
        )
        every = clauses(words)
        last: Mention | None = None
        felt: Mention | None = None
        for index, clause in enumerate(every):
            if not self._is_candidate(clause, is_list=is_list, is_month=is_month):
                continue
            following = every[index + 1 : index + 12]
            mention = self._mention(entry, clause, felt)
            self._exclude(
                entry, clause, mention, last, following[0].start if following else entry.end
            )
            if mention.is_counted and is_marked:
                mention.leave_out("repeat")
            if mention.is_counted and is_month and felt:
                self._compare_grand_total(clause, mention)
            if mention.is_counted:
                self._weigh(entry, clause, mention, felt)
            if mention.is_counted and not clause.subject and not is_list:
                # A bare count is of shocks if it has a size or an hour, and shaking just before.
                is_near = clause.start - self._named_at <= _NEAR and self._named_at >= entry.start
                mention.doubt = "no subject"
                mention.is_counted = is_near and not clause.is_open and clause.has("size", "hour")
            if mention.is_counted and self._sums(clause, mention, following):
                mention.leave_out("total")
            if mention.is_counted and (is_month or clause.has("total")):
                self._totals.append(mention)
            self._add(mention)
            self._named_at = clause.end if clause.subject == "shaking" else self._named_at
            last = mention if clause.subject != "sound" else last
            felt = mention if mention.is_counted and mention.days == entry.days else felt

    def _is_candidate(self, clause: Clause, *, is_list: bool, is_month: bool) -> bool:
        if clause.has("shaking", "sound"):
            return True
        if clause.is_breakdown:
            return False
        is_timed = clause.has("hour") and clause.has("size", "again", "predicate")
        if clause.subject:
            is_again = clause.has("again") and clause.has("predicate", "size")
            return clause.has("count", "vague") or is_timed or is_again
        if is_list and not is_month:
            return clause.has("count", "vague") or (clause.has("hour") and clause.has("size"))
        is_owned = clause.before is not None and clause.before.kind == "other"
        return clause.has("count") and not is_owned and (is_month or not clause.is_open)

    def _mention(self, entry: Entry, clause: Clause, felt: Mention | None) -> Mention:
        phases, times = clause_phases(clause, self._text, felt.phases if felt else None)
        mention = Mention(clause.start, clause.end, entry.days, phases, size=clause.size)
        mention.named_at = (clause.all("shaking") or clause.words)[0].start
        is_after_kanji = clause.before is not None and clause.before.kind == "unknown"
        if is_after_kanji and clause.words[0].text == mention.size == "中":  # 家中, 道中
            mention.size = ""
        try:
            mention.count = self._count(clause, times)
        except InputError:
            mention.count, mention.doubt = (1, math.inf), "illegible"
        if any("□" in word.text for word in clause.all("shaking")):
            mention.doubt = "illegible"
        if entry.days and (length := entry.days.end - entry.days.first) > 1:
            if clause.has("daily"):
                mention.count = (length * mention.count[0], length * mention.count[1])
            if not clause.has("count", "vague", "hour"):
                mention.count = (mention.count[0], math.inf)
        return mention

    def _count(self, clause: Clause, times: int) -> Range:
        if numbers := clause.all("count"):
            return stated_count(numbers[0].text)
        if vague := clause.all("vague"):
            return self._words.counts[vague[0].text]
        if clause.has("mixed") or any(_ALL_DAY.fullmatch(word.text) for word in clause.words):
            return self._words.repeated
        if clause.sound and (vague := clause.sound.all("vague")):  # 折々鳴動小震
            return 1, max(self._words.counts[vague[0].text][1], 1)
        return times, times

    def _exclude(
        self, entry: Entry, clause: Clause, mention: Mention, last: Mention | None, limit: int
    ) -> None:
        """Leave out what is not shaking, or was not felt here on this day."""
        context, days = self._context, entry.days
        is_after_kanji = clause.before is not None and clause.before.kind == "unknown"
        if clause.subject == "sound":
            mention.leave_out("sound")
        elif clause.has("not") or (clause.has("none") and not _is_several(clause, mention)):
            mention.leave_out("negative")
        elif clause.has("ceased") and not clause.has("count", "vague"):
            mention.leave_out("ceased")
        elif is_after_kanji and clause.words[0].text in ("動", "動揺") and not clause.has("count"):
            mention.leave_out("unclear")
        elif (
            days is None
            or days.unit == "year"
            or (days.unit == "month" and not clause.has("count"))
        ):
            mention.leave_out("undated")
        elif context.is_other_day(entry, clause):
            mention.leave_out("other day")
        elif self._is_chronicle:
            mention.place = context.scene(last.end if last else entry.start, clause)
            mention.place = mention.place or (last.place if last else "")
            mention.doubt = mention.doubt or "chronicle"
        elif (place := context.place(entry, clause)) and not self._is_here(place, days.first):
            mention.leave_out("elsewhere", place)
        elif context.is_hearsay(entry, clause, limit):
            mention.leave_out("hearsay")
        elif last and _runs_on(last, clause) and not context.is_today(entry, clause):
            mention.leave_out(last.doubt, last.detail)
        if mention.is_counted and context.is_reference(entry, clause):
            mention.leave_out("reference")

    def _weigh(self, entry: Entry, clause: Clause, mention: Mention, felt: Mention | None) -> None:
        """Tell a new shock from more words about one that is known."""
        context, first = self._context, entry.days.first if entry.days else 0
        is_placed = clause.has("hour", "count", "vague", "again") or context.is_today(entry, clause)
        if clause.has("earlier") and not clause.has("from"):
            mention.days, mention.doubt = Days(first - 1, first), "day before"
            listed = self._by_day.get(first - 1, ())
            mention.is_counted = not any(_overlap(other, mention) for other in listed)
        elif felt and self._is_repeat(clause, mention, felt):
            mention.leave_out("repeat")
        elif not is_placed and context.is_reason(entry, clause):
            mention.leave_out("cause")
        elif not is_placed and not self._is_chronicle and context.is_effect(entry, clause):
            mention.doubt = "cause"
            mention.is_counted = first - self._last_felt_jdn > _AFTERMATH_DAYS
        elif clause.subject and clause.is_open:
            mention.doubt, mention.is_counted = "no subject", clause.has("count")
        elif context.is_unsure(entry, clause):
            mention.doubt = "unsure"
        elif felt and felt.phases == WHOLE_DAY and BULLET in self._text[felt.end : clause.start]:
            mention.doubt = mention.doubt or "twice"

    def _is_repeat(self, clause: Clause, mention: Mention, felt: Mention) -> bool:
        if clause.is_breakdown:
            return True
        if clause.has("count", "again") or mention.place != felt.place:
            return False
        if clause.has("hour") or mention.phases != WHOLE_DAY:
            is_retold = bool(_RETOLD.search(self._text, felt.end, clause.end))
            return is_retold and (mention.phases, mention.count) == (felt.phases, felt.count)
        if vague := clause.all("vague"):
            return bool(_GOES_ON.search(vague[0].text))
        if mention.count[1] > 1 or any(_AFTERSHOCK.search(w.text) for w in clause.all("shaking")):
            return False
        is_later = bool(
            _TIME_PASSES.search(self._text, max(felt.end, clause.start - 12), clause.start)
        )
        named = clause.all("shaking")
        is_graded = bool(named and mention.size) and clause.start < named[0].start
        describes = not felt.size and clause.start - felt.end <= 1  # 地震両度、小動也
        if is_graded and mention.size not in (felt.size, "大") and not describes:
            return False
        return not (is_later and (is_graded or clause.has("predicate")))

    def _compare_grand_total(self, clause: Clause, mention: Mention) -> None:
        """A month has one total. A further one divides it up, or sums all the months."""
        mention.leave_out("total")
        if clause.has("total"):
            tallies.settle_total(mention, self._totals)

    def _sums(self, clause: Clause, mention: Mention, following: list[Clause]) -> bool:
        """Whether the counts that follow add up to this one, as in 地震五度 昼二度夜三度."""
        parts = list(takewhile(_is_part, following))
        try:
            listed = sum(self._count(part, 1)[0] for part in parts)
        except InputError:
            return False
        is_whole = clause.has("count") and mention.phases == WHOLE_DAY and not mention.size
        return is_whole and bool(clause.subject) and len(parts) > 1 and listed == mention.count[0]


def _is_several(clause: Clause, mention: Mention) -> bool:
    """一度もなし is a denial, but the なし after 三度 denies something else."""
    return clause.has("count") and mention.count[1] > 1


def _is_part(clause: Clause) -> bool:
    is_implied = clause.subject == "shaking" and not clause.has("shaking", "again")
    return is_implied and clause.has("count") and not clause.is_breakdown


def _overlap(one: Mention, other: Mention) -> bool:
    return one.phases[0] < other.phases[1] and other.phases[0] < one.phases[1]


def _runs_on(before: Mention, clause: Clause) -> bool:
    """Whether a clause carries straight on from news of another place or day."""
    return before.doubt in ("elsewhere", "other day") and clause.start - before.end <= 1
