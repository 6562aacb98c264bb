"""The earthquakes that a damage study carries through: on a fault, or from an inversion."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.fault_files import get_fault
from felt_inverse.forward.faults import Fault, Rectangle
from felt_inverse.forward.shaking import Earthquakes
from felt_inverse.geo import destination
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.storage import load_result
from felt_inverse.locale import tr

Magnitude = float | Sequence[float] | None
UNTITLED = "Located source"
_SHAPE = ("latitude", "longitude", "length_km", "width_km", "strike_deg", "depth_km")


@dataclass(frozen=True, eq=False)
class Scenario:
    """The earthquakes, and what to draw and say of them."""

    name: str
    earthquakes: Earthquakes
    trace: Any
    outline: Any
    located: bool
    notices: tuple[Notice, ...]
    overhang_km: float = 0.0
    """How far the earthquakes' traces reach beyond what is drawn."""


def scenario_for(
    source: Any,
    magnitude: Magnitude,
    depth_km: float | None,
    draws: int,
    rng: np.random.Generator,
    encoding: str | None,
) -> Scenario:
    """From a result or its folder, or else from whatever names a fault."""
    if depth_km is not None and not 0 <= depth_km <= 700:
        raise InputError(tr("The depth is {depth_km} km; give 0 to 700.", depth_km=depth_km))
    if isinstance(source, str | os.PathLike) and _is_result(Path(source)):
        source = load_result(source)
    if isinstance(source, Solution):
        return _from_result(source, magnitude, depth_km, draws, rng)
    fault = get_fault(source, depth_km=depth_km, encoding=encoding)
    if magnitude is None and fault.magnitude is None:
        raise InputError(
            tr("{name}: has no magnitude. Give --magnitude M or LOW,HIGH.", name=fault.name)
        )
    magnitudes = _magnitudes(fault.magnitude if magnitude is None else magnitude, draws)
    notices = fault.notices
    if depth_km is None:
        depth_km = fault.depth_km
        english = f"No depth was given: that of the fault's centre, {depth_km:.1f} km, is used."
        japanese = f"深さの指定がないため、断層中心の深さ {depth_km:.1f} km を使っています。"
        notices += (Notice(english, japanese),)
    earthquakes = Earthquakes.on_fault(fault, magnitudes, depth_km)
    return Scenario(fault.name, earthquakes, fault.trace(), fault.outline(), False, notices)


def _is_result(path: Path) -> bool:
    return path.name == "result.json" or os.path.isfile(path / "result.json")  # noqa: PTH113


def _magnitudes(magnitude: Magnitude, count: int) -> Floats:
    """One value, or ``count`` spread evenly over a range."""
    ends = np.ravel(np.asarray(magnitude, dtype=float))
    if ends.size not in (1, 2) or not 3 <= ends[0] <= ends[-1] <= 10:
        shown = ",".join(f"{end:g}" for end in ends)
        raise InputError(
            tr("The magnitude is {shown}. Give M or LOW,HIGH, from 3 to 10.", shown=shown)
        )
    if ends[0] == ends[-1]:
        return ends[:1]
    return np.asarray(ends[0] + (ends[1] - ends[0]) * (np.arange(count) + 0.5) / count)


def _from_result(
    result: Solution,
    magnitude: Magnitude,
    depth_km: float | None,
    count: int,
    rng: np.random.Generator,
) -> Scenario:
    if magnitude is None and result.magnitude is None:
        raise InputError(
            tr(
                "The result has no magnitude, since felt counts barely constrain it. Give "
                "--magnitude M or --magnitude LOW,HIGH, or locate with --intensities."
            )
        )
    draws = result.draws
    if depth_km is not None:
        draws = draws.assign(depth_km=depth_km)
    if draws.empty or "depth_km" not in draws:
        raise InputError(tr("The result has no draws with a depth. Give --depth, or locate again."))
    count = min(count, len(draws))
    draws = draws.iloc[np.sort(rng.choice(len(draws), count, replace=False))]
    shape = {name: draws[name].to_numpy(float) for name in _SHAPE if name in draws}
    notices = []
    if len(shape) < len(_SHAPE) or not shape["length_km"].any():
        shape = dict.fromkeys(_SHAPE, np.zeros(count)) | shape
        notices.append(
            tr(
                "The {method} method gives a point, not a fault: damage is understated.",
                method=result.method,
            )
        )
    if magnitude is not None:
        magnitudes = rng.permutation(np.resize(_magnitudes(magnitude, count), count))
        if result.magnitude is not None:
            notices.append(
                tr(
                    "The magnitude given replaces the result's own {magnitude:.1f}.",
                    magnitude=result.magnitude,
                )
            )
    elif "magnitude" in draws:
        magnitudes = draws["magnitude"].to_numpy(float)
    else:
        magnitudes = np.full(count, result.magnitude)
    kind = result.provenance.get("relation", {}).get("magnitude_type", "Mj")
    if magnitude is None and kind != "Mj":
        notices.append(
            tr("The result's magnitude is {kind}, and Ozawa's formulas take it as Mj.", kind=kind)
        )
    if result.second is not None:
        notices.append(tr("The result has a second source, whose damage is not on this map."))
    earthquakes = Earthquakes.in_regions(magnitudes, **shape)
    name, line = result.title or UNTITLED, _line(result)
    overhang_km = 0.0 if line.length else float(np.median(shape["length_km"])) / 2
    return Scenario(name, earthquakes, line, result.region(0.9), True, tuple(notices), overhang_km)


def _line(result: Solution) -> Any:
    """The likeliest centre line; only the centre where the strike is not known."""
    source = result.source
    if source is None or not result.strike_constrained or not source.length_km:
        return shapely.Point(result.longitude, result.latitude)
    half_km, strike_deg = source.length_km / 2, source.strike_deg
    latitude, longitude = destination(source.latitude, source.longitude, strike_deg + 180, half_km)
    plane = Rectangle(float(latitude), float(longitude), 0, strike_deg, 90, source.length_km, 0)
    return Fault((plane,)).trace()
