"""The macroseismic data points of QuakeML 2.0, as the ASMI and AHEAD archives serve them."""

from dataclasses import replace
from typing import Any

from felt_inverse.locale import tr
from felt_inverse.records.formats.xml_files import without_rows
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.sheets import Sheet

# Not classified, not reported, instrumental, and effects on the ground or on water.
_NO_INTENSITY = ("", "NC", "NR", "RS", "E", "EE", "SW", "W")


def _text(element: Any, *paths: str) -> str:
    return next(filter(None, ((element.findtext(path) or "").strip() for path in paths)), "")


def _class(point: Any) -> str:
    expected, least, most = (
        _text(
            point, *(f"intensity/{kind}Intensity/{leaf}" for leaf in ("class", "numeric", "text"))
        )
        for kind in ("expected", "minimalCredible", "maximalCredible")
    )
    return expected or (f"{least}-{most}" if least and most else "")


def quakeml_sheet(root: Any, blank: Sheet) -> Sheet:
    """One row a data point, numbered in the file's order."""
    name = blank.name
    places = {place.get("publicID"): place for place in root.iter("place")}
    # An earthquake may have several studies, of which the archive prefers one.
    sets = {group.get("publicID"): group for group in root.iter("mdpSet")}
    outranked, preferred = set(), set()
    for event in root.iter("macroseismicEvent"):
        if (best := _text(event, "preferredMDPSetID")) in sets:
            preferred.add(best)
            outranked |= {(link.text or "").strip() for link in event.findall("mdpSetReference")}
    left_out, kept = (
        {
            (link.text or "").strip()
            for key in keys & set(sets)
            for link in sets[key].findall("mdpReference")
        }
        for keys in (outranked, preferred)
    )
    left_out -= kept
    points = list(root.iter("mdp"))
    if not points:
        raise refusal(name, tr("is XML, but holds no macroseismic data points (QuakeML's mdp)."))
    rows: list[dict[str, str]] = []
    for point in points:
        key = _text(point, "placeReference")
        place = places.get(key, point)
        rows.append(
            {
                "site": key.rpartition("/")[2] or f"point {len(rows) + 1}",
                "name": _text(place, "preferredName/name", "name/name"),
                "latitude": _text(place, "referenceLatitude/value"),
                "longitude": _text(place, "referenceLongitude/value"),
                "intensity": _class(point),
                "scale": _text(point, "intensity/macroseismicScale"),
                "event": _text(point, "eventReference").rpartition("/")[2],
            }
        )
    cells = [list(rows[0]), *(list(row.values()) for row in rows)]
    sheet = without_rows(
        replace(blank, rows=cells, format="QuakeML"),
        [point.get("publicID") in left_out for point in points],
        tr("not of the preferred study, and left out."),
    )
    sheet = without_rows(
        sheet,
        [
            row["intensity"].upper() in _NO_INTENSITY or not row["latitude"] + row["longitude"]
            for row in rows
        ],
        tr("a data point without an intensity or a place was left out."),
    )
    if not any(sheet.rows[1:]):
        raise refusal(name, tr("holds no data point with both an intensity and a place."))
    return sheet
