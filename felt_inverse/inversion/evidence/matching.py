"""Matching a reports table with a counts table, so that no shock is used twice."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from felt_inverse.arrays import Bools, Floats, Ints, Texts
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.omori import Omori
from felt_inverse.inversion.evidence.linking import link
from felt_inverse.inversion.evidence.reports import Listed
from felt_inverse.inversion.evidence.shocks import Mentions
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.records.observations import DEFAULT_THRESHOLD, Counts, Reports, Sites

MOST_LISTED = 200_000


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
            f"{sites.origin.name}: no coordinates for site {some(sites.site[unplaced])}. Add "
            "latitude and longitude columns, or list the site in the counts, with a blank count."
        )
    added = Counts(sites, np.zeros(len(sites)), np.full(len(sites), np.inf))
    whole = added if counts is None else _stacked(counts, added)
    return whole, np.array([row[key] for key in keys], dtype=np.intp)


def _with_sound_labels(reports: Reports, site: Ints) -> tuple[Reports, list[Notice]]:
    """Without the ``shock`` labels that cannot stand for one shock, judging by their times."""
    names, label = np.unique(reports.shock.astype(str), return_inverse=True)
    unsound = np.zeros(len(names), dtype=bool)
    at_one_site = np.unique(label * (site.max(initial=0) + 1) + site, return_inverse=True)[1]
    for group, slack_days in ((label, 1.0), (at_one_site, 0.0)):
        latest, earliest = np.full(len(site), -np.inf), np.full(len(site), np.inf)
        np.maximum.at(latest, group, reports.start_day)
        np.minimum.at(earliest, group, reports.end_day)
        unsound[label[(latest - earliest > slack_days)[group]]] = True
    if not (unsound := unsound & (names != "")).any():
        return reports, []
    listed = some(names[unsound])
    notice = Notice(
        f"The shock label {listed} stands at times that cannot be one shock, so those reports are "
        "linked by time instead.",
        f"地震番号 {listed} は同じ地震とは考えられない時刻に付いているため、時刻で対応づけました。",
    )
    return replace(reports, shock=np.where(unsound[label], "", reports.shock)), [notice]


def match(
    counts: Counts | None, reports: Reports, noise: Noise
) -> tuple[Counts, Listed | None, list[Notice]]:
    """The known counts, those that only the reports give included, and which rows are listed."""
    counts, site = _with_reporting_sites(counts, reports)
    mentioned = np.bincount(site, minlength=len(counts.low)) > 0
    reports, notices = _with_sound_labels(reports, site)
    threshold = np.where(np.isnan(counts.threshold), DEFAULT_THRESHOLD, counts.threshold)[site]
    strong = reports.high > threshold
    reports, site, threshold = reports.take(strong), site[strong], threshold[strong]
    if weak := int((~strong).sum()):
        notices.append(
            Notice(
                f"{weak} reports are weaker than their site's threshold, and count as not felt.",
                f"{weak} 件の記録は地点のしきい値より弱いため、無感として扱いました。",
            )
        )

    stated = counts.known

    def by_site(values: Floats | Bools) -> Floats:
        return np.bincount(site, values, minlength=len(stated)).astype(float)

    low, high = by_site(reports.count_low), by_site(reports.count_high)
    filled = ~stated & mentioned
    counts = replace(
        counts, low=np.where(filled, low, counts.low), high=np.where(filled, high, counts.high)
    )
    slack = np.floor(0.1 * counts.low)
    agrees = (high >= counts.low - slack) & (low <= counts.high + slack)
    if (differs := counts.known & (high > 0) & ~agrees).any():
        names = some(counts.sites.label[differs])
        notices.append(
            Notice(
                f"The reports do not add up to the count at {names}; the count is used there.",
                f"{names} では個々の記録の合計が回数と合わないため、回数を使いました。",
            )
        )
    rows = counts.known & agrees & (high <= 1.1 * low) & (counts.high <= 1.25 * counts.low)
    repeats = np.where(rows[site], reports.count_low, 0)
    listed = None
    if (rows & (low > 0)).sum() >= 2 and repeats.sum() <= MOST_LISTED:
        each = np.repeat(np.arange(len(site)), repeats.astype(np.intp))
        labels = np.where(reports.count_low > 1, "", reports.shock)[each]
        mentions = _mentions(
            reports.take(each), labels, (np.cumsum(rows) - 1)[site[each]], threshold[each], noise
        )
        if mentions.shock.max() + 1 < len(each):
            listed = Listed(rows[counts.known], mentions)
    if listed is None:
        notices.append(
            Notice(
                "The reports tie no shock to two sites with complete lists, so only their totals "
                "are used.",
                "複数の地点で同じ地震と特定できる記録がないため、合計回数だけを使いました。",
            )
        )
    return counts, listed, notices


def _mentions(
    reports: Reports, labels: Texts, site: Ints, threshold: Floats, noise: Noise
) -> Mentions:
    low = np.maximum(reports.low - threshold, 0)
    shock = link(site, reports.start_day, reports.end_day, labels, low)
    # A site that lists one shock twice keeps its stronger mention.
    order = np.argsort(-low, kind="stable")
    kept = order[np.unique((shock * (site.max() + 1) + site)[order], return_index=True)[1]]
    missed = noise.missed if (labels != "").mean() > 0.5 else noise.unmatched
    high, lateness = reports.high - threshold, _log_lateness(reports, shock, noise)
    return Mentions(site[kept], shock[kept], low[kept], high[kept], missed, lateness)


def _log_lateness(reports: Reports, shock: Ints, noise: Noise) -> Floats:
    """The main shock is taken to come just before the first report."""
    first = np.unique(shock, return_index=True)[1]
    start = reports.start_day[first] - reports.start_day.min()
    end = np.maximum(reports.end_day[first] - reports.start_day.min(), start + 1e-3)
    omori = Omori()
    decaying = omori.share(start, end) / omori.share(0, end.max()) * end.max() / (end - start)
    return np.asarray(-np.log(noise.steady_share + (1 - noise.steady_share) * decaying))
