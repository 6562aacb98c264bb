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
        Section(say("Answer", "結論"), opening),
        Section(say("Map", "地図"), [_map(estimate, language), figure]),
        Section(say("Sites", "地点"), list(_sites(estimate, say))),
        Section(say("Settings", "設定"), [page.paragraph(options)]),
        Section(say("What to cite", "引用文献"), [page.facts(references(say, *works))]),
    ]
    title = say(f"Shaking and damage: {settings.source}", f"震度と被害の推定：{settings.source}")
    page.write_page(path, title, [each for each in sections if each.blocks], language)


def damage_works(estimate: DamageEstimate, say: Say) -> list[tuple[str, str]]:
    """What to cite for the estimate."""
    return [(say("Intensity map", "震度分布"), estimate.settings.citation), collapse_reference(say)]


def damage_blocks(estimate: DamageEstimate, png: bytes, language: str) -> list[Markup]:
    """The estimate in words, its cautions, and last its figure."""
    say = speaker(language)
    caption = say(
        "Intensity, and the share of Japanese wooden houses that collapse by Ozawa's formula.",
        "震度と、小沢の式による木造家屋の倒壊率。",
    )
    return [
        page.facts(
            [(say("Source", "震源"), describe_source(estimate, language)), *_answer(estimate, say)]
        ),
        page.cautions(estimate.notices, language),
        page.picture(png, "png", caption, _FIGURE_IN),
    ]


def _answer(estimate: DamageEstimate, say: Say) -> Iterator[tuple[str, str]]:
    top, ratio = (estimate.grids[name].max() for name in ("intensity", "collapse_percent"))
    yield (
        say("Highest on the map", "図中の最大値"),
        say(
            f"Intensity {top:.1f}, and {ratio:.0f} % of houses collapsed.",
            f"震度 {top:.1f}、倒壊率 {ratio:.0f} %。",
        ),
    )
    if houses := estimate.collapsed_houses:
        text = say(
            "About {expected:,.0f} of {houses:,.0f} (90 % interval {low:,.0f}–{high:,.0f}).",
            "{houses:,.0f} 戸のうち約 {expected:,.0f} 戸（90 % 区間 {low:,.0f}–{high:,.0f} 戸）。",
        )
        yield say("Collapsed houses", "倒壊家屋数"), text.format(**houses)
    text = say(
        "One earthquake of fixed size is assumed, so the maps show no uncertainty.",
        "規模を固定した 1 つの地震を仮定しているため、図は不確かさを示しません。",
    )
    if (draws := estimate.settings.draws) > 1:
        text = say(
            f"Values are medians over {draws:,} possible earthquakes. The bands and chances carry "
            "the doubt about the source.",
            f"値は {draws:,} 通りの地震の中央値です。幅と確率は震源の不確かさを反映します。",
        )
    yield say("How sure", "確からしさ"), text


def _site_table(estimate: DamageEstimate, say: Say) -> pd.DataFrame:
    sites = estimate.sites
    columns = {say("Site", "地点"): sites["name"].where(sites["name"] != "", sites["site"])}
    for label, name, band in (
        (say("Intensity", "震度"), "intensity", "intensity"),
        (say("Collapsed, %", "倒壊率（%）"), "collapse_percent", "collapse"),
        (say("Collapsed houses", "倒壊家屋数"), "collapsed_houses", "collapsed_houses"),
    ):
        if name in sites:
            texts = [f"{value:.{int(name != 'collapsed_houses')}f}" for value in sites[name]]
            if f"{band}_low" in sites:
                ends = map(scene.predicted_range, sites[f"{band}_low"], sites[f"{band}_high"])
                texts = [f"{text} ({span})" for text, span in zip(texts, ends, strict=True)]
            columns[label] = pd.Series(texts, sites.index, object).where(sites[name].notna(), "–")
    if "ground_class" in sites:
        columns[say("Ground class", "地盤種別")] = sites["ground_class"]
    return pd.DataFrame(columns)


def _sites(estimate: DamageEstimate, say: Say) -> Iterator[Markup]:
    if len(estimate.sites):
        yield page.table(_site_table(estimate, say))
        if {"intensity_low", "collapsed_houses_low"} & set(estimate.sites):
            yield page.paragraph(
                say("In brackets: 90 % intervals.", "括弧内は 90 % 区間。"), small=True
            )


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
    source = Layer("source", say("Source", "震源"))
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
