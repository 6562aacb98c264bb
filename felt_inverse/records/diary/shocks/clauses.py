"""Gathering an entry's words into clauses, each about one shock or one run of shocks.

Diaries have little punctuation, and Japanese puts hours and counts before the thing that they
describe. So a run of such words, a *piece*, belongs to whatever it runs into: shaking, a sound,
the weather. Only a piece that runs into nothing looks back, as in 地震 朝二度 夜一度.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from felt_inverse.records.diary.shocks.words import Word

_SUBJECTS = ("shaking", "sound")
_WEATHER = ("other", "sky")
_NUMBERS = ("count", "vague")
_OPENERS = ("hour", "again", "ditto", "total")
_LINKS = ("from", "until")
_MODIFIERS = (*_NUMBERS, *_OPENERS, *_LINKS, "size", "mixed", "daily", "not")
_CLOSERS = ("predicate", "none", "ceased")
_GLUE = ("filler", "pause")
_BEGINNERS = frozenset((*_MODIFIERS, *_SUBJECTS)) - frozenset(_LINKS)
_BETWEEN = frozenset((*_GLUE, *_CLOSERS, *_LINKS))
_IN_PIECE = frozenset((*_MODIFIERS, *_GLUE, *_CLOSERS))
_MOST_GLUE = 5
_MOST_WORDS = 60
_ALL_OF_THEM = re.compile("と?共[にニ]|.+れも|孰も|皆")
_ALSO_PREFIXES = ("大", "中", "小")


@dataclass
class Clause:
    """Words that belong together."""

    words: list[Word] = field(default_factory=list)
    subject: str = ""
    """``shaking`` or ``sound``, named here or in a neighbour; empty if nothing says."""
    before: Word | None = None
    """The word that it follows."""
    last_hour: Word | None = None
    """The last hour that the entry names before it."""
    is_open: bool = False
    """Whether it runs into words that are not known, to which it may belong."""
    is_breakdown: bool = False
    """Whether it divides up the count before it, as 内大二度 does."""
    shared_size: str = ""
    """The size that a later clause gives it, as in 朝一度夜二度共ニ小震."""
    sound: "Clause | None" = None
    """The sound that it is written as one with, as in 戌刻鳴動中震."""

    def all(self, *kinds: str) -> list[Word]:
        """Its words of these kinds."""
        return [word for word in self.words if word.kind in kinds]

    def has(self, *kinds: str) -> bool:
        """Whether it has a word of any of these kinds."""
        for word in self.words:  # noqa: SIM110 (the reader's innermost loop)
            if word.kind in kinds:
                return True
        return False

    @property
    def start(self) -> int:
        """Where it begins in the transcript."""
        return self.words[0].start

    @property
    def end(self) -> int:
        """Where it ends."""
        return self.words[-1].end

    @property
    def size(self) -> str:
        """The size word nearest before the shaking, or else the last: 甚小 is small."""
        sizes, named = self.all("size"), self.all("shaking")
        if not sizes:
            return self.shared_size
        leading = [word for word in sizes if named and word.start < named[0].start]
        return (leading or sizes)[-1].text if not self.has("mixed") else ""


class _Parser:
    def __init__(self, words: Sequence[Word]) -> None:
        self._words = words
        self.clauses: list[Clause] = []
        self._topic: Clause | None = None
        """The clause that a piece would look back to."""
        self._waiting: list[Clause] = []
        self._is_breakdown = False
        self._last_hour: Word | None = None
        at = glue = 0
        while at < len(words):
            kind = words[at].kind
            glue = glue + 1 if kind in _GLUE else 0
            if kind in _BEGINNERS:
                at = self._clause(at)
                continue
            if kind == "among":
                self._is_breakdown = bool(self._topic and self._topic.has(*_NUMBERS))
            elif kind not in _BETWEEN or glue > _MOST_GLUE:
                self._topic, self._waiting, self._is_breakdown = None, [], False
            at += 1

    def _kind(self, at: int) -> str:
        return self._words[at].kind if at < len(self._words) else "stop"

    def _skip(self, at: int, *kinds: str) -> int:
        return next((to for to in range(at, at + _MOST_GLUE) if self._kind(to) not in kinds), at)

    def _clause(self, at: int) -> int:
        """Read the piece that begins here, and what it belongs to. Returns where that ends."""
        piece = Clause(before=self._words[at - 1] if at else None, last_hour=self._last_hour)
        piece.is_breakdown = self._is_breakdown
        end, follower = self._piece(piece, at)
        self._last_hour = next(reversed(piece.all("hour")), self._last_hour)
        if follower in _SUBJECTS:
            piece.subject = follower
            end = self._subject(piece, end)
            self._add_named(piece)
        elif follower not in _WEATHER:
            piece.is_open = follower == "unknown" and piece.words[-1].kind not in _GLUE
            while piece.words[-1].kind in _GLUE:
                piece.words.pop()
            self._add_unnamed(piece, runs_on=follower == "unknown")
        return end

    def _piece(self, piece: Clause, at: int) -> tuple[int, str]:
        """Gather modifiers. Returns where they end, and the kind of word that they run into."""
        glue = 0
        for end in range(at, at + _MOST_WORDS):
            kind = self._kind(end)
            glue = glue + 1 if kind in _GLUE else 0
            if glue > _MOST_GLUE:
                break
            if kind not in _IN_PIECE:
                return end, kind
            if self._is_complete(piece, end):
                return end, ""
            piece.words.append(self._words[end])
            if kind in _CLOSERS:
                return end + 1, ""
        return at + len(piece.words), "unknown"

    def _is_complete(self, piece: Clause, at: int) -> bool:
        kind, looks_back = self._kind(at), self._topic is not None
        if kind == "pause" and piece.has(*_NUMBERS, "size"):
            of_weather = piece.before is not None and piece.before.kind in _WEATHER
            return looks_back or of_weather or self._kind(at + 1) not in _SUBJECTS
        if kind in _OPENERS and kind != "ditto":
            is_counted = piece.has(*_NUMBERS) and (looks_back or piece.has("hour", "total"))
            return is_counted or piece.has("size")
        if kind == "size":
            return piece.has("count") and piece.has("size") and self._kind(at + 1) == "count"
        return kind == "count" and piece.has("count")

    def _subject(self, clause: Clause, at: int) -> int:
        """Take the word for shaking or sound, and what is said of it straight after."""
        clause.words.append(self._words[at])
        end = at + 1
        while not clause.has("none", "ceased") and len(clause.words) < _MOST_WORDS:
            following = self._skip(end, "filler")
            if not self._takes(clause, following, self._words[end:following]):
                break
            clause.words += self._words[end : following + 1]
            end = following + 1
        return end

    def _takes(self, clause: Clause, at: int, between: Sequence[Word]) -> bool:
        kind, last = self._kind(at), clause.words[-1]
        if kind == "none":
            return self._is_denied(clause, between)
        if kind == "predicate" or last.kind == "predicate":
            return kind == "predicate"
        if kind == "ceased":  # but 地震暫して止 and 地震しづまらず tell of shaking
            soon = any(word.text[0] in "暫即直" for word in between)
            goes_on = self._kind(self._skip(at + 1, "filler")) == "none"
            return last.kind in _SUBJECTS and not soon and not goes_on
        if kind == "shaking":
            return clause.subject == kind and not any(word.text in "此其" for word in between)
        if kind == "sound":
            return not between and last.kind in _SUBJECTS and self._words[at].text[0] in "鳴響"
        if kind == "size":
            return self._takes_size(clause, at)
        if kind == "vague" and not clause.has(*_NUMBERS):
            following = self._skip(at + 1, "size")
            if self._kind(following) in _SUBJECTS:  # 大地震 度々小ゆれ, 小ゆれ 折々山鳴動
                return following == at + 1 and self._words[following].text[0] not in "地山海"
            return (
                self._kind(following) not in _WEATHER or self._words[at].text[0] not in "折時おを"
            )
        return kind in ("daily", "mixed") or (kind == "count" and not clause.has("count"))

    def _takes_size(self, clause: Clause, at: int) -> bool:
        text, direct = self._words[at].text, self._kind(at + 1)
        following = self._kind(self._skip(at + 1, "filler"))
        if following == "shaking":
            return clause.subject == following and not clause.has("size", "count")
        if direct in (*_WEATHER, "sound") or (direct == "count" and clause.has("count")):
            return False
        if following == "none" or (following == "from" and self._kind(at + 2) == "none"):
            return False  # 強からず
        if text in _ALSO_PREFIXES:
            ends = following in ("pause", "stop", "predicate", "count", *_OPENERS)
            return ends and (clause.words[-1].kind == "size" or not clause.has("size"))
        return True

    @staticmethod
    def _is_denied(clause: Clause, between: Sequence[Word]) -> bool:
        last = clause.words[-1]
        if last.kind == "predicate":
            return not between and last.text[0] not in "有あア之也候"
        return last.kind in _SUBJECTS or last.text == "一度"

    def _add_named(self, clause: Clause) -> None:
        topic, named = self._topic, clause.all(*_SUBJECTS)[0]
        is_verb = clause.subject == "shaking" and named.text[0] not in "地余"
        is_bare = topic is not None and all(word.kind == "shaking" for word in topic.words)
        if topic and is_bare and is_verb and not clause.has("size", "again", "none", "ceased"):
            topic.words += clause.words  # 地震、昼夜十度ゆる
            return
        if topic and topic.subject == "sound" and topic.words[-1].kind == "sound":
            clause.sound = topic if topic.end == clause.start else None
        is_shared = any(_ALL_OF_THEM.match(word.text) for word in clause.all("filler"))
        is_alike = clause.has("count") or (clause.has("hour") and clause.has("size"))
        for earlier in self._waiting if is_alike or is_shared else ():
            earlier.subject = clause.subject  # 朝一度夜二度地震
            earlier.shared_size = clause.size if is_shared else ""
        self.clauses.append(clause)
        self._topic, self._waiting = clause, []

    def _add_unnamed(self, piece: Clause, *, runs_on: bool) -> None:
        topic = self._topic
        if topic and topic.subject and self._completes(topic, piece, runs_on=runs_on):
            topic.words += piece.words
        elif piece.has(*_NUMBERS) or (piece.has("hour", "again", "ditto", "size") and not runs_on):
            if piece.has("ceased") or (piece.has("none") and not piece.has("count")):
                return
            piece.subject = topic.subject if topic else ""
            # 地震三度、一度ハ強し
            piece.is_breakdown |= bool(
                topic and topic.has("count") and piece.words[0].kind == "count"
            )
            self.clauses.append(piece)
            self._topic = piece
            is_told = piece.has("count") or (piece.has("hour") and piece.has("size"))
            if not piece.subject and is_told and piece.words[0].kind in ("hour", "size"):
                self._waiting.append(piece)

    @staticmethod
    def _completes(topic: Clause, piece: Clause, *, runs_on: bool) -> bool:
        """Whether a piece says what the clause before it left unsaid, rather than something new."""
        is_adjacent = piece.before is not None and piece.before.kind != "pause"
        if piece.has("none") and not piece.has("count"):  # 地震ハ昼夜なし
            is_bare = all(word.kind in _SUBJECTS for word in topic.words)
            return is_adjacent and is_bare and not piece.has("size", "again")
        if (
            piece.is_breakdown
            or piece.has("again", "ditto", "ceased")
            or topic.has("none", "ceased")
        ):
            return False
        if len(topic.words) > _MOST_WORDS or not piece.has(*_NUMBERS, "hour", "size", "mixed"):
            return False
        # A number for the whole day puts a figure on 度々; one for a part of it adds to it.
        is_all_day = all(word.text in ("昼夜", "終日") for word in piece.all("hour"))
        filled = ("hour", "count") if is_all_day and piece.has("count") else ("hour", *_NUMBERS)
        if piece.has("hour", "total") and topic.has(*filled):
            return False
        is_of_day = any(
            word.text[-1] == "日" for word in (piece.before, *piece.all("filler")) if word
        )
        is_of_day |= piece.has("mixed") and topic.has("size")
        if is_of_day and topic.has("hour"):  # 朝大ゆり、此日大小五十度
            return False
        if piece.has(*_NUMBERS):
            is_settled = is_adjacent or piece.has("count") or not piece.is_open
            return is_settled and not topic.has(*(_NUMBERS if piece.has("vague") else ["count"]))
        if runs_on:
            return piece.words[0].kind == "size" and piece.words[0].text not in _ALSO_PREFIXES
        return not (piece.has("size") and topic.has("size"))


def clauses(words: Sequence[Word]) -> list[Clause]:
    """The clauses of an entry, in order."""
    return _Parser(words).clauses
