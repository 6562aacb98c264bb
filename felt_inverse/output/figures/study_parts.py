"""What the figures of the studies share: rows of small maps on one frame."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.text.words import columns, speaker

Panel = tuple[str, Solution]
"""A small map's title, and what it shows."""
_PANEL_INCHES = 2.6
PAGE_IN = 7.1


def wrapped(text: str, inches: float, size_pt: float) -> str:
    """Text broken into lines of about that width; Japanese may break between any two letters."""
    room, lines = 72 * inches / (0.54 * size_pt), [""]
    for word in re.findall(r"[!-~²°–]+[ 、。）；：]*|.[、。）；：]* *", text):
        if lines[-1] and columns(lines[-1] + word.rstrip()) > room:
            lines.append("")
        lines[-1] += word
    return "\n".join(line.rstrip() for line in lines)


def common_frame(results: Iterable[Solution], level: float) -> Frame:
    """Around each result's region of that level, its reference and its four nearest sites."""
    points = []
    for result in results:
        near = result.sites.nsmallest(4, "distance_km")[["longitude", "latitude"]].to_numpy()
        marks = [[each.longitude, each.latitude] for each in (result, result.reference) if each]
        points += [shapely.get_coordinates(result.region(level)), near, marks]
    longitude, latitude = np.vstack(points).T
    return Frame.around(latitude, longitude, least_km=120.0, shape=(1.0, 1.2))


@style.figure_style()
def small_maps(
    rows: Sequence[Sequence[Panel]],
    frame: Frame,
    language: str,
    reference: str = "",
    *,
    flush_right: bool = False,
) -> Figure:
    """Rows of maps on one frame, with one key; ``reference`` is what the cross stands for."""
    say, across = speaker(language), max(map(len, rows))
    panel_in = min(_PANEL_INCHES, (PAGE_IN - 0.5) / across)
    height = len(rows) * (panel_in / frame.shape + 0.35) + 0.5
    figure = style.new_figure(max(across, 2) * panel_in + 0.5, height)
    grid = figure.add_gridspec(len(rows), across)
    for row, panels in enumerate(rows):
        for column, (title, result) in enumerate(panels):
            ax = figure.add_subplot(grid[row, column + flush_right * (across - len(panels))])
            # A panel is too small for the sketch of the source's size.
            bare = replace(result, parameters={})
            plot_map(bare, ax, language, frame=frame, legend=False, names=False)
            ax.set_title(title, size=7.5)
            ax.tick_params(labelleft=column == 0, labelbottom=row == len(rows) - 1, labelsize=7)
    marks = [("*", 11, style.INK, say("Best centre"))]
    marks += [("X", 8, style.GREEN, reference)] * bool(reference)
    marks += [("o", 6, style.GREY, say("Site, sized by count"))]
    key = [Line2D([], [], ls="", marker=m, ms=size, color=c, label=t) for m, size, c, t in marks]
    label = say("90 % region")
    key.append(Line2D([], [], color=scene.REGION_COLOUR, linewidth=1.6, label=label))
    figure.legend(
        handles=key,
        loc="outside lower center",
        ncols=min(2 * across, 4),
        frameon=False,
        fontsize=7.5,
    )
    return figure


def own_axes(ax: Axes | None, width_in: float = 4.6, height_in: float = 3.4) -> Axes:
    """The caller's axis, or that of a new figure."""
    return ax or style.new_figure(width_in, height_in).add_subplot()
