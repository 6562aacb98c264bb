"""The vocabulary of shaking, and the cutting of an entry into its words."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from felt_inverse.errors import Notice
from felt_inverse.files import bundled
from felt_inverse.intensity import parse_intensity
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.calendar.hours import HOUR
from felt_inverse.records.count_words import parse_count
from felt_inverse.records.diary.markup import BULLET
from felt_inverse.records.table import TableLike, read_table

Range = tuple[float, float]

_DIGIT = "[0-9一二三四五六七八九十廿卅百千両参□■]"
_NUMBER = rf"(?:ニ(?=三))?{_DIGIT}(?:[〇ニ]|{_DIGIT}|[、・~〜-](?={_DIGIT})){{0,8}}"
_COUNT = (
    rf"{_NUMBER}(?:有?余|数)?(?:[ケヶかカ箇]?(?:度|回|遍|返|篇)(?!目)|たび|たひ|へん|べん)"
    r"(?:余(?!程|震|動)り?|あまり|以上)?"
)
_SHAKING = (
    r"地[ ]?(?:震動?|振|動|しん|志ん|シン|じん|ゆり|ゆれ|しむ|□)|□震|[ぢじち]しん|[ヂジ]シン|な[ゐヰ](?:ふる)?"
    r"|[余初]震|余動|[震振]動|動揺|揺[動々]?|淘|(?<!雷)震(?![筆襟翰怒災死雷旦])"
    r"|(?<![見聞覚越消燃絶わはらつ])ゆ(?:れ|り|す[りる]|ら[ぐくぎき々])(?!根)|ユ[レリル]"
    r"|(?<![見聞覚越消燃絶教わはらえおぼほこ])ゆる(?![やしすさせゆ々りくきみむめ])"
    r"|(?<![騒鳴不活自運変発挙行感出移労異鼓暴反妄雷乱躁])動(?![座静気悸物作向揺かカ])"
)
_FILLER = (
    r"有之|之有|御座|有|在|候|致|仕|申(?![ノの之]?[上中下]?[刻時])|度[にニ]?及|及|相|也|事|云々|[程位計斗許頃比]|凡|約"
    r"|[今此当同本]日|[今此其同]|尤|但|猶|尚|[入至]|時分|間|長|久敷|暫|良|稍|余|続|覚|発|起|来|返|出|宛|共|而|者|茂|之|江"
    r"|如[前昨]日|如元|同様|同断|[ぁ-ゖァ-ヺーゝゞ々]"
)
# In order of precedence, where two kinds of word begin at the same place.
_KINDS = {
    "count": _COUNT,
    "vague": "{vague}",
    "other": r"[大中小微少]?(?:雨|雪|風|雷鳴?|霰|雹|霧|霜|火|水|波|浪|汐|潮)|晴|曇|陰|天気|快|暑|寒|冷|暖"
    r"|無事|無別|無難|無異|別[条儀]|闇夜|月夜|朝[飯廷鮮]|夕[飯立]|昼[飯食寝]|夜[具食着]",
    "sound": r"鳴動|[地山海]鳴|鳴響|鳴|響|[どと]ろ々",
    "none": r"不(?=[震揺動ゆ])|無(?=地震|震)|[無な][之しシくク]|無御座|無|ナシ|[これ之]+な[しく]|不申|不[致仕覚]|不知"
    r"|[せらへえれり][ずす](?![るこ])|ず|ズ",
    "ceased": r"止|や[みむん]|鎮|静|しづま|しつま|おさま|治|穏|休",
    "shaking": _SHAKING,
    "earlier": r"昨夜|昨晩|前夜|夜前|昨夕|昨朝|(?<!如)昨日|ゆふべ|ゆうべ",
    "hour": "{hour}",
    "total": r"都合|総合|総計|合計|[合〆](?:て|テ)?|計(?=[0-9一二三四五六七八九十廿])",
    "among": r"(?<![のノ之])内(?= ?[大中小])",
    "daily": r"毎日|日々|連日|[ツづつず][ゝつツ々]",
    "again": r"又候|又々|又|亦|また|再び?|其後|その後|そのゝち|其跡|夫より|それより|引続|続[いてき]|跡",
    "mixed": r"大中小|大小|強弱",
    "size": "{size}",
    "from": r"より|ヨリ|から",
    "until": r"迄|ま[でて]|マ[デテ]",
    "pause": r"[ 、。,.・:]+",
    "filler": _FILLER,
    "item": BULLET,
    "unknown": ".",
}


@dataclass(frozen=True)
class Word:
    """A stretch of the transcript, of one of the kinds above."""

    kind: str
    text: str
    start: int
    end: int


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"


class Words:
    """The fixed vocabulary, with the replaceable tables of vague counts and of sizes."""

    def __init__(
        self,
        count_words: TableLike | None = None,
        size_words: TableLike | None = None,
        encoding: str | None = None,
    ) -> None:
        self.notices: list[Notice] = []
        self.counts = self._table(count_words, "count", parse_count, encoding)
        self.sizes = self._table(size_words, "intensity", parse_intensity, encoding)
        kinds = _KINDS | {
            "vague": _any_of(self.counts),
            "size": _any_of(self.sizes),
            "hour": re.sub(r"\(\?P<\w+>", "(?:", HOUR.pattern),
        }
        self._pattern = re.compile("|".join(f"(?P<{k}>{p})" for k, p in kinds.items()), re.DOTALL)

    def _table(
        self,
        source: TableLike | None,
        column: str,
        parser: Callable[[str], Range],
        encoding: str | None,
    ) -> dict[str, Range]:
        if source is None:
            name = "count-words.csv" if column == "count" else "size-words.csv"
            source, encoding = bundled("historical") / name, None
        columns = {"word": ("語", "語句", "表現"), column: ("回数" if column == "count" else "震度",)}
        table = read_table(source, columns, required=list(columns), encoding=encoding)
        table.restore_ranges(column)
        words = table.parse("word", fold, "", needed=True)
        ranges = table.parse(column, parser, (0.0, 0.0), needed=True)
        self.notices += table.finish().notices
        return {word: span for word, span in zip(words, ranges, strict=True) if word}

    def split(self, text: str, start: int, end: int) -> Iterator[Word]:
        """The words of a stretch of text."""
        for match in self._pattern.finditer(text, start, end):
            yield Word(match.lastgroup or "unknown", match[0], *match.span())
