"""Tables for a terminal, and the cells that they share with a report's tables."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from felt_inverse.output.text.words import columns, rounded, shortened

_NUMBERS = re.compile(r"[-+−–<>≥≤=~±\d.,()% ]*")
_WIDEST_CELL = 120


def cells(values: Iterable[Any], form: str = "", digits: int = 2) -> list[str]:
    """A column as text: numbers in ``form``, or else fractions to significant ``digits``.

    >>> cells([0.1234, None, float("nan"), 1200, "7-8"]), cells([0.1234, None], ".1%")
    (['0.12', '–', '–', '1200', '7-8'], ['12.3%', '–'])
    """

    def cell(value: Any) -> str:
        if value is None or str(value) in ("nan", "<NA>", "NaT"):
            return value if isinstance(value, str) else "–"
        if not isinstance(value, Real) or isinstance(value, bool):
            return str(value)
        if form:
            return format(value, form)
        return str(value) if isinstance(value, Integral) else rounded(float(value), digits)

    return list(map(cell, values))


def are_numbers(texts: Iterable[str]) -> bool:
    """Whether a column holds only numbers, ranges and bounds, and so is set flush right."""
    return all(map(_NUMBERS.fullmatch, texts))


def text_table(table: Any, formats: Mapping[str, str] | None = None) -> str:
    """Aligned columns, in which a Japanese character is two wide and no cell breaks its line.

    ``table`` is a DataFrame, or a mapping from each header to its column. ``formats`` gives some
    columns a format such as ``.2f``; other fractions get two significant digits.

    >>> print(text_table({"site": ["京都", "Osaka"], "km": [5.0, 41.26]}, {"km": ".1f"}))
    site     km
    京都    5.0
    Osaka  41.3
    """
    lines = []
    for header, values in table.items():
        body = cells(values, (formats or {}).get(header, ""))
        texts = [shortened(text, _WIDEST_CELL) for text in (str(header), *body)]
        width, right = max(map(columns, texts)), are_numbers(body)
        pads = (" " * (width - columns(text)) for text in texts)
        lines.append([p + t if right else t + p for t, p in zip(texts, pads, strict=True)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*lines, strict=True))


def text_facts(pairs: Iterable[tuple[str, Any]]) -> str:
    """Names, each beside its value, with no header.

    >>> print(text_facts([("暦", "弘化4年"), ("julian", "1847-04-26")]))
    暦      弘化4年
    julian  1847-04-26
    """
    rows = list(pairs)
    width = max((columns(name) for name, _ in rows), default=0)
    return "\n".join(f"{name}{' ' * (width - columns(name))}  {value}" for name, value in rows)
