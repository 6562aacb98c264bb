"""What a clause has in its favour: shocks come with a date, an hour or a count."""

import re

from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.context import Context
from felt_inverse.records.diary.shocks.mentions import SURE
from felt_inverse.records.diary.shocks.when import is_sharp
from felt_inverse.records.diary.text.markup import BULLET

WEIGHTS = {
    "diary": 1.0,
    "deep in a diary": -0.5,
    "prose": -1.2,
    "hour": 1.0,
    "sharp hour": 1.0,
    "count": 2.0,
    "vague count": 1.6,
    "again": 1.3,
    "predicate": 0.6,
    "ends a sentence": 0.8,
    "today": 1.3,
    "here": 1.3,
    "beside its date": 1.6,
    "near its date": 1.0,
    "far from its date": -0.5,
    "first of its day": 1.3,
    "inside a phrase": -1.5,
}
"""In log odds."""
_BREAK = re.compile(f"[ 、。{BULLET}晴曇雨雪]")
_BESIDE, _NEAR, _FAR = 8, 30, 70
_SURE_IN_PROSE = 2.0


def signs(
    text: str, context: Context, entry: Entry, clause: Clause, *, is_first: bool
) -> list[str]:
    """The keys of :data:`WEIGHTS` that hold. ``is_first`` says that its day has no shock yet."""
    named = clause.all("shaking")
    is_noun = any(len(word.text) > 1 and word.text[0] in "地ぢじちヂジ" for word in named)
    follows = text[clause.end : clause.end + 1]
    distance = clause.start - entry.start
    is_dated, is_prose = entry.date is not None or not entry.start, not entry.is_daybook
    # Deep in a long passage, a diary is as free with the word as any story.
    is_deep = distance > _NEAR and not _BREAK.search(text, clause.start - _NEAR, clause.start)
    is_near = distance <= _FAR and text.count("候", entry.start, clause.start) < 2
    # A bare word between others is mostly part of a phrase, such as 領分地震居城破損.
    is_inside = distance > _BESIDE and all(
        "一" <= c <= "鿿" for c in (text[clause.start - 1], follows)
    )
    holds = {
        "diary": not is_prose and not is_deep,
        "deep in a diary": not is_prose and is_deep,
        "prose": is_prose,
        "hour": clause.has("hour"),
        "sharp hour": any(map(is_sharp, clause.all("hour"))),
        "count": clause.has("count"),
        "vague count": clause.has("vague"),
        "again": clause.has("again"),
        "predicate": clause.has("predicate"),
        "ends a sentence": follows in f" 。{BULLET}" or clause.end == entry.end,
        "today": context.is_today(entry, clause),
        "here": context.is_here(entry, clause),
        "beside its date": is_dated and distance <= _BESIDE,
        "near its date": is_dated and _BESIDE < distance <= _NEAR / 2,
        "far from its date": distance > _NEAR and is_prose and not clause.has("hour"),
        "first of its day": entry.date is not None and is_first and is_noun and is_near,
        "inside a phrase": is_inside and all(w.kind in ("shaking", "filler") for w in clause.words),
    }
    return [sign for sign, is_so in holds.items() if is_so]


def odds(found: list[str]) -> float:
    """The log odds from some signs. No number of them outweighs a denial or hearsay."""
    return min(sum(WEIGHTS[sign] for sign in found), _SURE_IN_PROSE if "prose" in found else SURE)
