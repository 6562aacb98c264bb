"""Deciding which clauses of a diary tell of shocks that its writer felt."""

import math
import re
from collections.abc import Callable

from felt_inverse.errors import InputError
from felt_inverse.records.calendar.hours import DUSK
from felt_inverse.records.count_words import parse_count
from felt_inverse.records.diary import tallies
from felt_inverse.records.diary.clauses import Clause, clauses
from felt_inverse.records.diary.context import Context
from felt_inverse.records.diary.entries import Entry, Splitter
from felt_inverse.records.diary.headings import Days
from felt_inverse.records.diary.mentions import Mention, clause_phases, hour_phases
from felt_inverse.records.diary.words import Word, Words

_ASIDES = {
    "travel": re.compile("出立|発足|発駕|旅宿|止宿|帰着|帰村|帰国"),
    "ditto": re.compile("同断|同様|同前|如[前昨]日|[昨前]日[にニ]同|きのふに同"),
}
_AFTERMATH_DAYS = 90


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
        self._shaking_was_named = False
        self._last_felt_jdn = -math.inf
        self._totals: list[Mention] = []
        self.mentions: list[Mention] = []
        rows = [tallies.marks(text, entry) for entry in diary.entries]
        every = [mark for row in rows for mark in row]
        timed = sum(bool(mark["hour"]) for mark in every) > len(every) / 2
        several = any(len(row) > 1 for row in rows)
        self.has_two_colours = False
        for entry, row in zip(diary.entries, rows, strict=True):
            found = []
            if row and entry.days and (timed or (several and self._is_named_by(entry, row))):
                self.has_two_colours = len({mark["mark"] == "●" for mark in every}) == 2
                found = tallies.marked_shocks(entry, row, two_colours=self.has_two_colours)
                entry = Entry(entry.days, row[-1].end(), entry.end, entry.other_dates)
            elif len(row) > 1:
                found = [Mention(row[0].start(), row[-1].end(), entry.days)]
                found[0].leave_out("marks")
            self._read(entry, found)
            self.mentions += found
            if entry.days and any(mention.is_counted for mention in found):
                self._last_felt_jdn = entry.days.end - 1
        for total in self._totals:
            if total.is_counted:
                tallies.settle_total(total, self.mentions)

    def _is_named_by(self, entry: Entry, row: list[re.Match[str]]) -> bool:
        return self._shaking_was_named or "震" in self._text[entry.start : row[0].start()]

    def _read(self, entry: Entry, found: list[Mention]) -> None:
        words = list(self._words.split(self._text, entry.start, entry.end))
        every = list(clauses(words))
        named = [word.start for word in words if word.kind == "shaking"]
        # In a list of shocks an entry need not name them again: 五日 朝二度 夜一度.
        strange = sum(word.kind == "unknown" for word in words)
        is_list = self._shaking_was_named and not named and strange <= 1
        is_month = entry.days is not None and entry.days.unit == "month"
        self._shaking_was_named |= bool(named)
        for clause in every:
            if clause.has("shaking", "sound"):
                pass
            elif clause.is_implied or ((is_list or is_month) and not clause.subject):
                listed = clause.has("hour") and (clause.is_implied or clause.has("size"))
                counted = clause.has("count") or (clause.has("vague") and not is_month)
                if not (counted or listed or (clause.is_implied and clause.has("again"))):
                    continue
            elif not clause.has("count") or clause.subject or not self._shaking_was_named:
                continue
            mention = self._mention(entry, clause, words, found)
            limit = next((start for start in named if start >= clause.end), entry.end)
            self._decide(entry, clause, mention, found, limit)
            unnamed = not clause.has("shaking") and not clause.is_implied
            if mention.is_counted and unnamed and not (is_list or is_month):
                self._weigh_unnamed(clause, mention, named)
            if mention.is_counted and (is_month or clause.has("total")):
                self._totals.append(mention)
            found.append(mention)
        for doubt, pattern in _ASIDES.items():
            aside = pattern.search(self._text, entry.start, entry.end)
            after_shock = entry.days and entry.days.first - self._last_felt_jdn == 1
            if aside and (doubt == "travel" or (after_shock and not named and not found)):
                found.append(Mention(*aside.span(), entry.days, is_counted=False, doubt=doubt))

    def _weigh_unnamed(self, clause: Clause, mention: Mention, named: list[int]) -> None:
        """A bare count is of shocks if it has a strength, or an hour with shaking just before."""
        near = any(0 < clause.start - start <= 30 for start in named)
        mention.doubt = "no subject"
        after = self._text[clause.end : clause.end + 1]
        closes = not re.match("[一-鿿]", after)
        mention.is_counted = near and (clause.has("size") or (clause.has("hour") and closes))

    def _mention(
        self, entry: Entry, clause: Clause, words: list[Word], found: list[Mention]
    ) -> Mention:
        felt = [m for m in found if m.is_counted and m.days == entry.days]
        hours = [w for w in words if w.kind == "hour" and clause.start - 30 < w.end <= clause.start]
        is_night = bool(hours) and hour_phases(hours[-1].text)[0] >= DUSK
        phases = clause_phases(clause, self._text, felt[-1].phases if felt else None, is_night)
        mention = Mention(clause.start, clause.end, entry.days, phases)
        if sizes := [] if clause.has("mixed") else clause.all("size"):
            mention.size = sizes[0].text
        if numbers := clause.all("count"):
            try:
                mention.count = parse_count(re.sub("たひ|べん", "度", numbers[0].text))
            except InputError:
                mention.count, mention.doubt = (1, math.inf), "illegible"
        elif vague := clause.all("vague"):
            mention.count = self._words.counts[vague[0].text]
        elif clause.has("mixed") or re.search("昼夜|終日|終夜", self._text[clause.start : clause.end]):
            mention.count = (1, math.inf)
        if any("□" in word.text for word in clause.all("shaking")):
            mention.doubt = "illegible"
        if entry.days and (length := entry.days.end - entry.days.first) > 1:
            if clause.has("daily"):
                mention.count = (length * mention.count[0], length * mention.count[1])
            if clause.has("daily") == (not numbers) or not clause.has("count", "vague"):
                mention.count = (mention.count[0], math.inf)
        return mention

    def _decide(
        self, entry: Entry, clause: Clause, mention: Mention, found: list[Mention], limit: int
    ) -> None:
        context, days = self._context, entry.days
        place = context.place(entry, clause, 40 if self._is_chronicle else 8)
        is_new = clause.has("hour", "count", "again") or mention.count[0] > 1
        before = next((other for other in reversed(found) if other.doubt != "sound"), None)
        if clause.has("sound") and not clause.has("shaking"):
            mention.leave_out("sound")
        elif clause.has("none") and not clause.has("count"):
            mention.leave_out("negative")
        elif clause.has("ceased") and not clause.has("count", "vague") and not _felt_first(clause):
            mention.leave_out("ceased")
        elif days is None or days.unit == "year":
            mention.leave_out("undated")
        elif days.unit == "month" and not clause.has("count"):
            mention.leave_out("undated")
        elif context.is_other_day(entry, clause):
            mention.leave_out("other day")
        elif days.unit == "month" and any(other.is_counted for other in found):
            mention.leave_out("total")
        elif before and before.is_counted and not is_new and not (place and before.place != place):
            mention.leave_out("repeat")
        elif self._is_chronicle:
            mention.place = place or (before.place if before else "")
            mention.doubt = mention.doubt or "chronicle" * bool(mention.place)
        elif place and not self._is_here(place, days.first):
            mention.leave_out("elsewhere", place)
        elif context.is_hearsay(entry, clause, limit):
            mention.leave_out("hearsay")
        elif _runs_on(before, clause) and before:
            mention.leave_out(before.doubt, before.detail)
        elif context.is_reference(entry, clause) and not clause.has("count"):
            mention.leave_out("reference")
        elif clause.has("earlier"):
            mention.days, mention.doubt = Days(days.first - 1, days.first), "day before"
            mention.is_counted = not any(
                other.is_counted and other.days == mention.days and _overlap(other, mention)
                for other in self.mentions[-50:]
            )
        elif not is_new and context.is_cause(entry, clause):
            mention.doubt = "cause"
            mention.is_counted = days.first - self._last_felt_jdn > _AFTERMATH_DAYS


def _overlap(one: Mention, other: Mention) -> bool:
    return one.phases[0] < other.phases[1] and other.phases[0] < one.phases[1]


def _felt_first(clause: Clause) -> bool:
    """巳刻地震暫して止 tells of a shock and then of its end."""
    return clause.has("hour", "size") and clause.all("ceased")[0].start > max(
        (word.end + 1 for word in clause.all("shaking")), default=math.inf
    )


def _runs_on(before: Mention | None, clause: Clause) -> bool:
    """Whether a clause carries straight on from news of another place or day."""
    return (
        before is not None
        and before.doubt in ("elsewhere", "other day")
        and clause.start - before.end <= 2
        and not any(word.text[0] in "今此当" for word in clause.words)
    )
