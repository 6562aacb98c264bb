"""Tables of the main shock's intensities and damage."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.intensity import (
    TWELVE_DEGREE,
    parse_intensity,
    parse_scale,
    scale_implied,
    scale_named,
)
from felt_inverse.locale import tr
from felt_inverse.records.formats.intensity_files import read_intensity_table
from felt_inverse.records.observations.arrays import Intensities, Sites
from felt_inverse.records.observations.sites import house_column, repeats, site_columns
from felt_inverse.records.tables.cells import is_missing, parse_decimal
from felt_inverse.records.tables.table import Table, TableLike

QUALITY_SD = (0.0, 0.3, 0.6, 0.9, 1.2)
"""Our assumption of the doubt, in intensity units, that qualities A to E (or 1 to 5) add."""
WEIGHT_SD = 0.5
"""Our assumption of the doubt that half the table's greatest weight adds."""

_QUALITY_WORDS = (
    "a 1 good high sure 高 良 確実",
    "b 2 fair medium 中 可",
    "c 3 poor low doubtful uncertain 低 不確実",
    "d 4",
    "e 5",
)


def read_intensities(
    table: TableLike | Intensities,
    *,
    event: str | int | None = None,
    scale: str | None = None,
    encoding: str | None = None,
    sites: Sites | None = None,
) -> Intensities:
    """Read a table of ``site``, ``latitude``, ``longitude`` and ``intensity`` or house counts.

    QUake-MD, macroseismic QuakeML, EQIAT and DYFI files are recognised by their content. ``event``
    picks one earthquake from a file of several, and ``scale`` names the scale where the table
    does not. Coordinates may come from ``sites`` instead.

    >>> import pandas as pd
    >>> felt = read_intensities(pd.DataFrame({"site": ["A", "B"], "lat": [34.7, 35.0],
    ...     "lon": [135.5, 135.8], "震度": ["5弱", "F"]}))
    >>> felt.low, felt.high, felt.scale
    (array([4.5, 0.5]), array([ 5., inf]), 'JMA')
    """
    if isinstance(table, Intensities):
        return table
    cells, usual_scale = read_intensity_table(table, event, encoding, placed=sites is None)
    places = site_columns(cells, sites)
    cells.notice(
        repeats(places),
        tr("a duplicate of an earlier site. Each row counts as an observation of its own."),
    )
    low, high, scale = intensity_column(cells, scale and parse_scale(scale), usual_scale)
    extra_sd = _extra_sd(cells)
    collapsed, half_collapsed = _damage(cells, places.houses)
    places = replace(places, origin=cells.finish())
    return Intensities(places, low, high, extra_sd, collapsed, half_collapsed, scale)


def read_damage(table: TableLike, *, encoding: str | None = None) -> Intensities | None:
    """A table of sites as :func:`read_intensities` reads it, if it counts collapsed houses."""
    try:
        cells, _ = read_intensity_table(table, None, encoding, placed=True)
    except InputError:
        return None
    return read_intensities(table, encoding=encoding) if "collapsed" in cells else None


def intensity_column(
    table: Table, asked: str | None, usual: str | None = None
) -> tuple[Floats, Floats, str | None]:
    """Each row's interval, and the scale: the one stated, ``asked`` for, ``usual`` or implied."""
    table.restore_ranges("intensity")
    scale = _scale(table, asked, usual)
    measured = _is_measured(table, scale)
    low, high = table.intervals(
        "intensity",
        lambda cell: parse_intensity(cell, scale or "JMA", measured=measured),
        (-math.inf, math.inf),
    )
    return low, high, scale


def _scale(table: Table, asked: str | None, usual: str | None) -> str | None:
    header = table.headers.get("intensity", "")
    table.layout.take("intensity", "scale")
    stated = set(table.parse("scale", parse_scale, None)) | {scale_named(header)}
    named = sorted(scale for scale in stated if scale)
    if len(named) > 1:
        cause = f"mixes the scales {' and '.join(named)}. Convert them to one, or split the table."
        table.problem(None, "scale", cause)
        table.cells.pop("intensity", None)
    elif named and asked not in (None, named[0]):
        table.problem(
            None,
            None,
            tr("is on the {named} scale, where {asked} was expected.", named=named[0], asked=asked),
        )
    cells = table.text("intensity")
    implied = {scale_implied(cell): cell for cell in reversed(dict.fromkeys(cells))}
    if not named and asked == "JMA" and usual:
        table.problem(
            None,
            None,
            tr("is in a format for {usual} and its like, where JMA was expected.", usual=usual),
        )
    elif not named and asked == "JMA" and TWELVE_DEGREE in implied:
        table.notice(
            [cells.index(implied[TWELVE_DEGREE])],
            tr(
                "{implied} looks like a 12-degree value, but was read as JMA.",
                implied=implied[TWELVE_DEGREE],
            ),
        )
    if scale := (named[0] if named else asked or usual):
        return scale
    if "JMA" in implied and TWELVE_DEGREE in implied:
        jma, other = implied["JMA"], implied[TWELVE_DEGREE]
        cause = (
            f"{other!r} looks like a 12-degree scale, but {jma!r} in row "
            f"{table.rows[cells.index(jma)]} is JMA's. Use one scale; a scale column can name it."
        )
        table.problem(cells.index(other), "intensity", cause)
        table.cells.pop("intensity")
    if TWELVE_DEGREE in implied and not _is_jma_in_roman(table):
        return TWELVE_DEGREE
    return "JMA" if any(implied) or "計測震度" in header else None


def _is_jma_in_roman(table: Table) -> bool:
    """Japanese catalogues write JMA's classes in Roman numerals too, under the word 震度."""
    cells = {cell for cell in table.text("intensity") if not is_missing(cell)}
    if not cells or "震度" not in table.headers["intensity"]:
        return False
    try:
        for cell in cells:
            parse_intensity(cell, "JMA")
    except InputError:
        return False
    table.remark(
        tr("the Roman numerals were read as JMA classes. A column named scale can say otherwise."),
    )
    return True


def _is_measured(table: Table, scale: str | None) -> bool:
    """Whether the column holds measurements, among which 4 is 4.0 and not the whole of class 4."""
    if re.search("計測|instrumental|cdi", table.headers.get("intensity", "").lower()):
        return True
    cells = Counter(filter(None, table.text("intensity")))
    tenths = re.compile(r"[.,][1-9]" if scale in (None, "JMA") else r"[.,][1-46-9]")
    decimals = (cell for cell in cells if tenths.search(unicodedata.normalize("NFKC", cell)))
    return sum(cells[cell] for cell in decimals) > max(0.7 * cells.total(), 5)


def _quality_sd(cell: str) -> float:
    plain = re.sub(r"[.,]0+$", "", unicodedata.normalize("NFKC", cell).lower())
    for words, extra_sd in zip(_QUALITY_WORDS, QUALITY_SD, strict=True):
        if plain in words.split():
            return extra_sd
    raise InputError(
        tr(
            "{cell!r} is not a quality. Use A (best) to E, or 1 (best) to 5. For numbers where "
            "more is better, call the column weight.",
            cell=cell,
        )
    )


def _weight(cell: str) -> float:
    if (weight := parse_decimal(cell)) < 1e-9 or weight > 1e9:
        raise InputError(
            tr("{cell} is not a weight above 0. To leave the row out, remove it.", cell=cell)
        )
    return weight


def _extra_sd(table: Table) -> Floats:
    variance = np.array(table.parse("quality", _quality_sd, 0.0)) ** 2
    variance += np.nan_to_num(table.numbers("extra_sd", 0, 6)) ** 2
    weight = np.array(table.parse("weight", _weight, math.nan))
    if np.isfinite(weight).any():
        variance += WEIGHT_SD**2 * np.nan_to_num(np.nanmax(weight) / weight - 1)
    return np.asarray(np.sqrt(variance))


def _damage(table: Table, houses: Floats) -> tuple[Floats, Floats]:
    collapsed, half = house_column(table, "collapsed"), house_column(table, "half_collapsed")
    damaged = np.nan_to_num(collapsed) + np.nan_to_num(half)
    for index in np.flatnonzero(damaged > houses):
        kind = "collapsed" if collapsed[index] > houses[index] else "collapsed and half-collapsed"
        number = collapsed[index] if kind == "collapsed" else damaged[index]
        cause = f"there are more {kind} houses ({number:.0f}) than houses ({houses[index]:.0f})."
        table.problem(int(index), "collapsed", cause)
    if "intensity" not in table.headers and np.isnan(houses).all():
        table.problem(None, None, tr("needs a column 'houses' beside the collapsed houses."))
    table.notice(
        np.flatnonzero(np.isfinite(collapsed) & np.isnan(houses)),
        tr("collapsed houses without the number of houses give no ratio, and are not used."),
    )
    return collapsed, half
