"""A set of observers, read from a table of sites or of counts."""

from dataclasses import replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Counts, Origin, Sites
from felt_inverse.records.observations.counts import COUNT_COLUMNS, read_counts
from felt_inverse.records.observations.sites import SITE_COLUMNS, read_sites
from felt_inverse.records.places.towns import principal_towns
from felt_inverse.records.tables.limits import MAX_DAYS
from felt_inverse.records.tables.table import TableLike, read_table

SURROUNDED_DEG = 180.0
"""Sites surround the source if no gap is this wide."""
BUNDLED_TOWNS = tr(
    "The bundled towns are model-labelled centres, good to a few km. Nothing says that a diary "
    "survives from any of them."
)


def checked_days(days: float) -> float:
    """The length of a window, if it is one."""
    if not 0 < days <= MAX_DAYS:
        raise InputError(
            tr("window_days: {days} cannot be used. Give more than 0, and up to 40,000.", days=days)
        )
    return float(days)


def silent(sites: Sites) -> Counts:
    """Sites at which nothing has been counted yet."""
    return Counts(sites, np.zeros(len(sites)), np.zeros(len(sites)))


def read_network(table: TableLike | Sites | Counts, encoding: str | None = None) -> Counts:
    """A counts table, with its thresholds and backgrounds; a table of sites has counts of 0."""
    if isinstance(table, Counts):
        return table
    if not isinstance(table, Sites):
        cells = read_table(table, SITE_COLUMNS | COUNT_COLUMNS, required=[], encoding=encoding)
        if "count" in cells or "count_min" in cells:
            return read_counts(table, encoding=encoding)
    return silent(read_sites(table, encoding=encoding))


def own_thresholds(counts: Counts) -> Floats:
    """The least intensity that each site counts."""
    return np.where(np.isnan(counts.threshold), DEFAULT_THRESHOLD, counts.threshold)


def with_threshold(network: Counts, threshold: int | None) -> Counts:
    """The sites all counting from this JMA class; for None, from their own."""
    if threshold is None:
        return network
    if threshold not in range(1, 8):
        raise InputError(
            tr("threshold: {threshold!r} is not a JMA class from 1 to 7.", threshold=threshold)
        )
    return replace(network, threshold=np.full(len(network), threshold - 0.5))


def read_towns(table: TableLike | Sites | None, encoding: str | None = None) -> Sites:
    """The user's places, or else the Edo-period towns that come with the package."""
    if table is not None:
        return read_sites(table, encoding=encoding)
    towns = read_sites(principal_towns())
    return replace(towns, origin=Origin("bundled towns", towns.origin.sha256, (BUNDLED_TOWNS,)))
