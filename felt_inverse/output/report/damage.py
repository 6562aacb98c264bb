"""Damage in a report: a page of its own, or a section of a located source's."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
from markupsafe import Markup
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.studies.damage import highest_on_land
from felt_inverse.output.figures.studies.parts import PAGE_IN
from felt_inverse.output.report import page
from felt_inverse.output.report.page import Section
from felt_inverse.output.report.references import collapse_reference, references_section
from felt_inverse.output.report.sheet import Layer, Sheet, circle, line
from felt_inverse.output.text.studies import damage as words
from felt_inverse.output.text.studies.damage import quantity_title
from felt_inverse.output.text.words import Say, shortened, speaker
from felt_inverse.studies.damage.estimate import DamageEstimate


def damage_page(estimate: DamageEstimate, png: bytes, language: str = "en") -> page.Page:
    """The report of a damage study, whose figure is ``png``."""
    say, settings = speaker(language), estimate.settings
    *opening, figure = damage_blocks(estimate, png, language)
    options, works = asdict(settings) | {"citation": None}, damage_works(estimate, say)
    sections = [
        Section(say("Answer"), opening),
        Section(say("Maps"), [figure, _map(estimate, language)]),
        Section(say("Sites"), list(_sites(estimate, say))),
        page.settings_section({"settings": options}, say),
        references_section(works, say),
    ]
    title = say("Shaking and damage: {source}", source=settings.source)
    return page.Page(title, sections, language)


def damage_works(estimate: DamageEstimate, say: Say) -> list[tuple[str, str]]:
    """What to cite for the estimate."""
    return [(say("Intensity map"), estimate.settings.citation), collapse_reference(say)]


def damage_blocks(estimate: DamageEstimate, png: bytes, language: str) -> list[Markup]:
    """The estimate in words, its warnings, and last its figure."""
    say = speaker(language)
    answer, *details = words.findings(estimate, highest_on_land(estimate))
    return [
        page.lead(say(answer)),
        page.bullets([say(words.describe_size(estimate)), *map(say, details)]),
        page.folded(say("Areas on each ground"), [page.table(words.area_table(estimate, say))]),
        page.warnings(estimate.warnings, say),
        page.picture(png, "png", say(words.caption(estimate)), PAGE_IN),
    ]


def _sites(estimate: DamageEstimate, say: Say) -> Iterator[Markup]:
    if len(estimate.sites):
        yield page.table(words.site_table(estimate, say))
        if {"intensity_low", "collapsed_houses_low"} & set(estimate.sites):
            yield page.paragraph(say("In brackets: 90 % intervals."), small=True)


def _map(estimate: DamageEstimate, language: str) -> Markup:
    say, frame = speaker(language), Frame(*estimate.bounds)
    sheet, layers = Sheet(frame), []
    intensity, collapse = map(estimate.of_best, ("intensity", "collapse_percent"))
    collapses = bool(estimate.grids[collapse].max() >= 1)
    for quantity, colours, shown in (
        (intensity, style.PURPLES, not collapses),
        (collapse, style.SEQUENTIAL, collapses),
        *[("collapse_mean", style.SEQUENTIAL, False)] * (estimate.settings.draws > 1),
    ):
        values, title = (
            estimate.smoothed(quantity)[::-1],
            quantity_title(estimate, quantity, language),
        )
        scale = Normalize(float(values.min()), float(values.max()))
        if quantity != intensity:
            values, scale, title = (
                np.where(values < 1, np.nan, values),
                Normalize(0, 100),
                f"{title}, %",
            )
        shade = scene.Shading(values, ScalarMappable(scale, colours), title)
        layers.append(sheet.shaded(quantity, shade, frame, shown=shown))
    source = Layer("source", say("Source"))
    names = words.shape_names(estimate)
    looks = line(style.INK, 2.0), line(style.INK, 0.9, (4, 2))
    for name, shape, look in zip(names, (estimate.trace, estimate.outline), looks, strict=True):
        if shape.length:
            source.shapes.append(sheet.outline(shape, **look))
            source.explain(say(name), {"d": "M-11 0H11", **look})
    sites, dot = (
        Layer("sites", say("Sites")),
        {"d": circle(5), "fill": "#fff", "stroke": style.INK},
    )
    rows = zip(
        estimate.sites.itertuples(), words.site_table(estimate, say).to_dict("records"), strict=True
    )
    for rank, (site, cells) in enumerate(rows):
        (_, name), *values = cells.items()
        tip = "\n".join([shortened(name, 60), *(f"{label}: {value}" for label, value in values)])
        data = {"tip": tip, "name": shortened(name), "rank": rank, "radius": 5}
        sites.pins.append((sheet.pin(site.latitude, site.longitude, "site", **data), dot))
    return sheet.render([*layers, source, sites], estimate.sites, say)
