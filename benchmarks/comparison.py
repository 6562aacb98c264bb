"""The posterior beside our implementation of Bakun and Wentworth's search, on intensities alone.

python benchmarks/comparison.py DATA
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from trials import print_table

import felt_inverse

Case = tuple[dict[str, Any], float, float]


def japan(data: Path) -> Iterator[Case]:
    for row in pd.read_csv(data / "sequences" / "truth.csv").itertuples():
        table = data / "sequences" / row.sequence / "intensities.csv"
        yield {"intensities": table}, row.latitude, row.longitude


def france(data: Path) -> Iterator[Case]:
    folder = data / "france"
    for row in pd.read_csv(folder / "Evt.txt", sep=";").itertuples():
        table = felt_inverse.read_intensities(folder / "Obs.txt", event=int(row.EVID))
        yield {"intensities": table, "relation": folder / "BS2006.txt"}, row.Lat, row.Lon


def score(cases: list[Case], **options: Any) -> str:
    km, held = [], 0
    for inputs, latitude, longitude in cases:
        result = felt_inverse.locate(**inputs, mcmc=False, **options)
        km.append(result.distance_to_km(latitude, longitude))
        held += result.region(0.9).contains(shapely.Point(longitude, latitude))
    return f"{np.median(km):.0f} km, {held} of {len(cases)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data, rows = parser.parse_args().data, []
    for name, source in (("Japan", japan), ("France", france)):
        cases = list(source(data))
        rows.append([name, score(cases), score(cases, method="bakun-wentworth")])
    print_table(["median error, and 90 % regions that hold", "posterior", "Bakun-Wentworth"], rows)


if __name__ == "__main__":
    main()
