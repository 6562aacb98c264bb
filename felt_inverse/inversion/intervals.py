"""Draws in physical units, and their intervals."""

import numpy as np
import pandas as pd

from felt_inverse.geo import wrap_longitude
from felt_inverse.inversion.model.prior import PRODUCTIVITY, mean_strike
from felt_inverse.inversion.result import Interval
from felt_inverse.inversion.solvers.grid import Draws, GridPosterior

STRIKE_SPAN_DEG = 90.0
"""The strike counts as constrained if its 90 % interval is narrower; the prior's spans 162."""


def draws_frame(
    grid: GridPosterior, draws: Draws, rng: np.random.Generator, *, magnitude_known: bool
) -> pd.DataFrame:
    """One row a source, with only the parameters that the evidence bears on."""
    prior = grid.likelihood.prior
    shapes = prior.shapes(draws.scores)
    latitude, longitude = grid.area.plane.to_degrees(draws.east_km, draws.north_km)
    columns = {"latitude": latitude, "longitude": longitude}
    for name in ("length_km", "width_km", "strike_deg", "depth_km"):
        columns[name] = getattr(shapes, name)
    if magnitude_known:
        columns["magnitude"] = prior.draw_magnitude(shapes, draws.amplitudes, rng)
    if PRODUCTIVITY in grid.likelihood.amplitudes_used:
        columns |= {"b": shapes.b, "productivity": np.exp(draws.amplitudes[PRODUCTIVITY])}
    return pd.DataFrame(columns | {"noise_scale": draws.scale}, dtype=float)


def intervals(draws: pd.DataFrame) -> dict[str, Interval]:
    """An interval of strike or longitude runs on through the wrap: a strike may be -20 to 35."""
    answer = {}
    for name, column in draws.items():
        values, turn = column.to_numpy(), {"strike_deg": 180.0, "longitude": 360.0}.get(name)
        if turn:
            centre = turn * mean_strike(values / turn)[0]
            values = (values - centre + turn / 2) % turn + centre - turn / 2
        median, low, high = np.quantile(values, [0.5, 0.05, 0.95]).tolist()
        shift = 0.0
        if turn:
            shift = (
                median % turn if name == "strike_deg" else float(wrap_longitude(median))
            ) - median
        answer[name] = Interval(median + shift, low + shift, high + shift)
    return answer
