"""What a remark in a header says: 回数（震度1以上）, ``count (per day)``, 緯度（震央）.

>>> [(each.kind, each.value) for each in read_remarks("震度3以上、7日間", "count")]
[('threshold', '3'), ('days', '7')]
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

COORDINATES = tuple(
    axis + part for axis in ("latitude", "longitude") for part in ("", "_minutes", "_seconds")
)
_COUNTS = ("count", "count_min", "count_max")


@dataclass(frozen=True)
class Remark:
    """One thing that a header says of its column. ``kind`` is empty if it was not understood."""

    text: str
    kind: str = ""
    value: str = ""
    is_whole: bool = True
    """Whether that is all that the text says."""

    @property
    def bars(self) -> bool:
        """Whether the column holds something other than its name says."""
        return self.kind in ("epicentre", "earthquake", "other unit")


def _words(latin: str, japanese: str = "(?!)") -> str:
    return rf"(?<![a-z])(?:{latin})(?![a-z])|{japanese}"


_DATUMS = {
    "4326": _words(
        r"wgs[- ]?(?:19)?84|jgd[- ]?20[0-9]{2}|itrf[0-9]*|grs[- ]?80|etrs[- ]?89|nad[- ]?83",
        r"世界測地系?|新測地系|日本測地系 ?20[0-9]{2}",
    ),
    "4301": _words(r"tokyo(?: ?97)?|tky", "旧?日本測地系?|旧測地系|東京測地系"),
    "4230": _words("ed[- ]?(?:19)?50"),
    "4267": _words("nad[- ]?(?:19)?27"),
    "4277": _words("osgb[- ]?(?:19)?36"),
    "": r"epsg[: ]?([0-9]{4,5})",
}
"""By their numbers in the EPSG register. Those within a metre or two of WGS 84 count as it."""
_CLASS = r"([0-9](?:\.[0-9]|[弱強])?|[一二三四五六七]|(?<![a-z])[iv]{1,3}(?![a-z]))"
_INTENSITY = r"(?:(?:(?:計測)?震度|(?<![a-z])(?:jma|shindo|intensity|class|int\.?|i)) ?){1,3}"
_AT_LEAST = r"(?:>=|=>|[≥≧]|at least|from|min\.?|minimum)"
_OR_MORE = r"(?:以上|\+|[~〜]$|(?:or|and) (?:more|above|over|higher|greater|up|stronger))"
_NUMBER = r"([0-9]{1,5}(?:\.[0-9]+)?)"
_PERIODS = "d|days?|h|hr|hours?|weeks?|months?|y|yr|years?"

# Each kind, in the order in which they are looked for: its columns, and its forms with their
# values. A form with a group gives the value itself.
_KINDS: dict[str, tuple[tuple[str, ...], dict[str, str]]] = {
    "epicentre": (
        (*COORDINATES, "intensity"),
        {"": _words(r"(?:epi|hypo)cent(?:re|er|ral)s?", "震央|震源[地域]?")},
    ),
    "earthquake": (
        COORDINATES,
        {"": _words(r"epi|hypo|source|origin|event|evt?|eq|(?:earth)?quake|main ?shock", "本震")},
    ),
    "datum": (COORDINATES, _DATUMS),
    "notation": (
        ("latitude", "longitude"),
        {
            "seconds": _words(r"d+[. ]?m+[. ]?s+", r"度[.・]?分[.・]?秒|(?:60|六十)進法?"),
            "minutes": _words(r"d+[. ]?m+(?:\.m+)?", r"度[.・]?分"),
            "decimal": _words(r"decimal|dec|dd(?:\.d+)?", r"(?:10|十)進[法数]?|小数"),
        },
    ),
    "rate": (
        (*_COUNTS, "background"),
        {
            "": _words(
                rf"(?:(?:mean|average) )?(?:per(?: ?[0-9]+)? ?(?:{_PERIODS})|daily|hourly|weekly"
                r"|monthly|yearly|annual|rate)(?: (?:mean|average|avg))?",
                rf"/ ?(?:(?:{_PERIODS})(?![a-z])|[日時週月年])|毎[日時週月年]|日別|"
                r"[0-9一]*[かヶ]?[日時週月年]間?の?(?:あたり|当た?り|平均)",
            )
        },
    ),
    "threshold": (
        _COUNTS,
        {
            "": rf"(?:{_INTENSITY}{_AT_LEAST} ?|{_AT_LEAST} ?{_INTENSITY}){_CLASS}(?![0-9])"
            rf"|{_INTENSITY}{_CLASS} ?{_OR_MORE}"
        },
    ),
    "days": (_COUNTS, {"": rf"{_NUMBER}[- ]?(?:(?:days?|d)(?![a-z])|日間)"}),
    "hours": (_COUNTS, {"": rf"{_NUMBER}[- ]?(?:(?:hours?|hrs?|h)(?![a-z])|時間)"}),
    "weeks": (_COUNTS, {"": rf"{_NUMBER}[- ]?(?:weeks?(?![a-z])|週間)"}),
    "scale": (
        ("intensity",),
        {
            "": _words(
                r"jma|shindo|mcs|mmi?|msk[- ]?(?:64|81)?|ems[- ]?(?:92|98)?|(?:modified )?mercalli"
                r"|instrumental|cdi",
                "気象庁(?:震度)?|(?:改正)?メルカリ(?:震度)?|計測(?:震度|値)?",
            )
        },
    ),
    "ratio": (
        ("collapsed_ratio", "half_collapsed_ratio", "share"),
        {
            "100": _words("percent|per cent|pct", "%|パーセント|百分率"),
            "1": _words("fraction", "0 ?[-~〜] ?1(?![0-9])|小数"),
            "10": "割(?!合)",
        },
    ),
}
_SAYS_NOTHING = re.compile(
    _words(
        r"deg|degrees?|[ne]|north|east|datum|site|station|number|total|all|optional|required|of|in"
        r"|the|first|within|estimated|observed|approx|felt|class|scale|jst|local(?: time)?|shocks"
        r"|gregorian|times|houses|with|at|main ?shock",
        r"観測点|地点|北緯|東経|合計|総数|任意|必須|推定値?|概数|有感|地震|階級?|日本時間|西暦|新暦|"
        r"を?(?:観測した|記録した|感じた)|グレゴリオ暦|単位|表記|最初|本震後?|割合|[°度回件個戸軒棟の計]",
    )
)
_UNITS = {"km": "km", "m": "m", "deg": "", "day": "days?|d|日", "days": "days?|d|日間?"}
_UNITS |= {"covered": _UNITS["day"], "minutes": "min|minutes?|分", "seconds": "sec|seconds?|秒"}
_OTHER_UNIT = re.compile(
    r"(?:deg|degrees)?(?:w|s|west|south)|utc?|gmt|h|hours?|min|minutes?|sec|seconds?|rad|radians"
    r"|years?|months?|weeks?|ft|feet|d+m+s*|per.*|.*%.*|南緯|西経|時間|分|秒|年|度分秒?|旧暦|和暦"
)
_LENGTHS = re.compile("[kcm]?m|mi|miles?|尺|間")


def squeeze(text: str) -> str:
    """Text without its spaces and punctuation."""
    return re.sub(r"[^\w%]|_", "", text)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("_", " ")


@lru_cache(maxsize=4096)
def read_remarks(text: str, column: str) -> tuple[Remark, ...]:
    """What ``text`` says of a column. Words that change nothing, such as its unit, give none."""
    parts = re.split("[,;、，；]", text[:200])
    return tuple(remark for part in parts for remark in _read(part.strip(), column))


def _read(text: str, column: str) -> list[Remark]:
    rest, found = _folded(text), []
    for kind, (columns, forms) in _KINDS.items():
        for value, form in forms.items() if column in columns else ():
            if match := re.search(form, rest):
                found.append(Remark(text, kind, next(filter(None, match.groups()), value)))
                rest = re.sub(form, " ", rest)
    unit = column.rpartition("_")[2]
    if not squeeze(_SAYS_NOTHING.sub("", rest)) or re.fullmatch(
        _UNITS.get(unit, ""), squeeze(rest)
    ):
        return found
    if _OTHER_UNIT.fullmatch(squeeze(rest)) or (
        unit in ("km", "m") and _LENGTHS.fullmatch(squeeze(rest))
    ):
        return [Remark(text, "other unit")]
    # The words left over may turn the rest about, as in 震度1以上を除く: nothing is applied.
    telling = [
        each
        for each in found
        if each.kind == "rate" or (each.kind == "epicentre" and column in COORDINATES)
    ]
    return [replace(each, is_whole=False) for each in telling] or [Remark(text)]


def said_in(note: str, kind: str) -> list[str]:
    """The values of one kind that a title or a note mentions, whatever else it says."""
    rest, values = _folded(note[:1000]), []
    for value, form in _KINDS[kind][1].items():
        values += [next(filter(None, each.groups()), value) for each in re.finditer(form, rest)]
        rest = re.sub(form, " ", rest)
    return values
