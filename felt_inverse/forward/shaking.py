"""Intensity and collapse at many places, from one earthquake or from equally likely ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.special import ndtri

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.forward.collapse import collapse_index
from felt_inverse.forward.faults import Fault
from felt_inverse.relations.base import DistanceKind, Relation

Distances = Callable[[DistanceKind, slice], Floats]
"""For a kind of distance and some of the places: shape (places, earthquakes) or (places, 1)."""
_BLOCK = 60_000
"""Values worked on at once: few enough to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Earthquakes:
    """Equally likely earthquakes; each array has one entry for each."""

    magnitude: Floats
    depth_km: Floats
    distances_to: Callable[[Floats, Floats], Distances]
    """Takes the latitudes and longitudes of all the places."""
    intensity_error: Numbers = 0.0
    collapse_error: Numbers = 0.0
    """What each adds to the formulas, at all places alike; the latter in percentage points."""

    def __len__(self) -> int:
        return len(self.magnitude)

    def with_errors(
        self, intensity_sd: float, collapse_sd: float, least: int, rng: np.random.Generator
    ) -> Self:
        """With normal errors of the formulas; one earthquake becomes ``least`` copies of itself."""
        if not (intensity_sd or collapse_sd):
            return self
        count = len(self) if len(self) > 1 else least
        deviate = rng.permutation(ndtri((np.arange(count) + 0.5) / count))
        deviate = deviate.astype(self.magnitude.dtype)
        return replace(
            self,
            magnitude=np.resize(self.magnitude, count),
            depth_km=np.resize(self.depth_km, count),
            intensity_error=intensity_sd * deviate,
            collapse_error=collapse_sd * deviate,
        )

    @classmethod
    def on_fault(cls, fault: Fault, magnitude: Floats, depth_km: float) -> Self:
        """One fault, breaking with each of some magnitudes."""

        def distances_to(latitude: Floats, longitude: Floats) -> Distances:
            whole = cache(lambda kind: fault.distance_km(kind, latitude, longitude))
            return lambda kind, rows: whole(kind)[rows, None]

        return cls(magnitude, np.full(len(magnitude), depth_km), distances_to)


@dataclass(frozen=True, eq=False)
class Effects:
    """What each earthquake does at some of the places; shapes are (places, earthquakes)."""

    rows: slice
    trace_km: Floats
    distance_km: Floats
    """Of the relation's own kind."""
    standard_intensity: Floats
    """On average ground."""
    collapse_percent: Floats


def effects(
    earthquakes: Earthquakes,
    relation: Relation,
    latitude: Floats,
    longitude: Floats,
    ground_class: Floats,
) -> Iterator[Effects]:
    """Yield the places block by block, so that memory does not grow with places x earthquakes."""
    distances = earthquakes.distances_to(latitude, longitude)
    magnitude, depth_km = earthquakes.magnitude, earthquakes.depth_km
    step = max(_BLOCK // len(earthquakes), 1)
    for start in range(0, len(latitude), step):
        rows = slice(start, start + step)
        own_km = trace_km = distances("trace", rows)
        if relation.distance_kind != "trace":
            own_km = distances(relation.distance_kind, rows)
        index = collapse_index(magnitude, depth_km, trace_km, ground_class[rows, None])
        yield Effects(
            rows,
            trace_km,
            own_km,
            relation.intensity(magnitude, own_km, depth_km) + earthquakes.intensity_error,
            np.clip(index + earthquakes.collapse_error, 0.0, 100.0),
        )
