"""Putting together the study of seismicity through time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.provenance import provenance
from felt_inverse.locale import joined, tr
from felt_inverse.records.calendar.dates import parse_time
from felt_inverse.records.observations.arrays import Counts, Reports, Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.activity.changes import LEAST_SHOCKS
from felt_inverse.studies.activity.history import find_main_shock, site_history
from felt_inverse.studies.activity.reading import Records, read_records
from felt_inverse.studies.activity.result import Activity
from felt_inverse.studies.activity.windows import (
    LEAST_TOP_COUNT,
    SURE_TOP_COUNT,
    Windows,
    window_spans,
)
from felt_inverse.studies.runner import Runner, stream

_LEAST_SITES = 3
_POOR_FIT = 4.0


def analyse_activity(
    reports: TableLike | Reports,
    sites: TableLike | Sites | Counts | None = None,
    *,
    gaps: TableLike | Reports | None = None,
    coverage: TableLike | Reports | None = None,
    start: str | None = None,
    end: str | None = None,
    main_shock: str | None = "auto",
    site: str | None = None,
    top: int = 10,
    threshold: int | None = None,
    bin_days: float | None = None,
    maps: bool = True,
    window_days: float | None = None,
    step_days: float | None = None,
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
    runner: Runner | None = None,
) -> Activity:
    """Rates, Omori-Utsu decay, changes, swarms, completeness and the source through time.

    Parameters
    ----------
    reports
        A table of ``site`` and ``time``.
    sites
        A table of sites or counts, for coordinates and for the sites that felt nothing.
    gaps, coverage
        Tables of ``site``, ``time`` and ``time_end``: when no record was kept, or when one was. By
        default, those that ``tally`` and ``diary`` wrote beside the others. A site that they do
        not name is on record throughout.
    start, end
        The period, in any calendar that the tables take; by default that of the reports. An end
        date includes its day.
    main_shock
        Its time; ``auto`` to look for one at the lead site; None for no decay.
    site, top
        The lead site, by default the busiest; and how many sites are analysed.
    threshold
        The least JMA class counted; by default each site's own, or 2. A report without an
        intensity always counts.
    bin_days
        The length of the rates' bins. By default there are about 400 at most, and none finer than
        three quarters of the reports' times.
    maps, window_days, step_days
        Whether to locate in moving windows, how long they are, and how far apart. By default there
        are up to eight, over the lead site's active time.
    runner
        Where the windows are located, and their journal.

    Returns
    -------
    Activity

    Examples
    --------
    >>> from felt_inverse import simulate
    >>> reports = simulate(productivity=300, omori=(1.2, 0.03)).reports
    >>> lead = analyse_activity(reports, top=1, maps=False).omori.iloc[0]
    >>> bool(lead.p_low < 1.2 < lead.p_high)
    True
    """
    seed, chosen = checked_seed(seed), get_relation(relation)
    if not isinstance(top, int) or top < 1:
        raise InputError(tr("top: {top!r} is not a whole number of 1 or more.", top=top))
    if not maps and (window_days is not None or step_days is not None):
        raise InputError(tr("A window and a step are for the maps, which were turned off."))
    stated = _time(None if main_shock == "auto" else main_shock, tr("main shock"))
    period = (_time(start, "start")[0], _time(end, "end")[1], stated[0])
    records = read_records(reports, sites, gaps, coverage, period, threshold, encoding)
    edges, order = records.bin_edges(bin_days), _busiest(records, site)
    lead = records.series[order[0]]
    rows = [row for row in order[:top] if records.series[row].total >= LEAST_SHOCKS]

    onset = None if stated[0] is None else stated[0] - records.origin
    if main_shock == "auto" and lead.total >= LEAST_SHOCKS:
        onset = find_main_shock(lead, edges)
    keys = records.network.sites.site
    histories = [site_history(records, row, edges, onset, stream(seed, keys[row])) for row in rows]
    if main_shock == "auto" and not any(each.decay for each in histories):
        onset = None

    windows, located = None, {}
    if maps and np.isfinite(records.network.sites.latitude).sum() >= _LEAST_SITES:
        spans = window_spans(records, lead, edges, window_days, step_days)
        windows = Windows.of(records, spans, chosen, seed)
        busy = windows.locatable()
        located = dict(
            zip(busy, (runner or Runner()).map(windows, busy, tr("windows")), strict=True)
        )
    settings = {"start": start, "end": end, "main_shock": main_shock, "site": site, "top": top}
    problem = windows.assumptions if windows else Problem(chosen)
    record = provenance(problem, records.origins, settings | {"threshold": threshold}, seed)
    record["settings"] |= {"bin_days": bin_days, "window_days": window_days, "step_days": step_days}
    found = Activity(records, edges, onset, tuple(histories), (), plain(record), windows, located)
    vague = stated[0] is not None and stated[1] is not None and stated[1] - stated[0] > 0.1
    top_counts = [row["top_count"] for row in located.values()]
    warnings = (
        *_on_findings(found),
        *records.warnings,
        *_on_time(found, main_shock, vague),
        *(_on_maps(records, windows, top_counts, sites is not None) if maps else ()),
    )
    return replace(found, warnings=warnings)


def _time(text: str | None, what: str) -> tuple[float, float] | tuple[None, None]:
    try:
        return (None, None) if text is None else parse_time(str(text))
    except InputError as error:
        raise InputError(joined([what, str(error)], ": ")) from error


def _busiest(records: Records, lead: str | None) -> list[int]:
    """The sites' rows by their shocks, with the lead site first."""
    order = sorted(range(len(records.series)), key=lambda row: -records.series[row].total)
    if lead is None:
        return order
    sites = records.network.sites
    named = [row for row in order if sites.site[row] == lead]
    named = named or [row for row in order if sites.name[row] == lead]
    if len(named) != 1 or not records.series[named[0]].total:
        raise InputError(
            tr(
                "site: {lead!r} is not the key or the name of one site with reports. The busiest "
                "are {names}.",
                lead=lead,
                names=some(sites.site[order]),
            )
        )
    return [*named, *(row for row in order if row != named[0])]


def _on_findings(found: Activity) -> Iterator[Notice]:
    """What could overturn the answer, and so comes first."""
    if not found.histories:
        yield tr(
            "No site has {least} shocks, so there are rates but no fits or changes.",
            least=LEAST_SHOCKS,
        )
    if found.main_shock and found.histories and found.omori.empty:
        yield tr(
            "No site's rate clearly decays from {main_shock}, so no decay is fitted.",
            main_shock=found.main_shock,
        )
    gaps_known = {"gaps", "coverage"} & found.records.origins.keys()
    if (found.episodes["kind"] == "quiet").any() and not gaps_known:
        yield tr(
            "A quiet stretch may be a gap in the record. List the known gaps in a table of gaps."
        )
    omori = found.omori
    if poor := some(omori["name"][omori["dispersion"] > _POOR_FIT].to_numpy()):
        yield tr(
            "One Omori-Utsu decay fits poorly at {names}. The intervals are widened to suit.",
            names=poor,
        )


def _on_time(found: Activity, asked: str | None, vague: bool) -> Iterator[Notice]:
    if asked == "auto" and found.main_shock:
        yield tr(
            "The main shock was taken to be at {main_shock}, where the reports set in. Give its "
            "time if you know it: c depends on it.",
            main_shock=found.main_shock,
        )
    if vague:
        yield tr(
            "The main shock has no hour, and is put at the start of its day. Do not rely on c."
        )
    night = found.day_night
    if uneven := some(night["name"][night["uneven"]].to_numpy()):
        yield tr("The record is not equally complete by day and by night at {names}.", names=uneven)


def _on_maps(
    records: Records, windows: Windows | None, top_counts: list[int], listed: bool
) -> Iterator[Notice]:
    if windows is None:
        yield tr(
            "There are no maps: they need {least_sites} or more sites with coordinates.",
            least_sites=_LEAST_SITES,
        )
        return
    sites = records.network.sites
    if unplaced := some(sites.label[np.isnan(sites.latitude)]):
        yield tr("The maps leave out {names}, for want of coordinates.", names=unplaced)
    if thin := len(windows.spans) - len(top_counts):
        yield tr(
            "{thin} of {count} windows are not located: no site felt {least_top_count} shocks in "
            "them.",
            thin=thin,
            count=len(windows.spans),
            least_top_count=LEAST_TOP_COUNT,
        )
    if few := sum(count < SURE_TOP_COUNT for count in top_counts):
        yield tr(
            "In {few} windows no site felt {sure_top_count} shocks. One large or unrelated shock "
            "can then pull the centre outside its region: trust longer windows more.",
            few=few,
            sure_top_count=SURE_TOP_COUNT,
        )
    if not listed:
        yield tr(
            "The maps know only the sites that reported. A table of sites adds those that felt "
            "nothing, which narrow the regions."
        )
