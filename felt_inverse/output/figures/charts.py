"""Charts of a result: the fit, each site's influence, the parameters and the chain."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import joined, tr
from felt_inverse.output.figures import scene, style
from felt_inverse.output.text.words import Say, shortened, speaker

_LOGARITHMIC = ("length_km", "width_km", "depth_km", "productivity")
_ROUND_NUMBERS = [digit * 10.0**power for power in range(-1, 8) for digit in (1, 3)]
_MANY_SITES, _MOST_BARS = 150, 12


def parameter_name(name: str, say: Say) -> str:
    """A column of the draws, for people."""
    return {
        "latitude": say("Latitude, °"),
        "longitude": say("Longitude, °"),
        "length_km": say("Length, km"),
        "width_km": say("Width, km"),
        "strike_deg": say("Strike, °"),
        "depth_km": say("Depth, km"),
        "magnitude": say("Magnitude"),
        "b": say("b-value"),
        "productivity": say("Productivity"),
        "largest_aftershock": say("Largest aftershock"),
        "noise_scale": say("Noise scale"),
    }.get(name, name)


def _axes(ax: Axes | None, height_in: float, left_in: float = 0.6) -> Axes:
    """Narrow enough to read on a phone; placed by hand, which halves the time to draw."""
    if ax is None:
        ax = _panels(1, 1, height_in - 0.56, (left_in, 0.1, 0.48, 0, 0))[0]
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
    """Observations against distance from the centre, over the 90 % predictive band.

    ``kind`` is ``counts``, ``intensities`` or ``damage``; by default the first that there is.
    """
    say, kinds = speaker(language), list(result.sites["kind"].unique())
    if (kind := kind or kinds[0]) not in kinds:
        raise InputError(
            tr("kind: this result has no {kind!r}. Use {kinds}.", kind=kind, kinds=joined(kinds))
        )
    rows = result.sites[result.sites["kind"] == kind].sort_values("distance_km")
    km, value = np.maximum(rows["distance_km"].to_numpy(), 0.5), scene.observed_value(rows)
    ax, many = _axes(ax, 3.2), len(rows) > _MANY_SITES
    ax.set(xscale="log", ylabel=scene.kind_name(kind, say))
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
    """How far the centre moves when a site is left out, for the sites that matter most."""
    say = speaker(language)
    rows = result.sites.dropna(subset="influence_km").sort_values("influence_km", ascending=False)
    if rows.empty:
        raise InputError(
            tr("The {method} method does not measure the sites' influence.", method=result.method)
        )
    rows = rows.drop_duplicates("site").head(_MOST_BARS)
    ax, place = _axes(ax, 3.2, left_in=1.6), np.arange(len(rows))
    colours = np.where(rows["odd"], style.VERMILION, style.BLUE).tolist()
    ax.barh(place, rows["influence_km"], 0.65, color=colours)
    ax.set_yticks(place, [shortened(name, 23) for name in rows["name"]])
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(max(len(rows), 6) - 0.5, -0.6)
    ax.xaxis.set_major_locator(MaxNLocator(5))
    ax.set_xlabel(say("Shift of the centre without it, km"))
    return ax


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
    """A histogram of one of ``result.parameters``, with its median and 90 % interval."""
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
    """One parameter along the MCMC: the walkers' median and 90 % range. Level means mixed."""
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


def _panels(number: int, across: int, row_in: float, margins_in: tuple[float, ...]) -> list[Axes]:
    """Margins are left, right, below, and the gaps across and down."""
    left, right, below, gap, drop = margins_in
    rows = -(-number // across)
    height = rows * (row_in + drop) - drop + below + 0.08
    figure, width = style.new_figure(4.2, height), (4.2 - left - right + gap) / across - gap
    figure.set_layout_engine("none")
    corners = (
        (left + n % across * (width + gap), below + (rows - 1 - n // across) * (row_in + drop))
        for n in range(number)
    )
    return [
        figure.add_axes((x / 4.2, y / height, width / 4.2, row_in / height)) for x, y in corners
    ]


@style.figure_style()
def result_charts(result: Solution, language: str = "en") -> dict[str, Figure]:
    """Every chart that the result allows, by the name of its file."""
    drawn = {
        f"fit-{kind}": plot_fit(result, None, language, kind=kind)
        for kind in result.sites["kind"].unique()
    }
    if result.sites["influence_km"].notna().any():
        drawn["influence"] = plot_influence(result, None, language)
    names = [
        name for name in result.parameters if name not in ("noise_scale", "largest_aftershock")
    ]
    panels = _panels(len(names), min(len(names), 3), 0.62, (0.15, 0.15, 0.42, 0.28, 0.5))
    for name, ax in zip(names, panels, strict=True):
        drawn["parameters"] = plot_parameter(result, name, ax, language)
    if result.convergence:
        for name, ax in zip(names, _panels(3, 1, 0.85, (0.7, 0.15, 0.45, 0, 0.14)), strict=False):
            drawn["chain"] = plot_chain(result, name, ax, language)
            if name != names[2]:
                ax.set(xlabel="", xticks=[])
    return {name: style.figure_of(ax) for name, ax in drawn.items()}
