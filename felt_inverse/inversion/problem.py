"""Observations and assumptions, put together as a likelihood and a search area."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.inversion.evidence.base import Evidence
from felt_inverse.inversion.evidence.counts import CountEvidence, count_loudness
from felt_inverse.inversion.evidence.damage import DamageEvidence, collapsed_houses
from felt_inverse.inversion.evidence.intensities import IntensityEvidence, central_intensity
from felt_inverse.inversion.evidence.layout import Layout
from felt_inverse.inversion.evidence.matching import match
from felt_inverse.inversion.evidence.reports import Listed, ReportEvidence
from felt_inverse.inversion.evidence.sensitivity import sensitivity_at
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.inversion.model.prior import SourcePrior
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.records.observations import Counts, Intensities, Reports, Sites
from felt_inverse.relations.base import Relation

UNKNOWN_MAGNITUDE = (6.0, 1.5)
"""The prior where no aftershocks were counted, so that the earthquake need not have been large."""
DAMAGING_MAGNITUDE = (7.0, 0.5)
"""The prior where houses fell: Ozawa's formula begins at 5.8, and his table ends at 8."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that decides a posterior. ``polygon`` and ``faults`` are in degrees."""

    relation: Relation
    counts: Counts | None = None
    reports: Reports | None = None
    intensities: Intensities | None = None
    magnitude: tuple[float, float] | None = None
    """The user's mean and standard deviation."""
    log_depth: tuple[float, float] | None = None
    polygon: Any = None
    faults: Any = None
    half_weight: float = 0.0
    """What a half-collapsed house counts as."""
    window_days: float | None = None
    """For a table that states none."""
    noise: Noise = field(default_factory=Noise)
    defaults: SourcePrior = field(default_factory=SourcePrior)

    @cached_property
    def matched(self) -> tuple[Counts | None, Listed | None, list[Notice]]:
        """All counts, those from reports included; which known ones are listed; and caveats."""
        if self.reports is None:
            return self.counts, None, []
        return match(self.counts, self.reports, self.noise)

    @cached_property
    def known_counts(self) -> Counts | None:
        """The counts that say anything."""
        counts = self.matched[0]
        if counts is None or not counts.known.any():
            return None
        return replace(
            counts.take(counts.known), window_days=self.window_days or counts.window_days
        )

    @cached_property
    def known_intensities(self) -> Intensities | None:
        """The rows with an intensity, but for those with house counts, from which it was read."""
        data = self.intensities
        if data is None or not (rows := data.known & ~self._counted_houses(data)).any():
            return None
        return data.take(rows)

    @cached_property
    def known_damage(self) -> Intensities | None:
        """The rows with houses and collapsed houses."""
        data = self.intensities
        if data is None or not (rows := self._counted_houses(data)).any():
            return None
        return data.take(rows)

    @staticmethod
    def _counted_houses(data: Intensities) -> np.ndarray:
        return np.asarray((data.sites.houses > 0) & np.isfinite(data.collapsed))

    @cached_property
    def loudness(self) -> list[tuple[Sites, Floats, np.ndarray]]:
        """For each kind of evidence: its sites, how strong each was, and which felt anything."""
        kinds = []
        if (counts := self.known_counts) is not None:
            kinds.append((counts.sites, count_loudness(counts), counts.low > 0))
        if (damage := self.known_damage) is not None:
            ratio = collapsed_houses(damage, self.half_weight) / damage.sites.houses
            kinds.append((damage.sites, 3 * ratio, ratio > 0))
        if (data := self.known_intensities) is not None:
            kinds.append(
                (data.sites, central_intensity(data.low, data.high), np.isfinite(data.low))
            )
        if not kinds:
            raise InputError(
                "There is nothing to locate from: every count, intensity and house count is blank. "
                "A blank is unknown; write 0 where a diary was kept and no shock was felt."
            )
        return kinds

    @cached_property
    def layout(self) -> Layout:
        """Centred on the loudest sites of the first kind of evidence."""
        sites, loudness, _ = self.loudness[0]
        everywhere = np.hstack([[each.latitude, each.longitude] for each, _, _ in self.loudness])
        return Layout.around(sites.latitude, sites.longitude, loudness, everywhere)

    @cached_property
    def area(self) -> SearchArea:
        """The user's polygon, or well beyond the sites that felt anything."""
        plane = self.layout.plane
        felt_km = np.concatenate(
            [
                np.hypot(*plane.to_km(s.latitude[felt], s.longitude[felt]))
                for s, _, felt in self.loudness
            ]
        )
        rows_km = np.hstack([[each.east_km, each.north_km] for each in self.likelihood.evidence])
        return SearchArea.around(
            plane, felt_km, rows_km, self.prior.remote, self.polygon, self.faults
        )

    @cached_property
    def prior(self) -> SourcePrior:
        """The default prior, with what the user knows."""
        usual = self.defaults.magnitude if self.known_counts is not None else UNKNOWN_MAGNITUDE
        if self.known_counts is not None and self.known_intensities is not None:
            usual = (usual[0], UNKNOWN_MAGNITUDE[1])
        if (damage := self.known_damage) is not None and damage.collapsed.any():
            usual = DAMAGING_MAGNITUDE
        log_depth = self.log_depth or self.defaults.log_depth
        return replace(self.defaults, magnitude=self.magnitude or usual, log_depth=log_depth)

    @cached_property
    def likelihood(self) -> Likelihood:
        """Of all the evidence."""
        relation, layout, noise = self.relation, self.layout, self.noise
        evidence: list[Evidence] = []
        if (counts := self.known_counts) is not None:
            if (listed := self.matched[1]) is not None:
                evidence.append(
                    ReportEvidence(counts, listed, relation, layout, noise, self.prior.b[0])
                )
            else:
                evidence.append(CountEvidence(counts, relation, layout, noise))
        if (data := self.known_intensities) is not None:
            keen = sensitivity_at(data.sites, self.known_counts, noise)
            evidence.append(IntensityEvidence(data, relation, layout, noise, keen))
        if self.known_damage is not None:
            evidence.append(DamageEvidence(self.known_damage, self.half_weight, layout, noise))
        return Likelihood(evidence, self.prior, layout, noise)

    def solve(self, rng: np.random.Generator, effort: int = 1) -> GridPosterior:
        """The grid posterior alone: the quick way for studies of many runs."""
        return search(self.likelihood, self.area, rng, effort)
