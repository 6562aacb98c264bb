"""Tables of single mentions of shaking."""

from dataclasses import replace

import numpy as np

from felt_inverse.records.formats.intensity_files import INTENSITY_COLUMNS
from felt_inverse.records.observations.arrays import Reports, Sites
from felt_inverse.records.observations.counts import COUNT_COLUMNS, count_column
from felt_inverse.records.observations.intensities import intensity_column
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.observations.time_columns import TIME_COLUMNS, time_columns
from felt_inverse.records.tables.cells import plain_code
from felt_inverse.records.tables.table import TableLike, read_table

_COLUMNS = {
    **SITE_COLUMNS,
    # Here an id numbers the mention, not its place.
    "site": [header for header in SITE_COLUMNS["site"] if header != "id"],
    **COUNT_COLUMNS,
    **INTENSITY_COLUMNS,
    **TIME_COLUMNS,
    "shock": ("shock_id", "地震番号", "地震ID"),
    "text": ("source_text", "words", "原文", "本文", "記事"),
}


def read_reports(
    table: TableLike | Reports, *, encoding: str | None = None, sites: Sites | None = None
) -> Reports:
    """Read a table of ``site`` and ``time``, one row a mention.

    Coordinates that the table lacks come from ``sites``, or else are NaN.

    >>> import pandas as pd
    >>> reports = read_reports(pd.DataFrame({"site": ["Edo"], "time": ["1855-11-11T18"]}))
    >>> float(reports.start_day[0]), round(24 * float(reports.end_day[0] - reports.start_day[0]))
    (2398899.75, 1)
    """
    if isinstance(table, Reports):
        return table
    required = [KEY, ("time", "date", "year")]
    cells = read_table(table, _COLUMNS, required=required, encoding=encoding, allow_empty=True)
    places = _spread_coordinates(site_columns(cells, sites, placed=False))
    start_day, end_day = time_columns(cells, places)
    low, high, scale = intensity_column(cells, None)
    if scale not in (None, "JMA"):
        cause = (
            f"looks like the {scale} scale, and reports take only JMA's. If these are JMA classes, "
            "say so in a column named scale."
        )
        cells.problem(None, "intensity", cause)
    count_low, count_high = count_column(cells, (1.0, 1.0))
    names = {cell: plain_code(cell) for cell in set(cells.text("shock"))}
    shock = np.array([names[cell] for cell in cells.text("shock")], dtype=object)
    source = np.where(places.source == "", cells.texts("text"), places.source)
    places = replace(places, source=source, origin=cells.finish())
    return Reports(places, start_day, end_day, shock, low, high, count_low, count_high)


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
