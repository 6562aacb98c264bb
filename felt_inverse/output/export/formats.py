"""A result in the formats that other tools open."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError, warn
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.inversion.result import Solution
from felt_inverse.locale import joined, tr
from felt_inverse.output.export.gis import write_geojson, write_geopackage
from felt_inverse.output.export.grid_file import write_netcdf
from felt_inverse.output.export.layers import result_layers, source_cells
from felt_inverse.output.export.quakeml import origin_time, write_quakeml
from felt_inverse.output.figures.charts import result_charts
from felt_inverse.output.figures.maps import map_figure
from felt_inverse.output.figures.options import FigureOptions
from felt_inverse.output.figures.style import save_figures
from felt_inverse.plates import SETTINGS
from felt_inverse.records.tables.write import write_table

_DATA_FORMATS = ("geojson", "geopackage", "netcdf", "csv", "quakeml")
_FIGURE_FORMATS = ("png", "pdf", "svg")
_NO_TIME = tr("QuakeML needs the earthquake's time. Give it with --time, such as 1855-11-11T22:00.")


def export(
    result: Solution,
    folder: PathLike,
    formats: Iterable[str] = (),
    *,
    time: str | None = None,
    utc_offset_hours: float | None = None,
    language: str = "en",
    figures: FigureOptions | None = None,
) -> list[str]:
    """Write the files, all or none, and return their names. See :meth:`Result.export`."""
    asked = [formats] if isinstance(formats, str) else list(formats)
    known = (*_DATA_FORMATS, *_FIGURE_FORMATS)
    if unknown := [name for name in asked if name not in known]:
        raise InputError(
            tr(
                "{name!r} is not an export format. Use {known}.",
                name=unknown[0],
                known=joined(known),
            )
        )
    wanted, time = asked or _DATA_FORMATS, time or result.provenance.get("time")
    if time is None and "quakeml" in asked:
        raise InputError(_NO_TIME)
    with whole_folder(folder, derived_from="locate") as scratch:
        if "quakeml" in wanted and time is None:
            warn(tr("event.xml is left out. {no_time}", no_time=_NO_TIME))
        elif "quakeml" in wanted:
            moment = origin_time(str(time), result.latitude, result.longitude, utc_offset_hours)
            write_quakeml(result, scratch / "event.xml", moment)
        layers = result_layers(result)
        if "geojson" in wanted:
            for name, layer in layers.items():
                # The prefix keeps a user's own sites.geojson in the same folder safe.
                stem = name if name == "regions" else f"result-{name}"
                write_geojson(layer, scratch / f"{stem}.geojson")
        if "geopackage" in wanted:
            write_geopackage(layers, scratch / "result.gpkg")
        if "netcdf" in wanted:
            write_netcdf(result, scratch / "probability.nc")
        if "csv" in wanted:
            write_table(_chain(result), scratch / "chain.csv")
            write_table(result.sites, scratch / "result-sites.csv")
            if result.source:
                write_table(source_cells(result), scratch / "result-source_region.csv")
        if suffixes := [name for name in wanted if name in _FIGURE_FORMATS]:
            look = figures or FigureOptions()
            drawn = {"map": map_figure(result, language, look)}
            drawn |= result_charts(result, language, look.width)
            save_figures(drawn, scratch, suffixes, greyscale=look.greyscale)
        return sorted(path.name for path in scratch.iterdir())


def _chain(result: Solution) -> pd.DataFrame:
    """The draws; those of an MCMC with their walker and their place in the thinned chain."""
    draws = result.draws.astype(float).round(6)
    if "setting" in draws:
        draws["setting"] = np.take(SETTINGS, draws["setting"].to_numpy(int))
    if result.convergence is None:
        return draws
    sample, walker = np.divmod(np.arange(len(draws)), result.convergence.walkers)
    return pd.concat([pd.DataFrame({"sample": sample, "walker": walker}), draws], axis=1)
