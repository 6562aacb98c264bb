"""Rows that stand twice, by their key or by their place."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.records.tables.table import Table

_DECIMALS = 5
"""Places that agree to about a metre are one."""
_SHARED_BY_CHANCE = 0.05
"""In a dense network placed to the minute, so many of the named sites may share coordinates."""


def repeated_keys(sites: Sites) -> dict[int, int]:
    """The rows whose key an earlier row has, each with that row."""
    first: dict[str, int] = {}
    earlier = ((index, first.setdefault(key, index)) for index, key in enumerate(sites.site))
    return {index: other for index, other in earlier if index != other and sites.site[index]}


def refuse_repeated_keys(table: Table, sites: Sites, advice: str) -> None:
    """Make a problem of every key that stands twice."""
    for index, other in repeated_keys(sites).items():
        cause = tr(
            "{site!r} is a duplicate of row {row}. {advice}",
            site=sites.site[index],
            row=table.rows[other],
            advice=advice,
        )
        table.problem(index, "site" if "site" in table else "name", cause)


def point_out_same_places(
    table: Table,
    sites: Sites,
    values: Sequence[Any],
    *,
    periods: Any = None,
    apart: Sequence[int] = (),
) -> None:
    """Warn of rows at the coordinates of an earlier one, but for those set ``apart``.

    Rows with different ``periods`` add to each other. Those whose ``values`` agree as well are
    more likely to be copies, and are named first.
    """
    if table.problems:
        return
    places = np.round(sites.latitude + 1j * sites.longitude, _DECIMALS)
    rows = np.setdiff1d(np.flatnonzero(np.isfinite(places)), apart)
    shared = len(rows) - len(np.unique(places[rows]))
    is_keyed = "site" in table or "name" in table
    minutes = 60 * sites.latitude[rows]
    is_rounded = is_keyed and np.allclose(minutes, minutes.round(), rtol=0, atol=0.01)
    if not shared or (is_rounded and shared < _SHARED_BY_CHANCE * len(rows)):
        return
    seen: dict[tuple[complex, Any], set[str]] = {}
    copies: list[int] = []
    others: list[int] = []
    for index in rows.tolist():
        earlier = seen.setdefault(
            (places[index], None if periods is None else periods[index]), set()
        )
        said = " ".join(str(column[index]) for column in values)
        if earlier:
            (copies if said in earlier else others).append(index)
        earlier.add(said)
    table.notice(
        copies,
        tr(
            "a duplicate of an earlier row, with the same coordinates and values. Each row counts "
            "as an observation of its own, so a copy makes the region too small: remove any."
        ),
    )
    table.notice(
        others,
        tr("the same coordinates as an earlier row. Each row counts as an observation of its own."),
    )
