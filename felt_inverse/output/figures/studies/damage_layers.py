"""The layers of one damage map: colours, zones, labelled contours, the source and the sites."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from felt_inverse.arrays import Floats
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import Frame, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.text.words import shortened
from felt_inverse.studies.damage.estimate import (
    CHANCE_LEVELS,
    COLLAPSE_LEVELS,
    MEAN_LEVELS,
    DamageEstimate,
)

_MOST_NAMES = 15
OBSERVED_MARKER = "^"
_LABEL_ROOM = 0.04
_SCALE_BAR = [(x, 0.07) for x in (0.05, 0.12, 0.2, 0.28)]
"""Both in fractions of the axes."""


def colour_scale(estimate: DamageEstimate, quantity: str, language: str) -> tuple[Any, Any, Any]:
    """Edges, colours between them, and a label for each edge or for each colour."""
    if quantity.endswith("chance"):
        edges = [*CHANCE_LEVELS, 1.001]
        colours = style.PURPLES(np.linspace(0, 1, len(CHANCE_LEVELS)))
        return edges, colours, [f"{100 * edge:.0f} %" for edge in edges]
    if "collapse" in quantity:
        levels = MEAN_LEVELS if quantity == "collapse_mean" else COLLAPSE_LEVELS
        # A colour means the same ratio in every map.
        colours = style.SEQUENTIAL(np.interp(levels, (1, 3, 10, 90), (0.04, 0.15, 0.28, 1)))
        return [*levels, 100.01], colours, [f"{edge:.0f} %" for edge in (*levels, 100)]
    if quantity == "trace_km":
        ticks = MaxNLocator(6).tick_values(0, float(estimate.grid(quantity).max()))
        return ticks, style.PURPLES(np.linspace(1, 0, len(ticks) - 1)), [f"{x:g}" for x in ticks]
    if quantity == "ground_class" or estimate.settings.scale != "JMA":
        classes = np.arange(1, 5) if quantity == "ground_class" else np.arange(2, 11)
        colours = style.SEQUENTIAL(np.linspace(0, 1, classes.size))
        return [*(classes - 0.5), classes[-1] + 2.5], colours, list(map(str, classes))
    return [*style.JMA_EDGES[:-1], 99.0], style.JMA_COLOURS, style.JMA_LABELS[language]


def draw_bar(ax: Axes, edges: Any, colours: Any, labels: Any, width: float = 0.04) -> None:
    """A :func:`colour_scale` beside a map."""
    shades = ScalarMappable(BoundaryNorm(edges, len(colours)), ListedColormap(colours))
    bar = ax.figure.colorbar(shades, cax=ax.inset_axes((1 + 0.6 * width, 0.0, width, 1.0)))
    if len(labels) < len(edges):
        bar.set_ticks(np.add(edges[1:], edges[:-1]) / 2, labels=labels)
        bar.ax.tick_params(length=0)
    else:
        bar.set_ticks(edges, labels=labels)
    bar.ax.tick_params(labelsize=7, pad=2)
    bar.minorticks_off()


def draw_zones(
    ax: Axes, frame: Frame, estimate: DamageEstimate, ground_class: int
) -> dict[float, Any]:
    """Fill the best source's zones, and return their edges."""
    zones, colours = (
        estimate.zones(ground_class),
        colour_scale(estimate, "collapse_percent", "en")[1],
    )
    for zone, colour in zip(zones.values(), colours, strict=False):
        draw_geometry(ax, frame, zone, facecolor=colour, edgecolor="none", zorder=1)
    return {level: frame.place(zone).boundary for level, zone in zones.items()}


def draw_contours(
    ax: Axes, frame: Frame, estimate: DamageEstimate, contours: dict[float, Any]
) -> list[Text]:
    """Draw the lines, and label each level where it has most room."""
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
        apart = KDTree(others).query(own)[0]
        room = np.minimum(clear, 4 * apart) * (clear > _LABEL_ROOM) * (apart > _LABEL_ROOM / 4)
        if room.any():
            marks = np.vstack([marks, own[room.argmax()]])
            x, y = marks[-1]
            labels.append(ax.text(x, y, f"{level:g}", size=6.5, ha="center", va="center", zorder=5))
            labels[-1].set(transform=ax.transAxes, path_effects=style.HALO, in_layout=False)
    return labels


def draw_over(
    ax: Axes, frame: Frame, estimate: DamageEstimate, *, observed: bool, outline: bool = True
) -> None:
    """The sea, the source, the sites and, on a map of ratios, the villages' observed ones."""
    # The sea keeps the contours alone: faded colours would be read as lower values.
    edges = frame.west, frame.south, frame.east, frame.north
    sea = shapely.box(*edges) - coast.land(*edges)
    draw_geometry(ax, frame, sea, facecolor=style.WATER, edgecolor="none", zorder=1.5)
    if outline:
        draw_geometry(ax, frame, estimate.outline, linestyle=(0, (4, 2)), linewidth=0.9, zorder=3)
    if estimate.trace.geom_type == "Point":
        point = frame.x(estimate.trace.x), estimate.trace.y
        ax.plot(*point, "*", color=style.INK, markeredgecolor="white", markersize=11, zorder=4)
    else:
        draw_geometry(ax, frame, estimate.trace, edgecolor="white", linewidth=2.0, zorder=4)
        draw_geometry(ax, frame, estimate.trace, zorder=4, **trace_look(estimate))
    sites, villages = estimate.sites, estimate.observed
    look: dict[str, Any] = {"edgecolor": style.INK, "linewidth": 0.5, "zorder": 6}
    size = 14 if len(sites) + len(villages) <= 100 else 5
    if observed:
        sites = sites[~sites["site"].isin(villages["site"])]
        colours = np.vstack([np.ones(4), colour_scale(estimate, "collapse_percent", "en")[1]])
        shades = colours[np.searchsorted(COLLAPSE_LEVELS, villages["observed_percent"], "right")]
        x, y = frame.x(villages["longitude"].to_numpy()), villages["latitude"]
        ax.scatter(x, y, 1.8 * size, shades, marker=OBSERVED_MARKER, **look)
    ax.scatter(frame.x(sites.longitude.to_numpy()), sites.latitude, size, "white", **look)
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    ax.tick_params(labelsize=7)


def trace_look(estimate: DamageEstimate) -> dict[str, Any]:
    """Dotted where the strike is only an example."""
    return {"linewidth": 1.2, "linestyle": "-" if estimate.best.strike_known else (0, (1.2, 0.9))}


def draw_names(ax: Axes, frame: Frame, estimate: DamageEstimate, keep_clear: list[Text]) -> None:
    """Of the sites, if they are few."""
    sites = estimate.sites
    if 0 < len(sites) <= _MOST_NAMES:
        points = np.stack([frame.x(sites.longitude.to_numpy()), sites.latitude.to_numpy()], 1)
        names = [shortened(name, 24) for name in sites.name.where(sites.name != "", sites.site)]
        Labels(ax, names, points, np.full(len(sites), 2.5), keep_clear)
