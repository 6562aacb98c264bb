"""The macroseismic data points of QuakeML 2.0, as the ASMI and AHEAD archives serve them."""

import hashlib
import io
from typing import Any

from felt_inverse.errors import FileError
from felt_inverse.locale import tr
from felt_inverse.records.tables.limits import MAX_XML_ELEMENTS, refusal
from felt_inverse.records.tables.table import Table

# Not classified, not reported, instrumental, and effects on the ground or on water.
_NO_INTENSITY = ("", "NC", "NR", "RS", "E", "EE", "SW", "W")


def is_xml(content: bytes) -> bool:
    """Whether a file begins as XML does, in UTF-8 or UTF-16."""
    head = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith((b"<?xml", b"<!")) or (head[:1] == b"<" and b"quakeml" in head.lower())


def _parse(content: bytes, name: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    too_large = refusal(
        name,
        tr(
            "has more than {max_xml_elements:,} XML elements, which is the limit.",
            max_xml_elements=MAX_XML_ELEMENTS,
        ),
    )
    # Counting the tags refuses most such files before any parsing.
    if content.count(b"<") > 2 * MAX_XML_ELEMENTS:
        raise too_large
    try:
        events = ElementTree.iterparse(io.BytesIO(content.lstrip()), ("start",), forbid_dtd=True)
        for number, (_, element) in enumerate(events):
            if number >= MAX_XML_ELEMENTS:
                raise too_large
            element.tag = element.tag.rpartition("}")[2]
    except FileError:
        raise
    except DefusedXmlException as error:
        raise refusal(
            name, tr("has a DOCTYPE or entities, which QuakeML does not. Remove them.")
        ) from error
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise refusal(name, tr("is not readable XML ({error}).", error=error)) from error
    return events.root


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


def read_macroseismic_quakeml(content: bytes, name: str) -> Table:
    """One row a data point, numbered in the file's order."""
    root = _parse(content, name)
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
    table = Table(
        name,
        hashlib.sha256(content).hexdigest(),
        rows=list(range(1, len(rows) + 1)),
        cells={column: [row[column] for row in rows] for column in rows[0]},
        headers={column: column for column in rows[0]},
    )
    other_study = {at for at, point in enumerate(points) if point.get("publicID") in left_out}
    table.notice(
        sorted(other_study),
        tr("not of the preferred study, and left out."),
    )
    unusable = {
        at
        for at, row in enumerate(rows)
        if row["intensity"].upper() in _NO_INTENSITY or not row["latitude"] + row["longitude"]
    }
    table.notice(
        sorted(unusable - other_study),
        tr("a data point without an intensity or a place was left out."),
    )
    table.keep(sorted(set(range(len(rows))) - other_study - unusable))
    if not len(table):
        raise refusal(name, tr("holds no data point with both an intensity and a place."))
    return table
