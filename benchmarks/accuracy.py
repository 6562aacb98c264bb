"""The tables of docs/accuracy.md that fit_model.py does not print.

python benchmarks/accuracy.py reference DATA   # sequences/: centres and source regions, held out
python benchmarks/accuracy.py france DATA      # whose is the bias in magnitude?
python benchmarks/accuracy.py prior
"""

import argparse
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from fit_model import fold_parameters, load
from fitting.trials import TABLES, Trial, folds
from fitting.workers import Task, Workers
from trials import on_all_cores, print_table

import felt_inverse
from felt_inverse.geo import Plane, area_km2, distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.locating import Approach, solve
from felt_inverse.inversion.model.parameters import bundled_parameters
from felt_inverse.inversion.problem import Problem
from felt_inverse.studies.own_prior import levels_of_truth

BANDS = (0.05, 0.2, 0.4, 0.6, 0.8, 1.0)


def central_hull(points: np.ndarray) -> Any:
    """Of the nine tenths that are nearest the origin, by Mahalanobis distance."""
    out = (points @ np.linalg.inv(np.cov(points.T)) * points).sum(axis=1)
    return shapely.multipoints(points[out <= np.quantile(out, 0.9)]).convex_hull


def aftershock_zone(file: Path) -> Any:
    """The central hull, in degrees."""
    shocks = pd.read_csv(file)
    plane = Plane(shocks.latitude.median(), shocks.longitude.median())
    points = np.column_stack(plane.to_km(shocks.latitude.to_numpy(), shocks.longitude.to_numpy()))
    return plane.unproject(central_hull(points))


def reference_trials(folder: Path) -> list[Trial]:
    """Each is named by its folder."""
    truths, trials = pd.read_csv(folder / "truth.csv", parse_dates=["time"], index_col=0), []
    listed = pd.read_csv(folder / "trials.csv", dtype=str, keep_default_na=False)
    for name, rows in listed.groupby("sequence"):
        whole, truth = (
            read_inputs(**{t: folder / name / f"{t}.csv" for t in TABLES}).problem,
            truths.loc[name],
        )
        for row in rows.itertuples():
            tables = {table: getattr(whole, table) for table in TABLES}
            if row.sites:
                keys = row.sites.split()
                tables = {n: t.take(np.isin(t.sites.site, keys)) or None for n, t in tables.items()}
            known = truth.time, truth.latitude, truth.longitude, truth.magnitude
            sequence = f"{truth.time:%Y%m%d-%H%M}"
            trials.append(
                Trial(str(folder / name), sequence, row.group, *known, replace(whole, **tables))
            )
    return trials


def _against_the_zone(problem: Problem, trial: Trial, task: Task) -> dict[str, Any]:
    result = solve(problem, Approach(mcmc=False), np.random.default_rng(0))
    zone, field = aftershock_zone(Path(trial.name, "aftershocks.csv")), result.source_probability
    inside = shapely.contains_xy(zone, *field.coordinates()[::-1])
    band, km2 = np.digitize(field.values, BANDS).ravel(), field.cell_km2 / area_km2(zone)
    found = result.source_region(0.3)
    return {
        "data": task.mode,
        "group": trial.group,
        "error": trial.error_km(result.latitude, result.longitude),
        "held": result.surface.level_at(trial.latitude, trial.longitude) <= 0.9,
        "area": result.surface.area_km2(0.9),
        "overlap": area_km2(found & zone) / area_km2(found | zone),
        "given": np.bincount(band, km2.ravel(), len(BANDS) + 1)[1:-1],
        "inside": np.bincount(band, (km2 * inside).ravel(), len(BANDS) + 1)[1:-1],
    }


def reference(options: argparse.Namespace) -> None:
    """A sequence of the survey gets the parameters that were fitted without it."""
    survey, *maps = load(options.data)
    fold, fits, trials = (
        folds(survey),
        fold_parameters(),
        reference_trials(options.data / "sequences"),
    )
    tasks = [
        Task(
            at, mode, fits[fold[trial.sequence]] if trial.sequence in fold else bundled_parameters()
        )
        for at, trial in enumerate(trials)
        for mode in ("counts", "all")
    ]
    with Workers(trials, *maps) as workers:
        scores = pd.DataFrame(workers.run(_against_the_zone, tasks))
    rows = []
    for (data, group), some in scores.groupby(["data", "group"]):
        given, inside = np.sum(some.given.tolist(), axis=0), np.sum(some.inside.tolist(), axis=0)
        shares = [
            f"{b / a:.0%}" if a > 0.02 * len(some) else ""
            for a, b in zip(given, inside, strict=True)
        ]
        centre = (
            f"{some.error.median():.1f}",
            f"{some.held.mean():.0%}",
            f"{some.area.median():,.0f}",
        )
        rows.append([data, group, len(some), *centre, f"{some.overlap.median():.2f}", *shares])
    bands = [f"{100 * a:.0f}-{b:.0%}" for a, b in pairwise(BANDS)]
    print_table(["data", "network", "trials", "median km", "held", "km²", "overlap", *bands], rows)
    files, rng = (options.data / "sequences").glob("*/aftershocks.csv"), np.random.default_rng(0)
    sizes = 100 * sorted(len(pd.read_csv(file)) for file in files)
    share = np.mean([central_hull(rng.uniform(-0.5, 0.5, (size, 2))).area for size in sizes])
    print(f"The hull of as many even shocks holds {share:.0%} of their own rectangle.")


def france(options: argparse.Namespace) -> None:
    """Beside ours, the magnitude that the relation itself gives at the catalogue's own hypocentre,
    from the mean of the intensities that the catalogue holds to be complete."""
    folder, rows = options.data / "france", []
    for name in ("BS2006.txt", "BA2018_RAVG.txt", "allen2012"):
        relation, errors = felt_inverse.get_relation(name if "." not in name else folder / name), []
        for event in pd.read_csv(folder / "Evt.txt", sep=";").itertuples():
            data = felt_inverse.read_intensities(folder / "Obs.txt", event=int(event.EVID))
            result = felt_inverse.locate(intensities=data, relation=relation, mcmc=False)
            middle = (data.low + np.where(np.isfinite(data.low), data.high, 0)) / 2
            used = np.isfinite(middle) & (middle >= event.Ic)
            km = distance_km(event.Lat, event.Lon, data.sites.latitude, data.sites.longitude)[used]
            tried = np.arange(2, 7, 0.01)[:, None]
            mean = relation.intensity(tried, relation.distance_from(km, event.Depth), event.Depth)
            plain = tried[np.abs(mean.mean(axis=1) - middle[used].mean()).argmin(), 0]
            ours = np.nan if result.magnitude is None else result.magnitude
            errors.append(
                [result.distance_to_km(event.Lat, event.Lon), ours - event.Mag, plain - event.Mag]
            )
        km, ours, plain = np.transpose(errors)
        rows.append(
            [
                f"`{name}`",
                f"{np.median(km):.1f}",
                f"{np.nanmean(ours):+.2f}",
                f"{plain.mean():+.2f}",
            ]
        )
    print_table(["relation", "median km", "our ΔM", "the relation's own ΔM"], rows)


def _levels(case: tuple[int, bool]) -> np.ndarray:
    size, catalogues = case
    rng, relation = np.random.default_rng(size), felt_inverse.get_relation()
    return np.array(list(islice(levels_of_truth(relation, size, rng, catalogues=catalogues), 200)))


def prior(_: argparse.Namespace) -> None:
    """On synthetic sources."""
    cases = [(size, catalogues) for catalogues in (False, True) for size in (6, 12, 40)]
    rows = [
        [
            "random catalogues" if catalogues else "the model",
            size,
            *(f"{(level <= each).mean():.0%}" for each in (0.5, 0.9)),
        ]
        for (size, catalogues), level in zip(cases, on_all_cores(_levels, cases), strict=True)
    ]
    print_table(["counts from", "sites", "50%", "90%"], rows)


def main() -> None:
    parts = {each.__name__: each for each in (reference, france, prior)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("data", type=Path, nargs="?")
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
