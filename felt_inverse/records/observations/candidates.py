"""Named places or faults that might be the source."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from felt_inverse.records.formats.geometry import read_features
from felt_inverse.records.observations.arrays import Origin
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.tables.table import Needs, read_table

DEFAULT_RADIUS_KM = 10.0
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_RADIUS = {"radius_km": ("radius", "半径")}
_NAMES = ("name", "名称", "名前", "断層名", "site", "id")


@dataclass(frozen=True)
class Candidate:
    """A point, a fault's trace or a polygon, in longitude and latitude."""

    name: str
    geometry: Any
    radius_km: float = DEFAULT_RADIUS_KM
    """How far from a point, or to the side of a trace, the centre may be."""


def read_candidates(source: Any, *, encoding: str | None = None) -> tuple[list[Candidate], Origin]:
    """From a table (name, latitude, longitude, optionally radius_km) or from GIS features."""
    if isinstance(source, str | os.PathLike):
        is_table = Path(source).suffix.lower() in _TABLE_SUFFIXES
    else:
        is_table = hasattr(source, "columns") and not hasattr(source, "set_crs")
    if is_table:
        required: Needs = [KEY]
        table = read_table(
            source, {**SITE_COLUMNS, **_RADIUS}, required=required, encoding=encoding
        )
        sites = site_columns(table)
        names, shapes = list(sites.label), shapely.points(sites.longitude, sites.latitude)
    else:
        features = read_features(source, encoding=encoding)
        table = features.attributes({**dict.fromkeys(_NAMES, ()), **_RADIUS})
        written = table.text(next((name for name in _NAMES if name in table), "name"))
        names = [name or f"feature {number}" for number, name in enumerate(written, 1)]
        shapes = features.shapes
    radius = np.nan_to_num(table.numbers("radius_km", 0, 1000, unit="km"), nan=DEFAULT_RADIUS_KM)
    return list(map(Candidate, names, shapes, radius.tolist())), table.finish()
