"""XML within a size limit, and without anything that could read another file."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from felt_inverse.errors import FileError, Notice
from felt_inverse.locale import tr
from felt_inverse.records.tables.columns import about_rows
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import MAX_XML_ELEMENTS, refusal
from felt_inverse.records.tables.sheets import Sheet

_DECLARATION = re.compile(r"\s*<\?xml([^>]{0,200})>")
_DOCTYPE = re.compile(r"<!DOCTYPE\s[^\[>]{0,500}(?:\[[^\]]*\]\s*)?>")


def is_xml(content: bytes) -> bool:
    """Whether a file begins as XML does, in UTF-8 or UTF-16."""
    head = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    return re.match(rb"<(?:\?xml|!|[^>]*(?:quakeml|stationlist|shakemap))", head) is not None


def xml_text(content: bytes, name: str, encoding: str | None) -> tuple[str, list[Notice]]:
    """The text, in the declared encoding unless that is one that programs write without thought."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", content[:200])
    named = declared[1].decode() if declared else ""
    is_meant = named and not re.search("ascii|utf", named, re.IGNORECASE)
    return decode(content, name, encoding or (named if is_meant else None))


def parse_xml(text: str, name: str) -> Any:
    """The root element, with no namespaces in the tags."""
    from defusedxml import DefusedXmlException, ElementTree

    too_large = refusal(
        name,
        tr("has more than {limit:,} XML elements, which is the limit.", limit=MAX_XML_ELEMENTS),
    )
    # Counting the tags refuses most such files before any parsing.
    if text.count("<") > 2 * MAX_XML_ELEMENTS:
        raise too_large
    # ShakeMap's files open with a DOCTYPE that only lists their elements. Lines keep their numbers.
    for prologue in (_DECLARATION.match, _DOCTYPE.search):
        if (found := prologue(text[:20_000])) and "<!ENTITY" not in found[0]:
            text = text[: found.start()] + "\n" * found[0].count("\n") + text[found.end() :]
    try:
        events = ElementTree.iterparse(io.StringIO(text), ("start",), forbid_dtd=True)
        for number, (_, element) in enumerate(events):
            if number >= MAX_XML_ELEMENTS:
                raise too_large
            element.tag = element.tag.rpartition("}")[2]
    except FileError:
        raise
    except DefusedXmlException as error:
        raise refusal(
            name, tr("declares entities in a DOCTYPE, which are not read. Remove them.")
        ) from error
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise refusal(name, tr("is not readable XML ({error}).", error=error)) from error
    return events.root


def without_rows(sheet: Sheet, unwanted: Sequence[bool], why: Notice) -> Sheet:
    """A sheet of a header and rows, with some rows made blank and a caveat that names them."""
    header, *rows = sheet.rows
    numbers = [
        at for at, (row, out) in enumerate(zip(rows, unwanted, strict=True), 1) if row and out
    ]
    if not numbers:
        return sheet
    kept = [() if out else row for row, out in zip(rows, unwanted, strict=True)]
    caveat = f"{sheet.name}: " + about_rows(numbers, why)
    return replace(sheet, rows=[header, *kept], notices=[*sheet.notices, caveat])
