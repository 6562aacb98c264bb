"""Where the plates are, and which kind of source a hypocentre is."""

from dataclasses import InitVar, dataclass
from functools import reduce
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.plates.sheet import Sheet

SourceSetting: TypeAlias = Literal["crustal", "interface", "intraslab"]
SETTINGS: tuple[SourceSetting, ...] = ("crustal", "interface", "intraslab")
DEEPEST_INTERFACE_KM = 60.0
_ABOVE_KM = 10.0
_FACE_KM, _BELOW_KM = (15.0, 35.0), (40.0, 10.0)
"""Where the face is shallow it is mostly far out at sea, and the bulletin's depths run too deep."""


@dataclass(frozen=True)
class Plates:
    """The upper faces of subducting plates, in km below sea level. Instances hash and pickle.

    The methods' arguments broadcast. A point with no plate under it, or a NaN, gives NaN.
    """

    name: str
    sha256: str
    sheets: InitVar[tuple[Sheet, ...]]
    """No field, so that equality, ``repr`` and ``asdict`` see only the name and the hash."""

    def __post_init__(self, sheets: tuple[Sheet, ...]) -> None:
        self._sheets: tuple[Sheet, ...]
        object.__setattr__(self, "_sheets", sheets)

    @property
    def names(self) -> tuple[str, ...]:
        """Those of the plates, for :meth:`depth_km`."""
        return tuple(dict.fromkeys(sheet.plate for sheet in self._sheets))

    def top(self, latitude: Numbers, longitude: Numbers) -> tuple[Floats, Floats, Floats]:
        """Depth in km, strike and dip in degrees of the uppermost plate.

        The plate dips to the right of the strike. All three are continuous, except at the edge
        of a plate that lies over another.
        """
        shape, points = _flat(latitude, longitude)
        depth, east, north = reduce(_upper, (sheet.at(*points) for sheet in self._sheets))
        strike = np.degrees(np.arctan2(north, -east)) + 180.0
        dip = np.degrees(np.arctan(np.sqrt(east * east + north * north)))
        strike[strike >= 360.0] = 0.0
        return depth.reshape(shape), strike.reshape(shape), dip.reshape(shape)

    def depth_km(self, plate: str, latitude: Numbers, longitude: Numbers) -> Floats:
        """The depth of one plate, whether or not another lies over it."""
        if plate not in self.names:
            raise InputError(
                tr(
                    "{name} has no plate {plate!r}: only {names}.",
                    name=self.name,
                    plate=plate,
                    names=joined(self.names),
                )
            )
        shape, points = _flat(latitude, longitude)
        depths = [sheet.at(*points)[0] for sheet in self._sheets if sheet.plate == plate]
        return np.asarray(np.fmin.reduce(depths)).reshape(shape)

    def setting(self, latitude: Numbers, longitude: Numbers, depth_km: Numbers) -> NDArray[np.str_]:
        """``crustal``, ``interface`` or ``intraslab`` for each hypocentre; "" if it has a NaN.

        ``interface``: a plate's face is at most 60 km deep, and the hypocentre is from 10 km above
        it to 10 km below. That lower margin widens to 40 km as the face rises from 35 to 15 km.
        ``intraslab``: any other hypocentre that is under a face, or deeper than 60 km.
        """
        shape, (latitudes, longitudes, depth) = _flat(latitude, longitude, depth_km)
        faces = np.array([sheet.at(latitudes, longitudes)[0] for sheet in self._sheets])
        below = depth - faces
        near = (below >= -_ABOVE_KM) & (below <= np.interp(faces, _FACE_KM, _BELOW_KM))
        on = (near & (faces <= DEEPEST_INTERFACE_KM)).any(axis=0)
        within = (below > 0).any(axis=0) | (depth > DEEPEST_INTERFACE_KM)
        kind = np.select([np.isnan(latitudes + longitudes + depth), on, within], [3, 1, 2], 0)
        return np.asarray(np.array([*SETTINGS, ""])[kind]).reshape(shape)


def _flat(*values: Numbers) -> tuple[tuple[int, ...], list[Floats]]:
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
    return arrays[0].shape, [array.ravel() for array in arrays]


def _upper(one: Floats, other: Floats) -> Floats:
    return np.where(np.isnan(one[0]) | (other[0] < one[0]), other, one)
