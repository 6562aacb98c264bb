"""Reading a table of intensities and damage."""

from dataclasses import replace

import numpy as np

from felt_inverse.errors import InputError
from felt_inverse.geo import in_japan
from felt_inverse.intensity import parse_scale
from felt_inverse.locale import tr
from felt_inverse.records.formats.intensity_files import read_intensity_table
from felt_inverse.records.observations.arrays import Intensities, Sites
from felt_inverse.records.observations.intensities.damage import DAMAGE_COLUMNS, damage_columns
from felt_inverse.records.observations.intensities.quality import (
    QUALITY_COLUMNS,
    extra_sd,
    leave_out_flagged,
)
from felt_inverse.records.observations.intensities.values import INTENSITY_COLUMNS, intensity_column
from felt_inverse.records.observations.repeats import point_out_same_places, repeated_keys
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.observations.unused import point_out_catalogue, point_out_unused
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.table import Needs, TableLike, read_table

COLUMNS = {
    **SITE_COLUMNS,
    "site": (
        *SITE_COLUMNS["site"],
        "geocoded box",
        "columns geocoded box",
        "columns zip location",
        "zip location",
    ),
    **INTENSITY_COLUMNS,
    **QUALITY_COLUMNS,
    **DAMAGE_COLUMNS,
    "event": ("evid", "event_id", "earthquake", "地震名"),
}
_DAMAGE = ("collapsed", "collapsed_ratio")


def read_intensities(
    table: TableLike | Intensities,
    *,
    event: str | int | None = None,
    scale: str | None = None,
    encoding: str | None = None,
    sites: Sites | None = None,
    gazetteer: Gazetteer | None = None,
) -> Intensities:
    """Read the main shock's intensities, or its collapsed houses, by site.

    The files of DYFI, ShakeMap, EMSC, QUake-MD, EQIAT and macroseismic QuakeML are recognised by
    their content.

    Parameters
    ----------
    table : path, DataFrame or GeoDataFrame
        With ``latitude``, ``longitude``, and ``intensity`` or ``houses`` and ``collapsed``.
    event : str or int, optional
        The earthquake to pick from a file of several.
    scale : str, optional
        JMA, MMI, MSK, EMS or MCS, where the table does not name it.
    encoding : str, optional
        The file's code page, if it is misjudged.
    sites : Sites, optional
        Gives what a row leaves out, such as its coordinates, by the site's key.
    gazetteer : Gazetteer, optional
        Places the rows that have a name and no coordinates. By default the bundled one does.

    Returns
    -------
    Intensities
        Each row's interval of continuous intensity. Read its ``warnings``.

    Examples
    --------
    >>> import pandas as pd
    >>> felt = read_intensities(pd.DataFrame({"site": ["A", "B"], "lat": [34.7, 35.0],
    ...     "lon": [135.5, 135.8], "震度": ["5弱", "F"]}))
    >>> felt.low, felt.high, felt.scale
    (array([4.5, 0.5]), array([ 5., inf]), 'JMA')
    """
    if isinstance(table, Intensities):
        return table
    required: Needs = [("latitude", *KEY), ("intensity", *_DAMAGE)]
    cells, usual_scale = read_intensity_table(table, COLUMNS, required, event, encoding)
    leave_out_flagged(cells)
    places = site_columns(cells, sites, gazetteer=gazetteer)
    repeats = repeated_keys(places)
    cells.notice(
        repeats, tr("a duplicate of an earlier site. Each row counts as an observation of its own.")
    )
    low, high, scale = intensity_column(cells, scale and parse_scale(scale), usual_scale)
    collapsed, half_collapsed = damage_columns(
        cells, places.houses, needed="intensity" not in cells.headers
    )
    point_out_same_places(cells, places, [low, high, collapsed], apart=list(repeats))
    if scale is None and np.isfinite([low, high]).any() and _is_abroad(places):
        cells.remark(
            tr(
                "names no scale, and its sites lie outside Japan. The intensities are taken on the "
                "relation's scale, which is JMA's by default. If they are MMI, MSK, EMS or MCS, "
                "say so with --scale, or the magnitude will be far too large."
            )
        )
    sd = extra_sd(cells)
    point_out_catalogue(cells, places)
    point_out_unused(cells)
    places = replace(places, origin=cells.finish())
    return Intensities(places, low, high, sd, collapsed, half_collapsed, scale)


def _is_abroad(places: Sites) -> bool:
    return bool(2 * in_japan(places.latitude, places.longitude).sum() < len(places))


def read_damage(table: TableLike, *, encoding: str | None = None) -> Intensities | None:
    """A table of sites as :func:`read_intensities` reads it, if it counts collapsed houses.

    Every row is kept, and any intensities are left unread.
    """
    try:
        cells = read_table(table, SITE_COLUMNS | DAMAGE_COLUMNS, encoding=encoding)
    except InputError:
        return None
    if not any(column in cells for column in _DAMAGE):
        return None
    places = site_columns(cells)
    collapsed, half_collapsed = damage_columns(cells, places.houses, needed=False)
    unknown = np.full(len(places), np.inf)
    places = replace(places, origin=cells.finish())
    return Intensities(
        places, -unknown, unknown, collapsed=collapsed, half_collapsed=half_collapsed
    )
