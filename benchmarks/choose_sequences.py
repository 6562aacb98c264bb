"""Choose the tuning sequences of catalogs/sequences.csv by rule.

    python benchmarks/choose_sequences.py BULLETIN_FOLDER

The folder holds iYYYY files and code_p.dat. The list's test rows stay as they are. A main shock is
taken if
- it is of M 4.8 or more and at most 80 km deep, and its 30 days lie within the files;
- nothing larger came within its aftershock zone from 30 days before it to 30 days after;
- at least 4 located aftershocks reached class 2;
- the station with most shocks lies within 200 km and felt at least 5, under half of them located
  outside the zone, and at least 3 stations felt one;
- no sequence already listed lies within 30 days and 200 km, or within a year and 30 km (the larger
  is listed first).
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.files import bundled
from felt_inverse.geo import distance_km
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.records.jma.window import find_start
from felt_inverse.studies import sequences

WINDOW = pd.Timedelta(days=sequences.WINDOW_DAYS)


def around(quakes, shock, radius_km, time=WINDOW):
    near = quakes[(quakes.time - shock.time).abs() <= time]
    km = distance_km(shock.latitude, shock.longitude, near.latitude, near.longitude)
    return near[km <= radius_km]


def stands_out(network, sequence):
    counts, tables = sequence.tables.counts, sequence.tables
    busiest = counts.loc[counts["count"].idxmax()]
    records = network.between(tables.start, tables.end)
    felt = records.earthquake[(records.station == int(busiest.site)) & (records.low >= 1.5)]
    located = network.bulletin.earthquakes.latitude.notna().to_numpy()[felt]
    foreign = located & ~felt.isin(sequence.aftershocks.index)
    km = distance_km(*sequence.centre, busiest.latitude, busiest.longitude)
    return (
        km <= 200
        and busiest["count"] >= 5
        and (counts["count"] > 0).sum() >= 3
        and foreign.mean() < 0.5
    )


def choose(network, listed):
    quakes = network.bulletin.earthquakes.dropna(subset=["latitude", "magnitude"])
    large = quakes[quakes.magnitude >= 4.8]
    for _, shock in (
        large[large.depth_km <= 80].sort_values("magnitude", kind="stable")[::-1].iterrows()
    ):
        if (
            network.missing_years(shock.time, shock.time + WINDOW)
            or len(around(quakes.loc[listed], shock, 200.0))
            or len(around(quakes.loc[listed], shock, 30.0, pd.Timedelta(days=365)))
            or around(large, shock, sequences.zone_km(shock.magnitude)).magnitude.max()
            > shock.magnitude
            or len(sequences.located_aftershocks(network, shock)) < 4
        ):
            continue
        sequence = sequences.cut_sequence(network, f"{shock.time:%Y-%m-%dT%H:%M}")
        if sequence.main_shock.name == shock.name and stands_out(network, sequence):
            listed.append(shock.name)
            yield shock


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    network = Network(read_bulletin(folder), read_stations(folder / "code_p.dat"))
    path = bundled("catalogs") / "sequences.csv"
    tests = pd.read_csv(path, encoding="utf-8").query("set == 'test'")[["sequence", "time", "set"]]
    shocks = [find_start(network.bulletin, time)[1] for time in tests.time]
    chosen = sorted(choose(network, [shock.name for shock in shocks]), key=lambda shock: shock.time)
    tuning = pd.DataFrame(
        (f"jma-{shock.time:%Y%m%d-%H%M}", f"{shock.time:%Y-%m-%dT%H:%M}", "tuning")
        for shock in chosen
    ).set_axis(tests.columns, axis=1)
    table = pd.concat([tests, tuning])
    table["setting"] = np.where(network.inland(pd.DataFrame(shocks + chosen)), "inland", "offshore")
    table.to_csv(path, index=False, encoding="utf-8", lineterminator="\n")
    print(table.groupby(["set", table.time >= "1997", "setting"]).size())


if __name__ == "__main__":
    main()
