"""Each magnitude from intensities against the JMA bulletin's own.

    python benchmarks/magnitudes.py BULLETIN_FOLDER [ishii | others] [--tensors CSV]

The folder holds iYYYY files and code_p.dat.

``ishii`` repeats his test: shocks from 2000 on, of Mj 5 or more, shallower than 100 km, with a top
intensity of 3 or more and 10 sites in the ring. He compared with Mw, which the bulletin seldom
gives, so Mwi is set against Mj too. ``--tensors`` takes Mw from a table of Global CMT solutions
(see moment_tensors.py), and parts the shocks by setting and as section 5 of his paper does.

``others`` takes inland shocks of Mj 6 or more from all years, felt at 10 stations or more.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from moment_tensors import with_tensors

from felt_inverse.geo import distance_and_azimuth
from felt_inverse.magnitudes.estimate import estimate_magnitude
from felt_inverse.magnitudes.ishii import measure_ring
from felt_inverse.plates import SETTINGS, get_plates
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.records.observations.arrays import Intensities, Sites

RELATIONS = (None, "matsuzaki2006", "bakun2005")


def read_network(folder):
    return Network(read_bulletin(folder), read_stations(folder / "code_p.dat"))


def with_intensities(network, quakes):
    """Each shock with its stations' intensities: instrumental where measured, else the class."""
    records = network.bulletin.records
    records = records[records.earthquake.isin(quakes.index) & (records.intensity != "F")]
    records = records.join(network.stations, on="station").dropna(subset="latitude")
    for number, felt in records.drop_duplicates(["earthquake", "station"]).groupby("earthquake"):
        place = (felt[column].to_numpy() for column in ("station", "latitude", "longitude"))
        low = (felt.instrumental - 0.05).fillna(felt.low).to_numpy()
        high = (felt.instrumental + 0.05).fillna(felt.high.clip(upper=7.5)).to_numpy()
        yield quakes.loc[number], Intensities(Sites(*place), low, high, scale="JMA")


def summarise(errors):
    errors = errors.dropna()
    rms = np.sqrt((errors**2).mean())
    return {"shocks": len(errors), "mean": errors.mean(), "sd": errors.std(), "rms": rms}


def ishii(network, tensors=None):
    quakes = network.bulletin.earthquakes.query("magnitude >= 5 and depth_km < 100")
    quakes = quakes[(quakes.time >= "2000") & ~quakes.top_intensity.isin(["1", "2", "F"])]
    rows = []
    for shock, data in with_intensities(network, quakes):
        places = data.sites.latitude, data.sites.longitude
        polar = distance_and_azimuth(shock.latitude, shock.longitude, *places)
        ring = measure_ring(data, *polar, shock.depth_km)
        if ring.mwi is not None:
            rows.append((shock.name, ring.mwi, shock.magnitude, ring.sites, ring.sectors))
    found = pd.DataFrame(rows, columns=["row", "mwi", "mj", "sites", "sectors"]).set_index("row")
    found = found.join(quakes)
    table = against_mw(network, with_tensors(found, tensors)) if tensors else {}
    for rule in ("mj >= 5", "mj >= 6.5", "sites >= 150", "sectors >= 18", "sectors <= 5"):
        table[f"Mwi - Mj, {rule}"] = summarise(found.query(rule).eval("mwi - mj"))
    return table


def against_mw(network, found):
    """On land is within 30 km of a station."""
    found = found.assign(
        setting=get_plates().setting(found.latitude, found.longitude, found.depth_km),
        land=network.inland(found.assign(depth_km=0.0)),
    )
    rules = (
        "cmt_mw > 0",
        *(f"setting == '{setting}'" for setting in SETTINGS),
        "land and depth_km < 20",
        "not land and depth_km <= 60",
        "not land and depth_km > 60",
        "cmt_mw >= 7",
    )
    return {
        f"Mwi - Mw, {rule}": summarise(found.query(rule).eval("mwi - cmt_mw")) for rule in rules
    }


def others(network):
    quakes = network.bulletin.earthquakes.query("magnitude >= 6")
    rows = []
    for shock, data in with_intensities(network, quakes[network.inland(quakes)]):
        if len(data) < 10:
            continue
        for relation in RELATIONS:
            found = estimate_magnitude(
                data, shock.latitude, shock.longitude, depth_km=shock.depth_km, relation=relation
            )
            if fit := found.fit:
                era = "from 1997" if shock.time.year >= 1997 else "to 1996"
                held = fit.low <= shock.magnitude <= fit.high
                rows.append((f"fit, {fit.relation}, {era}", fit.magnitude - shock.magnitude, held))
        rows += [
            (f"class {rule.intensity}, {rule.citation}", rule.magnitude - shock.magnitude, np.nan)
            for rule in found.isoseismal
        ]
    found = pd.DataFrame(rows, columns=["method", "error", "held"]).astype({"held": float})
    return {
        method: {**summarise(part.error), "in 90 % interval": part.held.mean()}
        for method, part in found.groupby("method")
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("test", nargs="?", choices=["ishii", "others"])
    parser.add_argument("--tensors", type=Path)
    arguments = parser.parse_args()
    tests = {"ishii": partial(ishii, tensors=arguments.tensors), "others": others}
    network = read_network(arguments.folder)
    for name, test in tests.items():
        if arguments.test in (None, name):
            table = pd.DataFrame.from_dict(test(network), orient="index")
            print(table.round(2).to_string(na_rep="-"), end="\n\n")


if __name__ == "__main__":
    main()
