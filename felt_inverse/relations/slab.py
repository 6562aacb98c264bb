"""The slab-depth term of Tanaka and others (2017), for any relation that has one."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Bools, Floats
from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.plates import Plates, get_plates
from felt_inverse.plates.sheet import PACIFIC
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.base import Relation

DEEPEST_SLAB_KM = 250.0


def slab_depth_km(latitude: Floats, longitude: Floats, plates: Plates | None = None) -> Floats:
    """The depth of the Pacific plate as the term sees it: at most 250 km, and NaN if unknown.

    West of the plate's surface, as far as the end of the Ryukyus, it is too deep or absent, and
    counts as 250 km. Grids that hold no Pacific plate give their uppermost one instead.
    """
    plates = get_plates(plates)
    if PACIFIC not in plates.names:
        return np.minimum(plates.top(latitude, longitude)[0], DEEPEST_SLAB_KM)
    depth = plates.depth_km(PACIFIC, latitude, longitude)
    west = (latitude >= 23) & (latitude <= 46) & (longitude >= 122) & (longitude <= 139)
    return np.minimum(np.where(np.isnan(depth) & west, np.inf, depth), DEEPEST_SLAB_KM)


@dataclass(frozen=True, kw_only=True)
class WithSlabTerm(Relation):
    """Each site adds -d min(slab depth, 250 km): its own depth, or else that of ``plates``."""

    d: float = 0.0
    plates: Plates | None = None
    """None for the bundled ones."""

    def _slab_km(self, sites: Sites) -> Floats:
        modelled = slab_depth_km(sites.latitude, sites.longitude, self.plates)
        given = np.minimum(sites.slab_depth_km, DEEPEST_SLAB_KM)
        return np.where(np.isnan(given), modelled, given)

    def site_terms(self, sites: Sites) -> Floats:
        terms = super().site_terms(sites)
        return terms - self.d * np.nan_to_num(self._slab_km(sites)) if self.d else terms

    def describes_ground(self, sites: Sites) -> Bools:
        """A slab term draws the same regional pattern as a map of the ground would."""
        return np.asarray(super().describes_ground(sites) | bool(self.d))

    def site_notices(self, sites: Sites) -> list[Notice]:
        if not self.d:
            return []
        missing = int(np.isnan(self._slab_km(sites)).sum())
        filled = int(np.isnan(sites.slab_depth_km).sum()) - missing
        notices = []
        if filled:
            source = get_plates(self.plates).name
            notices.append(
                tr(
                    "{name} has a slab term, and {filled} of {count} sites have no slab_depth_km: "
                    "the plate's depth under them was taken from {source}.",
                    name=self.name,
                    filled=filled,
                    count=len(sites),
                    source=source,
                )
            )
        if missing:
            notices.append(
                tr(
                    "{name} has a slab term, but {missing} of {count} sites have no slab_depth_km "
                    "and no known plate under them: the term is left out there.",
                    name=self.name,
                    missing=missing,
                    count=len(sites),
                )
            )
        return notices
