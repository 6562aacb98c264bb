"""CPU time of the table readers, on synthetic tables. Run: python benchmarks/read_tables.py"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.tables.write import write_table


def counts_table(rows, rng):
    return pd.DataFrame(
        {
            "site": np.arange(rows),
            "latitude": rng.uniform(33, 37, rows).round(4),
            "longitude": rng.uniform(133, 139, rows).round(4),
            "count": rng.geometric(0.1, rows),
            "background": rng.uniform(0, 2, rows).round(2),
        }
    )


def reports_table(rows, rng):
    shock = np.sort(rng.integers(0, rows // 20, rows))
    return pd.DataFrame(
        {
            "site": rng.integers(0, 800, rows),
            "time": (np.datetime64("1855-11-11T22:00") + 97 * shock).astype(str),
            "shock": shock,
            "intensity": rng.choice(["2", "3", "4", "5-"], rows),
        }
    )


def best_ms(reader, table):
    times = []
    for _ in range(3):
        start = time.process_time()
        reader(table)
        times.append(time.process_time() - start)
    return 1000 * min(times)


def main():
    rng = np.random.default_rng(0)
    cases = [(read_counts, counts_table(rows, rng)) for rows in (50, 1_000)]
    cases += [(read_reports, reports_table(rows, rng)) for rows in (9_000, 50_000)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for reader, frame in cases:
            write_table(frame, path)
            print(
                f"{reader.__name__} {len(frame):>7,} rows: CSV {best_ms(reader, path):7.1f} ms, "
                f"DataFrame {best_ms(reader, frame):7.1f} ms"
            )


if __name__ == "__main__":
    main()
