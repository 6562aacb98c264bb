"""One pass over a grid, and the map that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import InputError
from felt_inverse.inversion.likelihood import Likelihood, Whole
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.model.place import PlacePrior, Places
from felt_inverse.inversion.solvers.axes import subdivide
from felt_inverse.inversion.solvers.shapes import Proposal, log_sum, softmax
from felt_inverse.inversion.surface import Field, Surface
from felt_inverse.locale import tr
from felt_inverse.plates import SETTINGS

_DEPTH = 30.0
"""ln likelihood this far below the best is as good as none; a floor keeps interpolation tame."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """A grid's crossings. Arrays over them are flat, row by row from the south-west."""

    area: SearchArea
    prior: PlacePrior
    east_km: Floats
    north_km: Floats

    @cached_property
    def points_km(self) -> tuple[Floats, Floats]:
        """East and north of each."""
        rows, columns = len(self.north_km), len(self.east_km)
        return np.tile(self.east_km, rows), np.repeat(self.north_km, columns)

    @cached_property
    def places(self) -> Places:
        """Each as a trial centre."""
        return self.prior.places(*self.points_km)

    @cached_property
    def log_cell_km2(self) -> Floats:
        """ln of the area that each stands for."""
        return np.log(np.outer(np.gradient(self.north_km), np.gradient(self.east_km))).ravel()

    @cached_property
    def log_prior(self) -> Floats:
        """The prior's density by setting. A node just outside a polygon still stands for the part
        of its cell within."""
        edge = np.maximum(self.area.log_prior(*self.points_km), -10)
        return np.asarray(self.prior.log_density(self.places) + edge)


@dataclass(frozen=True, eq=False)
class Sweep:
    """The likelihood of some shapes of each setting at every node."""

    nodes: Nodes
    shapes: Mapping[str, Floats]
    log_weight: Mapping[str, Floats]
    fits: Mapping[str, Floats]
    """Shape (kinds, shapes, nodes)."""

    @classmethod
    def over(cls, nodes: Nodes, likelihood: Likelihood, plan: Mapping[Proposal, int]) -> Self:
        """With so many shapes from each proposal."""
        shapes, log_weight, fits = {}, {}, {}
        for proposal, size in plan.items():
            name = proposal.setting
            shapes[name], log_weight[name] = proposal.nodes(likelihood.prior, size)
            fits[name] = likelihood.fit_all(nodes.places, name, shapes[name])
        return cls(nodes, shapes, log_weight, fits)

    @cached_property
    def _terms(self) -> dict[str, Floats]:
        return {s: fit.sum(axis=0) + self.log_weight[s][:, None] for s, fit in self.fits.items()}

    @cached_property
    def log_likelihood(self) -> dict[str, Floats]:
        """Of each setting at each node, with the shape integrated out."""
        return {setting: log_sum(terms) for setting, terms in self._terms.items()}

    def log_prior(self, setting: str) -> Floats:
        """One setting's prior density."""
        return np.asarray(self.nodes.log_prior[SETTINGS.index(setting)])

    @cached_property
    def log_density(self) -> Floats:
        """The posterior's, up to a constant."""
        each = [own + self.log_prior(setting) for setting, own in self.log_likelihood.items()]
        return log_sum(np.array(each))

    @cached_property
    def mass(self) -> Floats:
        """The probability of each node."""
        return softmax(self.log_density + self.nodes.log_cell_km2)

    @cached_property
    def _every_term(self) -> Floats:
        return np.vstack([terms + self.log_prior(s) for s, terms in self._terms.items()])

    @property
    def useful_shapes(self) -> float:
        """The effective number of shapes behind a probable node."""
        likely = self.mass > 1e-4
        squares = (softmax(self._every_term[:, likely]) ** 2).sum(axis=0)
        return float(1 / np.average(squares, weights=self.mass[likely]))

    def weightiest(self, at: Ints, size: int) -> tuple[Whole, Floats]:
        """So many sources at each of some nodes, and ln of their shares in it, (size, nodes)."""
        terms = self._every_term[:, at]
        best = np.argsort(-terms, axis=0, kind="stable")[:size]
        terms = np.take_along_axis(terms, best, axis=0)
        codes = [np.full(len(shapes), SETTINGS.index(s)) for s, shapes in self.shapes.items()]
        shapes, places = (
            np.vstack(list(self.shapes.values())),
            self.nodes.places.take(np.tile(at, size)),
        )
        sources = Whole(places, np.concatenate(codes)[best.ravel()], shapes[best.ravel()])
        return sources, terms - log_sum(terms)

    def probable_places(self, setting: str, size: int) -> Places:
        """Nodes spread through one setting's posterior, which is widened a little."""
        log_density = self.log_likelihood[setting] + self.log_prior(setting)
        below = np.cumsum(softmax(0.7 * log_density + self.nodes.log_cell_km2))
        return self.nodes.places.take(
            np.unique(np.searchsorted(below, (np.arange(size) + 0.5) / size))
        )

    def log_evidence(self, kinds: slice) -> float:
        """Roughly, ln of the likelihood of some kinds of evidence, averaged over the prior."""
        each = [
            log_sum(fit[kinds].sum(axis=0) + self.log_weight[s][:, None]) + self.log_prior(s)
            for s, fit in self.fits.items()
        ]
        cell = self.nodes.log_cell_km2
        return float(
            log_sum((each + cell).ravel()) - log_sum((self.nodes.log_prior + cell).ravel())
        )


class Refined:
    """A sweep on finer lines. The likelihood, which is smooth, is interpolated; the seismicity,
    the user's polygon and the faults, which are not, are exact."""

    def __init__(self, sweep: Sweep, parts: int) -> None:
        nodes = self._nodes = sweep.nodes
        area, prior, places = nodes.area, nodes.prior, nodes.places
        self.east_km, self._by_east = subdivide(nodes.east_km, parts, area.marks_km[0])
        self.north_km, self._by_north = subdivide(nodes.north_km, parts, area.marks_km[1])
        self._users = np.exp(area.log_prior(self.east_km, self.north_km[:, None]))
        if not self._users.any():
            raise InputError(tr("area: the polygon is too thin to search. Draw it wider."))
        self.settings = list(sweep.log_likelihood)
        codes = [SETTINGS.index(setting) for setting in self.settings]
        coarse = np.array(list(sweep.log_likelihood.values())) + places.log_smooth[codes]
        top = (coarse + np.log(places.extent[codes] + 1e-9)).max()
        # A polygon may leave nothing but what lies below the floor.
        fine = self._fine(np.maximum(coarse - top, -_DEPTH if area.polygon is None else -np.inf))
        self._degrees = self._fine(np.array([places.latitude, places.longitude]))
        weight = self._users * self._fine(places.extent[codes]).clip(0, 1)
        if not (weight > 0).any():
            raise InputError(
                tr(
                    "setting: no {settings} source can lie in the search area, which has no known "
                    "plate at the right depth. Leave out --setting, or give a Slab2 grid with "
                    "--plates.",
                    settings="/".join(self.settings),
                )
            )
        peak = fine[weight > 0].max()
        self._log_scale = float(top + peak)
        self._smooth = np.exp(np.minimum(fine - peak, 0)) * weight
        self.by_setting: Floats = self._smooth * (
            prior.seismicity(self.settings, *self._degrees) + 1
        )
        """The posterior's density up to a constant, shape (settings, north, east)."""

    def _fine(self, values: Floats) -> Floats:
        grids = values.reshape(len(values), len(self._nodes.north_km), -1)
        return np.asarray(self._by_north @ grids @ self._by_east.T)

    @cached_property
    def _cell_km2(self) -> Floats:
        return Field(self._nodes.area.plane, self.east_km, self.north_km, self._users).cell_km2

    def _normalised(self, values: Floats) -> Surface:
        density = values / (values * self._cell_km2).sum()
        return Surface(self._nodes.area.plane, self.east_km, self.north_km, density)

    @cached_property
    def surface(self) -> Surface:
        """Where the centre lies."""
        return self._normalised(self.by_setting.sum(axis=0))

    @property
    def flat_surface(self) -> Surface:
        """The same without the map of seismicity."""
        return self._normalised(self._smooth.sum(axis=0))

    @cached_property
    def probabilities(self) -> dict[str, float]:
        """Of each setting that was swept."""
        totals = (self.by_setting * self._cell_km2).sum(axis=(1, 2))
        return dict(zip(self.settings, (totals / totals.sum()).tolist(), strict=True))

    @cached_property
    def log_evidence(self) -> float:
        """ln of the likelihood averaged over the whole prior."""
        prior, places = self._nodes.prior, self._nodes.places
        codes = [SETTINGS.index(setting) for setting in prior.settings]
        density = prior.seismicity(prior.settings, *self._degrees) + 1
        density *= np.exp(self._fine(places.log_smooth[codes]))
        density *= self._users * self._fine(places.extent[codes]).clip(0, 1)
        ratio = (self.by_setting * self._cell_km2).sum() / (density * self._cell_km2).sum()
        return self._log_scale + float(np.log(ratio))
