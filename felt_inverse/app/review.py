"""The second view: each passage on its page, the least certain first, beside the days' counts."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from felt_inverse.app.bench import Bench, Done, Form
from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.project.folder import workings
from felt_inverse.project.passages import Passage
from felt_inverse.project.reading import Workings
from felt_inverse.project.sources.anchors import TAG, Page
from felt_inverse.project.sources.diaries import DiaryRead
from felt_inverse.project.tracing import correction_of, remark_on
from felt_inverse.records.calendar import solar
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.eras import japanese_text
from felt_inverse.records.count_words import format_count, parse_count

_QUEUE_REACH, _LINES_REACH, _DAYS_REACH = 40, 150, 30


@dataclass(frozen=True)
class Piece:
    """A stretch of one line: plain text, or the words of a passage."""

    start: int
    text: str
    passage: Passage | None


@dataclass(frozen=True)
class Day:
    """One day of a diary at a site."""

    date: str
    written: str
    """As a correction would give it."""
    japanese: str
    count: str
    is_covered: bool
    first: Passage | None


def key_of(passage: Passage) -> str:
    """Names a passage in an address. It outlasts corrections, but not edits above it."""
    parts = passage.source, passage.file, passage.start, passage.read_date
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:12]


def _window(reading: Workings) -> range | None:
    if not reading.settings.main_shock:
        return None
    moment = convert_date(reading.settings.main_shock)
    return range(moment.jdn, int(moment.start_day + (reading.counted.window_days or 30) - 0.3) + 1)


def queue(reading: Workings) -> list[Passage]:
    """The least certain first, but those in the window before the rest. Corrections move none."""
    window = _window(reading)
    first, last = (solar.gregorian(window[at]).isoformat() if window else "" for at in (0, -1))

    def rank(passage: Passage) -> tuple[bool, bool, float]:
        is_outside = bool(window and passage.read_date) and not first <= passage.read_date <= last
        return is_outside, not passage.leaves_gap, abs(passage.confidence - 0.5)

    on_pages = (p for diary in reading.diaries.values() for p in diary.passages if p.file)
    counted = {(p.source, p.file, p.start, p.read_date): p for p in reading.passages}
    return sorted((counted[p.source, p.file, p.start, p.read_date] for p in on_pages), key=rank)


def _lines(page: Page, marked: Sequence[Passage], middle: int) -> Iterator[tuple[int, list[Piece]]]:
    """The lines about the middle one. Of passages that overlap, the first in ``marked`` shows."""
    starts = [*page.starts, len(page.text) + 1]
    numbers = range(max(middle - _LINES_REACH, 1), min(middle + _LINES_REACH, len(page.starts)) + 1)
    first, last = starts[numbers[0] - 1], starts[numbers[-1]]
    near = [each for each in marked if each.start < last and each.end > first]
    is_xml = re.match(r"\s*<(\?xml|TEI|tei)", page.text)
    tags = [tag.span() for tag in TAG.finditer(page.text, first, last)] if is_xml else []
    for number in numbers:
        start, end = starts[number - 1], starts[number] - 1
        here = [each for each in near if each.start < end and each.end > start]
        hidden = [(a, b) for a, b in tags if a < end and b > start]
        edges = {
            start,
            end,
            *(e for p in here for e in (p.start, p.end)),
            *(e for t in hidden for e in t),
        }
        pieces = [
            Piece(a, page.text[a:b], next((p for p in here if p.start <= a < p.end), None))
            for a, b in pairwise(sorted(edge for edge in edges if start <= edge <= end))
            if not any(since <= a < until for since, until in hidden)
        ]
        if not is_xml or any(piece.text.strip() for piece in pieces):
            yield number, pieces


def _days(reading: Workings, diary: DiaryRead, site: str, date: str) -> Iterator[Day]:
    """The window's days, or if it is long or elsewhere, those about a date."""
    middle = convert_date(date).jdn if date else None
    days = _window(reading)
    if middle is not None and (not days or middle not in days):
        days = range(middle - 3, middle + 8)
    if not days:
        return
    at = days.index(middle) if middle is not None else 0
    spans = [(row["time"], row["time_end"]) for row in diary.coverage if row["site"] == site]
    by_date: dict[str, list[Passage]] = {}
    for passage in diary.passages:
        if passage.site == site:
            by_date.setdefault(passage.date, []).append(passage)
    for jdn in days[max(at - _DAYS_REACH, 0) : at + _DAYS_REACH + 1]:
        day = solar.gregorian(jdn).isoformat()
        passages = by_date.get(day, [])
        bounds = [parse_count(p.count or ">=0") for p in passages if p.is_counted]
        total = format_count(sum(low for low, _ in bounds), sum(high for _, high in bounds))
        is_covered = any(start <= f"{day}T12" <= end for start, end in spans)
        written, first = japanese_text(jdn) or day, next((p for p in passages if p.file), None)
        short = re.sub(r"^.*年\)?", "", written)
        yield Day(day, written, short, total, is_covered or bool(bounds), first)


def view(bench: Bench, reading: Workings, query: Form) -> dict[str, Any]:
    """What ``review.html`` shows: a passage, or else a page that was asked for."""
    passages = queue(reading)
    pages = [(diary, file) for diary in reading.diaries.values() for file in diary.pages]
    values: dict[str, Any] = {"unapplied": [each for each in reading.outcomes if each.problem]}
    if not pages:
        return values | {"diary": None}
    current = next((p for p in passages if key_of(p) == query["at"]), None)
    if current is None and not query["page"]:
        current = next(
            (p for p in passages if not p.corrections), passages[0] if passages else None
        )
    diary, file = pages[min(query.whole("page"), len(pages) - 1)]
    if current:
        diary, file = reading.diaries[current.source], current.file
    page = diary.pages[file]
    line = current.line if current else min(query.whole("line"), len(page.starts))
    marked = [p for p in (current, *diary.passages) if p and p.file == file]
    at = passages.index(current) if current else 0
    site = current.site if current else diary.stays[0]
    town = next((p.town for p in reading.passages if p.town and p.site == site), site)
    counts, main_shock = reading.counts, reading.settings.main_shock
    return values | {
        "diary": diary,
        "file": file,
        "pages": [(each.name, name) for each, name in pages],
        "page": pages.index((diary, file)),
        "lines": list(_lines(page, marked, line)),
        "earlier": line - _LINES_REACH - 1,
        "later": line + _LINES_REACH + 1 if line + _LINES_REACH < len(page.starts) else 0,
        "remarks": [each for each in diary.remarks if each.file == file],
        "current": current,
        "queue": passages[max(at - _QUEUE_REACH, 0) : at + _QUEUE_REACH + 1],
        "checked": sum(bool(each.corrections) for each in passages),
        "all": len(passages),
        "neighbours": [
            passages[(at + step * bool(current)) % len(passages)] for step in (-1, 1) if passages
        ],
        "site": site,
        "site_count": next(map(str, counts["count"][counts["site"] == town]), None),
        "days": list(_days(reading, diary, site, current.date if current else "")),
        "first_day": main_shock and convert_date(main_shock).gregorian,
        "key_of": key_of,
        "remark_on": lambda passage: remark_on(passage, reading),
        "correction_of": lambda passage: correction_of(passage, reading),
    }


def _passage(bench: Bench, form: Form) -> tuple[Passage, list[Passage]]:
    """The passage meant, and those after it in the queue."""
    passages = queue(workings(bench.project))
    for at, passage in enumerate(passages):
        if key_of(passage) == form["at"]:
            return passage, passages[at + 1 :] + passages[:at]
    raise InputError(tr("That passage is not on a diary's page as it now stands."))


def correct(bench: Bench, form: Form) -> Done:
    """Accept, reject, recount or redate. The first two go on to the next passage."""
    passage, following = _passage(bench, form)
    action, options = form["action"], {key: form[key] for key in ("count", "date", "note")}
    bench.project.correct(action, passage, **options)
    unchecked = (each for each in following if not each.corrections)
    shown = next(unchecked, passage) if action in ("accept", "reject") else passage
    message = tr("Saved: {text} is counted.", text=passage.text[:30])
    if action == "reject":
        message = tr("Saved: {text} is not counted.", text=passage.text[:30])
    return Done(message, {"at": key_of(shown)})


def add_shock(bench: Bench, form: Form) -> Done:
    """Shocks that the reader missed."""
    where = form["diary"], form["file"], form.whole("line"), form["text"]
    options: dict[str, Any] = {key: form[key] for key in ("count", "site", "note")}
    bench.project.add_shock(*where, form["date"], **options, start=form.whole("start"))
    reading = workings(bench.project)
    added = (p for p in reading.passages if max(reading.corrections) in p.corrections)
    message = tr("Saved: {text} is counted.", text=form["text"][:30])
    return Done(message, {"at": next(map(key_of, added), "")})


def withdraw(bench: Bench, form: Form) -> Done:
    """Remove a passage's corrections, or one row that applies nowhere."""
    rows = [form.whole("row")] if form["row"] else _passage(bench, form)[0].corrections
    bench.project.withdraw(rows)
    return Done(tr("The correction was removed."))


ACTIONS = (correct, add_shock, withdraw)
