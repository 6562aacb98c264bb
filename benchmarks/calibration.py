"""The fitted relations on years that they were not fitted to, and on observers' intensities.

    python benchmarks/calibration.py FOLDER {forms,held-out,offshore,interface,intraslab,observers}

The folder holds iYYYY files and code_p.dat. The years 2000-2010 fall into four folds by their
remainder on division by 4, and each fold is predicted by a fit to the other three.
"""

import argparse
from functools import partial
from pathlib import Path

import pandas as pd

from felt_inverse.errors import InputError
from felt_inverse.plates import SETTINGS
from felt_inverse.records.jma.bulletin import bulletin_files, read_bulletin
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.studies.calibration.fit import FORMS, calibrate
from felt_inverse.studies.calibration.pairs import SUBDUCTION
from felt_inverse.studies.validation.study import WELL_FILLED, rank_relations, validate, with_ratio

FITTED = range(2000, 2011)
OBSERVERS = {"1923-1959": range(1923, 1960), "1961-1995": range(1961, 1996)}
EVERY_SHOCK = {"least_magnitude": 2.5, "least_intensity": 1}


def read(folder, years):
    return read_bulletin(path for path in bulletin_files(folder) if int(path.stem[1:]) in years)


def folds(folder, stations, form, setting="inland"):
    for fold in range(4):
        tested = {year for year in FITTED if year % 4 == fold}
        fit = calibrate(read(folder, set(FITTED) - tested), stations, form=form, setting=setting)
        yield validate(read(folder, tested), stations, fit.relation, setting=setting, **EVERY_SHOCK)


def pooled(results):
    """The log loss, and the totals of each band and of each well-filled cell."""
    results = list(results)
    totals = pd.concat(result.cells for result in results).drop(columns="ratio")
    loss = sum(result.log_loss * result.cells.observed.sum() for result in results)
    cells = with_ratio(totals.groupby(["magnitude", "distance"], sort=False).sum())
    bands = with_ratio(cells.groupby("magnitude", sort=False).sum())
    return loss / totals.observed.sum(), bands, cells[cells.observed >= WELL_FILLED]


def show(title, results):
    loss, *tables = pooled(results)
    print(f"{title}: log loss {loss:.3f}", *(table.round(2) for table in tables), "", sep="\n")


def forms(folder, stations):
    for form in FORMS:
        try:
            loss, bands, cells = pooled(folds(folder, stations, form))
        except InputError as error:
            print(f"{form}: {error}")
            continue
        print(
            f"{form}: log loss {loss:.3f}, bands {bands.ratio.round(2).to_dict()}, "
            f"{(~cells.ratio.between(1 / 1.5, 1.5)).sum()} of {len(cells)} cells beyond 1.5"
        )


def shipped(folder, stations, years, name="felt-crustal", setting="inland"):
    return [validate(read(folder, years), stations, name, setting=setting, **EVERY_SHOCK)]


def held_out(folder, stations):
    show("four folds of 2000-2010", folds(folder, stations, "hinged"))
    show("felt-crustal, 1997-1999", shipped(folder, stations, range(1997, 2000)))


def offshore(folder, stations):
    show("four folds of 2000-2010", folds(folder, stations, "depth", "offshore"))
    for name in ("felt-crustal", "matsuzaki2006"):
        show(f"{name}, 2000-2010", shipped(folder, stations, FITTED, name, "offshore"))


def subduction(folder, stations, setting):
    show("four folds of 2000-2010", folds(folder, stations, "depth", setting))
    unseen = range(1997, 2000)
    show(
        f"felt-{setting}, 1997-1999", shipped(folder, stations, unseen, f"felt-{setting}", setting)
    )
    rivals = (*(f"felt-{kind}" for kind in (*SETTINGS, "offshore")), f"morikawa2013-{setting}")
    data = read(folder, unseen), stations, (*rivals, "matsuzaki2006", "bakun2005-subducting")
    for result in rank_relations(*data, setting=setting, **EVERY_SHOCK):
        print(f"{result.relation.name}, 1997-1999: log loss {result.log_loss:.3f}")


def observers(folder, stations):
    """Small shocks are left out of the offset: sparse observers listed only the strong ones."""
    for era, years in OBSERVERS.items():
        show(f"felt-crustal, {era}", shipped(folder, stations, years))
        both = read(folder, {*years, *FITTED})
        fit = calibrate(both, stations, least_magnitude=4.5, form="depth")
        shocks = both.earthquakes.time[fit.event_terms.index].dt.year.isin(years).value_counts()
        error = fit.relation.sigma_event * (1 / shocks).sum() ** 0.5
        print(f"offset, {shocks[True]} shocks: {fit.observer_offset:+.2f} +- {error:.2f}\n")


def main():
    tests = {"forms": forms, "held-out": held_out, "offshore": offshore, "observers": observers}
    tests |= {setting: partial(subduction, setting=setting) for setting in SUBDUCTION}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("test", choices=tests)
    arguments = parser.parse_args()
    tests[arguments.test](arguments.folder, read_stations(arguments.folder / "code_p.dat"))


if __name__ == "__main__":
    main()
