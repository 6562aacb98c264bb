"""How far damage reaches on one class of ground.

Ozawa's collapse ratio falls in a straight line with the distance from the trace, so each of its
contours is the edge of a buffer about the trace, and needs no grid.
"""

from typing import Any

import numpy as np
import shapely

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.forward.collapse import collapse_index
from felt_inverse.geo import Plane, mean_point

GROUND_CLASSES = (1, 2, 3, 4)
AREA_PERCENTS = (10.0, 30.0)
"""The collapse ratios above which the area is given."""


def reach_km(magnitude: Numbers, depth_km: Numbers, percent: Numbers, ground_class: int) -> Floats:
    """The distance from the trace within which ``percent`` or more of the houses collapse.

    >>> round(float(reach_km(6.5, 5.0, 53.6, 4)), 1)
    10.0
    """
    on_trace, at_1_km = (
        collapse_index(np.asarray(magnitude, float), depth_km, km, ground_class)
        for km in (0.0, 1.0)
    )
    return np.asarray(np.maximum(on_trace - percent, 0) / (on_trace - at_1_km))


def flat_trace(trace: Any) -> tuple[Plane, Any]:
    """A map plane about a trace, and the trace on it, in km."""
    longitude, latitude = shapely.get_coordinates(trace).T
    plane = Plane(*mean_point(latitude, longitude))
    return plane, plane.project(trace)


def zone(trace: Any, km: float) -> Any:
    """The places within ``km`` of a trace, in longitude and latitude."""
    plane, flat = flat_trace(trace)
    return plane.unproject(shapely.segmentize(flat.buffer(km), 20.0))
