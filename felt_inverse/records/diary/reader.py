"""From transcribed pages to tables of reports, doubts and covered days."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.geo import check_point
from felt_inverse.intensity import format_intensity
from felt_inverse.records.calendar import lunisolar, solar
from felt_inverse.records.calendar.dates import convert_date, format_time
from felt_inverse.records.calendar.eras import eras, japanese_text
from felt_inverse.records.calendar.glyphs import fold
from felt_inverse.records.calendar.hours import DAWN, clock
from felt_inverse.records.count_words import format_count
from felt_inverse.records.diary.context import Context
from felt_inverse.records.diary.entries import Splitter
from felt_inverse.records.diary.headings import month_at
from felt_inverse.records.diary.itinerary import Itinerary, Stay
from felt_inverse.records.diary.judge import Judge
from felt_inverse.records.diary.markup import Transcript, transcribe
from felt_inverse.records.diary.mentions import REASONS, Mention
from felt_inverse.records.diary.words import ANY_INTENSITY, Words
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.companions import write_together
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import read_bytes, refusal
from felt_inverse.records.tables.table import TableLike

if TYPE_CHECKING:
    import pandas as pd

MAX_CHARACTERS = 2_000_000
_PLACE = ["site", "latitude", "longitude", "diary"]
_REPORT = [
    *("site", "time", "time_end", "count", "intensity", "date", "japanese_date", "size_word"),
    *("text", "file", "line", "diary", "latitude", "longitude"),
    *("confidence", "span_start", "span_end", "book", "place"),
]


@dataclass(frozen=True, eq=False)
class Diary:
    """What was read from a diary; docs/diaries.md describes the columns of the three tables."""

    reports: "pd.DataFrame"
    review: "pd.DataFrame"
    coverage: "pd.DataFrame"
    notices: tuple[Notice, ...]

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
    """Read the pages of one diary, in order, kept at ``site`` and opening on the date ``start``.

    The site is placed by ``at`` (latitude, longitude), the table ``sites`` or the bundled towns.
    ``moves`` maps a date to the site from that day on. Days with an entry count as covered, or all
    from first to last if the record is ``continuous``; ``gaps`` (first and last date) do not.
    """
    import pandas as pd

    if at is not None:
        check_point(*at, "at")
    paths = [Path(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    transcript, notices = _load(paths, encoding)
    gazetteer, words = Gazetteer(sites, encoding), Words(count_words, size_words, encoding)
    opening = convert_date(start)
    itinerary = Itinerary(gazetteer, site, at, moves or {})
    diary = Splitter(transcript, opening, _era(start, opening.jdn))
    context = Context(transcript.text, set(gazetteer.names()))
    judge = Judge(transcript.text, diary, words, context, itinerary.is_here)
    headings = [
        Mention(start, end, None, is_counted=False, doubt="heading", detail=notice)
        for start, end, notice in diary.doubts
    ]
    reports, review = [], []
    for mention in sorted([*judge.mentions, *headings], key=lambda mention: mention.start):
        row = _row(mention, transcript, words, itinerary) | {"diary": paths[0].stem}
        if mention.is_counted:
            reports.append(row)
        if mention.doubt:
            reason = f"{mention.doubt}: {mention.detail or REASONS[mention.doubt]}"
            verdict = {"counted": "yes" if mention.is_counted else "no", "why": reason}
            review.append(row | verdict)
    days = _covered_days(diary, judge.mentions, gaps, continuous=continuous)
    # An entry that tells of the small hours before its dawn covers them too.
    early: dict[int, float] = {}
    for mention in judge.mentions:
        if mention.is_counted and mention.days:
            early[mention.days.first] = min(early.get(mention.days.first, DAWN), mention.phases[0])
    coverage = [
        [
            *stay.columns,
            paths[0].stem,
            _time(first, early.get(first, DAWN), stay),
            _time(end, DAWN, stay, last=True),
        ]
        for stay, first, end in itinerary.stretches(days)
    ]
    notices += [*opening.notices, *gazetteer.notices, *words.notices, *itinerary.notices]
    notices += [*diary.notices, *_remarks(diary, judge, days, len(coverage))]
    return Diary(
        pd.DataFrame(reports, columns=[*_REPORT, "passage"]),
        pd.DataFrame(review, columns=["counted", "why", "passage", *_REPORT]),
        pd.DataFrame(coverage, columns=[*_PLACE, "time", "time_end"]),
        tuple(dict.fromkeys(notices)),
    )


def _era(start: str, jdn: int) -> str:
    """The era for 同 to stand for until the text names one."""
    if jdn < lunisolar.months()[0].first_jdn:
        raise InputError(f"{start!r} is before {lunisolar.FIRST_YEAR}, where the calendar begins.")
    year = month_at(jdn).year
    current = [era for era, (first, last) in eras().items() if first <= year <= last]
    return next((era for era in current if era in fold(start)), current[-1])


def _load(paths: list[Path], encoding: str | None) -> tuple[Transcript, list[Notice]]:
    texts, notices, size = [], [], 0
    if not paths or len({path.resolve() for path in paths}) < len(paths):
        raise InputError("Give at least one page, and each page once.")
    for path in paths:
        content = read_bytes(path)
        if content.startswith(b"PK\x03\x04"):
            raise refusal(path.name, "is a Word, Excel or zip file. Save it as plain text.")
        text, doubts = decode(content, path.name, encoding)
        if (size := size + len(text)) > MAX_CHARACTERS:
            cause = f"takes the diary past {MAX_CHARACTERS:,} characters, the limit. Split it."
            raise refusal(path.name, cause)
        texts.append((path.name, text))
        notices += doubts
    transcript = transcribe(texts)
    if transcript.text.isascii():
        raise refusal(paths[0].name, "has no Japanese text.")
    return transcript, notices


def _time(jdn: int, phase: float, stay: Stay, *, last: bool = False) -> str:
    """To the minute. An end names its last minute, so that one day does not overlap the next."""
    return format_time(clock(jdn, phase, stay.latitude, stay.longitude) - last / 1440)[:-3]


def _row(
    mention: Mention, transcript: Transcript, words: Words, itinerary: Itinerary
) -> dict[str, Any]:
    line, days = transcript.line(mention.named_at or mention.start), mention.days
    stay = itinerary.at(mention.place) if mention.place else itinerary.on(days.first if days else 0)
    row = dict(zip(_PLACE, stay.columns, strict=False)) | {
        "count": format_count(*mention.count),
        "intensity": format_intensity(*words.sizes.get(mention.size, ANY_INTENSITY)),
        "size_word": mention.size,
        "text": transcript.original(mention.start, mention.end),
        "file": line.file,
        "line": line.number,
        "confidence": (0.6 if mention.doubt else 0.9) if mention.is_counted else 0.2,
        "book": "",
        "place": mention.place,
        "passage": transcript.passage(mention.start, mention.end),
    }
    anchor = mention.named_at or mention.start
    row["span_start"], row["span_end"] = transcript.span(mention.start, mention.end, anchor)
    if days is None:
        return row
    return row | {
        "time": _time(days.first, mention.phases[0], stay),
        "time_end": _time(days.end - 1, mention.phases[1], stay, last=True),
        "date": solar.gregorian(days.first).isoformat(),
        "japanese_date": japanese_text(days.first),
    }


def _covered_days(
    diary: Splitter, mentions: list[Mention], gaps: Sequence[tuple[str, str]], *, continuous: bool
) -> set[int]:
    spans = [
        entry.days
        for entry in diary.entries
        if entry.days and entry.days.unit == "day" and not diary.is_chronicle
    ]
    spans += [m.days for m in mentions if m.is_counted and m.days and m.days.unit == "month"]
    days = {day for span in spans for day in range(span.first, span.end)}
    if continuous and days:
        days = set(range(min(days), max(days) + 1))
    for first, last in gaps:
        since, until = convert_date(first).jdn, convert_date(last).last_jdn
        if until < since:
            raise InputError(f"The gap from {first} to {last} ends before it starts.")
        days = {day for day in days if not since <= day <= until}
    return days


def _remarks(diary: Splitter, judge: Judge, days: set[int], stretches: int) -> list[Notice]:
    remarks = [notice for _, _, notice in diary.doubts[:3]]
    felt = {mention.days.first for mention in judge.mentions if mention.is_counted and mention.days}
    left_out = sum(not m.is_counted and m.doubt == "undated" for m in judge.mentions)
    conditions = {
        Notice(
            f"Nothing was counted, and {left_out} mentions have no day. Check --start, or put a "
            "line such as '@date 安政2年10月2日' before them.",
            f"日付の定まらない記述が {left_out} 件あり、何も数えていません。--start を確認するか、"
            "直前に「@date 安政2年10月2日」のような行を入れてください。",
        ): left_out > 0 and not felt,
        Notice(
            f"{len(diary.doubts)} dates are doubtful in all: see the review list.",
            f"疑わしい日付が全部で {len(diary.doubts)} 件あります。要確認リストを見てください。",
        ): len(diary.doubts) > 3,
        Notice(
            "No date heads any entry, so all the text was taken as the starting day's.",
            "日付の見出しがないため、全文を開始日の記事として読みました。",
        ): len(diary.entries) == 1 and bool(days),
        Notice(
            "This was read as a chronicle: entries go under their places, and cover no days.",
            "年代記として読みました。記事は本文の地名に割り当て、記録期間は付けていません。",
        ): diary.is_chronicle,
        Notice(
            "White marks were read as shocks by day and black marks as shocks by night.",
            "白丸を昼の地震、黒丸を夜の地震として読みました。",
        ): judge.has_two_colours,
        Notice(
            "Every entry has a shock, and the days between are taken as gaps. If the writer "
            "noted only days with shocks, use --continuous, or the counts will seem too high.",
            "地震のない日の記事がなく、間の日は欠測としました。地震の日だけを記した記録なら "
            "--continuous を指定してください。",
        ): stretches > 2 and days <= felt,
    }
    return remarks + [notice for notice, holds in conditions.items() if holds]
