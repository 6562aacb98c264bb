"""One key for the many ways of writing a place's name: glyphs, kana, romanisation and endings."""

import re
import unicodedata
from functools import lru_cache

import jaconv
import joyokanji

from felt_inverse.records.calendar.glyphs import fold

_MACRONS = str.maketrans("āīūēōô", "aiueoo")
# Variants that are no old forms of a modern character, but that place names take freely.
_PAIRS = (
    "嶋島 嶌島 嵜崎 﨑崎 碕崎 埼崎 舘館 冨富 峯峰 桒桑 渕淵 埜野 髙高 阪坂 檜桧 篭籠 曾曽 嶽岳 "
    "㟢崎 頚頸 礪砺 鰺鯵 諌諫 竃竈 舩船 栁柳 桺柳 舛升 枡升 桝升 薮藪 凾函 驒騨 禰祢 莵菟 礒磯 "
    "塲場 邨村 蘆芦 萓萱 鴬鶯 壷壺 槇槙 柗松 圡土 𠮷吉 舊旧 卷巻 巖巌 鼡鼠 凉涼 淺浅"
)
_VARIANTS = str.maketrans({pair[0]: pair[1] for pair in _PAIRS.split()})
_KANJI = "[㐀-鿿𠀀-𪛟]"
_PARTICLE = re.compile(f"(?<={_KANJI})[のけがかつ之乃箇](?={_KANJI})")
_LARGE = str.maketrans("ぁぃぅぇぉゃゅょっゎゕゖゐゑをぢづ", "あいうえおやゆよつわかけいえおじず")
_KANA = re.compile("[ぁ-ゖー]+")
_SOUNDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("oh(?![aiueoy])", "o"),
        ("m(?=[bpm])", "n"),
        ("(?<![sc])hu", "fu"),
        ("s(?=[iy])", "sh"),
        ("t(?=[iy])", "ch"),
        ("[zd](?=[iy])", "j"),
        ("tu", "tsu"),
        ("d(?=z?u)z?", "z"),
        ("(?<=[kg])w", ""),
        # The data set's readings have no small kana: きよう is kyō, and はつとり is Hattori.
        (r"[tc](?=ch)|([kstp])(?=\1)", "tsu"),
        ("(sh|ch|j)i?y", r"\1"),
        ("iy(?=[auo])", "y"),
        ("o[ou]+", "o"),
        ("u+", "u"),
    )
]

ENDINGS = {
    "castle": "御城下 城下町 城下 城 じようかまち じようか jokamachi joka",
    "post": "宿 駅 しゆく じゆく shuku juku",
    "port": "湊 港 みなと minato",
    "any": "表 辺 市中 市",
    "town": "町 まち ちよう machi cho",
    "village": "村 浦 郷 むら mura",
}
"""What may follow a name, by the kind of place that it speaks of."""
_ENDINGS = sorted(
    ((word, kind) for kind, words in ENDINGS.items() for word in words.split()),
    key=lambda ending: -len(ending[0]),
)


def spelling(name: str) -> str:
    """A name without what varies between writers: case, spaces, hyphens, glyphs and macrons."""
    return re.sub(r"[\s-]", "", fold(name).casefold().translate(_MACRONS))


@lru_cache(maxsize=16384)
def _glyph(character: str) -> str:
    bare = character
    if "LATIN" in unicodedata.name(character, ""):
        bare = unicodedata.normalize("NFD", character)[0]
    elif character in "-‐‑–'’・･." or character.isspace():
        return ""
    return jaconv.kata2hira(joyokanji.convert(bare)).translate(_VARIANTS).translate(_LARGE)


def written(name: str) -> str:
    """A name in modern glyphs and large hiragana, without the ノ or ヶ that writers may drop.

    >>> written("鰺ヶ澤") == written("鯵沢"), written("佐々"), written("Ōmi-Hachiman")
    (True, '佐佐', 'omihachiman')
    """
    plain = "".join(map(_glyph, unicodedata.normalize("NFC", fold(name)).casefold()))
    return _PARTICLE.sub("", re.sub("(.)々", r"\1\1", plain))


def is_kana(key: str) -> bool:
    """Whether a :func:`written` name is a reading."""
    return bool(_KANA.fullmatch(key))


def sound(key: str) -> str:
    """One romanisation of a :func:`written` name in kana or letters. Any other stays as it is.

    >>> {sound(written(name)) for name in ("ちょうし", "チヨウシ", "Chōshi", "Tyousi")}
    {'choshi'}
    """
    if is_kana(key):
        key = jaconv.kana2alphabet(key.replace("ー", ""))
    if key.isascii():
        for pattern, replacement in _SOUNDS:
            key = pattern.sub(replacement, key)
    return key


def without_ending(key: str) -> tuple[str, str]:
    """A :func:`written` name's stem, and the kind of its ending, which is blank if it has none.

    >>> without_ending("松代御城下"), without_ending("magomejuku"), without_ending("村")
    (('松代', 'castle'), ('magome', 'post'), ('村', ''))
    """
    key = sound(key) if key.isascii() else key
    for word, kind in _ENDINGS:
        if key.endswith(word) and len(key) > len(word):
            return key.removesuffix(word), kind
    return key, ""
