"""Names beside points, placed afresh at each drawing so that none covers another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from felt_inverse.arrays import Floats
from felt_inverse.output.figures.style import HALO, INK, marker_scale

_TURNS = np.radians([0, 180, 90, 270, 45, 135, 315, 225])
_REACH_PT = np.repeat([1.5, 11.0, 24.0], len(_TURNS))
_DIRECTIONS = np.tile(np.stack([np.cos(_TURNS), np.sin(_TURNS)], 1), (3, 1))
"""The places tried for a name, the best first: near its point, then at the end of a line."""
_LARGE_PT = 1.9


class Labels(Artist):
    """Names for the first of some markers, most important first; one with no room is left out.

    ``points`` are all the markers in data coordinates, shape (n, 2), which names avoid in
    proportion to their ``radius_pt``. No name touches an artist of ``keep_clear``. A ``minor`` name
    stays beside its point and gives way to any large marker; with ``dot``, it marks the point too.
    A marker may be drawn ``drop_pt`` below its point.
    """

    zorder = 8

    def __init__(
        self,
        ax: Axes,
        names: Sequence[str],
        points: Floats,
        radius_pt: Floats,
        keep_clear: Sequence[Artist] = (),
        *,
        size: float = 7.5,
        colour: str = INK,
        minor: bool = False,
        dot: bool = False,
        drop_pt: Floats | float = 0.0,
    ) -> None:
        super().__init__()
        self._ax, self._points, self._radius_pt = ax, points, radius_pt
        self.keep_clear, self.named = list(keep_clear), points[: len(names)]
        self._minor, self._dot, self._drop_pt = minor, dot, drop_pt
        self.texts = [
            Text(text=name, size=size, color=colour, va="bottom", path_effects=HALO)
            for name in names
        ]
        for text in self.texts:
            text.set(figure=ax.figure, transform=IdentityTransform(), visible=False)
        self.set_in_layout(False)
        ax.add_artist(self)

    def get_children(self) -> list[Artist]:
        return list(self.texts)

    def draw(self, renderer: RendererBase) -> None:
        point = float(np.asarray(renderer.points_to_pixels(1.0)))
        centres, radii = self._ax.transData.transform(self._points), self._radius_pt * point
        centres[:, 1] -= self._drop_pt * point
        markers = np.hstack([centres - 0.8 * radii[:, None], centres + 0.8 * radii[:, None]])
        taken = [
            each.get_window_extent(renderer).extents
            for each in self.keep_clear
            if each.get_visible()
        ]
        reach = point * marker_scale(self._ax)
        edge = self._ax.bbox.padded(-2 * point)
        for text, centre, radius in zip(self.texts, centres, radii, strict=False):
            text.set_visible(True)
            half = np.divide(text.get_window_extent(renderer).size, 2) + 0.8 * point
            ends = centre + _DIRECTIONS * (radius + _REACH_PT[:, None] * reach)
            middles = ends + np.rint(_DIRECTIONS) * half
            boxes = np.hstack([middles - half, middles + half])
            free = (boxes[:, :2] >= edge.min).all(axis=1) & (boxes[:, 2:] <= edge.max).all(axis=1)
            free &= ~_overlap(boxes, np.reshape(taken, (-1, 4))).any(axis=1)
            covered = _overlap(boxes, markers)
            if self._minor:
                free &= _REACH_PT[0] == _REACH_PT
                free &= ~covered[:, self._radius_pt > _LARGE_PT].any(axis=1)
            hidden = _overlap(np.tile(centre, (1, 2)), np.reshape(taken, (-1, 4))).any()
            free &= not (hidden and self._minor)
            text.set_visible(bool(free.any() and edge.contains(*centre)))
            if not text.get_visible():
                continue
            cost = covered @ self._radius_pt + 0.2 * np.arange(len(boxes))
            best = np.where(free, cost, np.inf).argmin()
            taken.append(boxes[best])
            if best >= len(_TURNS):
                x, y = np.stack([centre + _DIRECTIONS[best] * radius, ends[best]], 1)
                Line2D(x, y, linewidth=0.45, color=INK, figure=self._ax.figure).draw(renderer)
            if self._dot:
                look: dict[str, Any] = {"marker": "o", "markersize": 1.8, "markeredgewidth": 0}
                Line2D(
                    *centre[:, None], color=text.get_color(), figure=self._ax.figure, **look
                ).draw(renderer)
            text.set_position(tuple(boxes[best, :2] + 0.8 * point))
            text.draw(renderer)


def _overlap(boxes: Floats, others: Floats) -> Floats:
    """Whether each box (left, bottom, right, top) meets each of the others."""
    meets = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return np.asarray(meets.all(axis=2))
