"""The source region itself: for each place, the share of the drawn sources that cover it."""

import numpy as np
import pandas as pd

from felt_inverse.geo import Plane
from felt_inverse.inversion.surface import Field

_LINES = 141
_MOST_DRAWS = 1200
_EDGE = 0.06
"""An aftershock zone has no sharp edge: it fades over about this part of its length."""


def source_probability(draws: pd.DataFrame, plane: Plane) -> Field:
    """On lines that crowd where the sources are, and run on to where none is."""
    draws = draws.iloc[np.linspace(0, len(draws) - 1, min(len(draws), _MOST_DRAWS)).astype(int)]
    centres = np.array(plane.to_km(draws["latitude"].to_numpy(), draws["longitude"].to_numpy()))
    length, width, strike = draws[["length_km", "width_km", "strike_deg"]].to_numpy().T
    axes = []
    for centre in centres:
        middle = np.median(centre)
        core = np.median(length) / 2 + np.median(abs(centre - middle)) + 0.5
        first = np.arcsinh(((centre - length).min() - 1 - middle) / core)
        last = np.arcsinh(((centre + length).max() + 1 - middle) / core)
        axes.append(middle + core * np.sinh(np.linspace(first, last, _LINES)))
    east, north = (axis.astype(np.float32) for axis in axes)
    angle = np.radians(strike)
    total = np.zeros((_LINES, _LINES))
    each = np.vstack([centres, length, width, np.sin(angle), np.cos(angle)]).T.tolist()
    for x, y, long, wide, sine, cosine in each:
        reach, fade = 0.9 * long + 0.5, _EDGE * long + 0.1
        columns = slice(*np.searchsorted(east, [x - reach, x + reach]))
        rows = slice(*np.searchsorted(north, [y - reach, y + reach]))
        dx, dy = east[columns] - x, north[rows, None] - y
        along = np.tanh((long / 2 - abs(dx * sine + dy * cosine)) / fade)
        across = np.tanh((wide / 2 - abs(dx * cosine - dy * sine)) / fade)
        total[rows, columns] += (1 + along) * (1 + across) / 4
    return Field(plane, axes[0], axes[1], total / len(draws))
