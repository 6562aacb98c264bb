"""A located source, with the ways to save it, show it and hand it to other libraries.

Drawing needs matplotlib, which is slow to import, so each method imports what it uses.
"""

from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import load_result, save_result, summary
from felt_inverse.locale import joined, tr
from felt_inverse.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from felt_inverse.output.figures.options import FigureOptions


class Result(Solution):
    """A located source: the numbers of :class:`Solution`, and ways to save and show them.

    Examples
    --------
    >>> from felt_inverse import locate
    >>> import pandas as pd
    >>> synthetic = pd.DataFrame({"site": ["Kyoto", "Osaka", "Nara"], "count": [30, 12, 20]})
    >>> result = locate(synthetic, mcmc=False)
    >>> result.to_geodataframe("regions")["level"].tolist()
    [0.95, 0.9, 0.68, 0.5]
    """

    def save(self, folder: PathLike) -> None:
        """Write ``result.json`` and ``posterior.npz`` in a folder, for :func:`load`."""
        save_result(self, folder)

    def to_dict(self) -> dict[str, Any]:
        """The numbers, the warnings and the provenance.

        Returns
        -------
        dict
            The content of ``result.json``.
        """
        return summary(self)

    def to_geodataframe(self, layer: str = "sites") -> Any:
        """One of the result's layers, as the GeoPackage export has it.

        Parameters
        ----------
        layer : str
            ``sites``, observed against predicted; ``regions``, where the centre lies; ``centre``;
            and where the result has them ``source``, ``source_region``, ``candidates`` and
            ``reference``.

        Returns
        -------
        geopandas.GeoDataFrame
            In EPSG:4326.
        """
        import geopandas

        from felt_inverse.output.export.layers import result_layers

        layers = result_layers(self)
        if layer not in layers:
            raise InputError(
                tr("layer: {layer!r} is not one of {layers}.", layer=layer, layers=joined(layers))
            )
        return geopandas.GeoDataFrame(layers[layer], crs=4326)

    def to_xarray(self) -> Any:
        """The result's maps on a regular grid, as the NetCDF export has them. It needs xarray.

        Returns
        -------
        xarray.Dataset
            Over ``lat`` and ``lon``: the centre's ``probability`` per km², the ``level`` of the
            smallest region that holds each node, and ``source_probability`` or ``misfit``.
        """
        try:
            import xarray
        except ImportError as error:
            raise ImportError(tr("to_xarray needs xarray: pip install xarray")) from error
        from pyproj import CRS

        from felt_inverse.output.export.grid_file import result_grids

        longitude, latitude, grids = result_grids(self)
        variables = {
            name: (
                ("lat", "lon"),
                values,
                {"long_name": words, "units": units, "grid_mapping": "crs"},
            )
            for name, (values, words, units) in grids.items()
        }
        coordinates = {
            "lon": ("lon", longitude, {"standard_name": "longitude", "units": "degrees_east"}),
            "lat": ("lat", latitude, {"standard_name": "latitude", "units": "degrees_north"}),
            "crs": ((), 0, CRS.from_epsg(4326).to_cf()),
        }
        facts = {"title": self.title, "source": f"felt-inverse {__version__}"}
        return xarray.Dataset(variables, coordinates, facts)

    def describe(self, language: str = "en") -> str:
        """The answer in plain words, in ``en`` or ``ja``. Read :attr:`warnings` with it.

        Returns
        -------
        str
            What ``felt-inverse locate`` prints.
        """
        from felt_inverse.output.text.answer import answer_text

        return answer_text(self, language)

    def plot(self, ax: "Axes | None" = None, language: str = "en", **options: Any) -> "Axes":
        """Draw the map on a matplotlib axis, or on a new one, with the options of ``plot_map``.

        Returns
        -------
        matplotlib.axes.Axes
            The axis that was drawn on.
        """
        from felt_inverse.output.figures.maps import plot_map

        return plot_map(self, ax, language, **options)

    def report(self, path: PathLike, language: str = "en", **options: Any) -> None:
        """Write the report: one HTML file that works offline."""
        from felt_inverse.output.folders.locate import write_report

        write_report(self, path, language, **options)

    def write(
        self,
        folder: PathLike,
        language: str = "en",
        figure_formats: Iterable[str] = (),
        **options: Any,
    ) -> list[str]:
        """Write all that ``felt-inverse locate`` does, or nothing.

        Parameters
        ----------
        folder : path
            Where the files go.
        language : {"en", "ja"}
            Of the maps and the report.
        figure_formats : iterable of str
            Any of png, pdf and svg, in which to save every figure as well.
        **options
            ``figures``, a ``FigureOptions``: the figures' width, greyscale and overlay.

        Returns
        -------
        list of str
            The files' names.
        """
        from felt_inverse.output.folders.locate import write_folder

        return write_folder(self, folder, language, figure_formats, **options)

    def export(
        self,
        folder: PathLike,
        formats: Iterable[str] = (),
        *,
        time: str | None = None,
        utc_offset_hours: float | None = None,
        language: str = "en",
        figures: "FigureOptions | None" = None,
    ) -> list[str]:
        """Write files for other tools, all or none.

        Parameters
        ----------
        folder : path
            Where they go.
        formats : iterable of str
            Any of geojson, geopackage, netcdf, csv, quakeml, png, pdf and svg; by default the
            first five.
        time : str, optional
            The earthquake's, in any calendar. QuakeML needs it.
        utc_offset_hours : float, optional
            How far that time is ahead of UTC.
        language : {"en", "ja"}
            Of the figures.
        figures : FigureOptions, optional
            Their width, greyscale and overlay.

        Returns
        -------
        list of str
            The files' names.
        """
        from felt_inverse.output.export.formats import export

        return export(
            self,
            folder,
            formats,
            time=time,
            utc_offset_hours=utc_offset_hours,
            language=language,
            figures=figures,
        )

    def _repr_html_(self) -> str:
        from felt_inverse.output.report.locate import notebook_html

        return notebook_html(self)


def as_result(solution: Solution) -> Result:
    """The same numbers, with the methods."""
    values = {each.name: getattr(solution, each.name) for each in fields(solution)}
    return Result(**values | {"second": solution.second and as_result(solution.second)})


def load(path: PathLike) -> Result:
    """Read a result that this release or an earlier one saved.

    Parameters
    ----------
    path : path
        The result's folder, or its ``result.json``.

    Returns
    -------
    Result
        As :func:`locate` returned it.

    Examples
    --------
    >>> import tempfile
    >>> from felt_inverse import demo
    >>> result = demo(mcmc=False)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result.save(folder)
    ...     load(folder).latitude == result.latitude
    True
    """
    return as_result(load_result(path))
