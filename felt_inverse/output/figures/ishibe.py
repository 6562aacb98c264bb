"""The normalised residual beside the posterior, with the real aftershocks over both."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.study_parts import PAGE_IN
from felt_inverse.output.text.thinning import method_name
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.thinning.ishibe import METHODS, ComparedSequence, MethodComparison

_STEPS = np.linspace(0.0, 1.0, 9)
_SOURCE_CHANCE = 0.3
_REGIONS = {0.9: 0.17, 0.5: 0.45}
"""Each region's place in the scale of colours."""
_SOURCE_LINE: dict[str, Any] = {
    "edgecolor": style.INK,
    "linewidth": 0.7,
    "linestyle": (0, (3, 1.5)),
}
_PIXELS = 120
_MARKS: dict[str, dict[str, Any]] = {
    "best": {"marker": "*", "ms": 8, "mfc": "white", "mec": style.INK, "mew": 0.6, "zorder": 8},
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
    filled = None
    if found.misfit is None:
        for level, shade in _REGIONS.items():
            look = {"facecolor": style.SEQUENTIAL(shade), "edgecolor": scene.REGION_COLOUR}
            draw_geometry(ax, frame, found.region(level), linewidth=0.5, zorder=1, **look)
        draw_geometry(ax, frame, found.source_region(_SOURCE_CHANCE), zorder=6.5, **_SOURCE_LINE)
    else:
        x = np.linspace(frame.west, frame.east, _PIXELS)
        y = np.linspace(frame.south, frame.north, _PIXELS)
        least = float(found.misfit.values.min())
        values = (found.misfit.at(y[:, None], x, outside=np.nan) - least) / (1 - least)
        colours = style.PURPLES(np.linspace(0.75, 0, len(_STEPS) - 1))
        colours[:, 3] = np.linspace(1, 0.15, len(colours)) ** 0.5
        filled = ax.contourf(x, y, values.clip(0, 1), _STEPS, colors=colours, zorder=1)
        label = say("least {residual:.2f}", residual=least)
        ax.text(
            0.04,
            0.96,
            label,
            va="top",
            size=7,
            transform=ax.transAxes,
            path_effects=style.HALO,
            zorder=9,
        )
    places = {
        "site": found.sites,
        "aftershock": sequence.aftershocks,
        "epicentre": sequence.main_shock,
        "best": found,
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
        "best": say("Best centre"),
        "epicentre": say("Main shock (JMA)"),
        "aftershock": say("Aftershocks (JMA)"),
        "site": say("Station"),
    }
    key: list[Any] = [Line2D([], [], ls="", label=names[name], **_MARKS[name]) for name in names]
    for mark in key[2:]:
        mark.set_markersize(3.5)
    for level, shade in _REGIONS.items():
        label = say("{percent:.0f} % region of the centre", percent=100 * level)
        look: dict[str, Any] = {
            "facecolor": style.SEQUENTIAL(shade),
            "edgecolor": scene.REGION_COLOUR,
        }
        key.append(Patch(label=label, linewidth=0.5, **look))
    label = say("In the source, {percent:.0f} % or more", percent=100 * _SOURCE_CHANCE)
    return [*key, Patch(label=label, fill=False, **_SOURCE_LINE)]
