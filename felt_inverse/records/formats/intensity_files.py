"""Recognising other tools' intensity files, and bringing them to our own columns."""

import hashlib
import os
import re
from dataclasses import replace
from pathlib import Path

from felt_inverse.locale import joined, tr
from felt_inverse.records.formats.mdp_xml import quakeml_sheet
from felt_inverse.records.formats.shakemap import felt_stations, is_station_list, station_sheet
from felt_inverse.records.formats.xml_files import is_xml, parse_xml, xml_text
from felt_inverse.records.tables.cells import clean, is_comment, is_missing, plain_code
from felt_inverse.records.tables.headers import HEADER_SEARCH_ROWS, Columns, Vocabulary
from felt_inverse.records.tables.limits import read_bytes, refusal
from felt_inverse.records.tables.sheets import Sheet, load_sheet, parse_sheet
from felt_inverse.records.tables.sheets.foreign import markup_kind, not_a_table
from felt_inverse.records.tables.table import Needs, Table, TableLike, tabulate

_EQIAT = ("longitude", "latitude", "intensity", "weight")
_BY_HEADER = {"iobs": "QUake-MD", "cdi": "DYFI", "icorr": "EMSC", "iraw": "EMSC"}
_USUAL_SCALES = {"QUake-MD": "MSK", "DYFI": "MMI", "EMSC": "EMS", "EQIAT": "MMI", "ShakeMap": "MMI"}
_NUMBER = re.compile(r"[-+−]?[\d.,．]+([eE][-+]?\d+)?")
_MOST_EVENTS_NAMED = 20


def read_intensity_table(
    table: TableLike,
    columns: Columns,
    required: Needs,
    event: str | int | None,
    encoding: str | None,
) -> tuple[Table, str | None]:
    """One earthquake's rows in our own notation, and the usual scale of the file's format."""
    vocabulary = Vocabulary(columns)
    sheet, header = _as_eqiat(_load(table, vocabulary, encoding), vocabulary)
    cells = tabulate(sheet, columns, required=required, header=header)
    _choose_event(cells, event)
    if header:
        order = joined(filter(None, header))
        cells.remark(tr("has no header, and was read as EQIAT's columns: {order}.", order=order))
    kind = _BY_HEADER.get(cells.headers.get("intensity", "").lower(), sheet.format)
    if kind == "GeoJSON" and {"cdi", "nresp"} <= set(sheet.rows[0]):
        kind = "DYFI"
    if kind == "QUake-MD":
        felt = re.compile(r"-1([.,]0*)?")
        cells.cells["intensity"] = [
            "F" if felt.fullmatch(cell) else cell for cell in cells.text("intensity")
        ]
    elif kind == "DYFI":
        _split_box_names(cells)
    elif kind == "EMSC":
        _leave_out_uncorrected(cells)
    cells.layout.format = kind
    return cells, _USUAL_SCALES.get(kind)


def _load(table: TableLike, vocabulary: Vocabulary, encoding: str | None) -> Sheet:
    if not isinstance(table, str | os.PathLike):
        return load_sheet(table, vocabulary, encoding)
    content, name = read_bytes(table), Path(table).name
    if is_xml(content):
        return _xml_sheet(content, name, encoding)
    sheet = parse_sheet(content, name, vocabulary, encoding)
    if _is_quake_md_events(sheet):
        return load_sheet(_observations_beside(Path(table)), vocabulary, encoding)
    if sheet.format == "GeoJSON" and {"mag", "magType"} <= set(sheet.rows[0]):
        raise refusal(
            name, tr("is a USGS list of earthquakes, and not of the sites that felt one.")
        )
    return felt_stations(sheet) if is_station_list(sheet) else sheet


def _xml_sheet(content: bytes, name: str, encoding: str | None) -> Sheet:
    text, notices = xml_text(content, name, encoding)
    if (kind := markup_kind(text)) not in ("QuakeML", "XML", "ShakeMap station list"):
        raise not_a_table(name, kind)
    sha256 = hashlib.sha256(content).hexdigest()
    blank = Sheet(name, sha256, [], notices, first_row=0, is_users_file=True)
    root = parse_xml(text, name)
    is_shakemap = next(root.iter("stationlist"), None) is not None
    return (station_sheet if is_shakemap else quakeml_sheet)(root, blank)


def _is_quake_md_events(sheet: Sheet) -> bool:
    headers = {cell.strip().lower() for row in sheet.rows[:1] for cell in row}
    return {"evid", "i0"} <= headers and "iobs" not in headers


def _observations_beside(events: Path) -> Path:
    """QUake-MD keeps the intensities in a file named like the events' one, with Obs for Evt."""
    wanted = events.name.lower().replace("evt", "obs")
    for path in sorted(events.parent.iterdir()):
        if path.name.lower() == wanted and path.name != events.name:
            return path
    raise refusal(events.name, tr("lists QUake-MD's earthquakes. Give the Obs file, with --event."))


def _as_eqiat(sheet: Sheet, vocabulary: Vocabulary) -> tuple[Sheet, list[str] | None]:
    """A text of three or four columns of numbers without its title, and the header that it lacks.

    Any other sheet comes back as it is, with no header.
    """
    head = [[clean(cell) for cell in row] for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    filled = [[at for at, cell in enumerate(row) if cell] for row in head]
    data = [n for n, row in enumerate(head) if len(filled[n]) > 1 and not is_comment(row[0])]
    score, at = vocabulary.find_header(head)
    if not data or not sheet.separator or score >= 3:
        return sheet, None
    if len(head[at]) <= len(head[data[0]]) and {"latitude", "longitude"} <= set(
        vocabulary.match(head[at])
    ):
        return sheet, None
    left = min(filled[n][0] for n in data)
    width = max(filled[n][-1] for n in data) + 1 - left
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in head[data[0]])
    named = not any(_NUMBER.fullmatch(head[n][left]) for n in data)
    if numbers < 2 or named or width not in (3, 4):
        return sheet, None
    rows = [*[()] * data[0], *sheet.rows[data[0] :]]
    return replace(sheet, rows=rows, format="EQIAT"), [*[""] * left, *_EQIAT[:width]]


def _split_box_names(table: Table) -> None:
    """DYFI's GeoJSON names a box by its code and its town, with an HTML line break between."""
    if "site" not in table and any("<br>" in name for name in table.text("name")):
        parts = [name.partition("<br>") for name in table.text("name")]
        table.cells["site"] = [code for code, _, _ in parts]
        table.cells["name"] = [town for _, _, town in parts]


def _leave_out_uncorrected(table: Table) -> None:
    """EMSC gives no corrected intensity for a report that it does not believe."""
    lacking = [is_missing(cell) for cell in table.text("intensity")]
    if not all(lacking):
        table.notice(
            (index for index, lacks in enumerate(lacking) if lacks),
            tr("a report without an intensity was left out."),
        )
        table.keep([index for index, lacks in enumerate(lacking) if not lacks])


def _choose_event(table: Table, event: str | int | None) -> None:
    codes = {cell: plain_code(cell) for cell in set(table.text("event"))}
    keys = [codes[cell] for cell in table.text("event")]
    events = [key for key in dict.fromkeys(keys) if key]
    listed = ", ".join(events[:_MOST_EVENTS_NAMED]) + ", ..." * (len(events) > _MOST_EVENTS_NAMED)
    if event is None:
        if len(events) > 1:
            cause = tr(
                "holds {count} earthquakes. Choose one with --event: {listed}.",
                count=len(events),
                listed=listed,
            )
            raise refusal(table.name, cause)
        return
    wanted = plain_code(str(event).strip())
    if not events:
        raise refusal(
            table.name,
            tr("has no event column to find {wanted!r} in. Leave out --event.", wanted=wanted),
        )
    if wanted not in events:  # a QuakeML identifier, given whole
        wanted = wanted.rpartition("/")[2]
    if wanted not in events:
        raise refusal(
            table.name,
            tr("has no event {event!r}. It holds {listed}.", event=str(event), listed=listed),
        )
    if len(events) > 1:
        for index in (index for index, key in enumerate(keys) if not key):
            table.problem(index, "event", tr("is empty. Name the earthquake in every row."))
    table.keep([index for index, key in enumerate(keys) if key in (wanted, "")])
