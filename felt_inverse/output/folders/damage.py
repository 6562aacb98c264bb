"""A damage estimate as files: its figure, its report, its tables and its GIS layers."""

from collections.abc import Iterable

import numpy as np
import shapely

from felt_inverse.files import PathLike, report_name, whole_folder, write_json
from felt_inverse.inversion.result import Solution
from felt_inverse.output.export.gis import write_geojson, write_geopackage
from felt_inverse.output.figures.options import FigureOptions
from felt_inverse.output.figures.studies.damage import damage_figure
from felt_inverse.output.figures.style import save_figures
from felt_inverse.output.report.damage import damage_page
from felt_inverse.output.report.page import page_png
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.damage.estimate import DamageEstimate


def save_damage(
    estimate: DamageEstimate,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
    grids: bool = True,
    result: Solution | None = None,
    figures: FigureOptions | None = None,
) -> list[str]:
    """Write a damage estimate's figure, report, tables and GIS layers, all or none.

    Parameters
    ----------
    figure_formats
        Any of ``pdf`` and ``svg``; the figure is always saved as PNG.
    grids
        Whether to write the two large files, ``damage-grid.geojson`` and ``damage.gpkg``.
    figures
        The figure's width, greyscale and overlay.
    result
        Has no effect. Beside a located source's report, ours is ``damage-report.html``.

    Returns
    -------
    list of str
        The names of the files.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from felt_inverse import estimate_damage
    >>> estimate = estimate_damage("fukui-1948", ground_class=3, cells=10)
    >>> with TemporaryDirectory() as folder:
    ...     "damage.png" in save_damage(estimate, folder, grids=False)
    True
    """
    report = report_name(folder, "damage")
    with whole_folder(folder) as scratch:
        write_json(scratch / "damage.json", estimate.to_dict())
        write_table(estimate.sites, scratch / "damage-sites.csv")
        look = figures or FigureOptions()
        figure = damage_figure(estimate, language=language, overlay=look.overlay, width=look.width)
        save_figures(
            {"damage": figure}, scratch, ["png", *figure_formats], greyscale=look.greyscale
        )
        damage_page(estimate, page_png(figure), language).save(scratch / report)
        names = ("contours", "zones", *(("grid", "source", "sites") if grids else ()))
        layers = {name: estimate.to_geodataframe(name) for name in names}
        for name in ("contours", "zones"):
            write_geojson(layers[name], scratch / f"damage-{name}.geojson")
        if grids:
            centres = shapely.points(*np.meshgrid(estimate.longitude, estimate.latitude)).ravel()
            write_geojson(layers["grid"].assign(geometry=centres), scratch / "damage-grid.geojson")
            write_geopackage(layers, scratch / "damage.gpkg")
        return sorted(path.name for path in scratch.iterdir())
