"""What the words round a clause say of it: hearsay, another place, or only a reference."""

import re
from bisect import bisect_right
from collections.abc import Collection

from felt_inverse.records.diary.clauses import Clause
from felt_inverse.records.diary.entries import Entry
from felt_inverse.records.diary.markup import BULLET

_PROVINCES = (
    "山城 大和 河内 和泉 摂津 伊賀 伊勢 志摩 尾張 三河 遠江 駿河 伊豆 甲斐 相模 武蔵 安房 上総 "
    "下総 常陸 近江 美濃 飛騨 信濃 上野 下野 陸奥 出羽 若狭 越前 加賀 能登 越中 越後 佐渡 丹波 "
    "丹後 但馬 因幡 伯耆 出雲 石見 隠岐 播磨 美作 備前 備中 備後 安芸 周防 長門 紀伊 淡路 阿波 "
    "讃岐 伊予 土佐 筑前 筑後 豊前 豊後 肥前 肥後 日向 大隅 薩摩 壱岐 対馬 蝦夷 琉球 津軽 上方 "
    "関東 畿内 東海道 諸国 他国 西国 東国 北国 四国 彼地 同所"
)
_HERE = re.compile(r"当[地所国村町表方辺郡]|此[地辺方表所]|爰[元許]|こゝ|ここ|御?城下|近辺")
# What may stand between a place's name and the shaking there.
_AT = r"(?:[国辺表筋領]|[之のノ]方|抔|など|等|[にニ二][てテ而]|[はハもモ者之のノり ]){0,4}$"
_HEARSAY = re.compile(
    r"(?<![自理経])由(?![来緒比良井])|よし(?![あ原])|と[そぞ](?![んの])|とかや|との[事こ]|と云|とい[ふうへ]"
    r"|と申(?![てス刻])|と聞|と承|風聞|風説|噂|伝聞|[之のる候][趣旨]|承[りるリル候及]|申[来越参]|注進"
    r"|[とノの之]沙汰|[予余我私][はハ]?(?:不[知覚]|[し知]ら[ずす]|覚[えへ][ずす])"
)
_TOLD = re.compile(
    r"(?:書状|来状|飛脚|注進|風聞|風説|噂|承[りるリル候]|聞[くク]|伝聞|申[来越]|[曰云][くク]|[咄話噺][にニ])"
)
_NEW_SUBJECT = re.compile(f"[{BULLET}。○〇晴曇雨雪]|天気|候事")
_MENTIONS = re.compile(
    r"[之のノ]?(?:為?御?見[舞廻]|御?[届祈救]|御?機嫌|[除避]|度数|小屋|[記図説考噺咄話]|用心|御?手当)"
    r"|[已以][来後前]|[にニ]比|[をヲ][恐おあ案]|[あ有]らば|[もモ]?(?:[あ有][るら][べへん]|可有)|有之間敷"
)
_MAY_MENTION = re.compile(
    r"[之のノ](?![如ご様やよ気])|後|前(?!後)|[をヲがとト](?!覚|お[ほぼ]|思)|[はハ][一-鿿]"
)
_RECALLS = re.compile(
    r"(?:(?:此度|今度|今般|先[日年般頃達月]|去[年冬春夏秋月]|過日|此間|一昨[日夜]|昨年|[此右彼其]|若し?|もし"
    r"|万一|[昨前去][日夜晩]|夜前)[之のノ]|此度|今般|先[日年般頃達月]|一昨[日夜]|去年|[こそか]の|若し?|もし|万一"
    r"|[依就為右此])[大小]?$"
)
_REASON = re.compile(r"[にニ二](?:付|つき|より|依)|故|ゆ[へゑえ]")
_EFFECT = re.compile(r"[にニ二][てテ而]|[にニ]?[損潰倒崩込落割]")
_UNSURE = re.compile(
    r"[かカ歟哉](?![ぁ-ゖ])|[之のノ]?(?:気味|如[くク]|様[にニ]|[やよ]う)|ならん|らし[きく]"
)
_TODAY = re.compile("[今此本]日|今[朝暁夜晩]|けふ|[只唯]今")
_REACH = 14


class Context:
    """Reads round the clauses of one transcript. ``towns`` are the names that may be elsewhere."""

    def __init__(self, text: str, towns: Collection[str]) -> None:
        self._text = text
        known = sorted((re.escape(t) for t in towns if len(t) > 1 and not t.isascii()), key=len)
        town = "|".join(reversed(known)) or "(?!)"
        region = "|".join(_PROVINCES.split()) + "|[一-鿿]州|[一-鿿]{2}(?:[村駅宿郡]?[辺表]|[国郡])"
        self._anywhere = [re.compile(names) for names in (town, region)]
        self._adjacent = [re.compile(f"({names}){_AT}") for names in (town, region)]

    def _before(self, entry: Entry, clause: Clause, reach: int = _REACH) -> str:
        text = self._text[max(entry.start, clause.start - reach) : clause.start]
        return _NEW_SUBJECT.split(text)[-1]

    def place(self, entry: Entry, clause: Clause) -> str:
        """The place named just before a clause, unless it is called "here"."""
        before = self._before(entry, clause)
        if _HERE.search(before[-6:]):
            return ""
        # A name may end in a word that the clause has taken, as 備中 does.
        for text in (before, before + self._text[clause.start]):
            if found := self._adjacent[0].search(text) or self._adjacent[1].search(text):
                return found[1]
        return ""

    def scene(self, since: int, clause: Clause) -> str:
        """The last town, or else region, that a chronicle names on the way to a clause."""
        text = self._text[max(since, clause.start - 3 * _REACH) : clause.start + 1]
        names = self._anywhere[0].findall(text) or self._anywhere[1].findall(text)
        return str(names[-1]) if names else ""

    def is_hearsay(self, entry: Entry, clause: Clause, limit: int) -> bool:
        """Whether it is told at second hand. ``limit`` is where the next clause begins.

        A clause that is complete, or has its hour, is hearsay only if the very next words say so:
        in 卯刻小ゆれあり某村ハ強きよし the writer felt the shock.
        """
        before = self._before(entry, clause)
        if _HERE.search(before):
            return False
        is_firm = clause.has("hour", "predicate", "count")
        named = (clause.all("shaking") or clause.words)[0].end
        after = _NEW_SUBJECT.split(self._text[named : min(limit + 2, clause.end + _REACH)])[0]
        if cue := _HEARSAY.search(after[: entry.end - named]):
            between = self._text[clause.end : named + cue.start()]
            if re.fullmatch("[ぁ-ゖァ-ヺ之候 、]{0,3}", between):
                return True
            if not is_firm and not any(names.search(between) for names in self._anywhere):
                return True
        return not clause.has("hour") and bool(_TOLD.search(before))

    def is_other_day(self, entry: Entry, clause: Clause) -> bool:
        """Whether a date other than the entry's stands just before it."""
        index = bisect_right(entry.other_dates, clause.start + 1)
        if not index or clause.start - entry.other_dates[index - 1] > 8:
            return False
        between = self._text[entry.other_dates[index - 1] : clause.start]
        if _NEW_SUBJECT.search(between) or self.is_today(entry, clause):
            return False
        return len(between) <= 2 or not clause.has("hour") or bool(self.place(entry, clause))

    def is_today(self, entry: Entry, clause: Clause) -> bool:
        """Whether it says "today" or "this morning"."""
        return bool(_TODAY.search(self._text, max(clause.start - 3, entry.start), clause.end))

    def is_reference(self, entry: Entry, clause: Clause) -> bool:
        """Whether it only refers to an earthquake, as 地震見舞 and 先日の地震 do."""
        if not clause.has("shaking"):
            return False
        first, last = clause.all("shaking")[0], clause.all("shaking")[-1]
        is_counted = any(word.start > last.start for word in clause.all("count"))
        if not is_counted and _MENTIONS.match(self._text, last.end, entry.end):
            return True
        if any(
            _RECALLS.search(self._text[max(entry.start, at - 5) : at])
            for at in (first.start, clause.start)
        ):
            return True
        is_told = clause.has("hour", "count", "vague", "again") or clause.end > last.end
        return not is_told and bool(_MAY_MENTION.match(self._text, last.end, entry.end))

    def is_unsure(self, entry: Entry, clause: Clause) -> bool:
        """Whether the writer only thought it an earthquake, as in 地震か."""
        return bool(_UNSURE.match(self._text, clause.end, entry.end))

    def is_reason(self, entry: Entry, clause: Clause) -> bool:
        """Whether the earthquake is given as the reason for some business, as in 地震ニ付."""
        return bool(_REASON.match(self._text, clause.end, entry.end))

    def is_effect(self, entry: Entry, clause: Clause) -> bool:
        """Whether it goes on to what the earthquake did, as 地震ニて and ゆり倒し do."""
        return bool(_EFFECT.match(self._text, clause.end, entry.end))
