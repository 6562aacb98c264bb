"""A relation's test on the bulletin, as figures and files."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame, draw_basemap
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.validation.study import ISHIBE_RANGE_KM, Validation

_WORDS = {
    "heading": (
        "{relation}: {shocks:,} {setting} shocks of {years} in the JMA bulletin",
        "{relation}：気象庁震度データの{setting}地震 {shocks:,} 個（{years} 年）",
    ),
    "shallow": ("shallow", "浅発"),
    "inland": ("inland", "内陸"),
    "offshore": ("offshore", "海域・沈み込み帯の"),
    "distance_km": ("Hypocentral distance (km)", "震源距離 (km)"),
    "magnitude": ("Magnitude (Mj)", "マグニチュード (Mj)"),
    "residual": ("Observed − predicted intensity", "観測震度 − 予測震度"),
    "reports": ("Reports", "観測数"),
    "mean": ("Mean and standard deviation", "平均と標準偏差"),
    "expected": (
        "Mean for a perfect relation (intensities under 0.5 go unlisted)",
        "式が正しい場合の平均（震度 0.5 未満は掲載されない）",
    ),
    "histogram": (
        "10–400 km: mean {residual_mean:+.2f}, {within_one:.0%} within ±1",
        "10–400 km：平均 {residual_mean:+.2f}、±1 以内 {within_one:.0%}",
    ),
    "observed": ("Observed shocks of class 2 or more", "震度2以上の回数（観測）"),
    "predicted": ("Predicted shocks of class 2 or more", "震度2以上の回数（予測）"),
    "ratio": ("(Predicted + 1) / (observed + 1)", "（予測 + 1）/（観測 + 1）"),
    "stations": ("Each station", "観測点ごとの比較"),
}
_REACH = 3.0
"""Residuals are drawn out to this, or further if more than 1 % lie beyond."""
_LEAST_IN_A_BIN = 10


def _word(key: str, language: str) -> str:
    return _WORDS[key][language == "ja"]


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
    """The density of residuals against distance or magnitude, with their mean in bins."""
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
    label = _word("mean", language)
    ax.errorbar(mean.x, mean.residual, sd, fmt="o", ms=3.5, color=style.VERMILION, label=label)
    label = _word("expected", language)
    ax.plot(mean.x, mean.expected, "--", color=style.INK, path_effects=style.HALO, label=label)
    ax.set(
        xlabel=_word(against, language), ylabel=_word("residual", language), ylim=levels[[0, -1]]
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
    """Map each station's number of class-2 shocks, or the ratio of predicted to observed."""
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
    ax.set_title(_word(quantity, language))
    return ax


def _page(validation: Validation, width_in: float, height_in: float, language: str) -> Figure:
    figure = style.new_figure(width_in, height_in)
    heading = _word("heading", language).format_map(
        validation.selection
        | {"relation": validation.relation.name}
        | {"setting": _word(validation.selection["setting"], language)}
    )
    figure.suptitle(heading, path_effects=style.BOLD)
    return figure


@style.figure_style()
def residuals_figure(validation: Validation, *, language: str = "en") -> Figure:
    """Residuals against distance and magnitude, and their histogram."""
    figure = _page(validation, 11.0, 4.0, language)
    first, second, third = figure.subplots(1, 3)
    plot_residuals(validation, "distance_km", first, language=language)
    plot_residuals(validation, "magnitude", second, language=language)
    rows = validation.residuals
    within = rows.residual[rows.distance_km.between(*ISHIBE_RANGE_KM)]
    third.hist(within, _residual_edges(validation), color=style.BLUE)
    third.axvline(0, color=style.INK, linewidth=0.6)
    third.set(xlabel=_word("residual", language), ylabel=_word("reports", language))
    third.set_title(_word("histogram", language).format_map(validation.scores()))
    figure.legend(*first.get_legend_handles_labels(), loc="outside lower left", ncols=2)
    return figure


@style.figure_style()
def stations_figure(validation: Validation, *, language: str = "en") -> Figure:
    """Maps of the observed and predicted counts and of their ratio, and one against the other."""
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
    last.set(xlabel=_word("observed", language), ylabel=_word("predicted", language))
    last.set(xlim=ends, ylim=ends, title=_word("stations", language), box_aspect=1)
    return figure


def save_validation(
    validation: Validation,
    folder: PathLike,
    *,
    ranking: Sequence[Validation] = (),
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> list[str]:
    """Write the files, all or none, and return their names. A ``ranking`` adds its table."""
    formats = ["png", *figure_formats]
    tables = {"cells": validation.cells, "stations": validation.stations}
    if ranking:
        tables["ranking"] = pd.DataFrame(other.scores() for other in ranking)
    with whole_folder(folder) as scratch:
        write_json(scratch / "validation.json", validation.summary())
        for name, table in tables.items():
            write_table(table.round(4), scratch / f"validation-{name}.csv")
        for name, draw in (("residuals", residuals_figure), ("stations", stations_figure)):
            figure = draw(validation, language=language)
            style.save_figure(figure, scratch / f"validation-{name}", formats)
        return sorted(path.name for path in scratch.iterdir())
