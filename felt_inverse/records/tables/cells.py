"""One cell: its text from any Python value, and numbers from that text."""

import datetime
import math
import re
import unicodedata

import numpy as np

from felt_inverse.errors import InputError
from felt_inverse.locale import tr

MISSING = frozenset(
    ("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "unknown", "?", "-", "--", "–", "—")
) | {"―", "ー", "−", "不明", "不詳", "欠測", "未詳", "記載なし", "記録なし", "未入電"}
"""What people and programs write for "not given", in lower case."""

EXCEL_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|#+)")

_BLANKS = " \t\r\n\u3000\xa0\u2009\u202f\u200b\u200e\u200f\u2060\ufeff"
_UNCLEAN = re.compile(f"['{_BLANKS}]")
_SPREADSHEET_WOULD_CHANGE = re.compile(
    r"'*(?:(?!-[0-9.]+(?:e[-+]?[0-9]+)?\Z)\s*[-=+@＝＋－＠]|[0-9]{1,2}[-/][0-9]{1,2}\Z)"
)
_UNIT = re.compile(r"[(\[（]?(?:[-:]*|°[NE]?|deg|degrees|min|k?m|days|[度分秒回日戸軒])[)\]）]?")
_GROUPED = r"[-+]?[1-9][0-9]{0,2}(?:%s[0-9]{3})+(?:%s[0-9]*)?"
_WITH_POINT = re.compile(_GROUPED % ("[,' ]", r"\."))
_WITH_COMMA = re.compile(_GROUPED % ("[.' ]", ","))
_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_MINUS = str.maketrans("−‐‑‒–—’", "------'")

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LOCAL_MONTHS = (
    "januar jän janv gen ene sty oca янв",
    "févr fév fev lut şub фев",
    "mär märz mrz mars mrt мар",
    "avr abr kwi nis апр",
    "mai mag mei maj май мая",
    "juni juin giu cze haz июн",
    "juli juil lug lip tem июл",
    "août aoû ago agu agt sie ağu авг",
    "sept set wrz eyl сен",
    "okt ott out paź eki окт",
    "lis kas ноя",
    "dez déc dic des gru ara дек",
)
"""As spreadsheets shorten them in other languages."""
_MONTH_NUMBERS = {
    word: str(number)
    for number, (month, others) in enumerate(zip(MONTHS, _LOCAL_MONTHS, strict=True), 1)
    for word in (month, *others.split())
}
_DATE_FORMS = tuple(
    re.compile(form + r"(?:[t ]0?0:00(?::00)?)?")
    for form in (
        r"(?:20[0-9]{2}[年년] ?)?([0-9]{1,2})[月월] ?([0-9]{1,2})[日일]",
        r"20[0-9]{2}[-/]([0-9]{1,2})[-/]([0-9]{1,2})",
        r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]20[0-9]{2}",
        r"([0-9]{1,2})[-./ ]+([^\W\d]{3,6})\.?",
        r"([^\W\d]{3,6})[-./ ]+([0-9]{1,2})",
    )
)


def guard(text: str) -> str:
    """Text that a spreadsheet would run as a formula or turn into a date, behind an apostrophe."""
    return "'" + text if _SPREADSHEET_WOULD_CHANGE.match(text) else text


def clean(text: str) -> str:
    """A cell without the space around it, or the apostrophe of :func:`guard`."""
    text = text.strip(_BLANKS)
    return text[1:] if text[:1] == "'" and _SPREADSHEET_WOULD_CHANGE.match(text) else text


def clean_all(cells: list[str]) -> list[str]:
    """A column through :func:`clean`, which most columns can be seen at once not to need."""
    return list(map(clean, cells)) if _UNCLEAN.search("".join(cells)) else cells


def cell_text(value: object) -> str:
    """A value of a DataFrame or a workbook as it would stand in a CSV file."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().replace("NaT", "")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    text = str(value)
    return "" if value is None or text in ("<NA>", "NaT") else text


def is_missing(text: str) -> bool:
    """Whether a cell says "not given"."""
    return not text or unicodedata.normalize("NFKC", text).lower() in MISSING


def is_comment(first: str) -> bool:
    """Whether a row's first cell opens a comment, which a spreadsheet's #REF! does not."""
    return first.lstrip()[:1] == "#" and not EXCEL_ERROR.fullmatch(first.strip())


def is_unit(text: str) -> bool:
    """Whether a cell may stand in a row of units or of ruling, as an empty one may."""
    return _UNIT.fullmatch(text) is not None


def plain_key(key: str) -> str:
    """One form of a key that a Mac (ガ as two characters) or a keyboard (１２) writes otherwise."""
    return key if key.isascii() else unicodedata.normalize("NFKC" if key.isdigit() else "NFC", key)


def plain_code(text: str) -> str:
    """A :func:`plain_key`, or nothing. pandas writes 12 as 12.0 in a column with a blank."""
    return "" if is_missing(text) else re.sub(r"^([0-9]+)[.,]0+$", r"\1", plain_key(text))


def with_decimal_point(text: str, *, decimal_comma: bool) -> str:
    """A number in ASCII without thousands separators. Other text is only normalised.

    ``decimal_comma`` settles what 1,234 and 1.234 mean.
    """
    plain = unicodedata.normalize("NFKC", text).translate(_MINUS)
    if decimal_comma and _WITH_COMMA.fullmatch(plain):
        return re.sub("[.' ]", "", plain).replace(",", ".")
    if not decimal_comma and _WITH_POINT.fullmatch(plain):
        return re.sub("[,' ]", "", plain)
    return re.sub(r"^([-+]?[0-9]*),([0-9]+(?:[eE][-+]?[0-9]+)?)$", r"\1.\2", plain)


def parse_decimal(text: str, *, decimal_comma: bool | None = None) -> float:
    """A finite number. By default a lone point or comma is the decimal mark."""
    plain = text
    if decimal_comma or not _DECIMAL.fullmatch(text):
        comma = not re.search("[.．]", text) if decimal_comma is None else decimal_comma
        plain = with_decimal_point(text, decimal_comma=comma)
    if _DECIMAL.fullmatch(plain) and math.isfinite(value := float(plain)):
        return value
    raise InputError(tr("{text!r} is not a number.", text=text))


def parse_ratio(text: str) -> tuple[float, float]:
    """A number, and the whole that it is a part of: 100 after %, 10 after 割, and else NaN."""
    plain = unicodedata.normalize("NFKC", text)
    whole = {"%": 100.0, "割": 10.0}.get(plain[-1:], math.nan)
    return parse_decimal(text if math.isnan(whole) else plain[:-1].strip()), whole


def range_from_date(text: str) -> str | None:
    """The range that a spreadsheet turned into this date. Ranges rise, so the locale is no matter.

    >>> [range_from_date(text) for text in ("7月8日", "08-Jul", "04. Mai", "2024-08-07", "7")]
    ['7-8', '7-8', '4-5', '7-8', None]
    """
    plain = unicodedata.normalize("NFKC", text).lower()
    for form in _DATE_FORMS:
        if match := form.fullmatch(plain):
            parts = [_MONTH_NUMBERS.get(part, part) for part in match.groups()]
            if all(map(str.isdecimal, parts)):
                low, high = sorted(map(int, parts))
                return f"{low}-{high}" if 0 < low < high and low <= 12 else None
    return None
