"""The locatability map, and the map of the towns to seek a diary from."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.mapping.context import add_context
from felt_inverse.output.figures.studies.parts import PAGE_IN, common_frame, fitted, own_axes
from felt_inverse.output.text.studies.planning import helpful_towns, locatability_answer, town_names
from felt_inverse.output.text.words import shortened, speaker
from felt_inverse.studies.planning import Locatability, TownRanking

_STEPS = {
    "error_km": (0, 5, 10, 15, 20, 30, 50, 75, 100),
    "area90_km2": (0, 300, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000),
}
_MOST_NAMES = 30


@style.figure_style()
def plot_locatability(
    found: Locatability, column: str = "error_km", ax: Axes | None = None, language: str = "en"
) -> Axes:
    """Map the median ``error_km`` or ``area90_km2`` of a source in each cell; darker is worse.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import map_locatability, simulate
    >>> found = map_locatability(simulate(random_sites=5).counts, cells=2, draws=1)
    >>> plot_locatability(found).get_title("left")
    'Median error, km'
    """
    if column not in _STEPS:
        raise InputError(
            tr("There is no {name!r} here. Use {choices}.", name=column, choices=joined(_STEPS))
        )
    say, ax = speaker(language), own_axes(ax, 5.4, 5.0)
    north, east, sites = found.latitude_edges, found.longitude_edges, found.sites
    frame = Frame(east[0], north[0], east[-1], north[-1])
    draw_basemap(ax, frame)
    norm = BoundaryNorm(_STEPS[column], 256, extend="max")
    # The darkest shades would hide the coast.
    colours = ListedColormap(style.SEQUENTIAL(np.linspace(0, 0.8, 256)))
    mesh = ax.pcolormesh(east, north, found.grid(column), cmap=colours, norm=norm)
    bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.02, 0.0, 0.035, 1.0)), format="{x:,.0f}")
    bar.ax.tick_params(labelsize=7)
    points = np.column_stack([frame.x(sites.longitude), sites.latitude])
    ax.set_autoscale_on(False)
    size = 22 if len(sites) <= _MOST_NAMES else 6
    ax.scatter(
        points[:, 0], points[:, 1], size, style.BLUE, edgecolors="white", linewidths=0.6, zorder=5
    )
    if len(sites) <= _MOST_NAMES and column == "error_km":
        Labels(
            ax,
            [shortened(name, 16) for name in sites.label],
            points,
            np.full(len(sites), 2.5),
            ax.texts,
        )
    error = say("Median error, km")
    area = say("Median 90 % region, km²")
    ax.set_title(error if column == "error_km" else area, size=9)
    if column != "error_km":
        add_context(ax, frame, language, inset=False)
    return ax


@style.figure_style()
def locatability_figure(found: Locatability, language: str = "en") -> Figure:
    """The error beside the 90 % area, under the sentence that sums them up."""
    say, (rows, columns) = speaker(language), found.grid("error_km").shape
    figure = style.new_figure(PAGE_IN, min(max(2.75 * rows / columns, 1.5), 6.0) + 1.1)
    for ax, column in zip(figure.subplots(1, 2, sharey=True), _STEPS, strict=True):
        plot_locatability(found, column, ax, language).tick_params(labelleft=column == "error_km")
    title = fitted(say(locatability_answer(found)), PAGE_IN - 0.3, 9)
    figure.suptitle(title, x=0.02, ha="left", size=9)
    draws = found.provenance["settings"]["draws"]
    note = say("From {draws} synthetic earthquakes in each cell. Dots are the sites.", draws=draws)
    figure.supxlabel(note, x=0.02, ha="left", size=7)
    return figure


@style.figure_style()
def plot_town_ranking(ranking: TownRanking, ax: Axes | None = None, language: str = "en") -> Axes:
    """Map the towns about the 90 % region; the darker, the more a diary would shrink it.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from felt_inverse import locate, rank_towns, simulate
    >>> ranking = rank_towns(locate(simulate(random_sites=6).counts, mcmc=False))
    >>> plot_town_ranking(ranking).get_title("left")
    'Where one more diary would help most'
    """
    say, result = speaker(language), ranking.result
    towns, near = ranking.towns, common_frame([result], 0.9)
    best = helpful_towns(ranking)
    frame = Frame.around(
        np.append(best["latitude"], [near.south, near.north]),
        np.append(best["longitude"], [near.west, near.east]),
        margin=0.06,
        shape=(1.0, 1.3),
    )
    if ax is None:  # placed by hand, in inches: a layout engine misjudges a map's fixed shape
        wide = PAGE_IN - 1.5
        height = wide / frame.shape + 0.95
        figure = style.new_figure(PAGE_IN, height)
        figure.set_layout_engine("none")
        ax = figure.add_axes((0.6 / PAGE_IN, 0.6 / height, wide / PAGE_IN, 1 - 0.95 / height))
    draw_basemap(ax, frame)
    ax.set_autoscale_on(False)
    look = {"edgecolor": scene.REGION_COLOUR, "facecolor": (style.ORANGE, 0.25), "zorder": 2}
    region = draw_geometry(ax, frame, result.region(0.9), **look)
    region.set_label(say("90 % region now"))
    known = result.sites.drop_duplicates("site")
    label = say("Sites already used")
    x = frame.x(known["longitude"].to_numpy())
    used = ax.scatter(x, known["latitude"], 22, style.INK, marker="+", zorder=6, label=label)
    points = np.column_stack([frame.x(towns["longitude"].to_numpy()), towns["latitude"]])
    shrink = towns["shrink_percent"].to_numpy()
    dots = ax.scatter(
        points[::-1, 0],
        points[::-1, 1],
        70,
        shrink[::-1],
        cmap=style.PURPLES,
        norm=Normalize(0, max(shrink[0], 10.0)),
        edgecolors=style.INK,
        linewidths=0.5,
        zorder=5,
    )
    bar = ax.figure.colorbar(dots, cax=ax.inset_axes((1.02, 0.0, 0.03, 1.0)))
    bar.set_label(say("Expected shrinking of the region, %"))
    below = ax.transAxes + ScaledTranslation(0, -0.2, ax.figure.dpi_scale_trans)
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
    ax.legend(handles=[region, used], ncols=2, frameon=False, **place)
    shown = town_names(ranking, language)[best.index]
    names = [f"{rank}. {name}" for rank, name in zip(best["rank"], shown, strict=True)]
    Labels(ax, names, points, np.full(len(points), 4.5), ax.texts)
    useless = say("None of the towns would add much")
    ax.set_title(say("Where one more diary would help most") if len(best) else useless)
    add_context(ax, frame, language, towns=False)
    return ax
