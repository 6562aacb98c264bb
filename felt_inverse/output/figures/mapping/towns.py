"""Today's main towns, from GeoNames (CC BY 4.0). ``tools/towns.py`` makes the list."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from felt_inverse.arrays import Floats
from felt_inverse.output.figures.basemap import Frame

TOWNS_FILE = Path(__file__).with_name("towns.csv.gz")
"""The most populous come first. A suburb of a larger town is left out."""
_APART, _FROM_A_SITE, _FROM_THE_EDGE = 0.12, 0.04, 0.02
"""In heights of the map."""


@cache
def _towns() -> pd.DataFrame:
    return pd.read_csv(TOWNS_FILE, keep_default_na=False)


def main_towns(frame: Frame, language: str, most: int, named: Floats | None = None) -> pd.DataFrame:
    """The ``name``, ``x`` and ``latitude`` of the largest towns that lie well apart in a frame.

    A town next to one of the points that are ``named`` already, shape (n, 2), is left out.

    >>> main_towns(Frame(135.0, 34.0, 137.5, 36.0), "ja", 2)["name"].tolist()
    ['大阪', '名古屋']
    """
    towns = _towns()
    towns = towns.assign(x=frame.x(towns["longitude"].to_numpy()))
    if language == "ja":
        towns["name"] = towns["name_ja"].where(towns["name_ja"] != "", towns["name"])
    size = np.array([frame.shape, 1.0])
    places = frame.shares(towns[["x", "latitude"]].to_numpy()) * size
    sites = frame.shares(np.empty((0, 2)) if named is None else named) * size
    inside = ((places > _FROM_THE_EDGE) & (places < size - _FROM_THE_EDGE)).all(axis=1)
    chosen: list[int] = []
    larger: list[int] = []
    for row in np.flatnonzero(inside).tolist():
        if len(larger) == most:
            break
        if (np.hypot(*(places[larger] - places[row]).T) >= _APART).all():
            larger.append(row)
            chosen += [row] * bool((np.hypot(*(sites - places[row]).T) >= _FROM_A_SITE).all())
    return towns.iloc[chosen][["name", "x", "latitude"]]
