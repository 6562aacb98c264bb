"""What ``--before`` gains beside other activity, and what it costs after foreshocks.

    python benchmarks/earlier_activity.py DATA

Each case is synthetic, made of real shocks. The first third of one sequence is the earlier window,
and the rest of it is added to the counts of another. For foreshocks, the rest stands alone.
"""

import argparse
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from trials import on_all_cores, print_table

import felt_inverse
from felt_inverse.geo import distance_km

Case = tuple[str, pd.DataFrame, pd.Series]
APART_KM, LEAST_SITES, SPARSE_SITES = (50, 300), 20, 12


def split(folder: Path) -> pd.DataFrame:
    """A sequence's counts, with its ``early`` and ``late`` shocks at each site."""
    counts, reports = (pd.read_csv(folder / f"{name}.csv") for name in ("counts", "reports"))
    sites = reports.sort_values("time").site
    parts = {"early": sites[: len(sites) // 3], "late": sites[len(sites) // 3 :]}
    shocks = {name: counts.site.map(part.value_counts()).fillna(0) for name, part in parts.items()}
    return counts.assign(**shocks).set_index("site")


def cases(folder: Path) -> Iterator[Case]:
    """A name, a table with the ``count`` and the ``early`` one, and the true centre."""
    truths = pd.read_csv(folder / "truth.csv", index_col=0)[["latitude", "longitude"]]
    tables, rng = {name: split(folder / name) for name in truths.index}, np.random.default_rng(0)
    for name, table in tables.items():
        if table.late.max() >= 5:
            yield "its own foreshocks", table.assign(count=table.late), truths.loc[name]
    for name, other in permutations(tables, 2):
        truth, shared = truths.loc[name], tables[name].index.intersection(tables[other].index)
        own, beside = tables[name].loc[shared], tables[other].loc[shared]
        near = APART_KM[0] < distance_km(*truth, *truths.loc[other]) < APART_KM[1]
        if near and len(shared) >= LEAST_SITES and min(own["count"].max(), beside.late.max()) >= 5:
            table = own.assign(count=own["count"] + beside.late, early=beside.early)
            yield "other activity", table, truth
            weights = np.exp(-distance_km(*truth, table.latitude, table.longitude) / 50)
            few = table.iloc[rng.choice(len(table), SPARSE_SITES, False, weights / weights.sum())]
            yield f"other activity, {SPARSE_SITES} sites", few, truth


def tried(case: Case) -> dict[str, Any]:
    name, table, truth = case
    counts = table[["latitude", "longitude", "count"]].reset_index()
    before = {"before": counts.assign(count=table.early.to_numpy()), "before_days": 15}
    row = {"case": name}
    for run, options in {"without": {}, "with": before}.items():
        result = felt_inverse.locate(counts, mcmc=False, **options)
        row[f"{run}: km"] = np.log(result.distance_to_km(*truth) + 3)
        row[f"{run}: 90 % holds"] = 100.0 * (result.surface.level_at(*truth) <= 0.9)
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    groups = pd.DataFrame(on_all_cores(tried, cases(parser.parse_args().data / "sequences")))
    means = groups.groupby("case").mean()
    means[means.filter(like="km").columns] = np.exp(means.filter(like="km")) - 3
    means = means.round().astype(int).assign(tables=groups.case.value_counts()).reset_index()
    print_table(means.columns, means.to_numpy())
