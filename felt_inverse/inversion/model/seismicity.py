"""The bundled map of where Japan's earthquake sequences happen, and of where people live."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import tr

FORMAT_VERSION = 1
BUNDLED_FILE = Path(__file__).with_name("seismicity.npz")
SOUTH, WEST, STEP_DEG, SHAPE = 22.0, 121.0, 0.1, (260, 300)
"""The first node, the spacing and the number of nodes."""
_HOME_KM = 30.0
_ROOT_STEPS = 25.0
"""The file holds whole numbers: this many times each value's square root."""


@dataclass(frozen=True, eq=False)
class Seismicity:
    """``layers`` are a rate for each of the three settings, the km to inhabited land, and the
    rate of felt shocks in quiet times."""

    layers: Floats

    def at(self, layers: slice | list[int], latitude: Floats, longitude: Floats) -> Floats:
        """Some layers by bilinear interpolation. The rim, which has no seismicity, runs on."""
        y = np.clip((latitude - SOUTH) / STEP_DEG, 0, SHAPE[0] - 1.001).astype(np.float32)
        x = np.clip((longitude - WEST) / STEP_DEG, 0, SHAPE[1] - 1.001).astype(np.float32)
        row, column = np.floor(y), np.floor(x)
        first = (row * SHAPE[1] + column).astype(np.intp)
        x -= column
        y -= row
        answer = []
        for flat in self.layers.reshape(len(self.layers), -1)[layers]:
            a, b, c, d = (flat[step:].take(first) for step in (0, 1, SHAPE[1], SHAPE[1] + 1))
            lower = a + x * (b - a)
            answer.append(lower + y * (c + x * (d - c) - lower))
        return np.array(answer)

    def land_km(self, latitude: Floats, longitude: Floats) -> Floats:
        """How far each place is from the nearest of JMA's stations."""
        return np.asarray(self.at(slice(3, 4), latitude, longitude)[0])

    def background(self, latitude: Floats, longitude: Floats) -> Floats:
        """How often each place feels unrelated shocks, over the mean for Japan's land."""
        return np.asarray(self.at(slice(4, 5), latitude, longitude)[0])

    def covers(self, latitude: float, longitude: float) -> bool:
        """Whether a site is in Japan."""
        return bool(self.land_km(np.array([latitude]), np.array([longitude]))[0] < _HOME_KM)

    def save(self, path: PathLike) -> None:
        """Write the file that :func:`read_seismicity` reads."""
        roots = np.rint(_ROOT_STEPS * np.sqrt(self.layers)).astype(np.uint16)
        np.savez_compressed(path, format_version=FORMAT_VERSION, roots=roots)


def read_seismicity(path: PathLike) -> Seismicity:
    """A saved map."""
    with np.load(path) as file:
        if file["format_version"] > FORMAT_VERSION:
            raise InputError(tr("{path}: is of a later format. Upgrade felt-inverse.", path=path))
        return Seismicity((file["roots"].astype(np.float32) / _ROOT_STEPS) ** 2)


@cache
def bundled_seismicity() -> Seismicity:
    """The map that comes with the package."""
    return read_seismicity(BUNDLED_FILE)
