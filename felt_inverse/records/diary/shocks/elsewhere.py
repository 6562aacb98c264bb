"""Telling the writer's own shocks from those of other places."""

import re
from collections.abc import Callable

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.context import Context
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.places import HERE, THERE, Names
from felt_inverse.records.diary.text.markup import BULLET
from felt_inverse.records.diary.text.transcript import Transcript

IsHere = Callable[[str, Entry], bool | None]
"""Whether a name is where an entry's writer was, or None if that is not known."""

_TOLL = re.compile("[人軒]|ヶ所")
_LONGEST_TITLE, _RUN_OF_NAMES, _FAR, _PARAGRAPH, _UNDER_TITLE = 15, 15, 70, 200, 600


class Whereabouts:
    """Weighs where the clauses of one transcript were felt. ``last`` is the mention before."""

    def __init__(self, transcript: Transcript, names: Names, is_here: IsHere) -> None:
        self._transcript, self._text = transcript, transcript.text
        self._names, self._is_here = names, is_here
        self._context = Context(self._text, names)
        self._seats: dict[int, tuple[str, str]] = {}

    def weigh(self, entry: Entry, clause: Clause, mention: Mention, last: Mention | None) -> None:
        """Weigh the signs that it was felt somewhere else."""
        section = entry.section
        if section.start not in self._seats:
            opening = self._text[section.start : min(section.end, section.start + 120)]
            self._seats[section.start] = self._names.seat(opening * (section.kind == "letter"))
        words, seat = self._seats[section.start]
        if seat and not self._is_here(words, entry) and not self._is_here(seat, entry):
            mention.place = seat
            mention.weigh("elsewhere", -3, seat)
        elif name := self._context.place(entry, clause):
            is_here = False if THERE.fullmatch(name) else self._is_here(name, entry)
            if not entry.is_daybook and self._is_among(entry, clause):
                return
            # A story may well begin with the name of the writer's own province.
            is_vague = is_here is None and not entry.is_daybook and "hour" in mention.signs
            if not is_here:
                mention.weigh("elsewhere", -1.2 if is_vague else -5.6, name)
        elif (name := self._topic(entry, clause)) and self._is_here(name, entry) is False:
            mention.weigh("elsewhere", -4, name)
        elif last and not last.is_counted and last.reason in ("elsewhere", "hearsay", "other day"):
            gap = clause.start - last.end
            is_back = self._context.is_today(entry, clause) or self._context.is_here(entry, clause)
            if is_back or last.entry is not entry or BULLET in self._text[last.end : clause.start]:
                return
            if gap <= 1 or (gap <= _FAR and not entry.is_daybook):
                mention.weigh(last.reason, -5 if gap <= 1 else -2.2, last.detail)

    def _is_among(self, entry: Entry, clause: Clause) -> bool:
        """Whether the writer's town is one of the places that are named before a clause."""
        names = self._context.scenes(max(entry.start, clause.start - _RUN_OF_NAMES), clause)
        return any(self._is_here(name, entry) for name in names)

    def file_by_place(
        self, entry: Entry, clause: Clause, mention: Mention, last: Mention | None
    ) -> None:
        """Put a chronicle's mention under the place that it names, or that of its main shock."""
        is_same = last is not None and last.entry is entry
        names = self._context.scenes(last.end if last and is_same else entry.start, clause)
        own = [name for name in names if self._is_here(name, entry)]
        is_sequel = is_same or not (entry.date and entry.date.written.has_year)
        if names:
            mention.place = (own or names)[-1]
        elif last and is_sequel:
            mention.place = last.place
        mention.weigh("chronicle")

    def _topic(self, entry: Entry, clause: Clause) -> str:
        """The place that heads the item or the passage, unless the writer has come home."""
        start = entry.start if entry.is_daybook else entry.section.start
        line, is_in_item = self._transcript.line(clause.start), True
        while line.start >= max(start, clause.start - _UNDER_TITLE):
            text = self._text[line.start : line.end]
            is_near = clause.start - line.start <= _PARAGRAPH
            if is_near and HERE.search(self._text, line.start, min(line.end, clause.start)):
                break
            if text[0] == BULLET and is_in_item:
                if is_near and (name := self._names.topic(text[1:], is_title=False)):
                    return name
                is_in_item = False
            elif line.indent > 1 and len(text) <= _LONGEST_TITLE and line.end <= clause.start:
                name = self._names.topic(text, is_title=True)
                if name or not _TOLL.search(text):
                    return name
            if not line.start:
                break
            line = self._transcript.line(line.start - 1)
        return ""
