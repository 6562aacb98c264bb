"""Cut the sequences of catalogs/sequences.csv from the public bulletin.

    python benchmarks/cut_sequences.py BULLETIN_FOLDER OUT [--set test] [--draws 10]

The folder holds iYYYY files and code_p.dat, as `felt-inverse jma fetch` leaves them. OUT gets
truth.csv, trials.csv and a folder of tables for each sequence.
"""

import argparse
import sys
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.errors import InputError
from felt_inverse.files import bundled, whole_folder
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.studies.sequences import cut_sequence, draw_sites


def save(table, path):
    table.round(dict.fromkeys(table.select_dtypes("float"), 4)).to_csv(
        path, index=False, encoding="utf-8", date_format="%Y-%m-%dT%H:%M:%S"
    )


def save_tables(sequence, folder):
    folder.mkdir()
    save(sequence.tables.counts.fillna({"background": 0.0}), folder / "counts.csv")
    for name in ("reports", "intensities"):
        save(getattr(sequence.tables, name), folder / f"{name}.csv")
    aftershocks = sequence.aftershocks.rename(columns={"depth_km": "depth"})
    columns = ["time", "latitude", "longitude", "depth", "magnitude"]
    save(aftershocks[columns], folder / "aftershocks.csv")


def trials_of(name, sequence, draws, seed):
    yield name, "dense" if sequence.dense else "observatory", ""
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    for size in (20, 10) if sequence.dense else ():
        for _ in range(draws):
            if sites := draw_sites(sequence, size, rng):
                yield name, f"sparse{size}", " ".join(sites)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--set", choices=["test", "tuning"], default="tuning")
    parser.add_argument("--draws", type=int, default=4, help="sparse networks of each size")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    network = Network(read_bulletin(args.folder), read_stations(args.folder / "code_p.dat"))
    listed = pd.read_csv(bundled("catalogs") / "sequences.csv", encoding="utf-8")
    truths, trials = [], []
    with whole_folder(args.out) as out:
        for row in listed[listed.set == args.set].itertuples():
            try:
                sequence = cut_sequence(network, row.time)
            except InputError as error:
                print(f"{row.sequence} is left out. {error}", file=sys.stderr)
                continue
            save_tables(sequence, out / row.sequence)
            trials += trials_of(row.sequence, sequence, args.draws, args.seed)
            shock = sequence.main_shock
            truths.append(
                {
                    "sequence": row.sequence,
                    "time": shock.time,
                    "latitude": sequence.centre[0],
                    "longitude": sequence.centre[1],
                    "epicentre_latitude": shock.latitude,
                    "epicentre_longitude": shock.longitude,
                    "depth": shock.depth_km,
                    "magnitude": shock.magnitude,
                    "setting": row.setting,
                    "aftershocks": len(sequence.aftershocks),
                }
            )
        truth = pd.DataFrame(truths)
        save(truth, out / "truth.csv")
        save(pd.DataFrame(trials, columns=["sequence", "group", "sites"]), out / "trials.csv")
    print(f"{len(truths)} sequences and {len(trials)} trials are in {args.out}")


if __name__ == "__main__":
    main()
