"""Charts of a result: the fit, each site's influence, the parameters and the chain."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import joined, tr
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.options import width_in
from felt_inverse.output.text.names import kind_name, parameter_name
from felt_inverse.output.text.words import columns, shortened, speaker

_LOGARITHMIC = ("length_km", "width_km", "depth_km", "productivity")
_ROUND_NUMBERS = [digit * 10.0**power for power in range(-1, 8) for digit in (1, 3)]
_MANY_SITES, _MOST_BARS = 150, 12
_WIDTH_IN = 4.2
"""A chart is narrow enough to read on a phone."""


def _new_axes(height_in: float, left_in: float = 0.6, across_in: float = _WIDTH_IN) -> Axes:
    """Placed by hand, which halves the time to draw."""
    return _panels(1, 1, height_in - 0.56, (left_in, 0.1, 0.48, 0, 0), across_in)[0]


def _axes(ax: Axes | None, height_in: float, left_in: float = 0.6) -> Axes:
    ax = ax or _new_axes(height_in, left_in)
    style.adopt(ax)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _round_ticks(axis: Any, numbers: list[float]) -> None:
    axis.set_major_locator(FixedLocator(numbers))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")


@style.figure_style()
def plot_fit(
    result: Solution, ax: Axes | None = None, language: str = "en", *, kind: str | None = None
) -> Axes:
    """Plot observations against distance from the centre, over the 90 % predictive band.

    Parameters
    ----------
    result : Result
    ax : matplotlib axis, optional
        By default a new figure is made, outside pyplot.
    language : {"en", "ja"}
    kind : {"counts", "intensities", "damage"}, optional
        By default the first that there is.

    Returns
    -------
    matplotlib axis

    Examples
    --------
    >>> import felt_inverse
    >>> plot_fit(felt_inverse.demo("zenkoji", mcmc=False)).get_ylabel()
    'Shocks felt'
    """
    say, kinds = speaker(language), list(result.sites["kind"].unique())
    if (kind := kind or kinds[0]) not in kinds:
        raise InputError(
            tr("kind: this result has no {kind!r}. Use {kinds}.", kind=kind, kinds=joined(kinds))
        )
    rows = result.sites[result.sites["kind"] == kind].sort_values("distance_km")
    km, value = np.maximum(rows["distance_km"].to_numpy(), 0.5), scene.observed_value(rows)
    ax, many = _axes(ax, 3.2), len(rows) > _MANY_SITES
    ax.set(xscale="log", ylabel=kind_name(kind, say))
    ax.set_xlabel(say("Distance from the centre, km"))
    if kind == "counts":
        ax.set_yscale("symlog", linthresh=1, linscale=0.35)
        _round_ticks(ax.yaxis, [0, *_ROUND_NUMBERS[2:]])
    band = rows[["predicted", "predicted_low", "predicted_high"]].assign(km=km)
    if many:
        band = band.groupby(np.floor(12 * np.log10(km))).median()
    if band["predicted_low"].notna().any():
        label = say("90 % predictive band")
        ends = band["km"], band["predicted_low"], band["predicted_high"]
        ax.fill_between(*ends, color=style.SKY, alpha=0.35, linewidth=0.8, label=label)
    ax.plot(band["km"], band["predicted"], color=style.BLUE, label=say("Predicted"))

    low, high, odd = (rows[name].to_numpy() for name in ("observed_low", "observed_high", "odd"))
    if not many:
        ax.vlines(km, low, high, color=style.INK, linewidth=0.9)
    look: dict[str, Any] = {
        "linestyle": "",
        "ms": 2.2 if many else 4.5,
        "mew": 0,
        "rasterized": many,
    }
    for chosen, marker, label in (
        (~np.isnan(low + high), "o", say("Observed")),
        (np.isnan(high), "^", say("At least")),
        (np.isnan(low), "v", say("At most")),
    ):
        if chosen.any():
            ax.plot(km[chosen], value[chosen], marker=marker, color=style.INK, label=label, **look)
    if odd.any():
        label = say("At odds")
        ax.plot(km[odd], value[odd], "o", ms=9, mfc="none", mec=style.VERMILION, label=label)
    near, far = km[0] / 1.25, km[-1] * 1.25
    ax.set_xlim(near, far)
    steps = (1, 2, 5) if far < 100 * near else (1, 3)
    if far > 3 * near:
        _round_ticks(ax.xaxis, [step * 10.0**power for power in range(-1, 5) for step in steps])
    if kind == "counts":
        ax.set_ylim(max(ax.get_ylim()[0], -0.15), None)
    ax.legend(loc="upper right" if many else "best", fontsize=7.5)
    return ax


@style.figure_style()
def plot_influence(result: Solution, ax: Axes | None = None, language: str = "en") -> Axes:
    """Plot how far the centre moves without each of the 12 sites that matter most.

    Parameters
    ----------
    result : Result
    ax : matplotlib axis, optional
        By default a new figure is made, outside pyplot.
    language : {"en", "ja"}

    Returns
    -------
    matplotlib axis

    Examples
    --------
    >>> import felt_inverse
    >>> len(plot_influence(felt_inverse.demo("zenkoji", mcmc=False)).patches)
    4
    """
    say = speaker(language)
    rows = _weightiest(result)
    if rows.empty:
        raise InputError(
            tr("The {method} method does not measure the sites' influence.", method=result.method)
        )
    ax, place = _axes(ax, 3.2, _names_in(rows)), np.arange(len(rows))
    colours = np.where(rows["odd"], style.VERMILION, style.BLUE).tolist()
    ax.barh(place, rows["influence_km"], 0.65, color=colours)
    ax.set_yticks(place, rows["name"])
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(max(len(rows), 6) - 0.5, -0.6)
    ax.xaxis.set_major_locator(MaxNLocator(5))
    ax.set_xlabel(say("Shift of the centre without it, km"), loc="right")
    return ax


def _weightiest(result: Solution) -> pd.DataFrame:
    rows = result.sites.dropna(subset="influence_km").sort_values("influence_km", ascending=False)
    rows = rows.drop_duplicates("site").head(_MOST_BARS)
    return rows.assign(name=[shortened(name, 23) for name in rows["name"]])


def _names_in(rows: pd.DataFrame) -> float:
    """The room that their names need."""
    return float(np.clip(0.2 + 0.068 * max(map(columns, rows["name"])), 0.6, 1.65))


def _unwrapped(result: Solution, name: str) -> Floats:
    """A parameter's draws; angles run on through the wrap, as their intervals do."""
    if name not in result.draws:
        raise InputError(
            tr("This result has no {name!r}. Use {draws}.", name=name, draws=joined(result.draws))
        )
    values, middle = result.draws[name].to_numpy(), result.parameters[name].median
    if turn := {"strike_deg": 180.0, "longitude": 360.0}.get(name):
        values = (values - middle + turn / 2) % turn + middle - turn / 2
    return np.asarray(values)


@style.figure_style()
def plot_parameter(
    result: Solution, name: str, ax: Axes | None = None, language: str = "en"
) -> Axes:
    """Plot a parameter's distribution, with its median and 90 % interval.

    Parameters
    ----------
    result : Result
    name : str
        One of ``result.parameters``.
    ax : matplotlib axis, optional
        By default a new figure is made, outside pyplot.
    language : {"en", "ja"}

    Returns
    -------
    matplotlib axis

    Examples
    --------
    >>> import felt_inverse
    >>> plot_parameter(felt_inverse.demo("zenkoji", mcmc=False), "b").get_xlabel()
    'b-value'
    """
    values, interval = _unwrapped(result, name), result.parameters[name]
    ax, logarithmic = _axes(ax, 2.4), name in _LOGARITHMIC
    scaled = np.log(values) if logarithmic else values
    bins = 24 if len(values) > 1000 else 12
    heights, edges = np.histogram(scaled, bins, tuple(np.quantile(scaled, [0.002, 0.998])))
    if logarithmic:
        edges = np.exp(edges)
        ax.set_xscale("log")
        digits, ticks = (
            1 + (edges[-1] < 10 * edges[0]),
            edges[[bins // 6, bins // 2, -1 - bins // 6]],
        )
        ticks = ticks[::2] if ticks[-1] >= 950 else ticks
        _round_ticks(ax.xaxis, [float(f"{each:.{digits}g}") for each in ticks])
    else:
        ax.xaxis.set_major_locator(MaxNLocator(2 if name.endswith("itude") else 3))
    ax.stairs(heights / heights.max(), edges, fill=True, color=style.SKY)
    ax.plot([interval.low, interval.high], [0.07, 0.07], color=style.INK, solid_capstyle="butt")
    ax.plot(interval.median, 0.07, "o", color=style.INK, markersize=3.5)
    ax.set(yticks=[], ylim=(0, 1.05), xlim=edges[[0, -1]])
    ax.spines["left"].set_visible(False)
    ax.set_xlabel(parameter_name(name, speaker(language)), size=8, labelpad=2)
    return ax


@style.figure_style()
def plot_chain(
    result: Solution, name: str = "latitude", ax: Axes | None = None, language: str = "en"
) -> Axes:
    """Plot a parameter along the MCMC: the walkers' median and 90 % range.

    A chain that has settled gives a flat band.

    Parameters
    ----------
    result : Result
    name : str
        One of ``result.parameters``.
    ax : matplotlib axis, optional
        By default a new figure is made, outside pyplot.
    language : {"en", "ja"}

    Returns
    -------
    matplotlib axis

    Examples
    --------
    >>> import felt_inverse
    >>> counts = felt_inverse.demo_counts("zenkoji")
    >>> result = felt_inverse.locate(counts, effective_size=1, sensitivity=False)
    >>> plot_chain(result).get_xlabel()
    'Step after burn-in'
    """
    if (chain := result.convergence) is None:
        raise InputError(tr("This result has no MCMC chain. Locate with mcmc=True."))
    say, values = speaker(language), _unwrapped(result, name).reshape(-1, chain.walkers)
    ax, steps = _axes(ax, 2.4), np.linspace(0, chain.steps, len(values), endpoint=False)
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=1)
    ax.fill_between(steps, low, high, color=style.SKY, alpha=0.45, linewidth=0)
    ax.plot(steps, median, color=style.BLUE, linewidth=1.0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(4))
    ax.set(xlim=(0, chain.steps), xlabel=say("Step after burn-in"))
    ax.set_ylabel(parameter_name(name, say), size=8)
    return ax


def _panels(
    number: int, across: int, row_in: float, margins_in: tuple[float, ...], whole_in: float
) -> list[Axes]:
    """Margins are left, right, below, and the gaps across and down."""
    left, right, below, gap, drop = margins_in
    rows = -(-number // across)
    height = rows * (row_in + drop) - drop + below + 0.08
    figure, width = (
        style.new_figure(whole_in, height),
        (whole_in - left - right + gap) / across - gap,
    )
    figure.set_layout_engine("none")
    corners = (
        (left + n % across * (width + gap), below + (rows - 1 - n // across) * (row_in + drop))
        for n in range(number)
    )
    return [
        figure.add_axes((x / whole_in, y / height, width / whole_in, row_in / height))
        for x, y in corners
    ]


@style.figure_style()
def result_charts(
    result: Solution, language: str = "en", width: str | float | None = None
) -> dict[str, Figure]:
    """Every chart that the result allows, by the name of its file. ``width`` is as for a map."""
    whole_in = _WIDTH_IN if width is None else width_in(width)
    height_in = float(np.clip(0.76 * whole_in, 2.7, 4.2))
    drawn = {
        f"fit-{kind}": plot_fit(result, _new_axes(height_in, 0.6, whole_in), language, kind=kind)
        for kind in result.sites["kind"].unique()
    }
    if result.sites["influence_km"].notna().any():
        ax = _new_axes(height_in, _names_in(_weightiest(result)), whole_in)
        drawn["influence"] = plot_influence(result, ax, language)
    names = [
        name for name in result.parameters if name not in ("noise_scale", "largest_aftershock")
    ]
    across = min(len(names), max(int(whole_in / 1.1), 2), 5)
    panels = _panels(len(names), across, 0.62, (0.15, 0.15, 0.42, 0.28, 0.5), whole_in)
    for name, ax in zip(names, panels, strict=True):
        drawn["parameters"] = plot_parameter(result, name, ax, language)
    if result.convergence:
        panels = _panels(3, 1, 0.85, (0.7, 0.15, 0.45, 0, 0.14), whole_in)
        for name, ax in zip(names, panels, strict=False):
            drawn["chain"] = plot_chain(result, name, ax, language)
            if name != names[2]:
                ax.set(xlabel="", xticks=[])
    return {name: style.figure_of(ax) for name, ax in drawn.items()}
