"""A damage estimate as files: its figure, its report, its tables and its GIS layers."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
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
    """Write the files, all or none, and return their names.

    The figure is always saved as PNG too. Without ``grids``, the two large files are left out:
    ``damage-grid.geojson`` and ``damage.gpkg``. The report of a located source in ``folder`` is
    not lost: that of the ``result`` which the estimate came from is rewritten with the damage in
    it, and beside any other ours is named ``damage-report.html``.
    """
    located = (Path(folder) / "result.json").exists()
    own = located and result is not None and load_result(folder).provenance == result.provenance
    report = "report.html" if own else report_name(folder, "damage")
    with whole_folder(folder) as scratch:
        write_json(scratch / "damage.json", estimate.summary())
        write_table(estimate.sites, scratch / "damage-sites.csv")
        figure = damage_figure(estimate, language=language)
        save_figure(figure, scratch / "damage", ["png", *figure_formats])
        png = (scratch / "damage.png").read_bytes()
        write_damage_report(
            estimate, scratch / report, language, result=result if own else None, png=png
        )
        contours = _contours(estimate)
        write_geojson(contours, scratch / "damage-contours.geojson")
        if grids:
            table, centres, cells = _cells(estimate)
            write_geojson(table.assign(geometry=centres), scratch / "damage-grid.geojson")
            layers = {
                "grid": table.assign(geometry=cells),
                "contours": contours,
                "source": _source(estimate),
                "sites": estimate.sites.assign(
                    geometry=shapely.points(estimate.sites[["longitude", "latitude"]].to_numpy())
                ),
            }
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


def _contours(estimate: DamageEstimate) -> pd.DataFrame:
    rows = [
        (quantity, level, lines)
        for quantity in estimate.grids
        for level, lines in estimate.contours(quantity).items()
    ]
    return pd.DataFrame(rows, columns=["quantity", "level", "geometry"])


def _cells(estimate: DamageEstimate) -> tuple[pd.DataFrame, object, object]:
    """Each cell's values, its centre and its square."""
    table = pd.DataFrame({name: grid.ravel().round(3) for name, grid in estimate.grids.items()})
    west, south, east, north = estimate.bounds
    x = np.linspace(west, east, estimate.longitude.size + 1)
    y = np.linspace(south, north, estimate.latitude.size + 1)[:, None]
    centres = shapely.points(*np.meshgrid(estimate.longitude, estimate.latitude))
    cells = shapely.box(x[:-1], y[:-1], x[1:], y[1:])
    return table.astype({"ground_class": int}), centres.ravel(), cells.ravel()


def _source(estimate: DamageEstimate) -> pd.DataFrame:
    """As lines throughout where it can be, since a GIS wants one kind of shape in a layer."""
    parts = shapely.get_parts(estimate.outline)
    edges = shapely.union_all(shapely.boundary(parts[shapely.area(parts) > 0]))
    names = ("centre line", "90 % region") if estimate.located else ("trace", "plane")
    shapes = zip(names, (estimate.trace, edges), strict=True)
    return pd.DataFrame([pair for pair in shapes if pair[1].length], columns=["part", "geometry"])
