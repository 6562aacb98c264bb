"""The joint likelihood of all the evidence, which the grid and the sampler both call.

Given a place, a setting and a shape, the kinds of evidence are independent. Each has one amplitude,
which is integrated out here.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Bools, Floats, Ints
from felt_inverse.forward.planes import Planes
from felt_inverse.inversion.evidence.base import Evidence
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.table import Prediction
from felt_inverse.inversion.model import prior as shape
from felt_inverse.inversion.model.place import Places
from felt_inverse.inversion.model.prior import SourcePrior, Sources
from felt_inverse.plates import SETTINGS

_BLOCK = 60_000
"""Rows times sources handled at a time, so that the arrays stay in the cache."""
_ONLY_FOR = {
    "counts": [shape.GAP, shape.B_VALUE, shape.ZEROS],
    "intensities": [shape.DECAY, shape.SILENT, shape.EAST, shape.NORTH],
}


@dataclass(frozen=True, eq=False)
class Whole:
    """Sources that each have their own place, setting (a number in ``SETTINGS``) and shape."""

    places: Places
    setting: Ints
    shapes: Floats

    def take(self, at: Ints) -> "Whole":
        """Some of them."""
        return Whole(self.places.take(at), self.setting[at], self.shapes[at])

    def by_setting(self, prior: SourcePrior) -> list[tuple[Ints, Sources]]:
        """The numbers and the sources of each setting that any has."""
        parts: list[tuple[Ints, Sources]] = []
        for code in np.unique(self.setting).tolist():
            at = np.flatnonzero(self.setting == code)
            # The grid's sources share a few shapes, and each shape's curve is costly.
            rows = np.ascontiguousarray(self.shapes[at])
            whole_rows = rows.view(f"V{rows[0].nbytes}").ravel()
            _, first, which = np.unique(whole_rows, return_index=True, return_inverse=True)
            plate = self.places.plate[:, at]
            parts.append((at, prior.sources(SETTINGS[code], rows[first], which, plate)))
        return parts

    def planes(self, prior: SourcePrior) -> Planes:
        """Their rectangles."""
        values = np.empty((5, len(self.setting)))
        for at, sources in self.by_setting(prior):
            values[:, at] = list(vars(sources.planes).values())
        return Planes(*values)

    def log_shape_prior(self, prior: SourcePrior) -> Floats:
        """ln of the prior density of each shape, given its setting."""
        answer = np.empty(len(self.setting))
        for code in np.unique(self.setting).tolist():
            at = self.setting == code
            answer[at] = prior.log_density(SETTINGS[code], self.shapes[at])
        return answer


class Likelihood:
    """All rows of all kinds of evidence."""

    def __init__(self, evidence: Sequence[Evidence], prior: SourcePrior, layout: Layout) -> None:
        self.evidence, self.prior, self.layout = tuple(evidence), prior, layout
        ends = np.cumsum([len(each) for each in evidence])
        self.rows = [slice(end - len(each), end) for each, end in zip(evidence, ends, strict=True)]
        self.size = int(ends[-1])
        self.kinds = [each.kind for each in evidence]
        self.bears_on: Bools = np.ones(shape.STRIKE, dtype=bool)
        """Which numbers of a shape the evidence depends on."""
        for kind, numbers in _ONLY_FOR.items():
            self.bears_on[numbers] = kind in self.kinds

    def fit(self, places: Places, setting: str, shapes: Floats, which: Ints, at: Ints) -> Floats:
        """ln likelihood of the shapes ``which`` at the places ``at``: (kinds, pairs)."""
        east, north = places.east_km[at], places.north_km[at]
        predictors = [each.predictor(setting, shapes, each.first_site) for each in self.evidence]
        every = self.prior.sources(setting, shapes, which, places.plate[:, at])
        answer = np.empty((len(self.evidence), len(at)))
        block = max(_BLOCK // self.size, 300)
        for first in range(0, len(at), block):
            run = slice(first, first + block)
            sources = Sources(setting, shapes, which[run], every.planes.take(run))
            for kind, each in enumerate(self.evidence):
                median = predictors[kind](
                    *each.offsets(east[run], north[run], pooled=True), sources
                )
                answer[kind, run] = each.table.amplitudes(each.predicted(median, sources)).log_total
        return answer

    def fit_all(self, places: Places, setting: str, shapes: Floats) -> Floats:
        """The same for every shape at every place: (kinds, shapes, places)."""
        which, at = np.indices((len(shapes), len(places.latitude))).reshape(2, -1)
        return self.fit(places, setting, shapes, which, at).reshape(len(self.rows), len(shapes), -1)

    def predict(self, whole: Whole, *, pooled: bool = True) -> list[Prediction]:
        """For each kind: at its rows if ``pooled``, or else at its sites."""
        parts, size, answer = whole.by_setting(self.prior), len(whole.setting), []
        for each in self.evidence:
            sites = each.first_site if pooled else np.arange(len(each.sites))
            median = np.empty((len(sites), size), np.float32)
            variant, mean = np.empty(size, np.intp), np.empty(size, np.float32)
            for at, sources in parts:
                predict = each.predictor(sources.setting, sources.shapes, sites)
                centres = whole.places.east_km[at], whole.places.north_km[at]
                east, north = each.offsets(*centres, pooled=pooled)
                own = each.predicted(predict(east, north, sources), sources)
                median[:, at], variant[at], mean[at] = own.median, own.variant, own.mean
            answer.append(Prediction(median, variant, mean))
        return answer

    def settle(self, whole: Whole, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Each source's ln likelihood, and a draw of its amplitudes, (kinds, sources)."""
        pairs = zip(self.evidence, self.predict(whole), strict=True)
        fits = [each.table.amplitudes(predicted) for each, predicted in pairs]
        drawn = np.array([fit.draw(rng) for fit in fits])
        return np.sum([fit.log_total for fit in fits], axis=0, dtype=float), drawn
