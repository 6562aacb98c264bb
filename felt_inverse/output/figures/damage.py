"""Maps of intensity, collapse and their chances."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from felt_inverse.arrays import Floats
from felt_inverse.moved import renamed
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.study_parts import PAGE_IN, wrapped
from felt_inverse.output.text.damage import (
    describe_source,
    ground_name,
    quantity_title,
    shape_names,
)
from felt_inverse.output.text.words import Say, rounded, shortened, speaker
from felt_inverse.studies.damage.estimate import (
    CHANCE_LEVELS,
    COLLAPSE_LEVELS,
    MEAN_LEVELS,
    DamageEstimate,
)
from felt_inverse.studies.damage.zones import GROUND_CLASSES

_MOST_NAMES = 15
_OBSERVED = "^"
_LABEL_ROOM = 0.04
_SCALE_BAR = [(x, 0.07) for x in (0.05, 0.12, 0.2, 0.28)]
"""Both in fractions of the axes."""


def _fill(estimate: DamageEstimate, quantity: str, language: str) -> tuple[Any, Any, Any]:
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


@style.figure_style()
@renamed(cautions="warnings")
def plot_damage(
    estimate: DamageEstimate,
    quantity: str | None = None,
    ax: Axes | None = None,
    *,
    language: str = "en",
    warnings: bool = True,
) -> Axes:
    """Map one of a damage estimate's grids, with labelled contours, the source and the sites.

    Parameters
    ----------
    quantity
        A key of ``estimate.grids``; by default the best source's collapse ratio. For
        ``intensity``, colours include the ground and contours do not, as in Ozawa's figures.
    warnings
        Whether to write the assumptions and range warnings under the map.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import estimate_damage
    >>> plot_damage(estimate_damage("fukui-1948", cells=10)).get_title("left")
    'Houses collapsed'
    """
    say, own = speaker(language), estimate.of_best("collapse_percent")
    quantity = quantity or own
    values, frame = estimate.smoothed(quantity), Frame(*estimate.bounds)
    ax = ax or style.new_figure(6.0, 6.2).add_subplot()
    draw_basemap(ax, frame)
    edges, colours, labels = _fill(estimate, quantity, language)
    if quantity == own and not estimate.settings.ground:
        contours = _draw_zones(ax, frame, estimate, estimate.settings.assumed_ground_class)
    else:
        # Repeating the outer cells carries the colours right up to the frame.
        x = np.concatenate([[frame.west], estimate.longitude, [frame.east]])
        y = np.concatenate([[frame.south], estimate.latitude, [frame.north]])
        ax.contourf(x, y, np.pad(values, 1, mode="edge"), edges, colors=colours, zorder=1)
        contours = estimate.contours("standard_intensity" if quantity == "intensity" else quantity)
    _draw_bar(ax, edges, colours, labels)
    scale = 100 if quantity.endswith("chance") else 1
    texts = _draw_contours(ax, frame, estimate, {k * scale: v for k, v in contours.items()})
    ratio = "collapse" in quantity and not quantity.endswith("chance")
    _draw_over(ax, frame, estimate, observed=ratio)
    if quantity in (own, "collapse_mean") or (
        quantity == "intensity" and estimate.settings.draws == 1
    ):
        _draw_names(ax, frame, estimate, texts)
    if values.max() < edges[0] and not contours:
        empty = say("Under {least} everywhere", least=labels[0] if "%" in labels[0] else edges[0])
        ax.text(0.5, 0.93, empty, ha="center", transform=ax.transAxes, path_effects=style.HALO)
    ax.set_title(quantity_title(estimate, quantity, language), fontsize=8.5)
    if warnings:
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        ax.set_xlabel(_note(estimate, say, inches), loc="left", fontsize=7, multialignment="left")
    return ax


def _draw_bar(ax: Axes, edges: Any, colours: Any, labels: Any, width: float = 0.04) -> None:
    shades = ScalarMappable(BoundaryNorm(edges, len(colours)), ListedColormap(colours))
    bar = ax.figure.colorbar(shades, cax=ax.inset_axes((1 + 0.6 * width, 0.0, width, 1.0)))
    if len(labels) < len(edges):
        bar.set_ticks(np.add(edges[1:], edges[:-1]) / 2, labels=labels)
        bar.ax.tick_params(length=0)
    else:
        bar.set_ticks(edges, labels=labels)
    bar.ax.tick_params(labelsize=7, pad=2)
    bar.minorticks_off()


def _draw_zones(
    ax: Axes, frame: Frame, estimate: DamageEstimate, ground_class: int
) -> dict[float, Any]:
    """Fill the best source's zones, and return their edges."""
    zones, colours = estimate.zones(ground_class), _fill(estimate, "collapse_percent", "en")[1]
    for zone, colour in zip(zones.values(), colours, strict=False):
        draw_geometry(ax, frame, zone, facecolor=colour, edgecolor="none", zorder=1)
    return {level: frame.place(zone).boundary for level, zone in zones.items()}


def _draw_contours(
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


def _draw_over(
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
        draw_geometry(ax, frame, estimate.trace, zorder=4, **_trace_look(estimate))
    sites, villages = estimate.sites, estimate.observed
    look: dict[str, Any] = {"edgecolor": style.INK, "linewidth": 0.5, "zorder": 6}
    size = 14 if len(sites) + len(villages) <= 100 else 5
    if observed:
        sites = sites[~sites["site"].isin(villages["site"])]
        colours = np.vstack([np.ones(4), _fill(estimate, "collapse_percent", "en")[1]])
        shades = colours[np.searchsorted(COLLAPSE_LEVELS, villages["observed_percent"], "right")]
        x, y = frame.x(villages["longitude"].to_numpy()), villages["latitude"]
        ax.scatter(x, y, 1.8 * size, shades, marker=_OBSERVED, **look)
    ax.scatter(frame.x(sites.longitude.to_numpy()), sites.latitude, size, "white", **look)
    ax.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    ax.tick_params(labelsize=7)


def _trace_look(estimate: DamageEstimate) -> dict[str, Any]:
    return {"linewidth": 1.2, "linestyle": "-" if estimate.best.strike_known else (0, (1.2, 0.9))}


def _draw_names(ax: Axes, frame: Frame, estimate: DamageEstimate, keep_clear: list[Text]) -> None:
    sites = estimate.sites
    if 0 < len(sites) <= _MOST_NAMES:
        points = np.stack([frame.x(sites.longitude.to_numpy()), sites.latitude.to_numpy()], 1)
        names = [shortened(name, 24) for name in sites.name.where(sites.name != "", sites.site)]
        Labels(ax, names, points, np.full(len(sites), 2.5), keep_clear)


def _note(estimate: DamageEstimate, say: Say, inches: float) -> str:
    return "\n".join(
        wrapped(f"• {say.shown(each)}", inches, 7) for each in estimate.figure_warnings
    )


def highest_on_land(estimate: DamageEstimate) -> tuple[float, float] | None:
    """The best source's highest intensity and collapse ashore, if it lies mostly at sea."""
    trace, land = Frame(*estimate.bounds).place(estimate.trace), coast.land(*estimate.bounds)
    along = shapely.get_coordinates(shapely.segmentize(trace, 0.02))
    along = along[shapely.contains_xy(shapely.box(*estimate.bounds), along)]
    inland = shapely.contains_xy(land | coast.lakes(*estimate.bounds), along)
    if 2 * inland.sum() >= len(along):
        return None
    ashore = shapely.contains_xy(land, *np.meshgrid(estimate.longitude, estimate.latitude))
    if not ashore.any():
        return None
    names = map(estimate.of_best, ("intensity", "collapse_percent"))
    intensity, percent = (float(estimate.grid(name)[ashore].max()) for name in names)
    return intensity, percent


def _draw_classes(axes: list[Axes], estimate: DamageEstimate, say: Say) -> None:
    """The best source on each class of ground, all on the frame that the softest needs."""
    longitude, latitude = shapely.get_coordinates(next(iter(estimate.zones(4).values()))).T
    frame = Frame.around(latitude, longitude, margin=0.04, least_km=10, shape=(1, 1))
    for ax, number in zip(axes, GROUND_CLASSES, strict=True):
        draw_basemap(ax, frame, scale_bar=ax is axes[0])
        _draw_zones(ax, frame, estimate, number)
        for zone in estimate.zones(number).values():
            draw_geometry(ax, frame, zone, linewidth=0.25, zorder=2)
        _draw_over(ax, frame, estimate, observed=True, outline=not estimate.located)
        area = next(estimate.areas[estimate.areas["ground_class"] == number].itertuples())
        title = f"{say(ground_name(number))}\n≥{area.percent:g} %: {rounded(area.best_km2)} km²"
        ax.set_title(title, fontsize=7.5, pad=3)
        ax.tick_params(labelleft=number == 1, labelbottom=number % 2)
    _draw_bar(axes[-1], *_fill(estimate, "collapse_percent", say.language), width=0.07)


def _panels(estimate: DamageEstimate, by_class: bool) -> list[str]:
    """The quantities of the large maps, in pairs; none that would be blank."""
    if estimate.settings.draws == 1:
        return ["collapse_percent", "intensity"]
    if estimate.grids["collapse_mean"].max() < MEAN_LEVELS[0]:
        return ["best_intensity", "intensity_chance"]
    likely = ["collapse_mean", "collapse_chance"]
    if by_class or not estimate.zones(4):
        return [*likely, "best_intensity", "intensity_chance"]
    return ["best_collapse_percent", "best_intensity", *likely, "intensity", "intensity_chance"]


@style.figure_style()
def damage_figure(estimate: DamageEstimate, *, language: str = "en") -> Figure:
    """The best source's collapse, on each class of ground if that is not known, and intensity.

    With many earthquakes, the expected ratio and the chances follow.
    """
    say, width = speaker(language), PAGE_IN
    by_class = not estimate.settings.ground_known and bool(estimate.zones(4))
    quantities, note = _panels(estimate, by_class), _note(estimate, say, width - 0.2)
    title = wrapped(describe_source(estimate, language), width - 0.2, 9)
    key = _key(estimate, say)
    # Placed by hand, in inches from the top: a layout engine is slow, and misjudges maps.
    across, small = width / 2 - 1.12, (width - 1.3) / 4
    map_in = min(across / Frame(*estimate.bounds).shape, 1.5 * across)
    top = 0.1 + 0.17 * len(title.splitlines())
    below = top + (small + 0.82) * by_class
    bottom = below + len(quantities) // 2 * (map_in + 0.52)
    height = bottom + 0.2 * (1 + (len(key) > 3)) + 0.135 * len(note.splitlines()) + 0.15
    figure = style.new_figure(width, height)
    figure.set_layout_engine("none")

    def place(left: float, down: float, wide: float, tall: float) -> Axes:
        return figure.add_axes(
            (left / width, 1 - (down + tall) / height, wide / width, tall / height)
        )

    figure.text(0.1 / width, 1 - 0.08 / height, title, va="top", size=9, path_effects=style.BOLD)
    if by_class:
        heading = say("Houses collapsed by the best source, on each class of ground")
        if estimate.settings.draws == 1:
            heading = say("Houses collapsed, on each class of ground")
        figure.text(0.55 / width, 1 - (top + 0.2) / height, heading, size=8.5)
        axes = [place(0.55 + (small + 0.05) * at, top + 0.56, small, small) for at in range(4)]
        _draw_classes(axes, estimate, say)
    for number, quantity in enumerate(quantities):
        row, column = divmod(number, 2)
        ax = place(0.55 + column * width / 2, below + 0.28 + row * (map_in + 0.52), across, map_in)
        plot_damage(estimate, quantity, ax, language=language, warnings=False)
    corner, columns = (0.0, 1 - bottom / height), 3 if len(key) <= 3 else 2
    figure.legend(
        handles=key,
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=columns,
        frameon=False,
        fontsize=7.5,
    )
    figure.text(0.1 / width, 0.06 / height, note, fontsize=7, va="bottom", linespacing=1.3)
    return figure


def _key(estimate: DamageEstimate, say: Say) -> list[Line2D]:
    def entry(label: str, **look: Any) -> Line2D:
        return Line2D([], [], color=style.INK, label=label, **look)

    trace, outline = map(say, shape_names(estimate))
    key = [entry(trace, **_trace_look(estimate))]
    if estimate.trace.geom_type == "Point":
        key = [entry(trace, marker="*", markersize=8, linestyle="")]
    if estimate.outline.area:
        key.append(entry(outline, linestyle="--", linewidth=0.9))
    mark: dict[str, Any] = {"markerfacecolor": "white", "markersize": 4.5, "linestyle": ""}
    if len(estimate.sites):
        key.append(entry(say("Sites"), marker="o", **mark))
    if len(estimate.observed):
        key.append(entry(say("Observed ratio, in the same colours"), marker=_OBSERVED, **mark))
    return key
