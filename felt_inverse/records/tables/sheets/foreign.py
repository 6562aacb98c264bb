"""Naming a file that is no table for what it is."""

import re
from collections.abc import Iterable

from felt_inverse.errors import FileError
from felt_inverse.locale import joined, tr
from felt_inverse.records.tables.limits import refusal

_MARKUP = re.compile(
    r"\s*<(?:\?xml|!--|!doctype|[a-z][\w:.-]*(?:\s[^<>]*=[^<>]*)?/?>\s*(?:<|\Z))", re.I
)
_XML_KINDS = {
    "Excel 2003 XML": r"urn:schemas-microsoft-com:office:spreadsheet|progid=\"Excel",
    "flat OpenDocument": r"<office:document\b",
    "QuakeML": r"quakeml",
    "HTML": r"<(?:!doctype html|html|table)\b",
    "KML": r"<kml\b",
    "GPX": r"<gpx\b",
    "GML": r"<\w+:FeatureCollection\b",
    "TEI": r"<TEI\b",
    "ShakeMap grid.xml": r"<shakemap_grid\b",
    "ShakeMap station list": r"<stationlist\b|<shakemap-data\b|<!DOCTYPE (?:stationlist|shakemap)",
    "ShakeMap event.xml": r"<earthquake\b",
    "DYFI XML": r"<cdidata\b",
    "JMA XML": r"xml\.kishou\.go\.jp",
}
_ARCHIVE_KINDS = {
    "Excel binary (.xlsb)": r"xl/workbook\.bin",
    "Word": r"word/.*",
    "PowerPoint": r"ppt/.*",
    "Numbers / Pages": r"Index/.*\.iwa",
    "OpenDocument": r"content\.xml",
    "KMZ": r".*\.kml",
    "shapefile": r".*\.shp",
}
# A hypocentre record of JMA's bulletin begins with a letter and the time, in fixed columns.
_BULLETIN = re.compile(r"[A-Z](?:19|20)[0-9]{6}[0-9 ]{8}[^,\t;\n]{50,}\n")


def markup_kind(text: str) -> str:
    """The name of the kind of XML that some text begins as."""
    head = text[:5000]
    return next((kind for kind, mark in _XML_KINDS.items() if re.search(mark, head, re.I)), "XML")


def not_a_table(name: str, kind: str) -> FileError:
    """The error for a file of a known format that is not read."""
    return refusal(
        name,
        tr(
            "is in the {kind} format, which is not read as a table. Save it as .xlsx or CSV.",
            kind=kind,
        ),
    )


def refuse_foreign_text(text: str, name: str) -> None:
    """Refuse markup, and JMA's bulletin."""
    if _MARKUP.match(text[:5000]):
        if (kind := markup_kind(text)) in ("QuakeML", "ShakeMap station list"):
            raise refusal(
                name, tr("is in the {kind} format, which only --intensities takes.", kind=kind)
            )
        raise not_a_table(name, kind)
    if _BULLETIN.match(text[:200]):
        raise _bulletin(name)


def foreign_archive(members: Iterable[str], name: str) -> FileError:
    """The error for a zip archive that is no workbook."""
    names = [member for member in members if "__MACOSX" not in member]
    for kind, mark in _ARCHIVE_KINDS.items():
        if any(re.fullmatch(mark, member, re.I) for member in names):
            return not_a_table(name, kind)
    if any(re.fullmatch(r"i[0-9]{4}\.dat", member) for member in names):
        return _bulletin(name)
    return refusal(
        name,
        tr(
            "is a zip archive ({members}), and no workbook. Unpack it and name the table.",
            members=joined(member[:60] for member in names[:5]),
        ),
    )


def _bulletin(name: str) -> FileError:
    return refusal(
        name, tr("is JMA's intensity bulletin. `felt-inverse jma counts` makes a table from it.")
    )
