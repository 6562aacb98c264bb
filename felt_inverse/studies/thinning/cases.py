"""From the sizes and designs that a user asks for to the cases that the sites allow."""

from collections.abc import Sequence

import numpy as np

from felt_inverse.errors import InputError, Notice
from felt_inverse.locale import joined, tr
from felt_inverse.studies.thinning.designs import DESIGNS, Case, Pool

_USUAL_SIZES = (5, 10, 20)
_HALF_CIRCLE = (180.0,)


def chosen_designs(designs: str | Sequence[str], settings: dict[str, object]) -> list[str]:
    """Those named, and those for which a setting was given; else ``random``."""
    named = [designs] if isinstance(designs, str) else list(designs)
    if unknown := [name for name in named if name not in DESIGNS]:
        raise InputError(
            tr(
                "{unknown!r} is not a design. Use {designs}.",
                unknown=unknown[0],
                designs=joined(DESIGNS),
            )
        )
    implied = [design for design, setting in settings.items() if setting is not None]
    return list(dict.fromkeys([*named, *implied])) or ["random"]


def _numbers(values: float | Sequence[float], what: str, most: float) -> list[float]:
    try:
        numbers = np.unique(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if not numbers.size or not ((numbers > 0) & (numbers <= most)).all():
        raise InputError(
            tr(
                "{what}: {values!r} cannot be used. Give numbers over 0, up to {most:g}.",
                what=what,
                values=values,
                most=most,
            )
        )
    return list(numbers.tolist())


def _sizes(sizes: float | Sequence[float] | None, available: int) -> list[int]:
    if sizes is None:
        if available > max(_USUAL_SIZES):
            return list(_USUAL_SIZES)
        return sorted({max(available * fifths // 5, 1) for fifths in (2, 3, 4)})
    numbers = _numbers(sizes, "sizes", 1e6)
    if odd := [size for size in numbers if size % 1]:
        raise InputError(tr("sizes: {size:g} is not a whole number of sites.", size=odd[0]))
    if numbers[-1] > available:
        raise InputError(
            tr(
                "sizes: {asked:g} sites were asked for, and only {available} with a count can "
                "be drawn. Give smaller sizes.",
                asked=numbers[-1],
                available=available,
            )
        )
    return list(map(int, numbers))


def plan_cases(
    pool: Pool,
    designs: list[str],
    sizes: float | Sequence[float] | None,
    spacings_km: float | Sequence[float] | None,
    sectors_deg: float | Sequence[float] | None,
    drop_top: int | None,
) -> tuple[list[Case], list[Notice]]:
    """The cases, and a notice of any that a design has too few sites for."""
    if drop_top is not None and (drop_top < 1 or drop_top % 1):
        raise InputError(
            tr("drop_top: {drop_top!r} is not a whole number of 1 or more.", drop_top=drop_top)
        )
    if spacings_km is not None and sizes is not None and designs == ["spacing"]:
        raise InputError(
            tr("Spacings decide how many sites are kept. Give them or sizes, not both.")
        )
    wanted = _sizes(sizes, len(pool))
    settings: dict[str, Sequence[float | None]] = {
        "sector": _numbers(_HALF_CIRCLE if sectors_deg is None else sectors_deg, "sectors", 360),
        "without-top": [float(drop_top or 1)],
    }
    cases, left_out = [], []
    for design in designs:
        if design == "spacing" and spacings_km is not None:
            widest_first = _numbers(spacings_km, "spacings", 20_000)[::-1]
            cases += [Case(design, None, km) for km in widest_first]
            continue
        for setting in settings.get(design, [None]):
            most = pool.most(design, setting)
            own = sorted({*wanted, most} - {0}) if design == "places" else wanted
            cases += [Case(design, size, setting) for size in own if size <= most]
            left_out += [Case(design, size, setting) for size in own if size > most]
    names = joined(case.name for case in left_out)
    if not cases:
        raise InputError(
            tr("There are too few sites for any case: {names}. Give smaller sizes.", names=names)
        )
    notice = tr(
        "There are too few sites for these cases, which are left out: {names}.", names=names
    )
    return cases, [notice] * bool(left_out)
