"""Ishii's (2021) Mwi: moment magnitude from the mean intensity 150 to 200 km from the epicentre."""

from dataclasses import dataclass

import numpy as np

from felt_inverse.arrays import Floats
from felt_inverse.errors import Notice
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.records.observations.arrays import Intensities

RING_KM = (150.0, 200.0)
LEAST_SITES = 10
DEEPEST_KM = 100.0
_SHALLOW_KM, _DEEP_KM = 20.0, 60.0
_ERROR_BY_SITES = {0: 0.288, 50: 0.278, 100: 0.277, 150: 0.244, 200: 0.238, 250: 0.215, 300: 0.198}
_ERROR_BY_SECTORS = {0: 0.443, 6: 0.290, 9: 0.277, 12: 0.289, 15: 0.269, 18: 0.226}
"""His Tables 2 and 3: the RMS of Mwi - Mw, from each count upwards."""
_HALF_CLASSES = {(4.5, 5.0): 4.7, (5.0, 5.5): 5.2, (5.5, 6.0): 5.7, (6.0, 6.5): 6.2}
"""His Table 5. Every other class is its middle."""


@dataclass(frozen=True)
class Ring:
    """What the ring holds, and Mwi if that is enough; if not, ``refusal`` says why."""

    sites: int
    sectors: int
    """How many of the 36 sectors of 10 degrees hold a site."""
    mean_intensity: float | None = None
    mwi: float | None = None
    error_by_sites: float | None = None
    error_by_sectors: float | None = None
    expected_error: float | None = None
    """The larger of those two RMS errors."""
    refusal: Notice | None = None
    notices: tuple[Notice, ...] = ()
    warnings = alias("notices")


def mwi_from_mean(mean_intensity: float) -> float:
    """Mwi = 0.8076 I + 4.3067.

    >>> round(mwi_from_mean(5.55), 2)
    8.79
    """
    return 0.8076 * mean_intensity + 4.3067


def measure_ring(
    data: Intensities, epicentral_km: Floats, azimuth_deg: Floats, depth_km: float
) -> Ring:
    """Mwi from JMA intensities. As in the paper, only sites that felt the shock are averaged."""
    inside = (epicentral_km >= RING_KM[0]) & (epicentral_km <= RING_KM[1]) & data.known
    used = inside & (data.low >= 0.44) & np.isfinite(data.high)
    sites, sectors = int(used.sum()), len(set(azimuth_deg[used] // 10 % 36))
    if depth_km >= DEEPEST_KM:
        refusal = tr(
            "No Mwi: it is for sources shallower than 100 km, and this one is at {depth_km:g} km.",
            depth_km=depth_km,
        )
        return Ring(sites, sectors, refusal=refusal)
    if sites < LEAST_SITES:
        refusal = tr(
            "No Mwi: it needs at least {least_sites} sites with an intensity 150-200 km from the "
            "epicentre, and that ring holds {sites}.",
            least_sites=LEAST_SITES,
            sites=sites,
        )
        return Ring(sites, sectors, refusal=refusal)
    intervals = zip(data.low[used].tolist(), data.high[used].tolist(), strict=True)
    mean = float(np.mean([_HALF_CLASSES.get(ends, sum(ends) / 2) for ends in intervals]))
    by_sites, by_sectors = _look_up(_ERROR_BY_SITES, sites), _look_up(_ERROR_BY_SECTORS, sectors)
    return Ring(
        sites,
        sectors,
        mean,
        mwi_from_mean(mean),
        by_sites,
        by_sectors,
        max(by_sites, by_sectors),
        notices=_caveats(int(inside.sum()) - sites, sectors, mean) + _depth_caution(depth_km),
    )


def _look_up(table: dict[int, float], count: int) -> float:
    return table[max(least for least in table if least <= count)]


def _depth_caution(depth_km: float) -> tuple[Notice, ...]:
    """Section 5 of the paper. Whether the epicentre is on land is left to the reader."""
    if depth_km < _SHALLOW_KM:
        return (
            tr(
                "If the epicentre is on land, Mwi may be somewhat too large: Ishii found so for "
                "shocks shallower than 20 km, and the formula has no correction for it."
            ),
        )
    if depth_km > _DEEP_KM:
        return (
            tr(
                "If the epicentre is at sea, Mwi may be too large: Ishii found so for shocks "
                "deeper than 60 km, and the formula has no correction for it."
            ),
        )
    return ()


def _caveats(left_out: int, sectors: int, mean: float) -> tuple[Notice, ...]:
    notices = []
    if left_out:
        notices.append(
            tr(
                "Mwi leaves out {left_out} sites of its ring that are not felt or only bounded.",
                left_out=left_out,
            )
        )
    if sectors < 6:
        notices.append(
            tr(
                "Mwi's sites fill only {sectors} of the 36 azimuth sectors; under 6 it is poor.",
                sectors=sectors,
            )
        )
    if mean < 1.2:
        notices.append(
            tr(
                "The shock was barely felt in the ring. Mwi is stated for Mj 5 and more, and "
                "cannot come out below 4.7 however small the shock was."
            )
        )
    return tuple(notices)
