"""Tables of single mentions of shaking."""

from collections import Counter
from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.intensity import scale_label
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Reports, Sites
from felt_inverse.records.observations.counts import COUNT_COLUMNS, count_column
from felt_inverse.records.observations.intensities import INTENSITY_COLUMNS, intensity_column
from felt_inverse.records.observations.sites import (
    KEY,
    SITE_COLUMNS,
    placed_by_name,
    site_columns,
    unplaced_rows,
)
from felt_inverse.records.observations.time_columns import TIME_COLUMNS, time_columns
from felt_inverse.records.observations.unused import point_out_catalogue, point_out_unused
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.cells import plain_code
from felt_inverse.records.tables.table import Table, TableLike, read_table

COLUMNS = {
    **SITE_COLUMNS,
    # Here an id numbers the mention, not its place.
    "site": [header for header in SITE_COLUMNS["site"] if header != "id"],
    **COUNT_COLUMNS,
    **INTENSITY_COLUMNS,
    **TIME_COLUMNS,
    "shock": ("shock_id", "地震番号", "地震ID"),
    "text": ("source_text", "words", "原文", "本文", "記事"),
}
_LEAST_PASTED = 8


def read_reports(
    table: TableLike | Reports,
    *,
    encoding: str | None = None,
    sites: Sites | None = None,
    gazetteer: Gazetteer | None = None,
) -> Reports:
    """Read single mentions of shaking, each with its site and its time.

    Parameters
    ----------
    table : path, DataFrame or GeoDataFrame
        With ``site`` and ``time``, one row a mention.
    encoding : str, optional
        The file's code page, if it is misjudged.
    sites : Sites, optional
        Gives the coordinates that the table lacks, by the site's key. Failing that they are NaN.
    gazetteer : Gazetteer, optional
        Places the rows that have a name and no coordinates. By default none is looked up.

    Returns
    -------
    Reports
        Each mention's earliest and latest time, in local civil days. Read its ``warnings``.

    Examples
    --------
    >>> import pandas as pd
    >>> reports = read_reports(pd.DataFrame({"site": ["Edo"], "time": ["1855-11-11T18"]}))
    >>> float(reports.start_day[0]), round(24 * float(reports.end_day[0] - reports.start_day[0]))
    (2398899.75, 1)
    """
    if isinstance(table, Reports):
        return table
    required = [KEY, ("time", "date", "year")]
    cells = read_table(table, COLUMNS, required=required, encoding=encoding, allow_empty=True)
    places = _spread_coordinates(site_columns(cells, sites, placed=False))
    if gazetteer is not None:
        rows = unplaced_rows(cells, places)
        places = placed_by_name(cells, places, rows, gazetteer, needed=True)
    start_day, end_day = time_columns(cells, places)
    low, high, scale = intensity_column(cells, None)
    if scale not in (None, "JMA"):
        cause = tr(
            "looks like the {scale} scale, and reports take only JMA's. If these are JMA classes, "
            "say so in a column named scale.",
            scale=scale_label(scale),
        )
        cells.problem(None, "intensity", cause)
    count_low, count_high = count_column(cells, (1.0, 1.0))
    names = {cell: plain_code(cell) for cell in set(cells.text("shock"))}
    shock = np.array([names[cell] for cell in cells.text("shock")], dtype=object)
    source = np.where(places.source == "", cells.texts("text"), places.source)
    _point_out_copies(cells, places, start_day)
    point_out_catalogue(cells, places, of_reports=True)
    point_out_unused(cells)
    places = replace(places, source=source, origin=cells.finish())
    return Reports(places, start_day, end_day, shock, low, high, count_low, count_high)


def _point_out_copies(table: Table, places: Sites, start_day: Floats) -> None:
    """A site may feel two shocks at one stated time, but a table in pairs was pasted twice."""
    times = Counter(zip(places.site, start_day.tolist(), strict=True))
    if len(times) >= _LEAST_PASTED and not any(count % 2 for count in times.values()):
        table.remark(
            tr("every report stands twice. Each row counts as a shock, so remove any copy.")
        )


def _spread_coordinates(places: Sites) -> Sites:
    """Coordinates given once hold for all of a site's rows, unless the site has several."""
    lacking = np.isnan(places.latitude)
    if lacking.all() or not lacking.any():
        return places
    points = places.latitude + 1j * places.longitude
    given: dict[str, set[complex]] = {}
    for key, point in zip(places.site[~lacking], points[~lacking].tolist(), strict=True):
        given.setdefault(key, set()).add(point)
    for index in np.flatnonzero(lacking):
        if len(choices := given.get(places.site[index], set())) == 1:
            (points[index],) = choices
    return replace(places, latitude=points.real.copy(), longitude=points.imag.copy())
