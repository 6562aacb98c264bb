"""Matching the tables' intensity scale with the relation's."""

from felt_inverse.errors import InputError, Notice
from felt_inverse.intensity import TWELVE_DEGREE, scale_label
from felt_inverse.locale import tr
from felt_inverse.records.observations.arrays import Intensities
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation

TWELVE_DEGREE_DEFAULT = "allen2012"


def relation_for(
    data: Intensities, relation: Relation, free: bool, notices: list[Notice]
) -> Relation:
    """A relation on the table's own scale: the given one, or if ``free`` the usual one for it."""
    name, scale = data.sites.origin.name, data.scale or "JMA"
    if scale == relation.scale:
        return relation
    if free and scale != TWELVE_DEGREE:
        relation = get_relation(TWELVE_DEGREE_DEFAULT)
        notices.append(
            tr(
                "{name} is on the {scale} scale, so the relation {relation} is used. A relation "
                "for the region gives a better magnitude: see --relation.",
                name=name,
                scale=scale,
                relation=relation.name,
            )
        )
    if "JMA" in (scale, relation.scale):
        cause = tr(
            "{name}: the intensities are on a {scale} scale, and {relation} predicts {predicted} "
            "intensity. Choose a relation on the same scale with --relation; `felt-inverse "
            "relations` lists them.",
            name=name,
            scale=scale_label(scale),
            relation=relation.name,
            predicted=relation.scale,
        )
        if scale == TWELVE_DEGREE:
            cause += tr(" Or name their scale: --scale MMI, for example, or --scale JMA.")
        raise InputError(cause)
    if scale not in relation.scale.split("/"):
        notices.append(
            tr(
                "{name} is on the {scale} scale and {relation} on {predicted}. Their degrees are "
                "taken as equal, which may bias the magnitude.",
                name=name,
                scale=scale_label(scale),
                relation=relation.name,
                predicted=relation.scale,
            )
        )
    return relation


def scale_assumed(data: Intensities, relation: Relation) -> Notice:
    """That a table without a scale was read on the relation's."""
    name = data.sites.origin.name
    return tr(
        "{name} names no scale, and was read as {scale}, that of {relation}.",
        name=name,
        scale=relation.scale,
        relation=relation.name,
    )


def threshold_on_other_scale(relation: Relation) -> Notice:
    """That counts are taken to begin at a degree of another scale than JMA's."""
    return tr(
        "{name} predicts {scale}, not JMA intensity, so the felt threshold (2 unless a site sets "
        "it) and reported intensities are read as {scale} degrees.",
        name=relation.name,
        scale=relation.scale,
    )
