"""The report's map of a located source."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.figures.mapping.overlay import overlay_lines, read_overlays
from felt_inverse.output.report.sheet import (
    LAST_RANK,
    PIXELS_IN_A_POINT,
    Layer,
    Look,
    Sheet,
    circle,
    line,
    thinned,
)
from felt_inverse.output.text import names as called
from felt_inverse.output.text.words import Say, place, rounded, shortened, speaker

_STAR = "M0-11 2.6-3.6 10.5-3.4 4.2 1.4 6.5 8.9 0 4.4-6.5 8.9-4.2 1.4-10.5-3.4-2.6-3.6Z"
_CROSS = "M-4-7 0-3 4-7 7-4 3 0 7 4 4 7 0 3-4 7-7 4-3 0-7-4Z"
_MOST_VERTICES, _MOST_POINTS, _MOST_SITES = 15_000, 300, 1200
"""Of overlays, and of rows of sites, so that the report stays small."""
_SITE_PIXELS = 1.2 * PIXELS_IN_A_POINT
_DIAMOND = "M0-6 6 0 0 6-6 0Z"


def interactive_map(
    result: Solution, language: str = "en", frame: Frame | None = None, *, overlay: Any = None
) -> Markup:
    """Layers to switch on and off, and every site's numbers and source on hover or tap."""
    say, home = speaker(language), frame or scene.map_frame(result)
    sheet, shaded = Sheet(home), home.padded(0.25)
    layers = [
        sheet.shaded("shading", scene.shading(result, shaded, say), shaded),
        *_overlays(overlay, sheet, say),
        _regions(result, sheet, say),
        *_source(result, sheet, say),
        *_sites(result, sheet, say),
        _marks(result, sheet, say),
    ]
    return sheet.render(layers, result.sites, say)


def listed_sites(result: Solution) -> pd.DataFrame:
    """The rows that a report shows: all, or else the nearest of each kind."""
    sites = result.sites
    ranks = sites.groupby("kind")["distance_km"].rank(method="first")
    return sites[ranks.rank(method="first") <= _MOST_SITES]


def _overlays(sources: Any, sheet: Sheet, say: Say) -> Iterator[Layer]:
    overlays, near = read_overlays(sources), sheet.home.padded(1.0)
    for number, (whole, drawn) in enumerate(zip(overlays, overlay_lines(overlays), strict=True)):
        layer, look = Layer(f"overlay-{number}", whole.title or say("Overlay")), line(*drawn)
        overlay = whole.on(near)
        outlines = thinned(overlay.outlines, near, _MOST_VERTICES // len(overlays))
        layer.shapes.append({"d": sheet.path(outlines), **look})
        for x, latitude in overlay.points[:_MOST_POINTS]:
            layer.pins.append((sheet.pin(latitude, x, "overlay"), {**look, "d": "M-3 0H3M0-3V3"}))
        for name, (x, latitude) in zip(*whole.on(sheet.home).labels(), strict=True):
            pin = sheet.pin(latitude, x, "town", name=name, rank=LAST_RANK, radius=0)
            layer.pins.append((pin, {"d": ""}))
        layer.explain("", {"d": "M-11 0H11", **look})
        yield layer


def _regions(result: Solution, sheet: Sheet, say: Say) -> Layer:
    layer = Layer("regions", say("Where the centre lies"))
    for level, dashed in scene.REGION_LINES.items():
        look = line(scene.REGION_COLOUR, *dashed)
        layer.shapes.append(sheet.outline(result.region(level), **look))
        layer.explain(called.region_name(result, level, say), {"d": "M-11 0H11", **look})
    return layer


def _source(result: Solution, sheet: Sheet, say: Say) -> Iterator[Layer]:
    if levels := called.source_levels(result):
        layer = Layer("source", say("Chance of being in the source"))
        for level in levels:
            look = line(scene.SOURCE_COLOUR, *scene.SOURCE_LINES[level])
            layer.shapes.append(sheet.outline(result.source_region(level), **look))
            layer.explain(called.source_level_name(level, say), {"d": "M-11 0H11", **look})
        yield layer


def _site_look(row: Any, drop_pt: float = 0.0) -> Look:
    r, y = round(row.radius_pt * _SITE_PIXELS, 1), round(drop_pt * _SITE_PIXELS, 1)
    shape = {
        "counts": circle(r, 0, y),
        "intensities": f"M-{r} {y - r:.1f}h{2 * r}v{2 * r}H-{r}Z",
        "damage": f"M0 {y - r:.1f}l{r} {2 * r}H-{r}Z",
    }[row.kind]
    return {"d": shape, "fill": row.colour, "stroke": style.INK, "stroke-width": 0.7}


def _sites(result: Solution, sheet: Sheet, say: Say) -> Iterator[Layer]:
    marks, samples = scene.site_marks(listed_sites(result))
    tips = _tips(marks, say)
    for kind, key in samples.groupby("kind", sort=False):
        layer = Layer(kind, called.kind_name(kind, say))
        for row in marks[marks["kind"] == kind].itertuples():
            pin = sheet.pin(
                row.latitude,
                row.longitude,
                "site",
                site=row.site,
                tip=tips[row.site],
                name=row.label,
                rank=row.Index,
                radius=round(row.radius_pt * _SITE_PIXELS),
            )
            layer.pins.append((pin, _site_look(row, row.drop_pt)))
        for row in key.itertuples():
            layer.explain(row.observed, _site_look(row), 24)
        yield layer


def _tips(marks: pd.DataFrame, say: Say) -> dict[str, str]:
    """By site: its name, a line for each kind of evidence, and its sources."""
    lines: dict[str, list[str]] = {}
    sources: dict[str, dict[str, None]] = {}
    for row in marks.itertuples():
        text = say(
            "{kind}: {observed}; predicted {predicted}",
            kind=called.kind_name(row.kind, say),
            observed=row.observed,
            predicted=rounded(row.predicted),
        )
        if band := called.predicted_range(row.predicted_low, row.predicted_high):
            text += f" ({band})"
        if row.odd:
            text = say("{text}, at odds with the others", text=text)
        away = say("{distance_km:.0f} km from the centre", distance_km=row.distance_km)
        lines.setdefault(row.site, [shortened(row.name, 60), away]).append(text)
        sources.setdefault(row.site, {})[shortened(row.source, 400)] = None
    return {site: "\n".join(filter(None, [*text, *sources[site]])) for site, text in lines.items()}


def _marks(result: Solution, sheet: Sheet, say: Say) -> Layer:
    layer = Layer("marks", say("Points"))

    def add(point: Any, label: str, shape: str, colour: str, **data: Any) -> Look:
        tip = f"{label}\n{place(point.latitude, point.longitude, say)}"
        look = {"d": shape, "fill": colour, "stroke": "#fff" if colour == style.INK else style.INK}
        kind = "candidate" if data else "mark"
        layer.pins.append((sheet.pin(point.latitude, point.longitude, kind, tip=tip, **data), look))
        if not data:
            layer.explain(label, look, 22)
        return look

    add(result, say("Best centre"), _STAR, style.INK)
    if result.reference:
        name = called.reference_name(result, say)
        add(result.reference, name[:1].upper() + name[1:], _CROSS, scene.REFERENCE_COLOUR)
    if second := result.second:
        add(second, say("Second source"), _STAR, scene.SECOND_COLOUR)
        layer.shapes.append(sheet.outline(second.region(0.9), **line(scene.SECOND_COLOUR, 1.4)))
    if result.candidates is not None:
        for row in result.candidates.itertuples():
            name = called.candidate_name(row)
            look = add(row, name, _DIAMOND, style.PURPLE, name=name, rank=-1, radius=6)
        layer.explain(say("Candidates"), look)
    return layer
