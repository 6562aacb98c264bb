"""Each count beside its passages: as sections of the report, and as a table."""

from collections.abc import Iterator, Sequence

import pandas as pd
from markupsafe import Markup

from felt_inverse.locale import Say, joined, tr
from felt_inverse.output.report import page
from felt_inverse.project.applying import Outcome
from felt_inverse.project.passages import Passage
from felt_inverse.project.paths import CORRECTIONS
from felt_inverse.project.reading import Workings
from felt_inverse.records.count_words import format_count

_WHY_LESS = {
    "main shock": tr("the main shock is not counted"),
    "merged": tr("another diary tells of the same shocks"),
    "outside": tr("outside the window"),
    "gap": tr("on a day that is not on record"),
    "weak": tr("below intensity 2"),
    "unplaced": tr("its site has no position"),
}
_ACTIONS = {
    "accept": tr("accepted"),
    "reject": tr("rejected"),
    "recount": tr("recounted"),
    "redate": tr("redated"),
    "add": tr("added"),
}
_COLUMNS = (
    *("file", "line", "text", "count", "date", "japanese_date", "time", "time_end", "intensity"),
    *("confidence", "adds", "read_date"),
)


def shown_count(count: str) -> str:
    """A count as it is printed.

    >>> shown_count("7~8"), shown_count(">=10"), shown_count("")
    ('7–8', '≥10', '?')
    """
    return count.replace("~", "–").replace(">=", "≥") or "?"


def correction_of(passage: Passage, reading: Workings) -> str:
    """What a person did to a passage; empty if nothing."""
    rows = [reading.corrections[row] for row in passage.corrections]
    if rows and rows[-1].action == "reject":
        rows = rows[-1:]
    else:
        rows = [row for row in rows if row.action not in ("accept", "reject")] or rows[-1:]
    notes = dict.fromkeys(row.note for row in rows if row.note)
    return joined([*dict.fromkeys(_ACTIONS[row.action] for row in rows), *notes])


def remark_on(passage: Passage, reading: Workings) -> str:
    """Why a passage adds what it does."""
    first = correction_of(passage, reading) or passage.caveat
    return joined(
        filter(None, [first, _WHY_LESS.get(passage.why_less, passage.why_less)]), tr("; ")
    )


def passages_block(passages: Sequence[Passage], reading: Workings, say: Say) -> Markup:
    """Some passages as a table."""
    columns = {
        say("File and line"): [_where(p) for p in passages],
        say("Date"): [p.japanese_date or p.date for p in passages],
        say("Words"): [p.text for p in passages],
        say("Shocks"): [shown_count(p.count) if p.is_counted else "" for p in passages],
        say("Counted"): [shown_count(p.adds) for p in passages],
        say("Remark"): [say.shown(remark_on(p, reading)) for p in passages],
    }
    return page.table({header: cells for header, cells in columns.items() if any(cells)})


def _where(passage: Passage) -> str:
    if not passage.file:
        return f"{CORRECTIONS}:{passage.corrections[0]}"
    file = passage.file
    if file.rpartition(".")[0] != passage.source:
        file = f"{passage.source}/{file}"
    return f"{file}:{passage.line}" if passage.line else file


def report_sections(reading: Workings, say: Say) -> list[page.Section]:
    """The passages behind each count, and the corrections."""
    return [
        page.Section(say("Passages"), list(_by_site(reading, say))),
        page.Section(say("Corrections"), list(_corrections(reading.outcomes, say))),
    ]


def _by_site(reading: Workings, say: Say) -> Iterator[Markup]:
    if (counts := reading.counted.counts) is None:
        return
    yield page.paragraph(
        say(
            "Open a site for the passages behind its count, by file and line. Those that were not "
            "counted are listed too, with the reason."
        ),
        small=True,
    )
    rows = zip(counts.sites.site, counts.sites.label, counts.low, counts.high, strict=True)
    for site, label, low, high in rows:
        summary = say(
            "{site}: count {count}", site=label, count=shown_count(format_count(low, high))
        )
        if site in reading.settings.leave_out:
            summary = say("{summary} (switched off)", summary=summary)
        passages = reading.passages_of(site)
        silent = page.paragraph(say("Its record covers these days, and tells of no shock."))
        yield page.folded(summary, [passages_block(passages, reading, say) if passages else silent])


def _corrections(outcomes: Sequence[Outcome], say: Say) -> Iterator[Markup]:
    if not outcomes:
        return
    rows = [each.correction for each in outcomes]
    places = [(o.file or o.correction.file, o.line or o.correction.line) for o in outcomes]
    columns = {
        say("Row"): [str(row.row) for row in rows],
        say("Correction"): [say.shown(_ACTIONS.get(row.action, row.action)) for row in rows],
        say("File and line"): [":".join(map(str, filter(None, place))) for place in places],
        say("Words"): [row.text for row in rows],
        say("Shocks"): [row.count and shown_count(row.count) for row in rows],
        say("Date"): [row.date for row in rows],
        say("Note"): [row.note for row in rows],
        say("Not applied, because"): [say.shown(each.problem) for each in outcomes],
    }
    yield page.table({header: cells for header, cells in columns.items() if any(cells)})


def passages_frame(reading: Workings, say: Say) -> pd.DataFrame:
    """Every passage. Its ``diary``, ``file``, ``line``, ``text``, ``before`` and ``after`` are
    those that a correction takes.
    """
    rows = []
    for passage in reading.passages:
        diary = reading.diaries.get(passage.source)
        row = {"site": passage.town or passage.site, "diary": passage.source}
        row |= {name: getattr(passage, name) for name in _COLUMNS}
        row |= {"counted": "yes" if passage.is_counted else "no", "before": "", "after": ""}
        if diary and passage.file:
            anchor = diary.pages[passage.file].anchor(passage.start, passage.end)
            row |= {"text": anchor.text, "before": anchor.before, "after": anchor.after}
        rows.append(row | {"why": say.shown(remark_on(passage, reading))})
    columns = ["site", "diary", *_COLUMNS, "counted", "why", "before", "after"]
    return pd.DataFrame(rows, columns=columns)
