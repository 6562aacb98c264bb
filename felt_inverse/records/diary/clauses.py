"""Gathering an entry's words into clauses, each about one shock or one run of shocks.

Diaries have little punctuation. A *phrase* here is a run of words that could all be about shaking;
weather or any unknown word ends it, and takes the hour that stands just before it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from felt_inverse.records.diary.words import Word

_ENDS_PHRASE = ("other", "unknown", "item")
_GLUE = ("filler", "pause")
_MOST_GLUE = 7


@dataclass
class Clause:
    """Words that belong together. ``is_implied`` says that the shaking is named in a neighbour."""

    words: list[Word] = field(default_factory=list)
    is_implied: bool = False
    subject: str = ""
    """The kind of the word that ended the phrase before, or that ends this one, if it is weather."""

    def all(self, *kinds: str) -> list[Word]:
        """Its words of these kinds."""
        return [word for word in self.words if word.kind in kinds]

    def has(self, *kinds: str) -> bool:
        """Whether it has a word of any of these kinds."""
        return any(word.kind in kinds for word in self.words)

    @property
    def start(self) -> int:
        """Where it begins in the transcript."""
        return self.words[0].start

    @property
    def end(self) -> int:
        """Where it ends."""
        return self.words[-1].end


def _phrases(words: Iterable[Word]) -> Iterator[tuple[list[Word], str, str]]:
    """Each phrase, with the kinds of the words that touch it on either side."""
    phrase: list[Word] = []
    before, glue = "", 0
    for word in words:
        glue = glue + 1 if word.kind in _GLUE else 0
        if word.kind in _ENDS_PHRASE or glue > _MOST_GLUE:
            if phrase:
                yield phrase, before, word.kind
            phrase, before = [], word.kind
        elif phrase or word.kind not in _GLUE:
            phrase.append(word)
        elif word.kind == "pause":
            before = ""
    if phrase:
        yield phrase, before, ""


def _without_tail(phrase: list[Word], after: str) -> list[Word]:
    """The phrase without the hours and adverbs that lead into whatever follows it."""
    end = len(phrase)
    if after in ("other", "unknown", "filler") and phrase[-1].kind != "pause":
        leading = (*_GLUE, "hour", "earlier", "again", "from", "until", "daily")
        # 地震 夜度々雨: a count that follows a new hour or a pause is the weather's too.
        while end and phrase[end - 1].kind in (*leading, "size", "count", "vague"):
            end -= 1
        while end < len(phrase) and (
            phrase[end].kind in ("count", "vague", "filler")
            or (phrase[end].kind == "size" and phrase[end].text not in "大中小")
        ):
            end += 1
        rest = phrase[end:]
        counts = [at for at, word in enumerate(rest) if word.kind == "count"]
        if counts and (after != "other" or counts[-1] < len(rest) - 1):
            end += counts[-1] + 1
            while end < len(phrase) and phrase[end].kind in ("size", "filler"):
                end += 1
    return phrase[:end]


def _starts_clause(clause: Clause, word: Word, rest: list[Word]) -> bool:
    told = clause.has("shaking", "sound", "count", "vague")
    last = next((other for other in reversed(clause.words) if other.kind not in _GLUE), word)
    following = next((other.kind for other in rest if other.kind not in _GLUE), "")
    closed = clause.has("none", "ceased") and told
    match word.kind:
        case "again" | "total" | "earlier":
            return told and (word.kind != "total" or clause.has("count", "vague", "hour"))
        case "hour":
            if last.kind in ("from", "hour", "earlier") and not told:
                return last.kind == "hour" and clause.words[-1].kind == "pause" and not _is_part(last)
            if last.kind == "hour" and _is_part(last):
                return False
            ahead = any(other.kind in ("shaking", "sound") for other in rest[:3])
            counted = clause.has("count", "vague") and following in ("count", "vague")
            listed = clause.has("hour") and last.kind != "from" and (told or clause.has("size"))
            return closed or listed or (told and (ahead or counted or clause.has("hour")))
        case "count":
            return closed or clause.has("count")
        case "vague":
            return closed or (clause.has("count", "vague") and following in ("shaking", "size"))
        case "size":
            named = following in ("shaking", "count") and (told or last.kind == "size")
            return named and (closed or clause.has("size", "count")) and last.kind != "size"
        case "shaking":
            return closed or (clause.has("sound") and last.kind != "sound")
        case "sound":
            return told and last.kind != "shaking"
    return False


def _is_part(word: Word) -> bool:
    return not any(mark in word.text for mark in ("刻", "時", "ツ", "つ", "半"))


def clauses(words: Iterable[Word]) -> Iterator[Clause]:
    """The clauses of an entry, in order."""
    for whole, before, after in _phrases(words):
        phrase = _without_tail(whole, after)
        found = [Clause(subject=before if before == "other" else "")]
        for at, word in enumerate(phrase):
            if word.kind == "among":  # a breakdown by size of the count before it
                break
            if found[-1].words and _starts_clause(found[-1], word, phrase[at + 1 : at + 9]):
                found.append(Clause(subject=found[-1].subject))
            found[-1].words.append(word)
        if after == "other" and whole[-1].kind != "pause" and len(phrase) == len(whole):
            found[-1].subject = after
        is_about_shaking = False
        for at, clause in enumerate(found):
            while clause.words and clause.words[-1].kind == "pause":
                clause.words.pop()
            if clause.has("shaking", "sound"):
                is_about_shaking = clause.has("shaking")
            else:
                # 朝一度夜二度地震: the shaking may also be named last.
                ahead = (other for other in found[at : at + 8] if other.has("shaking", "sound"))
                named_later = next(ahead, clause).has("shaking") and not clause.subject
                clause.is_implied = is_about_shaking or (named_later and clause.has("count"))
            if clause.words:
                yield clause
