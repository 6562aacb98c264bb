"""What the figures of the studies share: rows of small maps on one frame."""

from collections.abc import Iterable, Sequence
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
from felt_inverse.output.figures.options import width_in
from felt_inverse.output.text.words import Say, speaker, wrapped

Panel = tuple[str, Solution]
"""A small map's title, and what it shows."""
_PANEL_INCHES = 2.6
PAGE_IN = width_in("double")
BEST_MARK: dict[str, Any] = {"marker": "*", "ms": 8, "mfc": "w", "mec": style.INK, "mew": 0.6}
_CROSS: dict[str, Any] = {
    "marker": "X",
    "ms": 6,
    "mfc": scene.REFERENCE_COLOUR,
    "mec": style.INK,
    "mew": 0.5,
}
_SITE: dict[str, Any] = {"edgecolors": "#444444", "linewidths": 0.3, "alpha": 0.8, "zorder": 5}
_FELT = "#8FA3B3"
_REGIONS = {0.9: 0.17, 0.5: 0.45}
"""Each region's place in the scale of colours."""
_STEPS = np.linspace(0.0, 1.0, 9)
_PIXELS = 120


def fitted(text: str, inches: float, size_pt: float) -> str:
    """Text in lines of about that width."""
    return wrapped(text, int(72 * inches / (0.54 * size_pt)))


def common_frame(results: Iterable[Solution], level: float) -> Frame:
    """Around each result's region of that level, its reference and its four nearest sites."""
    points = []
    for result in results:
        near = result.sites.nsmallest(4, "distance_km")[["longitude", "latitude"]].to_numpy()
        marks = [[each.longitude, each.latitude] for each in (result, result.reference) if each]
        points += [shapely.get_coordinates(result.region(level)), near, marks]
    longitude, latitude = np.vstack(points).T
    return Frame.around(latitude, longitude, least_km=120.0, shape=(1.0, 1.2))


def _region_look(level: float) -> dict[str, Any]:
    colour = style.SEQUENTIAL(_REGIONS[level])
    return {"facecolor": colour, "edgecolor": scene.REGION_COLOUR, "linewidth": 0.5}


def region_key(say: Say) -> list[Patch]:
    """The entries for the regions that :func:`draw_estimate` fills."""
    names = (say("{percent:.0f} % region of the centre", percent=100 * each) for each in _REGIONS)
    return [Patch(label=n, **_region_look(each)) for n, each in zip(names, _REGIONS, strict=True)]


def draw_estimate(ax: Axes, frame: Frame, result: Solution, say: Say) -> Any:
    """The best centre over its regions; or over the residual, whose filled contours are returned.

    The residual's shades run from its least value to 1, since a dense network's least is high.
    """
    ax.plot(frame.x(result.longitude), result.latitude, zorder=8, **BEST_MARK)
    if result.misfit is None:
        for level in _REGIONS:
            draw_geometry(ax, frame, result.region(level), zorder=1, **_region_look(level))
        return None
    x = np.linspace(frame.west, frame.east, _PIXELS)
    y = np.linspace(frame.south, frame.north, _PIXELS)
    least = float(result.misfit.values.min())
    values = (result.misfit.at(y[:, None], x, outside=np.nan) - least) / max(1 - least, 1e-9)
    colours = style.PURPLES(np.linspace(0.75, 0, len(_STEPS) - 1))
    colours[:, 3] = np.linspace(1, 0.15, len(colours)) ** 0.5
    label = ax.text(0.04, 0.96, say("least {residual:.2f}", residual=least), va="top", size=7)
    label.set(transform=ax.transAxes, path_effects=style.HALO, zorder=9)
    return ax.contourf(x, y, values.clip(0, 1), _STEPS, colors=colours, zorder=1)


def _draw_panel(ax: Axes, frame: Frame, result: Solution, say: Say) -> None:
    sites = result.sites[result.sites["kind"] == "counts"]
    count = sites["observed_low"].to_numpy()
    order, crowded = np.argsort(-count), len(sites) > 150
    size = np.maximum((30 if crowded else 70) * count / max(count.max(), 1), 1.5 if crowded else 6)
    x, y = frame.x(sites["longitude"].to_numpy())[order], sites["latitude"].to_numpy()[order]
    ax.scatter(x, y, size[order], np.where(count[order] > 0, _FELT, "white").tolist(), **_SITE)
    draw_estimate(ax, frame, result, say)
    if there := result.reference:
        ax.plot(frame.x(there.longitude), there.latitude, zorder=7, **_CROSS)
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))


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
    step = min(_PANEL_INCHES, (PAGE_IN - 0.6) / across)
    wide, tall = step - 0.06, (step - 0.06) / frame.shape
    width, height = max(across, 2) * step + 0.6, len(rows) * (tall + 0.4) + 0.68
    figure = style.new_figure(width, height)
    figure.set_layout_engine("none")
    for row, panels in enumerate(rows):
        for column, (title, result) in enumerate(panels):
            at = column + flush_right * (across - len(panels))
            left, bottom = 0.52 + at * step, height - (row + 1) * (tall + 0.4)
            ax = figure.add_axes((left / width, bottom / height, wide / width, tall / height))
            draw_basemap(ax, frame, scale_bar=row == column == 0)
            _draw_panel(ax, frame, result, say)
            ax.set_title(title, size=7.5, pad=3)
            labelled = row == len(rows) - 1 and column % 2 == 0
            ax.tick_params(labelleft=column == 0, labelbottom=labelled, labelsize=7)
    dot = {"marker": "o", "ms": 5, "mfc": _FELT, "mec": "#444444", "mew": 0.3}
    marks = {say("Best centre"): BEST_MARK, reference: _CROSS, say("Site, sized by count"): dot}
    key: list[Any] = [Line2D([], [], ls="", label=name, **marks[name]) for name in marks if name]
    if rows[0][0][1].misfit is None:
        key += region_key(say)
    else:
        key.append(
            Patch(color=style.PURPLES(0.75), label=say("Normalised residual, darker for less"))
        )
    figure.legend(handles=key, loc="lower center", ncols=3, frameon=False, fontsize=7.5)
    return figure


def own_axes(ax: Axes | None, wide_in: float = 4.6, tall_in: float = 3.4) -> Axes:
    """The caller's axis, or that of a new figure."""
    return ax or style.new_figure(wide_in, tall_in).add_subplot()
