"""The report's map of a located source."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene, style
from felt_inverse.output.figures.basemap import Frame
from felt_inverse.output.report.sheet import PIXELS_IN_A_POINT, Layer, Look, Sheet, circle, line
from felt_inverse.output.text.words import Say, place, rounded, shortened, speaker

_STAR = "M0-11 2.6-3.6 10.5-3.4 4.2 1.4 6.5 8.9 0 4.4-6.5 8.9-4.2 1.4-10.5-3.4-2.6-3.6Z"
_CROSS = "M-4-7 0-3 4-7 7-4 3 0 7 4 4 7 0 3-4 7-7 4-3 0-7-4Z"
_DIAMOND = "M0-6 6 0 0 6-6 0Z"


def interactive_map(result: Solution, language: str = "en", frame: Frame | None = None) -> Markup:
    """Layers to switch on and off, and every site's numbers and source on hover or tap."""
    say, home = speaker(language), frame or scene.map_frame(result)
    sheet = Sheet(home)
    across, up = (home.east - home.west) / 4, (home.north - home.south) / 4
    south, north = max(home.south - up, -90.0), min(home.north + up, 90.0)
    shaded = Frame(home.west - across, south, home.east + across, north)
    layers = [
        sheet.shaded("shading", scene.shading(result, shaded, say), shaded),
        _regions(result, sheet, say),
        *_source(result, sheet, say),
        *_sites(result, sheet, say),
        _marks(result, sheet, say),
    ]
    return sheet.render(layers, result.sites, say)


def _regions(result: Solution, sheet: Sheet, say: Say) -> Layer:
    layer = Layer("regions", say("Where the centre lies"))
    for level, dashed in scene.REGION_LINES.items():
        look = line(scene.REGION_COLOUR, *dashed)
        layer.shapes.append(sheet.outline(result.region(level), **look))
        layer.explain(scene.region_name(result, level, say), {"d": "M-11 0H11", **look})
    return layer


def _source(result: Solution, sheet: Sheet, say: Say) -> Iterator[Layer]:
    if levels := scene.source_levels(result):
        layer = Layer("source", say("Chance of being in the source"))
        for level in levels:
            look = line(scene.SOURCE_COLOUR, *scene.SOURCE_LINES[level])
            layer.shapes.append(sheet.outline(result.source_region(level), **look))
            layer.explain(scene.source_level_name(level, say), {"d": "M-11 0H11", **look})
        yield layer


def _site_look(row: Any) -> Look:
    r = round(row.radius_pt * PIXELS_IN_A_POINT + 0.5, 1)
    shape = {
        "counts": circle(r),
        "intensities": f"M-{r}-{r}H{r}V{r}H-{r}Z",
        "damage": f"M0-{r} {r} {r}H-{r}Z",
    }[row.kind]
    return {"d": shape, "fill": row.colour, "stroke": style.INK, "stroke-width": 0.7}


def _sites(result: Solution, sheet: Sheet, say: Say) -> Iterator[Layer]:
    marks, samples = scene.site_marks(result)
    tips = _tips(marks, say)
    for kind, key in samples.groupby("kind", sort=False):
        layer = Layer(kind, scene.kind_name(kind, say))
        for row in marks[marks["kind"] == kind].itertuples():
            pin = sheet.pin(
                row.latitude,
                row.longitude,
                "site",
                site=row.site,
                tip=tips[row.site],
                name=f"{shortened(row.name)} ({row.observed})",
                rank=row.Index,
                radius=round(row.radius_pt * PIXELS_IN_A_POINT),
            )
            layer.pins.append((pin, _site_look(row)))
        for row in key.itertuples():
            layer.explain(row.observed, _site_look(row), 24)
        yield layer


def _tips(marks: pd.DataFrame, say: Say) -> dict[str, str]:
    """By site: its name, a line for each kind of evidence, and its sources."""
    lines: dict[str, list[str]] = {}
    sources: dict[str, dict[str, None]] = {}
    for row in marks.itertuples():
        text = scene.kind_name(row.kind, say) + say(
            ": {observed}; predicted {predicted}",
            observed=row.observed,
            predicted=rounded(row.predicted),
        )
        if band := scene.predicted_range(row.predicted_low, row.predicted_high):
            text += f" ({band})"
        if row.odd:
            text += say(", at odds with the others")
        away = say("{distance_km:.0f} km from the centre", distance_km=row.distance_km)
        lines.setdefault(row.site, [shortened(row.name, 60), away]).append(text)
        sources.setdefault(row.site, {})[shortened(row.source, 400)] = None
    return {site: "\n".join(filter(None, [*text, *sources[site]])) for site, text in lines.items()}


def _marks(result: Solution, sheet: Sheet, say: Say) -> Layer:
    layer = Layer("marks", say("Points"))

    def add(point: Any, label: str, shape: str, colour: str, **data: Any) -> Look:
        tip = f"{label}\n{place(point.latitude, point.longitude, say)}"
        look = {"d": shape, "fill": colour, "stroke": "#fff"}
        kind = "candidate" if data else "mark"
        layer.pins.append((sheet.pin(point.latitude, point.longitude, kind, tip=tip, **data), look))
        if not data:
            layer.explain(label, look, 22)
        return look

    add(result, say("Best centre"), _STAR, style.INK)
    if result.reference:
        name = scene.reference_name(result, say)
        add(result.reference, name[:1].upper() + name[1:], _CROSS, style.GREEN)
    if second := result.second:
        add(second, say("Second source"), _STAR, scene.SECOND_COLOUR)
        layer.shapes.append(sheet.outline(second.region(0.9), **line(scene.SECOND_COLOUR, 1.4)))
    if result.candidates is not None:
        for row in result.candidates.itertuples():
            name = scene.candidate_name(row)
            look = add(row, name, _DIAMOND, style.PURPLE, name=name, rank=-1, radius=6)
        layer.explain(say("Candidates"), look)
    return layer
