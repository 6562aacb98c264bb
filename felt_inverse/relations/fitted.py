"""Relations fitted to the JMA bulletin by ``calibrate``, and their files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from felt_inverse.arrays import Floats, Numbers
from felt_inverse.errors import FileError, Problem
from felt_inverse.files import PathLike, read_versioned, write_json
from felt_inverse.locale import joined, tr
from felt_inverse.relations.base import DistanceKind, is_number
from felt_inverse.relations.slab import WithSlabTerm

FORMAT = "felt-inverse relation"
FORMAT_VERSION = 2
"""Version 2 adds ``ceiling`` and ``d``. A relation with neither is still written as version 1."""
_CEILING_WIDTH = 0.5


@dataclass(frozen=True)
class _Variables:
    m: Floats
    """Magnitude less 5."""
    held: Floats
    """The same, held within the fitted range."""
    r: Floats
    """Saturated distance over 100 km."""
    log_r: Floats
    log_far: Floats
    """The log of the distance over 50 km, where waves reflected at the Moho set in; 0 within."""
    depth: Floats
    """Depth, held within the fitted range, over 10 km."""


_Term: TypeAlias = Callable[[_Variables], Numbers]
TERMS: dict[str, _Term] = {
    "constant": lambda v: 1.0,
    "magnitude": lambda v: v.m,
    # A parabola within the fitted range, and its tangents outside.
    "magnitude_squared": lambda v: v.held * (2 * v.m - v.held),
    "log_distance": lambda v: v.log_r,
    "distance": lambda v: v.r,
    "depth": lambda v: v.depth,
    "magnitude_log_distance": lambda v: v.held * v.log_r,
    "log_distance_far": lambda v: v.log_far,
    "magnitude_log_distance_far": lambda v: v.held * v.log_far,
}


@dataclass(frozen=True, kw_only=True)
class FittedRelation(WithSlabTerm):
    """A sum of coefficients times :data:`TERMS`; docs/calibration.md writes it out.

    The terms see the hypocentral distance X in km through
    R = sqrt(X^2 + 3^2 + (saturation_km 10^(0.3 (M - 7)))^2).
    """

    distance_kind: DistanceKind = "hypocentral"
    coefficients: tuple[tuple[str, float], ...]
    saturation_km: float = 0.0
    ceiling: float | None = None
    """An intensity that the sum bends towards and never reaches."""
    years: tuple[int, ...] = ()
    """Those of the shocks that it was fitted to."""

    def terms(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> list[Numbers]:
        """What each of the coefficients multiplies."""
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        near_km = self.saturation_km * 10 ** (0.3 * (m - 7))
        r = np.sqrt(x * x + (9 + near_km * near_km)) / 100
        variables = _Variables(
            m - 5,
            np.clip(m, *self.magnitude_range) - 5,
            r,
            np.log10(r),
            np.log10(np.maximum(2 * r, 1)),
            np.clip(h, *self.depth_range_km) / 10,
        )
        return [TERMS[name](variables) for name, _ in self.coefficients]

    def intensity(self, magnitude: Numbers, distance_km: Numbers, depth_km: Numbers) -> Floats:
        m, x, h = self.as_floats(magnitude, distance_km, depth_km)
        total = np.zeros(np.broadcast_shapes(m.shape, x.shape, h.shape), dtype=m.dtype)
        for (_, coefficient), term in zip(self.coefficients, self.terms(m, x, h), strict=True):
            total += coefficient * term
        if self.ceiling is None:
            return total
        excess = np.logaddexp(0, (total - self.ceiling) / _CEILING_WIDTH)
        return np.asarray(total - _CEILING_WIDTH * excess)

    def is_monotonic(self) -> bool:
        """Whether it rises with magnitude and falls with distance for M 1-9.5 and 0-20,000 km."""
        distance_km = np.append(0.0, np.geomspace(1.0, 20_000.0, 60))
        table = self.intensity(np.linspace(1.0, 9.5, 35)[:, None], distance_km, 10.0)
        return bool((np.diff(table, axis=0) > 0).all() and (np.diff(table, axis=1) < 0).all())


_TEXTS = ("name", "citation", "note")
_NUMBERS = ("saturation_km", "sigma", "sigma_event")
_ADDED = ("ceiling", "d")
_RANGES = ("magnitude_range", "distance_range_km", "depth_range_km")


def save_fitted(
    relation: FittedRelation,
    path: PathLike,
    provenance: Mapping[str, Any],
    station_terms: Mapping[str, float],
) -> None:
    """Write a file that :func:`load_fitted` and ``--relation`` read."""
    keys = (*_TEXTS, *_NUMBERS, *_RANGES, "years")
    added = {key: value for key in _ADDED if (value := getattr(relation, key))}
    write_json(
        path,
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION if added else 1,
            "coefficients": dict(relation.coefficients),
            **{key: getattr(relation, key) for key in keys},
            **added,
            "provenance": provenance,
            "station_terms": station_terms,
        },
    )


def _is_range(value: Any) -> bool:
    pair = isinstance(value, list) and len(value) == 2 and all(map(is_number, value))
    return pair and value[0] <= value[1]


def _are_years(value: Any) -> bool:
    return isinstance(value, list) and all(type(year) is int for year in value)


def _are_coefficients(value: Any) -> bool:
    known = isinstance(value, dict) and bool(value) and set(value) <= set(TERMS)
    return known and all(map(is_number, value.values()))


def load_fitted(path: PathLike) -> FittedRelation:
    """Read a relation written by ``calibrate``."""
    content = read_versioned(path, FORMAT, FORMAT_VERSION)
    checks: list[tuple[tuple[str, ...], Callable[[Any], bool], str]] = [
        (_TEXTS, lambda value: isinstance(value, str), tr("text")),
        (_NUMBERS, lambda value: is_number(value, 0), tr("a number, 0 or more")),
        (_ADDED, lambda value: value is None or is_number(value), tr("a number, if given")),
        (_RANGES, _is_range, tr("two numbers, the lower first")),
        (("years",), _are_years, tr("a list of years")),
        (
            ("coefficients",),
            _are_coefficients,
            tr("numbers named among {terms}", terms=joined(TERMS)),
        ),
    ]
    problems = [
        Problem(tr('"{key}" must be {what}.', key=key, what=what))
        for keys, holds, what in checks
        for key in keys
        if not holds(content.get(key))
    ]
    if problems:
        raise FileError(str(path), problems)
    fields = {key: content[key] for key in (*_TEXTS, *_NUMBERS)}
    fields |= {key: tuple(map(float, content[key])) for key in _RANGES}
    fields |= {key: content[key] for key in _ADDED if content.get(key) is not None}
    fields["years"] = tuple(content["years"])
    relation = FittedRelation(coefficients=tuple(content["coefficients"].items()), **fields)
    if content["sigma"] <= content["sigma_event"]:
        problems.append(Problem(tr('"sigma_event" is a part of "sigma", which must be larger.')))
    if not relation.is_monotonic():
        problems.append(Problem(tr("intensity must rise with magnitude and fall with distance.")))
    if problems:
        raise FileError(str(path), problems)
    return relation
