"""Fisher scoring from the neutral start, on a new sample of the trials in each round."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.inversion.problem import Problem
from fitting.gradients import Slope, slope
from fitting.measured import measured
from fitting.space import PRIOR_PRECISION, SPACE, moved, position, start
from fitting.trials import Trial
from fitting.workers import Task, Workers

ROUNDS = ((0.35, 1.0), (0.35, 1.0), (0.5, 1.0), (0.7, 1.0), (1.0, 0.7), (1.0, 0.5), (1.0, 0.35))
"""The share of the usual sample that each round takes, and the part of its step that it makes."""
_WEIGHTS = {"counts": 1.0, "all": 1.0, "intensities": 0.35}
_GROUPS = {"diary": (1.5, 0.5), "observers": (1.0, 1.0), "dense": (0.5, 0.3)}
"""What a sequence weighs in a group, and the usual share of the group's trials in a round."""
_ABROAD = (3.0, 2.0)


def _slope(problem: Problem, trial: Trial, task: Task) -> Slope:
    return slope(problem, trial, np.random.default_rng(task.trial))


def _sample(
    trials: list[Trial], sequences: Collection[str], share: float, number: int
) -> list[tuple[int, str, float]]:
    """Trials and modes with their weights, taken evenly and differently in each round."""
    sizes, chosen = Counter((trial.sequence, trial.group) for trial in trials), []
    for at, trial in enumerate(trials):
        weight, usual = _GROUPS.get(trial.group.split("-")[0], _ABROAD)
        for turn, (mode, part) in enumerate(_WEIGHTS.items()):
            chance = min(share * usual * part, 1.0)
            taken = (0.618034 * at + 0.414214 * number + turn / 3) % 1 < chance
            if taken and trial.sequence in sequences and trial.problem(mode):
                chosen.append(
                    (at, mode, weight * part / chance / sizes[trial.sequence, trial.group])
                )
    return chosen


def slopes(
    workers: Workers, parameters: Parameters, sample: list[tuple[int, str, float]]
) -> tuple[Floats, Floats]:
    """The weighted gradient and curvature of each of a sample."""
    found = workers.run(_slope, (Task(at, mode, parameters) for at, mode, _ in sample))
    weight = np.array([each[2] for each in sample])
    return (
        weight[:, None] * [each.gradient for each in found],
        weight[:, None, None] * [each.curvature for each in found],
    )


def fit(workers: Workers, sequences: Collection[str]) -> Parameters:
    """The parameters that these sequences give. Nothing is carried over from any other fit."""
    parameters = start(measured([each for each in workers.trials if each.sequence in sequences]))
    for number, (share, part) in enumerate(ROUNDS):
        sample = _sample(workers.trials, sequences, share, number)
        gradient, curvature = (each.sum(axis=0) for each in slopes(workers, parameters, sample))
        curvature += (PRIOR_PRECISION + 1) * np.eye(len(SPACE))  # the 1 damps the step
        step = np.linalg.solve(curvature, gradient - PRIOR_PRECISION * position(parameters))
        parameters = moved(parameters, dict(zip(SPACE, part * step.clip(-1, 1), strict=True)))
    return parameters
