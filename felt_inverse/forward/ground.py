"""The bundled map of how much Japan's ground amplifies shaking, kriged from JMA's stations."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.files import PathLike
from felt_inverse.forward.raster import Raster, load_layers
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.base import Relation

FORMAT_VERSION = 1
BUNDLED_FILE = Path(__file__).with_name("ground.npz")
RASTER = Raster(23.5, 122.0, 1 / 60, (1380, 1470))
UNIT = 0.02
"""The file holds whole numbers of this."""


class Amplification(NamedTuple):
    """What is known of the ground at some places. Both are 0 where nothing is."""

    term: Floats
    """In JMA intensity, over the mean of the stations."""
    known_sd: Floats
    """The root of the variance between sites that the term explains."""


class Ground(Protocol):
    """Anything that gives places their terms."""

    def at(self, latitude: Floats, longitude: Floats) -> Amplification:
        """For each place."""


@dataclass(frozen=True, eq=False)
class GroundMap:
    """The two layers of :class:`Amplification`, in ``UNIT``. The rim is 0, and runs on."""

    layers: np.ndarray

    def at(self, latitude: Floats, longitude: Floats) -> Amplification:
        """By bilinear interpolation."""
        units = RASTER.read(list(self.layers), latitude, longitude)
        return Amplification(*UNIT * units.astype(float))

    def save(self, path: PathLike) -> None:
        """Write the file that :func:`read_ground_map` reads."""
        np.savez_compressed(path, format_version=FORMAT_VERSION, layers=self.layers)


class AverageGround:
    """No map at all."""

    def at(self, latitude: Floats, longitude: Floats) -> Amplification:
        """Nothing, anywhere."""
        return Amplification(*np.zeros((2, len(latitude))))


def read_ground_map(path: PathLike) -> GroundMap:
    """A saved map."""
    return GroundMap(load_layers(path, "layers", FORMAT_VERSION))


@cache
def bundled_ground() -> GroundMap:
    """The map that comes with the package."""
    return read_ground_map(BUNDLED_FILE)


def amplification(relation: Relation, sites: Sites, ground: Ground | None = None) -> Amplification:
    """The map's values, at the sites whose ground neither the table nor the relation describes."""
    used = ~relation.describes_ground(sites) & (relation.scale == "JMA")
    if not used.any():
        ground = AverageGround()
    term, known_sd = (ground or bundled_ground()).at(sites.latitude, sites.longitude)
    return Amplification(term * used, known_sd * used)
