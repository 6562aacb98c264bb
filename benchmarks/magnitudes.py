"""Each magnitude against the bulletin's Mj, for the main shocks of the aftershock sequences.

Needs the folder named by FELT_INVERSE_DATA. Run: python benchmarks/magnitudes.py
"""

import os
from pathlib import Path

import pandas as pd

from felt_inverse.inversion.magnitudes.estimate import estimate_magnitude

RELATIONS = (None, "matsuzaki2006", "bakun2005", "utsu1984")


def main() -> None:
    folder = Path(os.environ["FELT_INVERSE_DATA"]) / "sequences"
    rows = []
    for shock in pd.read_csv(folder / "truth.csv").itertuples():
        for relation in RELATIONS:
            found = estimate_magnitude(
                folder / shock.sequence / "intensities.csv",
                shock.epicentre_latitude,
                shock.epicentre_longitude,
                depth_km=shock.depth,
                relation=relation,
            )
            if fit := found.fit:
                held = fit.low <= shock.magnitude <= fit.high
                rows.append((f"fit, {fit.relation}", fit.magnitude - shock.magnitude, held))
        if found.mwi:
            rows.append(("Mwi (an Mw)", found.mwi - shock.magnitude, None))
        rows += [
            (f"class {rule.intensity}, {rule.citation}", rule.magnitude - shock.magnitude, None)
            for rule in found.isoseismal
        ]
    table = pd.DataFrame(rows, columns=["method", "error", "held"]).astype({"held": float})
    summary = table.groupby("method").agg(
        shocks=("error", "size"),
        mean_error=("error", "mean"),
        rms_error=("error", lambda error: (error**2).mean() ** 0.5),
        in_interval=("held", lambda held: held.sum(min_count=1)),
    )
    print(summary.round(2).to_string())


if __name__ == "__main__":
    main()
