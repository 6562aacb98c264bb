"""What a site's ordinary count says of how readily it records shocks.

A place that notes twice as many earthquakes as its neighbours in quiet times has softer ground or
a keener diarist, and will note more aftershocks too.
"""

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.geo import offsets_km
from felt_inverse.inversion.model.noise import Noise
from felt_inverse.records.observations import Counts, Sites

_MOST_NEIGHBOURS = 400


def log_sensitivity(counts: Counts, noise: Noise) -> Floats:
    """The expected ln(count) of each site over that of an average site in its place."""
    answer = np.zeros(len(counts))
    stated = np.flatnonzero(np.isfinite(counts.background))
    if len(stated) < 3:
        return answer
    latitude, longitude = counts.sites.latitude[stated], counts.sites.longitude[stated]
    level = np.log(counts.background[stated] + noise.quiet_count)
    others = np.argsort(latitude, kind="stable")[:: -(-len(stated) // _MOST_NEIGHBOURS)]
    east, north = offsets_km(latitude, longitude, latitude[others], longitude[others])
    weight = np.exp(-np.sqrt(east * east + north * north) / noise.neighbour_km)
    weight[others, np.arange(len(others))] = 0
    excess = level * weight.sum(axis=1) - weight @ level[others]
    answer[stated] = noise.sensitivity * excess / (weight.sum(axis=1) + noise.lone_weight)
    return answer


def sensitivity_at(sites: Sites, counts: Counts | None, noise: Noise) -> Floats:
    """The same for another table's sites; 0 for those that the counts lack."""
    if counts is None:
        return np.zeros(len(sites))
    known = dict(zip(counts.sites.site, log_sensitivity(counts, noise).tolist(), strict=True))
    return np.array([known.get(key, 0.0) for key in sites.site])
