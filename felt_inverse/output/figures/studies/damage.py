"""Maps of intensity, collapse and their chances."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from felt_inverse.moved import renamed
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.mapping.context import add_context
from felt_inverse.output.figures.mapping.overlay import read_overlays
from felt_inverse.output.figures.options import width_in
from felt_inverse.output.figures.studies.damage_layers import (
    OBSERVED_MARKER,
    colour_scale,
    draw_bar,
    draw_contours,
    draw_names,
    draw_over,
    draw_zones,
    trace_look,
)
from felt_inverse.output.figures.studies.parts import fitted
from felt_inverse.output.text.studies.damage import (
    describe_source,
    ground_name,
    quantity_title,
    shape_names,
)
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.damage.estimate import (
    MEAN_LEVELS,
    DamageEstimate,
)
from felt_inverse.studies.damage.zones import GROUND_CLASSES

_NARROW_IN = 5.8


@style.figure_style()
@renamed(cautions="warnings")
def plot_damage(
    estimate: DamageEstimate,
    quantity: str | None = None,
    ax: Axes | None = None,
    *,
    language: str = "en",
    warnings: bool = True,
    towns: bool = True,
) -> Axes:
    """Map one of a damage estimate's grids, with labelled contours, the source and the sites.

    Parameters
    ----------
    quantity
        A key of ``estimate.grids``; by default the best source's collapse ratio. For
        ``intensity``, colours include the ground and contours do not, as in Ozawa's figures.
    warnings
        Whether to write the assumptions and range warnings under the map.
    towns
        Whether to name the main towns, where there are no sites to go by.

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
    edges, colours, labels = colour_scale(estimate, quantity, language)
    if quantity == own and not estimate.settings.ground:
        contours = draw_zones(ax, frame, estimate, estimate.settings.assumed_ground_class)
    else:
        # Repeating the outer cells carries the colours right up to the frame.
        x = np.concatenate([[frame.west], estimate.longitude, [frame.east]])
        y = np.concatenate([[frame.south], estimate.latitude, [frame.north]])
        ax.contourf(x, y, np.pad(values, 1, mode="edge"), edges, colors=colours, zorder=1)
        contours = estimate.contours("standard_intensity" if quantity == "intensity" else quantity)
    draw_bar(ax, edges, colours, labels)
    scale = 100 if quantity.endswith("chance") else 1
    texts = draw_contours(ax, frame, estimate, {k * scale: v for k, v in contours.items()})
    ratio = "collapse" in quantity and not quantity.endswith("chance")
    draw_over(ax, frame, estimate, observed=ratio)
    if quantity in (own, "collapse_mean") or (
        quantity == "intensity" and estimate.settings.draws == 1
    ):
        draw_names(ax, frame, estimate, texts)
    if values.max() < edges[0] and not contours:
        empty = say("Under {least} everywhere", least=labels[0] if "%" in labels[0] else edges[0])
        note = ax.text(0.5, 0.36, empty, size=8, ha="center", zorder=9, path_effects=style.HALO)
        note.set_transform(ax.transAxes)
    ax.set_title(quantity_title(estimate, quantity, language), fontsize=8.5)
    if towns and estimate.sites.empty:
        add_context(ax, frame, language, inset=False)
    if warnings:
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        ax.set_xlabel(_note(estimate, say, inches), loc="left", fontsize=7, multialignment="left")
    return ax


def _note(estimate: DamageEstimate, say: Say, inches: float) -> str:
    return "\n".join(fitted(f"• {say.shown(each)}", inches, 7) for each in estimate.figure_warnings)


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


def _draw_classes(axes: list[Axes], estimate: DamageEstimate, say: Say, across: int) -> None:
    """The best source on each class of ground, all on the frame that the softest needs."""
    longitude, latitude = shapely.get_coordinates(next(iter(estimate.zones(4).values()))).T
    frame = Frame.around(latitude, longitude, margin=0.04, least_km=10, shape=(1, 1))
    for ax, number in zip(axes, GROUND_CLASSES, strict=True):
        draw_basemap(ax, frame, scale_bar=ax is axes[0])
        draw_zones(ax, frame, estimate, number)
        for zone in estimate.zones(number).values():
            draw_geometry(ax, frame, zone, linewidth=0.25, zorder=2)
        draw_over(ax, frame, estimate, observed=True, outline=not estimate.located)
        area = next(estimate.areas[estimate.areas["ground_class"] == number].itertuples())
        title = f"{say(ground_name(number))}\n≥{area.percent:g} %: {rounded(area.best_km2)} km²"
        ax.set_title(title, fontsize=7.5, pad=3)
        ax.tick_params(
            labelleft=number % across == 1, labelbottom=number % 2 and number > 4 - across
        )
    draw_bar(axes[-1], *colour_scale(estimate, "collapse_percent", say.language), width=0.07)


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
def damage_figure(
    estimate: DamageEstimate,
    *,
    language: str = "en",
    overlay: Any = None,
    width: str | float | None = None,
) -> Figure:
    """The best source's collapse, on each class of ground if that is not known, and intensity.

    With many earthquakes, the expected ratio and the chances follow. A narrow figure has room for
    only the first two of these parts.
    """
    say, wide = speaker(language), width_in(width or "double")
    columns, frame = 1 + (wide > _NARROW_IN), Frame(*estimate.bounds)
    by_class = not estimate.settings.ground_known and bool(estimate.zones(4))
    quantities = _panels(estimate, by_class)[: None if columns == 2 else 2 - by_class]
    title = fitted(describe_source(estimate, language), wide - 0.3, 9)
    if by_class:
        heading = say("Houses collapsed by the best source, on each class of ground")
        if estimate.settings.draws == 1:
            heading = say("Houses collapsed, on each class of ground")
        heading = fitted(heading, wide - 0.6, 8.5)
    # Placed by hand, in inches from the top: a layout engine is slow, and misjudges maps.
    across, small = wide / columns - 1.12, (wide - 1.1) / (2 * columns) - 0.05
    map_in, note = min(across / frame.shape, 1.5 * across), _note(estimate, say, wide - 0.2)
    below = top = 0.1 + 0.17 * len(title.splitlines())
    if by_class:
        first = top + 0.1 + 0.15 * len(heading.splitlines())
        below = first + (3 - columns) * (small + 0.36) + 0.2
    bottom = below + len(quantities) // columns * (map_in + 0.52)
    key, overlay = _key(estimate, say), read_overlays(overlay)
    key_rows = -(-(len(key) + len(overlay)) // columns)
    height = bottom + 0.17 * key_rows + 0.135 * len(note.splitlines()) + 0.2
    figure = style.new_figure(wide, height)
    figure.set_layout_engine("none")

    def place(left: float, down: float, side: float, tall: float) -> Axes:
        box = left / wide, 1 - (down + tall) / height, side / wide, tall / height
        return figure.add_axes(box)

    figure.text(0.1 / wide, 1 - 0.08 / height, title, va="top", size=9, path_effects=style.BOLD)
    if by_class:
        figure.text(0.55 / wide, 1 - (top + 0.1) / height, heading, size=8.5, va="top")
        cells = (divmod(at, 2 * columns) for at in range(len(GROUND_CLASSES)))
        axes = [
            place(0.55 + (small + 0.05) * x, first + 0.34 + (small + 0.36) * y, small, small)
            for y, x in cells
        ]
        _draw_classes(axes, estimate, say, 2 * columns)
    emptiest = min(reversed(quantities), key=lambda name: name.endswith("intensity"))
    for number, quantity in enumerate(quantities):
        row, column = divmod(number, columns)
        ax = place(0.55 + column * wide / 2, below + 0.28 + row * (map_in + 0.52), across, map_in)
        plot_damage(estimate, quantity, ax, language=language, warnings=False, towns=False)
        towns, inset = column == 0 and estimate.sites.empty, quantity == emptiest
        drawn = add_context(ax, frame, language, towns=towns, inset=inset, overlay=overlay)
    look: dict[str, Any] = {"loc": "upper left", "frameon": False, "fontsize": 7.5}
    corner = 0.0, 1 - bottom / height
    figure.legend(handles=[*key, *drawn], bbox_to_anchor=corner, ncols=columns, **look)
    figure.text(0.1 / wide, 0.06 / height, note, fontsize=7, va="bottom", linespacing=1.3)
    return figure


def _key(estimate: DamageEstimate, say: Say) -> list[Line2D]:
    def entry(label: str, **look: Any) -> Line2D:
        return Line2D([], [], color=style.INK, label=label, **look)

    trace, outline = map(say, shape_names(estimate))
    key = [entry(trace, **trace_look(estimate))]
    if estimate.trace.geom_type == "Point":
        key = [entry(trace, marker="*", markersize=8, linestyle="")]
    if estimate.outline.area:
        key.append(entry(outline, linestyle="--", linewidth=0.9))
    mark: dict[str, Any] = {"markerfacecolor": "white", "markersize": 4.5, "linestyle": ""}
    if len(estimate.sites):
        key.append(entry(say("Sites"), marker="o", **mark))
    if len(estimate.observed):
        key.append(
            entry(say("Observed ratio, in the same colours"), marker=OBSERVED_MARKER, **mark)
        )
    return key
