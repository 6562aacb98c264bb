"""Where released modules went, and what their keywords became. The old spellings keep working."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar, cast

MOVED = {
    "cli.activity": "cli.studies.activity",
    "cli.calibrate": "cli.attenuation.calibrate",
    "cli.damage": "cli.locating.damage",
    "cli.date": "cli.reading.date",
    "cli.demo": "cli.locating.demo",
    "cli.diary": "cli.reading.diary",
    "cli.export": "cli.locating.export",
    "cli.jma": "cli.reading.jma",
    "cli.locate": "cli.locating.locate",
    "cli.magnitude": "cli.locating.magnitude",
    "cli.plan": "cli.studies.plan",
    "cli.predict": "cli.attenuation.predict",
    "cli.relations": "cli.attenuation.relations",
    "cli.simulate": "cli.studies.simulate",
    "cli.study_options": "cli.studies.options",
    "cli.tally": "cli.reading.tally",
    "cli.thin": "cli.studies.thin",
    "cli.validate": "cli.attenuation.validate",
    "inversion.advice": "inversion.checks.advice",
    "inversion.area": "inversion.model.area",
    "inversion.axes": "inversion.solvers.axes",
    "inversion.bakun_wentworth": "inversion.classical.bakun_wentworth",
    "inversion.bootstrap": "inversion.classical.bootstrap",
    "inversion.diagnostics": "inversion.checks.diagnostics",
    "inversion.grid": "inversion.solvers.grid",
    "inversion.layout": "inversion.evidence.layout",
    "inversion.magnitudes": "magnitudes",
    "inversion.magnitudes.best_fit": "magnitudes.best_fit",
    "inversion.magnitudes.estimate": "magnitudes.estimate",
    "inversion.magnitudes.ishii": "magnitudes.ishii",
    "inversion.magnitudes.isoseismal": "magnitudes.isoseismal",
    "inversion.matching": "inversion.evidence.matching",
    "inversion.mcmc": "inversion.solvers.mcmc",
    "inversion.noise": "inversion.model.noise",
    "inversion.prior": "inversion.model.prior",
    "inversion.ranking": "inversion.checks.ranking",
    "inversion.residual": "inversion.classical.residual",
    "inversion.rivals": "inversion.checks.background",
    "inversion.shapes": "inversion.solvers.shapes",
    "output.activity": "output.folders.activity",
    "output.activity_figures": "output.figures.studies.activity",
    "output.answer": "output.text.answer",
    "output.basemap": "output.figures.basemap",
    "output.charts": "output.figures.charts",
    "output.coast": "output.figures.coast",
    "output.damage": "output.folders.damage",
    "output.damage_maps": "output.figures.studies.damage",
    "output.damage_words": "output.text.studies.damage",
    "output.exports": "output.export.formats",
    "output.folder": "output.folders.locate",
    "output.gis": "output.export.gis",
    "output.grid_file": "output.export.grid_file",
    "output.labels": "output.figures.labels",
    "output.layers": "output.export.layers",
    "output.maps": "output.figures.maps",
    "output.planning": "output.folders.planning",
    "output.quakeml": "output.export.quakeml",
    "output.scene": "output.figures.scene",
    "output.study_parts": "output.figures.studies.parts",
    "output.style": "output.figures.style",
    "output.thinning": "output.folders.thinning",
    "output.thinning_figures": "output.figures.studies.thinning",
    "output.validation": "output.folders.validation",
    "output.words": "output.text.words",
    "records.candidates": "records.observations.candidates",
    "records.cells": "records.tables.cells",
    "records.companions": "records.tables.companions",
    "records.coordinates": "records.tables.coordinates",
    "records.counts": "records.observations.counts",
    "records.coverage": "records.tally.coverage",
    "records.data_rows": "records.tables.data_rows",
    "records.dates": "records.calendar.dates",
    "records.decoding": "records.tables.decoding",
    "records.diary.clauses": "records.diary.shocks.clauses",
    "records.diary.context": "records.diary.shocks.context",
    "records.diary.entries": "records.diary.days.entries",
    "records.diary.headings": "records.diary.days.meanings",
    "records.diary.judge": "records.diary.shocks.judge",
    "records.diary.markup": "records.diary.text.transcript",
    "records.diary.mentions": "records.diary.shocks.mentions",
    "records.diary.tallies": "records.diary.shocks.tallies",
    "records.diary.when": "records.diary.shocks.when",
    "records.diary.words": "records.diary.shocks.words",
    "records.gazetteer": "records.places.gazetteer",
    "records.geometry": "records.formats.geometry",
    "records.ground": "records.observations.ground",
    "records.headers": "records.tables.headers",
    "records.intensities": "records.observations.intensities",
    "records.intensity_files": "records.formats.intensity_files",
    "records.limits": "records.tables.limits",
    "records.mdp_xml": "records.formats.mdp_xml",
    "records.merging": "records.tally.merging",
    "records.reports": "records.observations.reports",
    "records.sheets": "records.tables.sheets",
    "records.sites": "records.observations.sites",
    "records.table": "records.tables.table",
    "records.tally_window": "records.tally.window",
    "records.time_columns": "records.observations.time_columns",
    "records.times": "records.observations.times",
    "records.towns": "records.tally.towns",
    "records.window_columns": "records.observations.window_columns",
    "records.write": "records.tables.write",
    "relations.allen": "relations.papers.allen",
    "relations.annaka": "relations.papers.annaka",
    "relations.bakun": "relations.papers.bakun",
    "relations.matsuzaki": "relations.papers.matsuzaki",
    "relations.morikawa": "relations.papers.morikawa",
    "relations.ozawa": "relations.papers.ozawa",
    "relations.shabestari": "relations.papers.shabestari",
    "relations.tanaka": "relations.papers.tanaka",
    "relations.tomatsu": "relations.papers.tomatsu",
    "relations.utsu": "relations.papers.utsu",
    "studies.calibration_model": "studies.calibration.model",
    "studies.calibration_pairs": "studies.calibration.pairs",
    "studies.damage_estimate": "studies.damage.estimate",
    "studies.damage_notices": "studies.damage.notices",
    "studies.damage_places": "studies.damage.places",
    "studies.damage_sources": "studies.damage.sources",
    "studies.planning.scatter": "studies.networks",
}
MOVED_NAMES: dict[str, dict[str, tuple[str, ...]]] = {
    "inversion.prior": {"inversion.solvers.shapes": ("log_turn_density", "mean_strike")},
    "inversion.diagnostics": {"inversion.checks.influence": ("leave_one_out",)},
    "inversion.rivals": {"inversion.checks.second_source": ("with_second_source", "DECISIVE")},
    "output.activity": {"output.text.studies.activity": ("activity_text",)},
    "output.planning": {"output.text.studies.planning": ("locatability_text", "ranking_text")},
    "output.scene": {
        "output.text.names": (
            "candidate_name",
            "kind_name",
            "nothing_felt",
            "predicted_range",
            "reference_name",
            "region_name",
        )
    },
    "output.study_parts": {
        "output.report.page": ("settings_section",),
        "output.text.tables": ("text_table",),
    },
    "output.thinning": {"output.text.studies.thinning": ("thinning_text",)},
    "records.diary.markup": {"records.diary.text.markup": ("plain_text",)},
    "records.mdp_xml": {"records.formats.xml_files": ("is_xml",)},
}
"""By old path: the names that parted from their module, under where they went."""
_PACKAGE = "felt_inverse."
_Function = TypeVar("_Function", bound=Callable[..., Any])


class _OldPaths(MetaPathFinder, Loader):
    """Answers for the names in the table alone, with the very module that each became."""

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        ours = fullname.startswith(_PACKAGE) and fullname.removeprefix(_PACKAGE) in MOVED
        return ModuleSpec(fullname, self) if ours else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix(_PACKAGE)
        sys.modules[module.__name__] = new = import_module(_PACKAGE + MOVED[old])
        for home, names in MOVED_NAMES.get(old, {}).items():
            for name in names:
                vars(new).setdefault(name, getattr(import_module(_PACKAGE + home), name))


def keep_old_paths() -> None:
    """It goes first, or a moved package's modules would be loaded again under their old names."""
    if not any(isinstance(each, _OldPaths) for each in sys.meta_path):
        sys.meta_path.insert(0, _OldPaths())


def renamed(**new_names: str) -> Callable[[_Function], _Function]:
    """Let a function take its released keywords too, each given here as ``old="new"``.

    >>> renamed(days="window_days")(lambda window_days: window_days)(days=3)
    3
    """

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def taking_old_names(*arguments: Any, **keywords: Any) -> Any:
            for old in new_names.keys() & keywords.keys():
                if (new := new_names[old]) in keywords:
                    raise TypeError(f"{function.__name__}() got both {new} and its old name, {old}")
                keywords[new] = keywords.pop(old)
            return function(*arguments, **keywords)

        return cast(_Function, taking_old_names)

    return decorate


def public(name: str) -> Any:
    """A top-level name, for a convenience method whose work is done in a layer above its own."""
    return getattr(import_module(_PACKAGE.rstrip(".")), name)


def alias(name: str) -> Any:
    """A second name for an attribute of a class, as in ``warnings = alias("notices")``."""
    return property(lambda self: getattr(self, name), doc=f"The same as ``{name}``.")
