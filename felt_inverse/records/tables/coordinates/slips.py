"""Coordinates that can be read, but whose pattern shows that they were mistyped."""

import numpy as np

from felt_inverse.arrays import Floats, Ints
from felt_inverse.geo import distance_km, wrap_longitude
from felt_inverse.locale import tr
from felt_inverse.records.tables.columns import Table

_MINUTES_CHANCE = 0.02


def point_out_strays(table: Table, indices: Ints, lat: Floats, lon: Floats) -> None:
    """Name the rows that lie far from all the rest, and the slip that would explain it."""
    places = np.unique(lat + 1j * lon)
    around = float(np.degrees(np.angle(np.exp(1j * np.radians(places.imag)).sum())))
    centre = float(np.median(places.real)), float(np.median(wrap_longitude(places.imag, around)))
    spread = np.sort(distance_km(*centre, places.real, places.imag))
    # The farthest tenth, and at least one, are left out of the measure of the network's size.
    reach_km = max(spread[min(int(0.9 * len(spread)), len(spread) - 1) - 1], 50.0)
    if len(places) < 3 or spread[-1] < max(2 * reach_km, 500):
        return
    away_km = distance_km(*centre, lat, lon)
    unexplained = away_km > max(2 * reach_km, 500)
    slips = (
        (-lat, lon, tr("the latitude may have lost or gained a minus sign")),
        (lat, -lon, tr("the longitude may have lost or gained a minus sign")),
        (np.clip(lon, -90, 90), lat, tr("latitude and longitude may be swapped")),
    )
    for meant_lat, meant_lon, slip in slips:
        meant_km = distance_km(*centre, meant_lat, meant_lon)
        explained = unexplained & (meant_km < np.minimum(1.5 * reach_km, away_km / 4))
        unexplained &= ~explained
        table.notice(indices[explained], tr("far from the other sites: {slip}.", slip=slip))
    table.notice(
        indices[unexplained & (away_km > max(5 * reach_km, 1000))],
        tr("very far from the other sites. Check the coordinates."),
    )


def chance_of_no_sixtieths(latitude: Floats, longitude: Floats) -> float:
    """How seldom decimal degrees would look so much like degrees and minutes; 1 if they do not.

    34.41 for 34°41′ shows in decimals that never reach .60. Each tenth of a degree that holds a
    site had a chance of 0.6 of that, along an axis on which the sites pass a whole degree. If the
    next two digits never reach 60 either, as seconds, each coordinate that has them counts too.

    >>> round(chance_of_no_sixtieths(np.array([34.41, 35.01]), np.array([135.3, 136.46])), 2)
    0.13
    """
    axes = [np.unique(np.abs(axis)) for axis in (latitude, longitude)]
    digits = np.rint(np.concatenate(axes) * 1e4).astype(int)
    if (digits % 10_000 >= 6000).any():
        return 1.0
    tenths = sum(len(np.unique(axis // 0.1)) for axis in axes if np.ptp(axis // 1))
    seconds = np.unique(digits[digits % 100 > 0] % 100)
    return float(0.6 ** (tenths + (len(seconds) if (seconds < 60).all() else 0)))


def point_out_minutes(table: Table, latitude: Floats, longitude: Floats) -> None:
    """Warn of decimals that are likely to be minutes."""
    if chance_of_no_sixtieths(latitude, longitude) < _MINUTES_CHANCE:
        table.remark(
            tr(
                "no coordinate has decimals of .60 or more, so they may be minutes. They were read "
                "as decimal degrees. If 34.41 means 34°41′, add (dd.mm) to both headers, or "
                "(dd.mmss) with seconds; if not, add (decimal)."
            ),
        )
