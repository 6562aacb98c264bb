"""One spelling for the many ways of writing a character."""

import unicodedata
from functools import lru_cache

_PAIRS = (
    "寶宝 寳宝 龜亀 靈霊 應応 曆暦 歷暦 壽寿 齊斉 觀観 萬万 德徳 國国 祿禄 寬寛 顯顕 繼継 "
    "舊旧 晝昼 曉暁 晚晩 數数 餘余 兩両 搖揺 續続 燒焼 强強 輕軽 當当 來来 樣様 歸帰 發発 每毎 "
    "聲声 靜静 雜雑 惣総 總総 圖図 邊辺 邉辺 晨朝 剋刻 尅刻 囘回 廻回 屢屡 "
    "壹一 壱一 弌一 貳二 貮二 弐二 弍二 參参 拾十 卄廿 廾廿 丗卅 閠閏 〻々 仝同 ヽゝ ヾゞ 戉戊"
)
_SAME = {pair[0]: pair[1] for pair in _PAIRS.split()}


@lru_cache(maxsize=16384)
def _fold(character: str) -> str:
    if unicodedata.category(character) == "Cf" or "VARIATION" in unicodedata.name(character, ""):
        return ""
    return "".join(_SAME.get(c, c) for c in unicodedata.normalize("NFKC", character))


def fold(text: str) -> str:
    """Text with modern glyphs, ASCII digits and no invisible marks.

    >>> fold("寶永４年拾月")
    '宝永4年十月'
    """
    return text if text.isascii() else "".join(map(_fold, text))
