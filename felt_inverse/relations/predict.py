"""One checked prediction, with everything else that the relation's paper gives for it."""

import math
from dataclasses import dataclass

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.locale import tr
from felt_inverse.moved import alias
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.base import Relation
from felt_inverse.relations.papers import annaka, utsu
from felt_inverse.relations.registry import get_relation


@dataclass(frozen=True)
class Prediction:
    """A median intensity. The last three values are None unless the relation's author has them."""

    intensity: float
    sigma: float | None
    site_term: float
    """The part of ``intensity`` that the ground and the slab add."""
    relation: str
    scale: str
    magnitude: float
    magnitude_type: str
    distance_km: float
    distance_kind: str
    depth_km: float
    notices: tuple[Notice, ...]
    warnings = alias("notices")
    spectral_acceleration_gal: dict[float, float] | None
    """Annaka's, by period in seconds."""
    epicentral_intensity: float | None
    intensity_at_100_km: float | None
    """Utsu's. The latter is given for the depths that it is stated for, 40-80 km."""


def predict(
    magnitude: float,
    distance_km: float,
    depth_km: float = 10.0,
    *,
    relation: PathLike | Relation | None = None,
    ground_class: int | None = None,
    slab_depth_km: float | None = None,
) -> Prediction:
    """Intensity at the relation's own kind of distance. For arrays, use ``Relation.intensity``.

    Returns
    -------
    Prediction
        The median and its scatter, with a warning for each quantity outside the stated range.

    Examples
    --------
    >>> round(predict(7.0, 10.0, relation="matsuzaki2006", ground_class=4).intensity, 2)
    6.11
    """
    for name, value, most in (
        ("magnitude", magnitude, 10),
        ("distance_km", distance_km, 20_000),
        ("depth_km", depth_km, 700),
        ("slab_depth_km", slab_depth_km or 0.0, 800),
    ):
        if not 0 <= value <= most:
            raise InputError(
                tr("{name} is {value}; give 0 to {most:,}.", name=name, value=value, most=most)
            )
    if ground_class not in (None, 1, 2, 3, 4):
        raise InputError(
            tr(
                "{ground_class!r} is not a ground class. Use 1 (rock) to 4 (soft).",
                ground_class=ground_class,
            )
        )
    chosen = get_relation(relation)
    notices = chosen.range_notices(magnitude, distance_km, depth_km)
    site = _site(ground_class, slab_depth_km)
    notices += chosen.site_notices(site)
    if ground_class is not None and chosen.ground_terms is None:
        notices.append(_unused(chosen, tr("ground class")))
    if slab_depth_km is not None and not chosen.site_notices(_site(ground_class, None)):
        notices.append(_unused(chosen, tr("slab depth")))
    if chosen.distance_kind == "hypocentral" and distance_km < depth_km:
        notices.append(
            tr(
                "{name} takes the hypocentral distance, which cannot be less than the depth. Was "
                "an epicentral distance given?",
                name=chosen.name,
            )
        )
    site_term, sigma = float(chosen.site_terms(site)[0]) + 0.0, chosen.scatter(distance_km)
    spectra = epicentral = at_100_km = None
    if isinstance(chosen, annaka.Annaka):
        source = (magnitude, distance_km, depth_km)
        spectra = {s: float(annaka.spectral_acceleration_gal(s, *source)) for s in annaka.PERIODS_S}
    if isinstance(chosen, utsu.Utsu):
        epicentral = float(utsu.epicentral_intensity(magnitude, depth_km))
        if 40 <= depth_km <= 80:
            at_100_km = float(utsu.intensity_at_100_km(magnitude, depth_km))
    return Prediction(
        intensity=float(chosen.intensity(magnitude, distance_km, depth_km)) + site_term,
        sigma=None if sigma is None else float(sigma),
        site_term=site_term,
        relation=chosen.name,
        scale=chosen.scale,
        magnitude=magnitude,
        magnitude_type=chosen.magnitude_type,
        distance_km=distance_km,
        distance_kind=chosen.distance_kind,
        depth_km=depth_km,
        notices=tuple(notices),
        spectral_acceleration_gal=spectra,
        epicentral_intensity=epicentral,
        intensity_at_100_km=at_100_km,
    )


def _site(ground_class: int | None, slab_depth_km: float | None) -> Sites:
    nowhere = np.array([math.nan])
    return Sites(
        np.array(["site"], dtype=object),
        nowhere,
        nowhere,
        ground_class=np.array([ground_class], dtype=float),
        slab_depth_km=np.array([slab_depth_km], dtype=float),
    )


def _unused(relation: Relation, quantity: str) -> Notice:
    return tr(
        "{name} has no term for the {quantity}, which was not used.",
        name=relation.name,
        quantity=quantity,
    )
