"""Reading the tables and shapes of one problem together."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from felt_inverse.errors import InputError, Notice
from felt_inverse.files import PathLike
from felt_inverse.forward.omori import REFERENCE_DAYS
from felt_inverse.geo import checked_box
from felt_inverse.inversion.inputs.arguments import checked_window, normal_prior
from felt_inverse.inversion.inputs.scales import (
    relation_for,
    scale_assumed,
    threshold_on_other_scale,
)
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

HALF_WEIGHTS = {"ignore": 0.0, "half": 0.5}
PRIORS = ("seismicity", "flat")
_MAIN_SHOCK_COLUMNS = ("intensity", "collapsed", "collapsed_ratio")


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
            notices.append(scale_assumed(intensities, chosen))
        elif intensities.known.any():
            free = relation is None and counts is None and reports is None
            chosen = relation_for(intensities, chosen, free, notices)
        places = intensities.sites if places is None else places
    reports = None if reports is None else read_reports(reports, sites=places, **reading())
    if chosen.scale != "JMA" and (counts is not None or reports is not None):
        notices.append(threshold_on_other_scale(chosen))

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
        magnitude=normal_prior(magnitude, "magnitude", (2.0, 9.9), float),
        log_depth=normal_prior(depth_km, "depth", (0.5, 200.0), math.log),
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
