"""From corrected diaries and tables to the evidence for ``locate``, and back to each passage."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError
from felt_inverse.forward.omori import REFERENCE_DAYS
from felt_inverse.locale import tr
from felt_inverse.project.passages import Passage
from felt_inverse.project.paths import inside
from felt_inverse.project.settings import Settings
from felt_inverse.project.sources.diaries import DiaryRead, unsited
from felt_inverse.project.sources.sites import Places
from felt_inverse.project.sources.tables import TableRead, stacked
from felt_inverse.records.calendar.dates import format_time
from felt_inverse.records.count_words import format_count
from felt_inverse.records.diary.reader import Diary
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.tally.counting import Tally, tally

_REPORT = (*DiaryRead.PLACE, "time", "time_end", "count", "intensity", "text")
_COVERAGE = _REPORT[:6]


@dataclass(eq=False)
class Counted:
    """The evidence of every site, those that are switched off among them."""

    window_days: float | None = None
    tallied: Tally | None = None
    counts: Counts | None = None
    intensities: Intensities | None = None
    passages: list[Passage] = field(default_factory=list)
    """Those of the diaries, then the rows of the tables of counts and reports."""
    unplaced: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """A warning for each site that has no position."""
    refused: dict[str, str] = field(default_factory=dict)
    """Why a table that could be read does not go with the rest, by its name."""
    problem: str = ""
    """Why the diaries and reports could not be counted."""
    warnings: list[str] = field(default_factory=list)


def count(
    folder: Path,
    settings: Settings,
    diaries: Mapping[str, DiaryRead],
    tables: Sequence[TableRead],
    places: Places,
) -> Counted:
    """The window is the project's, or else the first that a table states."""
    stated = (each.data.window_days for each in tables if isinstance(each.data, Counts))
    counted = Counted(settings.window_days or next(filter(None, stated), None))
    read = [diary for diary in diaries.values() if not diary.error]
    counted.passages = [passage for diary in read for passage in diary.passages]
    _note_unplaced(counted, read, places)
    reports = [each for each in tables if isinstance(each.data, Reports)]
    try:
        _tally(counted, folder, settings, read, reports, places)
    except InputError as error:
        counted.problem = str(error)
    for table in tables:
        try:
            if isinstance(table.data, Counts):
                _add_counts(counted, table, table.data)
            elif isinstance(table.data, Intensities):
                _add_intensities(counted, table.data)
        except InputError as error:
            counted.refused[table.name] = str(error)
    return counted


def _note_unplaced(counted: Counted, diaries: Sequence[DiaryRead], places: Places) -> None:
    for diary in diaries:
        if diary.lacks_site:
            cause = tr("{name} is left out: say where it was written.", name=diary.name)
            counted.left_out.append(cause)
        names = [p.site for p in diary.passages if p.is_counted]
        for name in dict.fromkeys([*names, *(row["site"] for row in diary.coverage)]):
            if name == unsited(diary.name):
                continue
            if not places.gazetteer.place(name) and name not in counted.unplaced:
                counted.unplaced.append(name)
                counted.left_out.append(places.why_not(name))


def _tally(
    counted: Counted,
    folder: Path,
    settings: Settings,
    diaries: Sequence[DiaryRead],
    tables: Sequence[TableRead],
    places: Places,
) -> None:
    passages = counted.passages
    owners, rows = [], []
    for at, passage in enumerate(passages):
        if passage.is_counted and math.isnan(passage.latitude):
            passages[at] = replace(passage, why_less="unplaced")
        elif passage.is_counted:
            owners.append(at)
            # One table for them all is far quicker; the diaries are kept apart by their names.
            name = f"{passage.source}/{passage.diary}"
            rows.append({key: getattr(passage, key) for key in _REPORT} | {"diary": name})
    coverage = [
        row | {"diary": f"{diary.name}/{row['diary']}"}
        for diary in diaries
        for row in diary.coverage
        if not math.isnan(row["latitude"])
    ]
    if not (rows or coverage or tables):
        return
    if not settings.main_shock:
        raise InputError(tr("Give the date of the main shock, from which the shocks are counted."))
    frames = pd.DataFrame(rows, columns=_REPORT), None, pd.DataFrame(coverage, columns=_COVERAGE)
    together = Diary(*frames, ())
    counted.window_days = counted.window_days or REFERENCE_DAYS
    counted.tallied = tally(
        [together, *(inside(folder, table.source.path) for table in tables)],
        main_shock=settings.main_shock,
        window_days=counted.window_days,
        background=settings.background,
        sites=places.table,
    )
    counted.counts = read_counts(counted.tallied.counts)
    counted.warnings += counted.tallied.warnings
    for mention in counted.tallied.mentions.to_dict("records"):
        fate = {"town": mention["site"], "adds": mention["count"], "why_less": mention["why"]}
        if mention["table"]:
            passages.append(
                replace(_table_row(tables[mention["table"] - 1], mention["row"]), **fate)
            )
        else:
            at = owners[mention["row"]]
            passages[at] = replace(passages[at], **fate)


def _table_row(table: TableRead, at: int) -> Passage:
    data = table.data
    assert isinstance(data, Counts | Reports)
    text, file = data.sites.source[at], Path(table.source.path).name
    passage = Passage(table.name, file, table.rows[at], 0, 0, text, text, site=data.sites.site[at])
    if isinstance(data, Counts):
        return replace(passage, count=format_count(data.low[at], data.high[at]))
    written = format_count(data.count_low[at], data.count_high[at])
    return replace(passage, count=written, date=format_time(data.start_day[at])[:10])


def _add_counts(counted: Counted, table: TableRead, data: Counts) -> None:
    if data.window_days not in (None, counted.window_days):
        raise InputError(
            tr(
                "It counts {stated:g} days, and the project {window_days:g}. Counts of different "
                "windows cannot be compared.",
                stated=data.window_days,
                window_days=counted.window_days,
            )
        )
    taken = set() if counted.counts is None else set(counted.counts.sites.site)
    keys = [f"{key} ({table.name})" if key in taken else key for key in data.sites.site]
    data = replace(data, sites=replace(data.sites, site=np.array(keys, dtype=object)))
    counted.counts = data if counted.counts is None else stacked(counted.counts, data)
    counted.counts = replace(counted.counts, window_days=counted.window_days)
    for at, key in enumerate(keys):
        passage = _table_row(table, at)
        counted.passages.append(replace(passage, town=key, adds=passage.count))


def _add_intensities(counted: Counted, data: Intensities) -> None:
    if (first := counted.intensities) is not None and first.scale != data.scale:
        raise InputError(
            tr("Its intensities may be on another scale than those before it. Give each a scale.")
        )
    counted.intensities = data if first is None else stacked(first, data)
