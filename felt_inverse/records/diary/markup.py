"""A transcription without its ruby, notes and line breaks, still tied to its lines."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from felt_inverse.records.calendar.glyphs import fold

BULLET = "¶"
"""Stands for the 一 that opens an item."""

_PASSAGE_REACH = 12
_GONE = "\0"
# Whatever these match is dropped, except for the group `kept`.
_MARKUP = tuple(
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"^[ \t　]*[#＃％].*|<[^<>\n]{1,80}>|[\u3190-\u319f]|[＿_][レ一二三上中下]|￣",
        r"《(?:振り仮名|ルビ|迎え仮名|圏点|右線)[：:](?P<kept>[^《》｜|\n]*)[^《》\n]*》",
        r"《(?:見せ消ち|訂正)[：:][^《》｜|\n]*(?P<kept>[^《》\n]*)》",
        r"《[^《》：:\n]{1,6}[：:](?P<kept>[^《》]{0,400}》)",
        r"《[^《》\n]{0,40}》|【[^【】]{0,400}】|［＃[^［］\n]{0,80}］",
        r"[（(〔［\[](?:[ぁ-ゖァ-ヺーゝゞヽヾ〳-〵｜|・ 　]+|[0-9０-９〇一二三四五六七八九]{3,4}年?"
        r"|[^（()）\n]{1,8}[カヵ]|[前中後]略|朱書|頭書|欄外|付箋|貼紙|表紙)[）)〕］\]]",
        r"(?<=[甲乙丙丁戊己庚辛壬癸])「[子丑寅卯辰巳午未申酉戌亥]」",
        r"[｜|（()）〔〕「」『』｛｝]|[〵＼]",
    )
)
_SPELLED = {
    "》": " ",
    "〳": "々",
    "〴": "々",
    "／": "々",
    "◯": "○",
    "⚪": "○",
    "⚫": "●",
    BULLET: " ",
}
_BULLET = re.compile(
    r"(?:一[、,. ]+|一(?![度月ツつ]|両[度日]|昼夜|[二ニ]度|日(?![々中]))|[・▲△▽◇◆])"
)
_CLOSING = re.compile(r"[〵＼]|[｜|　 ]*》")
_NUMERALS = "0123456789一二三四五六七八九十廿卅"
_OWN_DAY = re.compile(f"[{_NUMERALS}]+[日月]")


@dataclass(frozen=True)
class Line:
    """One line of a file, numbered from 1."""

    file: str
    number: int
    text: str
    offset: int
    """Where it begins in the file's text."""


@dataclass(frozen=True)
class Transcript:
    """Running text, folded to modern glyphs. ``starts`` has each line's place in it."""

    text: str
    lines: Sequence[Line]
    starts: Sequence[int]
    columns: Sequence[int]
    """For each character, its place in its own line."""

    def _index(self, position: int) -> int:
        return bisect_right(self.starts, position) - 1

    def line(self, position: int) -> Line:
        """The line that a character came from."""
        return self.lines[self._index(position)]

    def line_start(self, position: int) -> int:
        """Where that line begins."""
        return self.starts[self._index(position)]

    def line_end(self, position: int) -> int:
        """Where the next line begins."""
        following = self._index(position) + 1
        return self.starts[following] if following < len(self.starts) else len(self.text)

    def original(self, start: int, end: int) -> str:
        """A stretch of the text as it was transcribed."""
        end = max(start + len(self.text[start:end].rstrip()), start + 1)
        first, last = self._index(start), self._index(end - 1)
        texts = [line.text for line in self.lines[first : last + 1]]
        stop = self.columns[end - 1] + 1
        if closing := _CLOSING.match(texts[-1], stop):
            stop = closing.end()
        texts[-1] = texts[-1][:stop]
        texts[0] = texts[0][self.columns[start] :]
        return "".join(text.strip() for text in texts)

    def span(self, start: int, end: int, anchor: int) -> tuple[int, int]:
        """Where a stretch stands in the text of the file that holds ``anchor``."""
        file = self.line(anchor).file
        inside = [at for at in range(start, max(end, start + 1)) if self.line(at).file == file]
        first, last = (self.line(at).offset + self.columns[at] for at in (inside[0], inside[-1]))
        return first, last + 1

    def passage(self, start: int, end: int) -> str:
        """The same with the words round it, as far as its lines go."""
        first = max(start - _PASSAGE_REACH, self.line_start(start))
        return self.original(first, min(end + _PASSAGE_REACH, self.line_end(end - 1)))


def _blank(match: re.Match[str]) -> str:
    start, end = match.span("kept") if match.re.groups else (0, 0)
    return "".join(
        character if start <= at < end or character == "\n" else _GONE
        for at, character in enumerate(match[0], match.start())
    )


def _plain(character: str) -> str:
    if name := re.match(r"HENTAIGANA LETTER ([A-Z]+)", unicodedata.name(character, "")):
        return unicodedata.lookup(f"HIRAGANA LETTER {name[1]}")
    return " " if character.isspace() else _SPELLED.get(character) or fold(character)


def plain_text(text: str) -> str:
    """A word as a transcript would hold it."""
    return "".join(map(_plain, _MARKUP[-1].sub("", text)))


def _clean(line: str, forms: dict[str, str]) -> tuple[str, list[int]]:
    characters: list[str] = []
    columns: list[int] = []
    for column, written in enumerate(line):
        for character in forms[written]:
            if character in "\u3099\u309a" and characters:
                characters[-1] = unicodedata.normalize("NFC", characters[-1] + character)[0]
            elif character != " " or (characters and characters[-1] != " "):
                characters.append(character)
                columns.append(column)
    text = "".join(characters).rstrip()
    return text, columns[: len(text)]


def transcribe(files: Sequence[tuple[str, str]]) -> Transcript:
    """Join named texts, in order, into one. A word split over two lines becomes whole."""
    pieces: list[str] = []
    lines: list[Line] = []
    starts: list[int] = []
    columns: list[int] = []
    for name, content in files:
        written = masked = re.sub("\r\n?", "\n", content)
        for pattern in _MARKUP:
            masked = pattern.sub(_blank, masked)
        forms = {character: _plain(character) for character in set(masked)} | {_GONE: ""}
        cleaned = [_clean(line, forms) for line in masked.split("\n")]
        widths = sorted(len(text) for text, _ in cleaned if text)
        offsets = [0, *(match.end() for match in re.finditer("\n", written))]
        for number, raw in enumerate(written.split("\n")):
            text, places = cleaned[number]
            if not text:
                continue
            before = pieces[-1][-1] if pieces else " "
            if before not in "十廿" and (bullet := _BULLET.match(text)):
                text = BULLET + text[bullet.end() :]
                places = places[:1] + places[bullet.end() :]
            elif before in _NUMERALS and before not in "十廿" and _OWN_DAY.match(text):
                text, places = " " + text, places[:1] + places
            # A line well short of the page's width ended because its sentence did.
            if len(text) < 0.6 * widths[len(widths) * 3 // 4] and text[-1] != "地":
                text, places = text + " ", places + places[-1:]
            starts.append(len(columns))
            lines.append(Line(name, number + 1, raw, offsets[number]))
            pieces.append(text)
            columns += places
    return Transcript("".join(pieces), lines, starts, columns)
