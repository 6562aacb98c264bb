"""The speed of thinning studies, and what they say of real sequences.

    python benchmarks/thinning.py speed [--runs 1000]
    python benchmarks/thinning.py claim SEQUENCES_FOLDER [--draws 20]

``speed`` thins a synthetic network of 400 sites to 20, on all cores and then on one.

``claim`` tests Ishibe and others' finding that a sparse network still images the source if it
surrounds it and one site's count stands out. Its folder is one that cut_sequences.py wrote.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
from trials import print_table

from felt_inverse.studies.runner import Runner
from felt_inverse.studies.runner.executors import cores, processes
from felt_inverse.studies.simulation import simulate
from felt_inverse.studies.thinning import thin
from felt_inverse.studies.thinning.result import scores_by

SIZES = (5, 10, 20)
IMAGED_KM = 30.0
NEAR_KM = 30.0


def speed(options):
    counts, pace = simulate(random_sites=400, radius_km=200).counts, {}
    for workers, runs in ((None, options.runs), (1, max(options.runs // 5, 1))):
        began, cpu = time.perf_counter(), time.process_time()
        thin(counts, 20, runs, (35, 136), runner=Runner(workers))
        seconds = time.perf_counter() - began
        pace[workers] = seconds / runs
        print(f"{runs:,} inversions of 20 sites, {workers or cores()} workers: {seconds:.1f} s")
    print(f"CPU for one: {1000 * (time.process_time() - cpu) / runs:.0f} ms")
    print(f"All cores over one: {pace[1] / pace[None]:.2f} times as fast")


def thinned(folder, draws, runner):
    """Random networks, each located by the posterior and by the paper's residual."""
    tables = []
    for truth in pd.read_csv(folder / "truth.csv").itertuples():
        path = folder / truth.sequence / "counts.csv"
        sizes = [size for size in SIZES if size < len(pd.read_csv(path))]
        ours, paper = (
            thin(
                path, sizes, draws, (truth.latitude, truth.longitude), method=method, runner=runner
            ).table
            for method in ("posterior", "residual")
        )
        # Where no count is above its background the residual has no answer, and that is a miss.
        tables.append(ours.assign(sequence=truth.sequence, paper_km=paper.error_km.fillna(np.inf)))
    return pd.concat(tables, ignore_index=True)


def print_scores(runs, keys):
    groups, words = runs.groupby(list(keys)), {True: "yes", False: "no"}
    table = scores_by(runs, list(keys))
    imaged = groups["error_km"].agg(lambda km: (km <= IMAGED_KM).mean()).to_numpy()
    first = {
        title: table[key].map(words) if runs[key].dtype == bool else table[key].astype(int)
        for key, title in keys.items()
    }
    shown = pd.DataFrame(
        first
        | {
            "Runs": table.runs,
            "Error, km": table.error_km.map("{:.0f}".format),
            f"Within {IMAGED_KM:g} km": [f"{share:.0%}" for share in imaged],
            "90 % region, km²": table.area90_km2.round(-2).map("{:,.0f}".format),
            "Covered": table.coverage90.map("{:.0%}".format),
            "Residual, km": groups["paper_km"].median().map("{:.0f}".format).to_numpy(),
            "Top site, km": table.top_site_km.map("{:.0f}".format),
        }
    )
    print_table(shown.columns, shown.to_numpy()[::-1])


def effect(runs, condition, rng):
    """The error with a condition over that without it, for the same sequence and size.

    The interval comes from resampling the sequences.
    """
    medians = runs.groupby(["sequence", "size", condition])["error_km"].median().unstack().dropna()
    by_sequence = np.log(medians[True] / medians[False]).groupby("sequence").mean().to_numpy()
    low, high = np.quantile(rng.choice(by_sequence, (2000, len(by_sequence))).mean(1), [0.05, 0.95])
    ratio = "{:.2f} ({:.2f}-{:.2f})".format(*np.exp([by_sequence.mean(), low, high]))
    return ratio, f"{(by_sequence < 0).sum()} of {len(by_sequence)}"


def claim(options):
    with processes(cores()) as pool:
        runs = thinned(options.folder, options.draws, Runner(executor=pool))
    runs = runs.assign(both=runs.surrounded & runs.stands_out, near=runs.nearest_km <= NEAR_KM)
    print(f"{len(runs):,} networks from {runs.sequence.nunique()} sequences\n")
    print_scores(runs, {"surrounded": "Surrounded", "stands_out": "Stands out"})
    print_scores(runs, {"size": "Sites", "both": "Both hold"})
    names = {
        "surrounded": "Surrounded",
        "stands_out": "One site stands out",
        "both": "Both",
        "near": f"A site within {NEAR_KM:g} km",
    }
    rng = np.random.default_rng(0)
    rows = [(name, *effect(runs, condition, rng)) for condition, name in names.items()]
    columns = ["Condition", "Error with / without (90 %)", "Sequences that gain"]
    print_table(columns, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["speed", "claim"])
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--draws", type=int, default=20)
    arguments = parser.parse_args()
    {"speed": speed, "claim": claim}[arguments.part](arguments)
