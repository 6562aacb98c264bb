"""All the magnitudes that one table of intensities gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.forward.fault_files import get_fault
from felt_inverse.geo import check_point, distance_and_azimuth
from felt_inverse.locale import tr
from felt_inverse.magnitudes.best_fit import Fit, fit_magnitude
from felt_inverse.magnitudes.ishii import Ring, measure_ring
from felt_inverse.magnitudes.isoseismal import (
    CLASSES,
    LEAST_SITES,
    Isoseismal,
    isoseismal_magnitudes,
    shaken_area_km2,
)
from felt_inverse.moved import alias
from felt_inverse.records.observations.arrays import Intensities
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation

ASSUMED_DEPTH_KM = 10.0
_FAR_KM = 300.0
_LONG_FAULT_MAGNITUDE = 7.0


@dataclass(frozen=True)
class Magnitudes:
    """Each method's answer. ``refusals`` says why, for each method that has none."""

    ring: Ring | None
    isoseismal: tuple[Isoseismal, ...]
    fit: Fit | None
    refusals: dict[str, Notice]
    """By method: ``ishii``, ``isoseismal`` or ``fit``."""
    notices: dict[str, tuple[Notice, ...]]
    """Caveats by method, and under ``data`` those that apply to all."""
    warnings = alias("notices")

    @property
    def mwi(self) -> float | None:
        """Ishii's magnitude, where its conditions hold."""
        return self.ring.mwi if self.ring else None

    def with_isoseismals(self, rules: Sequence[Isoseismal]) -> Self:
        """With areas from the user's own map in place of those estimated from the sites."""
        return replace(
            self,
            isoseismal=tuple(rules),
            refusals={name: why for name, why in self.refusals.items() if name != "isoseismal"},
            notices={**self.notices, "isoseismal": tuple(n for r in rules for n in r.notices)},
        )


def estimate_magnitude(
    intensities: TableLike | Intensities,
    latitude: float,
    longitude: float,
    *,
    depth_km: float | None = None,
    relation: PathLike | Relation | None = None,
    fault: Any = None,
    event: str | int | None = None,
    scale: str | None = None,
    encoding: str | None = None,
) -> Magnitudes:
    """Ishii's Mwi, isoseismal magnitudes and the best fit to a relation, at a known epicentre.

    With a ``fault`` (a catalogue name or lines), the fit measures its distances from that.

    Returns
    -------
    Magnitudes
        Each method's answer, or the reason why it has none.

    References
    ----------
    docs/magnitudes.md gives each method with its paper.

    Examples
    --------
    >>> from felt_inverse.files import bundled
    >>> table = bundled("examples") / "synthetic-magnitude-intensities.csv"
    >>> sorted(estimate_magnitude(table, 35.0, 136.0, depth_km=10).warnings)
    ['data', 'fit', 'ishii', 'isoseismal']
    """
    check_point(latitude, longitude, tr("epicentre"))
    if depth_km is not None and not 0 <= depth_km <= 700:
        raise InputError(tr("The depth is {depth_km} km; give 0 to 700.", depth_km=depth_km))
    data = read_intensities(intensities, event=event, scale=scale, encoding=encoding)
    if not data.known.any():
        raise InputError(tr("{name}: has no intensities.", name=data.sites.origin.name))
    chosen = get_relation(relation)
    km, azimuth = distance_and_azimuth(
        latitude, longitude, data.sites.latitude, data.sites.longitude
    )
    scale = data.scale or chosen.scale
    model = None if fault is None else get_fault(fault, depth_km=depth_km, encoding=encoding)
    shared = [*data.sites.origin.notices, *_far_away(float(km[data.known].min()))]
    if depth_km is None:
        depth_km = model.depth_km if model else ASSUMED_DEPTH_KM
        shared.append(tr("No depth was given: {depth_km:.3g} km is assumed.", depth_km=depth_km))
    refusals: dict[str, Notice] = {}
    ring, areas = None, list[Isoseismal]()
    if scale == "JMA":
        ring = measure_ring(data, km, azimuth, depth_km)
        if ring.refusal:
            refusals["ishii"] = ring.refusal
        for intensity in CLASSES:
            if area_km2 := shaken_area_km2(data, km, intensity):
                areas += isoseismal_magnitudes(intensity, area_km2=area_km2)
        if not areas:
            refusals["isoseismal"] = tr(
                "No isoseismal magnitude: no class from 4 to 7 has {least_sites} sites that "
                "reached it and {least_sites} that did not, the farthest site among them.",
                least_sites=LEAST_SITES,
            )
    else:
        refusals["ishii"] = _only_jma("Mwi", scale)
        refusals["isoseismal"] = _only_jma(tr("isoseismal magnitude"), scale)

    if model:
        places = data.sites.latitude, data.sites.longitude
        distance = model.distance_km(chosen.distance_kind, *places)
    else:
        distance = chosen.distance_from(km, depth_km)
    fit = _scale_mismatch(scale, chosen) or fit_magnitude(data, distance, depth_km, chosen)
    if isinstance(fit, Notice):
        refusals["fit"], fit_notices = fit, []
    else:
        fit_notices = [*fit.notices, *_scales_equated(scale, chosen)]
        fit_notices += model.notices if model else _point_for_fault(fit, chosen)
    notices = {
        "data": tuple(shared),
        "ishii": ring.notices if ring else (),
        "isoseismal": tuple(notice for area in areas for notice in area.notices),
        "fit": tuple(fit_notices),
    }
    return Magnitudes(ring, tuple(areas), fit if isinstance(fit, Fit) else None, refusals, notices)


def _only_jma(method: str, scale: str) -> Notice:
    return tr(
        "No {method}: it needs JMA intensities, and these are taken as {scale}.",
        method=method,
        scale=scale,
    )


def _scale_mismatch(scale: str, relation: Relation) -> Notice | None:
    if (scale == "JMA") == (relation.scale == "JMA"):
        return None
    return tr(
        "No fitted magnitude: the intensities are {scale}, and {name} is for {scale2}. Choose a "
        "--relation on their kind of scale.",
        scale=scale,
        name=relation.name,
        scale2=relation.scale,
    )


def _scales_equated(scale: str, relation: Relation) -> list[Notice]:
    """EMS is a revision of MSK, and the two are used alike without remark."""
    if scale == relation.scale or {scale, relation.scale} == {"MSK", "EMS"}:
        return []
    return [
        tr(
            "The {scale} intensities are taken, degree for degree, as the {scale2} of {name}.",
            scale=scale,
            scale2=relation.scale,
            name=relation.name,
        )
    ]


def _point_for_fault(fit: Fit, relation: Relation) -> list[Notice]:
    from_fault = relation.distance_kind in ("rupture", "trace")
    if not from_fault or fit.magnitude < _LONG_FAULT_MAGNITUDE:
        return []
    return [
        tr(
            "{name} measures distance from the fault. From a point, so large a shock comes out "
            "too large: give --fault.",
            name=relation.name,
        )
    ]


def _far_away(nearest_km: float) -> list[Notice]:
    if nearest_km < _FAR_KM:
        return []
    return [
        tr(
            "The nearest site is {nearest_km:,.0f} km from the epicentre. Check the epicentre.",
            nearest_km=nearest_km,
        )
    ]
