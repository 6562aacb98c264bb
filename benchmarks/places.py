"""How far the bundled towns and districts are from two published gazetteers, and how names fare.

    python benchmarks/places.py DATA [--list]

DATA/gazetteer holds nrct-joined.csv.gz (『日本歴史地名大系』, reduced) and geoshape-city.csv.gz
(the offices of the municipalities of 1920-2020), both from CODH.
"""

import argparse
import os
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.geo import distance_km
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.places.index import CachedGazetteer, write_index
from felt_inverse.records.places.names import written
from felt_inverse.records.places.nrct import parse_nrct
from felt_inverse.records.places.place import Place
from felt_inverse.records.places.regions import addresses, bundled_rows, parts

GROSS_KM = 10.0
SAME_KM = 5.0
Points = list[tuple[float, float]]


def nearest_km(latitude: float, longitude: float, points: Points) -> float:
    if not points:
        return np.nan
    return float(distance_km(latitude, longitude, *np.array(points).T).min())


def town_errors(data_set: CachedGazetteer, offices: pd.DataFrame) -> pd.DataFrame:
    """Each town's distance from the nearest entry of one of its names, in each reference."""
    by_name: dict[str, Points] = defaultdict(list)
    for office in offices.itertuples():
        for name in (office.body, f"{office.body}{office.suffix}"):
            by_name[written(name)].append((office.latitude, office.longitude))
    rows = []
    for town in bundled_rows("places.csv"):
        keys = [written(name) for name in (town["name"], *parts(town["aliases"]))]
        keys = [key for key in keys if not key.isascii()]
        entries = [(p.latitude, p.longitude) for key in keys for p in data_set.named(key)]
        at = float(town["latitude"]), float(town["longitude"])
        halls = [point for key in keys for point in by_name[key]]
        rows.append((town["site"], town["name"], nearest_km(*at, entries), nearest_km(*at, halls)))
    return pd.DataFrame(rows, columns=["site", "name", "data set", "offices"])


def report_towns(errors: pd.DataFrame, *, listing: bool) -> None:
    """Many towns have no entry, as the data set lists their streets: only namesakes are found."""
    errors["either"] = errors[["data set", "offices"]].min(axis=1)
    print(f"{len(errors)} towns")
    for reference in ("data set", "offices", "either"):
        km = errors[reference].dropna()
        near = km[km <= GROSS_KM]
        print(
            f"  {reference}: {len(km)} have a namesake, {len(near)} within {GROSS_KM:g} km; of "
            f"those, median {near.median():.1f} km, 90 % within {near.quantile(0.9):.1f} km"
        )
    unconfirmed = errors[~(errors["either"] <= GROSS_KM)]
    print(f"  confirmed by neither: {len(unconfirmed)}")
    if listing:
        print(errors[~(errors["either"] <= SAME_KM)].round(1).to_string(index=False))


def report_names(data_set: CachedGazetteer, offices: pd.DataFrame, *, listing: bool) -> None:
    """Ask for each village of 1920 alone, by province, and by prefecture and district."""
    gazetteer, outcomes, outside = Gazetteer(), defaultdict(Counter), Counter()
    old = offices[offices.countyname.str.endswith("郡", na=False) & (offices.suffix == "村")]
    old = old[~(old.valid_from > "1921") & ~old.prefname.isin(["北海道", "沖縄県"])]
    for office in old.drop_duplicates(["hypernym", "body"]).itertuples():
        name, at = f"{office.body}村", (office.latitude, office.longitude)
        address = f"{office.prefname}{office.countyname}{name}"
        region = next(addresses(address), (None, ""))[0]
        if not region or not region.is_narrow:
            continue  # a district that was made by merging others after 1878
        is_inside = region.holds(Place("", name, *at, "nrct"))
        outcomes["inside its district's circle"][is_inside] += 1
        outside[office.hypernym] += not is_inside
        entries = [(p.latitude, p.longitude) for p in data_set.named(written(name))]
        # Most of the others were named in 1889: any place that is settled for them is wrong.
        kind = "in the data set" if nearest_km(*at, entries) <= GROSS_KM else "not in it"
        province = region.districts[0].province
        ways = {"alone": name, "by province": f"{province}国{name}", "by district": address}
        for how, asked in ways.items():
            found = gazetteer.search(asked)
            outcome = "choices" if found.choices else "unknown"
            if place := found.place:
                km = nearest_km(*at, [(place.latitude, place.longitude)])
                outcome = "right" if km <= GROSS_KM else "wrong"
            outcomes[f"{kind}, {how}"][outcome] += 1
    for how, counts in outcomes.items():
        total = counts.total()
        shares = ", ".join(f"{key} {100 * n / total:.1f} %" for key, n in counts.most_common())
        print(f"{how} ({total}): {shares}")
    if listing:
        print(outside.most_common(25))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--list", action="store_true", help="name what is furthest off")
    arguments = parser.parse_args()
    folder = arguments.data / "gazetteer"
    offices = pd.read_csv(folder / "geoshape-city.csv.gz", dtype={"valid_from": str})
    offices = offices.dropna(subset=["body", "latitude"]).fillna({"valid_from": "", "suffix": ""})
    with tempfile.TemporaryDirectory() as cache:
        os.environ["FELT_INVERSE_GAZETTEER"] = cache
        start, path = time.process_time(), folder / "nrct-joined.csv.gz"
        data_set = write_index(parse_nrct(path.read_bytes(), path.name), path.name)
        print(f"{data_set.entries} entries indexed in {time.process_time() - start:.1f} s")
        for name in ("京都", "信濃国水内郡吉田村", "中村"):
            start = time.process_time()
            Gazetteer().search(name)
            print(f"  {name} looked up in {1000 * (time.process_time() - start):.0f} ms")
        report_towns(town_errors(data_set, offices), listing=arguments.list)
        report_names(data_set, offices, listing=arguments.list)


if __name__ == "__main__":
    main()
