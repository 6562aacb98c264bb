"""A project as its files stand at one moment."""

import hashlib
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from felt_inverse.api import Result, locate
from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import joined, tr
from felt_inverse.project.applying import Outcome
from felt_inverse.project.corrections import Correction
from felt_inverse.project.counting import Counted
from felt_inverse.project.passages import Passage
from felt_inverse.project.paths import SETTINGS, files_under, inside
from felt_inverse.project.settings import Settings
from felt_inverse.project.sources.diaries import DiaryRead
from felt_inverse.project.sources.sites import Places
from felt_inverse.project.sources.tables import TableRead
from felt_inverse.records.observations.arrays import Counts, Intensities
from felt_inverse.records.observations.counts import counts_frame
from felt_inverse.records.tables.origin import Origin

_Rows = TypeVar("_Rows", Counts, Intensities)


@dataclass(frozen=True, eq=False, repr=False)
class ProjectReading:
    """A project's sources, read, corrected and counted.

    Attributes
    ----------
    settings : Settings
        What ``project.toml`` says.
    outcomes : tuple of Outcome
        For each row of the corrections table, where it applies, or the ``problem`` with it.
    revision : str
        Changes whenever one of the project's files does.

    Examples
    --------
    >>> import tempfile
    >>> from felt_inverse.project.starting import init_project
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     reading = init_project(folder, demo="diaries").read()
    >>> passage = reading.passages_of("水口")[1]
    >>> passage.file, passage.line > 0
    ('minakuchi.txt', True)
    """

    folder: Path
    revision: str
    _written: bytes
    """``project.toml`` and the corrections table."""
    settings: Settings
    _places: Places
    _diaries: Mapping[str, DiaryRead]
    _tables: Mapping[str, TableRead]
    outcomes: tuple[Outcome, ...]
    _counted: Counted
    _remarks: tuple[str, ...]
    """About the project's own files."""

    @property
    def passages(self) -> list[Passage]:
        """Every passage that the reader or a correction has marked, then the tables' rows."""
        return self._counted.passages

    def passages_of(self, site: str) -> list[Passage]:
        """The passages behind a site's count, with those that were left out of it.

        Returns
        -------
        list of Passage
            Their ``adds`` sum to the count.
        """
        return self._by_town.get(site, [])

    @cached_property
    def sha256(self) -> str:
        """Of the settings, the corrections and the sources together."""
        digest = hashlib.sha256(self._written)
        texts = [page.text for diary in self._diaries.values() for page in diary.pages.values()]
        texts += [each.data.sites.origin.sha256 for each in self._tables.values() if each.data]
        for text in texts:
            digest.update(text.encode(errors="replace") + b"\0")
        return digest.hexdigest()

    @cached_property
    def corrections(self) -> dict[int, Correction]:
        """The corrections table, by row."""
        return {each.correction.row: each.correction for each in self.outcomes}

    @cached_property
    def _by_town(self) -> dict[str, list[Passage]]:
        towns = {(p.source, p.site): p.town for p in self.passages if p.town}
        found: dict[str, list[Passage]] = {}
        for passage in self.passages:
            town = passage.town or towns.get((passage.source, passage.site), passage.site)
            found.setdefault(town, []).append(passage)
        return found

    @property
    def counts(self) -> pd.DataFrame:
        """The counts table, without the sites in ``leave_out``."""
        counts = _without(self._counted.counts, self.settings.leave_out)
        columns = ["site", "latitude", "longitude", "count"]
        return pd.DataFrame(columns=columns) if counts is None else counts_frame(counts)

    @property
    def reports(self) -> pd.DataFrame | None:
        """The merged mentions behind the counts, without the sites in ``leave_out``."""
        if self._counted.tallied is None:
            return None
        rows = self._counted.tallied.reports
        rows = rows[~rows["site"].isin(self.settings.leave_out)]
        return rows if len(rows) else None

    def error_of(self, name: str) -> str:
        """Why a source is left out; empty if it is not."""
        source = self._diaries.get(name) or self._tables[name]
        return source.error or self._counted.refused.get(name, "")

    @property
    def losses(self) -> list[str]:
        """The warnings that tell of something given but not used."""
        errors = ((name, self.error_of(name)) for name in (*self._diaries, *self._tables))
        return [
            *self._remarks,
            *(each.warning for each in self.outcomes if each.problem),
            *(
                tr("{name} is left out. {cause}", name=n, cause=cause)
                for n, cause in errors
                if cause
            ),
            *self._counted.left_out,
        ]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Every caveat on the sources and the corrections, the weightiest first."""
        found = [self.settings.note, *self.losses]
        sites = [each.sites for each in (self._counted.counts, self._counted.intensities) if each]
        known = {site for each in sites for site in each.site}
        if off := [site for site in self.settings.leave_out if site in known]:
            found.append(tr("Switched off in the project: {sites}.", sites=joined(off)))
        if strangers := [site for site in self.settings.leave_out if site not in known]:
            found.append(
                tr("leave_out names no site that is in use: {sites}.", sites=joined(strangers))
            )
        found += [name + ": " + each for name, d in self._diaries.items() for each in d.warnings]
        found += [w for t in self._tables.values() if t.data for w in t.data.sites.origin.notices]
        found += [*self._counted.warnings, *self._places.warnings, *self._places.gazetteer.warnings]
        return tuple(dict.fromkeys(Notice("") + each for each in found if each))

    def locate(self, **options: Any) -> Result:
        """Find the source with the project's settings.

        Parameters
        ----------
        **options
            Arguments of :func:`felt_inverse.locate`, which outrank the project's.

        Returns
        -------
        Result
            With the project's warnings among its own.
        """
        if self._counted.problem:
            raise InputError(self._counted.problem)
        counts, intensities = (
            _without(self._counted.counts, self.settings.leave_out),
            _without(self._counted.intensities, self.settings.leave_out),
        )
        if counts is None and intensities is None:
            cause = tr("There is nothing to locate from yet. Add diaries or a table.")
            raise InputError(joined([cause, *self.losses], "\n"))
        origin = Origin(SETTINGS, self.sha256)
        tables = {
            name: None if data is None else replace(data, sites=replace(data.sites, origin=origin))
            for name, data in (("counts", counts), ("intensities", intensities))
        }
        given = {"title": self.settings.title, **self._options(), **tables, **options}
        result = locate(reports=self.reports, **given)
        first = [Notice("") + each for each in (self.settings.note, *self.losses) if each]
        warnings = tuple(dict.fromkeys([*first, *result.warnings, *self.warnings]))
        time = {"time": self.settings.main_shock} if self.settings.main_shock else {}
        return replace(result, warnings=warnings, provenance=result.provenance | time)

    def _options(self) -> dict[str, Any]:
        options = dict(self.settings.options)
        for key in {"relation", "faults", "candidates"} & set(options):
            if key != "relation" or os.path.lexists(inside(self.folder, options[key])):
                options[key] = path = inside(self.folder, options[key])
                # A shapefile is read together with its namesakes.
                for part in (each for each in path.parent.glob("*") if each.stem == path.stem):
                    files_under(self.folder, inside(self.folder, part))
            elif os.path.lexists(options[key]):  # a file of that name in the working folder
                inside(self.folder, Path(options[key]).absolute())
        return options


class Workings(ProjectReading):
    """A reading with its parts laid open, for the report and the workbench. They may change."""

    @property
    def diaries(self) -> Mapping[str, DiaryRead]:
        """Each diary by its name, as corrected."""
        return self._diaries

    @property
    def tables(self) -> Mapping[str, TableRead]:
        """Each table by its name."""
        return self._tables

    @property
    def places(self) -> Places:
        """Where the names are."""
        return self._places

    @property
    def counted(self) -> Counted:
        """The evidence of every site, those that are switched off among them."""
        return self._counted

    def rests_on(self, corrections: bytes) -> bool:
        """Whether the corrections table had this content when it was read."""
        return self._written.endswith(corrections)


def _without(data: _Rows | None, sites: Collection[str]) -> _Rows | None:
    if data is None:
        return None
    kept = ~data.sites.among(sites)
    return data.take(kept) if kept.any() else None
