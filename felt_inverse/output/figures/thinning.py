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
from felt_inverse.output.figures.study_parts import Panel, common_frame, own_axes, small_maps
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.thinning import ThinningStudy
from felt_inverse.studies.thinning.result import scores_by_gap

QUANTITIES = ("error", "area", "coverage")
_COLUMNS = {
    "error": ("error_km", "error_p10_km", "error_p90_km"),
    "area": ("area90_km2", "area90_p10_km2", "area90_p90_km2"),
}
_LEAST_RUNS_IN_BIN = 5
_MOST_THINNED_MAPS = 4
_MARKERS = "osD^vP"


def design_name(design: str, setting: float, say: Say) -> str:
    """A design in words, with its setting unless that is NaN."""
    known = not np.isnan(setting)
    return {
        "random": say("Random"),
        "spacing": say("Spacing") + f" {setting:g} km" * known,
        "sector": say("Sector") + f" {setting:g}°" * known,
        "without-top": say("Without top") + f" {setting:g}" * known,
        "places": say("Historical places"),
    }[design]


def error_name(study: ThinningStudy, say: Say) -> str:
    """Without a truth there is no error, only a shift."""
    return say("Error, km") if study.truth else say("Shift, km")


def _series(table: pd.DataFrame, say: Say) -> list[tuple[str, pd.DataFrame]]:
    """Each curve's name and rows. All the spacings make one curve."""
    setting = table["setting"].where(table["design"] != "spacing")
    groups = table.assign(series=setting).groupby(["design", "series"], sort=False, dropna=False)
    return [(design_name(design, value, say), rows) for (design, value), rows in groups]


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
    _dress(ax, study, quantity, against, say)
    return ax


def _dress(ax: Axes, study: ThinningStudy, quantity: str, against: str, say: Say) -> None:
    if quantity == "coverage":
        ax.axhline(90, color=style.GREY, linestyle="--", linewidth=0.8)
        held = say("Truth") if study.truth else say("Full answer")
        label = say("{held} in the 90 % region, %", held=held)
        ax.set(ylim=(0, 102), ylabel=label)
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
        ax.xaxis.set_major_locator(ticker.FixedLocator(sizes.tolist(), nbins=8))
        ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.grid(True)


@style.figure_style()
def curves_figure(study: ThinningStudy, language: str = "en") -> Figure:
    """Error, area and coverage: against the number of sites above, and their gap below."""
    figure = style.new_figure(9.6, 6.4)
    axes = figure.subplots(2, 3)
    for row, against in zip(axes, ("sites", "gap"), strict=True):
        for ax, quantity in zip(row, QUANTITIES, strict=True):
            plot_thinning(study, quantity, against, ax, language)
    key = axes[0, 0].get_legend_handles_labels()
    figure.legend(*key, loc="outside upper center", ncols=6, frameon=False)
    return figure


def maps_figure(study: ThinningStudy, language: str = "en") -> Figure:
    """All the sites; then, in a row for each design, the run of median error at each size."""
    say = speaker(language)
    whole, count = (
        replace(study.full, reference=study.reference),
        study.full.sites["site"].nunique(),
    )
    centre = study.reference.latitude, study.reference.longitude
    off = say("{{}} km off")
    title = say("All {count} sites", count=count)
    first = (f"{title}\n{off.format(rounded(whole.distance_to_km(*centre)))}", whole)
    rows: list[list[Panel]] = []
    for name, runs in _series(study.table.dropna(subset=["error_km"]), say):
        cases = [case for _, case in runs.groupby(["setting", "size"], dropna=False)]
        cases.sort(key=lambda case: -case["sites"].median())
        rows.append([] if rows else [first])
        for at in np.unique(np.linspace(0, len(cases) - 1, _MOST_THINNED_MAPS).round()):
            ranked = cases[int(at)].sort_values("error_km", kind="stable")
            run = ranked.iloc[len(ranked) // 2]
            title = say("{name}, {sites} sites", name=name, sites=run.sites)
            title += f"\n{off.format(rounded(run.error_km))}"
            rows[-1].append((title, study.solution(run.name)))
    rows = rows or [[first]]
    frame = common_frame((result for row in rows for _, result in row), 0.68)
    truth, answer = say("Truth"), say("Answer from all sites")
    return small_maps(rows, frame, language, truth if study.truth else answer, flush_right=True)
