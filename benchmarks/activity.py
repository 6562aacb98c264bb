"""Seismicity through time, checked against the JMA bulletin's own hypocentres.

    python benchmarks/activity.py swarm BULLETIN_FOLDER
    python benchmarks/activity.py sequences SEQUENCES_FOLDER
    python benchmarks/activity.py scaling

``swarm`` follows the Miyakejima-Kozushima swarm of 2000; its folder holds i2000 and code_p.dat.
``sequences`` runs on each aftershock sequence that cut_sequences.py wrote. ``scaling`` times the
rates and fits on synthetic reports.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
from trials import print_table

from felt_inverse.geo import distance_km
from felt_inverse.records.calendar.dates import parse_time
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.records.jma.window import felt_tables
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.studies.activity import analyse_activity
from felt_inverse.studies.activity.windows import SURE_TOP_COUNT
from felt_inverse.studies.simulation import simulate

ISLANDS = (34.2, 139.3)
AKO_SILENT = pd.DataFrame({"site": ["3570001"], "time": ["2000-06-29"], "time_end": ["2000-11-30"]})
"""Ako on Miyakejima is listed as running, and reports nothing after 28 June."""


def against(activity, row, latitude, longitude):
    """A window's distance from a place, and whether its 90 % region holds it."""
    found = activity.solution(row)
    return found.distance_to_km(latitude, longitude), found.surface.level_at(
        latitude, longitude
    ) <= 0.9


def swarm(folder):
    bulletin, stations = (
        read_bulletin(next(folder.glob("i2000.*"))),
        read_stations(folder / "code_p.dat"),
    )
    tables = felt_tables(
        bulletin,
        stations,
        "2000-05-01",
        214,
        centre=ISLANDS,
        radius_km=150,
        reporting_only=True,
        partial=False,
    )
    whole = analyse_activity(
        tables.reports, tables.counts, start="2000-05-01", end="2000-11-30", top=4, maps=False
    )
    print(whole.episodes.to_string(), whole.day_night.round(2).to_string(), sep="\n\n", end="\n\n")
    quakes = bulletin.earthquakes.dropna(subset="latitude")
    quakes = quakes[distance_km(*ISLANDS, quakes.latitude, quakes.longitude) < 60]
    rows = []
    for start, end, days in (("2000-06-26", "2000-06-29", 1), ("2000-06-30", "2000-08-28", 10)):
        found = analyse_activity(
            tables.reports,
            tables.counts,
            gaps=AKO_SILENT,
            start=start,
            end=end,
            window_days=days,
            top=1,
        )
        for row, window in found.windows.iterrows():
            own = quakes[(quakes.time >= window.start) & (quakes.time < window.end)]
            truth = own.latitude.median(), own.longitude.median()
            km, covered = against(found, row, *truth)
            rows.append(
                {
                    "From": window.start[:10],
                    "Days": days,
                    "Top count": window.top_count,
                    "From counts": f"{window.latitude:.2f}, {window.longitude:.2f}",
                    "JMA median": f"{truth[0]:.2f}, {truth[1]:.2f}",
                    "Apart, km": f"{km:.0f}",
                    "In the 90 % region": "yes" if covered else "no",
                }
            )
    print_table(rows[0], [row.values() for row in rows])


def sequences(folder):
    truths, fits, windows = pd.read_csv(folder / "truth.csv"), [], []
    shifts = []
    for truth in truths.itertuples():
        tables = (folder / truth.sequence / f"{name}.csv" for name in ("reports", "counts"))
        found = analyse_activity(*tables, top=1, window_days=3)
        if found.main_shock:
            late = parse_time(found.main_shock)[0] - parse_time(truth.time)[0]
            fits.append((1440 * late, found.omori["p"][0]))
        shifts += [found.shift is not None] * (len(found.windows) > 1)
        for row, top in enumerate(found.windows["top_count"]):
            windows.append(
                (top >= SURE_TOP_COUNT, *against(found, row, truth.latitude, truth.longitude))
            )
    late, p = np.array(fits).T
    print(
        f"Main shock found in {len(fits)} of {len(truths)} sequences, {(abs(late) <= 60).sum()} of "
        f"them within an hour; median p {np.median(p):.2f}. A move of the source is reported "
        f"in {sum(shifts)} of the {len(shifts)} with two windows or more.\n"
    )
    groups = pd.DataFrame(windows, columns=["sure", "km", "covered"]).groupby("sure")
    rows = [
        {
            "Top count": f"{SURE_TOP_COUNT} or more" if sure else f"under {SURE_TOP_COUNT}",
            "Windows": len(each),
            "Median error, km": f"{each.km.median():.0f}",
            "9 in 10 within, km": f"{each.km.quantile(0.9):.0f}",
            "Covered": f"{each.covered.mean():.0%}",
        }
        for sure, each in groups
    ]
    print_table(rows[0], [row.values() for row in rows])


def scaling(_folder):
    for productivity in (1_000, 10_000):
        made = simulate(productivity=productivity, window_days=365, random_sites=50)
        reports, began = read_reports(made.reports), time.process_time()
        rates = analyse_activity(reports, made.counts, maps=False).rates
        seconds = time.process_time() - began
        print(f"{len(reports):,} reports, {len(rates):,} rates: {seconds:.1f} s of CPU")


if __name__ == "__main__":
    parts = {"swarm": swarm, "sequences": sequences, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    options = parser.parse_args()
    parts[options.part](options.folder)
