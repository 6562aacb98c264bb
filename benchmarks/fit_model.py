"""Fit the model's parameters and its maps, and cross-validate them all by sequence.

    python benchmarks/fit_model.py DATA [--each FILE]

DATA holds survey/, jma/, france/, italy/ and feltreports/. This rewrites parameters.json and
seismicity.npz in felt_inverse/inversion/model/, and ground.npz in felt_inverse/forward/, and prints
the tables of docs/accuracy.md. Each fold is fitted from the same neutral start. The folds'
parameters are saved too, so that ``--score-only`` gives the tables again and writes nothing.
"""

import argparse
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from fitting.ground import StationTerms, residuals
from fitting.measured import with_catalogue
from fitting.scores import report, score, summary
from fitting.search import fit
from fitting.seismicity import Maps
from fitting.space import SPACE, moved, position, start
from fitting.trials import (
    FOLDS,
    MODES,
    Trial,
    dense_trials,
    folds,
    survey_trials,
    trials_abroad,
)
from fitting.workers import Task, Workers

from felt_inverse.files import read_versioned, write_json
from felt_inverse.forward import ground
from felt_inverse.inversion.model import parameters as stored, seismicity
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import read_stations

SWITCHED_OFF = {
    "broken": ("counts", 1e-6),
    "burst_sd": ("counts", 0.01),
    "own_shocks": ("counts", 0.0),
    "correlation": ("counts", 0.0),
    "network_km": ("counts", 1e4),
    "offset_sd": ("intensities", 0.001),
    "overlap": ("all", 1.0),
}
"""For each term that the model could do without: where it acts, and the value that removes it."""


def load(data: Path) -> tuple[list[Trial], Maps, StationTerms]:
    """Every trial, and what the maps are made from."""
    bulletin, stations = read_bulletin(data / "jma"), read_stations(data / "jma/code_p.dat")
    network = Network(bulletin, stations)
    survey = with_catalogue(list(survey_trials(data / "survey")), network)
    trials = [*survey, *dense_trials(survey, network), *trials_abroad(data)]
    terms = StationTerms(residuals(bulletin, stations))
    return trials, Maps(bulletin.earthquakes, stations), terms


def rounded(parameters: Parameters) -> dict[str, float]:
    """To three digits."""
    return {name: float(f"{value:.3g}") for name, value in asdict(parameters).items()}


def save(fits: list[Parameters]) -> None:
    """The bundled values are the folds' mean, which is steadier than one fit to everything."""
    middle = np.mean([position(each) for each in fits], axis=0)
    measured = pd.DataFrame(map(asdict, fits)).drop(columns=list(SPACE)).mean().to_dict()
    whole = rounded(moved(start(measured), dict(zip(SPACE, middle, strict=True))))
    content = {
        "format": stored.FORMAT,
        "format_version": stored.FORMAT_VERSION,
        "made_by": "python benchmarks/fit_model.py DATA",
        "parameters": whole,
        "without_each_fold": {name: [rounded(each)[name] for each in fits] for name in whole},
    }
    write_json(stored.BUNDLED_FILE, content)


def fold_parameters() -> list[Parameters]:
    """Those that were fitted without each fold."""
    content = read_versioned(stored.BUNDLED_FILE, stored.FORMAT, stored.FORMAT_VERSION)
    rows = pd.DataFrame(content["without_each_fold"]).to_dict("records")
    return [Parameters(**row) for row in rows]


def held_out_tasks(trials: list[Trial], fold: dict[str, int]) -> list[Task]:
    """Each trial in each mode, under the parameters that were fitted without its sequence."""
    fits = fold_parameters()
    return [
        Task(at, mode, fits[fold[trial.sequence]])
        for at, trial in enumerate(trials)
        for mode in MODES
        if trial.problem(mode)
    ]


def otherwise(workers: Workers, tasks: list[Task], **changes: Any) -> str:
    """The survey's table for counts and for all data, with some fields of each task changed."""
    changed = (
        task._replace(**changes)
        for task in tasks
        if task.mode in ("counts", "all")
        and workers.trials[task.trial].group.startswith(("diary", "observers"))
    )
    scores = pd.DataFrame(workers.run(score, changed))
    return scores.groupby(["data", "group"]).apply(summary).round(2).to_string()


def terms(workers: Workers, tasks: list[Task]) -> pd.DataFrame:
    """What the held-out ln density loses when a term is switched off, and nothing is refitted.

    Each term is scored on the data that it acts on, for one trial of each sequence in each group.
    """
    trials, rows = workers.trials, {}
    first = {(t.sequence, t.group): at for at, t in reversed(list(enumerate(trials))) if t.time}
    tasks = [task for task in tasks if task.trial in first.values()]

    def log_density(some: Iterable[Task]) -> np.ndarray:
        return np.array([row["log_density"] for row in workers.run(score, some)])

    by_mode = {mode: [t for t in tasks if t.mode == mode] for mode, _ in SWITCHED_OFF.values()}
    usual = {mode: log_density(some) for mode, some in by_mode.items()}
    for name, (mode, value) in SWITCHED_OFF.items():
        off = (t._replace(parameters=replace(t.parameters, **{name: value})) for t in by_mode[mode])
        loss = pd.Series(usual[mode] - log_density(off))
        rows[name] = {"data": mode, "loss": loss.mean(), "standard error": loss.sem()}
    return pd.DataFrame.from_dict(rows, orient="index").round(2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--score-only", action="store_true")
    parser.add_argument("--flat", action="store_true", help="score the flat prior too")
    parser.add_argument(
        "--ground", action="store_true", help="score with no station at the sites, and with no map"
    )
    parser.add_argument("--terms", action="store_true", help="score with each term switched off")
    parser.add_argument("--each", type=Path, help="write every trial's scores to this CSV file")
    options = parser.parse_args()
    trials, maps, station_terms = load(options.data)
    fold = folds(trials)
    with Workers(trials, maps, station_terms) as workers:
        if not options.score_only:
            kept = ({name for name in fold if fold[name] != out} for out in range(FOLDS))
            save([Parameters(**rounded(fit(workers, names))) for names in kept])
            maps.map().save(seismicity.BUNDLED_FILE)
            station_terms.whole().map().save(ground.BUNDLED_FILE)
            print(f"{station_terms.law}\n")
        tasks = held_out_tasks(trials, fold)
        scores = pd.DataFrame(workers.run(score, tasks))
        if options.each:
            scores.round(3).to_csv(options.each, index=False)
        print(report(scores), flush=True)
        if options.flat:
            print(f"\nWith --prior flat:\n{otherwise(workers, tasks, flat=True)}", flush=True)
        if options.ground:
            for kind in ("apart", "average"):
                print(f"\nOn {kind} ground:\n{otherwise(workers, tasks, ground=kind)}", flush=True)
        if options.terms:
            print(f"\n{terms(workers, tasks).to_string()}")


if __name__ == "__main__":
    main()
