"""The figures of docs/speed.md, from one run on synthetic data.

python benchmarks/speed.py
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from trials import print_table

import felt_inverse
from felt_inverse.forward.rates import shocks_above
from felt_inverse.geo import distance_km
from felt_inverse.inversion.classical.residual import NormalisedResidual

NOISE = 0.02
LINES = 21


def cpu_seconds():
    """Of this process and its finished children, which other work on the machine disturbs least."""
    return time.process_time() + sum(os.times()[2:4])


def seconds(job, repeats=9):
    """The median, after a first run that fills the look-up tables."""
    job()
    times = []
    for _ in range(repeats):
        began = cpu_seconds()
        job()
        times.append(cpu_seconds() - began)
    return float(np.median(times))


def peak_mb(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def synthetic(sites, **options):
    return felt_inverse.simulate(random_sites=sites, radius_km=200, **options)


def many_intensities(size):
    """About a source of magnitude 7, to a decimal place."""
    rng = np.random.default_rng(0)
    latitude, longitude = rng.normal([35, 136], 0.8, (size, 2)).T
    km = np.hypot(distance_km(35, 136, latitude, longitude), 10)
    value = felt_inverse.get_relation().intensity(7.0, km, 10.0) + rng.normal(0, 0.5, size)
    columns = {
        "latitude": latitude,
        "longitude": longitude,
        "intensity": value.clip(0.5, 7).round(1),
    }
    return pd.DataFrame({"site": np.arange(size)} | columns)


def locating():
    rows = []
    cases = [("counts", n, {}) for n in (14, 50, 500, 5000)]
    cases += [("intensities", n, {"magnitude": 7.0}) for n in (130, 1300, 150_000)]
    cases += [("reports", 200, {"productivity": 300})]
    for kind, size, options in cases:
        made = synthetic(min(size, 5000), **options)
        tables = {kind: getattr(made, kind)} | (
            {"counts": made.counts} if kind == "reports" else {}
        )

        if size > 5000:
            tables[kind] = many_intensities(size)

        def job(tables=tables):
            felt_inverse.locate(**tables, mcmc=False)

        rows.append(
            [
                kind,
                f"{len(tables[kind]):,}",
                f"{seconds(job, 9 if size < 5000 else 1):.3f} s",
                f"{peak_mb(job):.0f} MB",
            ]
        )
    print_table(["table", "rows", "time", "arrays at their peak"], rows)


def against_random_catalogues():
    counts, relation = felt_inverse.read_counts(synthetic(50).counts), felt_inverse.get_relation()
    rng, weights = np.random.default_rng(0), np.ones((len(counts), 1))

    def grid(lines):
        nodes = np.meshgrid(np.linspace(34, 36, lines), np.linspace(135, 137, lines))
        latitude, longitude = (each.reshape(-1, 1) for each in nodes)
        return distance_km(latitude, longitude, counts.sites.latitude, counts.sites.longitude)

    km, table = grid(LINES), NormalisedResidual(counts, relation, 10.0, 0.85, rng)
    # A count's noise is one over its root. The share is that of the top site in the best cell.
    share = table.felt(km).max() / shocks_above(2.0, 0.85)
    shocks = int(np.ceil(1 / NOISE**2 / share))
    drawn = NormalisedResidual(counts, relation, 10.0, 0.85, rng, shocks)
    jobs = {
        "the tabulated expectation": lambda: table(km, weights),
        "the whole posterior": lambda: felt_inverse.locate(counts, mcmc=False),
    }
    # A shared machine's speed drifts, so the others take turns with each line of the catalogues.
    slow, times = 0.0, []
    for line in np.array_split(km, LINES):
        began = cpu_seconds()
        drawn(line, weights)
        slow += cpu_seconds() - began
        times.append([seconds(job, 3) for job in jobs.values()])
    rows = [[f"{shocks:,} random shocks a cell", f"{LINES**2:,}", f"{slow:.1f} s", ""]]
    cells = f"{LINES**2:,}", "adaptive"
    for name, size, fast in zip(jobs, cells, np.mean(times, axis=0), strict=True):
        rows.append([name, size, f"{1000 * fast:.1f} ms", f"{slow / fast:,.0f}"])
    for lines in (210, 664):
        fast = seconds(partial(table, grid(lines), weights), 3)
        rows.append(["the tabulated expectation", f"{lines**2:,}", f"{1000 * fast:.1f} ms", ""])
    print_table(["50 sites", "cells", "time", "times faster"], rows)


def commands():
    with tempfile.TemporaryDirectory() as folder:
        rows = []
        for words in (["--help"], ["demo"], ["demo", "--no-mcmc"]):
            command = [sys.executable, "-m", "felt_inverse", *words]

            def job(command=command):
                subprocess.run(command, cwd=folder, capture_output=True, check=True)

            rows.append([f"`felt-inverse {' '.join(words)}`", f"{seconds(job, 3):.2f} s"])
    print_table(["command", "time"], rows)


if __name__ == "__main__":
    locating()
    against_random_catalogues()
    commands()
