"""The bundled plates against Slab2 and against focal mechanisms. Neither was used in the fit.

    python benchmarks/plates.py DATA_FOLDER

The folder holds slab2/ (the kur, izu and ryu depth grids), jma/ and magnitudes/moment-tensors.csv.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from moment_tensors import with_tensors

from felt_inverse.plates import get_plates
from felt_inverse.records.jma.bulletin import read_bulletin

AREAS = {
    "Pacific": ("pacific", "latitude >= 26 and longitude <= 150"),
    "Pacific, north of 34 N": ("pacific", "latitude >= 34 and longitude <= 150"),
    "Philippine Sea": ("philippine-sea", "longitude >= 122.5"),
    "Nankai": ("philippine-sea", "latitude >= 31.5 and 132 <= longitude <= 138.5"),
}
DEPTHS_KM = ((0, 30), (30, 60), (0, 60), (60, 150), (150, 300))


def turn_deg(one, other):
    return np.abs((one - other + 180) % 360 - 180)


def against_slab2(folder):
    """At every tenth of a degree where Slab2 has the plate. Angles are the uppermost plate's."""
    ours, theirs = get_plates(), get_plates(sorted(folder.glob("*_slab2_dep_*.grd")))
    points = [axis.ravel() for axis in np.mgrid[22:48:0.1, 122:152:0.1]]
    our_top, their_top = ours.top(*points), theirs.top(*points)
    rows = {}
    for area, (plate, rule) in AREAS.items():
        fitted, slab2 = (plates.depth_km(plate, *points) for plates in (ours, theirs))
        on_top = (fitted == our_top[0]) & (slab2 == their_top[0])
        table = pd.DataFrame(
            {
                "latitude": points[0],
                "longitude": points[1],
                "slab2": slab2,
                "error": fitted - slab2,
                "strike": np.where(on_top, turn_deg(our_top[1], their_top[1]), np.nan),
                "dip": np.where(on_top, np.abs(our_top[2] - their_top[2]), np.nan),
            }
        ).query(rule)
        for least, most in DEPTHS_KM:
            part = table[table.slab2.between(least, most, inclusive="left")]
            rows[area, f"{least}-{most} km"] = {
                "points": len(part),
                "covered %": 100 * part.error.notna().mean(),
                "mean km": part.error.mean(),
                "rms km": np.sqrt((part.error**2).mean()),
                "median strike error": part.strike.median(),
                "median dip error": part.dip.median(),
            }
    return pd.DataFrame.from_dict(rows, orient="index").round(1)


def against_mechanisms(folder):
    """A low thrust dips at most 35 degrees, with a rake within 45 degrees of 90."""
    quakes = read_bulletin(folder / "jma").earthquakes.query("flag == 'K' and depth_km <= 150")
    found = with_tensors(quakes, folder / "magnitudes/moment-tensors.csv")
    plates = get_plates()
    strike = plates.top(found.latitude, found.longitude)[1]
    thrust = (found.cmt_dip1 <= 35) & found.cmt_rake1.between(45, 135)
    thrust &= turn_deg(found.cmt_strike1, strike) <= 45
    setting = plates.setting(found.latitude, found.longitude, found.depth_km)
    return pd.crosstab(setting, thrust.rename("low thrust along the plate's strike"), margins=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print(against_slab2(folder / "slab2").to_string(), against_mechanisms(folder), sep="\n\n")


if __name__ == "__main__":
    main()
