"""Lists of shocks, whose entries need not say again what they list."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.words import Word

_PROSE = ("other", "sky", "sound")
_MOST_UNKNOWN = 1
_SUMS_UP = re.compile("[ 、。]?(?:右|以上|是迄|此|[いづ何]{1,2}れも)")
_LONGEST_BARE = 10


def is_terse(words: Sequence[Word]) -> bool:
    """Whether an entry has nothing but its weather, and hours, sizes and counts."""
    kinds = [word.kind for word in words]
    if "pause" in kinds[1:5] and "count" not in kinds[: kinds.index("pause", 1)]:
        end = kinds.index("pause", 1)
        kinds = [kind for kind in kinds[:end] if kind != "other"] + kinds[end:]  # the day's weather
    return (
        not {"shaking", "other"} & set(kinds)
        and sum(len(word.text) for word in words if word.kind == "unknown") <= _MOST_UNKNOWN
    )


def own_words(text: str, words: Sequence[Word]) -> list[Word]:
    """The hours and sizes that open an entry, up to any words on the whole list."""

    def is_own(word: Word) -> bool:
        is_plain = word.kind in ("size", "filler", "pause", "stop", "again")
        return word.kind == "hour" or (is_plain and not _SUMS_UP.match(text, word.start))

    return list(takewhile(is_own, words[:_LONGEST_BARE]))


def _is_bare(text: str, words: Sequence[Word]) -> bool:
    rest = words[len(own_words(text, words)) :]
    return not rest or bool(_SUMS_UP.match(text, rest[0].start))


def listed_days(text: str, entries: Sequence[Entry], words: Sequence[Sequence[Word]]) -> set[int]:
    """The numbers of the entries that are only a day in a list of days with shocks.

    Such days come in a run beside an entry that names the shaking, and the run skips days or
    gives hours, as the empty entries of a diary do not.
    """
    found: set[int] = set()
    dated = [n for n, entry in enumerate(entries) if entry.date or words[n]]

    def kind(number: int) -> str:
        entry, kinds = entries[number], {word.kind for word in words[number][:14]}
        if entry.date and entry.days and entry.days.unit == "day" and not entry.date.written.sign:
            is_plain = not entry.date.written.is_relative and not entry.since
            if is_plain and _is_bare(text, words[number]):
                return "bare"
        return "named" if "shaking" in kinds and not kinds & {*_PROSE, "none"} else ""

    for is_list, group in groupby(((n, kind(n)) for n in dated), lambda item: bool(item[1])):
        run = list(group) if is_list else []
        bare = [n for n, each in run if each == "bare"]
        is_named = any(word.kind == "shaking" for n, _ in run for word in words[n])
        days = [days.first for n, _ in run if (days := entries[n].days)]
        skips = sum(later - earlier > 1 for earlier, later in pairwise(days))
        timed = [n for n in bare if any(word.kind == "hour" for word in words[n])]
        if is_named and len(run) > 2 and 2 * skips >= len(run) - 1:
            found.update(bare)
        elif is_named and len(run) > 2:
            found.update(timed)
    return found
