"""From a problem to a finished result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.geo import azimuthal_gap_deg
from felt_inverse.inversion.checks.advice import advise
from felt_inverse.inversion.checks.background import with_background
from felt_inverse.inversion.checks.diagnostics import posterior_checks, site_table
from felt_inverse.inversion.checks.influence import influence_km
from felt_inverse.inversion.checks.ranking import rank
from felt_inverse.inversion.checks.second_source import with_second_source
from felt_inverse.inversion.classical.solutions import by_bakun_wentworth, by_residual
from felt_inverse.inversion.intervals import STRIKE_SPAN_DEG, draws_frame, intervals
from felt_inverse.inversion.problem import Problem
from felt_inverse.inversion.result import Comparison, Solution
from felt_inverse.inversion.solvers import mcmc
from felt_inverse.inversion.solvers.grid import GridPosterior
from felt_inverse.locale import joined, tr
from felt_inverse.plates import SETTINGS
from felt_inverse.records.observations.arrays import Counts
from felt_inverse.records.observations.candidates import Candidate

METHODS = ("posterior", "residual", "bakun-wentworth")
GRID_DRAWS = 300
MAGNITUDE_SPAN = 2.5
"""The data constrain the magnitude if its 90 % interval is narrower than this."""
_EFFORT = 4
"""Beside a chain a finer grid costs little."""


@dataclass(frozen=True, eq=False)
class Approach:
    """How a problem is to be solved. The fields are arguments of :func:`felt_inverse.locate`."""

    method: str = "posterior"
    mcmc: bool = True
    effective_size: int = 1000
    catalogue_size: int | None = None
    before: Counts | None = None
    second_source: bool = False
    candidates: Sequence[Candidate] = ()
    progress: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(
                tr(
                    "method: {method!r} is not one of {methods}.",
                    method=self.method,
                    methods=joined(METHODS),
                )
            )
        size = self.catalogue_size
        if size is not None and (self.method != "residual" or size not in range(1, 10_000_001)):
            raise InputError(
                tr("A catalogue size, from 1 to 10,000,000, is for the residual method only.")
            )
        if self.method != "posterior" and (self.before or self.second_source or self.candidates):
            raise InputError(
                tr("A background, a second source and candidates need the posterior method.")
            )
        if self.effective_size not in range(1, 100_001):
            raise InputError(tr("effective_size: give a whole number from 1 to 100,000."))


def solve(problem: Problem, approach: Approach, rng: np.random.Generator) -> Solution:
    """The result, with its checks and warnings."""
    comparisons: list[Comparison] = []
    notices: list[Notice] = []
    if approach.before is not None:
        problem, comparison, notices = with_background(problem, approach.before)
        comparisons.append(comparison)
    if approach.method == "residual":
        result = by_residual(problem, rng, approach.catalogue_size, approach.progress)
    elif approach.method == "bakun-wentworth":
        result = by_bakun_wentworth(problem, rng)
    else:
        result = _by_posterior(problem, approach, comparisons, rng)
    places = (result.sites[name].to_numpy() for name in ("latitude", "longitude"))
    gap = azimuthal_gap_deg(result.latitude, result.longitude, *places)
    result = replace(result, checks=result.checks | {"azimuthal_gap_deg": gap})
    return replace(
        result, warnings=(*advise(result, problem), *result.warnings, *notices, *problem.matched[1])
    )


def _by_posterior(
    problem: Problem, approach: Approach, comparisons: list[Comparison], rng: np.random.Generator
) -> Solution:
    grid, second = problem.solve(_EFFORT if approach.mcmc else 1), None
    # The rivals have a stream of their own, so that no seed changes which model is used.
    if approach.second_source:
        grid, other, comparison = with_second_source(problem, grid, np.random.default_rng(0))
        comparisons = [*comparisons, comparison]
        if other is not None:
            second = _describe(other, replace(approach, mcmc=False), rng)
    candidates = None
    if approach.candidates:
        candidates = rank(grid, approach.candidates, np.random.default_rng(0))
    plain = not any(each.called_for for each in comparisons)
    return replace(
        _describe(grid, approach, rng, problem if approach.mcmc and plain else None),
        candidates=candidates,
        comparisons=tuple(comparisons),
        second=second,
    )


def _describe(
    grid: GridPosterior,
    approach: Approach,
    rng: np.random.Generator,
    problem: Problem | None = None,
) -> Solution:
    """With the ``problem``, which must be all that the grid rests on, influences are reruns."""
    if approach.mcmc:
        draws, convergence = mcmc.sample(
            grid, rng, effective_size=approach.effective_size, progress=approach.progress
        )
    else:
        draws, convergence = grid.draw(GRID_DRAWS, rng), None
    likelihood, centre = grid.likelihood, grid.surface.centre()
    given, measured = likelihood.prior.magnitude is not None, likelihood.kinds != ["counts"]
    frame = draws_frame(likelihood, draws, magnitude_known=given or measured)
    sites, p_value = site_table(likelihood, draws, centre, influence_km(grid, problem), rng)
    parameters = intervals(frame)
    strike, size = parameters["strike_deg"], parameters.get("magnitude")
    if size and not given:
        unfitted = sites["odd"][sites["kind"] != "counts"].mean() > 0.5
        if unfitted or size.high - size.low > MAGNITUDE_SPAN:
            del parameters["magnitude"], frame["magnitude"]
            size = None
    return Solution(
        "posterior",
        *centre,
        surface=grid.surface,
        sites=sites,
        draws=frame,
        parameters=parameters,
        magnitude=size.median if size else None,
        strike_constrained=strike.high - strike.low < STRIKE_SPAN_DEG,
        checks={"predictive_p_value": p_value} | posterior_checks(grid, centre),
        convergence=convergence,
        setting_probabilities=dict.fromkeys(SETTINGS, 0.0) | grid.refined.probabilities,
    )
