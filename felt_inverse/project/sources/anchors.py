"""Finding words on a page again after the page was edited, or the note of them went through Excel.

An anchor is the words themselves and what stood on either side. Diaries repeat themselves, so
wherever two places might be meant, none is chosen.

>>> page = Page("十日 晴 巳刻地震\\n十一日 雨 巳刻地震\\n")
>>> anchor = page.anchor(16, 20)
>>> edited = Page("表紙\\n十日 晴 巳刻地震\\n十一日 大雨 巳刻地震\\n")
>>> found = edited.find(anchor)
>>> edited.line(found.start), found.is_exact
(3, False)
>>> Page("十日 晴 巳刻地震\\n十一日 雨\\n").find(anchor) is None
True
"""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from itertools import pairwise

from felt_inverse.records.calendar.glyphs import fold

TAG = re.compile(r"<[^<>]{1,400}>")
_CONTEXT = (24, 60, 200)
"""Characters on each side: the first of these that tells the place from every other."""
_LEAST_CONTEXT_KEPT = 0.5
_SHIFT_COST = 0.25
"""In matching characters, for each one that would have been inserted or deleted."""
_NEAR = 6
_SLACK = 80
_MOST_TRIED = 30


@dataclass(frozen=True)
class Anchor:
    """Some words, those round them, and the line that they were on (0 if unknown)."""

    text: str
    before: str = ""
    after: str = ""
    line: int = 0


@dataclass(frozen=True)
class Found:
    """A stretch of a page. It ``is_exact`` if nothing round it has changed."""

    start: int
    end: int
    is_exact: bool


@lru_cache(maxsize=16384)
def _plain(character: str) -> str:
    try:
        character.encode("cp932")
    except UnicodeEncodeError:  # as Japanese Excel saves it
        return "" if character.isspace() else "?"
    return "".join(fold(character).replace("〜", "~").split())


def _keyed(text: str) -> tuple[str, list[int]]:
    """The text as it is compared, and where each character of that came from."""
    key: list[str] = []
    places: list[int] = []
    for at, written in enumerate(TAG.sub(lambda tag: " " * len(tag[0]), text)):
        for character in _plain(written):
            # Excel writes two question marks for some characters.
            if character != "?" or key[-1:] != ["?"]:
                key.append(character)
                places.append(at)
    return "".join(key), places


def comparable(text: str) -> str:
    """Text without spaces, tags, old glyphs, or whatever Excel's code page lacks."""
    return _keyed(text)[0]


def _keys(anchor: Anchor) -> tuple[str, str, str]:
    return comparable(anchor.before), comparable(anchor.text), comparable(anchor.after)


def visible(text: str) -> str:
    """Text on one line, without tags."""
    return " ".join(TAG.sub("", text).split())


class Page:
    """The text of one file, with its line ends made LF."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._found: dict[Anchor, Found | None] = {}

    @cached_property
    def starts(self) -> list[int]:
        """Where each line begins."""
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    @cached_property
    def _key(self) -> tuple[str, list[int]]:
        key, places = _keyed(self.text)
        return key, [*places, len(self.text)]

    def line(self, position: int) -> int:
        """The line of a character, from 1."""
        return bisect_right(self.starts, position)

    def occurrences(self, words: str) -> list[tuple[int, int]]:
        """The start and end of each place where these words stand."""
        wanted = comparable(words)
        return [self._span(at, len(wanted)) for at in self._every(wanted)]

    def _every(self, wanted: str) -> list[int]:
        matches = re.finditer(f"(?={re.escape(wanted)})", self._key[0])
        return [match.start() for match in matches] if wanted else []

    def _span(self, at: int, size: int) -> tuple[int, int]:
        key, places = self._key
        end = places[at + size - 1] + 1
        while key[at + size - 1] == "?" and end < len(self.text) and _plain(self.text[end]) == "?":
            end += 1
        return places[at], end

    def anchor(self, start: int, end: int) -> Anchor:
        """What it takes to find a stretch again."""
        key, places = self._key
        first = max(bisect_right(places, start) - 1, 0)
        first += places[first] < start and _plain(self.text[start]) != "?"
        last = bisect_left(places, end)
        for reach in _CONTEXT:
            left, right = max(first - reach, 0), min(last + reach, len(key))
            if key.find(key[left:right]) == key.rfind(key[left:right]):
                break
        edges = [places[at] for at in (left, first, last, right)]
        before, text, after = (visible(self.text[edges[n] : edges[n + 1]]) for n in range(3))
        return Anchor(text, before, after, self.line(start))

    def find(self, anchor: Anchor) -> Found | None:
        """Where an anchor's words stand now, unless they are gone or cannot be told from others."""
        if anchor not in self._found:
            self._found[anchor] = self._find(anchor)
        return self._found[anchor]

    def exactly(self, anchor: Anchor) -> Found | None:
        """The same, but only if nothing round the words has changed."""
        before, words, after = _keys(anchor)
        exact = [at + len(before) for at in self._every(before + words + after)]
        if len(exact) > 1:
            exact = [at for at in exact if self.line(self._key[1][at]) == anchor.line]
        return Found(*self._span(exact[0], len(words)), True) if len(exact) == 1 else None

    def _find(self, anchor: Anchor) -> Found | None:
        before, words, after = _keys(anchor)
        if not words:
            return None
        if before + words + after in self._key[0]:
            return self.exactly(anchor)
        at = self._aligned(before, words, after, anchor.line)
        return None if at is None else Found(*self._span(at, len(words)), False)

    def _aligned(self, before: str, words: str, after: str, line: int) -> int | None:
        """Lay the old text over the page where it fits best, and see what became of the words."""
        key, places = self._key
        old, first = before + words + after, len(before)
        near = sorted(self._every(words), key=lambda at: abs(self.line(places[at]) - line))
        if not near:
            return None
        fits = [_fit(old, key, at - first) for at in near[:_MOST_TRIED]] + [_fit(old, key)]
        best = max(fit.score for fit in fits)
        found, *rivals = {fit.place_of(first, len(words)) for fit in fits if fit.score == best}
        if found is None or rivals:
            return None
        runs = next(fit.runs for fit in fits if fit.score == best)
        kept = sum(size for *_, size in runs) - len(words)
        if kept < _LEAST_CONTEXT_KEPT * (len(before) + len(after)):
            return None
        # The old surroundings may fit better somewhere without the words, which were deleted.
        if _fit(before + after, key).score > best - len(words) + _NEAR / 2:
            return None
        close = before[-_NEAR:], after[:_NEAR]
        if key.endswith(close[0], 0, found) and key.startswith(close[1], found + len(words)):
            return found
        # If one of several like phrases has gone, nothing says which.
        fitted = key[runs[0][1] : runs[-1][1] + runs[-1][2]]
        return found if fitted.count(words) == old.count(words) else None


@dataclass(frozen=True)
class _Fit:
    runs: list[tuple[int, int, int]]
    """What is alike: its start in the old text and on the page, and its length."""

    @property
    def score(self) -> float:
        shifts = sum(abs(d - c - b + a) for (a, b, _), (c, d, _) in pairwise(self.runs))
        return sum(size for *_, size in self.runs) - _SHIFT_COST * shifts

    def place_of(self, start: int, size: int) -> int | None:
        whole = (b + start - a for a, b, n in self.runs if a <= start and start + size <= a + n)
        return next(whole, None)


def _fit(old: str, page: str, at: int | None = None) -> _Fit:
    """Align a text with the page about ``at``, or else about the longest stretch they share."""
    if at is None:
        longest = SequenceMatcher(None, old, page, autojunk=False).find_longest_match()
        at = longest.b - longest.a
    left = max(at - _SLACK, 0)
    matcher = SequenceMatcher(None, old, page[left : at + len(old) + _SLACK], autojunk=False)
    return _Fit([(a, left + b, size) for a, b, size in matcher.get_matching_blocks() if size > 1])
