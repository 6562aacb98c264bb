"""Intensity scales, and their classes as intervals of a continuous intensity.

Class n runs from n - 0.5 to n + 0.5 on every scale. JMA's 5 and 6 split at 5.0 and 6.0.
"""

import math
import re
import unicodedata

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr

SCALES = ("JMA", "MMI", "MSK", "EMS", "MCS")
TWELVE_DEGREE = "12-degree"
"""Stands for a scale that is not named, but whose values do not look like JMA's."""

JMA_CLASSES = {
    "0": (-math.inf, 0.5),
    "1": (0.5, 1.5),
    "2": (1.5, 2.5),
    "3": (2.5, 3.5),
    "4": (3.5, 4.5),
    "5-": (4.5, 5.0),
    "5+": (5.0, 5.5),
    "6-": (5.5, 6.0),
    "6+": (6.0, 6.5),
    "7": (6.5, 7.5),
    "5": (4.5, 5.5),
    "6": (5.5, 6.5),
}
"""The ten classes in use since 1996, then the undivided 5 and 6 of earlier years."""

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_DEGREES = {"0": (-math.inf, 1.5), "1": (-math.inf, 1.5)} | {
    str(degree): (degree - 0.5, degree + 0.5) for degree in range(2, 13)
}
# The letters of the Italian and European archives. The ranges are our assumption.
_DESCRIPTIONS = {"SF": "2-3", "HF": "4-5", "SD": "5-6", "D": "6-7", "HD": "7-10"}
USAMI_LETTERS = {"E": (3.5, math.inf), "e": (0.5, 3.5)}
"""For a record that says only 大地震 or 地震. The ranges are our assumption, and not Usami's."""
_NOT_RECEIVED = re.compile(
    r"5-以上(?:と(?:考えられる|推定される?)が?.{0,20}|\(?(?:と?推定)?[・、]?未入電\)?)"
)
_QUERIED = re.compile(r"\((.+)\)|\[(.+)\]|(.+?)\(?\?\)?")
_FELT = ("F", "FELT", "有感")
_NOT_FELT = ("NF", "NOTFELT", "UNFELT", "無感")
_SCALE_NAMES = {
    "JMA": "JMA|SHINDO|気象庁",
    "MCS": "MCS|CANCANI",
    "MMI": "MMI?|MERCALLI|メルカリ",
    "MSK": "MSK",
    "EMS": "EMS",
}
_GLYPHS = str.maketrans("〇一二三四五六七弱強‐‑‒–—―−ー〜", "01234567-+--------~")
_CLASS = r"([0-9]{1,2}|[IVX]{1,4})([-+]?)"
_RANGE = re.compile(rf"{_CLASS}(?:(?:[-~/、]|TO|\.\.){_CLASS})?")
_DECIMAL = re.compile(r"-?[0-9]{1,2}\.[0-9]+")
_BOUND = re.compile(r"(>=|[≥≧>]|<=|[≤≦<])(.+)|(.+)(以上|以下|未満)")


def scale_named(text: str) -> str | None:
    """The scale that some words name, if any.

    >>> scale_named("EMS-98"), scale_named("Intensity (MSK64)"), scale_named("comments")
    ('EMS', 'MSK', None)
    """
    upper = unicodedata.normalize("NFKC", text).upper()
    for scale, pattern in _SCALE_NAMES.items():
        if re.search(rf"(?<![A-Z])I?(?:{pattern})(?![A-Z])", upper):
            return scale
    return None


def parse_scale(text: str) -> str:
    """One of :data:`SCALES`, from a name such as ``ems-98``."""
    scale = TWELVE_DEGREE if text == TWELVE_DEGREE else scale_named(text)
    if scale is None:
        raise InputError(
            tr(
                "{text!r} is not an intensity scale. Use one of {scales}.",
                text=text,
                scales=joined(SCALES),
            )
        )
    return scale


def _plain(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).upper().translate(_GLYPHS).split())
    plain = re.sub(r"^震度|(?<![0-9IVX]) | (?![0-9IVX])", "", plain)
    plain = re.sub(r"^約(?=.)|(?<=.)(?:程度|相当|くらい|位|と推定)$", "", plain)
    if re.fullmatch(r"[0-9]([.,][0-9]+)?E[-+][0-9]{2}", plain):  # as NumPy writes numbers
        return f"{float(plain.replace(',', '.')):g}"
    plain = re.sub("LOWER|WEAK", "-", re.sub("UPPER|STRONG", "+", plain))
    return re.sub(r"^([0-9]+),([0-9]+)$", r"\1.\2", plain)


def scale_label(scale: str) -> str:
    """A scale's name for a message."""
    return tr("12-degree") if scale == TWELVE_DEGREE else scale


def is_not_received(text: str) -> bool:
    """Whether it is JMA's 5弱以上未入電, for a station that sent nothing."""
    return _NOT_RECEIVED.fullmatch(_plain(text)) is not None


def is_queried(text: str) -> bool:
    """Whether a value is marked as unsure, as ``(5)`` and ``5?`` are."""
    return _QUERIED.fullmatch(_plain(text)) is not None


def _unqueried(text: str) -> str:
    queried = _QUERIED.fullmatch(plain := _plain(text))
    return next(filter(None, queried.groups())) if queried else plain


def scale_implied(text: str) -> str | None:
    """``JMA`` or :data:`TWELVE_DEGREE` where the way a value is written tells, else None."""
    plain = _unqueried(text)
    if re.search(r"[56](\+|-(?![0-9IVX]))", plain) or re.search("[弱強]", text):
        return "JMA"
    numbers = re.findall(r"[0-9]+(?:\.[0-9]+)?", plain)
    roman = re.fullmatch("[IVX]+", re.sub("TO|[^A-Z]", "", plain))
    if roman or plain in _DESCRIPTIONS or any(7.5 <= float(number) <= 12 for number in numbers):
        return TWELVE_DEGREE
    return None


def parse_intensity(
    text: str, scale: str | None = "JMA", *, measured: bool = False
) -> tuple[float, float]:
    """The interval of continuous intensity that ``text`` stands for.

    ``4.0`` is class 4, and ``6.5`` on a 12-degree scale is VI-VII, unless the value is known to be
    ``measured``. With no scale, the way the value is written decides, and then JMA.

    >>> [parse_intensity(text) for text in ("4", "4.7", "5弱", "5-6", "F")]
    [(3.5, 4.5), (4.65, 4.75), (4.5, 5.0), (4.5, 6.5), (0.5, inf)]
    >>> parse_intensity("VI-VII", "EMS"), parse_intensity("NF", "EMS")
    ((5.5, 7.5), (-inf, 1.5))
    """
    scale = parse_scale(scale or scale_implied(text) or "JMA")
    if scale == "JMA" and (letter := USAMI_LETTERS.get(unicodedata.normalize("NFKC", text))):
        return letter
    plain = ">=5-" if is_not_received(text) else _unqueried(text)
    if bound := _BOUND.fullmatch(plain):
        inner = _interval(bound[2] or bound[3], scale, measured)
        sign = bound[1] or bound[4]
        if inner and sign in (">=", "≥", "≧", "以上", ">"):
            interval = inner[sign == ">"], math.inf
        else:
            interval = (-math.inf, inner[sign not in ("<", "未満")]) if inner else (0, 0)
    else:
        interval = _interval(plain, scale, measured) or (0, 0)
    if interval[0] < interval[1]:
        return interval
    if plain in ("-5", "-6"):
        raise InputError(
            tr(
                "{text!r} may be a {degree}- that Excel changed. Write {degree}弱.",
                text=text,
                degree=plain[1],
            )
        )
    if re.fullmatch(r"[0-9]{1,2}[-./ ]+[^\W\d]{3,9}\.?", text) and not re.search(
        "[弱強以未]", text
    ):
        raise InputError(
            tr(
                "{text!r} may be a range that a spreadsheet turned into a date. Write it again "
                "with ~, as in 4~5.",
                text=text,
            )
        )
    examples = "4, 5-, 5強, 4.7, 5-6" if scale == "JMA" else "6, VI, VI-VII, 6.5"
    raise InputError(
        tr(
            "{text!r} is not an intensity on the {scale} scale. Write it like {examples}, F "
            "(felt) or NF (not felt), or leave it blank if it is unknown.",
            text=text,
            scale=scale_label(scale),
            examples=examples,
        )
    )


def _interval(plain: str, scale: str, measured: bool) -> tuple[float, float] | None:
    classes = JMA_CLASSES if scale == "JMA" else _DEGREES
    if plain in _NOT_FELT:
        return classes["0"]
    if plain in _FELT:
        return classes["0"][1], math.inf
    if _DECIMAL.fullmatch(plain) or (measured and re.fullmatch("-?[0-9]{1,2}", plain)):
        value = float(plain)
        if value.is_integer() and not measured:
            return classes.get(str(int(value)))
        if not (-3 <= value < 7.5 if scale == "JMA" else 1 <= value <= 12):
            return None
        if scale != "JMA" and value % 1 == 0.5 and not measured:
            return classes[str(int(value))][0], value + 1
        if scale != "JMA" and value == 1:
            return classes["1"]
        return round(value - 0.05, 6), round(value + 0.05, 6)
    match = _RANGE.fullmatch(plain if scale == "JMA" else _DESCRIPTIONS.get(plain, plain))
    if match is None:
        return None
    first, last = (
        classes.get((str(_ROMAN.index(number) + 1) if number in _ROMAN else number) + half)
        for number, half in (
            match.group(1, 2),
            match.group(3, 4) if match[3] else match.group(1, 2),
        )
    )
    return (first[0], last[1]) if first and last else None


def format_intensity(low: float, high: float, scale: str | None = "JMA") -> str:
    """An interval as :func:`parse_intensity` reads it; an unknown one is empty.

    >>> format_intensity(4.5, 5.0), format_intensity(5.5, 7.5, "MSK"), format_intensity(4.65, 4.75)
    ('5-', 'VI-VII', '4.7')
    """
    classes = JMA_CLASSES
    if scale not in (None, "JMA"):
        classes = {roman: _DEGREES[str(degree)] for degree, roman in enumerate(_ROMAN, 1)}
    names = {interval: name for name, interval in classes.items()}
    first = {interval[0]: name for interval, name in names.items()}.get(low)
    last = {interval[1]: name for interval, name in names.items()}.get(high)
    if (low, high) in names:
        return names[low, high]
    if math.isinf(high):
        if math.isinf(low):
            return ""
        return "F" if low == min(names)[1] else f">={first or round(low + 0.05, 2)}"
    if math.isinf(low):
        return f"<={last or round(high - 0.05, 2)}"
    if first and last:
        return f"{first}{'~' if classes is JMA_CLASSES else '-'}{last}"
    return str(round((low + high) / 2, 2) + 0.0)
