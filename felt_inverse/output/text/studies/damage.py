"""A damage estimate in words and tables."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.locale import Notice, tr
from felt_inverse.output.text.words import Say, rounded, speaker
from felt_inverse.studies.damage.estimate import DamageEstimate


def _scale(estimate: DamageEstimate) -> Notice:
    scale = estimate.settings.scale
    return tr("JMA intensity") if scale == "JMA" else tr("{scale} intensity", scale=scale)


def quantity_title(estimate: DamageEstimate, quantity: str, language: str) -> str:
    """What one of the grids shows."""
    settings, grids = estimate.settings, estimate.grids
    titles = {
        "intensity": _scale(estimate),
        "standard_intensity": tr("Standard intensity"),
        "collapse_percent": tr("Houses collapsed"),
    }
    if settings.draws > 1:
        best = {f"best_{name}": tr("{what}, best source", what=t) for name, t in titles.items()}
        titles = best | {name: tr("{what}, median", what=t) for name, t in titles.items()}
    titles |= {
        "intensity_low": tr("Intensity, 5th percentile"),
        "intensity_high": tr("Intensity, 95th percentile"),
        "intensity_chance": tr(
            "Chance of intensity {least:g} or more", least=settings.intensity_threshold
        ),
        "collapse_mean": tr("Houses collapsed, expected over all sources"),
        "collapse_low": tr("Houses collapsed, 5th percentile"),
        "collapse_high": tr("Houses collapsed, 95th percentile"),
        "collapse_chance": tr(
            "Chance that {least:g} % or more collapse", least=settings.collapse_threshold
        ),
        "trace_km": tr("Distance to the trace, km"),
        "ground_class": tr("Ground class"),
    }
    title = titles[quantity]
    if quantity == "intensity" and (grids["intensity"] != grids["standard_intensity"]).any():
        title = tr("{what} (lines: standard ground)", what=title)
    return speaker(language)(title)


def ground_name(ground_class: int) -> Notice:
    """A class of ground, with what the two extremes are."""
    ends = {1: tr("Class 1 (rock)"), 4: tr("Class 4 (soft)")}
    return ends.get(ground_class) or tr("Class {number}", number=ground_class)


def shape_names(estimate: DamageEstimate) -> tuple[Notice, Notice]:
    """What its ``trace`` and its ``outline`` are."""
    if not estimate.located:
        return tr("Fault trace"), tr("Fault plane, from above")
    known = estimate.best.strike_known
    best = tr("Best source") if known else tr("Best source (its strike is only an example)")
    return best, tr("90 % region of the centre")


def describe_size(estimate: DamageEstimate) -> Notice:
    """The magnitude and what kind of range it has, the best source's size, and the relation."""
    settings, best = estimate.settings, estimate.best
    magnitude = Notice(f"M {best.magnitude:.3g}")
    if ends := settings.magnitude_range:
        magnitude = tr("M {low:g}–{high:g} (uniform)", low=ends[0], high=ends[1])
    elif settings.magnitude_distribution == "posterior":
        magnitude = tr("M {median:.1f} (90 %: {low:.1f}–{high:.1f})", **asdict(settings.magnitude))
    values: dict[str, Any] = {
        "magnitude": magnitude,
        "length": rounded(best.length_km),
        "depth": rounded(best.depth_km),
        "relation": settings.relation,
    }
    if not best.length_km:
        return tr("{magnitude}; a point {depth} km deep; intensity by {relation}", **values)
    if estimate.located:
        return tr(
            "{magnitude}; best source {length} km long, {depth} km deep; intensity by {relation}",
            **values,
        )
    return tr("{magnitude}; {length} km long, {depth} km deep; intensity by {relation}", **values)


def describe_source(estimate: DamageEstimate, language: str) -> str:
    """The source's name, and :func:`describe_size`."""
    say = speaker(language)
    return say("{name}: {size}", name=estimate.settings.source, size=describe_size(estimate))


def _own_areas(estimate: DamageEstimate) -> list[Any]:
    """The rows for the ground that is mapped."""
    areas, settings = estimate.areas, estimate.settings
    own = areas["ground_class"].fillna(0) == (
        0 if settings.ground else settings.assumed_ground_class
    )
    return list(areas[own].itertuples())


def _headline(estimate: DamageEstimate) -> Notice:
    """The peak and the areas of the best source, in a sentence."""
    best, settings, (some, heavy) = estimate.best, estimate.settings, _own_areas(estimate)
    ground = tr("on ground of class {number}", number=settings.assumed_ground_class)
    values: dict[str, Any] = {
        "source": tr("The best source") if estimate.located else tr("This earthquake"),
        "ground": tr("on the mapped ground") if settings.ground else ground,
        "scale": _scale(estimate),
        "intensity": best.peak_intensity,
    }
    if best.peak_collapse_percent < 0.5:
        return tr(
            "{source} reaches {scale} {intensity:.1f} {ground}, and is too small or too deep for "
            "Ozawa's formula to give any collapse.",
            **values,
        )
    return tr(
        "{source} brings down up to {peak:.0f} % of houses, and reaches {scale} {intensity:.1f}; "
        "{ground}, {some:g} % or more collapse over {some_km2} km² and {heavy:g} % "
        "or more over {heavy_km2} km².",
        peak=best.peak_collapse_percent,
        some=some.percent,
        heavy=heavy.percent,
        some_km2=rounded(some.best_km2),
        heavy_km2=rounded(heavy.best_km2),
        **values,
    )


def _with_interval(row: Any) -> str:
    return f"{rounded(row.median_km2)} ({rounded(row.low_km2)}–{rounded(row.high_km2)})"


def findings(estimate: DamageEstimate, on_land: tuple[float, float] | None) -> Iterator[Notice]:
    """The estimate in sentences, of which the first answers the question.

    ``on_land`` is the highest intensity and collapse ratio ashore, if the source lies at sea.
    """
    settings, (some, heavy) = estimate.settings, _own_areas(estimate)
    if on_land:
        yield tr(
            "The source lies at sea, and reaches {scale} {intensity:.1f} ashore. Ozawa's collapse "
            "formula gives at most {percent:.0f} % there, but it was made for faults on land and "
            "cannot rule out heavy damage. The figures below count the sea as land.",
            scale=_scale(estimate),
            intensity=on_land[0],
            percent=on_land[1],
        )
    yield _headline(estimate)
    if settings.draws > 1 and estimate.peak_collapse_percent.high:
        yield tr(
            "Over {draws:,} possible earthquakes, the median peak is {median:.0f} % (90 % "
            "interval {low:.0f}–{high:.0f}), and the areas above {some:g} % and "
            "{heavy:g} % are {some_km2} and {heavy_km2} km².",
            draws=settings.draws,
            some=some.percent,
            heavy=heavy.percent,
            some_km2=_with_interval(some),
            heavy_km2=_with_interval(heavy),
            **asdict(estimate.peak_collapse_percent),
        )
    if not settings.ground_known and some.best_km2:
        by_class = estimate.areas.loc[estimate.areas["percent"] == some.percent, "best_km2"]
        yield tr(
            "The ground is not known: the area above {percent:g} % would be {rock} km² on rock "
            "(class 1), and {soft} km² on soft ground (class 4).",
            percent=some.percent,
            rock=rounded(by_class.min()),
            soft=rounded(by_class.max()),
        )
    houses: Any = estimate.collapsed_houses
    if houses:
        yield tr(
            "At the sites, about {expected:,.0f} of {houses:,.0f} houses collapse (90 % interval "
            "{low:,.0f}–{high:,.0f}).",
            **houses,
        )


def caption(estimate: DamageEstimate) -> Notice:
    """Of the figure."""
    text = tr(
        "The share of Japanese wooden houses that collapse by Ozawa's formula, and the intensity. "
        "The two come from separate formulas, and need not agree."
    )
    if estimate.settings.draws > 1:
        text += tr(
            " The expected ratio and the chances are taken over {draws:,} possible earthquakes. "
            "Where those lie in different places, the expected ratio is far below any one's peak.",
            draws=estimate.settings.draws,
        )
    return text


def area_table(estimate: DamageEstimate, say: Say) -> pd.DataFrame:
    """The areas on each ground."""
    areas = estimate.areas
    names = (tr("As mapped") if pd.isna(n) else ground_name(n) for n in areas["ground_class"])
    columns = {
        say("Ground"): list(map(say, names)),
        say("Collapse"): [f"≥{percent:g} %" for percent in areas["percent"]],
        say("Best source, km²") if estimate.located else say("Area, km²"): areas["best_km2"],
    }
    if estimate.settings.draws > 1:
        columns[say("Median (90 %), km²")] = list(map(_with_interval, areas.itertuples()))
    return pd.DataFrame(columns)


def site_table(estimate: DamageEstimate, say: Say) -> pd.DataFrame:
    """The sites as people read them; intervals hold 90 %."""
    sites, many = estimate.sites, estimate.settings.draws > 1

    def column(name: str, band: str = "", digits: int = 0) -> list[str]:
        texts = [f"{value:.{digits}f}" for value in sites[name]]
        if f"{band}_low" in sites:
            ends = zip(texts, sites[f"{band}_low"], sites[f"{band}_high"], strict=True)
            texts = [f"{text} ({low:.{digits}f}–{high:.{digits}f})" for text, low, high in ends]
        return list(np.where(sites[name].notna(), texts, "–"))

    wanted = (
        (tr("Ground class"), "ground_class"),
        (tr("Intensity"), "intensity", "intensity", 1),
        (
            tr("Best source, %") if many else tr("Collapsed, %"),
            estimate.of_best("collapse_percent"),
        ),
        (tr("Expected, %"), "collapse_mean", "collapse"),
        (tr("Observed, %"), "observed_percent"),
        (tr("Collapsed houses"), "collapsed_houses", "collapsed_houses"),
    )
    columns = {say("Site"): list(sites["name"].where(sites["name"] != "", sites["site"]))}
    columns |= {say(label): column(*how) for label, *how in wanted if how[0] in sites}
    return pd.DataFrame(columns)
