"""A study's places as GeoDataFrames, and its grids as xarray."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr


def with_points(table: pd.DataFrame) -> pd.DataFrame:
    """A table of ``latitude`` and ``longitude``, with those points as its ``geometry``."""
    return table.assign(geometry=shapely.points(table[["longitude", "latitude"]].to_numpy(float)))


def geo_layer(layer: str, layers: Mapping[str, Callable[[], pd.DataFrame]]) -> Any:
    """One of some tables with a ``geometry`` column, as a GeoDataFrame on WGS 84."""
    import geopandas

    if layer not in layers:
        raise InputError(
            tr("There is no {name!r} here. Use {choices}.", name=layer, choices=joined(layers))
        )
    return geopandas.GeoDataFrame(layers[layer](), geometry="geometry", crs=4326)


def dataset(latitude: Floats, longitude: Floats, grids: Mapping[str, Floats]) -> Any:
    """Grids of shape (latitude, longitude) as an ``xarray.Dataset``."""
    import xarray

    axes = {
        "latitude": ("latitude", latitude, {"units": "degrees_north"}),
        "longitude": ("longitude", longitude, {"units": "degrees_east"}),
    }
    return xarray.Dataset({name: (tuple(axes), grid) for name, grid in grids.items()}, axes)
