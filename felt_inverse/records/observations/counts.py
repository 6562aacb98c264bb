"""Tables of how many shocks each site felt."""

import math
import re
import unicodedata
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.intensity import parse_intensity
from felt_inverse.locale import tr
from felt_inverse.records.count_words import format_count, parse_count
from felt_inverse.records.observations.arrays import Counts, Sites
from felt_inverse.records.observations.repeats import point_out_same_places, refuse_repeated_keys
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.observations.unused import point_out_catalogue, point_out_unused
from felt_inverse.records.observations.window_columns import WINDOW_COLUMNS, window_columns
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.cells import cell_text, with_decimal_point
from felt_inverse.records.tables.headers.remarks import said_in
from felt_inverse.records.tables.table import Needs, Table, TableLike, read_table

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "COLUMNS",
    "COUNT_COLUMNS",
    "count_column",
    "counts_frame",
    "format_count",
    "read_counts",
]

COUNT_COLUMNS = {
    "count": (
        *("counts", "felt_count", "felt_counts", "n_felt", "number_of_shocks", "shocks"),
        *("aftershocks", "回数", "有感回数", "有感地震回数", "地震回数", "余震回数", "有感地震数"),
        *("余震数", "度数"),
    ),
    "count_min": ("count_low", "min_count", "回数下限", "最小回数"),
    "count_max": ("count_high", "max_count", "回数上限", "最大回数"),
}
COLUMNS = {
    **SITE_COLUMNS,
    **COUNT_COLUMNS,
    "background": ("background_count", "背景", "背景回数", "平常回数", "常時回数"),
    "threshold": ("min_intensity", "しきい値", "閾値", "下限震度"),
    **WINDOW_COLUMNS,
    "event": ("earthquake", "地震名"),
}
_MOST_SHOCKS = 10_000_000
_DATE_SERIALS = (36_526, 55_000)
"""A spreadsheet's numbers for the days from 2000 to 2050."""


def read_counts(
    table: TableLike | Counts,
    *,
    encoding: str | None = None,
    sites: Sites | None = None,
    gazetteer: Gazetteer | None = None,
) -> Counts:
    """Read how many shocks each site felt. A blank count is unknown, and 0 is a real zero.

    Parameters
    ----------
    table : path, DataFrame or GeoDataFrame
        With ``site``, ``latitude``, ``longitude`` and ``count``.
    encoding : str, optional
        The file's code page, if it is misjudged.
    sites : Sites, optional
        Gives what a row leaves out, such as its coordinates, by the site's key.
    gazetteer : Gazetteer, optional
        Places the rows that have a name and no coordinates. By default the bundled one does.

    Returns
    -------
    Counts
        Each site's least and greatest number of shocks. Read its ``warnings``.

    Examples
    --------
    >>> import pandas as pd
    >>> counts = read_counts(pd.DataFrame({"site": ["A", "B", "C"], "lat": [34.7, 35.0, 34.5],
    ...     "lon": [135.5, 135.8, 136.5], "count": ["廿四五度", ">=10", None]}))
    >>> counts.low, counts.high
    (array([24., 10.,  0.]), array([25., inf, inf]))
    """
    if isinstance(table, Counts):
        return table
    required: Needs = [KEY, ("count", "count_min")]
    cells = read_table(table, COLUMNS, required=required, encoding=encoding)
    places = site_columns(cells, sites, gazetteer=gazetteer)
    if len(events := set(cells.text("event")) - {""}) > 1:
        cells.problem(
            None, "event", tr("names {count} earthquakes. Keep the rows of one.", count=len(events))
        )
    else:
        refuse_repeated_keys(
            cells, places, tr("Merge the rows, or give each diary a key of its own.")
        )
    _refuse_rates(cells)
    low, high = count_column(cells, (0.0, math.inf))
    window_days, covered, share = window_columns(cells)
    background = cells.numbers("background", 0, _MOST_SHOCKS)
    cells.point_out_nines("background", background)
    counts = Counts(
        places,
        low,
        high,
        background=background,
        threshold=_thresholds(cells),
        covered=np.fromiter(covered, dtype=object, count=len(covered)),
        share=share,
        window_days=window_days,
    )
    point_out_same_places(cells, places, [low, high], periods=covered)
    point_out_catalogue(cells, places)
    point_out_unused(cells)
    return replace(counts, sites=replace(places, origin=cells.finish()))


def _refuse_rates(table: Table) -> None:
    for column in COUNT_COLUMNS:
        if rate := table.layout.take(column, "rate"):
            cause = tr(
                "{remark!r} makes it a rate, and a count is the total of a window. Multiply it by "
                "the time, and give the window's length in a column named window_days.",
                remark=rate.text,
            )
            table.problem(None, column, cause)
            table.ignore(column)
    if table.layout.take("background", "rate"):
        table.ignore("background", tr("a rate"))
        table.remark(
            tr(
                "column {header} is a rate, and was ignored. Give the background as the ordinary "
                "count of a whole window.",
                header=table.headers["background"],
            )
        )


def _thresholds(table: Table) -> Floats:
    """From the column, or else from the count's header, as in 回数（震度1以上）."""
    stated = math.nan
    for column in COUNT_COLUMNS:
        if remark := table.layout.take(column, "threshold"):
            try:
                stated = _threshold(f">={remark.value}")
            except InputError as error:
                table.problem(None, column, str(error))
            table.layout.note(column, tr("threshold {intensity}", intensity=remark.value.upper()))
    thresholds = np.array(table.parse("threshold", _threshold, stated), dtype=float)
    noted = {value for note in table.layout.notes for value in said_in(note, "threshold")}
    if noted - {"2"} and np.isnan(thresholds).all():
        table.remark(
            tr(
                "a title or note speaks of intensity {intensity} or more, but the counts were "
                "taken to begin at 2. If they do not, add a column named threshold.",
                intensity=min(noted - {"2"}).upper(),
            )
        )
    return thresholds


def count_column(table: Table, blank: tuple[float, float]) -> tuple[Floats, Floats]:
    """Each row's least and most shocks, from ``count`` or from ``count_min`` and ``count_max``."""

    def count(cell: str) -> tuple[float, float]:
        if cell.isascii() and cell.isdigit():
            bounds = float(cell), float(cell)
        elif table.decimal_comma:
            bounds = parse_count(with_decimal_point(cell, decimal_comma=True))
        else:
            bounds = parse_count(cell)
        if bounds[0] > _MOST_SHOCKS:
            raise InputError(tr("{cell} is more shocks than anyone has felt.", cell=cell))
        return bounds

    if "count" in table or "count_min" not in table:
        for column in ("count_min", "count_max"):
            if any(table.cells.get(column, ())):
                table.remark(
                    tr(
                        "column {header} was not used. Write a range in the count, as 7-8, or give "
                        "count_min and count_max alone.",
                        header=table.headers[column],
                    )
                )
        table.restore_ranges("count")
        low, high = table.intervals("count", count, blank)
    else:
        least, most = (
            table.numbers(f"count_{end}", 0, _MOST_SHOCKS, whole=True) for end in ("min", "max")
        )
        neither = np.isnan(least) & np.isnan(most)
        low = np.where(neither, blank[0], np.nan_to_num(least))
        high = np.where(neither, blank[1], np.nan_to_num(most, nan=math.inf))
        for index in np.flatnonzero(low > high):
            table.problem(int(index), "count_max", tr("is less than the least count."))
    serial = (low >= _DATE_SERIALS[0]) & (low < _DATE_SERIALS[1])
    table.point_out_nines("count", np.where(serial | np.isinf(high), math.nan, high))
    table.notice(
        np.flatnonzero(serial & (low > 3 * low[~serial].max(initial=0))),
        tr("the count may be a spreadsheet's number for a date, made from a range such as 7-8."),
    )
    return low, high


def _threshold(cell: str) -> float:
    written = unicodedata.normalize("NFKC", cell).replace(",", ".")
    bare = re.sub(r"^(>=|[≥≧])|以上$", "", written).strip()
    # A float column writes class 2 as 2.0, so an instrumental 2.0 has to be written >=2.0.
    decimal = re.fullmatch(r"[0-9]\.[0-9]+", bare)
    if decimal and (bare != written or float(bare) % 1):
        value = float(bare)
    else:
        try:
            value = parse_intensity(bare)[0]
        except InputError:
            value = math.nan
    if not 0 <= value <= 7:
        raise InputError(
            tr(
                "{cell!r} is not a threshold. Give the least JMA class counted (1 to 7), or an "
                "instrumental intensity such as 1.5.",
                cell=cell,
            )
        )
    return value


def counts_frame(counts: Counts) -> "pd.DataFrame":
    """Counts as the table that :func:`read_counts` reads back.

    Parameters
    ----------
    counts : Counts
        As a reader or a simulation gives them.

    Returns
    -------
    DataFrame
        One row a site, without the columns that say nothing.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"地点": ["A"], "緯度": [35], "経度": [136], "回数": ["七八度"]})
    >>> counts_frame(read_counts(table)).to_dict("records")
    [{'site': 'A', 'latitude': 35.0, 'longitude': 136.0, 'count': '7~8'}]
    """
    import pandas as pd

    sites = counts.sites
    exact = bool((counts.low == counts.high).all())
    columns: dict[str, Any] = {
        "site": sites.site,
        "name": sites.name,
        "latitude": sites.latitude,
        "longitude": sites.longitude,
        "count": counts.low.astype(int)
        if exact
        else list(map(format_count, counts.low, counts.high)),
        "background": counts.background,
        "threshold": [f">={t:.1f}" if t % 1 == 0 else t for t in counts.threshold.tolist()],
        "window_days": np.full(len(counts), counts.window_days or math.nan),
        "covered": [
            ";".join(f"{cell_text(start)}~{cell_text(end)}" for start, end in spans)
            for spans in counts.covered
        ],
        "share": np.where(counts.share == 1, math.nan, counts.share),
    }
    columns |= {name: getattr(sites, name) for name in SITE_COLUMNS if hasattr(sites, name)}
    needed = ("site", "latitude", "longitude", "count")
    return pd.DataFrame(
        {
            name: cells
            for name, cells in columns.items()
            if name in needed or any(map(cell_text, cells))
        }
    )
