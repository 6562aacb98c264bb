"""What the parts of a result are called, in its answer, its figures and its report alike."""

from typing import Any

import numpy as np
import pandas as pd

from felt_inverse.inversion.result import SOURCE_LEVELS, Solution
from felt_inverse.output.text.words import Say, percent, rounded, shortened


def nothing_felt(result: Solution) -> bool:
    """Whether every observation is a zero or "not felt", so that the centre means nothing."""
    return not (result.sites["observed_low"] > 0).any()


def only_crustal(result: Solution) -> bool:
    """Whether the plates have no chance at all, as where the model knows of none."""
    return not any(p for name, p in result.setting_probabilities.items() if name != "crustal")


def source_levels(result: Solution) -> list[float]:
    """Those of ``SOURCE_LEVELS`` that any place reaches."""
    if (field := result.source_probability) is None:
        return []
    return [level for level in SOURCE_LEVELS if field.values.max() > level + 0.02]


def observed_text(sites: pd.DataFrame) -> pd.Series:
    """Each observation as it is printed: 7–8, ≥10."""
    return sites["observed"].replace({"~": "–", ">=": "≥", "<=": "≤"}, regex=True)


def predicted_range(low: float, high: float) -> str:
    """A predictive interval as it is printed; empty if there is none."""
    whole = float(low).is_integer() and float(high).is_integer()
    return "" if np.isnan(low) else "–".join(f"{end:.{int(not whole)}f}" for end in (low, high))


def region_area(result: Solution, level: float) -> str:
    """The area of a region, with its unit."""
    return f"{rounded(result.surface.area_km2(level))} km²"


def region_name(result: Solution, level: float, say: Say) -> str:
    """A region's level and area."""
    share, area = 100 * level, region_area(result, level)
    if result.misfit is None:
        return say("{share:.0f} % region, {area}", share=share, area=area)
    return say("{share:.0f} % of resamples, {area}", share=share, area=area)


def source_level_name(level: float, say: Say) -> str:
    """A line of the source region."""
    return say("{level:.0f} % or more", level=100 * level)


def candidate_name(row: Any) -> str:
    """A row of a result's candidates, with its probability."""
    return f"{shortened(row.name)} ({percent(row.probability)})"


def reference_name(result: Solution, say: Say) -> str:
    """What the place to compare with is called."""
    label = result.reference.label if result.reference else "reference"
    known = {"reference": say("reference point"), "catalogue epicentre": say("catalogue epicentre")}
    return known.get(label) or shortened(label)


def kind_name(kind: str, say: Say) -> str:
    """What a kind of evidence measures."""
    return {
        "counts": say("Shocks felt"),
        "intensities": say("Intensity"),
        "damage": say("Houses collapsed, %"),
    }[kind]


def evidence_name(kind: str, say: Say) -> str:
    """A kind of evidence, in running text."""
    return {
        "counts": say("felt counts"),
        "intensities": say("intensities"),
        "damage": say("collapse ratios"),
    }[kind]


def evidence_list(result: Solution, say: Say) -> str:
    """Each kind of evidence, with its number of sites."""
    return say(" and ", context="evidence").join(
        say("{evidence} at {sites:,} sites", evidence=evidence_name(kind, say), sites=sites)
        if sites > 1
        else say("{evidence} at one site", evidence=evidence_name(kind, say))
        for kind, sites in result.sites["kind"].value_counts(sort=False).items()
    )


def magnitude_text(result: Solution) -> tuple[str, str]:
    """The magnitude, with the relation's type of it, and its 90 % interval."""
    kind = result.provenance.get("relation", {}).get("magnitude_type", "M")
    interval = result.parameters["magnitude"]
    return f"{kind} {result.magnitude:.1f}", f"{interval.low:.1f}–{interval.high:.1f}"


def setting_name(setting: str, say: Say) -> str:
    """Where a kind of source lies."""
    return {
        "crustal": say("in the shallow crust"),
        "interface": say("on the plate interface"),
        "intraslab": say("within the subducting plate"),
    }[setting]


def method_name(method: str, say: Say) -> str:
    """One of the ways to locate."""
    return {
        "residual": say("a search of normalised residuals"),
        "bakun-wentworth": say("a search of intensity magnitudes"),
    }.get(method) or say("Bayesian inversion")


def parameter_name(name: str, say: Say) -> str:
    """A column of the draws."""
    return {
        "latitude": say("Latitude, °"),
        "longitude": say("Longitude, °"),
        "length_km": say("Length, km"),
        "width_km": say("Width, km"),
        "strike_deg": say("Strike, °"),
        "depth_km": say("Depth, km"),
        "magnitude": say("Magnitude"),
        "b": say("b-value"),
        "productivity": say("Productivity"),
        "largest_aftershock": say("Largest aftershock"),
        "noise_scale": say("Noise scale"),
    }.get(name, name)
