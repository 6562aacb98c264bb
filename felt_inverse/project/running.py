"""From a project's sources to its folder of results."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from felt_inverse.api import Result
from felt_inverse.errors import Notice
from felt_inverse.files import PathLike, whole_folder
from felt_inverse.locale import Say, tr
from felt_inverse.output.folders.locate import write_folder
from felt_inverse.project.folder import Project, workings
from felt_inverse.project.paths import RESULTS, files_under, inside
from felt_inverse.project.reading import ProjectReading
from felt_inverse.project.tracing import passages_frame, report_sections
from felt_inverse.records.tables.write import write_table

STAGES = (
    tr("Reading the sources"),
    tr("Locating the earthquake"),
    tr("Drawing the report"),
    tr("Writing the tables and exports"),
)
_EXPORTS = ("geojson", "geopackage", "netcdf", "csv")


@dataclass(frozen=True, eq=False)
class ProjectRun:
    """What :func:`run_project` found and wrote.

    Attributes
    ----------
    result : Result
        The located source. Its warnings tell of every source and correction that was not used.
    reading : ProjectReading
        The counts and passages that it rests on.
    folder : Path
        Where ``files`` were written.

    Examples
    --------
    See :func:`run_project`.
    """

    result: Result
    reading: ProjectReading
    folder: Path
    files: tuple[str, ...]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Those of the result."""
        return self.result.warnings


def run_project(
    project: PathLike | Project = ".",
    *,
    mcmc: bool | None = None,
    language: str = "en",
    figure_formats: Iterable[str] = (),
    progress: bool = False,
    on_stage: Callable[[int], object] | None = None,
) -> ProjectRun:
    """Read, correct, count and locate, and write the project's ``results`` whole or not at all.

    Parameters
    ----------
    project : path or Project
        The project's folder.
    mcmc : bool, optional
        Outranks the project's own setting.
    language : {"en", "ja"}
        Of the report and the figures.
    figure_formats : iterable of str
        Also save every figure as ``png``, ``pdf`` or ``svg``.
    progress : bool
        Show the sampler's progress on standard error.
    on_stage : callable, optional
        Called with 0 to 3 as reading, locating, drawing and exporting begin.

    Returns
    -------
    ProjectRun

    Examples
    --------
    >>> import tempfile
    >>> from felt_inverse.project.starting import init_project
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     run = run_project(init_project(folder, demo="diaries"), mcmc=False)
    >>> "passages.csv" in run.files, run.result.distance_to_km(34.93, 136.15) < 30
    (True, True)
    """
    begin, say = on_stage or (lambda _: None), Say(language)
    opened = project if isinstance(project, Project) else Project(project)
    out = inside(opened.folder, RESULTS)
    files_under(opened.folder, out)
    begin(0)
    reading = workings(opened)
    begin(1)
    result = reading.locate(progress=progress, **({} if mcmc is None else {"mcmc": mcmc}))
    begin(2)
    with whole_folder(out) as scratch:
        write_folder(
            result, scratch, language, figure_formats, sections=report_sections(reading, say)
        )
        begin(3)
        timed = ["quakeml"] if reading.settings.main_shock else []
        result.export(scratch, [*_EXPORTS, *timed], language=language)
        tallied = reading.counted.tallied
        tables = {
            "counts.csv": reading.counts,
            "counts-reports.csv": reading.reports,
            "counts-gaps.csv": None if tallied is None else tallied.gaps,
            "passages.csv": passages_frame(reading, say),
        }
        for name, table in tables.items():
            if table is not None and (len(table) or name == "counts-gaps.csv"):
                write_table(table, scratch / name)
        files = tuple(sorted(path.name for path in scratch.iterdir()))
    return ProjectRun(result, reading, out, files)
