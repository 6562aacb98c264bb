"""The column of intensities: its scale, and each cell's interval."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.intensity import (
    TWELVE_DEGREE,
    USAMI_LETTERS,
    is_not_received,
    is_queried,
    parse_intensity,
    parse_scale,
    scale_implied,
    scale_named,
)
from felt_inverse.locale import joined, tr
from felt_inverse.records.tables.cells import is_missing
from felt_inverse.records.tables.headers.remarks import said_in
from felt_inverse.records.tables.table import Table

INTENSITY_COLUMNS = {
    "intensity": (
        *("intensities", "震度", "震度階級", "震度階", "推定震度", "気象庁震度", "計測震度"),
        *("instrumental_intensity", "shindo"),
        *("jma", "jma_intensity", "intensity_jma", "mmi", "msk", "msk64", "ems", "ems98", "mcs"),
        *("iobs", "cdi", "icorr", "iraw", "int"),
    ),
    "scale": ("intensity_scale", "尺度"),
}
_MEASURED_HEADER = re.compile("計測|instrumental|cdi|icorr")


def intensity_column(
    table: Table, asked: str | None, usual: str | None = None
) -> tuple[Floats, Floats, str | None]:
    """Each row's interval, and the scale: the one stated, ``asked`` for, ``usual`` or implied."""
    table.restore_ranges("intensity")
    scale = _stated_scale(table, asked, usual) or _implied_scale(table)
    measured = _is_measured(table, scale)
    low, high = table.intervals(
        "intensity",
        lambda cell: parse_intensity(cell, scale or "JMA", measured=measured),
        (-math.inf, math.inf),
    )
    if scale:
        table.layout.note("intensity", scale)
    if measured:
        table.layout.note("intensity", tr("measurements"))
    elif scale in (None, "JMA"):
        _point_out_halves(table)
    _point_out_notations(table)
    return low, high, scale


def _implied(table: Table) -> dict[str | None, str]:
    """The first cell that implies each scale."""
    return {scale_implied(cell): cell for cell in reversed(dict.fromkeys(table.text("intensity")))}


def _stated_scale(table: Table, asked: str | None, usual: str | None) -> str | None:
    while table.layout.take("intensity", "scale"):
        pass
    stated = set(table.parse("scale", parse_scale, None))
    named = sorted(filter(None, stated | {scale_named(table.headers.get("intensity", ""))}))
    if len(named) > 1:
        cause = tr(
            "mixes the scales {scales}. Convert them to one, or split the table.",
            scales=joined(named),
        )
        table.problem(None, "scale", cause)
        table.ignore("intensity")
    elif named and asked not in (None, named[0]):
        cause = tr(
            "is on the {named} scale, where {asked} was expected.", named=named[0], asked=asked
        )
        table.problem(None, None, cause)
    elif not named and asked == "JMA" and usual:
        cause = tr("is in a format for {usual} and its like, where JMA was expected.", usual=usual)
        table.problem(None, None, cause)
    elif not named and asked == "JMA" and not _has_split_classes_in_roman(table):
        cell = _implied(table).get(TWELVE_DEGREE)
        table.notice(
            [table.text("intensity").index(cell)] if cell else [],
            tr("{cell} looks like a 12-degree value, but was read as JMA.", cell=cell),
        )
    return named[0] if named else asked or usual


def _implied_scale(table: Table) -> str | None:
    implied, cells = _implied(table), table.text("intensity")
    header = table.headers.get("intensity", "")
    if TWELVE_DEGREE not in implied:
        if "JMA" in implied or "計測震度" in header:
            return "JMA"
        _point_out_noted_scale(table)
        return None
    # Japanese catalogues write JMA's classes in Roman numerals too.
    if _has_split_classes_in_roman(table):
        return "JMA"
    if "震度" in header and _are_all_jma(cells):
        table.remark(
            tr(
                "the Roman numerals were read as JMA classes. A column named scale can say "
                "otherwise."
            )
        )
        return "JMA"
    if "JMA" in implied:
        cause = tr(
            "{other!r} looks like a 12-degree scale, but {jma!r} in row {row} is JMA's. Use one "
            "scale; a scale column can name it.",
            other=implied[TWELVE_DEGREE],
            jma=implied["JMA"],
            row=table.rows[cells.index(implied["JMA"])],
        )
        table.problem(cells.index(implied[TWELVE_DEGREE]), "intensity", cause)
        table.ignore("intensity")
    return TWELVE_DEGREE


def _point_out_noted_scale(table: Table) -> None:
    notes = (note for note in table.layout.notes if said_in(note, "scale"))
    if "intensity" in table and (noted := set(map(scale_named, notes)) - {None, "JMA"}):
        table.remark(
            tr(
                "a title or note speaks of {scale}, which was not taken for the table's scale. If "
                "it is, give --scale {scale}.",
                scale=min(map(str, noted)),
            )
        )


def _has_split_classes_in_roman(table: Table) -> bool:
    cells = unicodedata.normalize("NFKC", "\n".join(set(table.text("intensity"))))
    return re.search("[IV] ?[弱強]", cells.upper()) is not None


def _are_all_jma(cells: list[str]) -> bool:
    try:
        for cell in set(cells):
            if not is_missing(cell):
                parse_intensity(cell, "JMA")
    except InputError:
        return False
    return True


def _fractions(table: Table) -> Counter[str]:
    """How many cells have each first decimal other than 0."""
    found: Counter[str] = Counter()
    for cell, times in Counter(table.text("intensity")).items():
        if tenth := re.search(r"[.,]([1-9])", unicodedata.normalize("NFKC", cell)):
            found[tenth[1]] += times
    return found


def _is_measured(table: Table, scale: str | None) -> bool:
    """Whether the column holds measurements, among which 4 is 4.0 and not the whole of class 4."""
    if _MEASURED_HEADER.search(table.headers.get("intensity", "").lower()):
        return True
    fractions = _fractions(table)
    if scale not in (None, "JMA") or set(fractions) == {"5"}:
        del fractions["5"]
    return fractions.total() > max(0.7 * sum(map(bool, table.text("intensity"))), 5)


def _point_out(table: Table, is_odd: Callable[[str], object], caveat: Notice) -> None:
    cells = table.text("intensity")
    if odd := set(filter(is_odd, set(cells))):
        table.notice((index for index, cell in enumerate(cells) if cell in odd), caveat)


def _point_out_halves(table: Table) -> None:
    if set(_fractions(table)) == {"5"}:
        _point_out(
            table,
            lambda cell: re.search("[.,]5", unicodedata.normalize("NFKC", cell)),
            tr(
                "a value such as 5.5 was read as a measured intensity, 5.45 to 5.55. If it means "
                "5 to 6, write 5-6; if it means upper 5, write 5+."
            ),
        )


def _point_out_notations(table: Table) -> None:
    _point_out(
        table,
        lambda cell: unicodedata.normalize("NFKC", cell) in USAMI_LETTERS,
        tr(
            "Usami's E (大地震) was read as JMA 4 or more, and e (地震) as 1 to 3. These ranges "
            "are our assumption: to use others, write them in place of the letters."
        ),
    )
    _point_out(
        table,
        is_not_received,
        tr(
            "5弱以上未入電 was read as 5- or more. It is JMA's estimate for a station that sent "
            "nothing, and no observation."
        ),
    )
    _point_out(
        table,
        is_queried,
        tr(
            "an intensity with brackets or a question mark was read like any other. To give it "
            "less weight, write a range or add a column named quality."
        ),
    )
