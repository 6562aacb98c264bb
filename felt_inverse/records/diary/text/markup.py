"""A page of plain text, with the markup of みんなで翻刻 and of printed editions masked out."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from felt_inverse.records.calendar.glyphs import fold

BULLET = "¶"
"""Stands for the 一 that opens an item."""
GONE = "\0"
"""Stands for a character that is not read, so that the others keep their places."""

_BRACKETS = r"[｜|（()）〔〕「」『』｛｝〵＼]|／(?!＼)"
# Whatever these match is dropped, except for the group `kept`.
_MARKUP = tuple(
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"^[ \t　]*[#＃％].*|<[^<>\n]{1,80}>|[\u3190-\u319f]|[＿_][レ一二三上中下]|￣"
        r"|｛[レ一二三上中下]{1,2}｝|(?<=[一-鿿])-(?=[一-鿿《])(?![一二三四五六七八九十])",
        r"《(?:振り仮名|ルビ|迎え仮名|圏点|右線)[：:](?P<kept>[^《》｜|\n]*)[^《》\n]*》",
        r"《(?:見せ消ち|訂正)[：:][^《》｜|\n]*(?P<kept>[^《》\n]*)》",
        r"《[^《》：:\n]{1,6}[：:](?P<kept>[^《》]{0,400}》)",
        r"《[^《》\n]{0,40}》|【[^【】]{0,400}】|［＃[^［］\n]{0,80}］",
        r"[（(〔［\[](?:[ぁ-ゖァ-ヺーゝゞヽヾ〳-〵｜|・ 　]+|[0-9０-９〇一二三四五六七八九]{3,4}年?"
        r"|(?:[西新陽][暦曆]|太陽暦|[0-9０-９]{3,4}[-/年])[^（()）\n]{0,30}"
        r"|[^（()）\n]{1,8}[カヵ]|[前中後]略|朱書|頭書|欄外|付箋|貼紙|表紙)[）)〕］\]]",
        r"(?<=日)[（(](?:[0-9０-９一二三四五六七八九十廿卅]{1,3}[月日]){1,2}[）)]",
        r"(?<=[甲乙丙丁戊己庚辛壬癸])「[子丑寅卯辰巳午未申酉戌亥]」|(?<=[^\s?？])[?？]",
        _BRACKETS,
    )
)
_SPELLED = dict(
    zip(
        f"》〳〴／◯⚪⚫{BULLET}ㇰㇱㇲㇳㇼㇽㇾ嶋后畧坐■〓",
        " 々々々○○● クシストリルレ島後略座□□",
        strict=True,
    )
) | {GONE: ""}


@dataclass(frozen=True)
class Page:
    """One file's ``text``, with line feeds for its line ends.

    ``visible`` is as long, and has :data:`GONE` for the tags of XML. ``dates`` maps the spans of
    TEI dates to their Julian day numbers, and ``places`` has the names that TEI marks.
    """

    name: str
    text: str
    visible: str
    is_xml: bool = False
    dates: Mapping[tuple[int, int], int] = field(default_factory=dict)
    places: frozenset[str] = frozenset()


def _blank(match: re.Match[str]) -> str:
    start, end = match.span("kept") if match.re.groups else (0, 0)
    return "".join(
        character if start <= at < end or character == "\n" else GONE
        for at, character in enumerate(match[0], match.start())
    )


def masked(text: str) -> str:
    """The text with :data:`GONE` for its ruby, notes, comments and struck-out words."""
    for pattern in _MARKUP:
        text = pattern.sub(_blank, text)
    return text


@lru_cache(maxsize=16384)
def plain(character: str) -> str:
    """What a transcript has for a written character: none, one or several."""
    if character in _SPELLED:
        return _SPELLED[character]
    if name := re.match(r"HENTAIGANA LETTER ([A-Z]+)", unicodedata.name(character, "")):
        return unicodedata.lookup(f"HIRAGANA LETTER {name[1]}")
    return " " if character.isspace() else fold(character)


def plain_text(text: str) -> str:
    """A word as a transcript would hold it."""
    return "".join(map(plain, re.sub(_BRACKETS, "", text)))
