"""Draws in physical units, and their intervals."""

import numpy as np
import pandas as pd

from felt_inverse.geo import wrap_longitude
from felt_inverse.inversion.likelihood import Likelihood
from felt_inverse.inversion.model.prior import (
    MAGNITUDE,
    MAGNITUDES,
    SCALE,
    b_value,
    largest_aftershock,
)
from felt_inverse.inversion.result import Interval
from felt_inverse.inversion.solvers.grid import Draws
from felt_inverse.inversion.solvers.shapes import mean_strike

STRIKE_SPAN_DEG = 90.0
"""The strike counts as constrained if its 90 % interval is narrower; the prior's spans 162."""
_NO_INTERVAL = ("dip_deg", "setting")


def draws_frame(likelihood: Likelihood, draws: Draws, *, magnitude_known: bool) -> pd.DataFrame:
    """One row a source, with only the parameters that the evidence bears on."""
    sources = draws.sources
    planes, shapes = sources.planes(likelihood.prior), sources.shapes
    backwards, strike = np.divmod(planes.strike_deg % 360, 180)
    columns = {
        "latitude": sources.places.latitude,
        "longitude": sources.places.longitude,
        "length_km": planes.length_km,
        "width_km": planes.width_km,
        "strike_deg": strike,
        "depth_km": planes.depth_km,
    }
    if magnitude_known:
        columns["magnitude"] = shapes[:, MAGNITUDE].clip(*MAGNITUDES)
    if likelihood.kinds[0] == "counts":
        columns["b"], columns["productivity"] = b_value(shapes), np.exp(draws.amplitudes[0])
        columns["largest_aftershock"] = largest_aftershock(shapes)
    columns["noise_scale"] = np.exp(shapes[:, SCALE])
    columns["dip_deg"] = np.where(backwards, 180 - planes.dip_deg, planes.dip_deg)
    values = np.column_stack([*columns.values(), sources.setting])
    return pd.DataFrame(values, columns=[*columns, "setting"])


def intervals(draws: pd.DataFrame) -> dict[str, Interval]:
    """An interval of strike or longitude runs on through the wrap: a strike may be -20 to 35."""
    names, values = list(draws.columns), draws.to_numpy(dtype=float, copy=True)
    turns = {
        name: turn for name, turn in (("strike_deg", 180.0), ("longitude", 360.0)) if name in names
    }
    for name, turn in turns.items():
        column = values[:, names.index(name)]
        centre = turn * mean_strike(column / turn)[0]
        column[:] = (column - centre + turn / 2) % turn + centre - turn / 2
    answer = {}
    for name, ends in zip(names, np.quantile(values, [0.5, 0.05, 0.95], axis=0).T, strict=True):
        if name in turns:
            ends += (ends[0] % 180 if name == "strike_deg" else wrap_longitude(ends[0])) - ends[0]
        if name not in _NO_INTERVAL:
            answer[name] = Interval(*ends.tolist())
    return answer
