"""The locatability map and the ranking of towns: figures, files and text."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, Normalize

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.locale import tr
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.study_parts import common_frame, own_axes
from felt_inverse.output.figures.style import figure_of, save_figures
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import rounded, shortened, speaker
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.planning import Locatability, TownRanking

_STEPS = {
    "error_km": (0, 5, 10, 15, 20, 30, 50, 75, 100),
    "area90_km2": (0, 300, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000),
}
_MOST_NAMES = 30
_BEST = 10


@style.figure_style()
def plot_locatability(
    found: Locatability, column: str = "error_km", ax: Axes | None = None, language: str = "en"
) -> Axes:
    """Map the median ``error_km`` or ``area90_km2`` of a source in each cell; darker is worse."""
    if column not in _STEPS:
        raise InputError(
            tr(
                "{column!r} cannot be mapped. Use {steps}.",
                column=column,
                steps=" or ".join(_STEPS),
            )
        )
    say, ax = speaker(language), own_axes(ax, 5.4, 5.0)
    north, east, sites = found.latitude_edges, found.longitude_edges, found.sites
    frame = Frame(east[0], north[0], east[-1], north[-1])
    draw_basemap(ax, frame)
    norm = BoundaryNorm(_STEPS[column], 256, extend="max")
    mesh = ax.pcolormesh(east, north, found.grid(column), cmap=style.SEQUENTIAL, norm=norm)
    bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.02, 0.0, 0.035, 1.0)), format="{x:,.0f}")
    bar.ax.tick_params(labelsize=7)
    points = np.column_stack([frame.x(sites.longitude), sites.latitude])
    ax.set_autoscale_on(False)
    size = 22 if len(sites) <= _MOST_NAMES else 6
    ax.scatter(
        points[:, 0], points[:, 1], size, style.BLUE, edgecolors="white", linewidths=0.6, zorder=5
    )
    if len(sites) <= _MOST_NAMES:
        Labels(ax, list(map(shortened, sites.label)), points, np.full(len(sites), 2.5), ax.texts)
    error = say("Median error, km")
    area = say("Median 90 % region, km²")
    ax.set_title(error if column == "error_km" else area)
    return ax


@style.figure_style()
def save_locatability(
    found: Locatability,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write ``locatability`` as .json, .csv and .png, all or none."""
    say, (rows, columns) = speaker(language), found.grid("error_km").shape
    figure = style.new_figure(10.0, min(max(4.0 * rows / columns, 2.0), 7.0) + 0.9)
    for ax, column in zip(figure.subplots(1, 2), _STEPS, strict=True):
        plot_locatability(found, column, ax, language)
    draws, size = found.provenance["settings"]["draws"], f"M {found.magnitude:g}"
    figure.suptitle(
        say(
            "How well these sites would locate an {size} at each place ({draws} synthetic "
            "earthquakes a cell)",
            size=size,
            draws=draws,
        )
    )
    with whole_folder(folder) as scratch:
        write_json(scratch / "locatability.json", found.to_dict())
        write_table(found.cells, scratch / "locatability.csv")
        save_figures({"locatability": figure}, scratch, ["png", *figure_formats])


def locatability_text(found: Locatability) -> str:
    """The map's gist, for a terminal."""
    inside = found.cells["gap_deg"] < 180
    parts = {"among the sites": found.cells[inside], "outside them": found.cells[~inside]}
    lines = (
        f"An M {found.magnitude:g} {where} ({len(cells)} cells): typically "
        f"{rounded(cells['error_km'].median())} km off, with a 90 % region of "
        f"{rounded(cells['area90_km2'].median())} km2."
        for where, cells in parts.items()
        if len(cells)
    )
    return "\n".join(lines)


@style.figure_style()
def plot_town_ranking(ranking: TownRanking, ax: Axes | None = None, language: str = "en") -> Axes:
    """Map the towns about the 90 % region; the darker, the more a diary would shrink it."""
    say, ax, result = speaker(language), own_axes(ax, 7.2, 6.2), ranking.result
    towns, near = ranking.towns, common_frame([result], 0.9)
    best = towns[towns["shrink_percent"] >= 1].head(_BEST)
    frame = Frame.around(
        np.append(best["latitude"], [near.south, near.north]),
        np.append(best["longitude"], [near.west, near.east]),
        margin=0.06,
        shape=(1.0, 1.3),
    )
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
        norm=Normalize(0, max(shrink[0], 1.0)),
        edgecolors=style.INK,
        linewidths=0.5,
        zorder=5,
    )
    bar = ax.figure.colorbar(dots, cax=ax.inset_axes((1.02, 0.0, 0.03, 1.0)))
    bar.set_label(say("Expected shrinking of the region, %"))
    key = ax.legend(handles=[region, used], loc="upper right")
    shown = best["name" if language == "ja" else "site"] if ranking.bundled else best["name"]
    names = [f"{rank}. {shortened(name)}" for rank, name in zip(best["rank"], shown, strict=True)]
    Labels(ax, names, points, np.full(len(points), 4.5), [key, *ax.texts])
    ax.set_title(say("Where one more diary would help most"))
    return ax


def save_town_ranking(
    ranking: TownRanking,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
) -> None:
    """Write ``town-ranking`` as .json, .csv and .png, all or none."""
    figure = figure_of(plot_town_ranking(ranking, language=language))
    with whole_folder(folder) as scratch:
        write_json(scratch / "town-ranking.json", ranking.to_dict())
        write_table(ranking.towns, scratch / "town-ranking.csv")
        save_figures({"town-ranking": figure}, scratch, ["png", *figure_formats])


def ranking_text(ranking: TownRanking) -> str:
    """The best towns, for a terminal."""
    best = ranking.towns.head(_BEST)
    table = {
        "Rank": best["rank"],
        "Town": best["site" if ranking.bundled else "name"].map(shortened),
        "Distance, km": best["distance_km"].round().astype(int),
        "Shrinks by, %": best["shrink_percent"].round().astype(int),
        "To, km2": best["expected_area90_km2"],
        "Likely count": best["count_low"].astype(str) + "-" + best["count_high"].astype(str),
    }
    return (
        f"The 90 % region is {rounded(ranking.result.surface.area_km2(0.9))} km2. With one more "
        f"{ranking.window_days:g}-day diary:\n\n{text_table(pd.DataFrame(table))}"
    )
