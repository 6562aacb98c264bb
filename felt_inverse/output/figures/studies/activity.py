"""Figures of seismicity through time. Dates are labelled from day numbers, for any century."""

from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame, draw_basemap
from felt_inverse.output.figures.mapping.context import add_context
from felt_inverse.output.figures.studies.parts import PAGE_IN, common_frame, own_axes, small_maps
from felt_inverse.output.text.studies.activity import episode_name
from felt_inverse.output.text.words import Say, rounded, shortened, speaker
from felt_inverse.records.calendar.dates import parse_time
from felt_inverse.studies.activity import Activity
from felt_inverse.studies.activity.history import History

EPISODE_COLOURS = {
    "swarm": style.ORANGE,
    "aftershocks": style.PURPLE,
    "burst": style.GREEN,
    "quiet": style.SKY,
}
_MOST_PANELS, _MOST_ROWS, _MOST_MAPS = 3, 30, 8


def _date_axis(ax: Axes, activity: Activity) -> None:
    """The axis stays in days from the start, and its ticks fall on round dates."""
    days = activity.records.days
    calendar: Any = dates
    shift = activity.records.origin - parse_time(calendar.get_epoch()[:10])[0]
    locator = calendar.AutoDateLocator(minticks=3, maxticks=6)
    ticks = np.asarray(locator.tick_values(*calendar.num2date([shift, shift + days])))
    ticks = ticks[(ticks >= shift) & (ticks <= shift + days)] - shift
    step = np.diff(ticks).min(initial=np.inf)
    shown = slice(4 if step > 360 else 7 if step > 27 else 10) if step > 0.9 else slice(5, 16)
    ax.set_xticks(ticks, [activity.time(day)[shown].replace("T", "\n") for day in ticks])
    ax.set_xlim(0, days)


def _history(activity: Activity, site: str | None) -> History:
    sites = activity.records.network.sites
    for history in activity.histories:
        if site in (None, sites.site[history.row], sites.name[history.row]):
            return history
    if site is None:
        raise InputError(tr("No site has enough shocks to draw."))
    raise InputError(tr("{site!r} has too few shocks, or is not among the top sites.", site=site))


def _name(activity: Activity, row: int) -> str:
    return shortened(activity.records.network.sites.label[row])


@style.figure_style()
def plot_rates(
    activity: Activity, site: str | None = None, ax: Axes | None = None, language: str = "en"
) -> Axes:
    """A site's shocks a day, its blocks and its episodes; by default the lead site's.

    The x axis is in days from the start.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import analyse_activity, simulate
    >>> activity = analyse_activity(simulate(productivity=100).reports, top=1, maps=False)
    >>> plot_rates(activity).get_ylabel()
    'Shocks a day'
    """
    say, ax, history = speaker(language), own_axes(ax, 8.0, 2.8), _history(activity, site)
    series, edges, blocks = activity.records.series[history.row], activity.edges, history.blocks
    days = np.diff(series.watched_by(edges))
    days[days < 1e-6] = np.nan
    rate = np.diff(series.felt_by(edges)) / days
    ax.stairs(np.nan_to_num(rate), edges, fill=True, color="#9AA5B1", label=say("Felt"))
    block = np.searchsorted(blocks.edges[1:-1], (edges[1:] + edges[:-1]) / 2)
    usual = history.curve.expected(series, edges) / days
    label = say("Mean of each stretch")
    ax.stairs(usual * blocks.ratio[block], edges, baseline=None, color=style.INK, label=label)
    if history.decay:
        label = say("Omori-Utsu fit")
        ax.plot((edges[1:] + edges[:-1]) / 2, usual, color=style.VERMILION, lw=1, label=label)
    for episode in history.episodes:
        look: dict[str, Any] = {
            "color": EPISODE_COLOURS[episode.kind],
            "label": say(episode_name(episode.kind)).capitalize(),
        }
        ax.axvspan(episode.start, episode.end, alpha=0.22, linewidth=0, zorder=0, **look)
    for first, last in np.reshape([0, *series.watched.ravel(), edges[-1]], (-1, 2)):
        if last > first:
            gap = say("No record")
            ax.axvspan(first, last, fill=False, hatch="///", color="#BBBBBB", lw=0, label=gap)
    ax.set_yscale("symlog", linthresh=1 / np.median(np.diff(edges)), linscale=0.4)
    ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    ax.set_ylim(0, 1.5 * np.nanmax(rate))
    ax.set_ylabel(say("Shocks a day"))
    ax.set_title(f"{_name(activity, history.row)} ({series.total:,.0f})")
    _date_axis(ax, activity)
    return ax


def _plot_all_sites(activity: Activity, ax: Axes, say: Say) -> None:
    series, edges = activity.records.series, activity.edges
    rows = sorted(
        (r for r, each in enumerate(series) if each.total), key=lambda r: -series[r].total
    )
    shown = rows[:_MOST_ROWS]
    felt = np.array([np.diff(series[row].felt_by(edges)) for row in shown])
    days = np.array([np.diff(series[row].watched_by(edges)) for row in shown])
    rate = np.ma.masked_where(days < 1e-6, (felt > 0.01) * felt / np.maximum(days, 1e-6) + 1e-12)
    least = 0.5 * rate[rate > 1e-9].min()
    colours = style.SEQUENTIAL.with_extremes(under="white", bad="#CCCCCC")
    norm = LogNorm(least, max(rate.max(), 10 * least))
    mesh = ax.pcolormesh(edges, np.arange(len(shown) + 1), rate, cmap=colours, norm=norm)
    mesh.set_rasterized(True)
    bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.01, 0.0, 0.015, 1.0)))
    style.plain_log_ticks(bar.ax.yaxis)
    ax.set_yticks(np.arange(len(shown)) + 0.5, [_name(activity, row) for row in shown], size=7)
    ax.invert_yaxis()
    part = f"{len(shown)} / {len(rows)}"
    ax.set_title(say("Shocks a day at the busiest sites ({part}); grey is no record", part=part))
    _date_axis(ax, activity)


@style.figure_style()
def rates_figure(activity: Activity, language: str = "en") -> Figure:
    """The first sites each in a panel, above the busiest sites as rows of colour."""
    keys = activity.records.network.sites.site
    first = [keys[each.row] for each in activity.histories[:_MOST_PANELS]]
    rows = min(sum(each.total > 0 for each in activity.records.series), _MOST_ROWS)
    heights = [1.25] * len(first) + [0.3 + 0.115 * rows]
    figure = style.new_figure(PAGE_IN, sum(heights) + 0.45 * len(heights) + 0.3)
    axes = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    key: dict[str, Any] = {}
    for ax, site in zip(axes, first, strict=False):
        handles, labels = plot_rates(activity, site, ax, language).get_legend_handles_labels()
        key |= dict(zip(labels, handles, strict=True))
    _plot_all_sites(activity, axes[-1], speaker(language))
    if key:
        figure.legend(
            list(key.values()), list(key), loc="outside upper right", ncols=4, frameon=False
        )
    return figure


@style.figure_style()
def plot_decay(
    activity: Activity, site: str | None = None, ax: Axes | None = None, language: str = "en"
) -> Axes:
    """A site's rate after the main shock, on logarithmic axes, with its Omori-Utsu fit.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import analyse_activity, simulate
    >>> activity = analyse_activity(simulate(productivity=100).reports, top=1, maps=False)
    >>> plot_decay(activity).get_xlabel()
    'Days after the main shock'
    """
    say, ax, history = speaker(language), own_axes(ax), _history(activity, site)
    if history.decay is None:
        raise InputError(
            tr("{name} has no Omori-Utsu fit to draw.", name=_name(activity, history.row))
        )
    series, curve = activity.records.series[history.row], history.decay.curve
    after = series.end > curve.onset
    early = np.sort(series.end[after])[:3].max() - curve.onset
    last = activity.records.days - curve.onset
    since = np.geomspace(min(early, last / 10), last, 14)
    edges = curve.onset + since
    felt, days = np.diff(series.felt_by(edges)), np.diff(series.watched_by(edges))
    seen = (felt >= 0.5) & (days > 0)
    middle, felt, days = np.sqrt(since[1:] * since[:-1])[seen], felt[seen], days[seen]
    error = np.abs((np.sqrt(felt) + np.array([[-0.5], [0.5]])) ** 2 - felt) / days
    ax.errorbar(middle, felt / days, error, fmt="o", color=style.INK, markersize=3.5, linewidth=0.7)
    fine = np.geomspace(since[0], last, 120)
    rate = np.diff(curve.expected_by(curve.onset + fine)) / np.diff(fine)
    p = history.decay.intervals["p"]
    label = f"p = {p.median:.2f} ({p.low:.2f}–{p.high:.2f})"
    ax.plot(np.sqrt(fine[1:] * fine[:-1]), rate, color=style.VERMILION, label=label)
    ax.set(xscale="log", yscale="log", title=_name(activity, history.row))
    ax.set_xlabel(say("Days after the main shock"))
    ax.set_ylabel(say("Shocks a day"))
    style.plain_log_ticks(ax.xaxis)
    style.plain_log_ticks(ax.yaxis)
    ax.legend(loc="upper right")
    return ax


def windows_figure(activity: Activity, language: str = "en") -> Figure:
    """Up to eight of the windows, evenly through time, on one frame."""
    say, table = speaker(language), activity.windows
    panels = []
    for row in np.unique(np.linspace(0, len(table) - 1, _MOST_MAPS).round().astype(int)):
        window = table.iloc[row]
        length = parse_time(window.end)[0] - parse_time(window.start)[0]
        start = window.start[: 10 if length >= 1 else 16].replace("T", " ")
        days = f"{float(f'{length:.3g}'):g}"
        title = say(
            "{start}, {days} d\nup to {top_count} shocks",
            days=days,
            start=start,
            top_count=window.top_count,
        )
        panels.append((title, activity.solution(row)))
    across = 4 if len(panels) > 6 or len(panels) == 4 else 3
    rows = [panels[first : first + across] for first in range(0, len(panels), across)]
    return small_maps(rows, common_frame((result for _, result in panels), 0.8), language)


@style.figure_style()
def plot_track(activity: Activity, ax: Axes | None = None, language: str = "en") -> Axes:
    """The best centres of all the windows, coloured by time.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import analyse_activity, simulate
    >>> activity = analyse_activity(simulate(productivity=100).reports, top=1, window_days=15)
    >>> len(plot_track(activity).lines[-1].get_xdata()) == len(activity.windows)
    True
    """
    say, table = speaker(language), activity.windows
    if table.empty:
        raise InputError(tr("No window was located, so there is no track to draw."))
    ax = own_axes(ax, 5.4, 4.4)
    latitude, longitude = table["latitude"].to_numpy(), table["longitude"].to_numpy()
    radius_km = float(np.sqrt(table["area90_km2"].median() / np.pi))
    frame = Frame.around(latitude, longitude, margin=0.25, least_km=4 * radius_km, shape=(1, 1.3))
    draw_basemap(ax, frame)
    ax.set_autoscale_on(False)
    day = np.array([parse_time(start)[0] for start in table["start"]]) - activity.records.origin
    sites = activity.records.network.sites
    label = say("Sites")
    ax.scatter(
        frame.x(sites.longitude), sites.latitude, 14, style.INK, marker="+", lw=0.6, label=label
    )
    ax.legend(loc="lower right")
    ax.plot(frame.x(longitude), latitude, color=style.GREY, linewidth=0.6, zorder=4)
    look: dict[str, Any] = {"edgecolors": "white", "linewidths": 0.6, "zorder": 5}
    dots = ax.scatter(frame.x(longitude), latitude, 45, day, cmap="viridis", **look)
    bar = ax.figure.colorbar(dots, cax=ax.inset_axes((1.02, 0.0, 0.03, 1.0)))
    ticks = np.unique(day[np.linspace(0, len(day) - 1, 5).round().astype(int)])
    width = 10 if np.ptp(day) > 4 else 16
    bar.set_ticks(
        ticks.tolist(), labels=[activity.time(t)[:width].replace("T", " ") for t in ticks]
    )
    km = rounded(radius_km)
    ax.set_title(say("Centre of each window, typically ±{km} km (90 %)", km=km))
    add_context(ax, frame, language, inset=False)
    return ax
