"""Time and memory of a 500 x 500 damage map from 500 synthetic posterior draws.

Run: python benchmarks/damage.py
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd

import felt_inverse
from felt_inverse.output.figures.studies.damage import damage_figure
from felt_inverse.output.figures.style import figure_bytes
from felt_inverse.output.folders.damage import save_damage
from felt_inverse.studies.damage.study import estimate_damage


@contextmanager
def timed(label: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{label:<52}{cpu:6.1f} s CPU {wall:6.1f} s wall")


def synthetic_result() -> object:
    """A located source whose draws are replaced by a known spread."""
    counts = pd.DataFrame(
        {
            "site": list("ABCDE"),
            "latitude": [34.8, 35.0, 34.5, 34.7, 35.2],
            "longitude": [136.1, 135.8, 135.8, 136.5, 136.3],
            "count": [80, 20, 15, 12, 6],
        }
    )
    rng = np.random.default_rng(0)
    middle = {"latitude": 34.8, "longitude": 136.1, "length_km": 30, "width_km": 12}
    middle |= {"strike_deg": 60, "depth_km": 10, "magnitude": 7.1}
    draws = rng.normal(list(middle.values()), [0.05, 0.05, 5, 2, 20, 2, 0.15], (500, 7))
    result = felt_inverse.locate(counts, mcmc=False)
    return replace(result, draws=pd.DataFrame(draws, columns=list(middle)), magnitude=7.1)


def main() -> None:
    result = synthetic_result()
    with tempfile.TemporaryDirectory() as folder:
        with timed("120 x 120, 200 draws, with its figure"):
            figure_bytes(damage_figure(estimate_damage(result, cells=120, draws=200)), "png")
        with timed("500 x 500, 500 draws, matsuzaki2006"):
            estimate_damage(result, cells=500, draws=500, relation="matsuzaki2006")
        with timed("500 x 500, 500 draws, ozawa"):
            estimate = estimate_damage(result, cells=500, draws=500, relation="ozawa")
        with timed("its figure, report and contours"):
            save_damage(estimate, folder, grids=False)
        with timed("the same, and the grid as GeoJSON and GeoPackage"):
            save_damage(estimate, folder)
    if sys.platform == "linux":
        import resource

        print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
