"""Damage in a report: a page of its own, or a section of a located source's."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from felt_inverse.files import PathLike
from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.charts import result_charts
from felt_inverse.output.figures.damage import damage_figure
from felt_inverse.output.report import page
from felt_inverse.output.report.locate import result_page
from felt_inverse.output.report.page import Section
from felt_inverse.output.report.references import collapse_reference, references
from felt_inverse.output.report.sheet import Layer, Sheet, circle, line
from felt_inverse.output.text.damage import describe_source, quantity_title, words
from felt_inverse.output.text.words import Say, shortened, speaker
from felt_inverse.studies.damage.estimate import DamageEstimate

_FIGURE_IN = 8.0


def write_damage_report(
    estimate: DamageEstimate,
    path: PathLike,
    language: str = "en",
    *,
    result: Solution | None = None,
    png: bytes | None = None,
) -> None:
    """Write the report of a damage study. ``png`` is its figure, if that is already drawn.

    Given the ``result`` that the study started from, this is that result's whole report with the
    damage in it, so that nothing is lost where it replaces the result's own.
    """
    say, settings = speaker(language), estimate.settings
    png = png or style.figure_bytes(damage_figure(estimate, language=language), "png")
    *opening, figure = damage_blocks(estimate, png, language)
    options = page.listed(asdict(settings) | {"citation": None})
    works = damage_works(estimate, say)
    if result is not None:
        blocks = [*opening, figure, *_sites(estimate, say), page.paragraph(options, small=True)]
        charts = result_charts(result, language)
        page.write_text(path, result_page(result, charts, language, blocks, works))
        return
    sections = [
        Section(say("Answer"), opening),
        Section(say("Map"), [_map(estimate, language), figure]),
        Section(say("Sites"), list(_sites(estimate, say))),
        Section(say("Settings"), [page.paragraph(options)]),
        Section(say("What to cite"), [page.facts(references(say, *works))]),
    ]
    title = say("Shaking and damage: {source}", source=settings.source)
    page.write_page(path, title, [each for each in sections if each.blocks], language)


def damage_works(estimate: DamageEstimate, say: Say) -> list[tuple[str, str]]:
    """What to cite for the estimate."""
    return [(say("Intensity map"), estimate.settings.citation), collapse_reference(say)]


def damage_blocks(estimate: DamageEstimate, png: bytes, language: str) -> list[Markup]:
    """The estimate in words, its cautions, and last its figure."""
    say = speaker(language)
    caption = say(
        "Intensity, and the share of Japanese wooden houses that collapse by Ozawa's formula."
    )
    return [
        page.facts([(say("Source"), describe_source(estimate, language)), *_answer(estimate, say)]),
        page.cautions(estimate.notices, language),
        page.picture(png, "png", caption, _FIGURE_IN),
    ]


def _answer(estimate: DamageEstimate, say: Say) -> Iterator[tuple[str, str]]:
    top, ratio = (estimate.grids[name].max() for name in ("intensity", "collapse_percent"))
    yield (
        say("Highest on the map"),
        say("Intensity {top:.1f}, and {ratio:.0f} % of houses collapsed.", top=top, ratio=ratio),
    )
    if houses := estimate.collapsed_houses:
        text = say(
            "About {{expected:,.0f}} of {{houses:,.0f}} (90 % interval {{low:,.0f}}–{{high:,.0f}})."
        )
        yield say("Collapsed houses"), text.format(**houses)
    text = say("One earthquake of fixed size is assumed, so the maps show no uncertainty.")
    if (draws := estimate.settings.draws) > 1:
        text = say(
            "Values are medians over {draws:,} possible earthquakes. The bands and chances carry "
            "the doubt about the source.",
            draws=draws,
        )
    yield say("How sure"), text


def _site_table(estimate: DamageEstimate, say: Say) -> pd.DataFrame:
    sites = estimate.sites
    columns = {say("Site"): sites["name"].where(sites["name"] != "", sites["site"])}
    for label, name, band in (
        (say("Intensity"), "intensity", "intensity"),
        (say("Collapsed, %"), "collapse_percent", "collapse"),
        (say("Collapsed houses"), "collapsed_houses", "collapsed_houses"),
    ):
        if name in sites:
            texts = [f"{value:.{int(name != 'collapsed_houses')}f}" for value in sites[name]]
            if f"{band}_low" in sites:
                ends = map(scene.predicted_range, sites[f"{band}_low"], sites[f"{band}_high"])
                texts = [f"{text} ({span})" for text, span in zip(texts, ends, strict=True)]
            columns[label] = pd.Series(texts, sites.index, object).where(sites[name].notna(), "–")
    if "ground_class" in sites:
        columns[say("Ground class")] = sites["ground_class"]
    return pd.DataFrame(columns)


def _sites(estimate: DamageEstimate, say: Say) -> Iterator[Markup]:
    if len(estimate.sites):
        yield page.table(_site_table(estimate, say))
        if {"intensity_low", "collapsed_houses_low"} & set(estimate.sites):
            yield page.paragraph(say("In brackets: 90 % intervals."), small=True)


def _map(estimate: DamageEstimate, language: str) -> Markup:
    say, frame, text = speaker(language), Frame(*estimate.bounds), words(language)
    sheet, layers = Sheet(frame), []
    collapses = bool(estimate.grids["collapse_percent"].max() >= 1)
    for quantity, colours, shown in (
        ("intensity", style.PURPLES, not collapses),
        ("collapse_percent", style.SEQUENTIAL, collapses),
    ):
        values, title = estimate.grids[quantity][::-1], quantity_title(estimate, quantity, language)
        scale = Normalize(float(values.min()), float(values.max()))
        if quantity != "intensity":
            values, scale, title = (
                np.where(values < 1, np.nan, values),
                Normalize(0, 100),
                f"{title}, %",
            )
        shade = scene.Shading(values, ScalarMappable(scale, colours), title)
        layers.append(sheet.shaded(quantity, shade, frame, shown=shown))
    source = Layer("source", say("Source"))
    names = ("centre line", "region") if estimate.located else ("trace", "plane")
    looks = line(style.INK, 2.0), line(style.INK, 0.9, (4, 2))
    for name, shape, look in zip(names, (estimate.trace, estimate.outline), looks, strict=True):
        if shape.length:
            source.shapes.append(sheet.outline(shape, **look))
            source.explain(text[name], {"d": "M-11 0H11", **look})
    sites, dot = (
        Layer("sites", text["sites"]),
        {"d": circle(5), "fill": "#fff", "stroke": style.INK},
    )
    rows = zip(
        estimate.sites.itertuples(), _site_table(estimate, say).to_dict("records"), strict=True
    )
    for rank, (site, cells) in enumerate(rows):
        (_, name), *values = cells.items()
        tip = "\n".join([shortened(name, 60), *(f"{label}: {value}" for label, value in values)])
        data = {"tip": tip, "name": shortened(name), "rank": rank, "radius": 5}
        sites.pins.append((sheet.pin(site.latitude, site.longitude, "site", **data), dot))
    return sheet.render([*layers, source, sites], estimate.sites, say)
