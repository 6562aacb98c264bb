"""A misfit map's minimum, and how it moves when the sites are resampled."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.geo import offsets_km
from felt_inverse.inversion.model.area import SearchArea
from felt_inverse.inversion.solvers.axes import first_axis
from felt_inverse.inversion.surface import Field, Surface
from felt_inverse.locale import tr
from felt_inverse.progress import progress_bar
from felt_inverse.records.observations.arrays import Sites

RESAMPLES = 300
Misfit: TypeAlias = Callable[[Floats, Floats], Floats]
"""From epicentral distances (nodes, sites) and sites' weights (sites, sets) to (nodes, sets)."""


@dataclass(frozen=True, eq=False)
class MisfitMap:
    """The map for all the sites, its lowest node, and the lowest for each resample of the sites."""

    field: Field
    best_km: Floats
    least: float
    minima_km: Floats
    """East and north, shape (resamples, 2)."""
    weights: Floats
    """How often each site is in each resample."""

    def surface(self) -> Surface:
        """The density of the minima, each spread over the distance to its near neighbours."""
        field, (east, north) = self.field, self.minima_km.T
        apart = np.sort(np.hypot(east[:, None] - east, north[:, None] - north), axis=1)
        kernels = []
        for axis, centre in ((field.north_km, north), (field.east_km, east)):
            sd = np.maximum(apart[:, 15] / 2, np.interp(centre, axis, np.gradient(axis)))
            kernel = np.exp(-0.5 * ((axis[:, None] - centre) / sd) ** 2)
            kernels.append(kernel / (np.gradient(axis) @ kernel))
        density = kernels[0] @ kernels[1].T
        density /= (density * field.cell_km2).sum()
        return Surface(field.plane, field.east_km, field.north_km, density)


def map_misfit(
    misfit: Misfit,
    sites: Sites,
    area: SearchArea,
    peaks_km: Floats,
    lines: int,
    rng: np.random.Generator,
    *,
    progress: bool = False,
) -> MisfitMap:
    """Evaluate on ``lines`` by ``lines`` nodes, which crowd about the peaks of shaking."""
    if len(np.unique(sites.latitude + 1j * sites.longitude)) < 3:
        raise InputError(
            tr(
                "This method needs three or more places. The posterior method maps what fewer "
                "allow."
            )
        )
    east_km = first_axis(area.east_km, peaks_km[:, 0], lines)
    north_km = first_axis(area.north_km, peaks_km[:, 1], lines)
    nodes = np.stack([axis.ravel() for axis in np.meshgrid(east_km, north_km)], 1)
    latitude, longitude = area.plane.to_degrees(*nodes.T)
    resampled = rng.multinomial(len(sites), np.full(len(sites), 1 / len(sites)), RESAMPLES).T
    weights = np.column_stack([np.ones(len(sites)), resampled])
    values = np.empty((len(nodes), 1 + RESAMPLES))
    step = max(1, min(lines * 4, 100_000 // len(sites)))
    with progress_bar(tr("grid nodes"), len(nodes), show=progress) as advance:
        for first in range(0, len(nodes), step):
            run = slice(first, first + step)
            east, north = offsets_km(latitude[run], longitude[run], sites.latitude, sites.longitude)
            values[run] = misfit(np.sqrt(east * east + north * north), weights)
            advance(len(east))
    allowed = np.isfinite(area.log_prior(*nodes.T))
    if not allowed.any():
        raise InputError(tr("area: the polygon is too thin to search. Draw it wider."))
    lowest = nodes[np.where(allowed[:, None], values, np.inf).argmin(axis=0)]
    field = Field(area.plane, east_km, north_km, values[:, 0].reshape(lines, lines).copy())
    return MisfitMap(field, lowest[0], float(values[allowed, 0].min()), lowest[1:], weights[:, 1:])
