"""Recognising other tools' intensity files, and bringing them to our own columns."""

import os
import re
from dataclasses import replace
from pathlib import Path

from felt_inverse.locale import tr
from felt_inverse.records.formats.mdp_xml import is_xml, read_macroseismic_quakeml
from felt_inverse.records.observations.sites import SITE_COLUMNS
from felt_inverse.records.tables.cells import clean, is_comment, plain_code
from felt_inverse.records.tables.headers import HEADER_SEARCH_ROWS, Vocabulary
from felt_inverse.records.tables.limits import read_bytes, refusal
from felt_inverse.records.tables.sheets import Sheet, load_sheet, parse_sheet
from felt_inverse.records.tables.table import Needs, Table, TableLike, tabulate

INTENSITY_COLUMNS = {
    "intensity": (
        *("intensities", "震度", "震度階級", "震度階", "推定震度", "気象庁震度", "計測震度"),
        *("instrumental_intensity", "shindo"),
        *("jma", "jma_intensity", "intensity_jma", "mmi", "msk", "msk64", "ems", "ems98", "mcs"),
        *("iobs", "cdi", "int"),
    ),
    "scale": ("intensity_scale", "尺度"),
}
_COLUMNS = {
    **SITE_COLUMNS,
    "site": (*SITE_COLUMNS["site"], "geocoded box", "columns geocoded box", "columns zip location"),
    **INTENSITY_COLUMNS,
    "quality": ("qiobs", "reliability", "信頼度", "品質", "確度"),
    "weight": ("重み",),
    "extra_sd": ("uncertainty", "intensity_sd"),
    "responses": ("no. of responses", "nresp"),
    "suspect": (),
    "collapsed": (
        *("collapsed_houses", "houses_collapsed", "destroyed", "全壊", "全壊戸数", "全壊数"),
        *("全潰", "全潰戸数", "潰家", "潰家数", "倒壊", "倒壊戸数"),
    ),
    "half_collapsed": ("half_collapsed_houses", "半壊", "半壊戸数", "半壊数", "半潰", "半潰戸数"),
    "event": ("evid", "event_id", "earthquake", "地震名"),
}
_EQIAT = ("longitude", "latitude", "intensity", "weight")
_NUMBER = re.compile(r"[-+−]?[\d.,．]+([eE][-+]?\d+)?")
_MOST_EVENTS_NAMED = 20


def read_intensity_table(
    table: TableLike, event: str | int | None, encoding: str | None, *, placed: bool
) -> tuple[Table, str | None]:
    """One earthquake's rows in our own notation, and the usual scale of the file's format."""
    vocabulary = Vocabulary(_COLUMNS)
    if isinstance(table, str | os.PathLike):
        content, name = read_bytes(table), Path(table).name
        if is_xml(content):
            cells = read_macroseismic_quakeml(content, name)
            _choose_event(cells, event)
            return cells, None
        sheet = parse_sheet(content, name, vocabulary, encoding)
        if _is_quake_md_events(sheet):
            sheet = load_sheet(_observations_beside(Path(table)), vocabulary, encoding)
    else:
        sheet = load_sheet(table, vocabulary, encoding)
    sheet, header = _as_eqiat(sheet, vocabulary)
    required: Needs = [*(["latitude", "longitude"] if placed else []), ("intensity", "collapsed")]
    cells = tabulate(sheet, _COLUMNS, required=required, header=header)
    _choose_event(cells, event)
    kind = cells.headers.get("intensity", "").lower()
    if header:
        order = ", ".join(filter(None, header))
        cells.remark(
            tr("has no header, and was read as EQIAT's columns: {order}.", order=order),
        )
    if kind == "iobs":
        felt = re.compile(r"-1([.,]0*)?")
        cells.cells["intensity"] = [
            "F" if felt.fullmatch(c) else c for c in cells.text("intensity")
        ]
        return cells, "MSK"
    if kind == "cdi":
        _grade_dyfi(cells)
    return cells, "MMI" if header or kind == "cdi" else None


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
    if not data or not sheet.separator or vocabulary.find_header(head)[0] >= 3:
        return sheet, None
    left = min(filled[n][0] for n in data)
    width = max(filled[n][-1] for n in data) + 1 - left
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in head[data[0]])
    named = not any(_NUMBER.fullmatch(head[n][left]) for n in data)
    if numbers < 2 or named or width not in (3, 4):
        return sheet, None
    rows = [*[()] * data[0], *sheet.rows[data[0] :]]
    return replace(sheet, rows=rows), [*[""] * left, *_EQIAT[:width]]


def _grade_dyfi(table: Table) -> None:
    """Leave out the boxes that the USGS marks as suspect, and grade the rest by their responses."""
    suspect = table.numbers("suspect", 0, 1) == 1
    table.notice(
        suspect.nonzero()[0],
        tr("marked as suspect, and left out."),
    )
    table.keep((~suspect).nonzero()[0].tolist())
    if "responses" in table and "quality" not in table:
        responses = table.numbers("responses", 0, whole=True)
        table.cells["quality"] = ["C" if n < 3 else "B" if n < 10 else "A" for n in responses]
        table.headers["quality"] = table.headers["responses"]


def _choose_event(table: Table, event: str | int | None) -> None:
    codes = {cell: plain_code(cell) for cell in set(table.text("event"))}
    keys = [codes[cell] for cell in table.text("event")]
    events = [key for key in dict.fromkeys(keys) if key]
    listed = ", ".join(events[:_MOST_EVENTS_NAMED]) + ", ..." * (len(events) > _MOST_EVENTS_NAMED)
    if event is None:
        if len(events) > 1:
            cause = f"holds {len(events)} earthquakes. Choose one with --event: {listed}."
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
