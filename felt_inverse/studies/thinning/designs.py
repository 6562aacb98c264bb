"""Ways to choose the sites that a thinned network keeps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.errors import Notice
from felt_inverse.geo import offsets_km
from felt_inverse.inversion.evidence.matching import some
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Sites

DESIGNS = ("random", "spacing", "sector", "without-top", "places")
STAND_IN_KM = 25.0
"""A station farther than this from a place does not stand in for it."""
_HALVINGS = 14


def design_name(design: str, setting: float | None) -> Notice:
    """A design in words, with its setting unless that is None or NaN."""
    unset = setting is None or np.isnan(setting)
    if design == "spacing":
        return tr("evenly spaced") if unset else tr("{km:g} km apart", km=setting)
    if design == "sector":
        return tr("in a {degrees:g}° sector", degrees=setting)
    if design == "without-top":
        return tr("without the top {number:g}", number=setting)
    return tr("at historical places") if design == "places" else tr("chosen at random")


@dataclass(frozen=True)
class Case:
    """One point of a curve.

    ``setting`` is a sector's width in degrees, a spacing in km, or how many top sites are lost.
    With a spacing there is no ``size``: the network keeps all the sites that fit.
    """

    design: str
    size: int | None
    setting: float | None = None

    @property
    def name(self) -> Notice:
        """In words."""
        design = design_name(self.design, self.setting)
        return tr("{sites} sites {design}", sites=self.size, design=design)

    def __str__(self) -> str:
        """This seeds its runs' random numbers, and so never changes."""
        setting = "" if self.setting is None else f" {self.setting:g}"
        return f"{self.design}{setting}" + ("" if self.size is None else f", {self.size} sites")


@dataclass(frozen=True, eq=False)
class Pool:
    """The sites to draw from, in km east and north of the source."""

    east_km: Floats
    north_km: Floats
    log_rate: Floats
    """Of each one's shocks above its background."""
    stand_ins: Ints
    """Those that are nearest to the historical places."""

    def __len__(self) -> int:
        return len(self.east_km)

    def most(self, design: str, setting: float | None) -> int:
        """The largest network that a design can give."""
        if design == "sector":
            return int(self._sectors(setting or 0)[1].max())
        if design == "without-top":
            return len(self) - int(setting or 0)
        return len(self.stand_ins) if design == "places" else len(self)

    def choose(self, case: Case, rng: np.random.Generator) -> Ints:
        """The rows of one network, in order."""
        setting, order = case.setting or 0, rng.permutation(len(self))
        if case.size is None:
            rows = self._spaced(order, setting, len(self))
        elif case.design == "spacing":
            rows = self._widest(order, case.size)
        elif case.design == "sector":
            first, number = self._sectors(setting)
            at = rng.choice(np.flatnonzero(number >= case.size))
            inside = (first[at] + np.arange(number[at])) % len(self)
            rows = rng.permutation(self._by_azimuth[0][inside])[: case.size]
        elif case.design == "without-top":
            drawn = order[: case.size + int(setting)]
            rows = drawn[np.argsort(self.log_rate[drawn], kind="stable")[: case.size]]
        elif case.design == "places":
            rows = rng.permutation(self.stand_ins)[: case.size]
        else:
            rows = order[: case.size]
        return np.sort(rows)

    @cached_property
    def _by_azimuth(self) -> tuple[Ints, Floats]:
        azimuth = np.degrees(np.arctan2(self.east_km, self.north_km)) % 360
        order = np.argsort(azimuth, kind="stable")
        return order, azimuth[order]

    def _sectors(self, width_deg: float) -> tuple[Ints, Ints]:
        """For a sector that opens at each whole degree: its first site by azimuth, and how many."""
        azimuth, opens = self._by_azimuth[1], np.arange(360.0)
        twice = np.concatenate([azimuth, azimuth + 360])
        first = np.searchsorted(twice, opens)
        return first, np.searchsorted(twice, opens + width_deg) - first

    def _spaced(self, order: Ints, spacing_km: float, most: int) -> Ints:
        """Sites taken in ``order``, passing over any within the spacing of one already taken."""
        place, taken = self.east_km + 1j * self.north_km, list[int]()
        while order.size and len(taken) < most:
            taken.append(order[0])
            order = order[1:][np.abs(place[order[1:]] - place[order[0]]) >= spacing_km]
        return np.array(taken)

    def _widest(self, order: Ints, size: int) -> Ints:
        """That many sites at about the widest spacing that leaves room for them."""
        rows, low = order[:size], 0.0
        high = float(np.hypot(np.ptp(self.east_km), np.ptp(self.north_km)))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            if len(tried := self._spaced(order, middle, size)) == size:
                rows, low = tried, middle
            else:
                high = middle
        return rows


def nearest_stations(places: Sites, stations: Sites) -> tuple[Ints, list[Notice]]:
    """The station nearest each place, once each, and a notice of the places that have none."""
    km = np.hypot(
        *offsets_km(places.latitude, places.longitude, stations.latitude, stations.longitude)
    )
    near = km.min(axis=1) <= STAND_IN_KM
    names, lacking = some(places.label[~near]), int((~near).sum())
    notice = tr(
        "{lacking} of {count} places have no site within {stand_in_km:g} km, and are left out: "
        "{names}.",
        lacking=lacking,
        count=len(places),
        stand_in_km=STAND_IN_KM,
        names=names,
    )
    return np.unique(km.argmin(axis=1)[near]), [notice] * bool(lacking)
