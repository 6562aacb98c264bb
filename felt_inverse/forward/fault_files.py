"""Faults by name from the bundled catalogues, or from a user's file."""

import csv
import difflib
import os
from dataclasses import fields
from functools import cache
from typing import Any

from felt_inverse.errors import InputError
from felt_inverse.files import bundled
from felt_inverse.forward.fault_lines import fault_from_lines
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.locale import joined, tr
from felt_inverse.records.formats.geometry import read_features


def _rows(name: str) -> list[dict[str, str]]:
    with (bundled("catalogs") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def catalogued_faults() -> dict[str, Fault]:
    """Matsuzaki's fault models by name, then those of Ozawa's earthquakes that are among them."""
    faults: dict[str, Fault] = {}
    for row in _rows("matsuzaki2006-faults.csv"):
        name = row["name"]
        rectangle = Rectangle(*(float(row[column.name]) for column in fields(Rectangle)))
        before = faults[name].rectangles if name in faults else ()
        notices = faults[name].notices if name in faults else ()
        if "assumed" in row["mended"] and not notices:
            notice = tr(
                "{name}: the printed table cannot be read here, so the width or the depth of the "
                "upper edge is assumed.",
                name=name,
            )
            notices = (notice,)
        faults[name] = Fault((*before, rectangle), name, float(row["magnitude"]), notices)
    for row in _rows("ozawa-earthquakes.csv"):
        if model := faults.get(row["geometry"]):
            notice = tr(
                "Ozawa gives no coordinates: {name} is his magnitude on the fault {model} of "
                "Matsuzaki's table.",
                name=row["name"],
                model=model.name,
            )
            faults[row["name"]] = Fault(
                model.rectangles, row["name"], float(row["magnitude"]), (*model.notices, notice)
            )
    return faults


def get_fault(spec: Any, *, depth_km: float | None = None, encoding: str | None = None) -> Fault:
    """A fault from the bundled catalogues, from lines in a GIS file, or from a rupture.json.

    Each line is an upper edge. It may have the attributes ``dip_deg``, ``dip_direction`` (by
    default to the right of the line), ``top_km``, ``bottom_km``, ``width_km``, ``depth_km`` and
    ``magnitude``, or those of the GEM active faults database. Without them the plane is vertical,
    as wide as the fault is long up to 20 km, and centred on its depth as far as the surface allows.

    Parameters
    ----------
    spec : str, path, GeoDataFrame or shapely geometry
        A name such as ``kobe-1995``, or the lines.
    depth_km : float, optional
        The depth of the centre, for planes that their attributes do not fix.
    encoding : str, optional
        The code page of the attributes, if it is misjudged.

    Returns
    -------
    Fault
        One rectangle for each stretch of a line. Read its ``warnings``.

    Examples
    --------
    >>> len(get_fault("kobe-1995").rectangles), get_fault("kobe-1995").magnitude
    (6, 7.3)
    """
    if isinstance(spec, Fault):
        return spec
    if isinstance(spec, str) and not os.path.exists(spec):  # noqa: PTH110 - never raises
        faults, name = catalogued_faults(), spec.strip().lower()
        if name in faults:
            return faults[name]
        if any(row["name"] == name for row in _rows("ozawa-earthquakes.csv")):
            raise InputError(
                tr(
                    "{spec}: neither table has its coordinates. Give its trace in a file.",
                    spec=spec,
                )
            )
        if not set(spec) & set("./\\"):
            close = [known for known in faults if name in known]
            close = close or difflib.get_close_matches(name, faults) or list(faults)
            raise InputError(
                tr(
                    "{spec}: is neither a file nor a fault's name. Try {close}.",
                    spec=spec,
                    close=joined(close),
                )
            )
    return fault_from_lines(read_features(spec, "lines", encoding=encoding), depth_km)
