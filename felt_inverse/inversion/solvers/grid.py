"""The grid posterior: every place, with everything else integrated out. Nothing in it is random."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.inversion.likelihood import Likelihood, Whole
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.model.place import PlacePrior
from felt_inverse.inversion.model.prior import SHAPE_SIZE
from felt_inverse.inversion.solvers.axes import first_axis, next_axis
from felt_inverse.inversion.solvers.shapes import Proposal, log_sum, softmax
from felt_inverse.inversion.solvers.sweep import Nodes, Refined, Sweep
from felt_inverse.inversion.surface import Surface, bracket, cell_edges
from felt_inverse.plates import SETTINGS

_SCOUT_LINES, _SCOUT_SHAPES, _MOST_SCOUTS = 11, 12, 5
_LONE_NODE = 0.9
"""A scout that puts so much on one node is too coarse to be believed."""
_FINAL_LINES, _FINAL_SHAPES, _LEAST_SHAPES = 13, 28, 4
_PARTS, _HEAVIEST_NODE = 8, 0.2
"""The map has so many lines for each that was swept. A heavier node calls for closer lines."""
_ADAPTING_PLACES, _FEW_ROWS = 6, 5
_NEGLIGIBLE, _MINOR = 0.003, 0.02
"""A setting less probable than the first is dropped; than the second, left on its prior."""
_ENOUGH_SHAPES, _MOST_SHAPES = 5.0, 500.0
"""With fewer useful shapes than this, the last sweep is made again with four times as many."""
_POOLS_TO_DRAW_FROM = (32, 128)


@dataclass(frozen=True, eq=False)
class Draws:
    """Sources with their amplitudes, equally weighted."""

    sources: Whole
    amplitudes: Floats
    """Shape (kinds of evidence, draws)."""

    def take(self, at: Ints) -> "Draws":
        """Some of them."""
        return Draws(self.sources.take(at), self.amplitudes[:, at])

    def some(self, size: int, rng: np.random.Generator) -> "Draws":
        """At most ``size`` of them."""
        return self.take(rng.permutation(self.amplitudes.shape[1])[:size])


@dataclass(frozen=True, eq=False)
class GridPosterior:
    """The answer of a search, and what is needed to draw from it."""

    likelihood: Likelihood
    proposals: Mapping[str, Proposal]
    scout: Sweep
    """The first, which owes nothing to the data but where they peak."""
    sweep: Sweep
    refined: Refined

    @property
    def area(self) -> SearchArea:
        """Where the search looked."""
        return self.sweep.nodes.area

    @property
    def place_prior(self) -> PlacePrior:
        """How probable each place and setting was."""
        return self.sweep.nodes.prior

    @property
    def surface(self) -> Surface:
        """Where the centre lies."""
        return self.refined.surface

    def setting_chances(self, east_km: Floats, north_km: Floats) -> Floats:
        """The probability of each of ``SETTINGS`` at some places, shape (3, places)."""
        refined = self.refined
        row = bracket(cell_edges(refined.north_km), north_km)[0]
        column = bracket(cell_edges(refined.east_km), east_km)[0]
        chances = np.zeros((len(SETTINGS), len(row)))
        codes = [SETTINGS.index(setting) for setting in refined.settings]
        chances[codes] = refined.by_setting[:, row, column] + 1e-300
        return np.asarray(chances / chances.sum(axis=0))

    def draw_settings(self, east_km: Floats, north_km: Floats, rng: np.random.Generator) -> Ints:
        """A number in ``SETTINGS`` for each place."""
        below = np.cumsum(self.setting_chances(east_km, north_km), axis=0)
        return np.asarray((below[:-1] <= rng.random(len(east_km)) * below[-1]).sum(axis=0))

    def draw(self, size: int, rng: np.random.Generator) -> Draws:
        """A place from the surface, a setting given that, and then the best of some shapes."""
        east, north = self.surface.draw(size, rng)
        places, codes = self.place_prior.places(east, north), self.draw_settings(east, north, rng)
        tries = 4 if self.likelihood.kinds == ["counts"] and self.sweep.useful_shapes > 6 else 24
        chosen = np.empty((size, SHAPE_SIZE))
        for code in np.unique(codes).tolist():
            at, proposal = np.flatnonzero(codes == code), self.proposals[SETTINGS[code]]
            shapes, log_weight = proposal.nodes(
                self.likelihood.prior, _POOLS_TO_DRAW_FROM[len(at) > _POOLS_TO_DRAW_FROM[0]]
            )
            which = np.resize(rng.permutation(len(shapes)), (len(at), tries)).T
            pairs = which.ravel(), np.tile(at, tries)
            fit = self.likelihood.fit(places, proposal.setting, shapes, *pairs).sum(axis=0)
            terms = fit.reshape(which.shape) + log_weight[which] + rng.gumbel(size=which.shape)
            chosen[at] = shapes[which[terms.argmax(axis=0), np.arange(len(at))]]
        sources = Whole(places, codes, chosen)
        return Draws(sources, self.likelihood.settle(sources, rng)[1])


def search(
    likelihood: Likelihood, area: SearchArea, prior: PlacePrior, effort: float = 1.0
) -> GridPosterior:
    """Scout with few shapes until the grid and the shapes stop closing in, then sweep finely.

    ``effort`` multiplies the shapes of the last sweep, and adds to its lines.
    """
    peaks = likelihood.layout.peaks_km
    east = first_axis(area.east_km, peaks[:, 0], _SCOUT_LINES)
    nodes = Nodes(area, prior, east, first_axis(area.north_km, peaks[:, 1], _SCOUT_LINES))
    possible = softmax(log_sum((nodes.log_prior + nodes.log_cell_km2).T)) > _NEGLIGIBLE / 10
    settings = [s for s in prior.settings if possible[SETTINGS.index(s)]]
    proposals = {setting: Proposal.first(likelihood.prior, setting) for setting in settings}
    # Few sites allow a great source far away, which few shapes would miss.
    few = sum(np.count_nonzero(each.weights) for each in likelihood.evidence) <= _FEW_ROWS
    thorough = effort > 1 or len(likelihood.evidence) > 1 or few
    scouts: list[Sweep] = []
    last, lines = False, _FINAL_LINES + 2 * round(1.3 * max(effort - 1, 0))
    while not last:
        plan = {
            p: _SCOUT_SHAPES if s == settings[0] else _LEAST_SHAPES for s, p in proposals.items()
        }
        scouts.append(Sweep.over(nodes, likelihood, plan))
        rough, rounds = Refined(scouts[-1], parts=4), 1
        resolved = scouts[-1].mass.max() < _LONE_NODE
        for setting, probability in rough.probabilities.items():
            if probability < _NEGLIGIBLE and resolved:
                del proposals[setting]
            elif probability > _MINOR or thorough:
                places = scouts[-1].probable_places(setting, _ADAPTING_PLACES)
                proposals[setting], taken = proposals[setting].adapted(likelihood, places, effort)
                rounds = max(rounds, taken if probability > _MINOR else 1)
        last = (resolved and rounds < 3) or len(scouts) == _MOST_SCOUTS
        nodes = _closer(nodes, rough.surface, lines if last else _SCOUT_LINES)

    shapes = effort * _FINAL_SHAPES * (3 if few else min(len(likelihood.evidence), 2))
    sweep = _final(nodes, likelihood, proposals, rough, shapes)
    refined = Refined(sweep, parts=_PARTS)
    for again in range(2):
        rough_rule = sweep.useful_shapes < _ENOUGH_SHAPES * min(effort, 1) and shapes < _MOST_SHAPES
        if not rough_rule and (again or sweep.mass.max() <= _HEAVIEST_NODE):
            break
        for setting, probability in refined.probabilities.items():
            if probability > _NEGLIGIBLE:
                places = sweep.probable_places(setting, 2 * _ADAPTING_PLACES)
                proposals[setting] = proposals[setting].adapted(likelihood, places, effort)[0]
        shapes = min(4 * shapes, _MOST_SHAPES) if rough_rule else shapes
        nodes = _closer(nodes, refined.surface, lines)
        sweep = _final(nodes, likelihood, proposals, refined, shapes)
        refined = Refined(sweep, parts=_PARTS)
    return GridPosterior(likelihood, proposals, scouts[0], sweep, refined)


def _final(
    nodes: Nodes,
    likelihood: Likelihood,
    proposals: Mapping[str, Proposal],
    known: Refined,
    shapes: float,
) -> Sweep:
    """The more probable a setting, the more of the shapes it gets."""
    plan = {
        proposals[setting]: max(_LEAST_SHAPES, shapes * probability**0.5)
        for setting, probability in known.probabilities.items()
        if probability > _NEGLIGIBLE and setting in proposals
    }
    return Sweep.over(nodes, likelihood, plan)


def _closer(nodes: Nodes, surface: Surface, lines: int) -> Nodes:
    east = next_axis(surface.east_km, surface.mass.sum(axis=0), lines)
    north = next_axis(surface.north_km, surface.mass.sum(axis=1), lines)
    return Nodes(nodes.area, nodes.prior, east, north)
