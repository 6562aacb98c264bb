"""What a run assumed because it was not told, and whether the answer rests on it.

Each assumption is changed alone, and the grid posterior is found again. The comparison is with a
grid of the same coarseness, so that a shift is the assumption's and not the grid's.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError
from felt_inverse.forward.collapse import ASSUMED_GROUND_CLASS
from felt_inverse.forward.ground import AverageGround
from felt_inverse.forward.omori import REFERENCE_DAYS, window_days
from felt_inverse.geo import distance_km
from felt_inverse.inversion.intervals import draws_frame
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Solution
from felt_inverse.records.observations.arrays import DEFAULT_THRESHOLD
from felt_inverse.relations.registry import get_relation

LEAST_SHIFT_KM, AREA_FACTOR, MAGNITUDE_SHIFT = 5.0, 2.0, 0.2
"""An assumption matters if the centre moves by more than this and than the radius of the 50 %
region; or the 90 % region's area changes by this factor; or the magnitude by this much."""
ONE_NIGHT_DAYS = 0.5
_WORTH_TRYING = 0.1
"""The least probability of a setting that is tried, and the tails left out of a parameter's."""
_DRAWS = 400


@dataclass(frozen=True)
class _Assumed:
    """A value of None is left open, for the data to weigh. ``under`` makes another's problem."""

    name: str
    value: Any
    others: Sequence[Any] = ()
    under: Callable[[Any], Problem] | None = None


class _Answer(NamedTuple):
    latitude: float
    longitude: float
    area50_km2: float
    area90_km2: float
    draws: pd.DataFrame


def assumptions(
    problem: Problem, result: Solution, *, relation_given: bool, sensitivity: bool
) -> list[dict[str, Any]]:
    """One record for each assumption, with its ``name`` and ``value``.

    With ``sensitivity``, ``trials`` lists each other ``value`` that was tried, its ``shift_km``,
    ``area_ratio`` and ``magnitude_shift``, and whether it ``matters``. Nothing is tried for a
    point-source method, or where a second source or a raised background was called for.
    """
    plain = result.misfit is None and not any(test.called_for for test in result.comparisons)
    usual = _answer(problem) if sensitivity and plain else None
    assumed = [
        *_of_counts(problem, result),
        *_of_effects(problem, result),
        *_of_ground(problem, result),
        *([] if relation_given else _of_relation(problem, result)),
        *_of_source(problem, result, usual),
    ]
    measured = result.magnitude is not None
    records = [
        {
            "name": each.name,
            "value": each.value,
            "trials": list(_trials(each, usual, measured)) if usual else [],
        }
        for each in assumed
    ]
    if (km := result.checks.get("prior_shift_km")) is not None:  # Every run tries a flat prior.
        surface = result.surface
        ratio = result.checks["flat_prior_area90_km2"] / surface.area_km2(0.9)
        trial = _trial("flat", km, ratio, None, surface.area_km2(0.5))
        records.append({"name": "prior", "value": "seismicity", "trials": [trial]})
    return sorted(records, key=lambda record: record["value"] is None)


def _answer(problem: Problem) -> _Answer:
    grid = problem.solve()
    draws = grid.draw(_DRAWS, np.random.default_rng(0))
    frame = draws_frame(grid.likelihood, draws, magnitude_known=True)
    surface = grid.surface
    return _Answer(*surface.centre(), surface.area_km2(0.5), surface.area_km2(0.9), frame)


def _trials(assumed: _Assumed, usual: _Answer, measured: bool) -> Iterator[dict[str, Any]]:
    for value in assumed.others:
        assert assumed.under is not None
        try:
            other = _answer(assumed.under(value))
        except InputError:  # The data rule this value out, so it is not a reasonable one.
            continue
        km = float(distance_km(usual.latitude, usual.longitude, other.latitude, other.longitude))
        ratio = other.area90_km2 / usual.area90_km2
        change = float(other.draws["magnitude"].median() - usual.draws["magnitude"].median())
        yield _trial(value, km, ratio, change if measured else None, usual.area50_km2)


def _trial(
    value: Any, shift_km: float, area_ratio: float, magnitude_shift: float | None, area50_km2: float
) -> dict[str, Any]:
    return {
        "value": value,
        "shift_km": round(shift_km, 1),
        "area_ratio": round(area_ratio, 2),
        "magnitude_shift": None if magnitude_shift is None else round(magnitude_shift, 2),
        "matters": shift_km > max(LEAST_SHIFT_KM, math.sqrt(area50_km2 / math.pi))
        or max(area_ratio, 1 / area_ratio) > AREA_FACTOR
        or abs(magnitude_shift or 0.0) > MAGNITUDE_SHIFT,
    }


def _uses(result: Solution, kind: str) -> bool:
    return kind in result.sites["kind"].to_numpy()


def _of_counts(problem: Problem, result: Solution) -> Iterator[_Assumed]:
    if (counts := problem.known_counts) is None or not _uses(result, "counts"):
        return

    def filled(column: str) -> Callable[[float], Problem]:
        """Fills the blanks of a column. Rows that come from the reports are left to them."""

        def under(value: float) -> Problem:
            table = problem.matched[0]
            assert table is not None
            stated: Any = (
                [] if problem.counts is None else problem.counts.sites.site[problem.counts.known]
            )
            own = np.isin(table.sites.site, stated)
            columns: dict[str, Any] = {
                "low": np.where(own, table.low, 0.0),
                "high": np.where(own, table.high, np.inf),
                column: np.nan_to_num(getattr(table, column), nan=value),
            }
            return replace(problem, counts=replace(table, **columns))

        return under

    if counts.window_days is None and not all(counts.covered) and result.misfit is None:
        days = window_days(counts)
        shortest = max(ONE_NIGHT_DAYS, *(end for spans in counts.covered for _, end in spans), 0)
        if problem.reports is not None and len(problem.reports):
            span = problem.reports.end_day.max() - problem.reports.start_day.min()
            shortest = max(shortest, math.ceil(span))
        other = shortest if shortest < days / 2 else 3 * max(days, shortest)
        yield _Assumed("window_days", days, [other], lambda v: replace(problem, window_days=v))
    if np.isnan(counts.threshold).any():
        usual = round(DEFAULT_THRESHOLD + 0.5)
        classes = filled("threshold")
        yield _Assumed("threshold", usual, [usual - 1, usual + 1], lambda v: classes(v - 0.5))
    if np.isnan(counts.background).any() and result.misfit is None:
        ordinary = problem.parameters.unknown_background * window_days(counts) / REFERENCE_DAYS
        if problem.japan:
            sites = counts.sites.take(np.isnan(counts.background))
            ordinary *= problem.japan.background(sites.latitude, sites.longitude).mean()
        ordinary = float(f"{ordinary:.2g}")
        yield _Assumed("background", ordinary, [float(f"{5 * ordinary:.2g}")], filled("background"))


def _of_effects(problem: Problem, result: Solution) -> Iterator[_Assumed]:
    if (table := problem.intensities) is None:
        return
    if table.scale is None and _uses(result, "intensities"):
        yield _Assumed("scale", problem.relation.scale)
    if (damage := problem.known_damage) is None or not _uses(result, "damage"):
        return

    def on_ground(value: int) -> Problem:
        ground = table.sites.ground_class
        villages = np.isnan(ground) & (table.sites.houses > 0) & np.isfinite(table.collapsed)
        sites = replace(table.sites, ground_class=np.where(villages, value, ground))
        return replace(problem, intensities=replace(table, sites=sites))

    if np.isnan(damage.sites.ground_class).any():
        others = [ASSUMED_GROUND_CLASS + 1]
        yield _Assumed("ground_class", ASSUMED_GROUND_CLASS, others, on_ground)
    if not problem.half_weight and (damage.half_collapsed > 0).any():
        yield _Assumed(
            "half_collapsed", "ignore", ["half"], lambda _: replace(problem, half_weight=0.5)
        )


def _of_ground(problem: Problem, result: Solution) -> Iterator[_Assumed]:
    if result.misfit is None and result.sites["mapped_term"].to_numpy().any():
        average = replace(problem, ground=AverageGround())
        yield _Assumed("site_term", "mapped", ["average"], lambda _: average)


def _of_relation(problem: Problem, result: Solution) -> Iterator[_Assumed]:
    """The rival is Ishibe's form for counts, and a published relation for a main shock."""
    if not (_uses(result, "counts") or _uses(result, "intensities")):
        return
    rival = "felt-small-shock" if _uses(result, "counts") else "matsuzaki2006"
    others = [rival] if problem.relation.scale == "JMA" else []
    yield _Assumed(
        "relation",
        problem.relation.name,
        others,
        lambda name: replace(problem, relation=get_relation(name)),
    )


def _of_source(problem: Problem, result: Solution, usual: _Answer | None) -> Iterator[_Assumed]:
    if result.misfit is not None:
        if problem.log_depth is None:
            yield _Assumed("depth_km", problem.prior.depth_km)
        return

    def ends(name: str, digits: int) -> list[float]:
        """Two values that the data allow, one low and one high."""
        tails = [_WORTH_TRYING, 1 - _WORTH_TRYING]
        return sorted(set(usual.draws[name].quantile(tails).round(digits))) if usual else []

    if problem.setting is None:
        likely = [name for name, p in result.setting_probabilities.items() if p >= _WORTH_TRYING]
        yield _Assumed("setting", None, likely, lambda name: replace(problem, setting=name))
    if result.magnitude is None:
        sizes = ends("magnitude", 1)
        yield _Assumed("magnitude", None, sizes, lambda m: replace(problem, magnitude=(m, 0.1)))
    if problem.log_depth is None:
        depths = [max(km, 1.0) for km in ends("depth_km", 0)]
        yield _Assumed(
            "depth_km", None, depths, lambda km: replace(problem, log_depth=(math.log(km), 0.1))
        )
