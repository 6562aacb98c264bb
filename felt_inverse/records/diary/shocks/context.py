"""What the words round a clause say of it: a denial, hearsay, or only a reference."""

import re

from felt_inverse.records.calendar.hours import HOUR_WORDS
from felt_inverse.records.diary.days.entries import Entry
from felt_inverse.records.diary.shocks.clauses import Clause
from felt_inverse.records.diary.shocks.places import HERE, Names
from felt_inverse.records.diary.shocks.when import is_sharp
from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.diary.text.markup import BULLET

_HEARSAY = compiled(
    r"(?<![自理経])由(?![来緒比良井])|よし(?![あ原])|と[そぞ](?![んの])|とかや|との[事こ]|と云|とい[ふうへ](?![とど間ま])"
    r"|と申(?![てス刻])|と聞|と承|風聞|風説|噂|伝聞|[之のる候][趣旨]|承[りるリル候及]|申[来越参]|注進"
    r"|[とノの之]沙汰|と相[見聞]|[予余我私][はハ]?(?:不[知覚]|[し知]ら[ずす]|覚[えへ][ずす])"
)
_TOLD = compiled(
    r"書状|来状|飛脚|注進|風聞|風説|噂|承[りるリル候](?!伝|及|つた)|聞[くク]|伝聞|申[来越]|[曰云][くク]|[咄話噺説][にニ]"
    r"|[にニ][云曰]"
)
# A lord in Edo reports what his own officers at the seat have written.
_FROM_OWN_SEAT = compiled("候?[旨趣段]、?(?:在所|国[元許]|領分)")
_NEW_SUBJECT = compiled(f"[{BULLET}。○〇晴曇雨雪]|天気|候事")
_NONE = (
    "(?:これ)?(?:な[しくかけき]|無(?![難事別異])|ナ[シク]|あら[ずす]|覚[えへ][ずす]|不[覚申致仕])"
)
_DENIED = compiled(
    r"[はハもモ茂者之のノ ]?(?:一向|一切|更|さら|少し|少々|すこし|ち[つっ]?と|絶[えへ]?て"
    r"|たえて|格別|別[而て段]|先|御?沙汰"
    rf"|(?:さしたる|さほど|為差|差[たせ]る|差而|格別|別段)[之のノ]?(?:[事儀義]|こと))[にニ]?[もモ茂はハ]?{_NONE}"
)
_MENTIONS = compiled(
    r"[之のノ]?(?:為?御?見[舞廻分]|御?[届祈救祭礼慎卜占]|御?機嫌|[変災厄]{0,2}[除避]|度数|小屋|日?[記図説考噺咄話]|用心"
    r"|御?手当|一[件条]|破損|[変災][難災事]|場所|使|年代|勘文|奏|雷火事|口説|絵|番[付附]|加持|施行|[潰損][家所]|死[人者亡]|供養|.周忌|御用(?![捨番])|普請|拝借|用意|心配|安全|ま[じし]な[いひ]|こ[わは][くしき]|[のノ之](?:ゆり)?数|之?次第(?![にニ]))"
    r"|[已以][来後前]|[もはハ]?稀|事 |[にニ]比|[をヲ][恐おあ案]|[あ有]らば"
    r"|[もモ]?(?:[あ有][るら][べへん]|可有)|有之間敷"
    r"|[之のノ](?:[節砌時為毎跡後間]|あと|のち|せつ|みぎり|とき|ため|[事儀義](?![にニ]))"
)
_MAY_MENTION = compiled(
    r"[之のノ](?![如ご様やよ気])|後|前(?!後)|[をヲがとト](?!覚|お[ほぼ]|思|存|心得)|[はハ][一-鿿]|より(?![申候])"
)
_RECALLS = compiled(
    r"(?:(?:先[日年般頃達月]|去[年冬春夏秋月]|過日|此間|昨年|[此右彼其]|最初|[初再]度|初[めメ]?|[はこ][じしの][めた][びひ]?"
    r"|是迄|前[日度]|例|往古|古来|昔|(?:[宝元安文弘嘉寛天慶][永禄政化保明長文])(?:年[中間]|度)?)[之のノ]"
    r"|先[日年般頃達]|申上置?候(?:通り?)?"
    r"|[こそか]の|若し?|もし|必ず?|かならず|万一|はしめ|[依就為右此]|如|天変 ?"
    r"|[此こ]の?[後上])[大小]?$"
)
_THIS_ONE = compiled("(?:(?:此度|今般)[之のノ]?|今度[之のノ])[大小]?$")
_FORECAST = compiled(
    r"[^ 。候]{0,10}?(?:[べへ][しきく]|(?<![不])可[有申致相]"
    r"|(?:[あ有]ら|なら|[せ来こ])[んむ](?!と(?:起|思ひ|おもひ))|間敷|ま[じし]く?と)"
    r"|(?:有之|致し?|いたし|仕)?候(?:はゝ|ハゝ|はゞ|ハゞ|節|時|哉|とも|而も)|(?:ゆる|来る|あ[りる]|有之?)と(?:て|の|[申云][触ふ])"
)
_KNOWN_ONES = compiled("(?<![一二三四五六七八九十両])(?:[両二三数]度|度々)[之のノ][大中小]?$")
_COUNT_OF = compiled("度[之のノ][大中小]?$")
_PARTICLE = compiled("[にニ](?![てテ而]御座|[てテ而]候|候|御座)|[之のノをヲ]|とも|共")
_HABIT = compiled("[ひふりる]?候?(?:事|こと)も(?:有|あ[りる]|御座)")
_EASES = compiled(
    r"[はハもモ茂者 ]?(?:追々|次第に?|次第ニ|段々|漸々?|大分|大|少々|先|やゝ|余程)?ニ?相?(?:間遠"
    r"|遠[くクざのさ]|薄[くクら相]|穏|静|鎮|止|やみ|やむ)"
)
_REASON = compiled(r"[にニ二](?:付|つき|より|依)|故|ゆ[へゑえ]")
_EFFECT = compiled(r"[にニ二][てテ而]|[にニ]?[損潰倒崩込落割]")
_DAMAGE = compiled(
    r"[ひいりリ]?(?:[損潰倒崩込落割砕埋傾破]|[つた][ぶふを]|く[づつず]|こ[ぼほわ]|お[とち]|[上下]げ)"
)
_UNSURE = compiled(
    r"[かカ歟哉](?![ぁ-ゖ])|[之のノ]?(?:気味|如[くク]|様[にニ]|[やよ]う)|ならん|らし[きく]|あるか"
)
_OTHER_THING = compiled(
    r"[一-鿿]{0,3}(?:[をヲ]|[打撞参来行降雷浪波汐])|[之のノ][^大中小地震ゆ]|[もモ]?[かカ掛]"
)
_LINKED = compiled(rf"(?:(?P<hour>{HOUR_WORDS})|[日旬]|[きけ]の?ふ|ゆ[ふう]べ)[之のノ][大中小]?$")
_OTHER_CAUSE = compiled(
    "(?:身体?|手足|[手足膝声]|[舟船]|駕籠?|[大暴烈]風|雷鳴?|大[筒砲]|砲声|花火)(?:[のノ之][音響])?"
    "(?:[にニ][てテ而]|[はハもモがの])?(?:家|障子)?$"
)
_TODAY = compiled("[今此本]日|今[朝暁夜晩以]|けふ|[只唯]今")
_REACH = 14


class Context:
    """Reads round the clauses of one transcript."""

    def __init__(self, text: str, names: Names) -> None:
        self._text, self._names = text, names

    def _before(self, entry: Entry, clause: Clause) -> str:
        text = self._text[max(entry.start, clause.start - _REACH) : clause.start]
        return _NEW_SUBJECT.split(text)[-1]

    def place(self, entry: Entry, clause: Clause) -> str:
        """The place named just before a clause or its date, unless it is called "here"."""
        before = self._before(entry, clause)
        if (
            entry.date
            and clause.start - entry.start < 2
            and (entry.role == "aside" or not entry.is_daybook)
        ):
            start = max(entry.date.start - _REACH, entry.section.start)
            before = self._text[start : entry.date.start]
            before *= entry.role == "aside" or not before.endswith(" ")
        if HERE.search(before[-8:]):
            return ""
        return self._names.last(before, self._text[clause.start])

    def scenes(self, since: int, clause: Clause) -> list[str]:
        """The regions, and then the towns, that are named on the way to a clause."""
        found = self._names.every(
            self._text[max(since, clause.start - 3 * _REACH) : clause.start + 1]
        )
        return [name for name, _ in found]

    def is_here(self, entry: Entry, clause: Clause) -> bool:
        """Whether the writer says that it was here."""
        return bool(HERE.search(self._before(entry, clause)))

    def is_hearsay(self, entry: Entry, clause: Clause, limit: int) -> bool:
        """Whether it is told at second hand. ``limit`` is where the next clause begins.

        A clause that is complete, or has its hour, is hearsay only if the very next words say so:
        in 卯刻小ゆれあり某村ハ強きよし the writer felt the shock.
        """
        if self.is_here(entry, clause) or _FROM_OWN_SEAT.match(self._text, clause.end):
            return False
        is_firm = clause.has("hour", "predicate", "count")
        named = (clause.all("shaking") or clause.words)[0].end
        after = _NEW_SUBJECT.split(self._text[named : min(limit + 2, clause.end + _REACH)])[0]
        if cue := _HEARSAY.search(after[: entry.end - named]):
            between = self._text[clause.end : named + cue.start()]
            if re.fullmatch("[ぁ-ゖァ-ヺ之候 、]{0,3}", between):
                return True
            if not is_firm and not self._names.every(between):
                return True
        return not clause.has("hour") and bool(_TOLD.search(self._before(entry, clause)))

    def is_today(self, entry: Entry, clause: Clause) -> bool:
        """Whether it says "today" or "this morning"."""
        return bool(_TODAY.search(self._text, max(clause.start - 3, entry.start), clause.end))

    def _after(self, pattern: re.Pattern[str], entry: Entry, clause: Clause) -> bool:
        named = clause.all("shaking")
        return bool(named and pattern.match(self._text, named[-1].end, entry.end))

    def is_denied(self, entry: Entry, clause: Clause) -> bool:
        """Whether a negative follows at a distance, as in 地震一向になし."""
        return self._after(_DENIED, entry, clause) and not any(map(is_sharp, clause.all("hour")))

    def has_eased(self, entry: Entry, clause: Clause) -> bool:
        """Whether the shaking is only said to have eased."""
        is_told = clause.has("count", "vague") or any(map(is_sharp, clause.all("hour")))
        return not is_told and self._after(_EASES, entry, clause)

    def is_reference(self, entry: Entry, clause: Clause) -> bool:
        """Whether it only refers to an earthquake, as 地震見舞, 先日の地震 and a forecast do."""
        if not clause.has("shaking"):
            return False
        first, last = clause.all("shaking")[0], clause.all("shaking")[-1]
        is_timed = any(map(is_sharp, clause.all("hour")))
        is_counted = any(word.start > last.start for word in clause.all("count"))
        if self._after(_HABIT, entry, clause):
            return True
        if not is_counted and not is_timed and self._after(_MENTIONS, entry, clause):
            return True
        if any(
            _RECALLS.search(self._text[max(entry.start, at - 7) : at])
            for at in (first.start, clause.start)[: 1 if clause.words[0].kind == "hour" else 2]
        ):
            return True
        if _COUNT_OF.search(self._text, clause.start, first.start) and self._after(
            _PARTICLE, entry, clause
        ):
            return True
        return not is_timed and not clause.has("count") and self._after(_FORECAST, entry, clause)

    def may_be_reference(self, entry: Entry, clause: Clause) -> bool:
        """Whether it is spoken of as if already known, as in 此度の地震, 二日の地震 and 地震を."""
        if not (named := clause.all("shaking")):
            return False
        first, last = named[0], named[-1]
        if _THIS_ONE.search(self._text[max(entry.start, first.start - 7) : first.start]):
            return True
        if _KNOWN_ONES.search(self._text, clause.start, first.start) and not clause.has(
            "predicate"
        ):
            return True
        is_timed = any(map(is_sharp, clause.all("hour")))
        linked = _LINKED.search(self._text[max(first.start - 8, 0) : first.start])
        if linked and not is_timed and not clause.has("count"):
            return True
        is_told = clause.has("hour", "count", "vague", "again") or clause.end > last.end
        return not is_told and self._after(_MAY_MENTION, entry, clause)

    def is_damage(self, entry: Entry, clause: Clause) -> bool:
        """Whether the word is only part of one for damage, as in ゆり倒し."""
        is_verb = all(
            len(word.text) == 1 or word.text[0] in "ゆユ" for word in clause.all("shaking")
        )
        return is_verb and self._after(_DAMAGE, entry, clause)

    def counts_other_thing(self, entry: Entry, clause: Clause) -> bool:
        """Whether a count runs on into what it counts, as in 二度半鐘を打つ."""
        return bool(_OTHER_THING.match(self._text, clause.end, entry.end))

    def has_other_cause(self, entry: Entry, clause: Clause) -> bool:
        """Whether it is a body or a boat that shakes, or wind, thunder or guns that do it."""
        is_earth = any(word.text[0] in "地余なぢじヂジ" for word in clause.all("shaking"))
        is_cause = _OTHER_CAUSE.search(self._before(entry, clause))
        return (
            bool(is_cause)
            and not is_earth
            and not clause.has("hour", "count", "vague")
            and clause.size not in ("小", "微")
        )

    def is_unsure(self, entry: Entry, clause: Clause) -> bool:
        """Whether the writer only thought it an earthquake, as in 地震か."""
        return bool(_UNSURE.match(self._text, clause.end, entry.end))

    def is_reason(self, entry: Entry, clause: Clause) -> bool:
        """Whether the earthquake is given as the reason for some business, as in 地震ニ付."""
        return bool(_REASON.match(self._text, clause.end, entry.end))

    def is_effect(self, entry: Entry, clause: Clause) -> bool:
        """Whether it goes on to what the earthquake did, as 地震ニて does."""
        return bool(_EFFECT.match(self._text, clause.end, entry.end))
