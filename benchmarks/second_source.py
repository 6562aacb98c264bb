"""How often ``--second-source`` finds two sequences that are there, and one that is not.

    python benchmarks/second_source.py DATA

A pair is synthetic: two real sequences' counts, added at the stations that both had. Hamadori 2011
is real: an inland sequence amid the aftershocks of the Tohoku earthquake.
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from trials import on_all_cores, print_table

import felt_inverse
from felt_inverse.geo import distance_km

HAMADORI = (36.946, 140.673)
APART_KM, LEAST_SITES, FOUND_KM = (60, 300), 20, 30


def cases(folder):
    """Each sequence alone and each pair, as counts with their true centres."""
    truths = pd.read_csv(folder / "truth.csv", index_col=0)[["latitude", "longitude"]]
    tables = {name: pd.read_csv(folder / name / "counts.csv", index_col=0) for name in truths.index}
    for name, table in tables.items():
        yield table, truths.loc[[name]].to_numpy()
    for one, other in combinations(tables, 2):
        shared = tables[one].index.intersection(tables[other].index)
        km = distance_km(*truths.loc[one], *truths.loc[other])
        parts = [tables[name].loc[shared, ["count", "background"]] for name in (one, other)]
        both_seen = all(part["count"].max() >= 5 for part in parts)
        if APART_KM[0] < km < APART_KM[1] and len(shared) >= LEAST_SITES and both_seen:
            places = tables[one].loc[shared, ["latitude", "longitude"]]
            yield places.join(sum(parts)), truths.loc[[one, other]].to_numpy()


def tried(case):
    table, truths = case
    result = felt_inverse.locate(table.reset_index(), mcmc=False, second_source=True)
    (test,) = result.comparisons
    km = np.array([distance_km(*centre, *truths.T) for centre in test.centres])
    return {
        "sources": len(truths),
        "network": "dense" if len(table) > 80 else "observatories",
        "called for": test.called_for,
        "both found": test.called_for and len(truths) == 2 and km.min(axis=0).max() < FOUND_KM,
    }


def hamadori(folder):
    """With each way of allowing for other activity."""
    rows = []
    for name, chosen in {
        "counts alone": {},
        "`--second-source`": {"second_source": True},
        "`--before`": {"before": folder / "before.csv", "before_days": 14},
    }.items():
        result = felt_inverse.locate(folder / "counts.csv", mcmc=False, **chosen)
        held = "yes" if result.surface.level_at(*HAMADORI) <= 0.9 else "no"
        factor = "".join(f"{each.log_bayes_factor:.1f}" for each in result.comparisons)
        pair = [distance_km(*HAMADORI, *at) for each in result.comparisons for at in each.centres]
        nearer = f"{min(pair):.0f}" if pair else ""
        rows.append([name, f"{result.distance_to_km(*HAMADORI):.0f}", held, factor, nearer])
    print_table(["run", "km", "90% region holds it", "ln Bayes factor", "nearer of two, km"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    scores = pd.DataFrame(on_all_cores(tried, cases(data / "sequences"))).assign(tables=1)
    totals = scores.groupby(["sources", "network"], as_index=False).sum()
    print_table(totals.columns, totals.to_numpy())
    hamadori(data / "hamadori-2011")
