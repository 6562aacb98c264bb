"""The part of the day that a clause's words allow."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from felt_inverse.errors import InputError
from felt_inverse.records.calendar.hours import CLOCK, DAWN, DUSK, HOUR, NEXT_DAWN, PARTS, readings
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.words import Range, Word
from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.numerals import parse_number

WHOLE_DAY = (DAWN, NEXT_DAWN)
DAY_PHASES = 12
_LEADS_ON = compiled(r"[ 、]?[^ 、。¶]{0,10}(?:[てテ而処所折節時にニ]|なく|[とば])$")
_NAMES_HOUR = compiled(r"[ 、]?(?:時刻|刻限|時分?)[はハ]?")
_PROSE_REACH = 45


def clock_span(text: str) -> Range | None:
    """The parts of the civil day for an hour by the clock: half an hour or a minute either side."""
    if not (match := CLOCK.fullmatch(text)):
        return None
    try:
        hour = parse_number(match["hour"])
        minute = 30 if match["thirty"] else parse_number(match["minute"] or "0")
    except InputError:
        return None
    middle = (hour % 12 + 12 * (match["half"] == "午後")) * 60 + minute
    margin = 1 if match["minute"] and match[0][-1] in "分秒" else 30
    return (
        ((middle - margin) / 1440, (middle + margin) / 1440) if hour <= 12 and minute < 60 else None
    )


def hour_phases(text: str, part: str = "", after: float = 0) -> Range:
    """The phases of an hour. A bell that may be by day or by night spans both, if both are left."""
    if clock := clock_span(text):
        return clock[0] * DAY_PHASES, clock[1] * DAY_PHASES
    match = HOUR.fullmatch(text)
    if match is None:
        return WHOLE_DAY
    choices = readings(match, part)
    choices = [choice for choice in choices if choice[1] > after] or choices
    return choices[0][0], choices[-1][1]


def is_sharp(word: Word) -> bool:
    """Whether an hour is a bell, a branch or by the clock, and not just a part of the day."""
    return word.text not in PARTS


def nearby_hours(
    clause: Clause, words: Sequence[Word], text: str, *, since: int, is_daybook: bool
) -> list[Word]:
    """The hour of a clause that has none, if one stands a little way off after ``since``."""
    index = bisect_left(words, clause.words[-1].start, key=lambda word: word.start)
    after = [word for word in words[index + 1 : index + 10] if word.kind != "filler"]
    if after and after[0].kind == "hour" and is_sharp(after[0]):  # 大ゆり五ツ時より四ツ時迄皆外へ
        kinds = [word.kind for word in after[:4]]
        if kinds == ["hour", "from", "hour", "until"]:
            return after[:4]
    if named := _NAMES_HOUR.match(text, clause.end):
        return [word for word in after if word.kind == "hour" and word.start == named.end()]
    for word in words[max(index - _PROSE_REACH, 0) : index][::-1]:
        if (
            word.start < since
            or word.kind == "stop"
            or (is_daybook and word.kind in ("other", "sky"))
        ):
            break
        if word.kind == "hour" and is_sharp(word):
            return [word] if not is_daybook or _LEADS_ON.match(text, word.end, clause.start) else []
    return []


def _hours(clause: Clause, text: str, after: float) -> list[Range]:
    """Each separate time that a clause names: 夜中 八ツ時 is one, and 朝夕 two."""
    part = ""
    spans: list[Range] = []
    for word in clause.all("hour") or (clause.sound.all("hour") if clause.sound else []):
        is_today = "今" in text[word.start - 1 : word.start + 1]
        # 今寅刻 is before this dawn, as 今暁 is.
        span = hour_phases(word.text, "暁" if is_today and word.text[0] in "丑寅" else part, after)
        if span[0] < DAWN and after >= DUSK and not is_today and _is_dawn(word):
            span = (span[0] + DAY_PHASES, span[1] + DAY_PHASES)
        first, last = PARTS[part][1] if part else (0, 0)
        is_listed = text[word.start - 1] in "とト并幷"
        if spans and first <= sum(span) / 2 <= last and not clause.has("from") and not is_listed:
            spans.pop()
        elif spans and span[1] <= spans[0][0] and clause.has("from"):  # 夜四ツ時より朝迄
            span = (span[0] + DAY_PHASES, span[1] + DAY_PHASES)
        elif spans and clause.has("from") and span[1] - span[0] > 6 and span[0] >= spans[0][0]:
            span = (span[0], span[1] - 6)  # the next ringing of that bell
        spans.append(span)
        part = word.text if word.text in PARTS and not clause.has("from") else ""
        after = span[0]
    return spans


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
    if len(spans) == 1 and clause.has("until"):
        since = start if clause.has("from") else since
        return (since, end if end > since else max(end + DAY_PHASES, since + 1)), 1
    if len(spans) == 1 and clause.has("from") and clause.has("count", "vague"):
        return (start, max(end, NEXT_DAWN)), 1
    return (start, end), 1 if clause.has("from", "until") else len(spans)
