"""Options that several commands share, and the one way that they print."""

import json
import math
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from felt_inverse.cli.console import console, echo
from felt_inverse.cli.language import HELP, current_language
from felt_inverse.files import plain
from felt_inverse.locale import LANGUAGES, Say, tr


class _Finite(click.ParamType):  # type: ignore[type-arg]
    """A finite number. Click's own types let ``nan`` through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = click.FLOAT.convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(tr("{value} is not a finite number.", value=value), param, ctx)
        return number


class _Bounded(click.FloatRange):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(_Finite().convert(value, param, ctx), param, ctx)


def Number(
    min: float | None = None, max: float | None = None, **open_ends: bool
) -> "click.ParamType[Any]":
    """The type of a finite number, within bounds if given, as ``click.FloatRange`` takes them."""
    return _Finite() if min is None and max is None else _Bounded(min, max, **open_ends)


class NumberList(click.ParamType):  # type: ignore[type-arg]
    """Numbers with commas between them; ``sizes`` lists how many there may be."""

    def __init__(self, name: str, sizes: tuple[int, ...] = ()) -> None:
        self.name, self.sizes = name, sizes

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, ...]:
        if isinstance(value, tuple):
            return value
        try:
            numbers = tuple(map(float, unicodedata.normalize("NFKC", value).split(",")))
        except ValueError:
            numbers = (math.nan,)
        if not all(map(math.isfinite, numbers)) or (self.sizes and len(numbers) not in self.sizes):
            cause = tr("'{value}' is not of the form {form}.", value=value, form=self.name.upper())
            self.fail(cause, param, ctx)
        return numbers


class _Point(NumberList):
    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, ...]:
        from felt_inverse.geo import check_point

        latitude, longitude = super().convert(value, param, ctx)
        check_point(latitude, longitude, param.opts[0] if param else "point")
        return latitude, longitude


POINT = _Point("LAT,LON", (2,))
MAGNITUDE = NumberList("M|LOW,HIGH", (1, 2))
BOX = NumberList("SOUTH,WEST,NORTH,EAST", (4,))
POSITIVE = Number(min=0, min_open=True)
INPUT_PATH = click.Path(exists=True, path_type=Path)
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of text."
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="The same seed gives the same numbers.",
)
relation_option = click.option(
    "--relation", metavar="NAME_OR_FILE", help="Attenuation relation; `relations` lists them."
)
prior_option = click.option(
    "--prior",
    type=click.Choice(["seismicity", "flat"]),
    default="seismicity",
    show_default=True,
    help="Whether to favour the places in Japan where sequences happen.",
)
language_option = click.option(
    "--language",
    type=click.Choice(LANGUAGES),
    default=current_language,
    help=HELP,
)
scale_option = click.option(
    "--scale", metavar="NAME", help="Scale of the intensities: JMA, MMI, MSK, EMS, MCS."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Code page of the input, such as cp932, if it is misjudged."
)
figure_format_option = click.option(
    "--figure-format",
    "figure_formats",
    type=click.Choice(["png", "pdf", "svg"]),
    multiple=True,
    help="Also save the figures in this format; may be repeated.",
)


def _default_folder() -> Path:
    """Each command has its own, so that a study never replaces the report of what it studies."""
    name = click.get_current_context().info_name or ""
    return Path("out") if name in ("locate", "demo") else Path("out", name)


out_folder_option = click.option(
    "--out",
    type=FOLDER,
    default=_default_folder,
    help="Folder for the results.  [default: out for locate and demo, else out/COMMAND]",
)


def say() -> Say:
    """Gives text in the language of the running command."""
    return Say(current_language())


def show_warning(message: str) -> None:
    """Print a warning on standard error now, once."""
    console().show(message)


def finish(
    answer: Mapping[str, Any], text: str, *, as_json: bool, notices: Iterable[str] = ()
) -> None:
    """Print a command's answer as text or as one JSON object, then its warnings.

    ``notices`` come weightiest first. The JSON is ASCII, so that it survives any code page, and
    always has ``warnings``, in English.
    """
    first = list(notices)
    if as_json:
        warnings = answer.get("warnings", console().warnings(first))
        click.echo(json.dumps(plain({**answer, "warnings": warnings})))
    else:
        echo(text)
    console().flush(first, everything=as_json)
