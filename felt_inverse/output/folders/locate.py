"""The folder that ``locate`` and ``demo`` write."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.forward.collapse import DEEPEST_KM, MAGNITUDE_RANGE
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import save_result
from felt_inverse.locale import tr
from felt_inverse.output.export.gis import write_geojson
from felt_inverse.output.export.layers import regions_layer
from felt_inverse.output.figures.charts import result_charts
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.figures.scene import near_japan
from felt_inverse.output.figures.style import figure_bytes, figure_of, save_figures
from felt_inverse.output.report.locate import result_page
from felt_inverse.output.report.page import Page, Section
from felt_inverse.output.text.words import speaker

_DAMAGE_OPTIONS: dict[str, Any] = {"cells": 80, "draws": 300}


def why_no_damage_map(result: Solution) -> Notice | None:
    """The collapse formula is for Japanese houses, near a shallow fault of moderate size."""
    least, most = MAGNITUDE_RANGE
    if result.magnitude is None:
        why = "the magnitude is not known", "マグニチュードが不明の"
    elif not near_japan(result.latitude, result.longitude):
        why = "the collapse formula is for Japanese houses", "倒壊率の式は日本の家屋用の"
    elif (source := result.source) is None:
        why = "this method gives a point, not a fault", "この方法の震源は点の"
    elif not least <= result.magnitude <= most or source.depth_km > DEEPEST_KM:
        why = (
            f"the collapse formula holds for M {least}-{most}, down to {DEEPEST_KM:.0f} km",
            f"倒壊率の式の適用範囲（M {least}-{most}、深さ {DEEPEST_KM:.0f} km まで）の外の",
        )
    else:
        return None
    return tr(
        "No damage map: {why}. `felt-inverse damage --result` can still draw one.",
        why=why[0],
        why2=why[1],
    )


def _report(
    result: Solution, charts: Mapping[str, Figure], language: str, sections: Sequence[Section]
) -> tuple[Page, tuple[Figure, bytes] | None]:
    """The page and, where one makes sense, its damage map as a figure and as PNG."""
    if why_no_damage_map(result):
        return result_page(result, charts, language, sections=sections), None
    from felt_inverse.output.figures.damage import damage_figure
    from felt_inverse.output.report.damage import damage_blocks, damage_works
    from felt_inverse.studies.damage.study import estimate_damage

    estimate = estimate_damage(result, seed=result.provenance.get("seed", 0), **_DAMAGE_OPTIONS)
    figure = damage_figure(estimate, language=language)
    png, works = figure_bytes(figure, "png"), damage_works(estimate, speaker(language))
    blocks = damage_blocks(estimate, png, language)
    return result_page(result, charts, language, blocks, works, sections=sections), (figure, png)


def write_report(
    result: Solution, path: PathLike, language: str = "en", *, sections: Sequence[Section] = ()
) -> None:
    """Write the report alone."""
    _report(result, result_charts(result, language), language, sections)[0].save(path)


def write_folder(
    result: Solution,
    folder: PathLike,
    language: str = "en",
    figure_formats: Iterable[str] = (),
    *,
    sections: Sequence[Section] = (),
) -> list[str]:
    """Write the numbers, the regions, the maps and the report, all or none; return their names.

    Every figure, the report's charts among them, is also saved in each of ``figure_formats``.
    The caller's own ``sections`` go into the report, after the table of sites.
    """
    with whole_folder(folder) as scratch:
        save_result(result, scratch)
        write_geojson(regions_layer(result), scratch / "regions.geojson")
        charts = result_charts(result, language)
        maps = {"map": figure_of(plot_map(result, language=language))}
        page, damage = _report(result, charts, language, sections)
        page.save(scratch / "report.html")
        if damage:
            maps["damage"] = damage[0]
            (scratch / "damage.png").write_bytes(damage[1])
        save_figures(maps, scratch, ["png"])
        save_figures(maps | charts, scratch, figure_formats)
        return sorted(path.name for path in scratch.iterdir())
