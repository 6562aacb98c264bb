"""Maps of intensity, collapse and their chances."""

import textwrap
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from felt_inverse.arrays import Floats
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.text.damage import describe_source, quantity_title, words
from felt_inverse.output.text.words import columns
from felt_inverse.studies.damage.estimate import CHANCE_LEVELS, COLLAPSE_LEVELS, DamageEstimate

_MOST_NAMES = 15
_BAND = ("collapse_low", "collapse_high", "intensity_chance", "collapse_chance")
_NOTE_COLUMNS = 145
_LABEL_ROOM = 0.04
_SCALE_BAR = [(x, 0.07) for x in (0.05, 0.12, 0.2, 0.28)]
"""Both in fractions of the axes."""


def _fill(estimate: DamageEstimate, quantity: str, language: str) -> tuple[Any, Any, Any]:
    """Edges, colours between them, and a label for each edge or for each colour."""
    if quantity.endswith("chance"):
        edges = [*CHANCE_LEVELS, 1.001]
        colours = style.PURPLES(np.linspace(0, 1, len(CHANCE_LEVELS)))
        return edges, colours, [f"{100 * edge:.0f} %" for edge in edges]
    if quantity.startswith("collapse"):
        edges = [*COLLAPSE_LEVELS, 100.01]
        colours = style.SEQUENTIAL(np.linspace(0.08, 1, len(COLLAPSE_LEVELS)))
        return edges, colours, [f"{edge:.0f} %" for edge in edges]
    if quantity == "trace_km":
        ticks = MaxNLocator(6).tick_values(0, float(estimate.grid(quantity).max()))
        return ticks, style.PURPLES(np.linspace(1, 0, len(ticks) - 1)), [f"{x:g}" for x in ticks]
    if quantity == "ground_class" or estimate.settings.scale != "JMA":
        classes = np.arange(1, 5) if quantity == "ground_class" else np.arange(2, 11)
        colours = style.SEQUENTIAL(np.linspace(0, 1, classes.size))
        return [*(classes - 0.5), classes[-1] + 2.5], colours, list(map(str, classes))
    return [*style.JMA_EDGES[:-1], 99.0], style.JMA_COLOURS, style.JMA_LABELS[language]


@style.figure_style()
def plot_damage(
    estimate: DamageEstimate,
    quantity: str = "collapse_percent",
    ax: Axes | None = None,
    *,
    language: str = "en",
    cautions: bool = True,
) -> Axes:
    """Map one of ``estimate.grids``, with labelled contours, the source and the sites.

    On the intensity map, colours include the ground and contours are the standard intensity, as in
    Ozawa's figures. ``cautions`` writes the assumptions and range warnings under the map.
    """
    values, text = estimate.grid(quantity), words(language)
    if ax is None:
        ax = style.new_figure(6.0, 6.2).add_subplot()
    frame = Frame(*estimate.bounds)
    draw_basemap(ax, frame)
    edges, colours, labels = _fill(estimate, quantity, language)
    # Repeating the outer cells carries the colours right up to the frame.
    x = np.concatenate([[frame.west], estimate.longitude, [frame.east]])
    y = np.concatenate([[frame.south], estimate.latitude, [frame.north]])
    filled = ax.contourf(x, y, np.pad(values, 1, mode="edge"), edges, colors=colours, zorder=1)
    bar = ax.figure.colorbar(filled, cax=ax.inset_axes((1.025, 0.0, 0.04, 1.0)))
    if len(labels) < len(edges):
        bar.set_ticks(np.add(edges[1:], edges[:-1]) / 2, labels=labels)
        bar.ax.tick_params(length=0)
    else:
        bar.set_ticks(edges, labels=labels)
    bar.minorticks_off()
    # The sea keeps the contours alone: faded colours would be read as lower values.
    sea = shapely.box(*estimate.bounds) - coast.land(*estimate.bounds)
    draw_geometry(ax, frame, sea, facecolor=style.WATER, edgecolor="none", zorder=1.5)
    lined = "standard_intensity" if quantity == "intensity" else quantity
    levels = _draw_contours(ax, frame, estimate, lined)
    _draw_source(ax, frame, estimate)
    _draw_sites(ax, frame, estimate, levels, named=quantity in ("intensity", "collapse_percent"))
    if values.max() < edges[0]:
        least = labels[0] if "%" in labels[0] else f"{edges[0]:g}"
        empty = text["empty"].format(least)
        ax.text(0.5, 0.93, empty, ha="center", transform=ax.transAxes, path_effects=style.HALO)
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    ax.set_title(quantity_title(estimate, quantity, language), fontsize=9)
    if cautions:
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        note = _note(estimate, language, int(inches * 17))
        ax.set_xlabel(note, loc="left", fontsize=7, multialignment="left")
    return ax


def _draw_contours(ax: Axes, frame: Frame, estimate: DamageEstimate, quantity: str) -> list[Text]:
    """Draw the lines, and label each level where it has most room."""
    contours = estimate.contours(quantity)
    corner = np.array([frame.west, frame.south])
    size = np.array([frame.east, frame.north]) - corner

    def on_axes(geometry: Any) -> Floats:
        dense = shapely.segmentize(frame.place(geometry), size.min() / 50)
        return np.asarray((shapely.get_coordinates(dense) - corner) / size)

    points = {level: on_axes(lines) for level, lines in contours.items()}
    sites = shapely.multipoints(estimate.sites[["longitude", "latitude"]].to_numpy()[:_MOST_NAMES])
    marks = np.vstack([_SCALE_BAR, on_axes(sites), on_axes(estimate.trace)])
    labels = []
    for level, lines in contours.items():
        draw_geometry(ax, frame, lines, linewidth=0.4, zorder=2)
        own = points[level]
        others = np.vstack([marks, *(each for each in points.values() if each is not own)])
        clear = np.minimum(KDTree(marks).query(own)[0], np.minimum(own, 1 - own).min(axis=1))
        room = np.minimum(clear, 4 * KDTree(others).query(own)[0]) * (clear > _LABEL_ROOM)
        if room.any():
            marks = np.vstack([marks, own[room.argmax()]])
            name = f"{level * (100 if quantity.endswith('chance') else 1):g}"
            x, y = marks[-1]
            labels.append(ax.text(x, y, name, size=6.5, ha="center", va="center", zorder=5))
            labels[-1].set(transform=ax.transAxes, path_effects=style.HALO, in_layout=False)
    return labels


def _draw_source(ax: Axes, frame: Frame, estimate: DamageEstimate) -> None:
    draw_geometry(ax, frame, estimate.outline, linestyle=(0, (4, 2)), linewidth=0.9, zorder=3)
    if estimate.trace.geom_type == "Point":
        point = frame.x(estimate.trace.x), estimate.trace.y
        ax.plot(*point, "*", color=style.INK, markeredgecolor="white", markersize=11, zorder=4)
    else:
        draw_geometry(ax, frame, estimate.trace, edgecolor="white", linewidth=3.4, zorder=4)
        draw_geometry(ax, frame, estimate.trace, linewidth=2.0, zorder=4)


def _draw_sites(
    ax: Axes, frame: Frame, estimate: DamageEstimate, keep_clear: list[Text], *, named: bool
) -> None:
    sites = estimate.sites
    points = np.stack([frame.x(sites.longitude.to_numpy()), sites.latitude.to_numpy()], 1)
    size = 16 if len(sites) <= 100 else 4
    x, y = points.T
    ax.scatter(x, y, size, facecolor="white", edgecolor=style.INK, linewidth=0.6, zorder=6)
    if named and 0 < len(sites) <= _MOST_NAMES:
        names = [name[:24] for name in sites.name.where(sites.name != "", sites.site)]
        Labels(ax, names, points, np.full(len(sites), 2.5), keep_clear)


def _note(estimate: DamageEstimate, language: str, width: int) -> str:
    lines: list[str] = []
    for caution in estimate.cautions:
        text = caution.ja if language == "ja" else str(caution)
        letters = max(width * len(text) // columns(text), 20)
        lines += textwrap.wrap(f"• {text}", letters, subsequent_indent="  ")
    return "\n".join(lines)


@style.figure_style()
def damage_figure(estimate: DamageEstimate, *, language: str = "en") -> Figure:
    """Intensity beside collapse; with many earthquakes, the band and the chances below them."""
    text = words(language)
    quantities = ["intensity", "collapse_percent", *(q for q in _BAND if q in estimate.grids)]
    note = _note(estimate, language, _NOTE_COLUMNS)
    # Placed by hand, in inches: a layout engine is slow, and misjudges maps of a fixed shape.
    map_in = min(2.8 / Frame(*estimate.bounds).shape, 4.2)
    row_in, note_in = map_in + 0.6, 0.14 * len(note.splitlines()) + 0.08
    width, height = 8.0, len(quantities) // 2 * row_in + note_in + 0.65
    figure = style.new_figure(width, height)
    figure.set_layout_engine("none")
    for number, quantity in enumerate(quantities):
        left, bottom = 0.6 + 3.9 * (number % 2), height - 0.08 - (number // 2 + 1) * row_in
        ax = figure.add_axes((left / width, bottom / height, 2.8 / width, map_in / height))
        plot_damage(estimate, quantity, ax, language=language, cautions=False)
    figure.suptitle(
        describe_source(estimate, language), x=0.015, y=1 - 0.1 / height, ha="left", size=10
    )
    corner = (0.005, note_in / height)
    figure.legend(handles=_key(estimate, text), loc=corner, ncols=4, frameon=False)
    figure.text(0.015, 0.06 / height, note, fontsize=7, va="bottom", linespacing=1.3)
    return figure


def _key(estimate: DamageEstimate, text: dict[str, str]) -> list[Line2D]:
    def entry(label: str, **look: Any) -> Line2D:
        return Line2D([], [], color=style.INK, label=text[label], **look)

    key = [entry("centre line" if estimate.located else "trace", linewidth=2.0)]
    if estimate.trace.geom_type == "Point":
        key = [entry("centre", marker="*", markersize=8, linestyle="")]
    if estimate.outline.area:
        key.append(entry("region" if estimate.located else "plane", linestyle="--", linewidth=0.9))
    if len(estimate.sites):
        key.append(entry("sites", marker="o", markerfacecolor="white", markersize=4, linestyle=""))
    return key
