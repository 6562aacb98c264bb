"""Setting up a thinning study, and running it."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.geo import Plane, check_point, distance_km
from felt_inverse.inversion.evidence.counts import count_loudness
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.provenance import provenance
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports, Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.studies.networks import own_thresholds, read_towns
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.thinning.cases import chosen_designs, plan_cases
from felt_inverse.studies.thinning.degrading import Degradation, Mentions
from felt_inverse.studies.thinning.designs import Case, Pool, nearest_stations
from felt_inverse.studies.thinning.result import STANDS_OUT, SURROUNDED_DEG, ThinningStudy
from felt_inverse.studies.thinning.trial import ANSWER_COLUMNS, Run, Trial

_FAR_KM = 1000.0
_NO_TRUTH = tr(
    "No truth was given, so errors and coverage refer to the answer from all the sites. The "
    "subsets share its data: they show how stable it is, and understate the true error."
)
_BY_CHANCE = tr(
    "Without reports, the shocks lost to the threshold or the gaps are drawn from the same laws "
    "that the inversion assumes. Give the reports to lose the real ones."
)


def thin(
    counts: TableLike | Counts | None = None,
    sizes: int | Sequence[float] | None = None,
    draws: int = 100,
    truth: Sequence[float] | None = None,
    *,
    designs: str | Sequence[str] = (),
    spacings_km: float | Sequence[float] | None = None,
    sectors_deg: float | Sequence[float] | None = None,
    drop_top: int | None = None,
    places: TableLike | Sites | None = None,
    radius_km: float | None = None,
    missed: float | Sequence[float] | None = None,
    threshold: int | None = None,
    gaps: float | None = None,
    unnoted: bool = False,
    reports: TableLike | Reports | None = None,
    intensities: TableLike | Intensities | None = None,
    window_days: float | None = None,
    magnitude: float | Sequence[float] | None = None,
    method: str = "posterior",
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
    runner: Runner | None = None,
) -> ThinningStudy:
    """Locate again and again from subsets of the sites.

    Parameters
    ----------
    sizes, draws : how many sites to keep (by default 5, 10 and 20), and how many subsets of each.
    truth : the true centre's latitude and longitude; without it, the answer from all the sites.
    designs : any of ``random``, ``spacing``, ``sector``, ``without-top`` and ``places``.
    spacings_km, sectors_deg, drop_top, places : the settings of the last four. Giving one adds its
        design.
    radius_km : draw only from the sites this near the source.
    missed : the share of shocks that go unrecorded, or a range from which each site draws its own.
    threshold : record only shocks of this JMA class or more.
    gaps : the share of the window that each site loses, in one stretch.
    unnoted : hide the threshold and the gaps from the inversion.
    runner : where the runs are made, and their journal.

    The other arguments are those of :func:`felt_inverse.locate`.
    """
    seed = checked_seed(seed)
    if not isinstance(draws, int | np.integer) or draws < 1:
        raise InputError(tr("draws: {draws!r} is not a whole number of 1 or more.", draws=draws))
    if method not in ("posterior", "residual"):
        raise InputError(
            tr("method: {method!r} is neither 'posterior' nor 'residual'.", method=method)
        )
    if counts is None and reports is None:
        raise InputError(tr("Give a table of counts, or of reports with coordinates, to thin."))
    known = None if truth is None else (float(truth[0]), float(truth[1]))
    if known:
        check_point(*known, "truth")
    share = np.atleast_1d(0.0 if missed is None else missed).astype(float).tolist()
    degradation = Degradation((share[0], share[-1]), threshold, gaps or 0.0, unnoted)
    settings = {"spacing": spacings_km, "sector": sectors_deg, "without-top": drop_top}
    names = chosen_designs(designs, {**settings, "places": places})
    inputs = read_inputs(
        counts,
        reports,
        intensities,
        relation=relation,
        magnitude=magnitude,
        window_days=window_days,
        encoding=encoding,
    )
    problem, origins, notices = inputs.problem, inputs.origins, list(inputs.notices)
    full = solve(problem, Approach(method, mcmc=False), np.random.default_rng(seed))
    centre = known or (full.latitude, full.longitude)
    eligible = _eligible(problem, centre, radius_km)

    stand_ins: Any = np.empty(0, dtype=int)
    if "places" in names:
        towns = read_towns(places, encoding)
        stand_ins, lacking = nearest_stations(towns, eligible.sites)
        origins = origins | {"places": towns.origin}
        notices += [*towns.origin.notices, *(lacking if places is not None else ())]
    east, north = Plane(*centre).to_km(eligible.sites.latitude, eligible.sites.longitude)
    pool = Pool(east, north, count_loudness(eligible), stand_ins)
    cases, left_out = plan_cases(pool, names, sizes, spacings_km, sectors_deg, drop_top)

    assumptions = replace(problem, counts=None, reports=None)
    mentions = problem.reports and _mentions(problem.reports, eligible)
    trial = Trial(assumptions, eligible, mentions or None, pool, centre, degradation, method, seed)
    runs = [
        Run(case, draw + 1)
        for case in cases
        for draw in range(draws if degradation or _varies(case, pool) else 1)
    ]
    table = _table(runs, (runner or Runner()).map(trial, runs, "thinned inversions"))
    notices += [tr("With all sites: {n}", n=n) for n in full.warnings]
    notices += [*left_out, *_caveats(trial, table, known is not None)]
    chosen = {"method": method, "draws": draws, "radius_km": radius_km, "magnitude": magnitude}
    record = provenance(problem, origins, chosen | asdict(degradation), seed)
    return ThinningStudy(table, full, known, tuple(notices), plain(record), trial, tuple(runs))


def _eligible(problem: Problem, centre: tuple[float, float], radius_km: float | None) -> Counts:
    counts = problem.known_counts
    if counts is None or len(counts) < 2:
        raise InputError(tr("Thinning needs two or more sites with a count."))
    km = distance_km(*centre, counts.sites.latitude, counts.sites.longitude)
    if km.min() > _FAR_KM:
        raise InputError(
            tr(
                "truth: {centre:g}, {centre2:g} is {km:,.0f} km from the nearest site. Give the "
                "latitude and then the longitude.",
                centre=centre[0],
                centre2=centre[1],
                km=km.min(),
            )
        )
    if radius_km is not None and (km <= radius_km).sum() < 2:
        raise InputError(
            tr(
                "radius: fewer than two sites lie within {radius_km:g} km of the source.",
                radius_km=radius_km,
            )
        )
    return counts if radius_km is None else counts.take(km <= radius_km)


def _mentions(reports: Reports, counts: Counts) -> Mentions:
    """The reports that count. The main shock is taken to come with the earliest of them."""
    row = {key: at for at, key in enumerate(counts.sites.site)}
    site = np.array([row.get(key, -1) for key in reports.sites.site])
    kept = (site >= 0) & (reports.high > own_thresholds(counts)[site])
    day = (reports.start_day + reports.end_day) / 2 - reports.start_day.min()
    return Mentions(reports.take(kept), site[kept], day[kept])


def _varies(case: Case, pool: Pool) -> bool:
    """Whether one draw can differ from another."""
    return case.design == "sector" or case.size != pool.most(case.design, case.setting)


def _table(runs: list[Run], rows: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(
        {"design": case.design, "setting": case.setting, "size": case.size, "draw": draw} | row
        for (case, draw), row in zip(runs, rows, strict=True)
    )
    table = table.astype(dict.fromkeys(("setting", "size", *ANSWER_COLUMNS), float))
    kept = table.pop("kept").map(";".join)
    return table.assign(
        covered=table["truth_level"] <= 0.9,
        surrounded=table["gap_deg"] < SURROUNDED_DEG,
        stands_out=table["top_ratio"] >= STANDS_OUT,
        kept=kept,
    )


def _caveats(trial: Trial, table: pd.DataFrame, truth_known: bool) -> list[Notice]:
    notices = [] if truth_known else [_NO_TRUTH]
    if trial.mentions is None and (trial.degradation.threshold or trial.degradation.gaps):
        notices.append(_BY_CHANCE)
    if blank := int(table["error_km"].isna().sum()):
        notices.append(
            tr(
                "{blank} runs had nothing left to locate from. They count as not covered, and "
                "have no part in the errors and areas.",
                blank=blank,
            )
        )
    intensities = trial.assumptions.intensities
    if intensities and (apart := len(set(intensities.sites.site) - set(trial.counts.sites.site))):
        notices.append(
            tr(
                "{apart} intensities are not at a site that can be drawn, so no subset has them.",
                apart=apart,
            )
        )
    return notices
