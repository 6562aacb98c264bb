"""Scores of located trials, and the tables of docs/accuracy.md."""

from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.problem import Problem
from fitting.trials import Trial
from fitting.workers import Task


def score(problem: Problem, trial: Trial, task: Task) -> dict[str, Any]:
    """Of the answer that ``locate`` gives without MCMC, and of two rivals that need no model."""
    result = solve(problem, Approach(mcmc=False), np.random.default_rng(0))
    surface, truth = result.surface, (trial.latitude, trial.longitude)
    row = {
        "trial": trial.name,
        "sequence": trial.sequence,
        "group": trial.group,
        "data": task.mode,
        "error": trial.error_km(result.latitude, result.longitude),
        "level": float(surface.level_at(*truth)),
        "area": surface.area_km2(0.9),
        "log_density": np.log(float(surface.at(*truth)) + 1e-9),
        "setting_given": result.setting_probabilities.get(trial.setting),
        **{name: result.checks.get(name) for name in ("area_over_prior", "log_agreement")},
    }
    if size := result.parameters.get("magnitude"):
        row["magnitude_error"] = size.median - trial.magnitude
        row["magnitude_held"] = float(size.low <= trial.magnitude <= size.high)
    if (counts := trial.whole.known_counts) is not None:
        places = np.column_stack([counts.sites.latitude, counts.sites.longitude])
        row["busiest"] = trial.error_km(*places[counts.low.argmax()])
        row["centroid"] = trial.error_km(*np.average(places, axis=0, weights=counts.low**2))
    return row


def summary(rows: pd.DataFrame) -> pd.Series:
    """Every sequence weighs the same. The typical error is exp(mean ln(error + 3 km)) - 3 km."""
    weight = 1 / rows.groupby("sequence").error.transform("size")

    def mean(values: pd.Series) -> float:
        known = values.notna()
        return np.average(values[known], weights=weight[known]) if known.any() else np.nan

    def typical(errors: pd.Series) -> float:
        return np.exp(mean(np.log(errors + 3))) - 3

    rival = min(typical(rows.busiest), typical(rows.centroid))
    return pd.Series(
        {
            "sequences": rows.sequence.nunique(),
            "trials": len(rows),
            "km": typical(rows.error),
            "rival km": rival,
            "ratio": typical(rows.error) / rival,
            "50 % holds": mean(rows.level <= 0.5),
            "90 % holds": mean(rows.level <= 0.9),
            "90 % km2": rows.area.median(),
            "blunders": ((rows.error > 60) & (rows.error > 3 * rows.busiest)).sum(),
            "ln density": mean(rows.log_density),
            "P(setting)": mean(rows.setting_given),
            "M mean": mean(rows.magnitude_error),
            "M rms": np.sqrt(mean(rows.magnitude_error**2)),
            "M held": mean(rows.magnitude_held),
        }
    )


def report(scores: pd.DataFrame) -> str:
    """By data and group; then each event that is neither Japanese nor French."""
    groups = scores.groupby(["data", "group"]).apply(summary).round(2)
    columns = ["trial", "error", "level", "area", "magnitude_error"]
    events = scores.loc[scores.group == "elsewhere", columns].round(2)
    return f"{groups.to_string()}\n\n{events.to_string(index=False)}"
