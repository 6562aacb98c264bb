"""A report page from blocks. Every text is escaped; only what these functions return is markup.

>>> section = Section("Answer", [paragraph("A site named <script>")])
>>> "named &lt;script&gt;" in Page("Title", [section]).html()
True
"""

import base64
import hashlib
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure
from PIL import Image

from felt_inverse.files import PathLike, plain, whole_file
from felt_inverse.output.figures.style import figure_bytes
from felt_inverse.output.report.font import font_face
from felt_inverse.output.text.tables import are_numbers, cells
from felt_inverse.output.text.words import Say, speaker
from felt_inverse.version import __version__

_MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml"}
_ROWS_WITHOUT_SCROLLING = 16
_LONGEST_UNWRAPPED = 32


@dataclass(frozen=True)
class Section:
    """A heading, which is listed at the top of the page, and the blocks under it."""

    title: str
    blocks: Sequence[Markup]


@dataclass(frozen=True)
class Page:
    """A report: one HTML file that works offline. A section with no blocks is left out."""

    title: str
    sections: Sequence[Section]
    language: str = "en"
    subtitle: str = ""

    def html(self) -> str:
        """The whole page. Its content policy lets it run its own script and fetch nothing."""
        script = _asset("table.js") + _asset("map.js")
        page = render(
            "page.html",
            title=self.title,
            subtitle=self.subtitle,
            sections=[section for section in self.sections if section.blocks],
            language=self.language,
            say=speaker(self.language),
            version=__version__,
            style=Markup(_asset("page.css")),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        return str(page).replace("<style>", f"<style>{font_face(page)}", 1)

    def save(self, path: PathLike) -> None:
        """Write the page, whole or not at all."""
        with whole_file(path) as scratch:
            scratch.write_text(self.html(), encoding="utf-8", errors="replace", newline="\n")


def _asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, **values: Any) -> Markup:
    """One of this package's templates, filled in."""
    return Markup(_templates().get_template(template).render(values))


def data_address(content: bytes, suffix: str) -> str:
    """A png or svg image as an address that holds it."""
    return f"data:{_MEDIA_TYPES[suffix]};base64,{base64.b64encode(content).decode()}"


def paragraph(text: str, *, small: bool = False) -> Markup:
    """Running text; ``small`` for how to read a figure or a table."""
    return Markup('<p class="small">{}</p>' if small else "<p>{}</p>").format(text)


def heading(text: str) -> Markup:
    """A heading within a section."""
    return Markup("<h3>{}</h3>").format(text)


def bullets(items: Iterable[str]) -> Markup:
    """A list."""
    return Markup("<ul>{}</ul>").format(Markup().join(map(Markup("<li>{}</li>").format, items)))


def warnings(messages: Iterable[str], say: Say) -> Markup:
    """Warnings in a box that stands out; nothing if there are none."""
    texts = list(map(say.shown, messages))
    return Markup('<div class="warnings">{}</div>').format(bullets(texts)) if texts else Markup()


def lead(text: str) -> Markup:
    """The sentence that answers the question, with which a report opens."""
    return Markup('<p class="lead">{}</p>').format(text)


def folded(summary: str, blocks: Iterable[Markup]) -> Markup:
    """Blocks that stay hidden until their summary is clicked."""
    inside = Markup().join(blocks)
    return Markup("<details><summary>{}</summary>{}</details>").format(summary, inside)


def quotation(text: str, source: str = "", marked: tuple[int, int] = (0, 0)) -> Markup:
    """Words from a document, with those from ``marked[0]`` up to ``marked[1]`` highlighted."""
    start, end = marked
    mark = Markup("<mark>{}</mark>").format(text[start:end]) if end > start else ""
    cite = Markup("<cite>{}</cite>").format(source) if source else ""
    return Markup("<blockquote>{}{}{}{}</blockquote>").format(text[:start], mark, text[end:], cite)


def verbatim(text: str) -> Markup:
    """Text to copy, whose lines and spaces are kept."""
    return Markup("<pre>{}</pre>").format(text)


def headline(numbers: Iterable[tuple[str, str]]) -> Markup:
    """A row of large figures, each a name and a value."""
    return _pairs("headline", numbers)


def facts(pairs: Iterable[tuple[str, str]]) -> Markup:
    """Names, each beside its text."""
    return _pairs("facts", pairs)


def _pairs(look: str, pairs: Iterable[tuple[str, str]]) -> Markup:
    rows = (Markup("<div><dt>{}</dt><dd>{}</dd></div>").format(*pair) for pair in pairs)
    return Markup('<dl class="{}">{}</dl>').format(look, Markup().join(rows))


def table(frame: Any, digits: int = 2, formats: Mapping[str, str] | None = None) -> Markup:
    """A table that sorts by a click on a header. It takes what ``text_table`` does."""
    columns = [cells(each, (formats or {}).get(name, ""), digits) for name, each in frame.items()]
    looks = list(map(_column_look, columns))
    return render(
        "table.html",
        headers=list(zip(frame, looks, strict=True)),
        rows=(zip(row, looks, strict=True) for row in zip(*columns, strict=True)),
        long=len(columns[0]) > _ROWS_WITHOUT_SCROLLING,
    )


def _column_look(texts: list[str]) -> str:
    if are_numbers(texts):
        return "n"
    return "prose" if max(map(len, texts)) > _LONGEST_UNWRAPPED else "t"


def figure(drawn: Figure, caption: str, *, suffix: str = "svg") -> Markup:
    """A figure, as ``svg`` or, for maps, ``png``. One under 5 inches wide reads on a phone."""
    content = (
        page_png(drawn) if suffix == "png" else figure_bytes(drawn, suffix, 160, editable=False)
    )
    return picture(content, suffix, caption, drawn.get_figwidth())


def page_png(drawn: Figure) -> bytes:
    """A figure for the screen, in 256 colours, which takes a third of the room."""
    with Image.open(io.BytesIO(figure_bytes(drawn, "png", 160))) as image, io.BytesIO() as file:
        few = image.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
        few.save(file, "png")
        return file.getvalue()


def picture(content: bytes, suffix: str, caption: str, width_in: float) -> Markup:
    """A figure that is already drawn."""
    return Markup(
        '<figure style="max-width:{0:.0f}px"><img src="{1}" alt="{2}">'
        "<figcaption>{2}</figcaption></figure>"
    ).format(115 * width_in, data_address(content, suffix), caption)


def listed(settings: Mapping[str, Any]) -> str:
    """Settings as one line of text, without those that are not set.

    >>> listed({"mcmc": True, "area": None, "b": [0.85, 0.15]})
    'mcmc = true; b = [0.85, 0.15]'
    """
    given = {name: value for name, value in plain(settings).items() if value is not None}
    return "; ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in given.items())


def side_by_side(blocks: Iterable[Markup]) -> Markup:
    """Blocks in two columns where there is room."""
    return Markup('<div class="side-by-side">{}</div>').format(Markup().join(blocks))


def settings_section(
    provenance: Mapping[str, Any], say: Say, more: Iterable[tuple[str, str]] = ()
) -> Section:
    """What is needed to make a result again: whichever of these its provenance holds."""
    pairs = [
        (say("Input: {kind}", kind=kind), f"{file['name']}, SHA-256 {file['sha256']}")
        for kind, file in provenance.get("inputs", {}).items()
    ]
    if relation := provenance.get("relation"):
        pairs.append((say("Relation"), relation["name"]))
    if settings := provenance.get("settings"):
        pairs.append((say("Options"), listed(settings)))
    pairs += more
    if "seed" in provenance:
        pairs.append((say("Seed"), str(provenance["seed"])))
    pairs.append((say("Version"), f"felt-inverse {provenance.get('version', __version__)}"))
    return Section(say("Settings"), [facts(pairs)])
