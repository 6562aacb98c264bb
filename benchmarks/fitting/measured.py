"""The parameters that the catalogue measures. The score is flat in them: they would drift."""

from dataclasses import replace

import numpy as np
import pandas as pd

from felt_inverse.forward.scaling import utsu_length_km
from felt_inverse.geo import Plane
from felt_inverse.inversion.model.prior import CRUSTAL_DEPTH_KM
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.window import find_start
from felt_inverse.studies.sequences import located_aftershocks
from fitting.trials import Trial


def with_catalogue(survey: list[Trial], network: Network) -> list[Trial]:
    """Each trial with what the located aftershocks of its sequence show."""
    shown = {}
    for trial in {each.sequence: each for each in survey}.values():
        main_shock = find_start(network.bulletin, f"{trial.time:%Y-%m-%dT%H:%M:%S}")[1]
        own = located_aftershocks(network, main_shock)
        shown[trial.sequence] = {"gap": trial.magnitude - own.magnitude.max()}
        if trial.group.startswith("diary") and trial.setting == "crustal" and len(own) >= 10:
            shown[trial.sequence] |= {
                "length": _length_km(own) / utsu_length_km(trial.magnitude),
                "depth": own.depth_km.median() / CRUSTAL_DEPTH_KM,
            }
    return [replace(trial, catalogue=shown[trial.sequence]) for trial in survey]


def _length_km(shocks: pd.DataFrame) -> float:
    """Of an even rectangle whose middle four fifths are as long as theirs."""
    plane = Plane(shocks.latitude.median(), shocks.longitude.median())
    points = np.array(plane.to_km(shocks.latitude.to_numpy(), shocks.longitude.to_numpy()))
    along = np.linalg.eigh(np.cov(points))[1][:, -1] @ points
    return float(np.ptp(np.quantile(along, [0.1, 0.9])) / 0.8)


def measured(trials: list[Trial]) -> dict[str, float]:
    """Each sequence counts once. The length is a median, since other shocks stray into a zone."""
    shown = pd.DataFrame({each.sequence: each.catalogue for each in trials if each.catalogue}).T
    return {
        "largest_gap": shown.gap.mean(),
        "largest_gap_sd": shown.gap.std(),
        "length_factor": shown.length.median(),
        "depth_sd": np.sqrt((np.log(shown.depth) ** 2).mean()),
    }
