"""The map of a result."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.transforms import ScaledTranslation

from felt_inverse.inversion.checks.verdict import length_measured, unlocated
from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import KM_PER_DEGREE, Frame, draw_basemap, draw_geometry
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.mapping.context import add_context, free_corner, furniture
from felt_inverse.output.figures.mapping.key import Group, draw_key
from felt_inverse.output.figures.options import FigureOptions, to_greyscale, width_in
from felt_inverse.output.text import names as called
from felt_inverse.output.text.words import Say, place, rounded, shortened, span, speaker, wrapped

_MOST_NAMES, _NAMES_IN_A_CROWD, _MOST_CANDIDATES = (20, 12), (12, 3), 12
"""Each pair is for a wide map and for a narrow one."""
_BAR_BESIDE_FROM_IN = 4.1
"""On a narrower figure the colour bar goes under the map."""
_LEFT, _RIGHT, _BELOW, _BAR_GAP, _BAR = 4.9, 7.2, 2.6, 0.8, 1.0
"""The margins of a map, and its colour bar, in sizes of the labels' font."""


@style.figure_style()
def plot_map(
    result: Solution,
    ax: Axes | None = None,
    language: str = "en",
    *,
    frame: Frame | None = None,
    legend: bool = True,
    names: bool = True,
    width: str | float = "double",
    greyscale: bool = False,
    overlay: Any = None,
    towns: bool | None = None,
    inset: bool | None = None,
) -> Axes:
    """Map where the centre lies (solid lines), the source region itself (dashes), and the sites.

    Parameters
    ----------
    result : Result
    ax : matplotlib axis, optional
        By default a new figure is made, outside pyplot: ``plot_map(result).figure``.
    language : {"en", "ja"}
    frame : Frame, optional
        The map's edges, by default about the regions and the sites. Give panels the same one.
    legend, names : bool
        Whether to draw the key with the colour bar, and the sites' names.
    width : str or float
        Of a new figure: ``single`` (85 mm), ``double`` (175 mm), or millimetres.
    greyscale : bool
        Whether to turn the whole figure grey.
    overlay : path, GeoDataFrame or shapely geometry, or a list of them, optional
        Faults, provinces or points of your own. A column ``name`` labels them.
    towns, inset : bool, optional
        Whether to name today's main towns (by default as ``names``), and to show in an inset
        where the map lies (by default as ``legend``).

    Returns
    -------
    matplotlib axis
        Its data coordinates are longitude and latitude.

    References
    ----------
    The coast and rivers are those of Wessel and Smith (1996), J. Geophys. Res. 101, 8741-8743.
    The towns are from GeoNames (CC BY 4.0).

    Examples
    --------
    >>> import felt_inverse
    >>> ax = plot_map(felt_inverse.demo("zenkoji", mcmc=False), width="single")
    >>> round(ax.figure.get_figwidth() * 25.4)
    85
    """
    say, frame, own = speaker(language), frame or scene.map_frame(result), ax is None
    ax = ax or _new_axes(frame, width_in(width), legend)
    draw_basemap(ax, frame)
    shade = scene.shading(result, frame, say)
    ax.set_autoscale_on(False)
    _draw_shading(ax, frame, shade)
    centre, others = (
        list(_draw_centre(ax, frame, result, say)),
        _draw_others(ax, frame, result, say),
    )
    marks, sites = _draw_sites(ax, frame, result, say)
    source = list(_draw_source(ax, frame, result, say))
    if names:
        _draw_names(ax, frame, result, marks)
    towns, inset = names if towns is None else towns, legend if inset is None else inset
    others += add_context(ax, frame, language, towns=towns, inset=inset, overlay=overlay)
    groups = [centre, source, *([[say("Also shown"), *others]] if others else []), *sites]
    _draw_title(ax, result, say)
    if legend:
        _draw_scales(ax, shade, [group for group in groups if group], own)
    if own:
        _fit_height(ax)
    if greyscale:
        to_greyscale(style.figure_of(ax))
    return ax


def map_figure(result: Solution, language: str, look: FigureOptions) -> Figure:
    """The map as a result's folder has it."""
    options: dict[str, Any] = {"greyscale": look.greyscale, "overlay": look.overlay}
    ax = plot_map(result, language=language, width=look.width or "double", **options)
    return style.figure_of(ax)


def _new_axes(frame: Frame, width: float, legend: bool) -> Axes:
    """Placed by hand, in inches: a layout engine would draw the map twice."""
    narrow = width < _BAR_BESIDE_FROM_IN
    em = style.label_size_for(width - (0.6 if narrow else 1.2)) / 72
    across = width - em * (_LEFT + (_RIGHT if legend and not narrow else 2.2))
    figure = style.new_figure(width, across / frame.shape)
    figure.set_layout_engine("none")
    return figure.add_axes((em * _LEFT / width, 0, across / width, 1))


def _fit_height(ax: Axes) -> None:
    """Make room above the map for its title, and below for its key."""
    figure, em = style.figure_of(ax), style.label_size(ax) / 72
    below, box = _BELOW * em, ax.get_position(original=True)
    if legend := ax.get_legend():
        below = (ax.bbox.y0 - legend.get_window_extent().y0) / figure.dpi + em
    above, inner = em * (1 + 1.6 * len(ax.get_title("left").splitlines())), figure.get_figheight()
    figure.set_figheight(height := below + inner + above)
    ax.set_position((box.x0, below / height, box.width, inner / height))


def _draw_shading(ax: Axes, frame: Frame, shade: scene.Shading) -> None:
    """Only the part that is not clear, since resampling it for print is slow."""
    picture = shade.picture
    rows, columns = np.nonzero(picture[..., 3])
    if not rows.size:
        return
    top, left = max(rows.min() - 1, 0), max(columns.min() - 1, 0)
    picture = picture[top : rows.max() + 2, left : columns.max() + 2]
    x = np.linspace(frame.west, frame.east, shade.values.shape[1] + 1)[left:]
    y = np.linspace(frame.north, frame.south, shade.values.shape[0] + 1)[top:]
    extent: Any = (x[0], x[picture.shape[1]], y[picture.shape[0]], y[0])
    look: dict[str, Any] = {"origin": "upper", "interpolation": "bilinear", "zorder": 1}
    ax.imshow(picture, extent=extent, aspect=ax.get_aspect(), **look)


def _draw_title(ax: Axes, result: Solution, say: Say) -> None:
    lines = [shortened(result.title, 120)] if result.title else []
    if called.nothing_felt(result):
        lines.append(say("No site felt anything: this is not a location"))
    elif unlocated(result):
        lines.append(say("These data cannot locate the source"))
    where = place(result.latitude, result.longitude, say)
    size = style.label_size(ax) + 1.5
    room = int(72 * ax.bbox.width / ax.figure.dpi / (0.53 * size))
    lines = lines or [say("Centre at {where}", where=where)]
    ax.set_title("\n".join(wrapped(line, room) for line in lines), size=size, pad=0.5 * size)


def _draw_scales(ax: Axes, shade: scene.Shading, groups: list[Group], own: bool) -> None:
    size, (across, up) = style.label_size(ax), np.array(ax.bbox.size) / ax.figure.dpi
    em, narrow = size / 72, own and style.figure_of(ax).get_figwidth() < _BAR_BESIDE_FROM_IN
    box, side = (1 + _BAR_GAP * em / across, 0.0, _BAR * em / across, 1.0), "right"
    if narrow:
        box, side = (0.0, -(_BELOW + 0.7 * _BAR) * em / up, 1.0, 0.7 * _BAR * em / up), "bottom"
    bar = ax.figure.colorbar(shade.colours, cax=ax.inset_axes(box), location=side, format="{x:g}")
    bar.ax.tick_params(labelsize=size, length=2, pad=1.5)
    bar.set_label(shade.label, size=size, labelpad=2)
    left, right, drop = (_LEFT - 1.0, 1.9, _BELOW + 5.2) if narrow else (0.0, _RIGHT - 0.3, _BELOW)
    draw_key(ax, groups, (left * em, drop * em), across + (left + right) * em)


def _mark(ax: Axes, frame: Frame, latitude: Any, longitude: Any, label: str, **look: Any) -> Line2D:
    look = {
        "linestyle": "",
        "markeredgecolor": "white",
        "markeredgewidth": 0.7,
        "zorder": 7,
        **look,
    }
    look["markersize"] *= style.marker_scale(ax)
    return ax.plot(frame.x(longitude), latitude, label=label, **look)[0]


def _outline(
    ax: Axes, frame: Frame, region: Any, label: str, colour: str, width: float, dashes: Any = ()
) -> Line2D:
    line = style.line(width * style.marker_scale(ax), dashes)
    draw_geometry(ax, frame, region, edgecolor=colour, zorder=3, **line)
    return Line2D([], [], color=colour, label=label, **line)


def _draw_centre(ax: Axes, frame: Frame, result: Solution, say: Say) -> Iterator[Artist | str]:
    yield say("Where the centre lies")
    look = {"marker": "*", "markersize": 13, "color": style.INK, "zorder": 7.5}
    yield _mark(ax, frame, result.latitude, result.longitude, say("Best centre"), **look)
    for level, line in scene.REGION_LINES.items():
        label = called.region_name(result, level, say)
        yield _outline(ax, frame, result.region(level), label, scene.REGION_COLOUR, *line)


def _draw_source(ax: Axes, frame: Frame, result: Solution, say: Say) -> Iterator[Artist | str]:
    """The chance of lying within the source; and its size on a card, if the data measure that."""
    if (source := result.source) is None:
        return
    yield say("Chance of being in the source")
    for level in (levels := called.source_levels(result)):
        region, label = result.source_region(level), called.source_level_name(level, say)
        yield _outline(ax, frame, region, label, scene.SOURCE_COLOUR, *scene.SOURCE_LINES[level])
    if not levels:
        yield Patch(visible=False, label=say("About 10 % at most"))
    if length_measured(result):
        look: dict[str, Any] = {"edgecolor": scene.SOURCE_COLOUR, "facecolor": (style.SKY, 0.55)}
        _draw_size(ax, frame, result, say("Source size, to scale"), look)
        size = f"{rounded(source.length_km)} × {rounded(source.width_km)} km"
        length = span(result.parameters["length_km"])
        yield Patch(label=say("{size} (length {length})", size=size, length=length), **look)


def _draw_size(ax: Axes, frame: Frame, result: Solution, label: str, look: dict[str, Any]) -> None:
    """On a card, so that it is not taken for a place, in the corner where that hides least."""
    height_km, font = (frame.north - frame.south) * KM_PER_DEGREE, style.label_size(ax)
    size = np.array([result.parameters[name].median for name in ("length_km", "width_km")])
    size /= height_km * np.array([frame.shape, 1.0])
    em = font / 72 * ax.figure.dpi / ax.bbox.width * np.array([1.0, frame.shape])
    card = np.maximum(size, (10.3 * em[0], 0)) + (1.5, 2.9) * em
    left, bottom = free_corner(ax, frame, card)
    common: dict[str, Any] = {"transform": ax.transAxes, "zorder": 9, "in_layout": False}
    paper = {"facecolor": ("white", 0.85), "edgecolor": "#BBBBBB", "linewidth": 0.5}
    ax.add_artist(Rectangle((left, bottom), *card, **common | paper))
    middle, top = left + card[0] / 2, bottom + card[1] - 0.5 * em[1]
    ax.add_artist(Rectangle((middle - size[0] / 2, bottom + 0.8 * em[1]), *size, **common | look))
    ax.text(middle, top, label, ha="center", va="top", size=font, color=look["edgecolor"], **common)


def _draw_others(ax: Axes, frame: Frame, result: Solution, say: Say) -> Group:
    key: Group = []
    if there := result.reference:
        name = called.reference_name(result, say)
        look = {
            "marker": "X",
            "markersize": 8,
            "color": scene.REFERENCE_COLOUR,
            "markeredgecolor": style.INK,
        }
        label = name[:1].upper() + name[1:]
        key.append(_mark(ax, frame, there.latitude, there.longitude, label, **look))
    if second := result.second:
        colour, label = scene.SECOND_COLOUR, say("Second source, 90 % region")
        _outline(ax, frame, second.region(0.9), label, colour, 1.2)
        look = {"marker": "*", "markersize": 12, "color": "white", "markeredgecolor": colour}
        key.append(_mark(ax, frame, second.latitude, second.longitude, label, **look))
    if result.candidates is not None:
        latitude, longitude = result.candidates[["latitude", "longitude"]].to_numpy().T
        look = {"marker": "D", "markersize": 6, "color": style.PURPLE}
        key.append(_mark(ax, frame, latitude, longitude, say("Candidates"), **look))
    return key


def _draw_sites(
    ax: Axes, frame: Frame, result: Solution, say: Say
) -> tuple[pd.DataFrame, list[Group]]:
    sites = result.sites.assign(x=frame.x(result.sites["longitude"].to_numpy()))
    sites = sites[frame.holds(sites["latitude"].to_numpy(), sites["x"].to_numpy())]
    if sites.empty:
        return sites.assign(label="", radius_pt=0.0, drop_pt=0.0), []
    marks, samples = scene.site_marks(sites, style.marker_scale(ax))
    groups: list[Group] = []
    for kind, key in samples.groupby("kind", sort=False):
        look: dict[str, Any] = {"marker": scene.MARKERS[kind], "alpha": 0.9}
        for drop_pt, rows in marks[marks["kind"] == kind].groupby("drop_pt", sort=False):
            down = ScaledTranslation(0, -drop_pt / 72, ax.figure.dpi_scale_trans)
            ax.scatter(
                rows["x"],
                rows["latitude"],
                (2 * rows["radius_pt"]) ** 2,
                rows["colour"].tolist(),
                edgecolors=style.INK,
                linewidths=0.45,
                zorder=5 if kind == "counts" else 4.5,
                transform=ax.transData + down,
                **look,
            )
        look |= {"linestyle": "", "markeredgecolor": style.INK, "markeredgewidth": 0.45}
        entries = (
            Line2D([], [], label=row.observed, color=row.colour, ms=2 * row.radius_pt, **look)
            for row in key.itertuples()
        )
        groups.append([called.kind_name(kind, say), *entries])
    return marks, groups


def _draw_names(ax: Axes, frame: Frame, result: Solution, marks: pd.DataFrame) -> None:
    names, radii = [], []
    points: list[Any] = []
    if result.candidates is not None:
        for row in result.candidates.head(_MOST_CANDIDATES).itertuples():
            names.append(called.candidate_name(row))
            points.append((frame.x(row.longitude), row.latitude))
            radii.append(4.0)
    sites = marks.drop_duplicates("site")
    narrow = style.marker_scale(ax) < 1
    most = _MOST_NAMES[narrow] if len(sites) <= _MOST_NAMES[False] else _NAMES_IN_A_CROWD[narrow]
    names += sites["label"].head(most).tolist()
    sites = pd.concat([sites, marks[marks["site"].duplicated()]])
    drops = [*[0.0] * len(points), *sites["drop_pt"]]
    points += sites[["x", "latitude"]].to_numpy().tolist()
    radii += sites["radius_pt"].tolist()
    # Unseen markers where the centre is likeliest keep the names off that part of the map.
    likely = result.draws.iloc[:: max(len(result.draws) // 100, 1)]
    points += zip(frame.x(likely["longitude"].to_numpy()), likely["latitude"], strict=True)
    radii += [0.6] * len(likely)
    clear = [*(line for line in ax.lines if line.get_marker() in ("*", "X")), *furniture(ax)]
    places = np.reshape(points, (-1, 2))
    drop_pt = np.pad(drops, (0, len(likely)))
    Labels(ax, names, places, np.array(radii), clear, size=style.label_size(ax), drop_pt=drop_pt)
