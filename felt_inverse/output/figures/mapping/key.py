"""A map's key: headed groups of entries, under the map, in as many columns as fit."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from felt_inverse.output.figures import style

Group: TypeAlias = list[Artist | str]
"""A heading, and artists with labels."""
_HANDLE, _PAD, _SPACING = 2.2, 0.6, 1.0
"""In sizes of the font."""


def draw_key(
    ax: Axes, groups: Sequence[Group], corner_in: tuple[float, float], width_in: float
) -> Legend:
    """``corner_in`` is how far left of and below the axis it starts. It fits in ``width_in``."""
    for count in range(len(groups), 0, -1):
        for columns in _arrangements(groups, count):
            legend = _legend(ax, columns, corner_in)
            if legend.get_window_extent().width <= width_in * ax.figure.dpi:
                return legend
    return legend


def _arrangements(groups: Sequence[Group], count: int) -> list[list[Group]]:
    """The two shortest ways to share the groups among some columns, in their order."""
    ways = [
        [
            [entry for group in groups[first:last] for entry in group]
            for first, last in pairwise((0, *cuts, len(groups)))
        ]
        for cuts in combinations(range(1, len(groups)), count - 1)
    ]
    return sorted(ways, key=lambda columns: max(map(len, columns)))[:2]


def _legend(ax: Axes, columns: list[Group], corner_in: tuple[float, float]) -> Legend:
    rows, size = max(map(len, columns)), style.label_size(ax)
    entries = [entry for column in columns for entry in [*column, *[""] * (rows - len(column))]]
    inches = ax.figure.dpi_scale_trans
    legend = ax.legend(
        [Patch(visible=False) if isinstance(each, str) else each for each in entries],
        [each if isinstance(each, str) else str(each.get_label()) for each in entries],
        ncols=len(columns),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(-corner_in[0], -corner_in[1], inches),
        frameon=False,
        fontsize=size,
        labelspacing=0.65,
        borderpad=0,
        borderaxespad=0,
        handlelength=_HANDLE,
        handletextpad=_PAD,
        columnspacing=_SPACING,
    )
    flush_left = ScaledTranslation(-(_HANDLE + _PAD) * size / 72, 0, inches)
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        if isinstance(entry, str):
            text.set_transform(text.get_transform() + flush_left)
            text.set_path_effects(style.BOLD)
    return legend
