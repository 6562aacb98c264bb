"""Where every fit starts: round guesses, with a normal prior about them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from felt_inverse.arrays import Floats
from felt_inverse.inversion.model.parameters import Parameters

_SCALES = {"plain": (float, float), "log": (np.log, np.exp), "logit": (logit, expit)}


@dataclass(frozen=True)
class Range:
    """One parameter's prior. The search's unit is ``sd`` on its ``scale``."""

    start: float
    scale: str
    sd: float
    part: str
    """What it enters: ``place``, ``source``, ``counts``, ``intensities``, or ``both`` of those."""
    of_data: bool = True
    """Whether it belongs to a law that generates the data, as weights and selection do not."""
    only: str = ""
    """The groups that may teach it begin with this."""


SPACE = {
    # The survey draws its diaries about the source, so only whole networks may teach this one.
    "network_km": Range(60, "log", 0.5, "place", False, only="observers"),
    "interface_rate": Range(1, "log", 1, "place", False),
    "intraslab_rate": Range(0.1, "log", 1, "place", False),
    "magnitude_slope": Range(1, "plain", 0.7, "source", False),
    "crustal_corner": Range(7.5, "plain", 0.4, "source", False),
    "plate_corner": Range(8.5, "plain", 0.4, "source", False),
    "productivity": Range(0, "plain", 1, "source"),
    "productivity_sd": Range(1, "log", 0.5, "source"),
    "count_sd": Range(0.5, "log", 0.5, "counts"),
    "ground_gain": Range(1, "plain", 0.5, "counts"),
    "broken": Range(0.01, "logit", 1, "counts"),
    "unknown_background": Range(0.5, "log", 1, "counts"),
    "stray_background": Range(0.1, "log", 1, "counts"),
    "burst_sd": Range(1, "log", 0.5, "counts"),
    "own_shocks": Range(2, "log", 0.7, "counts", False),
    "intensity_sd": Range(0.5, "log", 0.5, "intensities"),
    "event_sd": Range(0.3, "log", 0.5, "source"),
    "decay_sd": Range(0.15, "log", 0.5, "source"),
    # Under a wide prior this one wanders from 0.2 to 0.5, and scores no better out of sample.
    "offset_sd": Range(0.2, "log", 0.15, "source", False),
    "twelve_sd": Range(0.7, "log", 0.5, "intensities"),
    "twelve_misfit": Range(2, "log", 0.5, "source"),
    "wild": Range(0.003, "logit", 1, "both"),
    "correlation": Range(0.3, "logit", 1, "both", False),
    "reach_km": Range(20, "log", 1, "both", False),
    "reach_power": Range(1, "plain", 0.5, "both", False),
    "overlap": Range(0.7, "logit", 1, "both", False),
    "noise_scale_sd": Range(0.2, "log", 0.5, "source"),
}
ABROAD = ("twelve_sd", "twelve_misfit", "wild")
"""All that events outside Japan may teach."""
PRIOR_PRECISION = 3.0
"""In units. Trials of one sequence repeat each other, so the data are worth less than they seem."""


def start(measured: Mapping[str, float]) -> Parameters:
    """The guesses, beside the parameters that are not searched for."""
    return Parameters(**{name: float(each.start) for name, each in SPACE.items()}, **measured)


def moved(parameters: Parameters, steps: Mapping[str, float]) -> Parameters:
    """With some of them moved by so many units."""
    changes = {}
    for name, step in steps.items():
        there, back = _SCALES[SPACE[name].scale]
        changes[name] = float(back(there(getattr(parameters, name)) + step * SPACE[name].sd))
    return replace(parameters, **changes)


def position(parameters: Parameters) -> Floats:
    """In units from the start."""
    values = []
    for name, each in SPACE.items():
        there = _SCALES[each.scale][0]
        values.append((there(getattr(parameters, name)) - there(each.start)) / each.sd)
    return np.array(values)
