"""The vocabulary of shaking, and the cutting of an entry into its words."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import bundled
from felt_inverse.intensity import parse_intensity
from felt_inverse.locale import tr
from felt_inverse.records.calendar.hours import HOUR_WORDS
from felt_inverse.records.count_words import parse_count
from felt_inverse.records.diary.text.kana import either_kana, katakana
from felt_inverse.records.diary.text.markup import BULLET, plain_text
from felt_inverse.records.tables.table import TableLike, read_table

Range = tuple[float, float]
ANY_INTENSITY = (-math.inf, math.inf)

_DIGIT = "[0-9一二三四五六七八九十廿卅百千両参□■]"
_NUMBER = (
    rf"(?:(?<![迄間内でて])ニ(?=三))?{_DIGIT}(?:[〇ニ]|{_DIGIT}|[、・~〜-](?={_DIGIT})){{0,8}}"
)
_COUNT = (
    r"(?!一度[にニ](?![てテ而御候有]|[ 、。]|$))(?:一度二度|二度三度|三度四度|四度五度|五度[六七]度"
    rf"|{_NUMBER}(?:有?余|数)?(?:[ケヶかカ箇]?(?:度|回|遍|返|篇|扁)(?![目々])|た[びひ]|[へべ]ん"
    r"|次(?![郎第男])|ど(?![ぁ-ゖァ-ヺ])|辺(?=[ 、。斗計程もゆ]|$))"
    r"(?:余(?![程震動])り?|あまり|以上)?"
    rf"|(?<![丑□■]|{_DIGIT})[一二三両]{{1,2}}(?:[ツつッ](?![時半過ゝ々頃比])|(?=[ゆユ][りれリレ]|[震動揺]))"
    # Figures alone, in a list or straight after the shaking.
    rf"|(?<=[昼夜朝夕大中小])[一二三四五六七八九十廿卅百]{{1,5}}(?=[ 、。{BULLET}]|$"
    rf"|[大中小昼夜]{_DIGIT})"
    r"|(?:(?<=[震動])|(?<=震 )|(?<=ゆ[れり])|(?<=しん))(?:[一二三四五六七八九]{2,3}"
    r"|[二三四五六七八九](?=[ 、。]|$))"
    rf"(?!{_DIGIT}|[日月年時ツつッ半過刻ケヶ尺寸丈間軒里町丁人分歩方郎]))"
)
# The lookarounds keep out 見ゆれば, いはゆる, ゆるやか, 雷震, 騒動, 動静 and the like.
_SHAKING = (
    r"地 ?(?:震動?|振|動揺?|しん|志ん|シン|じん|ゆ[りれる]|しむ|□)|□震|[ぢじち]しん|[ヂジ]シン"
    r"|な[ゐヰ](?:ふる)?|な[いへゑ](?:ふ[るり]|ゆ[るり])|ふる(?:ふ|[ひい](?=[申候動出てけ])|へ[りる])|汰(?<!沙汰)(?=[りるリル])|(?:[震揺]り?|ゆ[りれ])(?:返|[かが]へし|[かが]えし|戻|直し)|[余初]震(?![ふひへ])|余動"
    r"|[震振]動|動揺|揺[動々]?|淘(?=[^一-鿿]|[申候出返動])|(?<![雷声身手])震(?![筆襟翰怒災死雷旦源]|数(?![度回十百ケヶ遍]))|(?<=[大小])し[しゝ]?ん|(?:(?<=地)|(?<=地の)|(?<=地大[にニ]))ふる(?=[ひう事]|こと)|(?<=地[又亦]大)振|(?<=地大)振"
    r"|(?<![見聞覚越消燃絶船舟])(?<!お[ほぼ]|きこ)(?:ゆ(?:れ|り(?!根)|す[りるれ]|ら[ぐくぎき々]|る[ぎぐ]|るき(?=[強て候申出]))"
    r"|ユ[レリル]|しん[どと]う|(?<!い[はわ]|あら)ゆる(?![やしすさせゆ々りくきみむめ]))"
    r"|(?<![騒鳴不活自運変発挙行感出移労異鼓暴反妄雷乱躁御響])動(?![座静気悸物作向揺かカ履])|響動"
)
_OTHER = (
    r"[大中小微少強烈]?(?:雨|雪|風|雷鳴?|霰|雹|霧|霜|火|水|波|浪|汐|潮)|暑|寒|冷|暖"
    r"|無事|無別|無難|無異|別[条儀]|闇夜|月夜|朝[飯廷鮮]|夕[飯立]|昼[飯食寝]|夜[具食着来]"
)
_AGAIN = (
    r"又候|又々|又|亦|復|(?<!い)また|再び?|其後|その後|そのゝち|其跡|夫より|それより|引続|続[いてき]|跡"
    r"|無程|程なく|ほ[どと]なく|[間ま]もなく|無間|や[がか]て|暫く?(?:して|有[てり]|過)"
)
_MOSTLY = "大[方抵体略概凡]"
_FILLER = (
    rf"度[にニ]?及|及|相成?|成|事|度数|云々|[程位計斗許頃比]|凡|約|{_MOSTLY}|追々|漸|先|未|今以|兎角"
    r"|[今此当同本]日|[今此其同]|尤|但|猶|尚|[入至]|時|分|内|間|長|久敷?|暫時?|良|稍|余|続|覚|発|起|出"
    r"|共|而|者|茂|之|江|[前後過近]|俄|忽|不図|即|直|随分|殊[之のノ]?外|[以もっ]{1,3}[之のノ]外|如[前昨]日|如元"
    r"|(?<=ゆ[りれ])数|[并幷並]|減|(?<=度) (?=[も程位計斗])"
    r"|諸国|と?共[にニ]|い[ずづつ]れも|何れも|孰れ?も|皆|且|別而|格別|打|御|更|明|同[刻時]"
    r"|[昨前]日(?:より|[にニ]比)|益|弥|地(?=[大小微][にニ]?[震動])"
    r"|有(?=[大小微]?地震)|候(?:[而てテ処所]|[へ得][共ばは])"
)
# In order of precedence, where two kinds of word begin at the same place.
_KINDS = {
    "count": _COUNT,
    "lasting": r"(?:暫|しばらく|しばし|良?久|数刻)[くクしシ時]{0,2}(?:不止|止ま?[ずす]|やま[ずす])",
    "spell": "[一ひ]と?しきり",
    "vague": "{vague}",
    "ditto": r"〃|右?同断|同[様前]|如[前昨]日|[昨前]日[にニ]?同[じし様断]?"
    r"|きのふに同[じし]?|同(?=[ 、。]?$)",
    "other": _OTHER,
    "sky": r"晴|曇|陰|霽|天気|快天?",
    "sound": r"[地山海]?鳴[動響]|[地山海]鳴|鳴(?=[りるリル])|地?響|[どと]ろ々(?!と.?[ゆ震揺動])",
    "again": _AGAIN,
    "not": r"不(?=[揺ゆ])|[無不](?=地?震)|無(?=[動揺])",
    "none": r"無御座|無[之しシくク]?|な[之しシくク]|ナ[シク]|これな[しく]|なけれ|なかり"
    r"|不[申致仕覚知]|[させら]す(?![がか])|[させ]?[ずズ](?!つ)"
    r"|(?<=ゆれ)(?<![大中小]ゆれ)す(?![るこ])",
    "ceased": r"止|や[みむん]|鎮|静|し[づつず]ま|[おを]さま|治|穏|休",
    "shaking": _SHAKING,
    "hour": "{hour}",
    "total": r"都合|総合|総計|合計|[合〆][てテ]?|計(?=[0-9一二三四五六七八九十廿])",
    "among": rf"(?<![家町国境案参村市])(?:内|うち)(?=[ 、ニに]?(?:[大中小強昼夜]|{_DIGIT}))",
    "daily": r"毎[日夜]|日々|連日|[ツヅづつず][ゝつツ々]|宛",
    "mixed": r"大中小|大小|強弱",
    "from": r"(?<!震)より|より(?![申候])|ヨリ|から|(?<=[夜朝晩])来",
    "until": r"迄|ま[でて]|マ[デテ]",
    "stop": rf"{BULLET}|候事|[○〇]",
    "size": "{size}",
    "filler": _FILLER,
    "predicate": r"有之|之有|有|あ[りる]|ア[リル]|御座|致|いた[しす]|仕|候|申|也",
    "pause": r"[ 、。,.・:]+",
    "kana": "[ぁ-ゖァ-ヺーゝゞ々]",
    "unknown": ".",
}
# Ways of saying a word of the table of counts, too many to list there.
_PARAPHRASES = {
    "間断なく": r"(?:絶[えへ]?間|た[えへゑ][ま間]|(?:止[むみミ]?|やむ|やみ)"
    r"(?:[間ま時事]|とき|こと|ひま)|間断|小止み?"
    r"|をやみ|ひま|隙)[もハは]?(?:な[くし]|無[之くクしシ]?|ナ[クシ])|無(?:絶間|止間|隙|小止)|やみなし|たえす|引き?切(?:り?な[くし]|らず)",
    "やまず": r"相?(?:止|や[みま]|鎮|静|し[づつず]ま|[おを]さま|治)[みミまマりリらラ]{0,2}"
    r"(?:不申|申さ[ずす]|[ずすズ]|ざ[るりれ]|兼|かね)|[不未]相?[止鎮静休]"
    r"|(?:(?<=ゆり)|(?<=震り))(?:つ[ゝづつ][けき]|続[けき]?|通し|[づつ]め|詰|にゆり)",
    "数知れず": r"(?:其|度)?数[はハもをヲ]?(?:不[知覚分]"
    r"|[し知覚][られえへ]{0,2}(?:[ずす]|不申)|難[計数斗]|限りな[しく])|不可勝[計数]",
    "度々": "ちよ[こく](?:々|ちよ[こく])|不断|始終|連々",
    "数度": "数次",
    "折々": "折節|折[ふぶ]し",
    "幾度": r"(?:[何幾]|いく)[十百]?[ケヶか]?(?:度|た[びひ]|[へべ]ん|遍)と?も?(?:なく|無[之く]?)?",
}
_READ_AS = {"foreign": "unknown", "kana": "filler", "lasting": "predicate", "spell": "filler"}
_MOST_SHOCKS = 10_000
_REPEATED = "度々"


@dataclass(slots=True)
class Word:
    """A stretch of the transcript, of one of the kinds above."""

    kind: str
    text: str
    start: int
    end: int


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"


@lru_cache(maxsize=4)
def _compiled(pattern: str) -> re.Pattern[str]:
    pattern = either_kana(pattern)
    # Most kanji are in no word, and need not be tried against them all.
    known = "".join(sorted(set(re.findall("[一-鿿]", pattern))))
    return re.compile(f"(?P<foreign>(?![{known}])[一-鿿])|{pattern}", re.DOTALL)


def _table(
    source: TableLike, column: str, encoding: str | None, notices: list[Notice]
) -> dict[str, Range]:
    is_count = column == "count"
    columns = {"word": ("語", "語句", "表現"), column: ("回数" if is_count else "震度",)}
    table = read_table(source, columns, required=list(columns), encoding=encoding)
    table.restore_ranges(column)
    words = table.parse("word", plain_text, "", needed=True)
    parser, blank = (parse_count, (1, math.inf)) if is_count else (parse_intensity, ANY_INTENSITY)
    ranges = table.parse(column, parser, blank)
    notices += table.finish().notices
    return {word: span for word, span in zip(words, ranges, strict=True) if word}


@cache
def _bundled_tables() -> tuple[dict[str, Range], dict[str, Range]]:
    folder = bundled("historical")
    return (
        _table(folder / "count-words.csv", "count", None, []),
        _table(folder / "size-words.csv", "intensity", None, []),
    )


class Words:
    """The fixed vocabulary, with the tables of vague counts and of sizes.

    A row of the user's own table replaces the bundled row for that word.
    """

    def __init__(
        self,
        count_words: TableLike | None = None,
        size_words: TableLike | None = None,
        encoding: str | None = None,
    ) -> None:
        self.notices: list[Notice] = []
        self.counts, self.sizes = (dict(table) for table in _bundled_tables())
        if count_words is not None:
            self.counts |= _table(count_words, "count", encoding, self.notices)
        if size_words is not None:
            self.sizes |= _table(size_words, "intensity", encoding, self.notices)
        for table in (self.counts, self.sizes):
            table |= {katakana(word): span for word, span in table.items()} | table
        kinds = _KINDS | {
            "vague": "|".join([*_PARAPHRASES.values(), _any_of(self.counts)]),
            "size": f"(?!{_MOSTLY})(?:{_any_of(self.sizes)})",
            "hour": HOUR_WORDS,
        }
        self._pattern = _compiled("|".join(f"(?P<{k}>{p})" for k, p in kinds.items()))

    @property
    def repeated(self) -> Range:
        """The count for shaking that went on all day, or came in several sizes."""
        return self.counts[_REPEATED]

    def vague_count(self, text: str) -> Range:
        """The range of a word of the kind ``vague``."""
        fitting = (
            word
            for word, pattern in _PARAPHRASES.items()
            if re.fullmatch(either_kana(pattern), text)
        )
        return self.counts.get(text) or self.counts[next(fitting, "やまず")]

    def split(self, text: str, start: int, end: int) -> list[Word]:
        """The words of a stretch of text. A kana that is part of no known word is filler."""
        return [
            Word(
                _READ_AS.get(kind := match.lastgroup or "", kind),
                match[0],
                match.start(),
                match.end(),
            )
            for match in self._pattern.finditer(text, start, end)
        ]


def stated_count(text: str) -> Range:
    """The range of a word of the kind ``count``. 余 adds less than one step of a round number.

    >>> stated_count("八十余度"), stated_count("五七へん")
    ((80.0, 89.0), (5.0, 7.0))
    """
    text = re.sub(
        "^(三(?=五)|五(?=七))",
        r"\1~",
        re.sub(either_kana("た[ひび]|[へべ]ん|ど|[扁次]"), "度", text),
    )
    if text in "一二三四五六七八九" and len(text) == 3:  # 二三四
        text = f"{text[0]}~{text[2]}"
    low, high = parse_count(text.replace("ッ", "ツ"))
    if low > _MOST_SHOCKS:
        raise InputError(tr("{text} is too many to be a count of shocks.", text=text))
    if math.isinf(high) and "以上" not in text:
        step = 10 ** (len(digits := f"{low:.0f}") - len(digits.rstrip("0")))
        return low, low + max(step - 1, 2)
    return low, high
