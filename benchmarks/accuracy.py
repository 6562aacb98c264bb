"""The tables and the figure of docs/accuracy.md.

python benchmarks/accuracy.py sequences FOLDER [--figure PNG]   # from cut_sequences.py
python benchmarks/accuracy.py prior
python benchmarks/accuracy.py france FOLDER                     # Evt.txt, Obs.txt and relations
python benchmarks/accuracy.py hamadori FOLDER                   # counts.csv and before.csv
"""

import argparse
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
from trials import GROUPS, on_all_cores, print_table, read_trials, summary

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.output import style
from felt_inverse.studies.own_prior import levels_of_truth

METHODS = {
    "site with most shocks": None,
    "residual, `matsuzaki2006`": ("counts", {"method": "residual", "relation": "matsuzaki2006"}),
    "residual": ("counts", {"method": "residual"}),
    "**counts**": ("counts", {}),
    "**plus reports**": ("reports", {}),
    "**plus intensities**": ("all", {}),
    "intensities alone": ("intensities", {}),
    "Bakun-Wentworth": ("intensities", {"method": "bakun-wentworth"}),
}
HAMADORI = (36.946, 140.673)


def run(method, trial):
    if METHODS[method] is None:
        counts = trial.tables("counts")["counts"]
        top = counts.low.argmax()
        error = trial.error_km(counts.sites.latitude[top], counts.sites.longitude[top])
        return {"sequence": trial.sequence, "group": trial.group, "error": error}
    mode, options = METHODS[method]
    try:
        result = felt_inverse.locate(**trial.tables(mode), mcmc=False, **options)
    except InputError:
        # A method that has no answer has missed.
        missed = {"error": np.inf, "covered": False}
        return {"sequence": trial.sequence, "group": trial.group} | missed
    scores = trial.score(result.surface, (result.latitude, result.longitude))
    if size := result.parameters.get("magnitude"):
        scores["magnitude_error"] = result.magnitude - trial.magnitude
        scores["magnitude_covered"] = size.low <= trial.magnitude <= size.high
    return scores


def sequences(options):
    trials = read_trials(options.folder)
    scores = {name: pd.DataFrame(on_all_cores(partial(run, name), trials)) for name in METHODS}
    sizes = pd.Series([trial.group for trial in trials]).value_counts()
    header = ["method", *(f"{group} ({sizes[group]})" for group in GROUPS)]
    print_table(header, [[name, *summary(table)] for name, table in scores.items()])

    whole = [at for at, trial in enumerate(trials) if not trial.sites]
    shown = [name for name in METHODS if "matsuzaki" not in name]
    rows = []
    for at in whole:
        cells = [scores[name].iloc[at] for name in shown]
        cells = [f"{c.error:.0f}{'' if c.get('covered', True) else ' ✗'}" for c in cells]
        error = scores["intensities alone"].magnitude_error[at]
        rows.append([trials[at].sequence, trials[at].magnitude, *cells, f"{error:+.1f}"])
    print_table(["sequence", "Mj", *(name.strip("*") for name in shown), "ΔM"], rows)
    for name in ("intensities alone", "**plus intensities**", "Bakun-Wentworth"):
        error, held = scores[name].loc[whole, ["magnitude_error", "magnitude_covered"]].T.values
        rms = np.sqrt(np.mean(error**2))
        print(f"Magnitude, {name}: RMS {rms:.2f}, mean {error.mean():+.2f}, held {held.sum()}")
    if options.figure:
        draw(scores, options.figure)


def draw(scores, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.9), layout="constrained")
    lines = {
        "site with most shocks": ("0.55", ":"),
        "residual": ("0.3", "--"),
        "**counts**": (style.BLUE, "-"),
        "**plus intensities**": (style.VERMILION, "-"),
    }
    for ax, group in zip(figure.subplots(1, 4, sharey=True), GROUPS, strict=True):
        for name, (colour, dashes) in lines.items():
            km = scores[name].error[scores[name].group == group].clip(1, 1e4)
            label = name.strip("*").replace("plus", "counts, reports,")
            ax.ecdf(km, color=colour, linestyle=dashes, label=label)
        ax.set(title=group, xscale="log", xlim=(1, 200), xlabel="error, km")
        ax.set_xticks([1, 3, 10, 30, 100], [1, 3, 10, 30, 100])
    figure.axes[0].set_ylabel("share of trials within")
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    figure.savefig(path, dpi=100)


def _levels(case):
    size, catalogues = case
    rng, relation = np.random.default_rng(size), felt_inverse.get_relation()
    return np.array(list(islice(levels_of_truth(relation, size, rng, catalogues=catalogues), 500)))


def prior(_):
    cases = [(size, catalogues) for catalogues in (False, True) for size in (6, 12, 40)]
    rows = [
        [
            "random catalogues" if catalogues else "the noise model",
            size,
            *(f"{(level <= each).mean():.0%}" for each in (0.5, 0.68, 0.9, 0.95)),
        ]
        for (size, catalogues), level in zip(cases, on_all_cores(_levels, cases), strict=True)
    ]
    print_table(["counts from", "sites", "50%", "68%", "90%", "95%"], rows)


def _french(folder, options, event):
    result = felt_inverse.locate(
        intensities=folder / "Obs.txt", event=int(event["EVID"]), mcmc=False, **options
    )
    place = event["Lat"], event["Lon"]
    felt = result.sites[result.sites.observed_high.notna() & result.sites.observed_low.notna()]
    strongest = felt[felt.observed_low >= felt.observed_low.max() - 0.5]
    return {
        "error": result.distance_to_km(*place),
        "covered": result.surface.level_at(*place) <= 0.9,
        "magnitude": np.nan if result.magnitude is None else result.magnitude - event["Mag"],
        "strongest": float(distance_km(*place, *strongest[["latitude", "longitude"]].mean())),
    }


def france(options):
    folder, rows = options.folder, []
    events = pd.read_csv(folder / "Evt.txt", sep=";").to_dict("records")
    for method in ("posterior", "bakun-wentworth"):
        for name in ("BS2006.txt", "BA2018_RAVG.txt", None):
            chosen = {"method": method, "relation": name and folder / name}
            table = pd.DataFrame(on_all_cores(partial(_french, folder, chosen), events))
            rows.append(
                [
                    method,
                    f"`{name or 'allen2012'}`",
                    f"{table.error.median():.1f}",
                    f"{table.covered.sum()} of {len(table)}",
                    f"{table.magnitude.mean():+.2f}",
                    f"{np.sqrt((table.magnitude**2).mean()):.2f}",
                ]
            )
    print_table(["method", "relation", "median km", "held", "mean ΔM", "RMS ΔM"], rows)
    print(f"The centre of the strongest reports: {table.strongest.median():.1f} km")


def hamadori(options):
    rows = []
    for name, chosen in {
        "counts alone": {},
        "`--second-source`": {"second_source": True},
        "`--before`": {"before": options.folder / "before.csv", "before_days": 14},
    }.items():
        result = felt_inverse.locate(options.folder / "counts.csv", mcmc=False, **chosen)
        held = result.surface.level_at(*HAMADORI) <= 0.9
        factor = "".join(f"{each.log_bayes_factor:.1f}" for each in result.comparisons)
        rows.append(
            [name, f"{result.distance_to_km(*HAMADORI):.1f}", "yes" if held else "no", factor]
        )
    print_table(["run", "km from the epicentre", "90% region holds it", "ln Bayes factor"], rows)


def main():
    parts = {each.__name__: each for each in (sequences, prior, france, hamadori)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--figure", type=Path)
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
