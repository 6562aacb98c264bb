"""What the words round a clause say of it: hearsay, another place, or only a reference."""

import re
from collections.abc import Collection

from felt_inverse.records.diary.clauses import Clause
from felt_inverse.records.diary.entries import Entry
from felt_inverse.records.diary.markup import BULLET

_PROVINCES = (
    "山城 大和 河内 和泉 摂津 伊賀 伊勢 志摩 尾張 三河 遠江 駿河 伊豆 甲斐 相模 武蔵 安房 上総 "
    "下総 常陸 近江 美濃 飛騨 信濃 上野 下野 陸奥 出羽 若狭 越前 加賀 能登 越中 越後 佐渡 丹波 "
    "丹後 但馬 因幡 伯耆 出雲 石見 隠岐 播磨 美作 備前 備中 備後 安芸 周防 長門 紀伊 淡路 阿波 "
    "讃岐 伊予 土佐 筑前 筑後 豊前 豊後 肥前 肥後 日向 大隅 薩摩 壱岐 対馬 蝦夷 琉球 津軽 上方 "
    "関東 畿内 東海道 諸国 他国 西国 東国 北国 四国 富士山 浅間山"
)
_HERE = re.compile(r"当[地所国村町表方辺郡]|此[地辺方表所]|爰[元許]|こゝ|ここ|御?城下")
_HEARSAY = re.compile(
    r"(?<![自理経])由(?![来緒比良井])|よし(?![あ原])|と[そぞ]|とかや|との[事こ]|と[い云][ふうへ]?|と申|と聞|と承"
    r"|風聞|風説|噂|伝聞|[之のる候]趣|[之のる候]旨|承[りるリル候及]|申[来越参]|注進|[とノの之]沙汰"
)
_TOLD = re.compile(r"書状|来状|飛脚|注進|風聞|風説|噂|承[りるリル候]|聞[くク]|伝聞|申[来越]|[曰云][くク]")
_CHANGE_OF_SUBJECT = re.compile(f"[{BULLET}。○〇晴曇雨雪]|天気")
_REFERS = re.compile(
    r"[之のノ](?![如ご様やよ気])|御?見[舞廻]|[以已][来後前]|後(?![又も度々小少])|[にニ]比|[除避]|度数|御?[届祈救]"
    r"|[損潰]|小屋|[之]?[記図説考]|[をヲ][恐おあ案]|[あ有]らば|[もモ]?[あ有][るら]べ|用心|間敷"
)
_RECALLS = re.compile(r"(?:此度|今度|今般|先[日年般頃達月]|去[年冬春夏秋月]|過日|此間|[此右彼其]|[こそか]の|若し?|もし|万一)[之のノ]?[大小]?$")
_CAUSES = re.compile(r"[にニ二](?:[てテ而付つ]|より|依)|故|ゆ[へゑえ]")
_REACH = 14


class Context:
    """Reads round the clauses of one transcript. ``towns`` are the names that may be elsewhere."""

    def __init__(self, text: str, towns: Collection[str]) -> None:
        self._text = text
        known = sorted((re.escape(t) for t in towns if len(t) > 1 and not t.isascii()), key=len)
        self._town = re.compile("|".join(reversed(known)) or "(?!)")
        self._region = re.compile(
            "|".join(_PROVINCES.split()) + "|[一-鿿]州|[一-鿿]{2}(?:[辺表](?![ゆ揺])|国(?!中))"
        )

    def _before(self, entry: Entry, clause: Clause, reach: int = _REACH) -> str:
        text = self._text[max(entry.start, clause.start - reach) : clause.start]
        return _CHANGE_OF_SUBJECT.split(text)[-1]

    def place(self, entry: Entry, clause: Clause, reach: int = 8) -> str:
        """The place named just before a clause, if it is not the writer's own."""
        # A name may end in a word that the clause has taken, as 備中 does.
        text = self._before(entry, clause, reach) + self._text[clause.start : clause.start + 1]
        text = _HERE.split(text)[-1]
        # One goes to or comes from a place as well: 大坂へ, 京都より.
        text = re.split("[へヘ]|[行着参帰]|より(?=.)", text)[-1]
        names = self._town.findall(text) or self._region.findall(text)
        return str(names[-1]) if names else ""

    def is_hearsay(self, entry: Entry, clause: Clause, limit: int) -> bool:
        """Whether it is told at second hand. ``limit`` is where the next shaking is named."""
        named = (clause.all("shaking") or clause.words)[0].end
        after = self._text[named : min(entry.end, limit, clause.end + _REACH)]
        before = self._before(entry, clause)
        if _HERE.search(before):
            return False
        return bool(_HEARSAY.search(_CHANGE_OF_SUBJECT.split(after)[0]) or _TOLD.search(before))

    def is_other_day(self, entry: Entry, clause: Clause) -> bool:
        """Whether a date other than the entry's stands just before it."""
        reach = clause.start - len(self._before(entry, clause, 8))
        today = re.search("[今此本]日|今[朝暁夜晩]", self._text[max(reach, 0) : clause.end])
        return not today and any(reach <= end <= clause.start + 1 for end in entry.other_dates)

    def is_reference(self, entry: Entry, clause: Clause) -> bool:
        """Whether it speaks of an earthquake, as 地震見舞 and 先日の地震 do, without telling one."""
        return clause.has("shaking") and all(
            _REFERS.match(self._text, word.end, entry.end)
            or _RECALLS.search(self._text[max(entry.start, word.start - 5) : word.start])
            or (clause.has("earlier") and self._text[clause.all("earlier")[0].end] in "之のノ")
            for word in clause.all("shaking")[:1]
        )

    def is_cause(self, entry: Entry, clause: Clause) -> bool:
        """Whether the earthquake is given as the reason for something, as in 地震ニ付."""
        return any(_CAUSES.match(self._text, w.end, entry.end) for w in clause.all("shaking"))
