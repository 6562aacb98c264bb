"""The earthquakes that a damage study carries through, and those of a given fault."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.faults import Fault
from felt_inverse.forward.shaking import Earthquakes
from felt_inverse.locale import tr
from felt_inverse.studies.damage.zones import flat_trace

Magnitude = float | Sequence[float] | None
_RADII_KM = np.concatenate([[0.0], np.geomspace(0.1, 1500, 120)])


@dataclass(frozen=True, eq=False)
class Scenario:
    """The earthquakes, and what to draw and say of them. Shapes are in longitude and latitude."""

    name: str
    earthquakes: Earthquakes
    best: Earthquakes
    """The one that is mapped first."""
    trace: Any
    footprint: Any
    """Of the best one: its trace, and its plane seen from above."""
    outline: Any
    area_within: Callable[[Floats], Floats]
    """For each earthquake, the km2 within so many km of its trace."""
    warnings: tuple[Notice, ...]
    located: bool = False
    strike_known: bool = True
    scatter_km: float = 0.0
    """How far the earthquakes' centres lie from one another, as a standard deviation."""


def on_fault(fault: Fault, magnitude: Magnitude, depth_km: float | None, draws: int) -> Scenario:
    """One fault, which breaks with one magnitude or with each of a range."""
    if magnitude is None and fault.magnitude is None:
        raise InputError(
            tr("{name}: has no magnitude. Give --magnitude M or LOW,HIGH.", name=fault.name)
        )
    magnitudes = spread_magnitudes(fault.magnitude if magnitude is None else magnitude, draws)
    warnings = fault.notices
    if depth_km is None:
        depth_km = fault.depth_km
        warnings += (
            tr(
                "No depth was given: that of the fault's centre, {depth_km:.1f} km, is used.",
                depth_km=depth_km,
            ),
        )
    trace, outline = fault.trace(), fault.outline()
    roots = np.sqrt(shapely.area(shapely.buffer(flat_trace(trace)[1], _RADII_KM, quad_segs=32)))
    return Scenario(
        fault.name,
        Earthquakes.on_fault(fault, magnitudes, depth_km),
        Earthquakes.on_fault(fault, magnitudes.mean(keepdims=True), depth_km),
        trace,
        outline,
        outline,
        lambda km: np.asarray(np.interp(km, _RADII_KM, roots) ** 2),
        warnings,
    )


def magnitude_ends(magnitude: Magnitude) -> tuple[float, float]:
    """The least and the greatest of ``M`` or ``LOW,HIGH``."""
    ends = np.ravel(np.asarray(magnitude, dtype=float))
    if ends.size not in (1, 2) or not 3 <= ends[0] <= ends[-1] <= 10:
        shown = ",".join(f"{end:g}" for end in ends)
        raise InputError(
            tr("The magnitude is {shown}. Give M or LOW,HIGH, from 3 to 10.", shown=shown)
        )
    return float(ends[0]), float(ends[-1])


def spread_magnitudes(magnitude: Magnitude, count: int) -> Floats:
    """One value, or ``count`` spread uniformly over a range."""
    low, high = magnitude_ends(magnitude)
    if low == high:
        return np.array([low])
    return np.asarray(low + (high - low) * (np.arange(count) + 0.5) / count)
