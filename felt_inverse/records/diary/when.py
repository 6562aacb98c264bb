"""The part of the day that a clause's words allow."""

import re

from felt_inverse.records.calendar.hours import DAWN, DUSK, HOUR, NEXT_DAWN, PARTS, readings
from felt_inverse.records.diary.clauses import Clause
from felt_inverse.records.diary.words import Range, Word

WHOLE_DAY = (DAWN, NEXT_DAWN)
_DAY_PHASES = 12


def hour_phases(text: str, part: str = "", after: float = 0) -> Range:
    """The phases of an hour. A bell that may be by day or by night spans both, if both are left."""
    match = HOUR.fullmatch(text)
    if match is None:
        return WHOLE_DAY
    choices = readings(match, part)
    choices = [choice for choice in choices if choice[1] > after] or choices
    return choices[0][0], choices[-1][1]


def _hours(clause: Clause, text: str, after: float) -> list[Range]:
    """Each separate time that a clause names: 夜中 八ツ時 is one, and 朝夕 two."""
    earlier = "".join(word.text for word in clause.all("earlier"))
    part = "".join(re.findall("[夜晩夕朝暁]", earlier.replace("べ", "夜"))[:1])
    spans: list[Range] = []
    for word in clause.all("hour") or (clause.sound.all("hour") if clause.sound else []):
        is_today = "今" in text[word.start - 1 : word.start + 1]
        # 今寅刻 is before this dawn, as 今暁 is.
        span = hour_phases(word.text, "暁" if is_today and word.text[0] in "丑寅" else part, after)
        if span[0] < DAWN and after >= DUSK and not is_today and _is_dawn(word):
            span = (span[0] + _DAY_PHASES, span[1] + _DAY_PHASES)
        first, last = PARTS[part][1] if part else (0, 0)
        if spans and first <= sum(span) / 2 <= last and not clause.has("from"):
            spans.pop()
        elif spans and span[1] <= spans[0][0] and clause.has("from"):  # 夜四ツ時より朝迄
            span = (span[0] + _DAY_PHASES, span[1] + _DAY_PHASES)
        spans.append(span)
        part = word.text if word.text in PARTS and not clause.has("from") else ""
        after = span[0]
    return spans or ([hour_phases(part)] if part else [])


def _is_dawn(word: Word) -> bool:
    return bool(re.search("[暁明]|あ[かけ]", word.text))


def clause_phases(clause: Clause, text: str, previous: Range | None) -> tuple[Range, int]:
    """When a clause's shaking came, given the mention before it, and how many times it lists."""
    is_night = clause.last_hour is not None and hour_phases(clause.last_hour.text)[0] >= DUSK
    spans = _hours(clause, text, DUSK if is_night else previous[0] if previous else 0)
    since = previous[0] if previous else DAWN
    if not spans:
        return ((since, max(NEXT_DAWN, since + 1)) if clause.has("again") else WHOLE_DAY), 1
    start, end = min(span[0] for span in spans), max(span[1] for span in spans)
    if previous and clause.has("again") and start < since < end:
        start = since
    if clause.has("earlier") and clause.has("from"):
        return (DUSK - _DAY_PHASES, end if len(spans) > 1 or clause.has("until") else NEXT_DAWN), 1
    if len(spans) == 1 and clause.has("until"):
        return (since, end if end > since else max(end + _DAY_PHASES, since + 1)), 1
    if len(spans) == 1 and clause.has("from") and clause.has("count", "vague"):
        return (start, max(end, NEXT_DAWN)), 1
    return (start, end), 1 if clause.has("from", "until") else len(spans)
