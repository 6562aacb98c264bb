"""A result's maps as a NetCDF grid in longitude and latitude, which GMT and GDAL open."""

import math

import numpy as np
import shapely
from pyproj import CRS
from scipy.io import netcdf_file

from felt_inverse.arrays import Floats
from felt_inverse.files import PathLike, whole_file
from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures.basemap import KM_PER_DEGREE, Frame
from felt_inverse.version import __version__

_STEPS_DEG = (0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
_MOST_NODES_A_SIDE = 1000


def _axes(result: Solution) -> tuple[Floats, Floats]:
    """Around the 99.9 % region and the source, at a round step that resolves the 50 % region."""
    shapes = [result.region(0.999), *([result.source_region(0.01)] if result.source else [])]
    longitude, latitude = shapely.get_coordinates(shapes).T
    frame = Frame.around(latitude, longitude, margin=0.05, shape=(0.2, 5.0))
    extent = max(frame.east - frame.west, frame.north - frame.south)
    fine = min(math.sqrt(result.surface.area_km2(0.5)) / KM_PER_DEGREE / 30, extent / 300)
    step = next(each for each in _STEPS_DEG if each >= max(fine, extent / _MOST_NODES_A_SIDE))
    x, y = (
        np.arange(math.floor(low / step), math.ceil(high / step) + 1) * step
        for low, high in ((frame.west, frame.east), (frame.south, frame.north))
    )
    return x, y


def result_grids(result: Solution) -> tuple[Floats, Floats, dict[str, tuple[Floats, str, str]]]:
    """Longitudes, latitudes, and by name each grid's values, long name and units."""
    x, y = _axes(result)
    grids = {
        "probability": (
            result.surface.at(y[:, None], x),
            "probability density of the centre",
            "km-2",
        ),
        "level": (
            result.surface.level_at(y[:, None], x),
            "level of the smallest region that holds the node",
            "1",
        ),
    }
    if result.source_probability is not None:
        inside = result.source_probability.at(y[:, None], x)
        grids["source_probability"] = (inside, "probability of lying within the source", "1")
    if result.misfit is not None:
        grids["probability"] = (grids["probability"][0], "density of resampled minima", "km-2")
        misfit = result.misfit.at(y[:, None], x, outside=np.nan)
        grids["misfit"] = (misfit, f"misfit of the {result.method} method", "1")
    return x, y, grids


def write_netcdf(result: Solution, path: PathLike) -> None:
    """Write NetCDF-3 under the CF conventions. Longitudes run on past 180 where the map does."""
    x, y, grids = result_grids(result)
    with whole_file(path) as scratch, netcdf_file(scratch, "w") as file:
        file.Conventions, file.source = "CF-1.7", f"felt-inverse {__version__}"
        file.title = (result.title or "Where the source's centre lies").encode(errors="replace")
        for name, values, long_name, units in (
            ("lon", x, "longitude", "degrees_east"),
            ("lat", y, "latitude", "degrees_north"),
        ):
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units, axis.actual_range = values, units, values[[0, -1]]
            axis.long_name = axis.standard_name = long_name
        crs = file.createVariable("crs", "i", ())
        for attribute, value in CRS.from_epsg(4326).to_cf(wkt_version="WKT1_GDAL").items():
            setattr(crs, attribute, np.float64(value) if isinstance(value, float) else value)
        for name, (values, long_name, units) in grids.items():
            grid = file.createVariable(name, "f", ("lat", "lon"))
            grid[:], grid.long_name, grid.units = values, long_name, units
            grid.actual_range = np.array([np.nanmin(values), np.nanmax(values)])
            grid.grid_mapping = "crs"
            grid._FillValue = np.float32(np.nan)
