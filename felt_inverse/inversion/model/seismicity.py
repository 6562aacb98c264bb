"""The bundled map of where Japan's earthquake sequences happen, and of where people live."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.files import PathLike
from felt_inverse.forward.raster import Raster, load_layers

FORMAT_VERSION = 1
BUNDLED_FILE = Path(__file__).with_name("seismicity.npz")
RASTER = Raster(22.0, 121.0, 0.1, (260, 300))
_HOME_KM = 30.0
_ROOT_STEPS = 25.0
"""The file holds whole numbers: this many times each value's square root."""


@dataclass(frozen=True, eq=False)
class Seismicity:
    """``layers`` are a rate for each of the three settings, the km to inhabited land, and the
    rate of felt shocks in quiet times."""

    layers: Floats

    def at(self, layers: list[int], latitude: Floats, longitude: Floats) -> Floats:
        """Some layers by bilinear interpolation. The rim, which has no seismicity, runs on."""
        return RASTER.read([self.layers[each] for each in layers], latitude, longitude)

    def land_km(self, latitude: Floats, longitude: Floats) -> Floats:
        """How far each place is from the nearest of JMA's stations."""
        return np.asarray(self.at([3], latitude, longitude)[0])

    def background(self, latitude: Floats, longitude: Floats) -> Floats:
        """How often each place feels unrelated shocks, over the mean for Japan's land."""
        return np.asarray(self.at([4], latitude, longitude)[0])

    def covers(self, latitude: float, longitude: float) -> bool:
        """Whether a site is in Japan."""
        return bool(self.land_km(np.array([latitude]), np.array([longitude]))[0] < _HOME_KM)

    def save(self, path: PathLike) -> None:
        """Write the file that :func:`read_seismicity` reads."""
        roots = np.rint(_ROOT_STEPS * np.sqrt(self.layers)).astype(np.uint16)
        np.savez_compressed(path, format_version=FORMAT_VERSION, roots=roots)


def read_seismicity(path: PathLike) -> Seismicity:
    """A saved map."""
    roots = load_layers(path, "roots", FORMAT_VERSION)
    return Seismicity((roots.astype(np.float32) / _ROOT_STEPS) ** 2)


@cache
def bundled_seismicity() -> Seismicity:
    """The map that comes with the package."""
    return read_seismicity(BUNDLED_FILE)
