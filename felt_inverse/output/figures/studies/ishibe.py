"""The normalised residual beside the posterior, with the real aftershocks over both."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.studies.parts import BEST_MARK, PAGE_IN, draw_estimate, region_key
from felt_inverse.output.text.studies.thinning import method_name
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.thinning.ishibe import METHODS, ComparedSequence, MethodComparison

_SOURCE_CHANCE = 0.3
_SOURCE_LINE: dict[str, Any] = {
    "edgecolor": style.INK,
    "linewidth": 0.7,
    "linestyle": (0, (3, 1.5)),
}
_MARKS: dict[str, dict[str, Any]] = {
    "epicentre": {"marker": "X", "ms": 5.5, "mfc": style.INK, "mec": "w", "mew": 0.4, "zorder": 7},
    "aftershock": {"marker": "o", "ms": 1.0, "mfc": "#7A0000", "mew": 0, "alpha": 0.8, "zorder": 6},
    "site": {"marker": "^", "ms": 2.6, "mfc": "white", "mec": "#555555", "mew": 0.35, "zorder": 5},
}


def _frame(sequence: ComparedSequence, network: str) -> Frame:
    """Around the aftershocks, and a network's best centres and 90 % region."""
    points = [sequence.aftershocks[["longitude", "latitude"]].to_numpy()]
    for method in METHODS:
        found = sequence.solutions[network, method]
        points.append([[found.longitude, found.latitude]])
        points += [shapely.get_coordinates(found.region(0.9))] * (method == "posterior")
    longitude, latitude = np.vstack(points).T
    return Frame.around(latitude, longitude, margin=0.05, least_km=100.0, shape=(1.0, 1.0))


def _panel(ax: Axes, frame: Frame, sequence: ComparedSequence, found: Solution, say: Say) -> Any:
    """Returns the residual's filled contours, if it is that map."""
    filled = draw_estimate(ax, frame, found, say)
    if found.source:
        draw_geometry(ax, frame, found.source_region(_SOURCE_CHANCE), zorder=6.5, **_SOURCE_LINE)
    places = {
        "site": found.sites,
        "aftershock": sequence.aftershocks,
        "epicentre": sequence.main_shock,
    }
    for name, each in places.items():
        ax.plot(frame.x(np.asarray(each.longitude)), each.latitude, linestyle="", **_MARKS[name])
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    return filled


@style.figure_style()
def comparison_figure(comparison: MethodComparison, language: str = "en") -> Figure:
    """A row an earthquake: the two methods from all the stations, and from a thinned network."""
    say, rows = speaker(language), len(comparison.sequences)
    side = (PAGE_IN - 1.2) / 4
    height = rows * (side + 0.66) + 0.72
    figure = style.new_figure(PAGE_IN, height)
    figure.set_layout_engine("none")
    drawn_km = iter(comparison.table["drawn_error_km"])
    for row, sequence in enumerate(comparison.sequences):
        top = height - row * (side + 0.66)
        for column, ((network, method), found) in enumerate(sequence.solutions.items()):
            frame = _frame(sequence, network)
            left = 0.5 + column * (side + 0.04) + 0.5 * (column > 1)
            box = left / PAGE_IN, (top - 0.44 - side) / height, side / PAGE_IN, side / height
            ax = figure.add_axes(box)
            draw_basemap(ax, frame, scale_bar=column % 2 == 1)
            filled = _panel(ax, frame, sequence, found, say)
            if filled:
                residuals = filled
            name, km = say(method_name(method)), rounded(next(drawn_km))
            ax.set_title(say("{name}: {km} km off", name=name, km=km), size=7.5, pad=3)
            ax.tick_params(labelleft=column % 2 == 0, labelbottom=column % 2 == 0, labelsize=7)
            if column % 2 == 0:
                sites = found.sites["site"].nunique()
                heading = say("{name}, {sites} stations", name=sequence.name, sites=sites)
                at = left / PAGE_IN, (top - 0.2) / height
                figure.text(*at, heading, size=8.5, path_effects=style.BOLD)
    cax = figure.add_axes((0.52 / PAGE_IN, 0.5 / height, 1.9 / PAGE_IN, 0.09 / height))
    bar = figure.colorbar(residuals, cax=cax, orientation="horizontal")
    bar.set_label(say("Normalised residual"), size=7.5, labelpad=2)
    bar.set_ticks([0, 1], labels=[say("least"), "1"])
    bar.ax.tick_params(labelsize=7, length=2, pad=2)
    figure.legend(handles=_key(say), loc="lower right", ncols=2, frameon=False, fontsize=7.5)
    return figure


def _key(say: Say) -> list[Any]:
    names = {
        "epicentre": say("Main shock (JMA)"),
        "aftershock": say("Aftershocks (JMA)"),
        "site": say("Station"),
    }
    key: list[Any] = [Line2D([], [], ls="", label=names[name], **_MARKS[name]) for name in names]
    for mark in key[1:]:
        mark.set_markersize(3.5)
    key = [Line2D([], [], ls="", label=say("Best centre"), **BEST_MARK), *key, *region_key(say)]
    label = say("In the source, {percent:.0f} % or more", percent=100 * _SOURCE_CHANCE)
    return [*key, Patch(label=label, fill=False, **_SOURCE_LINE)]
