"""The grid and the file that the bundled maps of Japan have in common."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import tr


@dataclass(frozen=True)
class Raster:
    """Nodes evenly spaced in degrees, from the south-western one."""

    south: float
    west: float
    step_deg: float
    shape: tuple[int, int]

    def nodes(self) -> Floats:
        """Their latitudes and longitudes, shape (2, rows, columns)."""
        first = np.array([[[self.south]], [[self.west]]])
        return np.asarray(first + self.step_deg * np.indices(self.shape))

    def read(self, layers: list[np.ndarray], latitude: Floats, longitude: Floats) -> Floats:
        """Each layer by bilinear interpolation. The rim's values run on beyond it."""
        rows, columns = self.shape
        y = np.minimum(np.maximum((latitude - self.south) / self.step_deg, 0), rows - 1.001)
        x = np.minimum(np.maximum((longitude - self.west) / self.step_deg, 0), columns - 1.001)
        row, column = y.astype(np.intp), x.astype(np.intp)
        first = row * columns + column
        x, y = (x - column).astype(np.float32), (y - row).astype(np.float32)
        answer = []
        for layer in layers:
            corners = (layer.ravel()[step:].take(first) for step in (0, 1, columns, columns + 1))
            a, b, c, d = (each.astype(np.float32, copy=False) for each in corners)
            lower = a + x * (b - a)
            answer.append(lower + y * (c + x * (d - c) - lower))
        return np.array(answer)


def load_layers(path: PathLike, name: str, newest: int) -> np.ndarray:
    """One array of a saved map, whose format is no later than ``newest``."""
    with np.load(path) as file:
        if file["format_version"] > newest:
            raise InputError(tr("{path}: is of a later format. Upgrade felt-inverse.", path=path))
        return np.asarray(file[name])
