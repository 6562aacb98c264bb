"""How figures are made ready for print: their width, their colours, and a user's overlay."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.locale import tr

COLUMN_MM = {"single": 85.0, "double": 175.0}
WIDTHS_MM = (70.0, 400.0)
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_GAMMA = 2.2
_BEHIND_TEXT = {"boxstyle": "round,pad=0.12", "facecolor": (1.0, 1.0, 1.0, 0.6), "linewidth": 0}


def width_in(width: str | float) -> float:
    """``single``, ``double`` or millimetres, in inches.

    >>> round(width_in("single"), 2), width_in(127)
    (3.35, 5.0)
    """
    try:
        millimetres = float(COLUMN_MM.get(str(width), width))
    except (TypeError, ValueError):
        millimetres = np.nan
    if not WIDTHS_MM[0] <= millimetres <= WIDTHS_MM[1]:
        raise InputError(
            tr(
                "A figure's width is single, double, or from {least:g} to {most:g} mm, not "
                "{width!r}.",
                least=WIDTHS_MM[0],
                most=WIDTHS_MM[1],
                width=width,
            )
        )
    return millimetres / 25.4


@dataclass(frozen=True, eq=False)
class FigureOptions:
    """How the figures of a result's folder are drawn.

    Parameters
    ----------
    width : str or float, optional
        ``single`` (85 mm), ``double`` (175 mm), or millimetres. By default the map is double.
    greyscale : bool
        Whether to save them in shades of grey.
    overlay : path, GeoDataFrame or shapely geometry, or a list of them, optional
        Faults, provinces or points to draw on the map.

    Examples
    --------
    >>> FigureOptions(width="single", greyscale=True).width
    'single'
    """

    width: str | float | None = None
    greyscale: bool = False
    overlay: Any = None

    def __post_init__(self) -> None:
        if self.width is not None:
            width_in(self.width)


def greys(colours: Any) -> Floats:
    """Red, green, blue and opacity along the last axis, as greys of the same luminance."""
    rgba = np.array(colours, dtype=float)
    rgba[..., :3] = ((rgba[..., :3] ** _GAMMA @ _LUMINANCE) ** (1 / _GAMMA))[..., None].clip(0, 1)
    return rgba


def to_greyscale(figure: Figure) -> None:
    """Turn every colour of a figure grey, for good. Lines and text stay lines and text."""
    for artist in dict.fromkeys(figure.findobj()):
        if isinstance(artist, AxesImage | Collection):
            _grey_values(artist)
        names: tuple[str, ...] = ()
        if isinstance(artist, Line2D):
            names = ("markerfacecolor", "markeredgecolor", "color")
        elif isinstance(artist, Patch | Collection):
            names = ("edgecolor", "facecolor")
        elif isinstance(artist, Text):
            names = ("color",)
        for name in names:
            colours = to_rgba_array(getattr(artist, f"get_{name}")())
            if len(colours) and colours[:, 3].any():
                grey = greys(colours)
                artist.set(**{name: grey if isinstance(artist, Collection) else tuple(grey[0])})


def _grey_values(artist: Any) -> None:
    if (values := artist.get_array()) is None:
        return
    if isinstance(artist, AxesImage) and values.ndim == 3:
        artist.set_data(greys(ScalarMappable().to_rgba(values)))
        return
    scale = artist.get_cmap()
    bad, under, over = greys([scale.get_bad(), scale.get_under(), scale.get_over()]).tolist()
    shades = greys(scale(np.arange(scale.N)))
    steps = np.diff(shades[:, 0])
    if np.count_nonzero(np.diff(np.sign(steps[abs(steps) > 0.02]))) > 1:
        # Such a scale, like the JMA's, is told by hue. In grey it must run from light to dark.
        shades[:, :3] = np.linspace(0.97, 0.15, scale.N)[:, None]
    grey = ListedColormap(shades)
    artist.set_cmap(grey.with_extremes(bad=bad, under=under, over=over))


@contextmanager
def plain_text(figure: Figure, halo: Any) -> Iterator[None]:
    """Text without path effects, which would make outlines of it. A ``halo`` becomes a pale box."""
    effects = {text: text.get_path_effects() for text in figure.findobj(Text)}
    effects = {text: each for text, each in effects.items() if each}
    boxed = [text for text, each in effects.items() if each == halo and not text.get_bbox_patch()]
    for text in effects:
        text.set_path_effects([])
    for text in boxed:
        text.set_bbox(dict(_BEHIND_TEXT))
    try:
        yield
    finally:
        for text, each in effects.items():
            text.set_path_effects(each)
        for text in boxed:
            text.set_bbox(None)
