"""What a site's ordinary count says of how readily it records shocks.

A place that notes twice as many earthquakes as its neighbours in quiet times has softer ground or
a keener diarist, and will note more aftershocks too.
"""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.geo import offsets_km
from felt_inverse.records.observations.arrays import Counts

_NEIGHBOUR_KM = 40.0
_QUIET = 0.3
"""Added to a background before its logarithm is taken."""
_LONE = 0.5
"""Neighbours of this total weight show half of a site's excess."""
_MOST_NEIGHBOURS = 400


def excess_background(counts: Counts) -> Floats:
    """Each site's ln background over its neighbours'; 0 where that is not known."""
    answer = np.zeros(len(counts))
    stated = np.flatnonzero(np.isfinite(counts.background))
    if len(stated) < 2:
        return answer
    latitude, longitude = counts.sites.latitude[stated], counts.sites.longitude[stated]
    level = np.log(counts.background[stated] + _QUIET)
    others = np.lexsort((longitude, latitude))[:: -(-len(stated) // _MOST_NEIGHBOURS)]
    east, north = offsets_km(latitude, longitude, latitude[others], longitude[others])
    weight = np.exp(-np.sqrt(east * east + north * north) / _NEIGHBOUR_KM)
    weight[others, np.arange(len(others))] = 0
    total = weight.sum(axis=1)
    answer[stated] = (level * total - weight @ level[others]) / (total + _LONE)
    return answer
