"""``locate``: from tables to a result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from felt_inverse.api.result import Result, as_result
from felt_inverse.errors import InputError, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.geo import check_point
from felt_inverse.inversion.checks.assumptions import assumptions
from felt_inverse.inversion.inputs import checked_numbers, checked_window, read_inputs
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.provenance import provenance
from felt_inverse.inversion.result import Reference
from felt_inverse.locale import tr
from felt_inverse.plates import PlatesSpec
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports
from felt_inverse.records.observations.candidates import read_candidates
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation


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
    gazetteer: TableLike | None = None,
) -> Result:
    """Find the source of an earthquake from counts, reports or intensities. Any one is enough.

    Each table is a path, a DataFrame, a GeoDataFrame in any CRS, or what its reader returns.

    Parameters
    ----------
    counts : table, optional
        How many aftershocks each site felt.
    reports : table, optional
        When each site felt each shock. They are added up where a site has no count.
    intensities : table, optional
        The main shock's intensities, or villages' collapsed houses.
    mcmc : bool
        Sample the parameters with emcee; if false, they are drawn from the grid posterior.
    seed : int
        Of the draws, and so of the parameters' intervals. The centre and the regions need none.
    relation : str, path or Relation, optional
        The attenuation relation.
    method : {"posterior", "residual", "bakun-wentworth"}
        The last two are the published point-source searches, for counts and for intensities.
    magnitude : float or (float, float), optional
        What is known beforehand, as a normal distribution: its mean, with a standard deviation of
        0.1, or a range that holds 95 % of it. The data can move the answer beyond that range.
    depth_km : float or (float, float), optional
        The same, for the logarithm of the depth.
    area : (south, west, north, east), GIS file or geometry, optional
        Where to search.
    faults : GIS file or geometry, optional
        Mapped fault lines, near which the centre is more probable.
    candidates : table, GIS file or geometry, optional
        Named points, traces or polygons to rank as the source.
    before : table, optional
        Counts from before the main shock. They become a background if the data call for one.
        Leave them out if they are this earthquake's own foreshocks, which would hide it.
    before_days : float, optional
        The length of that earlier window.
    second_source : bool
        Test for a second source, and fit it if the data call for one.
    window_days : float, optional
        How long after the main shock the counts run, if the table does not say.
    half_collapsed : {"ignore", "half"}
        What a half-collapsed house counts as.
    event : str or int, optional
        The earthquake to pick from an intensities file of several.
    scale : {"JMA", "MMI", "MSK", "EMS", "MCS"}, optional
        The scale of the intensities, if the table does not say.
    encoding : str, optional
        The files' code page, if it is misjudged.
    effective_size : int
        The effective sample size at which the MCMC stops.
    catalogue_size : int, optional
        With ``residual``, draw this many random shocks in every cell.
    reference : (latitude, longitude) or Reference, optional
        A place to compare with. It never affects the answer.
    title : str
        For the map and the report.
    progress : bool
        Show progress on standard error.
    setting : {"crustal", "interface", "intraslab"}, optional
        The kind of source. By default the data weigh all three.
    prior : {"seismicity", "flat"}
        Whether to favour the places in Japan where sequences happen.
    plates : path or list of paths, optional
        Slab2 depth grids, to replace the bundled surfaces of the plates.
    sensitivity : bool, optional
        Try other values of each assumption, at the cost of about a dozen coarse grids. By default
        only with ``mcmc``.
    gazetteer : table, optional
        Your own places, for the rows that have a name and no coordinates. It outranks the bundled
        towns.

    Returns
    -------
    Result
        The centre, its regions and the source's parameters. Read its ``warnings``.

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
        gazetteer=gazetteer,
    )
    extra = {}
    earlier = _before(before, before_days, gazetteer, encoding)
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
        "magnitude_distribution": None if magnitude is None else "normal",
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
    return as_result(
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
    table: TableLike | Counts | None,
    days: float | None,
    gazetteer: TableLike | None,
    encoding: str | None,
) -> Counts | None:
    if table is None:
        if days is not None:
            raise InputError(
                tr("before_days is the length of a table given as before; there is none.")
            )
        return None
    counts = read_counts(table, encoding=encoding, gazetteer=Gazetteer(gazetteer, encoding))
    return replace(
        counts, window_days=checked_window(days, counts, "before_days") or counts.window_days
    )
