"""The counts, reports and main-shock intensities of one window of the bulletin."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from felt_inverse.arrays import Bools, Ints
from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import check_point
from felt_inverse.locale import joined, tr
from felt_inverse.moved import alias, renamed
from felt_inverse.records.jma.bulletin import Bulletin
from felt_inverse.records.jma.network import DAY, Network
from felt_inverse.records.jma.sites import WindowSites, window_sites
from felt_inverse.records.jma.start import find_start, start_warnings
from felt_inverse.records.jma.stations import site_table
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD
from felt_inverse.records.tables.limits import MAX_DAYS

__all__ = ["FeltTables", "felt_tables", "find_start"]

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class FeltTables:
    """Tables that ``locate`` takes as they are.

    ``main_shock`` is a row of the bulletin's earthquakes, or None if none fell at the start;
    ``intensities`` is then empty. Shocks count after ``start``, up to and including ``end``.
    """

    counts: pd.DataFrame
    reports: pd.DataFrame
    intensities: pd.DataFrame
    main_shock: "pd.Series | None"
    start: pd.Timestamp
    end: pd.Timestamp
    notices: tuple[Notice, ...]
    warnings = alias("notices")


@renamed(days="window_days")
def felt_tables(
    bulletin: Bulletin,
    stations: pd.DataFrame,
    start: str | datetime,
    window_days: float,
    *,
    centre: tuple[float, float] | None = None,
    radius_km: float | None = None,
    threshold: int = 2,
    background: bool = False,
    reporting_only: bool = False,
    partial: bool = True,
) -> FeltTables:
    """Count the shocks that each station of the bulletin felt in a window of time.

    A station and those that took its place are one site. One that ran for a part of the window has
    its own days in the column ``covered``.

    Parameters
    ----------
    start
        In JST. Written to the minute or the second, it names the largest earthquake of that minute
        or second as the main shock, and the window opens just after it.
    centre, radius_km
        Keep the stations around a point, by default the one with most shocks.
    threshold
        The least JMA class that counts.
    background
        Add each station's ordinary count, from the year before.
    reporting_only
        Leave out stations with no record at all within a year of the window.
    partial
        If false, keep only stations that ran throughout under one code.

    Returns
    -------
    FeltTables
        Counts, reports and the main shock's intensities.
    """
    days = window_days
    if not 0 < days <= MAX_DAYS:
        raise InputError(
            tr("The window must be over 0 and up to {max_days:,} days long.", max_days=MAX_DAYS)
        )
    if threshold not in range(1, 8):
        raise InputError(
            tr("The threshold is a JMA class from 1 to 7, not {threshold}.", threshold=threshold)
        )
    if centre is not None and radius_km is None:
        raise InputError(tr("A centre needs a radius (--radius) as well."))
    network = Network(bulletin, stations)
    begin, main_shock = find_start(bulletin, start)
    end = begin + (days * DAY).round("ms")
    if missing := network.missing_years(begin, end):
        raise InputError(
            tr(
                "The window {begin:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} needs the bulletin of "
                "{missing}, which is not among the files. Add it (`felt-inverse jma fetch "
                "{first}`) or change the window.",
                begin=begin,
                end=end,
                missing=joined(map(str, missing[:12])),
                first=missing[0],
            )
        )
    least = threshold - 0.5
    window = network.between(begin, end)
    sites = window_sites(network, begin, end, days, partial=partial)
    counted = sites.counted(window)
    kept = window[counted].assign(row=sites.site[window.row[counted]])
    count = network.total(kept[kept.low >= least])
    chosen, near = sites.listed, stations.latitude.notna().to_numpy()
    if reporting_only:
        chosen = chosen & np.isin(sites.site, sites.site[network.heard(begin, end)])
    if radius_km is not None and chosen.any():
        busiest = stations.iloc[np.argmax(np.where(chosen, count, -1))]
        centre = centre or (busiest.latitude, busiest.longitude)
        check_point(*centre, tr("centre"))
        near = network.distances_km(*centre) <= radius_km
    if not (chosen := chosen & near).any():
        raise InputError(tr("No station ran in that window there. Check the area and dates."))
    counts = site_table(stations[chosen], names=True)
    counts = counts.assign(count=count[chosen].astype(int), window_days=days)
    if any(covered := [sites.covered(int(row)) for row in np.flatnonzero(chosen)]):
        counts["covered"] = covered
    if least != DEFAULT_THRESHOLD:
        counts["threshold"] = threshold
    if background:
        counts["background"] = (network.background_a_day(begin, least) * days)[chosen].round(2)
    kept = kept[chosen[kept.row]]
    kept = kept.assign(station=stations.index[kept.row])
    lost = window[~counted & (window.row >= 0) & near[window.row] & (window.low >= least)]
    notices = [
        *bulletin.warnings,
        *start_warnings(bulletin, begin, main_shock),
        *_caveats(network, window, kept, (begin, end), least),
        *_changed_stations(stations, sites, chosen, lost),
    ]
    if background and counts.background.isna().all():
        notices.append(
            tr(
                "The files cover under three months before the window, so the background is "
                "blank. Add the year before."
            )
        )
    return FeltTables(
        counts,
        _reports(network, kept[kept.low >= least]),
        _intensities(network, main_shock, near if partial else chosen),
        main_shock,
        begin,
        end,
        tuple(notices),
    )


def _caveats(
    network: Network,
    window: pd.DataFrame,
    kept: pd.DataFrame,
    edges: tuple[pd.Timestamp, pd.Timestamp],
    least: float,
) -> list[Notice]:
    quakes = network.bulletin.earthquakes
    counted = kept[kept.low >= least]
    unlisted = window.station[window.row < 0].nunique()
    vague = counted.shocks[quakes.time.to_numpy()[counted.earthquake] < edges[0]].sum()
    classless = kept.shocks[(kept.low < least) & (kept.high > least)].sum()
    last = quakes.time[quakes.time.dt.year <= edges[1].year].max()
    cases = (
        (
            unlisted,
            tr(
                "{count} reporting stations are not in the station list and are left out. "
                "`jma fetch YEAR --refresh` gets a newer list.",
                count=unlisted,
            ),
        ),
        (
            vague,
            tr(
                "{count} reports, timed only to the hour, day or month in which the window opens, "
                "are counted although they may have come before it.",
                count=vague,
            ),
        ),
        (
            classless,
            tr(
                "{count} reports of shocks felt with no class given are not counted.",
                count=classless,
            ),
        ),
        (
            edges[1] - last > 10 * DAY,
            tr(
                "The files' last earthquake is on {last}, well before the window ends. If "
                "the file is incomplete, the counts are too low.",
                last=str(last)[:10],
            ),
        ),
    )
    return [warning for applies, warning in cases if applies]


def _changed_stations(
    stations: pd.DataFrame, sites: WindowSites, chosen: Bools, lost: pd.DataFrame
) -> list[Notice]:
    """Which stations were joined, and whose reports could not be counted."""

    def named(rows: Ints) -> Notice:
        names = [f"{stations.index[row]:07} {stations['name'].iloc[row]}" for row in rows]
        return joined(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))

    found = []
    heirs = np.flatnonzero((sites.site >= 0) & ~sites.listed & chosen[sites.site])
    if len(first := np.unique(sites.site[heirs])):
        found.append(
            tr(
                "Stations that were recoded within the window are joined to their successors, "
                "under the first code ({count}): {stations}.",
                count=len(first),
                stations=named(first),
            )
        )
    if len(lost):
        found.append(
            tr(
                "{count} reports are left out, since they lie outside the days that their station "
                "is counted for: {stations}.",
                count=lost.shocks.sum(),
                stations=named(lost.row.value_counts().index.to_numpy()),
            )
        )
    return found


def _reports(network: Network, records: pd.DataFrame) -> pd.DataFrame:
    """A record of several shocks has their number in ``count``, and no ``shock``."""
    earliest = network.bulletin.earthquakes.time.to_numpy()[records.earthquake]
    span = records.time.to_numpy() - earliest
    time = np.datetime_as_string(earliest, "m")
    for unit in ("D", "M"):
        vague = span > np.timedelta64(1, "h" if unit == "D" else "D")
        time[vague] = np.datetime_as_string(earliest[vague], unit)
    records = records.reset_index(drop=True)
    reports = site_table(network.stations.loc[records.station]).assign(
        time=time,
        shock=(pd.factorize(records.earthquake)[0] + 1).astype(str),
        intensity=records.intensity.astype(str),
    )
    lumped = (records.shocks > 1) | records.duplicated(["earthquake", "station"], keep=False)
    reports["shock"] = reports.shock.where(~lumped, "")
    if (records.shocks > 1).any():
        reports["count"] = records.shocks
    return reports


def _intensities(network: Network, main_shock: "pd.Series | None", chosen: Bools) -> pd.DataFrame:
    records, stations = network.bulletin.records, network.stations[chosen]
    records = records[records.earthquake == (-1 if main_shock is None else main_shock.name)]
    felt = records[records.station.isin(stations.index)].drop_duplicates("station")
    felt = felt.sort_values("station")
    return site_table(stations.loc[felt.station]).assign(intensity=felt.intensity.to_numpy(str))
