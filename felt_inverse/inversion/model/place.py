"""How probable each place and setting is before the data are seen.

    density = rate * extent * (seismicity + 1) * (1 + (d / spread)**2)**-2

The maps of seismicity have a mean of 1, so half the sources may be anywhere.
``extent`` is 1 where the setting can occur. d is how much farther the nearest site is than the
nearest inhabited land: records are gathered where the shaking was felt, but none at sea.
``spread`` is ``network_km``, or more for a network too sparse to have a site near every source.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats, Ints, Numbers
from felt_inverse.geo import Plane
from felt_inverse.inversion.model.parameters import Parameters
from felt_inverse.inversion.model.prior import SourcePrior, face_depth_km
from felt_inverse.inversion.model.seismicity import Seismicity
from felt_inverse.plates import SETTINGS, Plates

_FADES_KM = {"interface": (50.0, 65.0), "intraslab": (70.0, 100.0)}
"""The depths of the plate's face between which a setting dies out."""
_WARM_KM = 25.0
"""Under south-west Japan the plate is young and warm, and its face creeps from this much less
deep."""
_NO_PLATE = np.array([[8.0], [0.0], [8.0]])
_DEPTH_SPREADS = np.array([[0.5], [0.25], [0.25]])
"""Of ln depth about each setting's median."""
_NEIGHBOURS, _SPARSEST_KM = 4, 300.0
"""A network's spacing is the radius about the peak that holds so many sites, up to so far."""


def extent(setting: str, face_km: Floats, latitude: Floats, longitude: Floats) -> Floats:
    """From 1 to 0, whether a setting occurs over a face so deep; NaN is no plate."""
    if setting == "crustal":
        return np.ones_like(face_km)
    whole, none = _FADES_KM[setting]
    if setting == "interface":
        warm = np.interp(longitude, (129.5, 130, 138.2, 138.8), (0, 1, 1, 0))
        face_km = face_km + _WARM_KM * warm * np.interp(latitude, (31, 32, 36.5, 37), (0, 1, 1, 0))
    return np.asarray(np.fmax(np.minimum((none - face_km) / (none - whole), 1), 0))


def log_nearness(
    east_km: Floats, north_km: Floats, sites_km: Floats, land_km: Numbers, parameters: Parameters
) -> Floats:
    """ln of the last factor. ``sites_km`` is east and north of the peak, shape (2, n)."""
    x, y = sites_km[:, :, None]
    nearest = np.sqrt(((east_km - x) ** 2 + (north_km - y) ** 2).min(axis=0))
    spacing_km = np.sort(np.append(np.hypot(x, y), np.full(_NEIGHBOURS, _SPARSEST_KM)))
    farther = np.maximum(nearest - land_km, 0) / max(
        parameters.network_km, spacing_km[_NEIGHBOURS - 1]
    )
    return np.asarray(-2 * np.log1p(farther * farther))


@dataclass(frozen=True, eq=False)
class Places:
    """Trial centres. The last axis of every array runs over them."""

    east_km: Floats
    north_km: Floats
    latitude: Floats
    longitude: Floats
    plate: Floats
    """Depth, strike and dip of the plate's face, or a stand-in where there is none."""
    log_smooth: Floats
    """By setting, ln of the part of the prior that varies slowly."""
    extent: Floats

    def take(self, at: Ints) -> "Places":
        """Some of them."""
        return Places(*(values[..., at] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class PlacePrior:
    """The density, up to a constant. ``sites_km`` is east and north on ``plane``, shape (2, n)."""

    plane: Plane
    sites_km: Floats
    source: SourcePrior
    plates: Plates
    japan: Seismicity | None = None
    """None elsewhere."""
    flat: bool = False
    settings: tuple[str, ...] = SETTINGS

    @property
    def follows_seismicity(self) -> bool:
        """Whether the map of sequences is used."""
        return self.japan is not None and not self.flat

    def places(self, east_km: Floats, north_km: Floats) -> Places:
        """What the prior and the likelihood need to know of these centres."""
        latitude, longitude = self.plane.to_degrees(east_km, north_km)
        plate, p = np.array(self.plates.top(latitude, longitude)), self.source.parameters
        extents = np.array([extent(setting, plate[0], latitude, longitude) for setting in SETTINGS])
        plate = np.where(np.isnan(plate), _NO_PLATE, plate).astype(np.float32)
        land_km = self.japan.land_km(latitude, longitude) if self.japan else 0.0
        rates = np.log([[1.0], [p.interface_rate], [p.intraslab_rate]])
        log_smooth = rates + log_nearness(east_km, north_km, self.sites_km, land_km, p)
        if self.source.log_depth:
            # A depth that the user knows favours the settings, and so the places, that have it.
            usual = [np.full(len(latitude), SourcePrior(p).depth_km)]
            usual += [face_depth_km(setting, plate[0]) for setting in SETTINGS[1:]]
            spread = np.hypot(_DEPTH_SPREADS, self.source.log_depth[1])
            off = (np.log(usual) - self.source.log_depth[0]) / spread
            log_smooth -= 2 * np.log1p(off * off) + np.log(spread)
        return Places(east_km, north_km, latitude, longitude, plate, log_smooth, extents)

    def seismicity(self, settings: Iterable[str], latitude: Floats, longitude: Floats) -> Floats:
        """The map's rate for each of some settings."""
        layers = [SETTINGS.index(setting) for setting in settings]
        if self.japan is None or self.flat:
            return np.zeros((len(layers), *latitude.shape))
        return self.japan.at(layers, latitude, longitude)

    def log_density(self, places: Places) -> Floats:
        """Shape (3, places); a setting that is ruled out has a huge negative number."""
        rate = self.seismicity(SETTINGS, places.latitude, places.longitude) + 1
        allowed = np.array([[setting in self.settings] for setting in SETTINGS])
        return np.asarray(np.log(rate * places.extent * allowed + 1e-300) + places.log_smooth)
