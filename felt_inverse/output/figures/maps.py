"""The map of a result."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.transforms import ScaledTranslation

from felt_inverse.inversion.checks.verdict import length_measured, unlocated
from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import KM_PER_DEGREE, Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.text.words import Say, place, rounded, shortened, span, speaker

_MOST_NAMES, _NAMES_IN_A_CROWD = 40, 14
_Key = list[Artist | str]
"""A column of the legend: headings, and artists with labels."""


@style.figure_style()
def plot_map(
    result: Solution,
    ax: Axes | None = None,
    language: str = "en",
    *,
    frame: Frame | None = None,
    legend: bool = True,
    names: bool = True,
) -> Axes:
    """Map where the centre lies (orange), the source region itself (blue), and the sites.

    Without ``ax``, a new figure is made: ``plot_map(result).figure``. For a small panel, turn off
    ``legend`` (with the colour bar) and ``names``, and give all panels one ``frame``.
    """
    say, frame = speaker(language), frame or scene.map_frame(result)
    ax = ax or _new_axes(frame, legend)
    draw_basemap(ax, frame)
    shade, aspect = scene.shading(result, frame, say), ax.get_aspect()
    ax.imshow(
        shade.picture,
        extent=(frame.west, frame.east, frame.south, frame.north),
        aspect=aspect,
        origin="upper",
        interpolation="bilinear",
        zorder=1,
    )
    ax.set_autoscale_on(False)
    centre, others = (
        list(_draw_centre(ax, frame, result, say)),
        _draw_others(ax, frame, result, say),
    )
    keys = [centre, [*_draw_source(ax, frame, result, say), *others]]
    keys += _draw_sites(ax, frame, result, say, names)
    where = place(result.latitude, result.longitude, say)
    title = shortened(result.title, 84) or say("Centre at {where}", where=where)
    if unlocated(result) and not result.title:
        title = say("These data cannot locate the source")
    if scene.nothing_felt(result):
        title = say("No site felt anything: this is not a location")
    ax.set_title(title)
    if legend:
        bar = ax.figure.colorbar(shade.colours, cax=ax.inset_axes((1.02, 0.0, 0.025, 1.0)))
        bar.set_label(shade.label, size=8)
        _draw_legend(ax, [key for key in keys if key])
    return ax


def _new_axes(frame: Frame, legend: bool) -> Axes:
    """Placed by hand, in inches: a layout engine would draw the map twice."""
    left, across, right, below = 0.62, 6.2, 0.98 if legend else 0.2, 1.7 if legend else 0.35
    width, height = left + across + right, below + across / frame.shape + 0.38
    figure = style.new_figure(width, height)
    figure.set_layout_engine("none")
    box = (left / width, below / height, across / width, across / frame.shape / height)
    return figure.add_axes(box)


def _mark(ax: Axes, frame: Frame, latitude: Any, longitude: Any, label: str, **look: Any) -> Line2D:
    look = {"linestyle": "", "markeredgecolor": "white", "markeredgewidth": 0.8, **look}
    return ax.plot(frame.x(longitude), latitude, label=label, zorder=7, **look)[0]


def _draw_centre(ax: Axes, frame: Frame, result: Solution, say: Say) -> Iterator[Artist | str]:
    yield say("Where the centre lies")
    where = place(result.latitude, result.longitude, speaker("en"))
    best = say("Best: {where}", where=where)
    look = {"marker": "*", "markersize": 13, "color": style.INK}
    yield _mark(ax, frame, result.latitude, result.longitude, best, **look)
    for level, (width, dashes) in scene.REGION_LINES.items():
        line: dict[str, Any] = {"linewidth": width, "linestyle": (0, dashes) if dashes else "-"}
        draw_geometry(
            ax, frame, result.region(level), edgecolor=scene.REGION_COLOUR, zorder=3, **line
        )
        label = scene.region_name(result, level, say)
        yield Line2D([], [], color=scene.REGION_COLOUR, label=label, **line)


def _draw_source(ax: Axes, frame: Frame, result: Solution, say: Say) -> Iterator[Artist | str]:
    """The chance of lying within the source; and its size on a card, if the data measure that."""
    if (source := result.source) is None:
        return
    yield say("Chance of being in the source")
    for level in (levels := scene.source_levels(result)):
        width, dashes = scene.SOURCE_LINES[level]
        line: dict[str, Any] = {"linewidth": width, "linestyle": (0, dashes) if dashes else "-"}
        region, label = result.source_region(level), scene.source_level_name(level, say)
        draw_geometry(ax, frame, region, edgecolor=scene.SOURCE_COLOUR, zorder=3.5, **line)
        yield Line2D([], [], color=scene.SOURCE_COLOUR, label=label, **line)
    if not levels:
        yield Patch(visible=False, label=say("About 10 % at most"))
    if length_measured(result):
        look: dict[str, Any] = {
            "edgecolor": scene.SOURCE_COLOUR,
            "linewidth": 1.2,
            "facecolor": (style.SKY, 0.55),
        }
        _draw_size(ax, frame, result, say("Source size, to scale"), look)
        size = f"{rounded(source.length_km)} × {rounded(source.width_km)} km"
        length = span(result.parameters["length_km"])
        yield Patch(label=say("{size} (length {length})", size=size, length=length), **look)


def _draw_size(ax: Axes, frame: Frame, result: Solution, label: str, look: dict[str, Any]) -> None:
    """On a card, so that it is not taken for a place, in the corner where that hides least."""
    height_km = (frame.north - frame.south) * KM_PER_DEGREE
    size = np.array([result.parameters[name].median for name in ("length_km", "width_km")])
    size /= height_km * np.array([frame.shape, 1.0])
    inch = ax.figure.dpi / ax.bbox.width * np.array([1.0, frame.shape])
    card = np.maximum(size, (1.05 * inch[0], 0)) + (0.16, 0.3) * inch
    places = [(0.985 - card[0], 0.018), 0.985 - card, (0.015, 0.985 - card[1])]
    shown = [result.sites[["longitude", "latitude"]].to_numpy()]
    shown += [line.get_xydata() for line in ax.lines if line.get_marker() in ("*", "X")] * 20
    longitude, latitude = np.vstack(shown).T
    points = ax.transLimits.transform(np.stack([frame.x(longitude), latitude], 1))
    hidden = [(abs(points - at - card / 2) < card / 2 + 0.02).all(axis=1).sum() for at in places]
    left, bottom = places[int(np.argmin(hidden))]
    common: dict[str, Any] = {"transform": ax.transAxes, "zorder": 9, "in_layout": False}
    paper = {"facecolor": ("white", 0.85), "edgecolor": "#BBBBBB", "linewidth": 0.5}
    ax.add_artist(Rectangle((left, bottom), *card, **common | paper))
    middle = left + card[0] / 2
    ax.add_artist(
        Rectangle((middle - size[0] / 2, bottom + 0.08 * inch[1]), *size, **common | look)
    )
    top = bottom + card[1] - 0.05 * inch[1]
    ax.text(middle, top, label, ha="center", va="top", size=7.5, color=look["edgecolor"], **common)


def _draw_others(ax: Axes, frame: Frame, result: Solution, say: Say) -> _Key:
    key: _Key = []
    if there := result.reference:
        name = scene.reference_name(result, say)
        km = result.distance_to_km(there.latitude, there.longitude)
        label = say(
            "{name}{name2}, {km:.0f} km off",
            name=name[:1].upper(),
            name2=name[1:],
            km=km,
            name3=name,
        )
        look = {"marker": "X", "markersize": 9, "color": style.GREEN}
        key.append(_mark(ax, frame, there.latitude, there.longitude, label, **look))
    if second := result.second:
        colour = scene.SECOND_COLOUR
        draw_geometry(ax, frame, second.region(0.9), edgecolor=colour, linewidth=1.4, zorder=3)
        label = say("Second source, 90 % region")
        look = {"marker": "*", "markersize": 12, "color": colour}
        key.append(_mark(ax, frame, second.latitude, second.longitude, label, **look))
    if result.candidates is not None:
        latitude, longitude = result.candidates[["latitude", "longitude"]].to_numpy().T
        look = {"marker": "D", "markersize": 6, "color": style.PURPLE}
        key.append(_mark(ax, frame, latitude, longitude, say("Candidates"), **look))
    return [say("Also shown"), *key] if key else []


def _draw_sites(ax: Axes, frame: Frame, result: Solution, say: Say, named: bool) -> list[_Key]:
    marks, samples = scene.site_marks(result)
    marks["x"] = frame.x(marks["longitude"].to_numpy())
    inside = marks["x"].between(frame.west, frame.east)
    marks = marks[inside & marks["latitude"].between(frame.south, frame.north)]
    keys: list[_Key] = []
    for kind, key in samples.groupby("kind", sort=False):
        rows = marks[marks["kind"] == kind]
        look: dict[str, Any] = {"marker": scene.MARKERS[kind], "alpha": 0.85}
        ax.scatter(
            rows["x"],
            rows["latitude"],
            (2 * rows["radius_pt"]) ** 2,
            rows["colour"].tolist(),
            edgecolors=style.INK,
            linewidths=0.5,
            zorder=5 if kind == "counts" else 6,
            **look,
        )
        look |= {"linestyle": "", "markeredgecolor": style.INK, "markeredgewidth": 0.5}
        entries = (
            Line2D([], [], label=row.observed, color=row.colour, ms=2 * row.radius_pt, **look)
            for row in key.itertuples()
        )
        keys.append([scene.kind_name(kind, say), *entries])
    if named:
        _draw_names(ax, frame, result, marks)
    return keys


def _draw_names(ax: Axes, frame: Frame, result: Solution, marks: Any) -> None:
    names, radii = [], []
    points: list[Any] = []
    if result.candidates is not None:
        for row in result.candidates.head(_NAMES_IN_A_CROWD).itertuples():
            names.append(scene.candidate_name(row))
            points.append((frame.x(row.longitude), row.latitude))
            radii.append(4.0)
    sites = marks.drop_duplicates("site")
    chosen = sites.head(_MOST_NAMES if len(sites) <= _MOST_NAMES else _NAMES_IN_A_CROWD)
    names += [f"{shortened(row.name)} ({row.observed})" for row in chosen.itertuples()]
    points += sites[["x", "latitude"]].to_numpy().tolist()
    stars = [line for line in ax.lines if line.get_marker() in ("*", "X")]
    boxes = [patch for patch in ax.patches if isinstance(patch, Rectangle)]
    bars = [line for line in ax.lines if line.get_transform() == ax.transAxes]
    radii += sites["radius_pt"].tolist()
    # Unseen markers where the centre is likeliest keep the names off that part of the map.
    likely = result.draws.iloc[:: max(len(result.draws) // 100, 1)]
    points += zip(frame.x(likely["longitude"].to_numpy()), likely["latitude"], strict=True)
    radii += [0.6] * len(likely)
    clear = [*stars, *boxes, *bars, *ax.texts]
    Labels(ax, names, np.reshape(points, (-1, 2)), np.array(radii), clear)


def _draw_legend(ax: Axes, keys: list[_Key]) -> None:
    rows = max(map(len, keys))
    entries = [entry for key in keys for entry in [*key, *[""] * (rows - len(key))]]
    inches = ax.figure.dpi_scale_trans
    legend = ax.legend(
        [Patch(visible=False) if isinstance(each, str) else each for each in entries],
        [each if isinstance(each, str) else str(each.get_label()) for each in entries],
        ncols=len(keys),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(-0.1, -0.25, inches),
        frameon=False,
        fontsize=7.5,
        labelspacing=0.8,
        columnspacing=1.4 if len(keys) < 5 else 0.6,
    )
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        if isinstance(entry, str):
            text.set_transform(text.get_transform() + ScaledTranslation(-0.29, 0, inches))
            text.set_path_effects(style.BOLD)
