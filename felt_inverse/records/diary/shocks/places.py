"""The places that a text names round a clause."""

import re
from collections.abc import Collection

from felt_inverse.records.diary.text.kana import compiled
from felt_inverse.records.diary.text.markup import plain_text

_PROVINCES = (
    "山城 大和 河内 和泉 摂津 伊賀 伊勢 志摩 尾張 三河 遠江 駿河 伊豆 甲斐 相模 武蔵 安房 上総 "
    "下総 常陸 近江 美濃 飛騨 信濃 上野 下野 陸奥 出羽 若狭 越前 加賀 能登 越中 越後 佐渡 丹波 "
    "丹後 但馬 因幡 伯耆 出雲 石見 隠岐 播磨 美作 備前 備中 備後 安芸 周防 長門 紀伊 淡路 阿波 "
    "讃岐 伊予 土佐 筑前 筑後 豊前 豊後 肥前 肥後 日向 大隅 薩摩 壱岐 対馬 蝦夷 琉球 津軽 上方 "
    "関東 畿内 五畿 東海道 他国 西国 東国 北国 四国"
)
THERE = re.compile("[彼其][地表辺]|御地|同所")
HERE = compiled(r"当[地所国村町表方辺郡]|此[地辺方表所]|爰[元許]|こゝ|ここ|御?城下|近辺|私在所")
_REGION = re.compile(
    rf"(?:{'|'.join(_PROVINCES.split())})国?|[一-鿿]州|[一-鿿]{{2}}(?:[村駅宿郡]?[辺表]|(?<!諸)国|(?<![一二三四五六七八九十数])郡)|{THERE.pattern}"
)
# What may stand between a place's name and the shaking there.
_AT = compiled(
    r"(?:[国辺表筋領宿町村]|[之のノ][方儀義]|抔|など|等|[にニ二][てテ而]"
    r"|[はハもモ茂者之のノり 、]|地|前々|同時"
    r"|[都総][てテ而]|すべて|一[円帯統]|別し?[てテ而]|殊[にニ]|と?共|とも){0,5}"
)
_ALONE = compiled("(?:[国辺表筋領宿町村大幷并ニ]|[之のノ][部分国]|御?城下|地震|出火|津[波浪])* ?$")
_SUBJECT = compiled("[国辺表筋領宿町村]*(?:[之のノ][儀義])?(?:[はハ者]|[にニ][てテ而][はハ])")
_SEAT = re.compile(r"(?:私|拙者)(?:在所|領分|知行所?|居城)([^候]{2,14})")
_LONGEST_NAME = 8


class Names:
    """Finds the known ``towns``, and any province or district, in a stretch of text."""

    def __init__(self, towns: Collection[str]) -> None:
        self._towns = {plain_text(t): t for t in towns if len(t) > 1 and not t.isascii()}
        self._firsts = {town[0] for town in self._towns if town}

    def towns(self, text: str) -> list[tuple[str, int]]:
        """Each town's name, with where it ends."""
        found, at = [], 0
        while at < len(text):
            lengths = range(_LONGEST_NAME, 1, -1) if text[at] in self._firsts else ()
            name = next(
                (text[at : at + n] for n in lengths if text[at : at + n] in self._towns), ""
            )
            at += len(name) or 1
            if name:
                found.append((self._towns[name], at))
        return found

    def every(self, text: str) -> list[tuple[str, int]]:
        """The same, after the regions."""
        return [*((found[0], found.end()) for found in _REGION.finditer(text)), *self.towns(text)]

    def last(self, before: str, following: str) -> str:
        """The place that ``before`` ends with. Its name may run on into ``following``, as 備中."""
        for text in (before, before + following):
            for name, end in self.every(text)[::-1]:
                if _AT.fullmatch(text, end):
                    return name
        return ""

    def topic(self, opening: str, *, is_title: bool) -> str:
        """The place that a title consists of, or that an item opens with as its subject."""
        found = [(name, end) for name, end in self.every(opening[:12]) if end <= 12]
        for name, end in found[::-1]:
            is_first = end - len(name) <= 3
            if is_first and (_ALONE if is_title else _SUBJECT).match(opening, end):
                return name
        return ""

    def seat(self, letter: str) -> tuple[str, str]:
        """The words in which the writer of a report names his own seat, and the town in them."""
        found = _SEAT.search(letter)
        towns = self.towns(found[1]) if found else []
        return (found[1], towns[-1][0]) if found and towns else ("", "")
