"""What went into a result, so that it can be cited and made again."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from felt_inverse.forward.omori import window_days
from felt_inverse.forward.scaling import CRUSTAL_ASPECT
from felt_inverse.inversion.evidence.damage import CONCENTRATION, UNKNOWN_GROUND_SD, VILLAGE_SD
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.inversion.model.prior import B_VALUES, DEPTH, SIZE_SD, SourcePrior
from felt_inverse.inversion.problem import Problem
from felt_inverse.records.observations.arrays import Origin
from felt_inverse.version import __version__


def provenance(
    problem: Problem, origins: Mapping[str, Origin], settings: Mapping[str, Any], seed: int
) -> dict[str, Any]:
    """Inputs are named without their folders, and nothing depends on the time of the run."""
    counts = problem.known_counts
    return {
        "version": __version__,
        "seed": seed,
        "inputs": {
            key: {"name": each.name, "sha256": each.sha256} for key, each in origins.items()
        },
        "settings": {**settings, "window_days": None if counts is None else window_days(counts)},
        "relation": asdict(problem.relation),
        "parameters": vars(problem.parameters),
        "prior": _prior(problem.prior),
        "noise": _noise(problem.parameters),
    }


# These two repeat some of the parameters under the keys that released programs read. A key whose
# term the model does not have is null.


def _prior(prior: SourcePrior) -> dict[str, Any]:
    p = prior.parameters
    gone = "log_productivity remote noticed_count noticed_power productivity_slope"
    return dict.fromkeys(gone.split()) | {
        "magnitude": prior.magnitude,
        "event_sd": p.event_sd * prior.misfit,
        "length_sd": SIZE_SD,
        "log_aspect": (round(math.log(CRUSTAL_ASPECT), 3), SIZE_SD),
        "log_depth": prior.moments("crustal")[:, DEPTH].round(3),
        "b": B_VALUES,
        "decay_sd": p.decay_sd * prior.misfit,
    }


def _noise(p: Parameters) -> dict[str, Any]:
    gone = (
        "confidence reach_growth site_overlap field_overlap shared_counting pool_burst burst_km "
        "intensity_sensitivity quiet_count neighbour_km lone_weight record_sd unrelated_sd missed "
        "unmatched listed_stray sizes_known b_kept weak_listed silent_listed steady_share"
    )
    scatters = {
        "counts": (p.count_sd, p.broken),
        "reports": (p.count_sd, p.broken),
        "intensities": (p.intensity_sd, 0.0),
        "twelve_degrees": (p.twelve_sd, 0.0),
        "damage": (VILLAGE_SD, 0.0),
        "damage_on_unknown_ground": (UNKNOWN_GROUND_SD, 0.0),
    }
    unused = dict.fromkeys(("field", "ring", "skew", "growth"))
    return {
        **{
            k: {"site": sd, "broken": b, "wild": p.wild, **unused}
            for k, (sd, b) in scatters.items()
        },
        "reach_km": p.reach_km,
        "stray_count": p.stray_background,
        "burst": p.burst_sd,
        "sensitivity": 0.0,
        "house_correlation": 1 / (CONCENTRATION + 1),
        **dict.fromkeys(gone.split()),
    }
