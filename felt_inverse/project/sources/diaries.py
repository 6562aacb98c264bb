"""One diary of a project, as the reader finds it. Whatever goes wrong stays within that diary."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import tr, translated
from felt_inverse.project.passages import Passage, from_row
from felt_inverse.project.paths import files_under, inside
from felt_inverse.project.settings import DiarySource
from felt_inverse.project.sources.anchors import Page
from felt_inverse.project.sources.sites import Places
from felt_inverse.records.calendar.dates import convert_date
from felt_inverse.records.diary.reader import Diary, read_diary
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.decoding import decode
from felt_inverse.records.tables.limits import read_bytes

_NOT_SHAKING = ("heading", "travel", "bad page")
"""Reasons for a row of the review list that is about something else than a shock."""
_FLAGS = re.compile(r"--(start|continuous|encoding|move|gap)\b", re.ASCII)


@dataclass(frozen=True)
class Remark:
    """The reader's question about a line, such as a date that does not fit."""

    file: str
    line: int
    text: str


@dataclass(frozen=True, eq=False)
class DiaryRead:
    """A diary's pages, passages and covered days; or the ``error`` that kept it from being read."""

    PLACE: ClassVar = ("site", "latitude", "longitude", "diary")

    source: DiarySource
    error: str = ""
    pages: Mapping[str, Page] = field(default_factory=dict)
    passages: tuple[Passage, ...] = ()
    coverage: tuple[dict[str, Any], ...] = ()
    remarks: tuple[Remark, ...] = ()
    warnings: tuple[str, ...] = ()
    gaps: tuple[tuple[int, int], ...] = ()
    """The first and last day number of each stretch that the project puts off the record."""

    @property
    def name(self) -> str:
        """As ``project.toml`` has it."""
        return self.source.name

    @property
    def stays(self) -> list[str]:
        """The writer's home, and the places moved to."""
        return [self.source.site or unsited(self.name), *(site for _, site in self.source.moves)]

    @property
    def lacks_site(self) -> bool:
        """Whether it needs a site and has none. A compilation names its own."""
        sites = {passage.site for passage in self.passages} | {row["site"] for row in self.coverage}
        return not self.source.site and (not sites or unsited(self.name) in sites)

    def site_on(self, jdn: int) -> str:
        """Where the writer was on a day."""
        moves = sorted((convert_date(date).jdn, site) for date, site in self.source.moves)
        return [self.stays[0], *(site for since, site in moves if since <= jdn)][-1]


def unsited(name: str) -> str:
    """What stands for the site of a diary that has none yet. No gazetteer knows it."""
    return f"({name})?"


def diary_files(folder: Path, source: DiarySource) -> list[Path]:
    """Every file that reading the diary may open."""
    names = filter(None, (*source.path, source.count_words, source.size_words))
    return [file for name in names for file in files_under(folder, inside(folder, name))]


def read_source(folder: Path, source: DiarySource, main_shock: str, places: Places) -> DiaryRead:
    """Read one diary. One that has no ``start`` is taken to open on the day of the main shock."""
    try:
        return _read(folder, source, main_shock, places)
    except (InputError, OSError) as error:
        return DiaryRead(source, in_project_words(str(error), folder))


def in_project_words(message: str, folder: Path) -> Notice:
    """A reader's message, with settings in place of flags and paths from the project's folder."""

    def reworded(text: str) -> str:
        text = _FLAGS.sub(lambda flag: flag[1] + "s" * (flag[1] in ("move", "gap")), text)
        return text.replace(str(folder / "_")[:-1], "")

    return Notice(reworded(message), reworded(getattr(message, "ja", message)))


def _read(folder: Path, source: DiarySource, main_shock: str, places: Places) -> DiaryRead:
    diary_files(folder, source)
    warnings: list[str] = []
    if not (start := source.start):
        if not main_shock:
            raise InputError(
                tr("Give the main shock's date, and the day on which this text opens.")
            )
        opening = convert_date(main_shock)
        start = opening.japanese or opening.gregorian
        warnings.append(
            tr("No opening day is given, so the text was taken to open on {date}.", date=start)
        )
    words = [inside(folder, n) if n else None for n in (source.count_words, source.size_words)]
    stays = DiaryRead(source).stays
    diary = read_diary(
        [inside(folder, name) for name in source.path],
        stays[0],
        start,
        sites=places.table,
        moves=dict(source.moves),
        gaps=source.gaps,
        continuous=source.continuous,
        count_words=words[0],
        size_words=words[1],
        encoding=source.encoding or None,
    )
    # Pages that share a name go by their paths, which must not depend on where the folder is.
    names = {
        name: path.relative_to(folder).as_posix() if Path(name).is_absolute() else name
        for name, path in diary.pages.items()
    }
    pages, review = {}, zip(diary.review["file"], diary.review["why"], strict=True)
    bad = {name for name, why in review if why.startswith("bad page")}
    for name, path in diary.pages.items():
        if name not in bad:
            text = decode(read_bytes(path), name, source.encoding or None)[0]
            pages[names[name]] = Page(re.sub("\r\n?", "\n", text))
    passages, remarks = _passages(source.name, diary, names)
    sites = [*stays, *(passage.site for passage in passages)]
    warnings += _not_about_places(diary.notices, sites, places)
    return DiaryRead(
        source,
        pages=pages,
        passages=passages,
        coverage=tuple(diary.coverage.to_dict("records")),
        remarks=remarks,
        warnings=tuple(in_project_words(each, folder) for each in warnings),
        gaps=tuple((convert_date(a).jdn, convert_date(b).last_jdn) for a, b in source.gaps),
    )


def _key(row: dict[str, Any]) -> tuple[str, int, str]:
    return row["file"], row["span_start"], str(row["date"])


def _passages(
    source: str, diary: Diary, names: Mapping[str, str]
) -> tuple[tuple[Passage, ...], tuple[Remark, ...]]:
    passages, remarks, caveats = [], [], {}
    for row in diary.review.to_dict("records"):
        row["file"] = names[row["file"]]
        reason, _, words = row["why"].partition(": ")
        japanese = getattr(row["why"], "ja", "").partition(": ")[2]
        caveat = Notice(words, japanese) if japanese else translated(words)
        if reason in _NOT_SHAKING:
            remarks.append(Remark(row["file"], int(row["line"]), in_project_words(caveat, Path())))
        elif row["counted"] == "yes":
            caveats[_key(row)] = caveat, row.get("gap")
        else:
            passages.append(from_row(source, row, caveat, is_counted=False))
    for row in diary.reports.to_dict("records"):
        row["file"] = names[row["file"]]
        caveat, row["gap"] = caveats.get(_key(row), (Notice(""), "no"))
        passages.append(from_row(source, row, caveat, is_counted=True))
    order = {name: at for at, name in enumerate(names.values())}
    return tuple(sorted(passages, key=lambda p: (order[p.file], p.start))), tuple(remarks)


def _not_about_places(warnings: tuple[Notice, ...], sites: list[str], places: Places) -> list[str]:
    """The project tells of its places once, and not for each diary."""
    gazetteer = Gazetteer(places.table)
    causes = [gazetteer.why_not(site) for site in dict.fromkeys(sites) if not gazetteer.place(site)]
    told = gazetteer.warnings
    return [each for each in warnings if each not in told and not any(c in each for c in causes)]
