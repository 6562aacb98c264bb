"""Tables whose source is known: the survey, its sequences' whole networks, and events abroad."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from defusedxml import ElementTree
from scipy.sparse.csgraph import connected_components

from felt_inverse.geo import distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.problem import Problem
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.window import felt_tables, find_start
from felt_inverse.studies.sequences import located_aftershocks
from fitting.seismicity import settings

TABLES = ("counts", "intensities")
"""Reports add nothing to the counts that they make up."""
MODES = {"counts": TABLES[:1], "all": TABLES, "intensities": TABLES[1:]}
FOLDS = 4
NORCIA = (42.830, 13.109, 6.61)
"""INGV's epicentre and Mw."""


@dataclass(frozen=True, eq=False)
class Trial:
    """One set of tables. Abroad there is no ``time``, and the truth is the epicentre."""

    name: str
    sequence: str
    group: str
    time: pd.Timestamp | None
    latitude: float
    longitude: float
    magnitude: float
    whole: Problem
    setting: str | None = None
    """From the aftershocks' place and depth."""
    catalogue: dict[str, float] | None = None
    """See :mod:`fitting.measured`."""

    def problem(self, mode: str) -> Problem | None:
        """With the mode's tables alone; None if the first of them is lacking."""
        if getattr(self.whole, MODES[mode][0]) is None:
            return None
        return replace(self.whole, **{name: None for name in TABLES if name not in MODES[mode]})

    def error_km(self, latitude: float, longitude: float) -> float:
        """From the truth to a place."""
        return float(distance_km(self.latitude, self.longitude, latitude, longitude))


def survey_trials(folder: Path) -> Iterator[Trial]:
    """From trials.csv, and the tables with a ``trial`` column."""
    by_trial = {
        name: dict(list(pd.read_csv(folder / f"{name}.csv", dtype=str).groupby("trial")))
        for name in TABLES
    }
    for row in pd.read_csv(folder / "trials.csv", parse_dates=["time"]).itertuples():
        tables = {
            name: parts[row.trial].drop(columns="trial").dropna(axis=1, how="all")
            for name, parts in by_trial.items()
            if row.trial in parts
        }
        problem = read_inputs(**tables, window_days=row.days).problem
        truth = row.time, row.latitude, row.longitude, row.magnitude
        setting = str(settings(row.latitude, row.longitude, row.depth))
        yield Trial(row.trial, row.sequence, row.group, *truth, problem, setting)


def dense_trials(survey: list[Trial], network: Network) -> Iterator[Trial]:
    """For each of the diary-like sequences, every instrument within 200 km for 30 days.

    As in the survey, a table is left out if its busiest site mostly felt something else.
    """
    for trial in {t.sequence: t for t in survey if t.group.startswith("diary")}.values():
        time, centre = f"{trial.time:%Y-%m-%dT%H:%M:%S}", (trial.latitude, trial.longitude)
        options = {"radius_km": 200.0, "background": True, "reporting_only": True}
        options |= {"centre": centre, "partial": False}
        tables = felt_tables(network.bulletin, network.stations, time, 30, **options)
        own = located_aftershocks(network, find_start(network.bulletin, time)[1])
        if len(own) < tables.counts["count"].max() / 2:
            continue
        given = {name: table for name in TABLES if len(table := getattr(tables, name))}
        problem = read_inputs(**given).problem
        group = trial.group.replace("diary", "dense")
        yield replace(trial, name=trial.sequence, group=group, whole=problem)


def felt_report_table(file: Path) -> pd.DataFrame:
    """An agency's file as an intensities table: station XML, DYFI's GeoJSON or CSV, or EMSC's."""
    if file.suffix == ".xml":
        stations = ElementTree.parse(file).iter("station")
        rows = [[each.get(key) for key in ("lat", "lon", "intensity")] for each in stations]
    elif file.suffix == ".geojson":
        rows = [
            [*np.mean(each["geometry"]["coordinates"][0], axis=0)[::-1], each["properties"]["cdi"]]
            for each in json.loads(file.read_bytes())["features"]
        ]
    elif "emsc" in file.name:
        rows = pd.read_csv(file, comment="#", header=None)[[1, 0, 3]]
    else:
        rows = pd.read_csv(file, skiprows=1, header=None, usecols=range(6))[[4, 5, 1]]
    latitude, longitude, value = np.array(rows, dtype=float).T
    columns = {"site": np.arange(len(value)), "latitude": latitude, "longitude": longitude}
    texts = [f"{each:.1f}" if each > 1 else "NF" for each in value]
    return pd.DataFrame(columns | {"intensity": texts, "scale": "MMI"})


def trials_abroad(data: Path) -> Iterator[Trial]:
    """Intensities on 12-degree scales: France, Norcia, and four sets of felt reports."""
    france = data / "france"
    for row in pd.read_csv(france / "Evt.txt", sep=";").itertuples():
        name, options = f"france-{row.EVID:.0f}", {"relation": france / "BA2018_RAVG.txt"}
        problem = read_inputs(
            intensities=france / "Obs.txt", event=int(row.EVID), **options
        ).problem
        yield Trial(name, name, "france", None, row.Lat, row.Lon, row.Mag, problem)
    tables = {"norcia-2016": (data / "italy/norcia-2016.xml", *NORCIA)}
    for row in pd.read_csv(data / "feltreports/index.csv").itertuples():
        table = felt_report_table(data / "feltreports" / row.file)
        tables[row.file.split("_")[0]] = table, row.latitude, row.longitude, row.magnitude
    for name, (table, *truth) in tables.items():
        yield Trial(name, name, "elsewhere", None, *truth, read_inputs(intensities=table).problem)


def folds(trials: list[Trial]) -> dict[str, int]:
    """By sequence. Those within two years and 100 km may share shocks, and so share a fold."""
    first = list({trial.sequence: trial for trial in reversed(trials)}.values())
    first.sort(key=lambda trial: (trial.group, trial.sequence))
    latitude, longitude = np.array([(trial.latitude, trial.longitude) for trial in first]).T
    days = np.array([trial.time.toordinal() if trial.time else np.nan for trial in first])
    near = distance_km(latitude[:, None], longitude[:, None], latitude, longitude) < 100
    cluster = connected_components(near & (abs(days[:, None] - days) < 730))[1]
    return {t.sequence: int(each % FOLDS) for t, each in zip(first, cluster, strict=True)}
