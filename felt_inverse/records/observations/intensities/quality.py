"""How far each intensity can be trusted: flags, grades, weights and numbers of responses."""

import math
import re
import unicodedata

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.observations.unused import is_flagged
from felt_inverse.records.tables.cells import parse_decimal
from felt_inverse.records.tables.table import Table

QUALITY_COLUMNS = {
    "quality": ("qiobs", "reliability", "信頼度", "品質", "確度"),
    "weight": ("重み",),
    "extra_sd": ("uncertainty", "intensity_sd"),
    "stddev": ("intensity_stddev", "mmi_stddev", "standard_deviation", "standard_dev", "標準偏差"),
    "responses": (
        *("no. of responses", "nresp", "n_responses", "num_responses", "number_of_responses"),
        *("num_resp", "n_reports", "number_of_reports", "respondents", "回答数", "回答者数"),
    ),
    "exclude": ("suspect", "excluded", "rejected", "除外"),
    "flag": ("intensity_flag", "mmi_flag", "flags", "flagged", "フラグ"),
}
QUALITY_SD = (0.0, 0.3, 0.6, 0.9, 1.2)
"""Our assumption of the standard deviation, in intensity units, that qualities A to E add."""
WEIGHT_SD = 0.5
"""Our assumption of the standard deviation that half the table's greatest weight adds."""

_QUALITY_WORDS = (
    "a 1 good high sure 高 良 確実",
    "b 2 fair medium 中 可",
    "c 3 poor low doubtful uncertain 低 不確実",
    "d 4",
    "e 5",
)


def leave_out_flagged(table: Table) -> None:
    """Drop the rows whose flag is neither blank nor 0, as ShakeMap does."""
    for column in ("exclude", "flag"):
        flagged = np.array([is_flagged(cell) for cell in table.text(column)], dtype=bool)
        if not flagged.any():
            continue
        header = table.headers[column]
        # Where most rows have a flag, it may as well mark the good ones.
        if column == "flag" and flagged.mean() > 0.5:
            table.ignore(column)
            table.remark(
                tr(
                    "column {header} flags most of the rows, and was not used: every row counts. "
                    "To leave the flagged rows out, name it exclude.",
                    header=header,
                )
            )
        elif flagged.all():
            table.problem(None, column, tr("marks every row to be left out."))
        else:
            table.notice(
                np.flatnonzero(flagged),
                tr("flagged in column {header}, and left out.", header=header),
            )
            table.keep(np.flatnonzero(~flagged).tolist())


def extra_sd(table: Table) -> Floats:
    """The standard deviation that each row adds to the relation's scatter."""
    variance = np.array(table.parse("quality", _quality_sd, 0.0)) ** 2
    variance += np.nan_to_num(table.numbers("extra_sd", 0, 6)) ** 2
    weight = np.array(table.parse("weight", _weight, math.nan))
    if np.isfinite(weight).any():
        variance += WEIGHT_SD**2 * np.nan_to_num(np.nanmax(weight) / weight - 1)
    return np.asarray(np.hypot(np.sqrt(variance), _agency_sd(table)))


def _agency_sd(table: Table) -> Floats:
    """By the number of responses, or else an agency's own figure, which is made from that number.

    ShakeMap writes 0 or -1 for either where it is not known.
    """
    sd = np.full(len(table), math.nan)
    if "quality" in table:
        for column in ("responses", "stddev"):
            table.ignore(column, tr("the quality is given"))
    responses = table.numbers("responses", -1, whole=True)
    table.layout.note("responses", tr("graded A to C") if "responses" in table else "")
    known = responses > 0
    sd[known] = np.take(QUALITY_SD, (responses[known] < 10).astype(int) + (responses[known] < 3))
    if "extra_sd" not in table and not known.all():
        sd = np.where(known, sd, np.maximum(table.numbers("stddev", -1, 6), 0))
    return np.where(np.isnan(sd), 0.0, sd)


def _quality_sd(cell: str) -> float:
    plain = re.sub(r"[.,]0+$", "", unicodedata.normalize("NFKC", cell).lower())
    for words, sd in zip(_QUALITY_WORDS, QUALITY_SD, strict=True):
        if plain in words.split():
            return sd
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
