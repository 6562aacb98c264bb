"""Observations and assumptions, put together as a likelihood and a prior."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.ground import Ground
from felt_inverse.inversion.evidence.base import Assumptions, Evidence
from felt_inverse.inversion.evidence.counts import CountEvidence, log_excess_rate
from felt_inverse.inversion.evidence.damage import DamageEvidence, collapsed_houses
from felt_inverse.inversion.evidence.intensities import (
    IntensityEvidence,
    central_intensity,
    plainly_felt,
)
from felt_inverse.inversion.evidence.layout import Layout, Strengths
from felt_inverse.inversion.evidence.matching import match
from felt_inverse.inversion.evidence.raised import Raised
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.model.parameters import Parameters, bundled_parameters
from felt_inverse.inversion.model.place import PlacePrior
from felt_inverse.inversion.model.prior import SourcePrior
from felt_inverse.inversion.model.seismicity import Seismicity, bundled_seismicity
from felt_inverse.inversion.solvers.grid import GridPosterior, search
from felt_inverse.locale import tr
from felt_inverse.plates import SETTINGS, Plates, get_plates
from felt_inverse.records.observations.arrays import Counts, Intensities, Reports
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import relation_for_setting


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
    setting: str | None = None
    """One of ``SETTINGS``, or None to weigh them all."""
    flat: bool = False
    """Whether to do without the map of seismicity."""
    peak: tuple[float, float] | None = None
    """The latitude and longitude of a place to treat as a peak of shaking, beside those found."""
    raised: Raised | None = None
    """Earlier activity's part in the known counts."""
    parameters: Parameters = field(default_factory=bundled_parameters)
    plates: Plates | None = None
    seismicity: Seismicity | None = None
    ground: Ground | None = None
    """None stands for the bundled plates, and the bundled maps."""

    @cached_property
    def matched(self) -> tuple[Counts | None, list[Notice]]:
        """All counts, those from reports included; and caveats."""
        return (self.counts, []) if self.reports is None else match(self.counts, self.reports)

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
    def strengths(self) -> list[Strengths]:
        """For each kind of evidence: its sites, how strong each was, and which felt anything."""
        kinds = []
        if (counts := self.known_counts) is not None:
            strength = log_excess_rate(counts, self.raised)
            kinds.append(Strengths(counts.sites, strength, counts.low > 0, True))
        if (damage := self.known_damage) is not None:
            ratio = collapsed_houses(damage, self.half_weight) / damage.sites.houses
            kinds.append(Strengths(damage.sites, 3 * ratio, ratio > 0.01))
        if (data := self.known_intensities) is not None:
            felt = data.low >= plainly_felt(self.relation.scale) - 1
            kinds.append(Strengths(data.sites, central_intensity(data.low, data.high), felt))
        if not kinds:
            raise InputError(
                tr(
                    "There is nothing to locate from: every count, intensity and house count is "
                    "blank. A blank is unknown; write 0 where a diary was kept and no shock was "
                    "felt."
                )
            )
        return kinds

    @cached_property
    def layout(self) -> Layout:
        """Centred on the strongest sites of the first kind of evidence."""
        return Layout.around(self.strengths, self.peak)

    @cached_property
    def area(self) -> SearchArea:
        """The user's polygon, or well beyond the sites that felt anything."""
        plane = self.layout.plane
        felt_km = np.concatenate(
            [
                np.hypot(*plane.to_km(s.latitude[felt], s.longitude[felt]))
                for s, _, felt, _ in self.strengths
            ]
        )
        rows_km = np.hstack([[each.east_km, each.north_km] for each in self.likelihood.evidence])
        return SearchArea.around(plane, felt_km, rows_km, self.polygon, self.faults)

    @cached_property
    def prior(self) -> SourcePrior:
        """The fitted prior, with what the user knows."""
        misfit = 1.0 if self.relation.scale == "JMA" else self.parameters.twelve_misfit
        return SourcePrior(self.parameters, self.magnitude, self.log_depth, misfit)

    @cached_property
    def japan(self) -> Seismicity | None:
        """The map of seismicity, if the strongest site is in Japan."""
        japan = self.seismicity or bundled_seismicity()
        return japan if japan.covers(*self.layout.strongest) else None

    @cached_property
    def place_prior(self) -> PlacePrior:
        """Where sources are, before the data are seen."""
        return PlacePrior(
            self.layout.plane,
            self.area.sites_km,
            self.prior,
            get_plates(self.plates),
            self.japan,
            self.flat,
            SETTINGS if self.setting is None else (self.setting,),
        )

    @cached_property
    def relations(self) -> dict[str, Relation]:
        """The member of the relation's family for each setting."""
        return {setting: relation_for_setting(self.relation, setting) for setting in SETTINGS}

    @cached_property
    def likelihood(self) -> Likelihood:
        """Of all the evidence."""
        assumed = Assumptions(self.layout, self.prior, self.relations, self.japan, self.ground)
        evidence: list[Evidence] = []
        if self.known_counts is not None:
            evidence.append(CountEvidence(self.known_counts, assumed, self.raised))
        if self.known_intensities is not None:
            evidence.append(IntensityEvidence(self.known_intensities, assumed))
        if self.known_damage is not None:
            evidence.append(DamageEvidence(self.known_damage, self.half_weight, assumed))
        for each in evidence:
            for other in evidence:
                if other is not each:
                    each.shared |= np.isin(each.pool, other.pool)
        return Likelihood(evidence, self.prior, self.layout)

    def solve(self, effort: float = 1.0) -> GridPosterior:
        """The grid posterior alone: the quick way for studies of many runs."""
        if effort == 1:
            return self._quick
        return search(self.likelihood, self.area, self.place_prior, effort)

    @cached_property
    def _quick(self) -> GridPosterior:
        """Kept, since several checks each compare their own reruns with it."""
        return search(self.likelihood, self.area, self.place_prior)
