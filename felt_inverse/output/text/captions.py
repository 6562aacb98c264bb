"""A caption for each figure of a result, which names only what that figure shows."""

from collections.abc import Iterable, Iterator

from felt_inverse.inversion.checks.verdict import length_measured
from felt_inverse.inversion.result import Solution
from felt_inverse.output.text import names
from felt_inverse.output.text.words import Say, percent, place, sentences
from felt_inverse.output.text.works import work


def captions(
    result: Solution, figures: Iterable[str], say: Say, overlays: Iterable[str] = ()
) -> dict[str, str]:
    """By the name of each figure's file. They name no colour, and so serve in greyscale too."""
    makers = {
        "map": lambda: _map(result, say, list(overlays)),
        "influence": lambda: _influence(say),
        "parameters": lambda: _parameters(result, say),
        "chain": lambda: _chain(result, say),
    }
    return {
        name: sentences(*(makers[name]() if name in makers else _fit(result, name[4:], say)))
        for name in figures
    }


def _map(result: Solution, say: Say, overlays: list[str]) -> Iterator[str]:
    evidence, kinds = names.evidence_list(result, say), set(result.sites["kind"])
    yield say("The source region, as estimated from {evidence}.", evidence=evidence)
    half, wide = names.region_area(result, 0.5), names.region_area(result, 0.9)
    if result.misfit is None:
        yield say(
            "Shading shows the posterior probability of its centre; the thin and thick solid lines "
            "enclose 50 % ({half}) and 90 % ({wide}) of it.",
            half=half,
            wide=wide,
        )
    else:
        yield say(
            "Shading shows the misfit, darker for less; the thin and thick solid lines enclose "
            "50 % ({half}) and 90 % ({wide}) of the solutions when the sites are resampled.",
            half=half,
            wide=wide,
        )
    where = place(result.latitude, result.longitude, say)
    yield say("The black star is the best estimate ({where}).", where=where)
    if levels := names.source_levels(result):
        yield say(
            "Broken lines enclose the places that lie within the source region with a probability "
            "of at least {levels}.",
            levels=say(", ").join(percent(level) for level in levels),
        )
    if result.source and length_measured(result):
        yield say("The rectangle on a card shows the source's median size, to scale.")
    if "counts" in kinds:
        yield say("Circles are felt counts, with an area in proportion; an open one is a zero.")
    if "intensities" in kinds:
        yield say("Squares are the main shock's intensities.")
    if "damage" in kinds:
        yield say("Triangles are collapse ratios.")
    if result.sites["site"].duplicated().any():
        yield say("Where a site has several marks, the top one is at its position.")
    yield say("Observed values are in brackets.")
    if result.reference:
        yield say("The cross is the {name}.", name=names.reference_name(result, say))
    if result.second:
        yield say("The white star and its line are the second source and its 90 % region.")
    if result.candidates is not None:
        yield say("Diamonds are candidate sources, with their probabilities.")
    if overlays:
        yield say("Also drawn: {overlays}.", overlays=say(", ").join(overlays))
    yield say(
        "The coast and rivers, from {wessel}, and the towns, from GeoNames, are today's.",
        wessel=work("wessel1996").cited(say),
    )


def _fit(result: Solution, kind: str, say: Say) -> Iterator[str]:
    rows = result.sites[result.sites["kind"] == kind]
    yield say(
        "Observed (points) and predicted (line) {evidence} against distance from the best centre.",
        evidence=names.evidence_name(kind, say),
    )
    if rows["predicted_low"].notna().any():
        yield say("The band is the 90 % predictive interval.")
    if rows[["observed_low", "observed_high"]].isna().any(axis=None):
        yield say("A triangle is a bound, beyond which the value lies.")
    if rows["odd"].any():
        yield say("Ringed sites are at odds with the rest, and were given little weight.")


def _influence(say: Say) -> Iterator[str]:
    yield say(
        "The approximate shift of the best centre when one site is left out, for the sites with "
        "most influence."
    )


def _parameters(result: Solution, say: Say) -> Iterator[str]:
    if result.misfit is None:
        yield say("The posterior distribution of each parameter.")
    else:
        yield say("The distribution of each parameter when the sites are resampled.")
    yield say("The dot and bar are its median and 90 % interval.")


def _chain(result: Solution, say: Say) -> Iterator[str]:
    assert result.convergence is not None
    yield say(
        "The median (line) and 90 % range (band) of the MCMC's {walkers} walkers, after "
        "{burn_in} steps of burn-in.",
        walkers=result.convergence.walkers,
        burn_in=result.convergence.burn_in,
    )
