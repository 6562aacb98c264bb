"""A project's folder: reading it, and changing its two files one step at a time."""

import hashlib
import os
from collections.abc import Callable, Collection, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar, cast

from tomlkit import TOMLDocument

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike, whole_file
from felt_inverse.locale import tr
from felt_inverse.project import editing
from felt_inverse.project.applying import apply_corrections
from felt_inverse.project.corrections import Correction, CorrectionsTable, plain_count
from felt_inverse.project.counting import count
from felt_inverse.project.passages import Passage
from felt_inverse.project.paths import CORRECTIONS, SETTINGS, inside, stamp
from felt_inverse.project.reading import ProjectReading, Workings
from felt_inverse.project.settings import (
    DiarySource,
    Point,
    Settings,
    TableSource,
    parse_document,
    read_settings,
)
from felt_inverse.project.sources import diaries, tables
from felt_inverse.project.sources.anchors import Page
from felt_inverse.project.sources.sites import Places
from felt_inverse.records.tables.limits import read_bytes

_Read = TypeVar("_Read")
_SAVED_AS = (".xlsx", ".xls", ".ods", ".txt", ".tsv")


def _changed_elsewhere(name: str) -> InputError:
    return InputError(
        tr("{name} was changed by another program, and was left as it is.", name=name)
    )


class Project:
    """A folder with a ``project.toml``. Each change is on disk when its method returns.

    Parameters
    ----------
    folder : path
        The folder, or its ``project.toml``.

    Examples
    --------
    >>> import tempfile
    >>> from felt_inverse.project.starting import init_project
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     project = init_project(folder, demo="diaries")
    ...     passage = project.read().passages_of("南都")[1]
    ...     project.correct("recount", passage, count="20", note="checked against the photograph")
    ...     project.read().passages_of("南都")[1].count
    '20'
    """

    def __init__(self, folder: PathLike) -> None:
        path = Path(folder).resolve()
        self.folder = path.parent if path.name == SETTINGS else path
        if not (self.folder / SETTINGS).is_file():
            raise InputError(
                tr(
                    "{folder}: has no project.toml. Start one with: felt-inverse init FOLDER",
                    folder=folder,
                )
            )
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    def __repr__(self) -> str:
        return f"Project({str(self.folder)!r})"

    def _cached(self, slot: str, key: Hashable, make: Callable[[], _Read]) -> _Read:
        if slot not in self._kept or self._kept[slot][0] != key:
            self._kept[slot] = key, make()
        value: _Read = self._kept[slot][1]
        return value

    def content(self, name: str) -> bytes:
        """One of the project's own files; empty if it does not exist.

        Returns
        -------
        bytes
        """
        path = inside(self.folder, name)
        return read_bytes(path) if path.exists() else b""

    def write(self, name: str, content: bytes, *, replacing: bytes) -> None:
        """Write one of the project's own files whole, unless it no longer holds ``replacing``."""
        with whole_file(inside(self.folder, name)) as scratch:
            with scratch.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if self.content(name) != replacing:
                raise _changed_elsewhere(name)

    def _settings(self, content: bytes) -> Settings:
        return self._cached("settings", content, lambda: read_settings(parse_document(content)))

    @property
    def settings(self) -> Settings:
        """What ``project.toml`` says now."""
        return self._settings(self.content(SETTINGS))

    def _stamps(self, source: DiarySource | TableSource) -> tuple[Hashable, ...]:
        try:
            if isinstance(source, DiarySource):
                return tuple(map(stamp, diaries.diary_files(self.folder, source)))
            return tuple(map(stamp, tables.table_files(self.folder, source)))
        except (InputError, OSError):
            return ()

    def _strays(self) -> list[str]:
        names = (Path(CORRECTIONS).with_suffix(suffix).name for suffix in _SAVED_AS)
        return [name for name in names if (self.folder / name).exists()]

    def revision(self) -> str:
        """A text that changes whenever the settings, the corrections or a source does.

        Returns
        -------
        str
        """
        state: list[object] = [self._strays()]
        with suppress(InputError):  # a file that is faulty changes when it is corrected
            state += [written := self.content(SETTINGS)]
            state += [self.content(CORRECTIONS)]
            settings = self._settings(written)
            state += map(self._stamps, settings.diaries)
            state += map(self._stamps, settings.tables)
        return hashlib.sha256(repr(state).encode(errors="replace")).hexdigest()[:20]

    def read(self) -> ProjectReading:
        """Read, correct and count the sources. Those that have not changed are not read again.

        Returns
        -------
        ProjectReading
            A source or a correction that cannot be used is among its warnings.
        """
        revision = self.revision()
        return self._cached("reading", revision, lambda: self._read(revision))

    def _read(self, revision: str) -> Workings:
        written, corrected = self.content(SETTINGS), self.content(CORRECTIONS)
        settings, table = self._settings(written), CorrectionsTable(corrected)
        named = tuple(settings.places.items())
        places = Places(settings.places)

        def source(each: DiarySource | TableSource) -> Any:
            key = each, self._stamps(each), named, settings.main_shock
            return self._cached(f"source {each.name}", key, lambda: read(each))

        def read(each: DiarySource | TableSource) -> object:
            if isinstance(each, DiarySource):
                return diaries.read_source(self.folder, each, settings.main_shock, places)
            return tables.read_source(self.folder, each, places)

        as_read = {each.name: source(each) for each in settings.diaries}
        cells = {each.name: source(each) for each in settings.tables}
        texts, outcomes = apply_corrections(as_read, table.corrections, places)
        strays = [
            tr("{name} is not read. Save its rows in {table}.", name=name, table=CORRECTIONS)
            for name in self._strays()
        ]
        return Workings(
            self.folder,
            revision,
            written + corrected,
            settings,
            places,
            texts,
            cells,
            tuple(outcomes),
            count(self.folder, settings, texts, list(cells.values()), places),
            (*strays, *table.warnings),
        )

    def correct(
        self,
        action: str,
        passage: Passage,
        *,
        count: str | int = "",
        date: str = "",
        site: str = "",
        note: str = "",
    ) -> None:
        """Add a row to the corrections table, in place of those without a note that it overrules.

        Parameters
        ----------
        action : {"accept", "reject", "recount", "redate"}
            All but ``reject`` make the passage count.
        passage : Passage
            One of ``read().passages``.
        count : str
            Such as ``3``, ``7~8`` or ``>=10``.
        date : str
            In any calendar. Without an hour, the passage keeps its own.
        site : str
            Where the shocks were felt, if not where the reader put them.
        note : str
            Your reason, which the report quotes.
        """
        diary = workings(self).diaries.get(passage.source)
        place = attrgetter("file", "start", "text", "read_date")
        now = [
            p for p in (diary.passages if diary else ()) if p.file and place(p) == place(passage)
        ]
        if not diary or not now:
            raise InputError(tr("That passage is not on a diary's page as it now stands."))
        row = Correction(action, diary.name, passage.file, count=str(count), date=date, site=site)
        row = replace(row, note=note, read_count=passage.read_count, read_date=passage.read_date)
        self._append(row, diary.pages[passage.file], passage.start, passage.end, now[0].corrections)

    def add_shock(
        self,
        diary: str,
        file: str,
        line: int,
        text: str,
        date: str,
        *,
        count: str | int = "1",
        site: str = "",
        note: str = "",
        start: int = 0,
    ) -> None:
        """Add shocks that the reader missed to the corrections table.

        Parameters
        ----------
        diary, file, line, text
            The diary's name, and the words on its page that tell of them.
        date, count, site, note
            As for :meth:`correct`.
        start : int
            Where the line has the words twice, the character of the page to look from.
        """
        read = workings(self).diaries.get(diary)
        if read is None or file not in read.pages:
            raise InputError(tr("Its page is not among those that were read."))
        page, marked = read.pages[file], [p for p in read.passages if p.file == file]
        spans = [(a, b) for a, b in page.occurrences(text) if page.line(a) == line and a >= start]
        if not spans:
            raise InputError(
                tr("Line {line} does not have the words {text!r}.", line=line, text=text)
            )
        free = [(a, b) for a, b in spans if not any(p.start < b and a < p.end for p in marked)]
        if not free:
            raise InputError(tr("Those words are marked already. Accept or recount that passage."))
        row = Correction("add", diary, file, count=str(count), date=date, site=site, note=note)
        self._append(row, page, *free[0])

    def _append(
        self, row: Correction, page: Page, start: int, end: int, earlier: Collection[int] = ()
    ) -> None:
        anchor, reading = page.anchor(start, end), workings(self)
        row = replace(row, text=anchor.text, before=anchor.before, after=anchor.after)
        row = replace(row, line=str(anchor.line), count=row.count and plain_count(row.count))
        found = page.find(anchor)
        if not found or found.end <= start or found.start >= end:
            raise InputError(tr("The line repeats those words too often to tell them apart."))
        if problem := apply_corrections(reading.diaries, [row], reading.places)[1][0].problem:
            raise InputError(problem)
        before = self.content(CORRECTIONS)
        if not reading.rests_on(before):
            raise _changed_elsewhere(CORRECTIONS)
        # With no rows that disagree, the table may be sorted at will.
        spent = [number for number in earlier if row.supersedes(reading.corrections[number])]
        self.write(CORRECTIONS, CorrectionsTable(before).with_row(row, spent), replacing=before)

    def withdraw(self, rows: Collection[int]) -> None:
        """Remove rows of the corrections table, such as a passage's ``corrections``."""
        before = self.content(CORRECTIONS)
        table = CorrectionsTable(before)
        kept = table.without_rows({each.row for each in table.corrections} & set(rows))
        self.write(CORRECTIONS, kept, replacing=before)

    def _edit(self, change: Callable[[TOMLDocument], str]) -> None:
        before = self.content(SETTINGS)
        after = change(parse_document(before)).encode(errors="replace")
        self._settings(after)
        self.write(SETTINGS, after, replacing=before)

    def configure(self, **settings: Any) -> None:
        """Change ``title``, or any of ``[earthquake]`` and ``[analysis]``. None removes one."""
        self._edit(lambda document: editing.set_values(document, settings))

    def place(self, name: str, where: Point | str | None) -> None:
        """Put a site at a latitude and longitude, or at a gazetteer's key. None takes it back."""
        self._edit(lambda document: editing.set_place(document, name, where))

    def add_diary(self, path: PathLike | Sequence[str], **settings: Any) -> None:
        """List pages that are in the folder, with ``site``, ``start`` or other settings."""
        self._add("diary", path, settings)

    def add_table(self, path: PathLike, **settings: Any) -> None:
        """List a table that is in the folder, with its ``kind`` or other settings."""
        self._add("table", path, settings)

    def _add(self, heading: str, path: Any, settings: dict[str, Any]) -> None:
        def relative(name: PathLike) -> str:
            return inside(self.folder, Path(name)).relative_to(self.folder).as_posix()

        paths = list(map(relative, path)) if isinstance(path, list | tuple) else relative(path)
        values = {"path": paths} | settings
        self._edit(lambda document: editing.add_source(document, heading, values))

    def change_source(self, name: str, /, **settings: Any) -> None:
        """Change the settings of a diary or a table. None removes one."""
        self._edit(lambda document: editing.change_source(document, name, settings))

    def remove_source(self, name: str) -> None:
        """Take a diary or a table off the list. Its files and its corrections stay."""
        self._edit(lambda document: editing.remove_source(document, name))


def workings(project: Project) -> Workings:
    """:meth:`Project.read`, for the parts of this package that need more than it promises."""
    return cast(Workings, project.read())
