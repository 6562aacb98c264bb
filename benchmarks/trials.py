"""What accuracy.py and tune.py share: the trials that cut_sequences.py wrote, and their scores."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from felt_inverse.geo import distance_km
from felt_inverse.inversion.inputs import read_inputs

GROUPS = ("dense", "observatory", "sparse20", "sparse10")
TABLES = ("counts", "reports", "intensities")
MODES = {"counts": TABLES[:1], "reports": TABLES[:2], "all": TABLES, "intensities": TABLES[2:]}


@dataclass(frozen=True)
class Trial:
    folder: Path
    sequence: str
    group: str
    sites: str
    latitude: float
    longitude: float
    magnitude: float

    def tables(self, mode):
        """The mode's tables at this trial's sites; empty ones are left out."""
        whole, wanted, tables = _read(self.folder / self.sequence), set(self.sites.split()), {}
        for name in MODES[mode]:
            table = getattr(whole, name)
            if wanted:
                table = table.take(np.array([key in wanted for key in table.sites.site]))
            if len(table):
                tables[name] = table
        return tables

    def error_km(self, latitude, longitude):
        return float(distance_km(latitude, longitude, self.latitude, self.longitude))

    def score(self, surface, centre=None):
        truth = self.latitude, self.longitude
        return {
            "sequence": self.sequence,
            "group": self.group,
            "error": self.error_km(*(centre or surface.centre())),
            "covered": bool(surface.level_at(*truth) <= 0.9),
            "area": surface.area_km2(0.9),
            "surprise": -np.log(float(surface.at(*truth)) + 1e-9),
        }


@cache
def _read(folder):
    return read_inputs(*(folder / f"{name}.csv" for name in TABLES)).problem


def read_trials(folder):
    truth = pd.read_csv(folder / "truth.csv")[["sequence", "latitude", "longitude", "magnitude"]]
    table = pd.read_csv(folder / "trials.csv", dtype=str, keep_default_na=False).merge(truth)
    return [Trial(folder, **row) for row in table.to_dict("records")]


def on_all_cores(function, items):
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        return list(pool.map(function, items, chunksize=4))


def summary(scores):
    """By group: median error in km (share of 90 % regions holding the truth; their median km2)."""
    groups = dict(list(scores.groupby("group")))
    return [
        f"{rows.error.median():.1f}"
        + (
            f" ({rows.covered.mean():.0%}; {float(f'{rows.area.median():.3g}'):,.0f})"
            if "area" in rows
            else ""
        )
        for rows in map(groups.get, GROUPS)
    ]


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |".replace("%", " %"))
    print(flush=True)
