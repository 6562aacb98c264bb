"""The numbers that a user gives beside the tables, checked."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from felt_inverse.errors import InputError
from felt_inverse.locale import joined, tr
from felt_inverse.records.observations.arrays import Counts

_LONE_SD = 0.1
"""The standard deviation of a magnitude, or in ln depth, that is given as one number."""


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


def normal_prior(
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
