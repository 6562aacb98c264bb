"""Ozawa's two curves against the intensities of the JMA bulletin.

    python benchmarks/ozawa.py BULLETIN_FOLDER [--figure PATH_WITHOUT_SUFFIX]

The folder holds iYYYY files and code_p.dat. Residuals are observed less predicted, at the stations
that felt the shock; a class counts as its middle. His own earthquakes take his magnitudes, and
Matsuzaki's relation, for comparison, the bulletin's. Kanto 1923 has no catalogued fault, and is
measured from its epicentre. The other earthquakes are the rest of the catalogued faults.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from magnitudes import read_network, with_intensities

from felt_inverse.files import bundled
from felt_inverse.forward.fault_files import catalogued_faults
from felt_inverse.geo import distance_km
from felt_inverse.output.figures import style
from felt_inverse.relations.registry import get_relation

CURVES = ("ozawa", "ozawa-exponential")
FARTHEST_KM = 500.0
KANTO = "1923-09-01"


def earthquakes():
    """Each one's name, date, fault, and Ozawa's magnitude if it is one of his."""
    his = pd.read_csv(bundled("catalogs") / "ozawa-earthquakes.csv")
    yield "minami-kanto-1923", KANTO, None, his.set_index("year").magnitude[1923]
    magnitudes = dict(zip(his.geometry, his.magnitude, strict=True))
    table = pd.read_csv(bundled("catalogs") / "matsuzaki2006-faults.csv").drop_duplicates("name")
    for name, date in zip(table.name, table.date, strict=True):
        yield name, date, catalogued_faults()[name], magnitudes.get(name)


def observations(network):
    quakes = network.bulletin.earthquakes
    days = quakes.time.dt.normalize()
    for name, date, fault, his in earthquakes():
        largest = quakes[days == date].nlargest(1, "magnitude")
        for shock, data in with_intensities(network, largest):
            places = data.sites.latitude, data.sites.longitude
            trace_km = distance_km(shock.latitude, shock.longitude, *places)
            rupture_km = np.hypot(trace_km, shock.depth_km)
            if fault:
                trace_km, rupture_km = (fault.distance_km(k, *places) for k in ("trace", "rupture"))
            magnitude, observed = his or shock.magnitude, (data.low + data.high) / 2
            sources = dict.fromkeys(CURVES, (magnitude, trace_km))
            sources["matsuzaki2006"] = shock.magnitude, rupture_km
            residuals = {
                relation: observed - get_relation(relation).intensity(*source, shock.depth_km)
                for relation, source in sources.items()
            }
            known = {"name": name, "his": bool(his), "magnitude": magnitude}
            yield pd.DataFrame({**known, "km": trace_km, "observed": observed, **residuals})


def misfit(rows):
    cells = {
        name: f"{rows[name].mean():+.2f} / {np.sqrt((rows[name] ** 2).mean()):.2f}"
        for name in (*CURVES, "matsuzaki2006")
    }
    return {"shocks": rows.name.nunique(), "stations": len(rows), **cells}


@style.figure_style()
def draw(his, path):
    figure = style.new_figure(7.0, 2.3)
    axes = figure.subplots(1, his.name.nunique(), sharey=True, squeeze=False)[0]
    km = np.linspace(0, FARTHEST_KM, 100)
    for ax, (name, rows) in zip(axes, his.groupby("name", sort=False), strict=True):
        ax.plot(rows.km, rows.observed, ".", color=style.GREY, label="bulletin")
        for curve in CURVES:
            ax.plot(km, get_relation(curve).intensity(rows.magnitude.iloc[0], km, 0), label=curve)
        ax.set_title(f"{name}, M {rows.magnitude.iloc[0]}", fontsize=8)
        ax.set(xlabel="km", ylim=(0, 7))
    axes[0].set_ylabel("JMA intensity")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    style.save_figure(figure, path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--figure", type=Path)
    arguments = parser.parse_args()
    rows = pd.concat(observations(read_network(arguments.folder))).query(f"km <= {FARTHEST_KM}")
    his, others = rows[rows.his], rows[~rows.his]
    groups = dict(list(his.groupby("name", sort=False)))
    groups |= {
        "his, all": his,
        "his, to 50 km": his.query("km <= 50"),
        "his, 50-150 km": his.query("50 < km <= 150"),
        "his, 150-500 km": his.query("km > 150"),
        "others from M 7.3, to 150 km": others.query("magnitude >= 7.3 and km <= 150"),
        "others under M 7.3, to 150 km": others.query("magnitude < 7.3 and km <= 150"),
    }
    print("mean / RMS of observed less predicted")
    print(pd.DataFrame({name: misfit(part) for name, part in groups.items()}).T.to_string())
    if arguments.figure:
        draw(his, arguments.figure)


if __name__ == "__main__":
    main()
