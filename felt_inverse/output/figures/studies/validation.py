"""A relation's test on the bulletin, as figures."""

from typing import Any, Literal

import numpy as np
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from felt_inverse.locale import tr
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame, draw_basemap
from felt_inverse.output.text.studies.validation import validation_heading
from felt_inverse.output.text.words import speaker
from felt_inverse.studies.validation.study import ISHIBE_RANGE_KM, Validation

_LABELS = {
    "distance_km": tr("Hypocentral distance (km)"),
    "magnitude": tr("Magnitude (Mj)"),
    "observed": tr("Observed shocks of class 2 or more"),
    "predicted": tr("Predicted shocks of class 2 or more"),
    "ratio": tr("(Predicted + 1) / (observed + 1)"),
}
_REACH = 3.0
"""Residuals are drawn out to this, or further if more than 1 % lie beyond."""
_LEAST_IN_A_BIN = 10


def _residual_edges(validation: Validation) -> Any:
    low, high = validation.residuals.residual.quantile([0.005, 0.995])
    return np.linspace(min(low, -_REACH), max(high, _REACH), 61)


@style.figure_style()
def plot_residuals(
    validation: Validation,
    against: Literal["distance_km", "magnitude"] = "distance_km",
    ax: Axes | None = None,
    *,
    language: str = "en",
) -> Axes:
    """The density of residuals against distance or magnitude, with their mean in bins.

    Returns
    -------
    matplotlib.axes.Axes
    """
    say = speaker(language)
    ax = ax or style.new_figure(5.0, 3.8).add_subplot()
    rows = validation.residuals
    x = rows[against]
    if against == "magnitude":
        edges = np.arange(x.min() - 0.05, x.max() + 0.55, 0.1)
    else:
        x = x.clip(lower=1.0)
        edges = np.geomspace(x.min() * 0.99, x.max() * 1.01, 61)
        ax.set_xscale("log")
    shade: dict[str, Any] = {"cmap": style.PURPLES, "norm": colors.LogNorm(), "rasterized": True}
    levels = _residual_edges(validation)
    ax.hist2d(x, rows.residual, bins=[edges, levels], cmin=1, **shade)
    bins = rows.assign(x=x).groupby(np.digitize(x, edges[::4]))
    filled = bins.size() >= _LEAST_IN_A_BIN
    mean, sd = bins.mean()[filled], bins.residual.std()[filled]
    for level, dashes in ((0, "-"), (1, ":"), (-1, ":")):
        ax.axhline(level, color=style.INK, linewidth=0.6, linestyle=dashes)
    label = say("Mean and standard deviation")
    ax.errorbar(mean.x, mean.residual, sd, fmt="o", ms=3.5, color=style.VERMILION, label=label)
    label = say("Mean for a perfect relation (intensities under 0.5 go unlisted)")
    ax.plot(mean.x, mean.expected, "--", color=style.INK, path_effects=style.HALO, label=label)
    ax.set(
        xlabel=say(_LABELS[against]),
        ylabel=say("Observed − predicted intensity"),
        ylim=levels[[0, -1]],
    )
    return ax


@style.figure_style()
def plot_station_counts(
    validation: Validation,
    quantity: Literal["observed", "predicted", "ratio"] = "observed",
    ax: Axes | None = None,
    *,
    language: str = "en",
) -> Axes:
    """Map each station's number of class-2 shocks, or the ratio of predicted to observed.

    Returns
    -------
    matplotlib.axes.Axes
    """
    say = speaker(language)
    ax = ax or style.new_figure(6.0, 6.0).add_subplot()
    stations = validation.stations
    frame = Frame.around(stations.latitude.to_numpy(), stations.longitude.to_numpy(), margin=0.03)
    draw_basemap(ax, frame)
    if quantity == "ratio":
        value = (stations.predicted + 1) / (stations.observed + 1)
        edges = [0.2, 1 / 3, 0.5, 2 / 3, 1.5, 2, 3, 5]
        scale, order, extend = style.DIVERGING, np.log(value).abs().argsort(), "both"
    else:
        value, edges = stations[quantity], [0, 1, 2, 5, 10, 20, 50, 100, 200]
        scale, order, extend = style.SEQUENTIAL, value.argsort(), "max"
    dots = ax.scatter(
        frame.x(stations.longitude.to_numpy()[order]),
        stations.latitude.to_numpy()[order],
        c=value.to_numpy()[order],
        s=7,
        cmap=scale,
        norm=colors.BoundaryNorm(edges, scale.N, extend=extend),  # type: ignore[arg-type]
        edgecolors=style.GREY,
        linewidths=0.15,
        zorder=3,
    )
    bar = style.figure_of(ax).colorbar(dots, cax=ax.inset_axes((0.84, 0.03, 0.035, 0.4)))
    bar.set_ticks(edges, labels=[f"{round(edge, 2):g}" for edge in edges])
    ax.set_title(say(_LABELS[quantity]))
    return ax


def _page(validation: Validation, width_in: float, height_in: float, language: str) -> Figure:
    figure = style.new_figure(width_in, height_in)
    heading = validation_heading(validation, speaker(language))
    figure.suptitle(heading, path_effects=style.BOLD)
    return figure


@style.figure_style()
def residuals_figure(validation: Validation, *, language: str = "en") -> Figure:
    """Residuals against distance and magnitude, and their histogram."""
    say = speaker(language)
    figure = _page(validation, 11.0, 4.0, language)
    first, second, third = figure.subplots(1, 3)
    plot_residuals(validation, "distance_km", first, language=language)
    plot_residuals(validation, "magnitude", second, language=language)
    rows = validation.residuals
    within = rows.residual[rows.distance_km.between(*ISHIBE_RANGE_KM)]
    third.hist(within, _residual_edges(validation), color=style.BLUE)
    third.axvline(0, color=style.INK, linewidth=0.6)
    third.set(xlabel=say("Observed − predicted intensity"), ylabel=say("Reports"))
    scores = validation.scores()
    third.set_title(
        say(
            "10–400 km: mean {mean:+.2f}, {within:.0%} within ±1",
            mean=scores["residual_mean"],
            within=scores["within_one"],
        )
    )
    figure.legend(*first.get_legend_handles_labels(), loc="outside lower left", ncols=2)
    return figure


@style.figure_style()
def stations_figure(validation: Validation, *, language: str = "en") -> Figure:
    """Maps of the observed and predicted counts and of their ratio, and one against the other."""
    say = speaker(language)
    figure = _page(validation, 10.0, 10.5, language)
    *maps, last = figure.subplots(2, 2).ravel()
    for ax, quantity in zip(maps, ("observed", "predicted", "ratio"), strict=True):
        plot_station_counts(validation, quantity, ax, language=language)  # type: ignore[arg-type]
    counts = validation.stations[["observed", "predicted"]]
    ends = (0, 1.2 * counts.to_numpy().max())
    last.scatter(counts.observed, counts.predicted, s=5, alpha=0.4, linewidths=0, clip_on=False)
    last.plot(ends, ends, color=style.INK, linewidth=0.6)
    for axis, scale in ((last.xaxis, last.set_xscale), (last.yaxis, last.set_yscale)):
        scale("asinh", subs=(1, 3))
        axis.set_ticks([tick for tick in (0, 1, 3, 10, 30, 100, 300, 1000, 3000) if tick < ends[1]])
        axis.set_major_formatter("{x:g}")
    last.set(xlabel=say(_LABELS["observed"]), ylabel=say(_LABELS["predicted"]))
    last.set(xlim=ends, ylim=ends, title=say("Each station"), box_aspect=1)
    return figure
