"""From transcribed pages to tables of reports, passages to review and covered days."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.geo import check_point
from felt_inverse.locale import tr
from felt_inverse.records.calendar import lunisolar
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.calendar.eras import eras
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.diary import coverage, rows
from felt_inverse.records.diary.days.entries import Entry, Splitter
from felt_inverse.records.diary.days.meanings import month_at
from felt_inverse.records.diary.itinerary import Itinerary
from felt_inverse.records.diary.shocks.judge import Judge
from felt_inverse.records.diary.shocks.mentions import Mention
from felt_inverse.records.diary.shocks.places import Names
from felt_inverse.records.diary.shocks.words import Words
from felt_inverse.records.diary.text.pages import Source, load
from felt_inverse.records.diary.text.transcript import Transcript
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.companions import write_together
from felt_inverse.records.tables.limits import refusal
from felt_inverse.records.tables.table import TableLike

if TYPE_CHECKING:
    import pandas as pd

_MOST_SHOWN = 3


@dataclass(frozen=True, eq=False)
class Diary:
    """What was read from a source; docs/diaries.md describes the columns of the three tables.

    ``pages`` maps each value of the column ``file`` to its path, in the order of reading.
    """

    reports: "pd.DataFrame"
    review: "pd.DataFrame"
    coverage: "pd.DataFrame"
    notices: tuple[Notice, ...]
    pages: Mapping[str, Path] = field(default_factory=dict)

    def save(self, path: PathLike) -> list[Path]:
        """Write the reports to ``path``, and NAME-review and NAME-coverage beside it."""
        others = {"review": self.review, "coverage": self.coverage}
        return write_together(path, self.reports, others)


def read_diary(
    files: PathLike | Sequence[PathLike],
    site: str,
    start: str,
    *,
    at: tuple[float, float] | None = None,
    sites: TableLike | None = None,
    moves: Mapping[str, str] | None = None,
    gaps: Sequence[tuple[str, str]] = (),
    continuous: bool = False,
    count_words: TableLike | None = None,
    size_words: TableLike | None = None,
    encoding: str | None = None,
) -> Diary:
    """Find the felt shocks in a transcribed diary, a set of letters or a compilation.

    Parameters
    ----------
    files
        Pages of plain text or TEI XML in order, or folders of them. A page that cannot be read is
        reported, and the others are read.
    site
        Where it was written. The extracts of a compilation name their own places.
    start
        The day on which the text opens.
    at, sites
        The site's latitude and longitude, or a table of places, if it is not a bundled town.
    moves
        Maps a date to the writer's site from that day on.
    gaps
        The first and last date of stretches whose silence is no evidence.
    continuous
        Whether a day without an entry is a day without a shock.
    count_words, size_words
        Tables that replace our values for words such as 度々 and 大.
    encoding
        The files' encoding, if it is not told rightly.

    Returns
    -------
    Diary
        The reports, the passages to review and the covered days.

    Examples
    --------
    >>> diary = read_diary("examples/synthetic-diary-nara.txt", "奈良", "天保11年3月10日")
    >>> diary.reports[["date", "count", "text"]].values.tolist()[1]
    ['1840-04-12', '7~8', '其後小ゆれ七八度あり']
    """
    import pandas as pd

    if at is not None:
        check_point(*at, "at")
    source = load(files, encoding)
    transcript = Transcript(source.pages)
    if transcript.text.isascii():
        raise refusal(next(iter(source.paths)), tr("has no Japanese text."))
    gazetteer, words = Gazetteer(sites, encoding), Words(count_words, size_words, encoding)
    opening, away = convert_date(start), coverage.parse_gaps(gaps)
    itinerary = Itinerary(gazetteer, site, at, moves or {})
    dated = Splitter(transcript, opening, _era(start, opening.jdn))
    marked = (name for page in source.pages if page for name in page.places)

    def is_here(name: str, entry: Entry) -> bool | None:
        return itinerary.is_here(name, itinerary.of(entry.section.place, entry.today))

    judge = Judge(transcript, dated.entries, words, Names({*gazetteer.names(), *marked}), is_here)
    mentions = sorted([*judge.mentions, *_queries(dated)], key=lambda mention: mention.start)
    recorded = coverage.recorded_days(dated.entries, mentions, continuous=continuous)
    recorded = {} if judge.is_chronicle else recorded
    unexplained = coverage.unexplained(mentions, recorded)
    for section, day in dated.broken_days:
        recorded.get(coverage.writer(section), set()).discard(day)
    for mention in unexplained:
        recorded[coverage.writer(mention.entry.section)].discard(
            mention.days.first if mention.days else 0
        )

    maker, is_gap = rows.Rows(source.name, transcript, words, itinerary), set(map(id, unexplained))
    reports, review = [], [rows.fault_row(*fault, source.name) for fault in source.faults]
    for mention in mentions:
        row = maker.mention(mention)
        if mention.is_counted:
            reports.append(row)
        if why := rows.why(mention):
            counted, gap = (
                "yes" if flag else "no" for flag in (mention.is_counted, id(mention) in is_gap)
            )
            review.append(row | {"counted": counted, "why": why, "gap": gap})
    early = rows.early_phases(mentions)
    stretches: list[list[object]] = []
    for key, days in recorded.items():
        kept = [day for day in days if not any(day in gap for gap in away)]
        stretches += maker.coverage(key, kept, early.get(key, {}))

    notices = [*source.notices, *_faults(source), *opening.notices]
    notices += [*words.notices, *itinerary.notices, *dated.notices]
    notices += _remarks(dated, judge, recorded, unexplained, len(stretches))
    return Diary(
        pd.DataFrame(reports, columns=rows.REPORT_COLUMNS),
        pd.DataFrame(review, columns=rows.REVIEW_COLUMNS),
        pd.DataFrame(stretches, columns=rows.COVERAGE_COLUMNS),
        tuple(dict.fromkeys([*notices, *gazetteer.notices])),
        source.paths,
    )


def _era(start: str, jdn: int) -> str:
    """The era for 同 to stand for until the text names one."""
    if jdn < lunisolar.months()[0].first_jdn:
        year = lunisolar.FIRST_YEAR
        raise InputError(
            tr("{start!r} is before {year}, where the calendar begins.", start=start, year=year)
        )
    year = month_at(jdn).year
    current = [era for era, (first, last) in eras().items() if first <= year <= last]
    return next((era for era in current if era in fold(start)), current[-1])


def _queries(dated: Splitter) -> list[Mention]:
    found = []
    for date, notice in dated.queries:
        entry = dated.entries[bisect_right(dated.entries, date.end, key=lambda e: e.start) - 1]
        found.append(Mention(date.start, date.end, entry, None))
        found[-1].weigh("heading", detail=notice)
    return found


def _faults(source: Source) -> list[Notice]:
    return [tr("{error} This page was left out.", error=error) for _, error in source.faults]


def _remarks(
    dated: Splitter,
    judge: Judge,
    recorded: Mapping[coverage.Writer, set[int]],
    unexplained: Sequence[Mention],
    stretches: int,
) -> list[Notice]:
    felt = {mention.days.first for mention in judge.mentions if mention.is_counted and mention.days}
    undated = sum(mention.reason == "undated" for mention in judge.mentions)
    books = {(section.book, section.place) for section in dated.sections if section.book}
    unplaced = sorted(book for book, place in books if not place)
    letters = sum(section.kind == "letter" for section in dated.sections)
    days = set().union(*recorded.values())
    conditions = {
        tr(
            "Nothing was counted, and {count} mentions have no day. Check --start, or put a "
            "line such as '@date 安政2年10月2日' before them.",
            count=undated,
        ): undated > 0 and not felt,
        tr(
            "{count} dates are in question in all: see the review list.", count=len(dated.queries)
        ): len(dated.queries) > _MOST_SHOWN,
        tr("No date heads any entry, so all the text was taken as the starting day's."): len(
            dated.entries
        )
        == 1
        and not letters
        and bool(felt),
        tr(
            "This was read as a chronicle: entries go under their places, and cover no days."
        ): judge.is_chronicle,
        tr(
            "This was read as a compilation of {count} sources, each under its own book and place.",
            count=len(books),
        ): bool(books),
        tr(
            "These books have no ○place, and were put at the given site: {books}.",
            books="、".join(unplaced[:10]),
        ): bool(unplaced),
        tr(
            "Letters or reports found: {count}. They cover only the days whose shocks they number.",
            count=letters,
        ): letters > 0,
        tr(
            "Passages that may tell of a shock but were not counted: {count}. Their days are "
            "gaps, not zeros; see the rows of the review list with gap = yes.",
            count=len(unexplained),
        ): bool(unexplained),
        tr(
            "White marks were read as shocks by day and black marks as shocks by night."
        ): judge.has_two_colours,
        tr(
            "Every entry has a shock, and the days between are taken as gaps. If the writer "
            "noted only days with shocks, use --continuous, or the counts will seem too high."
        ): stretches > max(2, len(recorded)) and days <= felt,
    }
    shown = [notice for _, notice in dated.queries[:_MOST_SHOWN]]
    return shown + [notice for notice, holds in conditions.items() if holds]
