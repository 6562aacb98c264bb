"""Matching a reports table with a counts table, so that no shock is used twice.

Reports give the counts of sites that have none. Their times, their classes and which sites felt the
same shock are not used: out of sample, none of these brings the answer nearer.
"""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from felt_inverse.arrays import Ints, Texts
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD, Counts, Reports, Sites


def some(labels: Texts) -> str:
    """A few names for a message."""
    return ", ".join(labels[:5]) + (f" (+{len(labels) - 5})" if len(labels) > 5 else "")


def _stacked(first: Any, second: Any) -> Any:
    changes = {}
    for column in fields(first):
        top, bottom = getattr(first, column.name), getattr(second, column.name)
        if isinstance(top, np.ndarray):
            changes[column.name] = np.concatenate([top, bottom])
        elif isinstance(top, Sites):
            changes[column.name] = _stacked(top, bottom)
    return replace(first, **changes)


def _with_reporting_sites(counts: Counts | None, reports: Reports) -> tuple[Counts, Ints]:
    """The counts with a row, as yet unknown, for every site that only the reports name."""
    row = {} if counts is None else {key: at for at, key in enumerate(counts.sites.site)}
    keys = reports.sites.site
    placed_first = np.argsort(np.isnan(reports.sites.latitude), kind="stable")
    new: list[int] = []
    for mention in placed_first.tolist():
        if keys[mention] not in row:
            row[keys[mention]] = len(row)
            new.append(mention)
    sites = reports.sites.take(np.array(new, dtype=np.intp))
    if (unplaced := np.isnan(sites.latitude)).any():
        raise InputError(
            tr(
                "{name}: no coordinates for site {site}. Add latitude and longitude columns, or "
                "list the site in the counts, with a blank count.",
                name=sites.origin.name,
                site=some(sites.site[unplaced]),
            )
        )
    added = Counts(sites, np.zeros(len(sites)), np.full(len(sites), np.inf))
    whole = added if counts is None else _stacked(counts, added)
    return whole, np.array([row[key] for key in keys], dtype=np.intp)


def match(counts: Counts | None, reports: Reports) -> tuple[Counts, list[Notice]]:
    """All counts, those that only the reports give included; and caveats."""
    counts, site = _with_reporting_sites(counts, reports)
    mentioned = np.bincount(site, minlength=len(counts.low)) > 0
    threshold = np.where(np.isnan(counts.threshold), DEFAULT_THRESHOLD, counts.threshold)[site]
    strong, notices = reports.high > threshold, []
    reports, site = reports.take(strong), site[strong]
    if weak := int((~strong).sum()):
        notices.append(
            tr(
                "{weak} reports are weaker than their site's threshold, and count as not felt.",
                weak=weak,
            )
        )

    low, high = (
        np.bincount(site, values, minlength=len(counts)).astype(float)
        for values in (reports.count_low, reports.count_high)
    )
    filled = ~counts.known & mentioned
    counts = replace(
        counts, low=np.where(filled, low, counts.low), high=np.where(filled, high, counts.high)
    )
    slack = np.floor(0.1 * counts.low)
    apart = (low > counts.high + slack) | (high < counts.low - slack)
    if (differs := counts.known & (high > 0) & apart).any():
        names = some(counts.sites.label[differs])
        notices.append(
            tr(
                "The reports do not add up to the count at {names}; the count is used there.",
                names=names,
            )
        )
    return counts, notices
