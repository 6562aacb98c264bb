"""Pages joined into one running text, each character still tied to its place in its file."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from felt_inverse.records.diary.text.markup import BULLET, GONE, Page, masked, plain

_PASSAGE_REACH = 12
_SHORT_LINE = 0.6
_NUMERALS = "0123456789一二三四五六七八九十廿卅"
_BULLET = re.compile(r"一[、,. ]+|一(?![度月ツつッ]|両[度日]|昼夜|[二ニ]度|日(?![々中]))|[・▲△▽◇◆]")
# These may be words of their own, unless other items on the page begin in the same column.
_MAY_BE_WORD = re.compile(
    rf"一(?:同(?![日月年夜{_NUMERALS}])|[昨時向統人村切円所丈尺寸里軒命面々ケ番体夜声震ゆユ惣総])"
)
_OWN_DAY = re.compile(f"[{_NUMERALS}]+[日月]")
# A figure that ends a line is its own, unless it may begin a day: 十|九日, 月三|十日.
_ENDS_IN_FIGURE = re.compile("(?<![月同去翌])[0-9一二三四五六七八九卅]$")
_CLOSING = re.compile(r"[〵＼]|[｜|　 ]*》")
# ゆり五ツ is an hour, unless the writer also has ゆり二ツ, which no bell strikes.
_SHAKING = "(?:ゆ[りれ]|震り?)数? ?"
_COUNTS_BY_TSU = re.compile(f"{_SHAKING}[一二三][ツつッ]")
_BELL_OR_COUNT = re.compile(
    f"({_SHAKING}[四五六七八九])[ツつッ](?=[ 、。大中小同{BULLET}]|[{_NUMERALS}]+日|$)"
)
# Each replacement is as long as what it replaces. Transcribers often type the numeral for ニ.
_RESPELLED = (
    (
        re.compile(
            rf"(?<![{_NUMERALS}第])二(?=[而付てテもはハ入相御至成及茂者])|(?<=共)二(?![度三])"
        ),
        "ニ",
    ),
    (re.compile("(?<![今同其此昼])夜前(?!後)"), "昨夜"),
    (re.compile("(?<=[度折時少又追日節屡頻段間切繁])[ゝゞ]"), "々"),
    (re.compile("(?<=地)[伸辰娠宸](?![のノ之上中下刻時年巳])"), "震"),
)


@dataclass(frozen=True, slots=True)
class Line:
    """A line that has text, from ``start`` to ``end`` of the transcript."""

    page: Page
    start: int
    end: int
    indent: int
    written: str
    """With its brackets and markup."""


@dataclass(frozen=True)
class Location:
    """Where a stretch of the transcript stands in its file. Lines are numbered from 1."""

    file: str
    line: int
    start: int
    end: int


class Transcript:
    """The running ``text`` of some pages, folded to modern glyphs. A split word becomes whole.

    None among the pages stands for one that could not be read; ``holes`` has their places.
    """

    def __init__(self, pages: Sequence[Page | None]) -> None:
        self.lines: list[Line] = []
        self.holes: list[int] = []
        self.dates: list[tuple[int, int, int]] = []
        """The start, end and day of each date whose day the markup gives."""
        self._offsets: list[int] = []
        self._breaks: dict[str, list[int]] = {}
        pieces = [" "]
        for page in pages:
            first = len(self._offsets)
            if page is None:
                self.holes.append(first)
                continue
            self._breaks[page.name] = [found.start() for found in re.finditer("\n", page.text)]
            for text, offsets, indent, written in _lines(page, pieces[-1][-2:]):
                start = len(self._offsets)
                self.lines.append(Line(page, start, start + len(text), indent, written))
                self._offsets += offsets
                pieces.append(text)
            for span, jdn in page.dates.items():
                start, end = (bisect_right(self._offsets, at - 1, first) for at in span)
                self.dates.append((start, end, jdn))
        self.text = "".join(pieces[1:])
        for pattern, spelling in _RESPELLED:
            self.text = pattern.sub(spelling, self.text)
        if _COUNTS_BY_TSU.search(self.text):
            self.text = _BELL_OR_COUNT.sub(r"\1度", self.text)
        self._starts = [line.start for line in self.lines]

    def line(self, position: int) -> Line:
        """The line that a character came from."""
        return self.lines[bisect_right(self._starts, position) - 1]

    def locate(self, start: int, end: int, anchor: int | None = None) -> Location:
        """A stretch's place in the file that holds ``anchor``, and the line of that character."""
        anchor = min(start if anchor is None else anchor, len(self.text) - 1)
        page = self.line(anchor).page
        spans = [span for held, *span in self._spans(start, end) if held is page]
        first, last = spans[0] if spans else (self._offsets[anchor],) * 2
        number = bisect_right(self._breaks[page.name], self._offsets[anchor] - 1) + 1
        return Location(page.name, number, first, last)

    def original(self, start: int, end: int) -> str:
        """A stretch of the text as it was transcribed, less its line breaks and XML tags."""
        texts = (page.visible[first:last] for page, first, last in self._spans(start, end))
        return "".join(line.strip() for line in "\n".join(texts).replace(GONE, "").split("\n"))

    def passage(self, start: int, end: int) -> str:
        """The same with the words round it."""
        first = max(start - _PASSAGE_REACH, self.line(start).start)
        return self.original(first, min(end + _PASSAGE_REACH, self.line(max(end - 1, start)).end))

    def _spans(self, start: int, end: int) -> Iterator[tuple[Page, int, int]]:
        start = min(start, len(self.text) - 1)
        end = max(start + len(self.text[start:end].rstrip()), start + 1)
        while start < end:
            page, stop = self.line(start).page, start
            while stop < end and self.line(stop).page is page:
                stop = min(self.line(stop).end, end)
            last = self._offsets[stop - 1] + 1
            closing = _CLOSING.match(page.visible, last)
            yield page, self._offsets[start], closing.end() if closing else last
            start = stop


def _clean(line: str, offset: int) -> tuple[str, list[int]]:
    characters: list[str] = []
    offsets: list[int] = []
    for at, written in enumerate(line, offset):
        for character in plain(written):
            if character in "\u3099\u309a" and characters:
                characters[-1] = unicodedata.normalize("NFC", characters[-1] + character)[0]
            elif character != " " or (characters and characters[-1] != " "):
                characters.append(character)
                offsets.append(at)
    text = "".join(characters).rstrip()
    return text, offsets[: len(text)]


def _lines(page: Page, before: str) -> Iterator[tuple[str, list[int], int, str]]:
    """Each line's text, offsets, indent and written form. ``before`` ends the page before."""
    found = []
    for line in re.finditer(".+", masked(page.visible)):
        text, offsets = _clean(line[0], line.start())
        if text:
            written = page.visible[line.start() : line.end()].replace(GONE, "")
            found.append((text, offsets, len(written) - len(written.lstrip()), written))
    widths = sorted(len(text) for text, *_ in found)
    items = Counter(
        indent
        for text, _, indent, _ in found
        if _BULLET.match(text) and not _MAY_BE_WORD.match(text)
    )
    for text, offsets, indent, written in found:
        # A line well short of the page's width ended because its sentence did. TEI says so itself.
        is_short = len(text) < _SHORT_LINE * widths[len(widths) * 3 // 4]
        is_whole = written.endswith("\f") if page.is_xml else is_short and text[-1] not in "地十廿"
        bullet = None if before[-1] in "十廿" else _BULLET.match(text)
        if bullet and (items[indent] > 1 or not _MAY_BE_WORD.match(text)):
            text, offsets = BULLET + text[bullet.end() :], offsets[:1] + offsets[bullet.end() :]
        elif _ENDS_IN_FIGURE.search(before) and _OWN_DAY.match(text):
            text, offsets = " " + text, offsets[:1] + offsets
        if is_whole:
            text, offsets = text + " ", offsets + offsets[-1:]
        before = text[-2:]
        yield text, offsets, indent, written.strip()
