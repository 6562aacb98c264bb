"""The bulletin reader's speed, and how it takes damaged files.

    python benchmarks/bulletin.py BULLETIN_FOLDER [--fuzz CASES]

The folder holds iYYYY files and code_p.dat. Without --fuzz, it fails below 500,000 records a
second of CPU time. With it, pieces of the files are damaged at random, and any outcome but a
counts table or a clear refusal is a traceback.
"""

import argparse
import io
import sys
import time
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np

from felt_inverse.errors import InputError
from felt_inverse.records.jma.archive import read_data, unzip
from felt_inverse.records.jma.bulletin import bulletin_files, parse_bulletin, read_bulletin
from felt_inverse.records.jma.stations import parse_stations
from felt_inverse.records.jma.window import felt_tables

TARGET = 500_000


def speed(folder):
    start = time.process_time()
    bulletin = read_bulletin(folder)
    seconds = time.process_time() - start
    records = len(bulletin.earthquakes) + len(bulletin.records)
    print(f"{records:,} records in {seconds:.2f} s: {records / seconds:,.0f} a second")
    return records / seconds >= TARGET


def damage(content, rng):
    for at in rng.integers(0, len(content), rng.integers(1, 4)):
        plausible = bytes(rng.choice(list(b"0123456789 -/*ABDHMN\t\n"), 1).tolist())
        added = plausible if rng.random() < 0.8 else rng.bytes(rng.integers(3))
        content = content[:at] + added + content[at + 1 :]
    return content


def damaged_zip(content, rng):
    with io.BytesIO() as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("i.dat", content)
        return damage(file.getvalue(), rng)


def fuzz(folder, cases):
    warnings.simplefilter("error", RuntimeWarning)
    rng, outcomes = np.random.default_rng(0), Counter()
    pieces = [read_data(path).splitlines(keepends=True)[:12] for path in bulletin_files(folder)]
    listed = {row[:7]: row for row in read_data(folder / "code_p.dat").splitlines(keepends=True)}
    for case in range(cases):
        lines = pieces[rng.integers(len(pieces))]
        content, stations = b"".join(lines), b"".join(listed.get(line[:7], b"") for line in lines)
        try:
            if case % 4 == 0:
                content = unzip(damaged_zip(content, rng), "zip")
            elif case % 4 == 1:
                stations = damage(stations, rng)
            else:
                content = damage(content, rng)
            bulletin = parse_bulletin(content, "bulletin")
            start = bulletin.earthquakes.time[0]
            felt_tables(bulletin, parse_stations(stations, "list"), start, 30, threshold=1)
            outcomes["counted"] += 1
        except InputError:
            outcomes["refused"] += 1
    print(dict(outcomes))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fuzz", type=int, metavar="CASES")
    arguments = parser.parse_args()
    if arguments.fuzz:
        fuzz(arguments.folder, arguments.fuzz)
    elif not speed(arguments.folder):
        sys.exit(f"That is under {TARGET:,}.")


if __name__ == "__main__":
    main()
