"""The one look of every figure, and how figures are saved.

Draw inside :func:`figure_style`; nothing here uses pyplot or leaves a setting changed.
"""

import importlib.util
import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager, patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.locale import tr
from felt_inverse.output.figures.options import plain_text, to_greyscale

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY = "#CC79A7", "#56B4E9"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
INK, GREY = "#222222", "#777777"
LAND, WATER, COAST = "#FAF9F5", "#D5E4EF", "#5F6B76"
RIVER, TOWN = "#8DB4D2", "#5C5C5C"

SEQUENTIAL = LinearSegmentedColormap.from_list(
    "felt-sequential", ["#FFF7D6", "#FED676", "#FB9A29", "#D4560B", "#8A2606"]
)
"""Light to dark, for probabilities and ratios; it stands out from land and water alike."""
PURPLES = LinearSegmentedColormap.from_list("felt-purples", ["#E0DDF0", "#8C96C6", "#3F2B83"])
"""A second such scale, for a different quantity in the same figure."""
DIVERGING = LinearSegmentedColormap.from_list("felt-diverging", [BLUE, "#FFFFFF", VERMILION])

JMA_EDGES = (0.5, 1.5, 2.5, 3.5, 4.5, 5.0, 5.5, 6.0, 6.5, 7.5)
JMA_COLOURS = (
    *("#F2F2FF", "#00AAFF", "#0041FF", "#FAE696", "#FFE600"),
    *("#FF9900", "#FF2800", "#A50021", "#B40068"),
)
"""The Japan Meteorological Agency's colours for classes 1 to 7, which lie between the edges."""
JMA_LABELS = {
    "en": ("1", "2", "3", "4", "5−", "5+", "6−", "6+", "7"),
    "ja": ("1", "2", "3", "4", "5弱", "5強", "6弱", "6強", "7"),
}
HALO: list[patheffects.AbstractPathEffect] = [
    patheffects.withStroke(linewidth=2.2, foreground="white")
]
"""``path_effects`` that keep a label legible on any background."""
BOLD: list[patheffects.AbstractPathEffect] = [
    patheffects.withStroke(linewidth=0.35, foreground=INK)
]
"""``path_effects`` for a heading, since the Japanese font has no bold face."""

PRINT_DPI = 300
_NARROW_IN = 3.6
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": INK,
    "axes.linewidth": 0.7,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "legend.fontsize": 8,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#CCCCCC",
    "legend.fancybox": False,
    "image.cmap": "cividis",
    "savefig.dpi": PRINT_DPI,
    "pdf.fonttype": 42,
    "svg.hashsalt": "felt-inverse",
}


def japanese_font() -> Path:
    """IPAex Gothic. Its package is found but not imported, which would change the default font."""
    package = importlib.util.find_spec("matplotlib_fontja")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("Figures need a Japanese font: pip install matplotlib-fontja")
    return Path(package.origin).parent / "fonts" / "ipaexg.ttf"


@cache
def _font_families() -> list[str]:
    font_manager.fontManager.addfont(japanese_font())
    return ["DejaVu Sans", "IPAexGothic", "sans-serif"]


@contextmanager
def figure_style() -> Iterator[None]:
    """The package's style, for a ``with`` block or as the decorator ``@figure_style()``.

    Text made inside it may be Japanese, and is never read as mathtext: ``$`` is a dollar sign.
    """
    with mpl.rc_context({**_SETTINGS, "font.family": _font_families()}):
        yield


class _Figure(Figure):
    """Shows itself in a notebook, which otherwise only pyplot's figures do."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=110)


def new_figure(width_in: float = 7.0, height_in: float = 5.0) -> Figure:
    """An empty figure that lays itself out, and that pyplot knows nothing of."""
    with figure_style():
        figure = _Figure(figsize=(width_in, height_in), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def adopt(ax: Axes) -> None:
    """Let the titles and labels of an axis that the user made show Japanese and ``$`` too."""
    for text in ax.findobj(Text):
        text.set(fontfamily=_font_families(), parse_math=False)


def label_size_for(map_in: float) -> float:
    """The size in points of the labels on a map so wide."""
    return 6.5 if map_in < _NARROW_IN else 7.5


def label_size(ax: Axes) -> float:
    """That for an axis."""
    return label_size_for(
        ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi
    )


def marker_scale(ax: Axes) -> float:
    """Markers and lines are smaller on a narrow map."""
    return 0.7 if label_size(ax) < 7 else 1.0


def line(width_pt: float, dashes: tuple[float, ...] = ()) -> dict[str, Any]:
    """A line's keywords; its dashes are in widths."""
    return {"linewidth": width_pt, "linestyle": (0, dashes) if dashes else "-"}


def figure_of(ax: Axes) -> Figure:
    """The whole figure that an axis is in."""
    return ax.figure.figure


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis 1, 10, 100 without mathtext, and 2 and 5 too if it is short."""
    least, most = sorted(axis.get_view_interval())
    digits = "25" if most < 50 * least else ""
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(
        ticker.FuncFormatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in digits else "")
    )


def figure_bytes(
    figure: Figure, suffix: str, dpi: int = PRINT_DPI, *, editable: bool = True
) -> bytes:
    """The figure as png, pdf or svg. A rerun gives the same bytes.

    Unless it is ``editable``, an SVG has outlines for letters, and so needs no font.
    """
    if suffix not in _UNDATED:
        raise InputError(tr("{suffix} is not a figure format. Use png, pdf or svg.", suffix=suffix))
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), ticker.LogFormatterMathtext):
            plain_log_ticks(axis)
    as_text = editable and suffix != "png"
    with (
        figure_style(),
        mpl.rc_context({"svg.fonttype": "none" if as_text else "path"}),
        plain_text(figure, HALO) if as_text else nullcontext(),
        io.BytesIO() as file,
    ):
        quick: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if suffix == "png" else {}
        figure.savefig(file, format=suffix, dpi=dpi, metadata=_UNDATED[suffix], **quick)
        return file.getvalue()


def save_figure(
    figure: Figure, path_without_suffix: PathLike, formats: Iterable[str] = ("png",)
) -> list[Path]:
    """Save a figure for print, in every format or in none. Text in PDF and SVG can be edited.

    Parameters
    ----------
    figure : matplotlib figure
    path_without_suffix : path
    formats : sequence of {"png", "pdf", "svg"}
        A PNG has 300 dots an inch.

    Returns
    -------
    list of Path

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in save_figure(new_figure(), f"{folder}/figure-1", ["pdf"])]
    ['figure-1.pdf']
    """
    formats = [formats] if isinstance(formats, str) else formats
    stem = Path(path_without_suffix)
    paths = {suffix: stem.with_name(f"{stem.name}.{suffix}") for suffix in formats}
    with whole_folder(stem.parent) as scratch:
        for suffix, path in paths.items():
            (scratch / path.name).write_bytes(figure_bytes(figure, suffix))
    return list(paths.values())


def save_figures(
    figures: Mapping[str, Figure], scratch: Path, formats: Iterable[str], *, greyscale: bool = False
) -> None:
    """Save each figure under its name, in each format that a scratch folder still lacks."""
    for figure in figures.values() if greyscale else ():
        to_greyscale(figure)
    for suffix in formats:
        for name, figure in figures.items():
            if not (scratch / f"{name}.{suffix}").exists():
                (scratch / f"{name}.{suffix}").write_bytes(figure_bytes(figure, suffix))
