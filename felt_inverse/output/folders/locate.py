"""The folder that ``locate`` and ``demo`` write."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure

from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.forward.collapse import DEEPEST_KM, MAGNITUDE_RANGE
from felt_inverse.geo import in_japan
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import save_result
from felt_inverse.locale import tr
from felt_inverse.output.export.gis import write_geojson
from felt_inverse.output.export.layers import regions_layer
from felt_inverse.output.figures.charts import result_charts
from felt_inverse.output.figures.mapping.overlay import read_overlays
from felt_inverse.output.figures.maps import map_figure
from felt_inverse.output.figures.options import FigureOptions
from felt_inverse.output.figures.style import save_figures
from felt_inverse.output.report.locate import result_page
from felt_inverse.output.report.page import Page, Section, page_png
from felt_inverse.output.text.words import speaker

_DAMAGE_OPTIONS: dict[str, Any] = {"cells": 80, "draws": 300}


def why_no_damage_map(result: Solution) -> Notice | None:
    """The collapse formula is for Japanese houses, near a shallow fault of moderate size."""
    least, most = MAGNITUDE_RANGE
    if result.magnitude is None:
        why = tr("the magnitude is not known")
    elif not in_japan(result.latitude, result.longitude):
        why = tr("the collapse formula is for Japanese houses")
    elif (source := result.source) is None:
        why = tr("this method gives a point, not a fault")
    elif not least <= result.magnitude <= most or source.depth_km > DEEPEST_KM:
        why = tr(
            "the collapse formula holds for M {least}-{most}, down to {km:.0f} km",
            least=least,
            most=most,
            km=DEEPEST_KM,
        )
    else:
        return None
    return tr("No damage map: {why}. `felt-inverse damage --result` can still draw one.", why=why)


def _report(
    result: Solution,
    charts: Mapping[str, Figure],
    language: str,
    sections: Sequence[Section],
    look: FigureOptions,
) -> tuple[Page, dict[str, Figure]]:
    """The page and, where one makes sense, its damage map."""
    options: dict[str, Any] = {"sections": sections, "overlay": look.overlay}
    if why_no_damage_map(result):
        return result_page(result, charts, language, **options), {}
    from felt_inverse.output.figures.studies.damage import damage_figure
    from felt_inverse.output.report.damage import damage_blocks, damage_works
    from felt_inverse.output.text.studies.damage import caption
    from felt_inverse.studies.damage.study import estimate_damage

    say = speaker(language)
    estimate = estimate_damage(result, seed=result.provenance.get("seed", 0), **_DAMAGE_OPTIONS)
    figure = damage_figure(estimate, language=language, overlay=look.overlay)
    options["more_captions"] = {"damage": say(caption(estimate))}
    blocks = damage_blocks(estimate, page_png(figure), language)
    page = result_page(result, charts, language, blocks, damage_works(estimate, say), **options)
    if look.width is not None:
        figure = damage_figure(estimate, language=language, overlay=look.overlay, width=look.width)
    return page, {"damage": figure}


def write_report(
    result: Solution, path: PathLike, language: str = "en", *, sections: Sequence[Section] = ()
) -> None:
    """Write the report alone."""
    _report(result, result_charts(result, language), language, sections, FigureOptions())[0].save(
        path
    )


def write_folder(
    result: Solution,
    folder: PathLike,
    language: str = "en",
    figure_formats: Iterable[str] = (),
    *,
    sections: Sequence[Section] = (),
    figures: FigureOptions | None = None,
) -> list[str]:
    """Write the numbers, the regions, the maps and the report, all or none; return their names.

    Every figure, the report's charts among them, is also saved in each of ``figure_formats``.
    The caller's own ``sections`` go into the report, after the table of sites.
    """
    look = figures or FigureOptions()
    look = replace(look, overlay=read_overlays(look.overlay))
    with whole_folder(folder) as scratch:
        save_result(result, scratch)
        write_geojson(regions_layer(result), scratch / "regions.geojson")
        charts = result_charts(result, language)
        page, maps = _report(result, charts, language, sections, look)
        page.save(scratch / "report.html")
        maps["map"] = map_figure(result, language, look)
        save_figures(maps, scratch, ["png"], greyscale=look.greyscale)
        if formats := list(figure_formats):
            charts = charts if look.width is None else result_charts(result, language, look.width)
            save_figures(maps | charts, scratch, formats, greyscale=look.greyscale)
        return sorted(path.name for path in scratch.iterdir())
