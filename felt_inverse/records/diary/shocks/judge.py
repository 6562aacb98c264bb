"""Going through the entries in order, to find the mentions of shaking in each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.days.headings import SHAKING_SIGN
from felt_inverse.records.diary.shocks import lists, tallies, when
from felt_inverse.records.diary.shocks.clauses import Clause, clauses
from felt_inverse.records.diary.shocks.elsewhere import IsHere, Whereabouts
from felt_inverse.records.diary.shocks.measuring import count_of, measure, spread
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.places import Names
from felt_inverse.records.diary.shocks.weighing import Memory, Scales, overlap
from felt_inverse.records.diary.shocks.words import Word, Words
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Transcript

_TRAVEL = re.compile("出立|発足|発駕|旅宿|止宿|帰着|帰村|帰国")
_MAY_COUNT = re.compile(
    f"{SHAKING_SIGN.pattern}|[度回遍返鳴響〃]|同[断様前]|[へべ]ん|た[びひ]|[どと]ろ々|しん"
)
_ITEM = re.compile(f".[^{BULLET}]*")
_MOST_LISTED, _MOST_BEFORE_TOTAL = 200, 2
_SHORT_ITEM, _LIST_REACH = 10, 200


class Judge:
    """Finds the ``mentions`` in a transcript's entries, counted or not."""

    def __init__(
        self,
        transcript: Transcript,
        entries: Sequence[Entry],
        words: Words,
        names: Names,
        is_here: IsHere,
    ) -> None:
        self._text, self._words = transcript.text, words
        self._scales = Scales(transcript, names)
        self._whereabouts = Whereabouts(transcript, names, is_here)
        self._memories: dict[object, Memory] = defaultdict(Memory)
        self._totals: list[tuple[Mention, Memory, bool]] = []
        self.mentions: list[Mention] = []
        split = [self._split(entry) for entry in entries]
        self.is_chronicle = self._is_chronicle(entries, split, names)
        """Whether it lists the earthquakes of many years and places, and not one writer's days."""
        listed = lists.listed_days(self._text, entries, split)
        counts = sum(
            lists.is_terse(each) and any(w.kind == "count" for w in each) for each in split
        )
        self._is_table = counts >= max(3, len(entries) / 2)
        marks = tallies.Marks(self._text, entries)
        for number, entry in enumerate(entries):
            memory, its_words = self._memory(entry), split[number]
            marked, end = marks.read(entry, is_named=memory.named_at is not None)
            for mention in marked:
                self._add(mention, memory)
            entry.joined = tuple(day for day in entry.joined if not _is_listed(memory.felt(day)))
            if number in listed:
                its_words = self._read_listed(entry, its_words, memory)
            is_marked = any(mention.is_counted for mention in marked)
            self._read(entry, [w for w in its_words if w.start >= end], memory, is_marked=is_marked)
            self._note_travel(entry)
            if entry.role == "heading" and its_words:
                kinds = {word.kind for word in split[number][:_SHORT_ITEM]}
                is_ditto = kinds & {"ditto"} or any(w.text == "同" for w in split[number][:2])
                memory.has_weather = bool(
                    kinds & {"sky", "other"} or (is_ditto and memory.has_weather)
                )
        self.has_two_colours = marks.has_two_colours
        for total, memory, is_stated in self._totals:
            tallies.settle_total(total, _within(total, memory, is_stated), is_stated=is_stated)

    def _split(self, entry: Entry) -> list[Word]:
        """An entry's words. A later item with no sign of a shock stands as one unknown word."""
        words: list[Word] = []
        for item in _ITEM.finditer(self._text, entry.start, entry.end):
            if not words or len(item[0]) < _SHORT_ITEM or _MAY_COUNT.search(item[0]):
                words += self._words.split(self._text, *item.span())
            else:
                start, end = item.span()
                words += [
                    Word("stop", BULLET, start, start + 1),
                    Word("unknown", item[0][1:], start + 1, end),
                ]
        return words

    def _memory(self, entry: Entry) -> Memory:
        section = entry.section
        return self._memories[
            section.start if section.kind == "letter" else (section.book, section.place)
        ]

    def _is_chronicle(
        self, entries: Sequence[Entry], split: Sequence[list[Word]], names: Names
    ) -> bool:
        yearly = [
            (entry, words)
            for entry, words in zip(entries, split, strict=True)
            if entry.date and entry.date.written.year and entry.section.kind == "own"
        ]
        placed = {
            entry.date and entry.date.written.year
            for entry, words in yearly
            if not entry.section.book
            and (named := next((word for word in words[:20] if word.kind == "shaking"), None))
            and not any(word.kind == "sky" for word in words[:20])
            and names.every(self._text[entry.start : named.start])
        }
        dated = sum(entry.role == "heading" for entry in entries)
        return len(placed) >= max(3, len(yearly) / 2) and 3 * len(yearly) >= dated

    def _add(self, mention: Mention, memory: Memory) -> None:
        self.mentions.append(mention)
        if mention.is_counted and mention.days:
            memory.by_day.setdefault(mention.days.first, []).append(mention)
            memory.last_felt_jdn = mention.days.end - 1

    def _read_listed(self, entry: Entry, words: list[Word], memory: Memory) -> list[Word]:
        """Count a day in a list, and return the words that follow its hours."""
        assert entry.date is not None
        own = lists.own_words(self._text, words)
        phases, times = when.clause_phases(Clause(own), self._text, None)
        end = own[-1].end if own else entry.start
        mention = Mention(entry.date.start, end, entry, entry.days, phases, (times, times))
        mention.named_at, mention.size = entry.date.anchor, Clause(own).size
        mention.weigh("copied" if entry.section.kind == "copy" else "listed")
        self._add(mention, memory)
        entry.joined, memory.last = (), mention
        return words[len(own) :]

    def _note_travel(self, entry: Entry) -> None:
        if entry.is_daybook and (travel := _TRAVEL.search(self._text, entry.start, entry.end)):
            self.mentions.append(Mention(*travel.span(), entry, entry.days))
            self.mentions[-1].weigh("travel")

    def _read(self, entry: Entry, words: list[Word], memory: Memory, *, is_marked: bool) -> None:
        is_month = entry.days is not None and entry.days.unit == "month" and entry.role != "aside"
        lead = takewhile(lambda word: word.kind not in ("count", "shaking"), words)
        is_month = is_month and sum(word.kind == "unknown" for word in lead) < _MOST_BEFORE_TOTAL
        # In a list of shocks an entry need not name them again: 五日 朝二度 夜一度.
        is_named = memory.named_at is not None or SHAKING_SIGN.search(
            self._text, entry.end, entry.end + _LIST_REACH
        )
        is_list = bool(is_named or self._is_table) and (
            is_month or (entry.date is not None and lists.is_terse(words))
        )
        every, scales, has_total = clauses(words), self._scales, False
        for index, clause in enumerate(every):
            if clause.has("ditto") and not clause.subject:
                self._read_ditto(entry, clause, words, memory)
                continue
            if not _is_candidate(clause, is_list=is_list, is_month=is_month):
                continue
            if len(every) > 1 and all(word.kind in ("size", "filler") for word in clause.words):
                continue
            mention = measure(self._text, self._words, self._scales, entry, clause, words, memory)
            limit = every[index + 1].start if index + 1 < len(every) else entry.end
            scales.exclude(entry, clause, mention, limit)
            if self.is_chronicle and mention.odds > -2:
                self._whereabouts.file_by_place(entry, clause, mention, memory.last)
            elif mention.reason in ("", "illegible", "hearsay", "reference"):
                self._whereabouts.weigh(entry, clause, mention, memory.last)
            if mention.is_counted and is_marked:
                mention.weigh("repeat")
            if mention.is_counted and is_month and has_total:
                # A month has one total. A further one divides it up, or sums all the months.
                tallies.compare_grand_total(
                    mention,
                    [each for each, *_ in self._totals[-_MOST_LISTED:] if clause.has("total")],
                )
            elif mention.is_counted and not is_month and clause.has("total"):
                tallies.check_sum_of_days(mention, memory.by_day)
            if mention.is_counted:
                scales.novelty(entry, clause, mention, memory)
            is_implied = not is_list or scales.is_of_other_thing(clause, mention)
            if mention.is_counted and not clause.has("shaking") and is_implied:
                scales.implied(entry, clause, mention, memory)
            if not mention.is_counted and not mention.reason:
                mention.weigh("unclear", 0)
            is_stated = is_month or clause.has("total")
            is_crowded = (
                mention.days and len(memory.by_day.get(mention.days.first, ())) > _MOST_LISTED
            )
            if (
                mention.is_counted
                and not is_crowded
                and (is_stated or _may_be_total(clause, mention))
            ):
                self._totals.append((mention, memory, is_stated))
                has_total = True
            for each in spread(entry, clause, mention):
                self._add(each, memory)
            memory.named_at = clause.end if clause.subject == "shaking" else memory.named_at
            memory.last = mention if clause.subject != "sound" else memory.last

    def _read_ditto(self, entry: Entry, clause: Clause, words: list[Word], memory: Memory) -> None:
        """〃 or 同断 after a day with shocks. They are of the shocks if little else is said."""
        if entry.days is None or memory.last_felt_jdn is None:
            return
        before = memory.by_day.get(memory.last_felt_jdn, ())
        if not before or not 0 < entry.days.first - memory.last_felt_jdn <= 2:
            return
        phases, times = when.clause_phases(clause, self._text, None)
        most = times if clause.has("hour") else sum(each.count[1] for each in before)
        mention = Mention(
            clause.start, clause.end, entry, entry.days, phases, (times, most), odds=2
        )
        mention.named_at = clause.all("ditto")[0].start
        if clause.has("count", "vague"):
            mention.count = count_of(self._words, clause, mention, times)
        is_weather = clause.before is not None and clause.before.kind in ("sky", "other")
        is_first = sum(word.kind == "unknown" and word.start < clause.start for word in words) < 2
        is_alone = not clause.is_open and not any(word.kind == "shaking" for word in words)
        # The first word of an entry repeats the weather, if the entry before had any.
        is_weather |= (
            memory.has_weather
            and not clause.has("hour", "count", "vague")
            and (clause.all("ditto")[0].text == "同" or clause.start - entry.start <= 1)
        )
        mention.weigh("ditto", None if is_first and is_alone and not is_weather else -3)
        self._add(mention, memory)


def _is_listed(mention: Mention | None) -> bool:
    return mention is not None and mention.reason == "listed"


def _is_candidate(clause: Clause, *, is_list: bool, is_month: bool) -> bool:
    if clause.has("shaking", "sound"):
        return True
    if clause.is_breakdown:
        return False
    is_owned = (
        clause.before is not None
        and clause.before.kind in ("other", "sky")
        and not clause.has("hour")
    )
    is_timed = clause.has("hour") and clause.has("size", "again", "ditto", "predicate")
    if clause.subject:
        is_again = clause.has("again") and clause.has("predicate", "size")
        return clause.has("count", "vague") or is_timed or is_again
    if is_list and not is_month:
        return not is_owned and (
            clause.has("count", "vague") or (clause.has("size") and not clause.is_open)
        )
    if clause.has("vague") and clause.has("again", "from", "until"):
        return not is_owned and not clause.is_open
    is_closed = not clause.is_open or (is_month and clause.has("total"))
    return clause.has("count") and not is_owned and is_closed


def _may_be_total(clause: Clause, mention: Mention) -> bool:
    """Whether a count is of the whole day and of every size, as in 地震五度 昼二度夜三度."""
    is_whole = mention.phases == when.WHOLE_DAY and not mention.size and not clause.has("again")
    return (
        is_whole
        and clause.has("count", "vague")
        and mention.count[1] > 1
        and clause.subject == "shaking"
    )


def _within(total: Mention, memory: Memory, is_stated: bool) -> list[Mention]:
    days = range(total.days.first, total.days.end) if total.days else range(0)
    found = (mention for day in days for mention in memory.by_day.get(day, ()))
    inside = (each for each in found if each.days and each.days.end <= days.stop)
    # A total for the night leaves the shocks of the daytime alone.
    listed = [each for each in inside if total.phases == when.WHOLE_DAY or overlap(each, total)]
    return (
        listed
        if is_stated
        else [each for each in listed if each.phases != total.phases or each.size]
    )
