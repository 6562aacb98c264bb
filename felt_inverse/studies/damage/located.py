"""The earthquakes of a located source: its posterior's draws, and the best one among them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError, Notice
from felt_inverse.forward.planes import Planes
from felt_inverse.forward.shaking import Distances, Earthquakes
from felt_inverse.forward.source import Source, along_and_across
from felt_inverse.geo import Plane, destination, distance_km, offsets_km
from felt_inverse.inversion.checks.verdict import follows_the_plate, length_measured
from felt_inverse.inversion.model.prior import DEPTH, MAGNITUDE, SourcePrior
from felt_inverse.inversion.result import Solution
from felt_inverse.inversion.solvers.shapes import mean_strike
from felt_inverse.locale import tr
from felt_inverse.plates import SETTINGS
from felt_inverse.studies.damage.sources import Magnitude, Scenario, spread_magnitudes

UNTITLED = tr("Located source")
_WHERE_MISSING = {"length_km": 0, "width_km": 0, "strike_deg": 0, "dip_deg": 45, "setting": 0}
"""A point-source method has none of these, and a result of format version 1 only the first three:
its rupture rose half its width above its centre."""
_RISE = 1.8
"""A plane's height over its centre's depth is at most this, as in the inversion's prior."""


def from_result(
    result: Solution,
    magnitude: Magnitude,
    depth_km: float | None,
    count: int,
    rng: np.random.Generator,
) -> Scenario:
    """Up to ``count`` of a result's draws, with the magnitude and the depth if they are given."""
    if magnitude is None and result.magnitude is None:
        raise InputError(
            tr(
                "The result has no magnitude, since felt counts barely constrain it. Give "
                "--magnitude M or --magnitude LOW,HIGH, or locate with --intensities."
            )
        )
    draws = result.draws if depth_km is None else result.draws.assign(depth_km=depth_km)
    if draws.empty or "depth_km" not in draws:
        raise InputError(tr("The result has no draws with a depth. Give --depth, or locate again."))
    defaults = _WHERE_MISSING | {"magnitude": result.magnitude}
    draws = draws.assign(**{name: value for name, value in defaults.items() if name not in draws})
    point = not draws["length_km"].any()
    resized = magnitude is not None and not point and not length_measured(result)
    some = draws.iloc[np.sort(rng.choice(len(draws), min(count, len(draws)), replace=False))]
    if magnitude is not None:
        draws, some = (_with_magnitude(each, magnitude, resized, rng) for each in (draws, some))
    best, draws = _best(result, draws), some
    source = Source(*best[["latitude", "longitude", "length_km", "width_km", "strike_deg"]].iloc[0])
    trace, length_km = _centre_line(source), draws["length_km"].to_numpy()
    centres = Plane(result.latitude, result.longitude).to_km(draws["latitude"], draws["longitude"])
    return Scenario(
        result.title or UNTITLED,
        _earthquakes(draws, result),
        _earthquakes(best, result),
        trace,
        trace if point else source.outline(),
        result.region(0.9),
        lambda km: np.asarray(km * (2 * length_km + np.pi * km)),
        tuple(_warnings(result, magnitude is not None, point=point, resized=resized)),
        located=True,
        strike_known=result.strike_constrained or follows_the_plate(result) or point,
        scatter_km=float(np.ptp(np.percentile(centres, (16, 84), axis=1), axis=0).mean() / 2),
    )


def _with_magnitude(
    draws: pd.DataFrame, magnitude: Magnitude, resized: bool, rng: np.random.Generator
) -> pd.DataFrame:
    """Unmeasured sizes go with the magnitudes that the inversion imagined, so are redrawn."""
    spread = np.resize(spread_magnitudes(magnitude, len(draws)), len(draws))
    draws = draws.assign(magnitude=rng.permutation(spread))
    if not resized:
        return draws
    prior, shape = (
        SourcePrior(),
        draws[["length_km", "width_km", "dip_deg"]].to_numpy(float).T.copy(),
    )
    for code, at in draws.groupby("setting").indices.items():
        setting = SETTINGS[int(code)]
        shapes = prior.draw(setting, len(at), rng)
        shapes[:, MAGNITUDE] = draws["magnitude"].iloc[at]
        shapes[:, DEPTH] = np.log(draws["depth_km"].iloc[at] + 1e-3)
        planes = prior.sources(setting, shapes, np.arange(len(at)), np.zeros((3, len(at)))).planes
        shape[:2, at] = planes.length_km, planes.width_km
        if setting == "crustal":  # its dip follows from its width; the others' from the plate
            shape[2, at] = np.where(shape[2, at] > 90, 180 - planes.dip_deg, planes.dip_deg)
    return draws.assign(length_km=shape[0], width_km=shape[1], dip_deg=shape[2])


def _best(result: Solution, draws: pd.DataFrame) -> pd.DataFrame:
    """One row: the median source of the likeliest setting, at the best centre.

    A median over all the settings could lie at a depth that none of them has. The depth and the
    attitude vary along a plate, so they are those of the nearer half of the draws.
    """
    own = draws[draws["setting"] == draws["setting"].mode().iloc[0]]
    km = distance_km(result.latitude, result.longitude, own["latitude"], own["longitude"])
    near = own[km <= np.median(km)]
    strike_deg = 180 * mean_strike(near["strike_deg"].to_numpy() / 180)[0]
    leftward = (near["dip_deg"] > 90) ^ ((near["strike_deg"] - strike_deg).abs() > 90)
    dip_deg = (90 - (90 - near["dip_deg"]).abs()).median()
    best = {
        "latitude": result.latitude,
        "longitude": result.longitude,
        "magnitude": draws["magnitude"].median(),
        **own[["length_km", "width_km"]].median(),
        "strike_deg": strike_deg,
        "dip_deg": 180 - dip_deg if leftward.mean() > 0.5 else dip_deg,
        "depth_km": near["depth_km"].median(),
    }
    return pd.DataFrame([best])


def _earthquakes(draws: pd.DataFrame, result: Solution) -> Earthquakes:
    """All are laid on one map plane in single precision, which is what makes this fast."""
    own = {name: column.to_numpy(float) for name, column in draws.items()}
    origin = np.array([result.latitude]), np.array([result.longitude])

    def on_plane(latitude: Floats, longitude: Floats) -> Floats:
        return np.concatenate(offsets_km(*origin, latitude, longitude))

    centre = on_plane(own["latitude"], own["longitude"])
    ahead = on_plane(*destination(own["latitude"], own["longitude"], own["strike_deg"], 1.0))
    strike = np.degrees(np.arctan2(*ahead - centre)) + 180 * (own["dip_deg"] > 90)
    steepest = np.degrees(np.arctan2(_RISE * own["depth_km"], own["width_km"] + 1e-3))
    dip = np.minimum(90 - np.abs(90 - own["dip_deg"]), np.minimum(steepest, 89))
    east, north, *shape = np.array(
        [*centre, own["length_km"], own["width_km"], strike, dip, own["depth_km"]], np.float32
    )
    planes = Planes(*shape)

    def distances_to(latitude: Floats, longitude: Floats) -> Distances:
        x, y = on_plane(latitude, longitude).astype(np.float32)[:, :, None]
        return lambda kind, rows: planes.distance_km(kind, x[rows] - east, y[rows] - north)

    return Earthquakes(own["magnitude"].astype(np.float32), planes.depth_km, distances_to)


def _centre_line(source: Source) -> Any:
    if not source.length_km:
        return shapely.Point(source.longitude, source.latitude)
    along = np.linspace(-0.5, 0.5, 9) * source.length_km
    line = shapely.LineString(np.stack(along_and_across(along, 0.0, source.strike_deg), 1))
    return Plane(source.latitude, source.longitude).unproject(line)


def _warnings(result: Solution, given: bool, *, point: bool, resized: bool) -> Iterator[Notice]:
    if point:
        yield tr(
            "The {method} method gives a point, not a fault: damage is understated.",
            method=result.method,
        )
    if result.second is not None:
        yield tr("The result has a second source, whose damage is not on this map.")
    if given and result.magnitude is not None:
        yield tr(
            "The magnitude given replaces the result's own {magnitude:.1f}.",
            magnitude=result.magnitude,
        )
    if resized:
        yield tr("The source's length is not measured: it follows from the magnitude given.")
    kind = result.provenance.get("relation", {}).get("magnitude_type", "Mj")
    if not given and kind != "Mj":
        yield tr("The result's magnitude is {kind}, and Ozawa's formulas take it as Mj.", kind=kind)
