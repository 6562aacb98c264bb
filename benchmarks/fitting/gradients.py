"""One trial's part in the gradient of the score, and in its curvature.

The score is ln of the posterior's density at the true centre and setting, and at the true
magnitude where there are JMA intensities; abroad, that would teach the relations' own bias. Its
gradient is the mean gradient of ln(prior * likelihood) over sources at the truth, less that over
sources from the posterior. Both come from the code that ``locate`` runs, by finite differences.
"""

from dataclasses import dataclass, replace

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.inversion.evidence.table import look_up
from felt_inverse.inversion.likelihood import Whole
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.inversion.model.prior import MAGNITUDE
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.solvers.grid import GridPosterior
from felt_inverse.inversion.solvers.shapes import POOL_SIZE, Proposal, softmax
from felt_inverse.plates import SETTINGS
from fitting.space import ABROAD, SPACE, moved
from fitting.trials import Trial

DATA_WEIGHT = 0.05
"""This much of ln P(data | truth), for each 25 rows, is added to the score. It is proper too, and
keeps the error laws true of single sites, which the place alone would not."""
_FREE, _TRUE, _SHAPES = 20, 3, 10
_MAGNITUDE_SD = 0.15
"""Of a catalogue's magnitude."""
_WRONG_SETTING = 0.1
"""The odds that the rule names a given other setting than the true one."""
_STEP = 0.01


@dataclass(frozen=True, eq=False)
class Slope:
    """In the units of ``SPACE``."""

    gradient: Floats
    curvature: Floats


def _sources(grid: GridPosterior, trial: Trial, rng: np.random.Generator) -> Whole:
    """``_SHAPES`` at each of some probable places, and then at the truth several times over."""
    likelihood, prior = grid.likelihood, grid.place_prior
    truth = grid.area.plane.to_km(trial.latitude, trial.longitude)
    places = prior.places(*np.column_stack([grid.surface.draw(_FREE, rng), truth]))
    log_prior, shapes, terms, codes = prior.log_density(places), [], [], []
    for code in np.flatnonzero(log_prior.max(axis=1) > -100):
        setting = SETTINGS[code]
        proposal = grid.proposals.get(setting) or Proposal.first(likelihood.prior, setting)
        size = POOL_SIZE if grid.refined.probabilities.get(setting, 0) > 0.05 else POOL_SIZE // 4
        own, log_weight = proposal.nodes(likelihood.prior, size)
        fit = likelihood.fit_all(places, setting, own).sum(axis=0)
        shapes.append(own)
        terms.append(fit + log_weight[:, None] + log_prior[code])
        codes.append(np.full(size, code))
    at, every = np.minimum(np.arange(_FREE + _TRUE), _FREE), np.vstack(shapes)
    log_chance = np.vstack(terms)[:, at]
    if "intensities" in likelihood.kinds and trial.time:
        off = (every[:, MAGNITUDE, None] - trial.magnitude) / _MAGNITUDE_SD
        log_chance[:, _FREE:] -= off**2 / 2
    if trial.setting:
        wrong = np.concatenate(codes) != SETTINGS.index(trial.setting)
        log_chance[wrong, _FREE:] += np.log(_WRONG_SETTING)
    quantile = (np.arange(_SHAPES)[:, None] + rng.random(len(at))) / _SHAPES
    below = np.cumsum(softmax(log_chance), axis=0)
    chosen = np.minimum((below[:, None] < quantile).sum(axis=0), len(every) - 1).ravel()
    return Whole(places.take(np.tile(at, _SHAPES)), np.concatenate(codes)[chosen], every[chosen])


def slope(problem: Problem, trial: Trial, rng: np.random.Generator) -> Slope:
    """At the problem's own parameters."""
    grid = problem.solve(effort=0.6)
    likelihood, sources = grid.likelihood, _sources(grid, trial, rng)
    predicted, amplitudes = likelihood.predict(sources), likelihood.settle(sources, rng)[1]
    places, every = sources.places, np.arange(len(sources.setting))

    def log_density(part: str, parameters: Parameters) -> Floats:
        prior = replace(problem, parameters=parameters).prior
        if part == "place":
            place = replace(grid.place_prior, source=prior)
            density = place.log_density(place.places(places.east_km, places.north_km))
            return density[sources.setting, every]
        total = sources.log_shape_prior(prior) if part == "source" else np.zeros(len(every))
        for kind, each in enumerate(evidence.under(prior) for evidence in likelihood.evidence):
            if part == "source":
                off = (amplitudes[kind] - each.amplitude_mean(sources.shapes)) / each.amplitude_sd
                total -= off**2 / 2 + np.log(each.amplitude_sd)
            elif part in (each.kind, "both"):
                table, median = each.log_likelihood, predicted[kind].median + amplitudes[kind]
                curve = table.shape[1] * np.arange(len(table))[:, None] + predicted[kind].variant
                total += look_up(each.axis, table, curve, median).sum(axis=0)
        return total

    base = {
        part: log_density(part, problem.parameters) for part in {e.part for e in SPACE.values()}
    }
    slopes = [
        (log_density(each.part, moved(problem.parameters, {name: _STEP})) - base[each.part]) / _STEP
        for name, each in SPACE.items()
    ]
    by_place = np.reshape(slopes, (len(SPACE), _SHAPES, -1)).mean(axis=1)
    by_place *= [[trial.group.startswith(each.only)] for each in SPACE.values()]
    if trial.time is None:
        by_place *= [[name in ABROAD] for name in SPACE]
    at_truth = by_place[:, _FREE:].mean(axis=1)
    of_place = at_truth - by_place[:, :_FREE].mean(axis=1)
    of_data = at_truth * [each.of_data for each in SPACE.values()] / max(likelihood.size / 25, 1)
    # Fisher's information, averaged with its empirical form, which holds back wild trials.
    curvature = (np.cov(by_place[:, :_FREE]) + np.outer(of_place, of_place)) / 2
    return Slope(
        of_place + DATA_WEIGHT * of_data, curvature + DATA_WEIGHT * np.outer(of_data, of_data)
    )
