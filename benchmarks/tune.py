"""Tune the noise model and the prior again, leaving out each sequence in turn.

    python benchmarks/tune.py FOLDER... [--data counts] [--sparse 4]

The folders are cut_sequences.py's. Every setting is moved one step up and one down on every trial.
From those slopes and curvatures a damped Newton step is taken without each sequence, and that
sequence is then scored with the settings that the others chose. The step for all of them is printed
too: adopt it and run again to tune further.
"""

import argparse
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from trials import GROUPS, on_all_cores, print_table, read_trials, summary

from felt_inverse import get_relation
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.inversion.model.prior import SourcePrior
from felt_inverse.inversion.problem import Problem

STEPS = {
    "counts": {
        "counts.site": 1.25,
        "counts.field": 1.4,
        "reach_km": 1.8,
        "stray_count": 1.6,
        "burst": 1.7,
        "pool_burst": 1.5,
        "sensitivity": 1.4,
        "remote": 1.4,
        "noticed_count": 2.0,
        "log_productivity.0": 1.12,
        "log_productivity.1": 1.25,
        "b.0": 1.08,
        "magnitude.0": 1.03,
    },
    "reports": {
        "reports.site": 1.25,
        "reports.field": 1.4,
        "record_sd": 1.2,
        "missed": 2.0,
        "steady_share": 1.8,
        "listed_stray": 1.6,
    },
    "all": {
        "intensities.site": 1.3,
        "intensities.field": 1.3,
        "site_overlap": 1.25,
        "field_overlap": 1.5,
        "intensity_sensitivity": 1.5,
        "decay_sd": 1.5,
    },
}
"""For each kind of data, its settings and the factor that is one step."""
LEAST_CURVATURE = 0.03


def scaled(owner, path, factor):
    name, _, rest = path.partition(".")
    value = owner[int(name)] if name.isdigit() else getattr(owner, name)
    value = scaled(value, rest, factor) if rest else value * factor
    if name.isdigit():
        return (*owner[: int(name)], value, *owner[int(name) + 1 :])
    return replace(owner, **{name: value})


def run(mode, case):
    trial, steps = case
    noise, prior = Noise(), SourcePrior()
    for (path, factor), step in zip(STEPS[mode].items(), steps, strict=True):
        if path.partition(".")[0] in {each.name for each in fields(Noise)}:
            noise = scaled(noise, path, factor**step)
        else:
            prior = scaled(prior, path, factor**step)
    problem = Problem(get_relation(), **trial.tables(mode), noise=noise, defaults=prior)
    return trial.score(problem.solve(np.random.default_rng(0)).surface)


def newton_step(loss, groups):
    """From each trial's loss at no step, each step up and each step down. Groups weigh alike."""
    mean = pd.DataFrame(loss).groupby(groups).mean().mean().to_numpy()
    up, down = np.split(mean[1:], 2)
    curvature = np.maximum(up + down - 2 * mean[0], 0) + LEAST_CURVATURE
    return np.clip((down - up) / 2 / curvature, -1, 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="the first is the one scored")
    parser.add_argument("--data", choices=STEPS, default="counts")
    parser.add_argument("--sparse", type=int, default=4, help="tune on one sparse trial in so many")
    options = parser.parse_args()
    trials = [trial for folder in options.folders for trial in read_trials(folder)]
    tuning = [t for at, t in enumerate(trials) if not t.sites or at % options.sparse == 0]
    size, score = len(STEPS[options.data]), partial(run, options.data)

    design = np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    table = pd.DataFrame(on_all_cores(score, [(t, steps) for t in tuning for steps in design]))
    loss = (table.surprise + 0.7 * np.log(table.error + 3)).to_numpy().reshape(len(tuning), -1)
    groups, names = (np.array([getattr(t, key) for t in tuning]) for key in ("group", "sequence"))
    overall = newton_step(loss, groups)
    rows = [
        [path, f"{f**s:.2f}"]
        for (path, f), s in zip(STEPS[options.data].items(), overall, strict=True)
    ]
    print_table(["setting", "multiply by"], rows)

    scored = read_trials(options.folders[0])
    without = {
        name: newton_step(loss[names != name], groups[names != name])
        for name in {trial.sequence for trial in scored}
    }
    rows = [
        [label, *summary(pd.DataFrame(on_all_cores(score, cases)))]
        for label, cases in (
            ("as shipped", [(t, np.zeros(size)) for t in scored]),
            ("retuned without it", [(t, without[t.sequence]) for t in scored]),
        )
    ]
    print_table([options.data, *GROUPS], rows)


if __name__ == "__main__":
    main()
