"""From tables to each site's series, and the bins of the period."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError, Notice
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.records.calendar.dates import format_time
from felt_inverse.records.observations.arrays import Counts, Origin, Reports, Sites
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.tables.companions import beside
from felt_inverse.records.tables.table import TableLike
from felt_inverse.records.tally.coverage import holes, united
from felt_inverse.studies.activity.series import Series
from felt_inverse.studies.networks import own_thresholds, read_network, silent, with_threshold

MOST_BINS = 5000
_USUAL_BINS = 400
_BIN_DAYS = (1 / 24, 0.25, 1, 2, 5, 10, 30.4375, 91.3125, 365.25, 3652.5)
_SHORTEST_DAYS = 1e-5
_FEW_DAYS = 8
_GAPS_UNDATED = tr(
    "The counts table says that some records have gaps, and their dates are not known here: the "
    "gaps pass for quiet days. Give a table of gaps or of coverage."
)


@dataclass(frozen=True, eq=False)
class Records:
    """The sites, each with its series. Days count from ``origin``, a local civil day."""

    network: Counts
    series: tuple[Series, ...]
    origin: float
    days: float
    origins: dict[str, Origin]
    warnings: tuple[Notice, ...]

    notices = alias("warnings")

    def bin_edges(self, bin_days: float | None) -> Floats:
        """Bins that begin at midnight, by default no finer than most of the reports' times."""
        if bin_days is None:
            lengths = np.concatenate([each.end - each.start for each in self.series])
            # Bins within a day would mistake a sleeping diarist for a lull.
            finest = max(
                0.95 * np.quantile(lengths, 0.75), self.days / _USUAL_BINS, self.days > _FEW_DAYS
            )
            bin_days = next((days for days in _BIN_DAYS if days >= finest), _BIN_DAYS[-1])
        if not bin_days >= self.days / MOST_BINS:
            raise InputError(
                tr(
                    "bin: {bin_days:g} days would cut {days:g} days into over {most_bins:,} bins. "
                    "Give longer bins, or a shorter period.",
                    bin_days=bin_days,
                    days=self.days,
                    most_bins=MOST_BINS,
                )
            )
        inner = np.arange(-(self.origin % 1 % bin_days), self.days, bin_days)
        # A sliver of a last bin, ending at its own report, would show a rate far too high.
        inner = inner[(inner > _SHORTEST_DAYS) & (inner < self.days - bin_days / 2)]
        return np.concatenate([[0.0], inner, [self.days]])


def read_records(
    reports: TableLike | Reports,
    sites: TableLike | Sites | Counts | None,
    gaps: TableLike | Reports | None,
    coverage: TableLike | Reports | None,
    period: tuple[float | None, float | None, float | None],
    threshold: int | None,
    encoding: str | None,
) -> Records:
    """``period`` is its start, its end and the main shock, as far as they are given."""
    listed = None if sites is None else read_network(sites, encoding)
    mentions = read_reports(reports, encoding=encoding, sites=listed.sites if listed else None)
    origins = {"reports": mentions.sites.origin} | (
        {"sites": listed.sites.origin} if listed else {}
    )
    if not len(mentions):
        raise InputError(tr("{name}: has no reports.", name=mentions.sites.origin.name))
    network, site, notices = _network(mentions, listed)
    network = with_threshold(network, threshold)
    origin, days = _period(mentions, *period)
    start = mentions.start_day - origin
    end = np.maximum(mentions.end_day - origin, start + _SHORTEST_DAYS)
    inside = np.abs(start + end - days) < days
    strong = mentions.high > own_thresholds(network)[site]
    used = inside & strong & (mentions.count_low > 0)
    if not used.any():
        raise InputError(
            tr(
                "{name}: no report from {start} to {end} reaches the threshold. Its reports "
                "run from {first} to {last}.",
                name=mentions.sites.origin.name,
                start=format_time(origin),
                end=format_time(origin + days),
                first=format_time(mentions.start_day.min()),
                last=format_time(mentions.end_day.max()),
            )
        )
    start, end = np.maximum(start, 0), np.minimum(end, days)
    order = np.flatnonzero(used)[np.argsort(site[used], kind="stable")]
    groups = np.split(order, np.cumsum(np.bincount(site[used], minlength=len(network)))[:-1])
    whole = np.array([[0.0, days]])
    series = [Series(start[at], end[at], mentions.count_low[at], whole) for at in groups]
    tables = {
        "gaps": _beside(sites, "gaps", notices) if gaps is None else gaps,
        "coverage": _beside(reports, "coverage", notices) if coverage is None else coverage,
    }
    for kind, table in tables.items():
        if table is not None:
            spans = read_reports(table, encoding=encoding, sites=(listed or network).sites)
            origins[kind] = spans.sites.origin
            _check_named(spans.sites, (listed or network).sites)
            series = _restricted(series, network.sites, spans, kind, origin, days)
            if not any(each.total for each in series):
                raise InputError(
                    tr("{name}: leaves no report on a day with a record.", name=origins[kind].name)
                )
    if origins.keys().isdisjoint(tables) and (any(network.covered) or (network.share < 1).any()):
        notices.append(_GAPS_UNDATED)
    in_gaps = used.sum() - sum(len(each.start) for each in series)
    vague = (used & (mentions.count_high > mentions.count_low)).sum()
    notices += _left_out(int((inside & ~strong).sum()), int(in_gaps), int(vague))
    read = [notice for each in origins.values() for notice in each.notices]
    return Records(network, tuple(series), origin, days, origins, (*notices, *read))


def _network(reports: Reports, listed: Counts | None) -> tuple[Counts, Ints, list[Notice]]:
    """The sites that report and the truly silent ones, and each mention's row among them."""
    keys, site = np.unique(reports.sites.site, return_inverse=True)
    placed_first = np.argsort(np.isnan(reports.sites.latitude), kind="stable")
    first = placed_first[np.unique(site[placed_first], return_index=True)[1]]
    if listed is None:
        return silent(reports.sites.take(first)), site, []
    _check_named(reports.sites, listed.sites)
    heard = set(keys)
    kept = np.array([key in heard for key in listed.sites.site]) | (listed.high == 0)
    network, names = listed.take(kept), some(listed.sites.label[~kept])
    notice = tr(
        "{names}: no reports, but no count of 0 either, so left out and not taken as silent.",
        names=names,
    )
    row = {key: at for at, key in enumerate(network.sites.site)}
    return network, np.array([row[key] for key in keys])[site], [notice] * (not kept.all())


def _period(
    reports: Reports, start: float | None, end: float | None, main_shock: float | None
) -> tuple[float, float]:
    if start is None:
        start = min(float(reports.start_day.min()), main_shock or np.inf)
    if end is None:
        end = float(reports.end_day.max())
    if end <= start:
        raise InputError(
            tr(
                "The period would start at {start} and end at {end}. Give a start before the end, "
                "and within the reports.",
                start=format_time(start),
                end=format_time(end),
            )
        )
    if main_shock is not None and main_shock >= end:
        raise InputError(
            tr(
                "main shock: {main_shock} is after the period's end, {end}.",
                main_shock=format_time(main_shock),
                end=format_time(end),
            )
        )
    return start, end - start


def _beside(table: object, kind: str, notices: list[Notice]) -> Path | None:
    """The table that ``tally`` or ``diary`` wrote beside another, if it is there."""
    if not isinstance(table, str | os.PathLike) or not (path := beside(table, kind)).is_file():
        return None
    notices.append(tr("The days without a record were read from {name}.", name=path.name))
    return path


def _check_named(named: Sites, known: Sites) -> None:
    if strangers := sorted(set(named.site) - set(known.site)):
        raise InputError(
            tr(
                "{name}: names sites that {other} lacks: {strangers}. Spell them alike, or list "
                "them in the table of sites.",
                name=named.origin.name,
                other=known.origin.name,
                strangers=some(np.array(strangers)),
            )
        )


def _restricted(
    series: list[Series], sites: Sites, table: Reports, kind: str, origin: float, days: float
) -> list[Series]:
    """Without each site's gaps, or within its coverage. A site that is not named stays whole."""
    spans, restricted = np.column_stack([table.start_day, table.end_day]) - origin, []
    for each, key in zip(series, sites.site, strict=True):
        cuts = spans[table.sites.site == key]
        if kind == "coverage" and cuts.size:
            cuts = np.array(holes(united(map(tuple, cuts.tolist())), 0.0, days))
        restricted.append(each.cut(cuts))
    return restricted


def _left_out(weak: int, in_gaps: int, vague: int) -> Iterator[Notice]:
    if vague:
        yield tr(
            "{count} reports give a range or a lower bound, and count as its least. The busiest "
            "days are then understated.",
            count=vague,
        )
    if in_gaps:
        yield tr(
            "{count} reports fall within their site's gaps, and are not counted.", count=in_gaps
        )
    if weak:
        yield tr("{count} reports are weaker than the threshold, and are not counted.", count=weak)
