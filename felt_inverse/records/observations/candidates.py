"""Named places or faults that might be the source."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from felt_inverse.records.formats.geometry import geometry_name, read_geometry
from felt_inverse.records.observations.arrays import Origin
from felt_inverse.records.observations.sites import KEY, SITE_COLUMNS, site_columns
from felt_inverse.records.tables.table import read_table

DEFAULT_RADIUS_KM = 10.0
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_NAME_COLUMNS = ("name", "名称", "名前", "断層名", "site", "id")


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
        is_table = hasattr(source, "columns") and "geometry" not in source.columns
    if is_table:
        columns = {**SITE_COLUMNS, "radius_km": ("radius", "半径")}
        table = read_table(
            source, columns, required=[KEY, "latitude", "longitude"], encoding=encoding
        )
        sites = site_columns(table)
        radius = np.nan_to_num(
            table.numbers("radius_km", 0, 1000, unit="km"), nan=DEFAULT_RADIUS_KM
        )
        origin = table.finish()
        points = shapely.points(sites.longitude, sites.latitude)
        return list(map(Candidate, sites.label, points, radius.tolist())), origin

    frame = read_geometry(source, encoding=encoding)
    headers = {str(column).lower(): column for column in frame.columns}
    column = next((headers[name] for name in _NAME_COLUMNS if name in headers), None)
    names = [""] * len(frame) if column is None else frame[column].fillna("").astype(str).tolist()
    candidates = [
        Candidate(name or f"feature {number}", shape)
        for number, (name, shape) in enumerate(zip(names, frame.geometry, strict=True), 1)
    ]
    digest = hashlib.sha256(b"".join(each.geometry.wkb for each in candidates)).hexdigest()
    return candidates, Origin(geometry_name(source), digest)
