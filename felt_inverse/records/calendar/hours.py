"""Old Japanese hours, which divide daylight and night into six parts each.

A *phase* counts those parts from the midnight that starts the date: 3 is dawn, 6 noon, 9 dusk,
12 the next midnight and 15 the next dawn, where the diary's day ends.
"""

import math
import re

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.calendar.lunisolar import BRANCHES

DAWN, DUSK, NEXT_DAWN = 3.0, 9.0, 15.0
TWILIGHT_DEGREES = 7 + 21 / 60 + 40 / 3600
"""How far the sun is below the horizon at dawn and dusk, as the Kansei calendar defines them."""
DEFAULT_LATITUDE, JST_LONGITUDE = 35.0, 135.0

# For each word: the phases that it means alone, and those that an hour after it may have.
_PARTS = {
    "今暁 暁方 暁天 払暁 早暁 暁更 暁 未明 明ケ方 明け方 明方 夜明ケ 夜明け 夜明 あけ方 あかつき "
    "暁がた 明がた 鶏鳴 五更 黎明 昧爽 平旦": ((1, 3.5), (0, 4)),
    "今朝 早朝 早天 朝方 朝 けさ": ((2.5, 5.5), (1, 6)),
    "昼前 午前": ((3, 6), (0, 6)),
    "昼過 昼後 午後 昼下り": ((6, 9), (6, 12)),
    "正午 昼頃 昼時 午時": ((5.5, 6.5), (5, 7)),
    "日中 昼中 昼間 終日 昼 ひる": ((3, 9), (3, 8.9)),
    "夕方 夕刻 夕暮 暮方 日暮 薄暮 黄昏 晡時 晩頭 晩景 晩方 入相 暮合 夕 暮 夕がた ゆふかた "
    "ゆふがた くれ方": ((8, 9.5), (7, 10.9)),
    "初夜 初更 二更 宵 秉燭": ((9, 11), (9, 11.9)),
    "夜半 半夜 深更 深夜 三更 四更 夜更 よなか": ((11, 13), (10, 14.9)),
    "夜ニ入 夜に入 夜二入 夜入 入夜 今夜 同夜 其夜 此夜 夜中 夜分 終夜 夜": ((9, 15), (9, 14.9)),
    "今晩 同晩 晩": ((8, 15), (8, 13.9)),
    "昼夜 日夜": ((3, 15), (3, 14.9)),
}
PARTS = {word: spans for words, spans in _PARTS.items() for word in words.split()}
_BELLS = dict(zip("九八七六五四987654", [*range(6), *range(6)], strict=True))
# The 日 of 五日夜 ends a date.
_PART = "|".join(sorted(PARTS, key=len, reverse=True)).replace(
    "|日", "|(?<![0-9一二三四五六七八九十廿卅朔晦今本同当昨翌])日"
)
_KANA_NAMES = "ね うし とら う たつ み うま ひつじ さる とり いぬ ゐ"
_KANA = {name: index for index, name in enumerate(_KANA_NAMES.split())} | {"むま": 6, "ひつし": 7}
_OF = "[ノの之]?"
HOUR = re.compile(
    rf"(?:(?P<part>{_PART}|明ケ|明け|明)(?:[ノの之はハてテ]|ニ入|に入)? ?)?"
    rf"(?:(?P<branch>[{BRANCHES}]|(?:{'|'.join(_KANA)})(?=の[上中下]?の?(?:刻|こく))){_OF}(?:(?P<third>[上中下初正半]){_OF}(?:刻|時|こく)|刻|時|こく|[一二三四][点刻]"
    rf"|(?<!申)(?=過|半|[{BRANCHES}]{{1,2}}[両二三][刻時])|[両二三][刻時])(?P<late>半)?刻?"
    rf"|(?<![0-9一二三四五六七八九十廿卅])(?P<bell>[{''.join(_BELLS)}])"
    r"(?:[ツつッっ]時?|時|トキ|とき|(?=半|過))(?P<half>時?半時?)?)"
    r"(?P<edge>過ぎ?|すぎ|下り|前)?(?:頃|比|ごろ|ころ|時分|計り?|斗り?|許り?|ばかり|はかり)?"
    rf"|(?P<alone>{_PART})"
)
_FIGURE = "[0-9〇一二三四五六七八九十廿]{1,3}"
CLOCK = re.compile(
    rf"(?P<half>午前|午後) ?(?P<hour>{_FIGURE})時(?:(?P<thirty>半)"
    rf"|(?P<minute>{_FIGURE})分(?:{_FIGURE}秒)?)?"
    r"(?:過ぎ?|前)?(?:頃|比|ごろ|ころ)?"
)
"""An hour by the clock, as texts have it from 1873."""
HOUR_WORDS = re.sub(r"\(\?P<\w+>", "(?:", f"{CLOCK.pattern}|{HOUR.pattern}")
"""A pattern without groups for any hour or part of the day."""
_THIRDS = {
    "上": (-1 / 2, -1 / 6), "中": (-1 / 6, 1 / 6), "下": (1 / 6, 1 / 2),
    "初": (-1 / 2, 0), "正": (-1 / 6, 1 / 6), "半": (0, 1 / 2),
}  # fmt: skip


def readings(match: re.Match[str], part: str = "") -> list[tuple[float, float]]:
    """The phases that a match of :data:`HOUR` may mean: two for a bell, without day or night.

    ``part`` is a word for the part of the day that applies if the match has none.
    """
    if match["alone"]:
        return [PARTS[match["alone"]][0]]
    if match["branch"]:
        index = _KANA.get(match["branch"], BRANCHES.find(match["branch"]))
        centres = [index, index + 12]
        low, high = _THIRDS.get(match["third"] or match["late"], (-0.5, 0.5))
    else:
        centres = [_BELLS[match["bell"]] + shift for shift in (0, 6, 12)]
        low, high = (0.25, 0.75) if match["half"] else (-0.5, 0.5)
    if match["edge"]:
        middle = (low + high) / 2
        low, high = (middle - 0.5, middle) if match["edge"] == "前" else (middle, middle + 0.5)
    part = match["part"] or part
    first, last = PARTS["暁" if part.startswith("明") else part or "昼夜"][1]
    fitting = [centre for centre in centres if first <= centre <= last]
    fitting = fitting or [centre for centre in centres if DAWN <= centre < NEXT_DAWN]
    return [(centre + low, centre + high) for centre in fitting]


def clock(
    jdn: int, phase: float, latitude: float | None = None, longitude: float | None = None
) -> float:
    """The civil time of a phase, as the Julian day number plus the part of the day.

    In Japan the clock is JST, so that sites can be compared; elsewhere it is local mean time. The
    sun's place is from the Astronomical Almanac's low-precision formulae.
    """
    days, phase = divmod(phase, 12)
    since = jdn + days - 2_451_545.375
    mean = math.radians(280.460 + 0.9856474 * since)
    anomaly = math.radians(357.528 + 0.9856003 * since)
    ecliptic = mean + math.radians(1.915 * math.sin(anomaly) + 0.020 * math.sin(2 * anomaly))
    tilt = math.radians(23.439 - 4e-7 * since)
    declination = math.asin(math.sin(tilt) * math.sin(ecliptic))
    ascension = math.atan2(math.cos(tilt) * math.sin(ecliptic), math.cos(ecliptic))
    noon = 0.5 + math.remainder(ascension - mean, math.tau) / math.tau
    if longitude is not None and 120 <= longitude <= 155:
        noon += (JST_LONGITUDE - longitude) / 360
    north = math.radians(DEFAULT_LATITUDE if latitude is None or math.isnan(latitude) else latitude)
    height = -math.sin(math.radians(TWILIGHT_DEGREES)) - math.sin(north) * math.sin(declination)
    if abs(height) >= (reach := math.cos(north) * math.cos(declination)):
        raise InputError(
            tr(
                "latitude {latitude} has no dawn or dusk then, and so no old hours",
                latitude=latitude,
            )
        )
    half_day = math.acos(height / reach) / math.tau
    parts = abs(phase - 6)
    from_noon = (min(parts, 3) * half_day + max(parts - 3, 0) * (0.5 - half_day)) / 3
    return jdn + days + noon + math.copysign(from_noon, phase - 6)
