"""Setting up a thinning study, and running it."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError, Notice, checked_seed
from felt_inverse.files import PathLike, plain
from felt_inverse.geo import Plane, check_point, distance_km
from felt_inverse.inversion.evidence.counts import log_excess_rate
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.provenance import provenance
from felt_inverse.locale import tr
from felt_inverse.moved import renamed
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports, Sites
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.studies.networks import SURROUNDED_DEG, own_thresholds, read_towns
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.thinning import goal
from felt_inverse.studies.thinning.cases import chosen_designs, plan_cases
from felt_inverse.studies.thinning.degrading import Degradation, Mentions
from felt_inverse.studies.thinning.designs import Case, Pool, nearest_stations
from felt_inverse.studies.thinning.result import (
    STANDS_OUT,
    ThinningStudy,
    summarise,
)
from felt_inverse.studies.thinning.trial import ANSWER_COLUMNS, Run, Trial

_FAR_KM = 1000.0
_FEW_DRAWS = 50
_NO_REFERENCE = tr(
    "No reference was given, so errors and coverage refer to the answer from all the sites. The "
    "subsets share its data: they show how stable it is, and understate the true error."
)
_BY_CHANCE = tr(
    "Without reports, the shocks lost to the threshold or the gaps are drawn from the same laws "
    "that the inversion assumes. Give the reports to lose the real ones."
)


@renamed(truth="reference")
def thin(
    counts: TableLike | Counts | None = None,
    sizes: int | Sequence[float] | None = None,
    draws: int = 100,
    reference: Sequence[float] | None = None,
    *,
    goal_km: float | None = None,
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
    event: str | int | None = None,
    scale: str | None = None,
    window_days: float | None = None,
    magnitude: float | Sequence[float] | None = None,
    method: str = "posterior",
    prior: str = "seismicity",
    relation: PathLike | Relation | None = None,
    seed: int = 0,
    encoding: str | None = None,
    runner: Runner | None = None,
) -> ThinningStudy:
    """Find how few sites are enough, by locating again and again from subsets of them.

    Parameters
    ----------
    sizes, draws
        How many sites to keep (by default 5, 10 and 20), and how many subsets of each size.
    reference
        The known centre's latitude and longitude; without it, the answer from all the sites.
    goal_km
        The error to stay within nine times in ten; by default 30. If it is given and ``sizes`` is
        not, sizes are added until the fewest that meet it are found.
    designs
        Any of ``random``, ``spacing``, ``sector``, ``without-top`` and ``places``.
    spacings_km, sectors_deg, drop_top, places
        The settings of the last four. Giving one adds its design.
    radius_km
        Draw only from the sites this near the source.
    missed
        The share of shocks that go unrecorded, or a range from which each site draws its own.
    threshold
        Record only shocks of this JMA class or more.
    gaps
        The share of the window that each site loses, in one stretch.
    unnoted
        Hide the threshold and the gaps from the inversion.
    runner
        Where the runs are made, and their journal.
    counts, reports, intensities, event, scale, window_days, magnitude, method, prior, relation
        As for :func:`locate`.

    Returns
    -------
    ThinningStudy

    References
    ----------
    Ishibe, Iwasa, Furumura and Matsu'ura, Seismicity analysis using felt reports and attenuation
    relation of seismic intensity.

    Examples
    --------
    >>> from felt_inverse import simulate
    >>> study = thin(simulate().counts, sizes=10, draws=3, reference=(35, 136), goal_km=200)
    >>> study.enough[["met", "sites"]].to_dict("records")
    [{'met': True, 'sites': 10.0}]
    """
    if goal_km is not None and not 0 < goal_km < np.inf:
        raise InputError(tr("goal_km: {goal_km} is not a distance over 0.", goal_km=goal_km))
    seed = checked_seed(seed)
    if not isinstance(draws, int | np.integer) or draws < 1:
        raise InputError(tr("draws: {draws!r} is not a whole number of 1 or more.", draws=draws))
    if method not in ("posterior", "residual"):
        raise InputError(
            tr("method: {method!r} is neither 'posterior' nor 'residual'.", method=method)
        )
    if counts is None and reports is None:
        raise InputError(tr("Give a table of counts, or of reports with coordinates, to thin."))
    known = None if reference is None else (float(reference[0]), float(reference[1]))
    if known:
        check_point(*known, "reference")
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
        prior=prior,
        event=event,
        scale=scale,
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
    pool = Pool(east, north, log_excess_rate(eligible), stand_ins)
    cases, left_out = plan_cases(pool, names, sizes, spacings_km, sectors_deg, drop_top)

    assumptions = replace(problem, counts=None, reports=None)
    mentions = problem.reports and _mentions(problem.reports, eligible)
    trial = Trial(assumptions, eligible, mentions or None, pool, centre, degradation, method, seed)
    within_km = goal_km or goal.GOAL_KM
    search = goal_km is not None and sizes is None and full.distance_to_km(*centre) <= within_km
    runs, table = _run(trial, cases, draws, within_km, runner or Runner(), search=search)
    warnings = (
        *_caveats(trial, table, known is not None),
        *left_out,
        *notices,
        *(tr("With all sites: {warning}", warning=each) for each in full.warnings),
    )
    chosen = {"method": method, "draws": draws, "radius_km": radius_km, "magnitude": magnitude}
    chosen |= {"goal_km": within_km, "prior": prior}
    record = plain(provenance(problem, origins, chosen | asdict(degradation), seed))
    return ThinningStudy(table, full, known, warnings, record, trial, tuple(runs), within_km)


def _run(
    trial: Trial, cases: list[Case], draws: int, goal_km: float, runner: Runner, *, search: bool
) -> tuple[list[Run], pd.DataFrame]:
    """Each case's runs. With ``search``, further sizes follow until the goal is bracketed."""
    done: dict[Run, dict[str, Any]] = {}
    order = list(dict.fromkeys((case.design, case.setting) for case in cases))
    sized = {case.design for case in cases if case.size is not None}
    while cases:
        runs = [
            Run(case, draw + 1)
            for case in cases
            for draw in range(draws if trial.degradation or _varies(case, trial.pool) else 1)
        ]
        done |= zip(runs, runner.map(trial, runs, tr("thinned inversions")), strict=True)
        runs = sorted(
            done, key=lambda r: (order.index((r.case.design, r.case.setting)), r.case.size or 0)
        )
        table, cases = _table(runs, [done[run] for run in runs], goal_km), []
        for row in goal.enough(summarise(table)).itertuples() if search else ():
            setting = None if np.isnan(row.setting) else row.setting
            most = trial.pool.most(row.design, setting)
            if row.design in sized and (
                size := goal.next_size(row.met, row.sites, row.fewer_sites, most)
            ):
                cases.append(Case(row.design, size, setting))
    return runs, table


def _eligible(problem: Problem, centre: tuple[float, float], radius_km: float | None) -> Counts:
    counts = problem.known_counts
    if counts is None or len(counts) < 2:
        raise InputError(tr("Thinning needs two or more sites with a count."))
    km = distance_km(*centre, counts.sites.latitude, counts.sites.longitude)
    if km.min() > _FAR_KM:
        raise InputError(
            tr(
                "reference: {latitude:g}, {longitude:g} is {km:,.0f} km from the nearest site. "
                "Give the latitude and then the longitude.",
                latitude=centre[0],
                longitude=centre[1],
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


def _table(runs: list[Run], rows: list[dict[str, Any]], goal_km: float) -> pd.DataFrame:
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
        within_goal=table["error_km"] <= goal_km,
    )


def _caveats(trial: Trial, table: pd.DataFrame, known: bool) -> list[Notice]:
    notices = [] if known else [_NO_REFERENCE]
    if 1 < (draws := int(table["draw"].max())) < _FEW_DRAWS:
        notices.append(
            tr(
                "{draws} draws are too few to tell nine times in ten. Give --draws 100 or more for "
                "a figure to quote.",
                draws=draws,
            )
        )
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
