"""From tables to each site's series, and the bins of the period."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError, Notice
from felt_inverse.inversion.matching import some
from felt_inverse.records.dates import format_time
from felt_inverse.records.observations import Counts, Origin, Reports, Sites
from felt_inverse.records.reports import read_reports
from felt_inverse.records.table import TableLike
from felt_inverse.studies.activity.series import Series
from felt_inverse.studies.networks import own_thresholds, read_network, silent, with_threshold

MOST_BINS = 5000
_USUAL_BINS = 400
_BIN_DAYS = (1 / 24, 0.25, 1, 2, 5, 10, 30.4375, 91.3125, 365.25, 3652.5)
_SHORTEST_DAYS = 1e-5
_FEW_DAYS = 8


@dataclass(frozen=True, eq=False)
class Records:
    """The sites, each with its series. Days count from ``origin``, a local civil day."""

    network: Counts
    series: tuple[Series, ...]
    origin: float
    days: float
    origins: dict[str, Origin]
    notices: tuple[Notice, ...]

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
                f"bin: {bin_days:g} days would cut {self.days:g} days into over {MOST_BINS:,} "
                "bins. Give longer bins, or a shorter period."
            )
        inner = np.arange(-(self.origin % 1 % bin_days), self.days, bin_days)
        inner = inner[(inner > _SHORTEST_DAYS) & (inner < self.days - 0.001)]
        return np.concatenate([[0.0], inner, [self.days]])


def read_records(
    reports: TableLike | Reports,
    sites: TableLike | Sites | Counts | None,
    gaps: TableLike | Reports | None,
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
        raise InputError(f"{mentions.sites.origin.name}: has no reports.")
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
            f"{mentions.sites.origin.name}: no report from {format_time(origin)} to "
            f"{format_time(origin + days)} reaches the threshold. Its reports run from "
            f"{format_time(mentions.start_day.min())} to {format_time(mentions.end_day.max())}."
        )
    start, end = np.maximum(start, 0), np.minimum(end, days)
    order = np.flatnonzero(used)[np.argsort(site[used], kind="stable")]
    groups = np.split(order, np.cumsum(np.bincount(site[used], minlength=len(network)))[:-1])
    whole = np.array([[0.0, days]])
    series = [Series(start[at], end[at], mentions.count_low[at], whole) for at in groups]
    if gaps is not None:
        holes = read_reports(gaps, encoding=encoding, sites=network.sites)
        origins["gaps"] = holes.sites.origin
        series = _with_gaps(series, network.sites, holes, origin)
        if not any(each.total for each in series):
            raise InputError(f"{holes.sites.origin.name}: every report falls within a gap.")
    in_gaps = used.sum() - sum(len(each.start) for each in series)
    vague = (used & (mentions.count_high > mentions.count_low)).sum()
    notices += _left_out(int((inside & ~strong).sum()), int(in_gaps), int(vague))
    read = [notice for each in origins.values() for notice in each.notices]
    return Records(network, tuple(series), origin, days, origins, (*read, *notices))


def _network(reports: Reports, listed: Counts | None) -> tuple[Counts, Ints, list[Notice]]:
    """The sites that report and the truly silent ones, and each mention's row among them."""
    keys, site = np.unique(reports.sites.site, return_inverse=True)
    placed_first = np.argsort(np.isnan(reports.sites.latitude), kind="stable")
    first = placed_first[np.unique(site[placed_first], return_index=True)[1]]
    if listed is None:
        return silent(reports.sites.take(first)), site, []
    named, heard = set(listed.sites.site), set(keys)
    if strangers := [key for key in keys if key not in named]:
        raise InputError(
            f"{reports.sites.origin.name}: names sites that {listed.sites.origin.name} lacks: "
            f"{some(np.array(strangers))}. Add them there, or spell them alike."
        )
    kept = np.array([key in heard for key in listed.sites.site]) | (listed.high == 0)
    network, names = listed.take(kept), some(listed.sites.label[~kept])
    notice = Notice(
        f"{names}: no reports, but no count of 0 either, so left out and not taken as silent.",
        f"{names} は記録がなく回数も 0 ではないため、無感とはみなさず除きました。",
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
        # A last bin cut off at its own report would show a rate far too high.
        end = float(np.ceil(end - _SHORTEST_DAYS)) if end - start > _FEW_DAYS else end
    if end <= start:
        raise InputError(
            f"The period would start at {format_time(start)} and end at {format_time(end)}. Give "
            "a start before the end, and within the reports."
        )
    if main_shock is not None and main_shock >= end:
        raise InputError(
            f"main shock: {format_time(main_shock)} is after the period's end, {format_time(end)}."
        )
    return start, end - start


def _with_gaps(series: list[Series], sites: Sites, gaps: Reports, origin: float) -> list[Series]:
    if strangers := sorted(set(gaps.sites.site) - set(sites.site)):
        raise InputError(
            f"{gaps.sites.origin.name}: names sites that are not in the study: "
            f"{some(np.array(strangers))}. Spell them as the reports do."
        )
    spans = np.column_stack([gaps.start_day, gaps.end_day]) - origin
    own = (spans[gaps.sites.site == key] for key in sites.site)
    return [each.cut(cuts) for each, cuts in zip(series, own, strict=True)]


def _left_out(weak: int, in_gaps: int, vague: int) -> list[Notice]:
    cases = (
        (
            weak,
            f"{weak} reports are weaker than the threshold, and are not counted.",
            f"{weak} 件の記録はしきい値より弱いため、数えていません。",
        ),
        (
            in_gaps,
            f"{in_gaps} reports fall within their site's gaps, and are not counted.",
            f"{in_gaps} 件の記録は欠測期間内にあるため、数えていません。",
        ),
        (
            vague,
            f"{vague} reports give a range or a lower bound, and count as its least. The busiest "
            "days are then understated.",
            f"{vague} 件の記録は回数が範囲または下限のため、最小の値で数えました。"
            "活発な日の回数は過小になります。",
        ),
    )
    return [Notice(english, japanese) for number, english, japanese in cases if number]
