"""Reading a depth grid of Slab2 (USGS), as published: netCDF-4, in negative km."""

import io
import re

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.locale import joined, tr
from felt_inverse.plates.sheet import PACIFIC, PHILIPPINE_SEA, Sheet
from felt_inverse.records.tables.limits import MAX_GRID_CELLS, refusal

_PLATES = {"kur": PACIFIC, "izu": PACIFIC, "ryu": PHILIPPINE_SEA}
_WANTED = tr("Give a Slab2 depth grid as published, such as kur_slab2_dep_02.24.18.grd.")
_DEEPEST_KM, _HIGHEST_KM = 1000.0, 10.0


def read_slab2(content: bytes, name: str) -> Sheet:
    """The sheet in a file's bytes. Slab2's regions around Japan are named for their plates."""
    title, longitude, latitude, height = _variables(content, name)
    published = re.search(r"([a-z]{3})_slab2_([a-z]{3})", f"{title} {name}")
    if published and published[2] != "dep":
        raise refusal(
            name,
            tr(
                "is Slab2's '{published}' grid, not its depths. {wanted}",
                published=published[2],
                wanted=_WANTED,
            ),
        )
    for label, axis, most in (("x", longitude, 360), ("y", latitude, 90)):
        steps = np.diff(axis)
        even = steps.size and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01, atol=0)
        if not (even and np.abs(axis).max() <= most):
            raise refusal(
                name,
                tr(
                    "{label} must be degrees that rise in even steps. {wanted}",
                    label=label,
                    wanted=_WANTED,
                ),
            )
    known = height[~np.isnan(height)]
    if not known.size:
        raise refusal(name, tr("z holds no depth at all. {wanted}", wanted=_WANTED))
    if not -_DEEPEST_KM <= known.min() < 0 or known.max() > _HIGHEST_KM:
        raise refusal(
            name,
            tr(
                "z runs from {least:g} to {most:g}, but depths are negative km. {wanted}",
                least=known.min(),
                most=known.max(),
                wanted=_WANTED,
            ),
        )
    region = published[1] if published else re.split(r"[\\/]", name)[-1].rsplit(".", 1)[0]
    return Sheet.from_depths(_PLATES.get(region, region), latitude, longitude, -height)


def _variables(content: bytes, name: str) -> tuple[str, Floats, Floats, Floats]:
    import h5py

    if content.startswith(b"CDF"):
        raise refusal(name, tr("is classic netCDF. Convert it to netCDF-4: nccopy -k nc4 OLD NEW."))
    try:
        with h5py.File(io.BytesIO(content)) as file:
            x, y, z = found = [file.get(key) for key in "xyz"]
            if not all(isinstance(v, h5py.Dataset) and v.dtype.kind in "fiu" for v in found):
                cause = tr("lacks the numeric variables x, y and z.")
            elif x.ndim != 1 or y.ndim != 1 or z.shape != (y.size, x.size):
                cause = tr("z must have a row for each y and a column for each x.")
            elif max(x.size, y.size, z.size) > MAX_GRID_CELLS:
                cause = tr("has more than {most:,} nodes, which is the limit.", most=MAX_GRID_CELLS)
            else:
                longitude, latitude, height = (np.array(v, dtype=float) for v in found)
                height[np.isin(height, z.attrs.get("_FillValue", []))] = np.nan
                return str(file.attrs.get("title", "")), longitude, latitude, height
    except (OSError, ValueError, KeyError, RuntimeError, OverflowError) as error:
        raise refusal(
            name, tr("is not netCDF-4, or is damaged or cut short. {wanted}", wanted=_WANTED)
        ) from error
    raise refusal(name, joined([cause, _WANTED], " "))
