"""A result as GIS layers: tables with a ``geometry`` column in longitude and latitude."""

import numpy as np
import pandas as pd
import shapely

from felt_inverse.geo import area_km2
from felt_inverse.inversion.result import LEVELS, Solution
from felt_inverse.output.text.names import source_levels


def _sources(result: Solution) -> list[tuple[int, Solution]]:
    return [(1, result), *([(2, result.second)] if result.second else [])]


def regions_layer(result: Solution) -> pd.DataFrame:
    """Where each source's centre lies, the largest region first so that none hides another."""
    rows = [
        (level, each.surface.area_km2(level), number, each.region(level))
        for number, each in _sources(result)
        for level in reversed(LEVELS)
    ]
    return pd.DataFrame(rows, columns=["level", "area_km2", "source_number", "geometry"])


def source_cells(result: Solution) -> pd.DataFrame:
    """Each node with a chance of 1 % or more of lying within the first source."""
    assert result.source_probability is not None
    field = result.source_probability
    columns = (*field.coordinates(), field.cell_km2, field.values)
    rows = np.stack(columns, axis=-1)[field.values >= 0.01].round(5)
    return pd.DataFrame(rows, columns=["latitude", "longitude", "cell_km2", "probability"])


def _points(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(geometry=shapely.points(table[["longitude", "latitude"]].to_numpy()))


def result_layers(result: Solution) -> dict[str, pd.DataFrame]:
    """Every layer that the result has, each of one kind of shape."""
    centres = pd.DataFrame(
        [(n, each.latitude, each.longitude, each.magnitude) for n, each in _sources(result)],
        columns=["source_number", "latitude", "longitude", "magnitude"],
    ).assign(method=result.method, title=result.title)
    layers = {
        "regions": regions_layer(result),
        "centre": _points(centres.astype({"magnitude": float})),
        "sites": _points(result.sites),
    }
    outlines = [
        {"source_number": number, "strike_constrained": each.strike_constrained}
        | {
            name: getattr(source, name)
            for name in ("length_km", "width_km", "strike_deg", "depth_km")
        }
        | {"geometry": source.outline()}
        for number, each in _sources(result)
        if (source := each.source)
    ]
    if outlines:
        layers["source"] = pd.DataFrame(outlines)
    extents = [
        (level, area_km2(shape := each.source_region(level)), number, shape)
        for number, each in _sources(result)
        for level in source_levels(each)
    ]
    if extents:
        columns = ["probability", "area_km2", "source_number", "geometry"]
        layers["source_region"] = pd.DataFrame(extents, columns=columns)
    if result.candidates is not None:
        layers["candidates"] = _points(result.candidates)
    if result.reference:
        layers["reference"] = _points(pd.DataFrame([result.reference]))
    return layers
