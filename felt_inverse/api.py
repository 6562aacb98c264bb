"""``locate`` and ``load``, and the result that they return."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from felt_inverse.errors import InputError, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.geo import check_point
from felt_inverse.inversion.checks.assumptions import assumptions
from felt_inverse.inversion.inputs import checked_numbers, checked_window, read_inputs
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.provenance import provenance
from felt_inverse.inversion.result import Reference, Solution
from felt_inverse.inversion.storage import load_result, save_result, summary
from felt_inverse.locale import tr
from felt_inverse.plates import PlatesSpec
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports
from felt_inverse.records.observations.candidates import read_candidates
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Solution):
    """A located source: the numbers of :class:`Solution`, and ways to save and show them."""

    def save(self, folder: PathLike) -> None:
        """Write ``result.json`` and ``posterior.npz``, which :func:`load` reads back."""
        save_result(self, folder)

    def to_dict(self) -> dict[str, Any]:
        """The content of ``result.json``."""
        return summary(self)

    # Drawing needs matplotlib, which is slow to import, so each of these imports what it uses.

    def describe(self, language: str = "en") -> str:
        """The answer in plain words, in ``en`` or ``ja``. Read :attr:`warnings` with it."""
        from felt_inverse.output.text.answer import answer_text

        return answer_text(self, language)

    def plot(self, ax: "Axes | None" = None, language: str = "en", **options: Any) -> "Axes":
        """Draw the map on a matplotlib axis, or on a new one, and return the axis."""
        from felt_inverse.output.figures.maps import plot_map

        return plot_map(self, ax, language, **options)

    def report(self, path: PathLike, language: str = "en") -> None:
        """Write the report: one HTML file that works offline."""
        from felt_inverse.output.folders.locate import write_report

        write_report(self, path, language)

    def write(
        self, folder: PathLike, language: str = "en", figure_formats: Iterable[str] = ()
    ) -> list[str]:
        """Write all that ``felt-inverse locate`` does, or nothing, and return the files' names."""
        from felt_inverse.output.folders.locate import write_folder

        return write_folder(self, folder, language, figure_formats)

    def export(
        self,
        folder: PathLike,
        formats: Iterable[str] = (),
        *,
        time: str | None = None,
        utc_offset_hours: float | None = None,
        language: str = "en",
    ) -> list[str]:
        """Write files for other tools, all or none, and return their names.

        ``formats`` are any of geojson, geopackage, netcdf, csv, quakeml, png, pdf and svg; by
        default the first five. QuakeML needs the earthquake's ``time``, in any calendar.
        """
        from felt_inverse.output.export.formats import export

        return export(
            self, folder, formats, time=time, utc_offset_hours=utc_offset_hours, language=language
        )

    def _repr_html_(self) -> str:
        from felt_inverse.output.report.locate import notebook_html

        return notebook_html(self)


def _public(solution: Solution) -> Result:
    values = {each.name: getattr(solution, each.name) for each in fields(solution)}
    return Result(**values | {"second": solution.second and _public(solution.second)})


def load(path: PathLike) -> Result:
    """Read a saved result, from its folder or its ``result.json``."""
    return _public(load_result(path))


def locate(
    counts: TableLike | Counts | None = None,
    reports: TableLike | Reports | None = None,
    intensities: TableLike | Intensities | None = None,
    mcmc: bool = True,
    seed: int = 0,
    *,
    relation: PathLike | Relation | None = None,
    method: str = "posterior",
    magnitude: float | Sequence[float] | None = None,
    depth_km: float | Sequence[float] | None = None,
    area: Any = None,
    faults: Any = None,
    candidates: Any = None,
    before: TableLike | Counts | None = None,
    before_days: float | None = None,
    second_source: bool = False,
    window_days: float | None = None,
    half_collapsed: str = "ignore",
    event: str | int | None = None,
    scale: str | None = None,
    encoding: str | None = None,
    effective_size: int = 1000,
    catalogue_size: int | None = None,
    reference: Reference | Sequence[float] | None = None,
    title: str = "",
    progress: bool = False,
    setting: str | None = None,
    prior: str = "seismicity",
    plates: PlatesSpec = None,
    sensitivity: bool | None = None,
) -> Result:
    """Find the source of an earthquake. Each table is a path or a DataFrame; any one is enough.

    Parameters
    ----------
    counts : how many aftershocks each site felt.
    reports : when each site felt each shock.
    intensities : the main shock's intensities, or villages' collapsed houses.
    mcmc : sample the parameters with emcee; if false, they are drawn from the grid posterior.
    seed : of the draws and so of the parameters' intervals. The centre and the regions need none.
    relation : an attenuation relation's name or file.
    method : ``posterior``, ``residual`` (counts) or ``bakun-wentworth`` (intensities).
    magnitude, depth_km : what is known beforehand: a number, or a range that holds 95 %.
    area : where to search: (south, west, north, east), or polygons in a GIS file or object.
    faults : mapped fault lines, near which the centre is more probable.
    candidates : named sources to rank: a table of points, or GIS points, traces or polygons.
    before, before_days : counts from a window before the main shock, and its length. They become
        an elevated background if the data call for one.
    second_source : test for a second source, and fit it if the data call for one.
    window_days : how long after the main shock the counts run, if the table does not say.
    half_collapsed : ``ignore`` half-collapsed houses, or count each as ``half``.
    event, scale : the earthquake to pick from an intensities file, and the file's scale.
    encoding : the tables' code page, if it is misjudged.
    effective_size : the effective sample size at which the MCMC stops.
    catalogue_size : with ``residual``, draw this many random shocks in every cell.
    reference : a latitude and longitude to compare with; it never affects the answer.
    title : for the map and the report.
    progress : show progress on standard error.
    setting : ``crustal``, ``interface`` or ``intraslab``; by default the data weigh all three.
    prior : ``seismicity`` favours the places in Japan where sequences happen; ``flat`` does not.
    plates : Slab2 depth grids, to replace the bundled surfaces of the plates.
    sensitivity : try other values of each assumption; by default only with ``mcmc``.

    Examples
    --------
    >>> import pandas as pd
    >>> synthetic = pd.DataFrame({"site": list("ABCDE"), "count": [40, 9, 8, 10, 7],
    ...     "latitude": [35.0, 35.5, 34.5, 35.0, 35.0],
    ...     "longitude": [136.0, 136.0, 136.0, 135.4, 136.6]})
    >>> result = locate(synthetic, mcmc=False)
    >>> result.distance_to_km(35.0, 136.0) < 20, result.region(0.9).is_valid
    (True, True)
    """
    seed = checked_seed(seed)
    inputs = read_inputs(
        counts,
        reports,
        intensities,
        relation=relation,
        magnitude=magnitude,
        depth_km=depth_km,
        area=area,
        faults=faults,
        window_days=window_days,
        half_collapsed=half_collapsed,
        event=event,
        scale=scale,
        encoding=encoding,
        setting=setting,
        prior=prior,
        plates=plates,
    )
    extra = {}
    earlier = _before(before, before_days, encoding)
    if earlier is not None:
        extra["before"] = earlier.sites.origin
    named: list[Any] = []
    if candidates is not None:
        named, extra["candidates"] = read_candidates(candidates, encoding=encoding)
    approach = Approach(
        method, mcmc, effective_size, catalogue_size, earlier, second_source, named, progress
    )
    if reference is not None and not isinstance(reference, Reference):
        latitude, longitude = checked_numbers(reference, "reference", "latitude", "longitude")
        reference = Reference(latitude, longitude)
    if reference is not None:
        check_point(reference.latitude, reference.longitude, "reference")

    solution = solve(inputs.problem, approach, np.random.default_rng(seed))
    tries_others = mcmc if sensitivity is None else sensitivity
    assumed = assumptions(
        inputs.problem, solution, relation_given=relation is not None, sensitivity=tries_others
    )
    settings = {
        "method": method,
        "mcmc": mcmc and method == "posterior",
        "magnitude": magnitude,
        "depth_km": depth_km,
        "area": area if isinstance(area, tuple | list) else None,
        "before_days": None if earlier is None else earlier.window_days,
        "second_source": second_source,
        "half_collapsed": half_collapsed,
        "event": event,
        "scale": scale,
        "effective_size": effective_size,
        "catalogue_size": catalogue_size,
        "setting": setting,
        "prior": "seismicity" if "prior_shift_km" in solution.checks else "flat",
    }
    notices = [
        *solution.warnings,
        *inputs.notices,
        *(n for each in extra.values() for n in each.notices),
    ]
    return _public(
        replace(
            solution,
            warnings=tuple(dict.fromkeys(notices)),
            reference=reference,
            title=str(title or ""),
            provenance=plain(
                provenance(inputs.problem, inputs.origins | extra, settings, seed)
                | {"assumptions": assumed}
            ),
        )
    )


def _before(
    table: TableLike | Counts | None, days: float | None, encoding: str | None
) -> Counts | None:
    if table is None:
        if days is not None:
            raise InputError(
                tr("before_days is the length of a table given as before; there is none.")
            )
        return None
    counts = read_counts(table, encoding=encoding)
    return replace(
        counts, window_days=checked_window(days, counts, "before_days") or counts.window_days
    )
