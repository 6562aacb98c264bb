"""Mentions of shaking, and the part of the day that each allows."""

from dataclasses import dataclass

from felt_inverse.records.calendar.hours import DAWN, DUSK, HOUR, NEXT_DAWN, readings
from felt_inverse.records.diary.clauses import Clause
from felt_inverse.records.diary.headings import Days
from felt_inverse.records.diary.words import Range

WHOLE_DAY = (DAWN, NEXT_DAWN)

REASONS = {
    "negative": "says that there was no shaking",
    "ceased": "says that the shaking stopped or eased",
    "sound": "a sound, not a felt shock",
    "hearsay": "told at second hand",
    "elsewhere": "names another place",
    "other day": "follows a date that is not the entry's",
    "reference": "speaks of an earthquake without telling of a new one",
    "cause": "an earthquake given as a reason, which may be an earlier one",
    "repeat": "taken as more about the shock before it",
    "undated": "has no day of its own",
    "no subject": "a count that does not say what it counts",
    "ditto": "says that the day was like the one before",
    "illegible": "a word or a count could not be read",
    "total": "a total of shocks that are listed apart",
    "day before": "tells of the day before",
    "marks": "marks that may stand for shocks",
    "chronicle": "a chronicle's entry, filed under the place that it names",
    "travel": "the writer may have moved: see --move",
    "heading": "a doubtful date",
}


@dataclass
class Mention:
    """Words from ``start`` to ``end`` of the transcript, and what was made of them."""

    start: int
    end: int
    days: Days | None
    phases: Range = WHOLE_DAY
    """From this phase of the first day to that phase of the last."""
    count: Range = (1, 1)
    size: str = ""
    is_counted: bool = True
    doubt: str = ""
    """A key of :data:`REASONS`, which puts it on the review list."""
    detail: str = ""
    place: str = ""

    def leave_out(self, doubt: str, detail: str = "") -> None:
        """Keep it out of the reports, for a reason."""
        self.is_counted, self.doubt, self.detail = False, doubt, detail


def hour_phases(text: str, part: str = "", after: float = 0) -> Range:
    """The phases of an hour. A bell that may be by day or by night spans both, if both are left."""
    match = HOUR.fullmatch(text)
    if match is None:
        return WHOLE_DAY
    choices = readings(match, part)
    choices = [choice for choice in choices if choice[1] > after] or choices
    return choices[0][0], choices[-1][1]


def clause_phases(clause: Clause, text: str, previous: Range | None, is_night: bool) -> Range:
    """When a clause's shaking came, given the mention before it and whether night has fallen."""
    spans: list[Range] = []
    part = "".join(
        {"夜": "夜", "晩": "晩", "夕": "夕", "朝": "朝", "べ": "夜"}.get(character, "")
        for word in clause.all("earlier")[:1]
        for character in word.text
    )
    after = DUSK if is_night else previous[0] if previous else 0
    is_range = clause.has("from")
    for word in clause.all("hour"):
        match = HOUR.fullmatch(word.text)
        # 今寅刻 is before this dawn, as 今暁 is.
        early = text[word.start - 1 : word.start] == "今" and word.text[0] in "丑寅"
        span = hour_phases(word.text, "暁" if early else part, after)
        if spans and not is_range and part:
            spans.pop()
        elif spans and span[1] <= spans[0][0]:  # 夜四ツ時より朝迄 runs into the next morning
            span = (span[0] + 12, span[1] + 12)
        spans.append(span)
        part = "" if is_range else (match["alone"] or "") if match else ""
        after = span[0]
    since = previous[0] if previous else DAWN
    if not spans:
        if part:
            return hour_phases(part)
        return (since, NEXT_DAWN) if clause.has("again") else WHOLE_DAY
    start, end = min(span[0] for span in spans), max(span[1] for span in spans)
    if len(spans) == 1 and clause.has("until"):
        return since, end if end > since else end + 12
    if len(spans) == 1 and is_range and clause.has("count", "vague"):
        return start, max(end, NEXT_DAWN)
    return start, end
