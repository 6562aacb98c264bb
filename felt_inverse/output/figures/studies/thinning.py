"""The curves of a thinning study, and its row of maps."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.output.figures import style
from felt_inverse.output.figures.studies.parts import (
    PAGE_IN,
    Panel,
    common_frame,
    own_axes,
    small_maps,
)
from felt_inverse.output.text.studies.thinning import error_name
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.thinning import ThinningStudy
from felt_inverse.studies.thinning.designs import design_name
from felt_inverse.studies.thinning.goal import by_series
from felt_inverse.studies.thinning.result import scores_by_gap

QUANTITIES = ("error", "area", "coverage")
_COLUMNS = {
    "error": ("error_km", "error_p10_km", "error_p90_km"),
    "area": ("area90_km2", "area90_p10_km2", "area90_p90_km2"),
}
_LEAST_RUNS_IN_BIN = 5
_MOST_THINNED_MAPS = 3
_MARKERS = "osD^vP"


def _series(table: pd.DataFrame, say: Say) -> list[tuple[str, pd.DataFrame]]:
    """Each curve's name and rows."""
    names = (
        (say(design_name(design, setting)), rows) for design, setting, rows in by_series(table)
    )
    return [(name[:1].upper() + name[1:], rows) for name, rows in names]


@style.figure_style()
def plot_thinning(
    study: ThinningStudy,
    quantity: str = "error",
    against: str = "sites",
    ax: Axes | None = None,
    language: str = "en",
) -> Axes:
    """Draw ``error``, ``area`` or ``coverage`` against the number of ``sites`` or their ``gap``.

    Lines are medians, and bands or bars run from the 10th to the 90th percentile of the runs.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import simulate, thin
    >>> study = thin(simulate().counts, sizes=(4, 8), draws=2, reference=(35, 136))
    >>> plot_thinning(study).get_ylabel()
    'Error, km'
    """
    if quantity not in QUANTITIES or against not in ("sites", "gap"):
        raise InputError(
            tr("Plot one of {quantities} against sites or gap.", quantities=joined(QUANTITIES))
        )
    say, ax = speaker(language), own_axes(ax)
    curves, inches = _series(study.summary, say), ax.figure.dpi_scale_trans
    if against == "gap":
        curves = [(name, scores_by_gap(rows, [])) for name, rows in _series(study.table, say)]
    for number, (name, rows) in enumerate(curves):
        if against == "gap" and rows["runs"].max() >= _LEAST_RUNS_IN_BIN:
            rows = rows[rows["runs"] >= _LEAST_RUNS_IN_BIN]
        x = rows["sites" if against == "sites" else "gap_deg"]
        colour, marker = style.COLOURS[number % 6], _MARKERS[(number + number // 6) % 6]
        if quantity == "coverage":
            middle = 100 * rows["coverage90"]
        else:
            middle, low, high = (rows[column].clip(lower=0.1) for column in _COLUMNS[quantity])
            aside = ScaledTranslation(0.025 * (number - len(curves) / 2 + 0.5), 0, inches)
            bars = ax.vlines(x, low, high, color=colour, alpha=0.5, linewidth=1)
            bars.set_transform(ax.transData + aside)
            if len(curves) <= 2:
                ax.fill_between(x, low, high, color=colour, alpha=0.12, linewidth=0)
        ax.plot(x, middle, color=colour, marker=marker, markersize=4, label=name, clip_on=False)
        if quantity == "error" and study.truth and len(curves) == 1:
            rival = say("Site with most shocks")
            ax.plot(x, rows["top_site_km"].clip(lower=0.1), ":", color=style.INK, label=rival)
    if quantity == "error":
        label = say("Goal, {km:g} km", km=study.goal_km)
        ax.axhline(study.goal_km, color=style.GREY, linestyle="--", linewidth=0.8, label=label)
    _dress(ax, study, quantity, against, say)
    return ax


def _dress(ax: Axes, study: ThinningStudy, quantity: str, against: str, say: Say) -> None:
    if quantity == "coverage":
        ax.axhline(90, color=style.GREY, linestyle="--", linewidth=0.8)
        ax.set(ylim=(0, 102), ylabel=say("Covered by the 90 % region, %"))
    else:
        area = say("90 % region, km²")
        ax.set(yscale="log", ylabel=error_name(study, say) if quantity == "error" else area)
        style.plain_log_ticks(ax.yaxis)
    if against == "gap":
        ax.set(xlim=(0, 360), xticks=range(0, 361, 90))
        ax.set_xlabel(say("Azimuthal gap, degrees"))
    else:
        ax.set(xscale="log", xlabel=say("Sites", context="number"))
        sizes = np.unique(study.summary["sites"].round())
        ax.xaxis.set_major_locator(ticker.FixedLocator(sizes.tolist(), nbins=6))
        ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.grid(True)


@style.figure_style()
def curves_figure(study: ThinningStudy, language: str = "en") -> Figure:
    """Error, area and coverage: against the number of sites above, and their gap below."""
    figure = style.new_figure(PAGE_IN, 5.0)
    axes = figure.subplots(2, 3)
    for row, against in zip(axes, ("sites", "gap"), strict=True):
        for ax, quantity in zip(row, QUANTITIES, strict=True):
            plot_thinning(study, quantity, against, ax, language)
    key = axes[0, 0].get_legend_handles_labels()
    figure.legend(*key, loc="outside upper center", ncols=3, frameon=False)
    return figure


def maps_figure(study: ThinningStudy, language: str = "en") -> Figure:
    """All the sites; then, in a row for each design, the run of median error at each size."""
    say = speaker(language)
    whole, full = replace(study.full, reference=study.reference), study.all_sites

    def title(name: str, sites: int, km: float) -> str:
        return say("{name}\n{sites} sites, {km} km off", name=name, sites=sites, km=rounded(km))

    first = title(say("All sites"), full["sites"], full["error_km"]), whole
    rows: list[list[Panel]] = []
    for name, runs in _series(study.table.dropna(subset=["error_km"]), say):
        cases = [case for _, case in runs.groupby(["setting", "size"], dropna=False)]
        cases.sort(key=lambda case: -case["sites"].median())
        rows.append([] if rows else [first])
        for at in np.unique(np.linspace(0, len(cases) - 1, _MOST_THINNED_MAPS).round()):
            ranked = cases[int(at)].sort_values("error_km", kind="stable")
            run = ranked.iloc[len(ranked) // 2]
            rows[-1].append((title(name, run.sites, run.error_km), study.solution(run.name)))
    rows = rows or [[first]]
    frame = common_frame((result for row in rows for _, result in row), 0.68)
    cross = say("Reference") if study.truth else say("Answer from all sites")
    return small_maps(rows, frame, language, cross, flush_right=True)
