"""A result as an event of QuakeML 1.2."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from felt_inverse.errors import InputError, warn
from felt_inverse.files import PathLike, whole_file
from felt_inverse.geo import Plane, in_japan
from felt_inverse.inversion.result import Interval, Solution
from felt_inverse.locale import tr
from felt_inverse.output.text.names import source_levels
from felt_inverse.records.calendar.dates import format_time, parse_time
from felt_inverse.records.calendar.moment import DAY_SECONDS
from felt_inverse.version import __version__

_LEVEL = 0.9
_JAPAN_HOURS = 9.0
_DATE = re.compile(r"\d{3,4}([-/.])\d\d?(\1\d\d?)?")
_ZONE = re.compile(r"Z|UTC|JST|[-+]\d", re.IGNORECASE)
_NOT_XML = re.compile("[^\t\n\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(frozen=True)
class OriginTime:
    """The middle of a written time in UTC (proleptic Gregorian), and half its length."""

    utc: str
    uncertainty_s: float
    note: str


def origin_time(
    text: str, latitude: float, longitude: float, utc_offset_hours: float | None = None
) -> OriginTime:
    """A time without a zone is JST near Japan, and elsewhere local mean time, with a warning.

    >>> origin_time("貞観11年5月26日", 38.0, 143.0).utc
    '0869-07-13T03:00:00Z'
    """
    japan = in_japan(latitude, longitude)
    start, end = parse_time(text, *((latitude, longitude) if japan else ()))
    hours = _JAPAN_HOURS
    # A time with a zone has already been turned into JST.
    if _ZONE.search(_DATE.sub("", unicodedata.normalize("NFKC", text).replace("−", "-"), count=1)):
        if utc_offset_hours is not None:
            raise InputError(
                tr("{text!r} names its own time zone. Leave out the UTC offset.", text=text)
            )
    elif utc_offset_hours is not None:
        if not -12 <= utc_offset_hours <= 14:
            raise InputError(
                tr(
                    "The UTC offset is {utc_offset_hours} hours; give -12 to 14.",
                    utc_offset_hours=utc_offset_hours,
                )
            )
        hours = utc_offset_hours
    elif not japan:
        hours = longitude / 15
        warn(
            tr(
                "{text!r} names no time zone, so it is taken as local mean time, UTC{hours:+.1f} "
                "h. Write the zone after the time, or give --utc-offset.",
                text=text,
                hours=hours,
            )
        )
    utc = format_time((start + end) / 2 - hours / 24 - 1e-3 / DAY_SECONDS) + "Z"
    note = f"The time was given as {text}. Dates here are proleptic Gregorian."
    return OriginTime(utc, round((end - start) / 2 * DAY_SECONDS, 1), note)


def _add(parent: ElementTree.Element, content: dict[str, Any]) -> None:
    """Keys with @ are attributes, a list repeats its element, and None is left out."""
    for name, values in content.items():
        for value in values if isinstance(values, list) else [values]:
            if name.startswith("@"):
                parent.set(name[1:], value)
            elif isinstance(value, dict):
                _add(ElementTree.SubElement(parent, name), value)
            elif value is not None:
                text = f"{value:.8g}" if isinstance(value, float) else _NOT_XML.sub(" ", str(value))
                ElementTree.SubElement(parent, name).text = text


def _quantity(value: float, interval: Interval, unit: float = 1.0) -> dict[str, Any]:
    return {
        "value": value * unit,
        "lowerUncertainty": max(value - interval.low, 0.0) * unit,
        "upperUncertainty": max(interval.high - value, 0.0) * unit,
        "confidenceLevel": 100 * _LEVEL,
    }


def _ellipse(result: Solution) -> dict[str, Any]:
    """About the best centre, shaped like the 90 % region and scaled to hold 90 %."""
    surface = result.surface
    points = np.stack(Plane(result.latitude, result.longitude).to_km(*surface.coordinates()), -1)
    points, mass = points.reshape(-1, 2), surface.mass.ravel()
    inner = mass * (surface.values.ravel() >= surface.threshold(_LEVEL))
    variances, axes = np.linalg.eigh((points.T * inner) @ points / inner.sum() + 0.01 * np.eye(2))
    radius = np.sqrt(((points @ axes) ** 2 / variances).sum(axis=1))
    reach = np.quantile(radius, _LEVEL, weights=mass, method="inverted_cdf")
    least_m, most_m = (1000 * reach * np.sqrt(variances)).round().tolist()
    return {
        "minHorizontalUncertainty": least_m,
        "maxHorizontalUncertainty": most_m,
        "azimuthMaxHorizontalUncertainty": round(
            float(np.degrees(np.arctan2(*axes[:, 1]))) % 180, 1
        ),
        "preferredDescription": "uncertainty ellipse",
        "confidenceLevel": 100 * _LEVEL,
    }


def _source(result: Solution) -> list[str]:
    """QuakeML has no element for the setting or the source region, so they go in comments."""
    chances = ", ".join(f"{name} {p:.2f}" for name, p in result.setting_probabilities.items())
    texts = [f"Probability of each setting: {chances}."] if chances else []
    for level in source_levels(result):
        outline = shapely.to_wkt(result.source_region(level).simplify(0.005), rounding_precision=3)
        texts.append(f"Within the source with a probability of {level:g} or more: {outline}")
    return texts


def write_quakeml(result: Solution, path: PathLike, time: OriginTime) -> None:
    """One event with one origin, of type macroseismic, and its magnitude if that is known."""
    identity = f"{result.latitude} {result.longitude} {time.utc}".encode()
    base = f"smi:local/felt-inverse/{hashlib.sha256(identity).hexdigest()[:12]}"
    made = {"author": "felt-inverse", "version": __version__}
    depth, longitudes = result.parameters.get("depth_km"), result.parameters["longitude"]
    turn = 360.0 * round((result.longitude - longitudes.median) / 360)
    longitudes = Interval(result.longitude, longitudes.low + turn, longitudes.high + turn)
    meaning = "The place is the centre of the source region, not where the rupture began."
    origin = {
        "@publicID": f"{base}/origin",
        "time": {"value": time.utc, "uncertainty": time.uncertainty_s},
        "latitude": _quantity(result.latitude, result.parameters["latitude"]),
        "longitude": _quantity(result.longitude, longitudes),
        "depth": depth and _quantity(depth.median, depth, 1000.0),
        "timeFixed": "true",
        "methodID": f"smi:local/felt-inverse/method/{result.method}",
        "type": "macroseismic",
        "quality": {
            "usedStationCount": result.sites["site"].nunique(),
            "azimuthalGap": result.checks["azimuthal_gap_deg"],
        },
        "originUncertainty": _ellipse(result),
        "comment": [
            {"text": text} for text in (meaning, time.note, *_source(result), *result.warnings)
        ],
        "creationInfo": made,
    }
    event: dict[str, Any] = {
        "@publicID": f"{base}/event",
        "preferredOriginID": origin["@publicID"],
        "type": "earthquake",
        "description": {"text": result.title, "type": "earthquake name"} if result.title else None,
        "origin": origin,
    }
    if result.magnitude is not None:
        event["preferredMagnitudeID"] = f"{base}/magnitude"
        event["magnitude"] = {
            "@publicID": f"{base}/magnitude",
            "mag": _quantity(result.magnitude, result.parameters["magnitude"]),
            "type": result.provenance.get("relation", {}).get("magnitude_type", "M"),
            "originID": origin["@publicID"],
        }
    root = ElementTree.Element("q:quakeml", xmlns="http://quakeml.org/xmlns/bed/1.2")
    root.set("xmlns:q", "http://quakeml.org/xmlns/quakeml/1.2")
    _add(root, {"eventParameters": {"@publicID": base, "event": event}})
    ElementTree.indent(root)
    with whole_file(path) as scratch:
        ElementTree.ElementTree(root).write(scratch, encoding="utf-8", xml_declaration=True)
