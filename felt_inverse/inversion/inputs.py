"""From what a user gives to a checked :class:`Problem`."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import shapely

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.forward.omori import REFERENCE_DAYS
from felt_inverse.geo import checked_box
from felt_inverse.intensity import TWELVE_DEGREE, scale_label
from felt_inverse.inversion.problem import Problem
from felt_inverse.locale import joined, tr
from felt_inverse.plates import SETTINGS, PlatesSpec, get_plates
from felt_inverse.records.formats.geometry import read_features
from felt_inverse.records.observations.arrays import Counts, Intensities, Origin, Reports
from felt_inverse.records.observations.counts import COUNT_COLUMNS, read_counts
from felt_inverse.records.observations.intensities import (
    COLUMNS as INTENSITY_TABLE,
    read_intensities,
)
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.records.places.columns import PLACE_COLUMNS
from felt_inverse.records.places.gazetteer import Gazetteer
from felt_inverse.records.tables.headers import Vocabulary
from felt_inverse.records.tables.sheets import load_sheet
from felt_inverse.records.tables.table import TableLike
from felt_inverse.relations.base import Relation
from felt_inverse.relations.registry import get_relation
from felt_inverse.relations.slab import WithSlabTerm

TWELVE_DEGREE_DEFAULT = "allen2012"
HALF_WEIGHTS = {"ignore": 0.0, "half": 0.5}
PRIORS = ("seismicity", "flat")
_MAIN_SHOCK_COLUMNS = ("intensity", "collapsed", "collapsed_ratio")
_LONE_SD = 0.1
"""The standard deviation of a magnitude, or in ln depth, that is given as one number."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """A problem, with where each part came from and the caveats met in reading it."""

    problem: Problem
    origins: dict[str, Origin]
    notices: tuple[Notice, ...]


def read_inputs(
    counts: TableLike | Counts | None = None,
    reports: TableLike | Reports | None = None,
    intensities: TableLike | Intensities | None = None,
    *,
    relation: PathLike | Relation | None = None,
    magnitude: float | Sequence[float] | None = None,
    depth_km: float | Sequence[float] | None = None,
    area: Any = None,
    faults: Any = None,
    window_days: float | None = None,
    half_collapsed: str = "ignore",
    event: str | int | None = None,
    scale: str | None = None,
    encoding: str | None = None,
    setting: str | None = None,
    prior: str = PRIORS[0],
    plates: PlatesSpec = None,
    gazetteer: TableLike | None = None,
) -> Inputs:
    """The arguments are those of :func:`felt_inverse.locate`."""
    if counts is None and reports is None and intensities is None:
        raise InputError(tr("Give at least one table: counts, reports or intensities."))
    if half_collapsed not in HALF_WEIGHTS:
        raise InputError(
            tr(
                "half_collapsed: {half_collapsed!r} is neither 'ignore' nor 'half'.",
                half_collapsed=half_collapsed,
            )
        )
    if setting is not None and setting not in SETTINGS:
        raise InputError(
            tr(
                "setting: {setting!r} is not one of {settings}.",
                setting=setting,
                settings=joined(SETTINGS),
            )
        )
    if prior not in PRIORS:
        raise InputError(
            tr("prior: {prior!r} is not one of {priors}.", prior=prior, priors=joined(PRIORS))
        )
    if intensities is None and (event is not None or scale is not None):
        raise InputError(tr("event and scale describe an intensities table, and none was given."))

    def reading() -> dict[str, Any]:
        """A gazetteer gathers its warnings, so each table has one of its own."""
        return {"encoding": encoding, "gazetteer": Gazetteer(gazetteer, encoding)}

    counts = None if counts is None else read_counts(counts, **reading())
    places = None if counts is None else counts.sites
    chosen, notices = get_relation(relation), []
    if intensities is not None:
        options: dict[str, Any] = {"event": event, "sites": places}
        table, intensities = (
            intensities,
            read_intensities(intensities, scale=scale, **options, **reading()),
        )
        if intensities.scale is None and chosen.scale != "JMA":
            intensities = read_intensities(table, scale=chosen.scale, **options, **reading())
            notices.append(_scale_assumed(intensities, chosen))
        elif intensities.known.any():
            free = relation is None and counts is None and reports is None
            chosen = _relation_for(intensities, chosen, free, notices)
        places = intensities.sites if places is None else places
    reports = None if reports is None else read_reports(reports, sites=places, **reading())
    if chosen.scale != "JMA" and (counts is not None or reports is not None):
        notices.append(_threshold_on_other_scale(chosen))

    tables = {"counts": counts, "reports": reports, "intensities": intensities}
    origins = {name: each.sites.origin for name, each in tables.items() if each is not None}
    if gazetteer is not None:
        origins["gazetteer"] = _origin_of(gazetteer, encoding)
    notices += _evidence_left_unused(origins)
    polygon = lines = None
    if isinstance(area, tuple | list):
        polygon = checked_box(area).polygon
        origins["area"] = Origin(type(area).__name__, hashlib.sha256(polygon.wkb).hexdigest())
    elif area is not None:
        features = read_features(area, "polygons", encoding=encoding)
        polygon, origins["area"] = shapely.union_all(features.shapes), features.origin
    if faults is not None:
        features = read_features(faults, "lines", encoding=encoding)
        lines = shapely.multilinestrings(shapely.get_parts(features.shapes))
        origins["faults"] = features.origin
    surfaces = None if plates is None else get_plates(plates)
    if surfaces is not None:
        origins["plates"] = Origin(surfaces.name, surfaces.sha256)
        if isinstance(chosen, WithSlabTerm):
            chosen = replace(chosen, plates=surfaces)
    problem = Problem(
        chosen,
        counts,
        reports,
        intensities,
        magnitude=_normal(magnitude, "magnitude", (2.0, 9.9), float),
        log_depth=_normal(depth_km, "depth", (0.5, 200.0), math.log),
        polygon=polygon,
        faults=lines,
        half_weight=HALF_WEIGHTS[half_collapsed],
        window_days=checked_window(window_days, counts, "window_days"),
        setting=setting,
        flat=prior == "flat",
        plates=surfaces,
    )
    if reports is not None and len(reports):
        notices += _outlasting(reports, window_days or (counts and counts.window_days) or None)
    read = [notice for origin in origins.values() for notice in origin.notices]
    return Inputs(problem, origins, (*read, *notices))


def _origin_of(gazetteer: TableLike, encoding: str | None) -> Origin:
    sheet = load_sheet(gazetteer, Vocabulary(PLACE_COLUMNS), encoding)
    return Origin(sheet.name, sheet.sha256)


def _evidence_left_unused(origins: dict[str, Origin]) -> Iterator[Notice]:
    """One table may hold counts and intensities, and is read for each only if given as each."""
    main_shock = Vocabulary({name: INTENSITY_TABLE[name] for name in _MAIN_SHOCK_COLUMNS})
    for kind, other, vocabulary in (
        ("counts", "intensities", main_shock),
        ("intensities", "counts", Vocabulary(COUNT_COLUMNS)),
    ):
        if kind not in origins or other in origins:
            continue
        origin = origins[kind]
        headers = [each.header for each in origin.columns if not each.role]
        if unused := [headers[claims[0][1]] for claims in vocabulary.match(headers).values()]:
            yield tr(
                "{name}: column {headers} was not used. If it tells of the main shock, give the "
                "same file as --intensities too, which also gives a magnitude."
                if kind == "counts"
                else "{name}: column {headers} was not used. If it counts felt shocks, give the "
                "same file as the counts table too.",
                name=origin.name,
                headers=joined(unused),
            )


def checked_numbers(values: Any, what: str, *names: str) -> list[float]:
    """One number for each name."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if numbers.shape != (len(names),):
        raise InputError(
            tr(
                "{what}: {values!r} is not {count} numbers: {names}.",
                what=what,
                values=values,
                count=len(names),
                names=joined(names),
            )
        )
    return list(numbers.tolist())


def checked_window(days: float | None, counts: Counts | None, what: str) -> float | None:
    """A window's length as given, if the table does not contradict it."""
    if days is None:
        return None
    if not isinstance(days, Real) or not 0 < float(days) < math.inf:
        raise InputError(
            tr("{what}: the window must be longer than 0 days, not {days!r}.", what=what, days=days)
        )
    if counts is not None:
        reach = max((end for spans in counts.covered for _, end in spans), default=0.0)
        if counts.window_days not in (None, days) or reach > days:
            raise InputError(
                tr(
                    "{name}: states a window of {window_days:g} days, and {days:g} were asked "
                    "for. Leave out one of the two.",
                    name=counts.sites.origin.name,
                    window_days=counts.window_days or reach,
                    days=days,
                )
            )
    return days


def _outlasting(reports: Reports, days: float | None) -> list[Notice]:
    """Every report is taken for one of the window's, so they must fit within it."""
    name, span = reports.sites.origin.name, reports.start_day.max() - reports.end_day.min()
    if span <= 1.05 * (days or REFERENCE_DAYS) + 1:
        return []
    if days is not None:
        raise InputError(
            tr(
                "{name}: the reports span {span:.0f} days, and the window {days:g}. `felt-inverse "
                "tally` cuts a window from them.",
                name=name,
                span=span,
                days=days,
            )
        )
    return [
        tr(
            "{name} spans {span:.0f} days, and all of it is taken for one sequence. "
            "`felt-inverse tally` cuts a window from it.",
            name=name,
            span=span,
        )
    ]


def _normal(
    value: float | Sequence[float] | None, what: str, bounds: tuple[float, float], scale: Any
) -> tuple[float, float] | None:
    """The mean and sd of a prior given as one number, or as a range that holds 95 % of it."""
    if value is None:
        return None
    try:
        ends = np.atleast_1d(np.asarray(value, dtype=float))
    except (TypeError, ValueError):
        ends = np.array([])
    if ends.shape not in ((1,), (2,)) or not bounds[0] <= ends[0] <= ends[-1] <= bounds[1]:
        raise InputError(
            tr(
                "{what}: {value!r} cannot be used. Give one number from {least:g} to "
                "{most:g}, or the lower and then the upper end of a range.",
                what=what,
                value=value,
                least=bounds[0],
                most=bounds[1],
            )
        )
    low, high = scale(ends[0]), scale(ends[-1])
    return (low + high) / 2, (high - low) / 4 if high > low else _LONE_SD


def _relation_for(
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


def _scale_assumed(data: Intensities, relation: Relation) -> Notice:
    name = data.sites.origin.name
    return tr(
        "{name} names no scale, and was read as {scale}, that of {relation}.",
        name=name,
        scale=relation.scale,
        relation=relation.name,
    )


def _threshold_on_other_scale(relation: Relation) -> Notice:
    return tr(
        "{name} predicts {scale}, not JMA intensity, so the felt threshold (2 unless a site sets "
        "it) and reported intensities are read as {scale} degrees.",
        name=relation.name,
        scale=relation.scale,
    )
