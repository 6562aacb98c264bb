"""The bundled plates, and a user's own from files."""

import hashlib
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

from felt_inverse.errors import InputError
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.plates.model import Plates
from felt_inverse.plates.slab2 import read_slab2
from felt_inverse.plates.spline import load_splines
from felt_inverse.records.tables.limits import read_bytes

PlatesSpec: TypeAlias = Plates | PathLike | Sequence[PathLike] | None
DEFAULT = "felt-plates"
BUNDLED_FILE = Path(__file__).parent / "data" / f"{DEFAULT}.json"


def get_plates(spec: PlatesSpec = None) -> Plates:
    """Our own surfaces of the Pacific and Philippine Sea plates, or those of Slab2 depth grids.

    ``spec`` is None, or the path of a ``*_slab2_dep_*.grd`` file, or several. Those replace the
    bundled surfaces altogether, and strike and dip come from their depths. Slab2's ``kur`` and
    ``izu`` are named ``pacific``, ``ryu`` is ``philippine-sea``, and any other keeps its letters.

    Returns
    -------
    Plates
        Their depth, strike and dip at any place, and the setting of a hypocentre.

    >>> get_plates().setting(38.3, 141.9, [5, 42, 80]).tolist()
    ['crustal', 'interface', 'intraslab']
    """
    if isinstance(spec, Plates):
        return spec
    if spec is None or (isinstance(spec, str) and spec == DEFAULT):
        return _bundled()
    given = spec if isinstance(spec, Sequence) and not isinstance(spec, str) else [spec]
    if not given or not all(isinstance(path, str | os.PathLike) for path in given):
        raise InputError(
            tr("plates: {spec!r} is not the path of a Slab2 depth grid, or a list.", spec=spec)
        )
    paths = sorted(map(Path, given), key=lambda path: path.name)
    contents = [read_bytes(path) for path in paths]
    return Plates(
        ", ".join(path.name for path in paths),
        hashlib.sha256(b"".join(contents)).hexdigest(),
        tuple(map(read_slab2, contents, map(str, paths))),
    )


@cache
def _bundled() -> Plates:
    sheets = tuple(spline.sheet() for spline in load_splines(BUNDLED_FILE))
    return Plates(DEFAULT, hashlib.sha256(BUNDLED_FILE.read_bytes()).hexdigest(), sheets)
