"""What tells a reader where a map is: a user's overlay, an inset, and the main towns.

Call :func:`add_context` last, so that these keep out of the way of the data.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle

from felt_inverse.arrays import Floats
from felt_inverse.geo import in_japan
from felt_inverse.output.figures import coast, style
from felt_inverse.output.figures.basemap import Frame, draw_geometry, geometry_path
from felt_inverse.output.figures.labels import Labels
from felt_inverse.output.figures.mapping.overlay import overlay_lines, read_overlays
from felt_inverse.output.figures.mapping.towns import main_towns
from felt_inverse.output.text.words import speaker

_JAPAN = np.array([[129.0, 30.5], [146.0, 45.6]])
_ABROAD_DEG, _WIDEST_WITH_AN_INSET_DEG = 10.0, 13.0
_EDGE = 0.012
_TOWNS_A_SQUARE_INCH = 0.85


@style.figure_style()
def add_context(
    ax: Axes,
    frame: Frame,
    language: str = "en",
    *,
    towns: bool = True,
    inset: bool = True,
    overlay: Any = None,
) -> list[Artist]:
    """Finish a map whose data are drawn, and return entries for its key: one for each overlay."""
    key = _draw_overlays(ax, frame, overlay, language)
    if inset and frame.north - frame.south < _WIDEST_WITH_AN_INSET_DEG:
        _draw_inset(ax, frame)
    if towns:
        _name_towns(ax, frame, language)
    return key


def markers(ax: Axes) -> tuple[Floats, Floats]:
    """Where the markers on a map are, shape (n, 2), and their radii in points."""
    points, radii = [np.empty((0, 2))], [np.empty(0)]
    for each in ax.collections:
        if isinstance(each, PathCollection) and len(each.get_sizes()):
            points.append(np.asarray(each.get_offsets()))
            radii.append(np.resize(np.sqrt(each.get_sizes()) / 2, len(points[-1])))
    for line in ax.lines:
        if line.get_marker() not in ("None", "", None):
            points.append(np.asarray(line.get_xydata()))
            radii.append(np.full(len(points[-1]), line.get_markersize() / 2))
    return np.vstack(points), np.concatenate(radii)


def furniture(ax: Axes) -> list[Artist]:
    """What no name may touch: cards, the scale bar, insets, text and the names already there."""
    cards = [patch for patch in ax.patches if isinstance(patch, Rectangle)]
    bars = [line for line in ax.lines if line.get_transform() == ax.transAxes]
    names = [text for each in ax.artists if isinstance(each, Labels) for text in each.texts]
    return [*cards, *bars, *ax.texts, *ax.child_axes, *names]


def free_corner(ax: Axes, frame: Frame, size: Floats) -> tuple[float, float]:
    """Where a card of this share of the map's width and height hides least: its lower left.

    The lower left corner is the scale bar's.
    """
    left, low = _EDGE, _EDGE * frame.shape
    right, high = 1 - left - size[0], 1 - low - size[1]
    points, radii = markers(ax)
    lines = [
        np.asarray(patch.get_path().vertices)
        for patch in ax.patches
        if isinstance(patch, PathPatch) and patch.get_zorder() >= 3
    ]
    weights = np.concatenate([radii**2, *(np.full(len(v), 50 / max(len(v), 1)) for v in lines)])
    shares = frame.shares(np.vstack([points, *lines]))
    cards = [patch.get_bbox() for patch in ax.patches if isinstance(patch, Rectangle)]

    def hidden(corner: tuple[float, float]) -> float:
        middle = corner + size / 2
        taken = any(card.contains(*middle) for card in cards)
        under = abs(shares - middle) - size / 2
        # A name needs room beside its marker too.
        near = weights @ (under < 0.02).all(axis=1) + 0.2 * weights @ (under < 0.12).all(axis=1)
        return float(np.inf if taken else near)

    return min([(left, high), (right, low), (right, high)], key=hidden)


def _draw_inset(ax: Axes, frame: Frame) -> None:
    """Of Japan; elsewhere, of the region round about."""
    corners = np.reshape(frame.bounds, (2, 2))
    longitude, latitude = middle = corners.mean(axis=0)
    abroad = middle + _ABROAD_DEG * np.array([[-1.0], [1.0]])
    wider = _JAPAN if in_japan(latitude, longitude) else abroad
    across, up = np.vstack([corners, wider]).T
    whole = Frame.around(up.clip(-90, 90), across, margin=0.04, shape=(0.85, 1.15))
    height = min(0.3, 1.15 * ax.figure.dpi / ax.bbox.height)
    size = np.array([height * whole.shape / frame.shape, height])
    inset = ax.inset_axes((*free_corner(ax, frame, size), *size), zorder=9.5)
    inset.set(xlim=whole.bounds[::2], ylim=whole.bounds[1::2], xticks=[], yticks=[])
    inset.set(facecolor="white", in_layout=False, label="inset")
    # So small a map can show no more than the coarse coast of a much wider one.
    land = coast.land(*whole.padded(0.3).bounds)
    inset.add_artist(PathPatch(geometry_path(land), facecolor="#C4C7C9", linewidth=0))
    west = float(whole.x(longitude) - longitude + frame.west)
    look: dict[str, Any] = {"fill": False, "edgecolor": style.INK, "linewidth": 0.9}
    inset.add_artist(Rectangle((west, frame.south), *np.ptp(corners, axis=0), **look))
    inset.spines[:].set(linewidth=0.5)
    for each in ax.artists:
        if isinstance(each, Labels):
            each.keep_clear.append(inset)


def _add_names(
    ax: Axes, names: Sequence[str], places: Floats, colour: str, *, dot: bool = False
) -> None:
    points, radii = markers(ax)
    own = np.full(len(names), 1.0 if dot else 0.0)
    size = style.label_size(ax) - 1
    everything = np.vstack([places, points]), np.append(own, radii)
    Labels(ax, names, *everything, furniture(ax), size=size, colour=colour, minor=True, dot=dot)


def _name_towns(ax: Axes, frame: Frame, language: str) -> None:
    named = [each.named for each in ax.artists if isinstance(each, Labels)]
    square_inches = (ax.bbox.width / ax.figure.dpi) ** 2 / frame.shape
    most = max(round(_TOWNS_A_SQUARE_INCH * square_inches), 5)
    towns = main_towns(frame, language, most, np.vstack(named) if named else None)
    places = towns[["x", "latitude"]].to_numpy()
    _add_names(ax, towns["name"].tolist(), places, style.TOWN, dot=True)


def _draw_overlays(ax: Axes, frame: Frame, sources: Any, language: str) -> list[Artist]:
    overlays, key = read_overlays(sources), []
    for whole, (colour, width, dashes) in zip(overlays, overlay_lines(overlays), strict=True):
        overlay, line = whole.on(frame), style.line(width, dashes)
        draw_geometry(ax, frame, overlay.outlines, edgecolor=colour, zorder=2.8, **line)
        look: dict[str, Any] = {"color": colour, "marker": "+", "markersize": 4, "linestyle": ""}
        if len(overlay.points):
            ax.plot(*overlay.points.T, zorder=2.9, markeredgewidth=0.7, **look)
        if not overlay.outlines.is_empty or not len(overlay.points):
            look = {"color": colour, **line}
        _add_names(ax, *overlay.labels(), colour)
        label = overlay.title or speaker(language)("Overlay")
        key.append(Line2D([], [], label=label, **look))
    return list(key)
