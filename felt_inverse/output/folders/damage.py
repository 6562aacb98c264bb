"""A damage estimate as files: its figure, its report, its tables and its GIS layers."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapely

from felt_inverse.errors import warn
from felt_inverse.files import PathLike, whole_folder, write_json
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import load_result
from felt_inverse.locale import joined, tr
from felt_inverse.output.export.gis import write_geojson, write_geopackage
from felt_inverse.output.figures.damage import damage_figure
from felt_inverse.output.figures.style import save_figure
from felt_inverse.output.report.damage import write_damage_report
from felt_inverse.output.report.page import report_name
from felt_inverse.records.tables.write import write_table
from felt_inverse.studies.damage.estimate import DamageEstimate

_OPTIONAL = ("damage.pdf", "damage.svg", "damage-grid.geojson", "damage.gpkg")


def save_damage(
    estimate: DamageEstimate,
    folder: PathLike,
    *,
    language: str = "en",
    figure_formats: Iterable[str] = (),
    grids: bool = True,
    result: Solution | None = None,
) -> list[str]:
    """Write a damage estimate's figure, report, tables and GIS layers, all or none.

    Parameters
    ----------
    figure_formats
        Any of ``pdf`` and ``svg``; the figure is always saved as PNG.
    grids
        Whether to write the two large files, ``damage-grid.geojson`` and ``damage.gpkg``.
    result
        The located source that the estimate came from. If ``folder`` is its own, its report is
        rewritten with the damage in it. Beside any other result, ours is ``damage-report.html``.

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
    located = (Path(folder) / "result.json").exists()
    own = located and result is not None and load_result(folder).provenance == result.provenance
    report = "report.html" if own else report_name(folder, "damage")
    with whole_folder(folder) as scratch:
        write_json(scratch / "damage.json", estimate.to_dict())
        write_table(estimate.sites, scratch / "damage-sites.csv")
        figure = damage_figure(estimate, language=language)
        save_figure(figure, scratch / "damage", ["png", *figure_formats])
        png = (scratch / "damage.png").read_bytes()
        write_damage_report(
            estimate, scratch / report, language, result=result if own else None, png=png
        )
        names = ("contours", "zones", *(("grid", "source", "sites") if grids else ()))
        layers = {name: estimate.to_geodataframe(name) for name in names}
        for name in ("contours", "zones"):
            write_geojson(layers[name], scratch / f"damage-{name}.geojson")
        if grids:
            centres = shapely.points(*np.meshgrid(estimate.longitude, estimate.latitude)).ravel()
            write_geojson(layers["grid"].assign(geometry=centres), scratch / "damage-grid.geojson")
            write_geopackage(layers, scratch / "damage.gpkg")
        written = sorted(path.name for path in scratch.iterdir())
    if stale := [name for name in _OPTIONAL if name not in written and Path(folder, name).exists()]:
        warn(
            tr(
                "{folder} also holds {stale} from an earlier run, not from this one.",
                folder=folder,
                stale=joined(stale),
            )
        )
    return written
