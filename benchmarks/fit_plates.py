"""Refit the bundled surfaces of the plates to the hypocentres of the JMA bulletin.

    python benchmarks/fit_plates.py BULLETIN_FOLDER [--out FILE]

The folder holds iYYYY files and code_p.dat. The shocks are the well located ones (flag K) from 1983
on. The bulletin's depths are poor far from its stations, so a shock counts only if a station lies
within 50 km, or, for one deeper than 100 km, within one and a half times its depth. South of
31 N, where the stations stand in one line of islands, it must also be deeper than 70 km.
"""

import argparse
from pathlib import Path

import numpy as np

from felt_inverse.geo import offsets_km
from felt_inverse.plates.fitting import CRUST_KM, fit_plates
from felt_inverse.plates.registry import BUNDLED_FILE
from felt_inverse.plates.spline import save_splines
from felt_inverse.records.jma.bulletin import bulletin_files, read_bulletin
from felt_inverse.records.jma.stations import read_stations

FIRST_YEAR = 1983


def trusted(quakes, stations):
    quakes = quakes[(quakes.flag == "K") & (quakes.depth_km >= CRUST_KM)]
    quakes = quakes[(quakes.latitude >= 31) | (quakes.depth_km > 70)]
    places = stations[["latitude", "longitude"]].dropna().to_numpy().T
    parts = np.array_split(quakes[["latitude", "longitude"]].to_numpy(), 1 + len(quakes) // 500)
    km = np.concatenate([np.hypot(*offsets_km(*part.T, *places)).min(axis=1) for part in parts])
    return quakes[km <= np.where(quakes.depth_km > 100, 1.5 * quakes.depth_km, 50)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, default=BUNDLED_FILE)
    arguments = parser.parse_args()
    files = [path for path in bulletin_files(arguments.folder) if int(path.stem[1:]) >= FIRST_YEAR]
    bulletin = read_bulletin(files)
    quakes = trusted(bulletin.earthquakes, read_stations(arguments.folder / "code_p.dat"))
    splines = fit_plates(*quakes[["latitude", "longitude", "depth_km"]].to_numpy().T)
    provenance = {
        "note": "Fitted to hypocentres of the JMA intensity bulletin by benchmarks/fit_plates.py. "
        "The outlines, trenches included, are model-drawn and approximate.",
        "shocks": len(quakes),
        "files": {Path(origin.name).name: origin.sha256 for origin in bulletin.origins},
    }
    save_splines(splines, arguments.out, provenance)
    print(f"Fitted {len(quakes):,} shocks. Wrote {arguments.out}")


if __name__ == "__main__":
    main()
