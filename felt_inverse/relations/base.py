"""The interface that every attenuation relation has."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

import numpy as np

from felt_inverse.arrays import Bools, Floats, Numbers
from felt_inverse.errors import Notice
from felt_inverse.locale import joined, tr
from felt_inverse.records.observations.arrays import Sites

DistanceKind: TypeAlias = Literal["hypocentral", "rupture", "epicentral", "trace"]
Range: TypeAlias = tuple[float, float]
UNSTATED: Range = (-math.inf, math.inf)


@dataclass(frozen=True, kw_only=True)
class Relation(ABC):
    """Median intensity from magnitude, distance and depth. Instances hash and pickle."""

    name: str
    citation: str
    distance_kind: DistanceKind
    scale: str = "JMA"
    magnitude_type: str = "Mj"
    sigma: float | None = None
    """Total scatter in intensity units; None where the source states none."""
    sigma_event: float | None = None
    """The part of ``sigma`` that all sites share in one earthquake."""
    magnitude_range: Range = UNSTATED
    distance_range_km: Range = UNSTATED
    depth_range_km: Range = UNSTATED
    ground_terms: tuple[float, float, float, float] | None = None
    """What ground classes 1 to 4 add."""
    note: str = ""

    @abstractmethod
    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        """The median on average ground, at the relation's own kind of distance.

        The arguments broadcast, float32 stays float32, and nothing is checked or warned of: this
        is the inner loop. The value is finite for any distance from 0 to 20,000 km.
        """

    @staticmethod
    def as_floats(*values: Numbers) -> list[Floats]:
        """Arrays of one precision: float32 only where every NumPy argument is float32."""
        given = [value if isinstance(value, int | float) else np.asarray(value) for value in values]
        precision = np.result_type(*given, 1.0)
        return [np.asarray(value, dtype=precision) for value in given]

    def describe(self) -> dict[str, Any]:
        """The fields that every relation has, by name."""
        return {field.name: getattr(self, field.name) for field in fields(Relation)}

    def scatter(self, distance_km: Numbers) -> Numbers | None:
        """Total scatter at a distance."""
        return self.sigma

    def site_terms(self, sites: Sites) -> Floats:
        """What each site adds to :meth:`intensity`; 0 where nothing is known of it."""
        terms = np.zeros(len(sites))
        if self.ground_terms is not None:
            terms = np.array([0.0, *self.ground_terms])[
                np.nan_to_num(sites.ground_class).astype(int)
            ]
        return np.where(np.isnan(sites.site_term), terms, sites.site_term)

    def describes_ground(self, sites: Sites) -> Bools:
        """The sites for which :meth:`site_terms` knows the ground, so that no map is needed."""
        by_class = np.isfinite(sites.ground_class) & (self.ground_terms is not None)
        return np.asarray(np.isfinite(sites.site_term) | by_class)

    def site_notices(self, sites: Sites) -> list[Notice]:
        """Caveats about what :meth:`site_terms` needs and these sites lack."""
        return []

    def distance_from(self, epicentral_km: Numbers, depth_km: Numbers) -> Floats:
        """The relation's own kind of distance to a point source."""
        if self.distance_kind in ("epicentral", "trace"):
            return np.asarray(epicentral_km)
        return np.asarray(np.hypot(epicentral_km, depth_km))

    def range_notices(
        self,
        magnitude: Numbers | None = None,
        distance_km: Numbers | None = None,
        depth_km: Numbers | None = None,
    ) -> list[Notice]:
        """One notice for each quantity that leaves the stated range."""
        notices = []
        for quantity, unit, values, (least, most) in (
            (tr("magnitude"), "", magnitude, self.magnitude_range),
            (tr("distance"), " km", distance_km, self.distance_range_km),
            (tr("depth"), " km", depth_km, self.depth_range_km),
        ):
            if values is None or not np.size(values):
                continue
            ends = sorted({float(np.min(values)), float(np.max(values))})
            if ends[0] < least or ends[-1] > most:
                used = joined((f"{round(end, 1):g}" for end in ends), tr(" to ")) + unit
                stated = describe_range((least, most)) + unit
                notices.append(
                    tr(
                        "{name} is stated for {quantity} {stated} and is used here at {used}: that "
                        "is an extrapolation.",
                        name=self.name,
                        quantity=quantity,
                        stated=stated,
                        used=used,
                    )
                )
        return notices


def distance_name(kind: str) -> Notice:
    """A kind of distance in words."""
    names = tr("hypocentral"), tr("rupture"), tr("epicentral"), tr("trace", context="distance")
    return next(name for name in names if name == kind)


def describe_range(bounds: Range) -> str:
    """A range in a few characters.

    >>> describe_range((5.0, 8.2)), describe_range((-math.inf, 500.0))
    ('5-8.2', '<= 500')
    """
    least, most = bounds
    if bounds == UNSTATED:
        return tr("not stated")
    if math.isinf(least):
        return f"<= {most:g}"
    return f">= {least:g}" if math.isinf(most) else f"{least:g}-{most:g}"


def is_number(value: Any, least: float = -1e5) -> bool:
    """Whether a value from a relation's file is a number of a sane size."""
    return type(value) in (int, float) and least <= value <= 1e5
