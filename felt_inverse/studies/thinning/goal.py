"""How many sites meet a goal for the error, and which sites matter most."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr

from felt_inverse.arrays import Floats, Ints

GOAL_KM = 30.0
OFTEN_ENOUGH = 0.9
"""The share of the draws that must come within the goal."""
_FEWEST = 3
_CLOSE_RATIO = 1.3
_FALSE_DISCOVERIES = 0.05
_FLOOR_KM = 1.0
"""Added to each error before its logarithm is taken, so that a lucky hit weighs no more."""


def by_series(table: pd.DataFrame) -> list[tuple[str, float, pd.DataFrame]]:
    """The design, the setting and the rows of each curve. All the spacings make one curve."""
    setting = table["setting"].where(table["design"] != "spacing")
    groups = table.groupby([table["design"], setting], sort=False, dropna=False)
    return [(design, value, rows) for (design, value), rows in groups]


def enough(summary: pd.DataFrame) -> pd.DataFrame:
    """For each design, the fewest sites from which every size tried meets the goal.

    Where the largest size does not, the row is that size's, and ``met`` is false.
    """
    found = []
    for design, setting, cases in by_series(summary):
        cases = cases.sort_values("sites", kind="stable")
        short = np.flatnonzero(cases["within_goal"] < OFTEN_ENOUGH)
        first = short[-1] + 1 if short.size else 0
        met, case = first < len(cases), cases.iloc[min(first, len(cases) - 1)]
        fewer = cases.iloc[first - 1] if met and first else {}
        found.append(
            {"design": design, "setting": setting, "met": bool(met)}
            | {name: case[name] for name in ("sites", "runs", "within_goal", "error_p90_km")}
            | {f"fewer_{name}": fewer.get(name, math.nan) for name in ("sites", "within_goal")}
        )
    return pd.DataFrame(found)


def next_size(met: bool, sites: float, fewer_sites: float, most: int) -> int | None:
    """Double the size until the goal is met, and then close in on it; None when that is done.

    >>> next_size(False, 20, math.nan, 600), next_size(True, 40, 20, 600), next_size(True, 5, 4, 9)
    (40, 28, None)
    """
    if not met:
        return min(2 * int(sites), most) if sites < most else None
    if math.isnan(fewer_sites):
        return _FEWEST if sites > _FEWEST else None
    apart = sites > max(_CLOSE_RATIO * fewer_sites, fewer_sites + 1)
    return round(math.sqrt(sites * fewer_sites)) if apart else None


def _effects(runs: pd.DataFrame, has: Sequence[Ints], columns: int) -> tuple[Floats, Floats]:
    """For each column that a run may have: ln of the error with it over that without, and its z.

    Runs are compared only within their own case, and one with no answer counts as the worst. z is
    from the errors' ranks, or one lucky hit would single out every rarely drawn site in it.
    """
    km = runs["error_km"].fillna(runs["error_km"].max()).fillna(0.0)
    products, variance, spread = np.zeros((2, columns)), np.zeros(columns), np.zeros(columns)
    for at in runs.groupby(["setting", "size"], dropna=False).indices.values():
        scores = np.array([np.log(km.iloc[at] + _FLOOR_KM), km.iloc[at].rank() / len(at)])
        scores -= scores.mean(axis=1, keepdims=True)
        which = np.concatenate([has[run] for run in at])
        each = np.repeat(scores, [len(has[run]) for run in at], axis=1)
        products += [np.bincount(which, row, columns) for row in each]
        number = np.bincount(which, minlength=columns)
        weight = number * (1 - number / len(at))
        spread += weight
        variance += weight * (scores[1] ** 2).sum() / max(len(at) - 1, 1)
    spread[variance == 0] = variance[variance == 0] = np.nan
    return products[0] / spread, products[1] / np.sqrt(variance)


def site_effects(runs: pd.DataFrame, kept: Sequence[Ints], sites: pd.DataFrame) -> pd.DataFrame:
    """``sites``, the most helpful first. ``kept`` is each run's rows among them.

    ``error_factor`` is the error of the networks that hold a site over that of those which do not.
    ``clear`` marks a gain that chance does not explain, by Benjamini and Hochberg's rule at 5 %.
    """
    log_factor, z = _effects(runs, kept, len(sites))
    drawn = np.bincount(np.concatenate(kept), minlength=len(sites))
    table = sites.assign(runs=drawn, error_factor=np.exp(log_factor), z=z)
    table = table.sort_values("z", kind="stable", ignore_index=True)
    rank = np.arange(1, len(table) + 1)
    passes = ndtr(table["z"]) <= _FALSE_DISCOVERIES * rank / max(table["z"].count(), 1)
    return table.assign(clear=rank <= rank[passes].max(initial=0))


def near_effect(runs: pd.DataFrame) -> dict[str, float] | None:
    """The gain from a site ``within_km`` of the source, as half the runs have; None if unclear."""
    km = float(f"{runs['nearest_km'].median():.2g}")
    near = [np.zeros(int(each <= km), dtype=np.intp) for each in runs["nearest_km"]]
    (log_factor,), (z,) = _effects(runs, near, 1)
    return {"within_km": km, "error_factor": math.exp(log_factor)} if z < -2 else None
