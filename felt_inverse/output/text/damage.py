"""The words on damage maps, in English and Japanese."""

from felt_inverse.inversion.result import Interval
from felt_inverse.locale import Notice
from felt_inverse.output.text.words import speaker
from felt_inverse.studies.damage.estimate import DamageEstimate
from felt_inverse.studies.damage.sources import UNTITLED

_WORDS = {
    "intensity": ("{scale} intensity{median}", "震度{scale}{median}"),
    "standard_intensity": ("Standard intensity{median}", "標準震度{median}"),
    "intensity_low": ("Intensity, 5th percentile", "震度（5 パーセンタイル）"),
    "intensity_high": ("Intensity, 95th percentile", "震度（95 パーセンタイル）"),
    "intensity_chance": ("Chance of intensity {level:g} or more", "震度 {level:g} 以上となる確率"),
    "collapse_percent": ("Houses collapsed{median}", "倒壊率{median}"),
    "collapse_low": ("Houses collapsed, 5th percentile", "倒壊率（5 パーセンタイル）"),
    "collapse_high": ("Houses collapsed, 95th percentile", "倒壊率（95 パーセンタイル）"),
    "collapse_chance": (
        "Chance that {ratio:g} % or more collapse",
        "倒壊率 {ratio:g} % 以上となる確率",
    ),
    "trace_km": ("Distance to the trace, km", "断層線からの距離（km）"),
    "ground_class": ("Ground class", "地盤種別"),
    "median": (", median", "（中央値）"),
    "lines": (" (lines: standard ground)", "（線は標準震度）"),
    "source": ("{0}: M {1}, depth {2} km; intensity by {3}", "{0}：M {1}、深さ {2} km、震度は {3}"),
    "empty": ("Under {} everywhere", "全域で {} 未満"),
    "trace": ("Fault trace", "断層線"),
    "plane": ("Fault plane, from above", "断層面の地表投影"),
    "centre": ("Best centre", "中心の最良推定"),
    "centre line": ("Likeliest source line", "最も確からしい震源の軸"),
    "region": ("90 % region of the centre", "中心の 90 % 領域"),
    "sites": ("Sites", "地点"),
}


def words(language: str) -> dict[str, str]:
    """Every phrase in ``en`` or ``ja``."""
    say = speaker(language)
    return {key: say(Notice(*pair)) for key, pair in _WORDS.items()}


def quantity_title(estimate: DamageEstimate, quantity: str, language: str) -> str:
    """What one of the grids shows."""
    text, settings = words(language), estimate.settings
    scale = settings.scale
    if language == "ja":
        scale = "" if scale == "JMA" else f"（{scale}）"
    title = text[quantity].format(
        scale=scale,
        median=text["median"] * (settings.draws > 1),
        level=settings.intensity_threshold,
        ratio=settings.collapse_threshold,
    )
    corrected = (estimate.grids["intensity"] != estimate.grids["standard_intensity"]).any()
    return title + text["lines"] * bool(quantity == "intensity" and corrected)


def describe_source(estimate: DamageEstimate, language: str) -> str:
    """The source, its magnitude and depth with their 5-95 % ranges, and the relation."""
    settings = estimate.settings
    sizes = _span(settings.magnitude, ".1f"), _span(settings.depth_km, ".0f")
    name = (
        speaker(language)(Notice(UNTITLED, "推定震源"))
        if settings.source == UNTITLED
        else settings.source
    )
    return words(language)["source"].format(name, *sizes, settings.relation)


def _span(value: Interval, form: str) -> str:
    if value.low == value.high:
        return f"{value.median:.3g}"
    return f"{value.median:{form}} ({value.low:{form}}-{value.high:{form}})"
