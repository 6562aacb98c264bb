"""A thinning study in words and tables."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from felt_inverse.locale import Notice, joined, tr
from felt_inverse.output.text.tables import text_table
from felt_inverse.output.text.words import Say, place, rounded, shortened, speaker
from felt_inverse.studies.thinning import ThinningStudy
from felt_inverse.studies.thinning.designs import design_name
from felt_inverse.studies.thinning.ishibe import MethodComparison

_MOST_NAMED = 3


def error_name(study: ThinningStudy, say: Say) -> str:
    """Without a known source there is no error, only a shift."""
    return say("Error, km") if study.truth else say("Shift, km")


def reference_name(study: ThinningStudy) -> Notice:
    """What errors are measured from."""
    return tr("the reference") if study.truth else tr("the answer from all sites")


def _enough(study: ThinningStudy, row: Any) -> Notice:
    values: dict[str, Any] = {
        "sites": round(row.sites),
        "design": design_name(row.design, row.setting),
        "goal": study.goal_km,
        "reference": reference_name(study),
        "hits": round(row.within_goal * row.runs),
        "runs": row.runs,
    }
    if not row.met:
        return tr(
            "No size tried comes within {goal:g} km of {reference} nine times in ten: {sites} "
            "sites {design} do so in {hits} of {runs} draws.",
            **values,
        )
    found = tr(
        "{sites} sites {design} come within {goal:g} km of {reference} nine times in ten "
        "({hits} of {runs} draws)",
        **values,
    )
    if row.runs == 1:
        found = tr(
            "The one network of {sites} sites {design} comes within {goal:g} km of {reference}",
            **values,
        )
    if pd.isna(row.fewer_sites):
        return tr("{found}; no fewer were tried.", found=found)
    return tr(
        "{found}; {fewer:.0f} sites do so {percent:.0f} % of the time.",
        found=found,
        fewer=row.fewer_sites,
        percent=100 * row.fewer_within_goal,
    )


def _what_matters(study: ThinningStudy) -> Notice:
    sites, near = study.site_effects, study.near_effect
    best = sites[sites["clear"]].head(_MOST_NAMED)
    if len(best):
        return tr(
            "Most helpful: {names}. With {first}, the error is {factor} times that without it.",
            first=shortened(best["name"].iloc[0]),
            names=joined(map(shortened, best["name"])),
            factor=rounded(best["error_factor"].iloc[0]),
        )
    if near:
        best = sites[sites["distance_km"] <= near["within_km"]].head(_MOST_NAMED)
        return tr(
            "Most helpful: the sites within {km:g} km of the source, such as {names}. With one, "
            "the error is {factor} times that with none.",
            km=near["within_km"],
            names=joined(map(shortened, best["name"])),
            factor=rounded(near["error_factor"]),
        )
    return tr("These draws show no site that matters more than the others.")


def answer(study: ThinningStudy) -> Notice:
    """How many sites of the first design are enough, and which matter most."""
    first = _enough(study, next(study.enough.itertuples()))
    return joined([first, _what_matters(study)], "\n")


def details(study: ThinningStudy, language: str) -> Iterator[Notice]:
    """The other designs, and the answer from all the sites."""
    yield from (_enough(study, row) for row in study.enough[1:].itertuples())
    full = study.all_sites
    values: dict[str, Any] = {
        "sites": full["sites"],
        "where": place(full["latitude"], full["longitude"], speaker(language)),
        "area": rounded(full["area90_km2"]),
    }
    if study.truth:
        yield tr(
            "All {sites} sites put the centre at {where}, {km} km from the reference, with a 90 % "
            "region of {area} km².",
            km=rounded(full["error_km"]),
            **values,
        )
    else:
        yield tr(
            "All {sites} sites put the centre at {where}, with a 90 % region of {area} km².",
            **values,
        )


def _scores(study: ThinningStudy, table: pd.DataFrame, say: Say) -> dict[str, Any]:
    percent = (100 * table[["within_goal", "coverage90"]]).round().astype(int)
    return {
        say("Runs"): table["runs"],
        error_name(study, say): table["error_km"],
        say("9 in 10 within"): table["error_p90_km"],
        say("Within {goal:g} km, %", goal=study.goal_km): percent["within_goal"],
        say("90 % region, km²"): table["area90_km2"],
        say("Covered, %"): percent["coverage90"],
    }


def summary_table(study: ThinningStudy, say: Say) -> dict[str, Any]:
    """A row for each design and size."""
    table = study.summary
    names = [say(design_name(row.design, row.setting)) for row in table.itertuples()]
    sizes = table["sites"].round().astype(int)
    first = {say("Design"): names, say("Sites", context="number"): sizes}
    return first | _scores(study, table, say) | {say("Top site, km"): table["top_site_km"]}


def conditions_table(study: ThinningStudy, say: Say) -> dict[str, Any]:
    """The runs by the two conditions of Ishibe and others."""
    table = study.by_condition
    words = {True: say("yes", context="answer"), False: say("no", context="answer")}
    first = {
        say("Surrounded"): table["surrounded"].map(words),
        say("One stands out"): table["stands_out"].map(words),
    }
    return first | _scores(study, table, say)


def sites_table(study: ThinningStudy, say: Say, most: int) -> dict[str, Any]:
    """The most helpful sites."""
    table = study.site_effects.dropna(subset="z").head(most)
    words = {True: say("yes", context="answer"), False: say("no", context="answer")}
    return {
        say("Site"): table["name"].map(shortened),
        say("Distance, km"): table["distance_km"],
        say("Runs"): table["runs"],
        say("Error with / without"): table["error_factor"],
        say("Beyond chance"): table["clear"].map(words),
    }


def thinning_text(study: ThinningStudy, language: str = "en") -> str:
    """The answer and the summary, for a terminal."""
    say = speaker(language)
    sentences = "\n".join(map(say, (answer(study), *details(study, language))))
    return f"{sentences}\n\n{text_table(summary_table(study, say))}"


def method_name(method: str) -> Notice:
    """``residual`` or ``posterior`` in words."""
    return tr("Residual") if method == "residual" else tr("Posterior")


def comparison_text(comparison: MethodComparison, language: str = "en") -> str:
    """The two methods' errors, for a terminal."""
    say, table = speaker(language), comparison.table
    names = [each.name for each in comparison.sequences]
    km = table["error_km"].map(rounded).to_numpy().reshape(len(names), -1)
    sentences = (
        say(
            "{name}: the residual misses the aftershocks' centre by {residual} km and the "
            "posterior by {posterior} km; with {size} stations, typically by {few_residual} and "
            "{few_posterior} km.",
            name=name,
            residual=own[0],
            posterior=own[1],
            few_residual=own[2],
            few_posterior=own[3],
            size=comparison.settings["size"],
        )
        for name, own in zip(names, km, strict=True)
    )
    columns = {
        say("Earthquake"): [say.shown(name) for name in names for _ in km[0]],
        say("Sites", context="number"): table["sites"],
        say("Method"): [say(method_name(method)) for method in table["method"]],
        say("Runs"): table["runs"],
        say("Error, km"): table["error_km"],
        say("9 in 10 within"): table["error_p90_km"].where(table["network"] == "thinned"),
    }
    return "\n".join([*sentences, "", text_table(columns)])
