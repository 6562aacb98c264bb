"""How corrections change the days that a diary has on record.

A diary's silence is a zero, but a letter's is not. So a source with no quiet day, one on record
that says nothing of shaking, is taken to cover only the days whose shocks it numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from felt_inverse.project.passages import Passage
from felt_inverse.project.sources.diaries import DiaryRead
from felt_inverse.records.calendar.dates import convert_date

_Row = dict[str, Any]


def with_passages(diary: DiaryRead, passages: Sequence[Passage]) -> DiaryRead:
    """The diary with its corrected passages, and the days that it then covers."""
    corrected = [each for each in passages if each.corrections]
    covered = {book: _days(diary, book) for book in {each.diary for each in corrected}}
    letters = {book for book, days in covered.items() if not _has_quiet_day(diary, book, days)}
    coverage = list(diary.coverage)
    felt = {(each.diary, each.date) for each in passages if each.is_counted}
    for each in diary.passages:
        if each.is_counted and each.diary in letters and (each.diary, each.date) not in felt:
            coverage = [part for row in coverage for part in _without(row, each)]

    doubtful = {(p.diary, p.date) for p in passages if p.leaves_gap and not p.corrections}
    # A chronicle covers no days, and must not come to cover only the corrected ones.
    sites = {row["site"] for row in diary.coverage}
    for passage in (each for each in corrected if each.date):
        is_settled = passage.leaves_gap and (passage.diary, passage.date) not in doubtful
        is_told = passage.is_counted and passage.site in sites
        if is_told and passage.diary in letters and passage.count == passage.read_count:
            is_told = bool(passage.read_date) and _jdn(passage.read_date) in covered[passage.diary]
        day = _jdn(passage.date)
        if (is_settled or is_told) and not any(a <= day <= b for a, b in diary.gaps):
            start, end = passage.whole_days(day, day)
            if passage.is_counted:
                start, end = min(start, passage.time), max(end, passage.time_end)
            place = {key: getattr(passage, key) for key in DiaryRead.PLACE}
            coverage.append(place | {"time": start, "time_end": end})
    return replace(diary, passages=tuple(passages), coverage=tuple(coverage))


def _jdn(time: str) -> int:
    return convert_date(time[:10]).jdn


def _days(diary: DiaryRead, book: str) -> set[int]:
    """A stretch ends at the dawn after its last day."""
    rows = (row for row in diary.coverage if row["diary"] == book)
    return {day for row in rows for day in range(_jdn(row["time"]), _jdn(row["time_end"]))}


def _has_quiet_day(diary: DiaryRead, book: str, days: set[int]) -> bool:
    spoken_of: set[int] = set()
    for each in (p for p in diary.passages if p.diary == book and p.date):
        first = _jdn(each.date)
        spoken_of.update(range(first, max(_jdn(each.time_end), first + 1)))
    return diary.source.continuous or bool(days - spoken_of)


def _without(row: _Row, passage: Passage) -> Iterator[_Row]:
    """What is left of a stretch without a passage's days."""
    first = _jdn(passage.date)
    start, end = passage.whole_days(first, max(_jdn(passage.time_end) - 1, first))
    if row["diary"] != passage.diary:
        yield row
        return
    if _jdn(row["time"]) < first:
        yield row | {"time_end": min(row["time_end"], start)}
    if _jdn(row["time_end"]) > _jdn(end):
        yield row | {"time": max(row["time"], end)}
