"""Text to put in a paper, filled from one run: its methods and results, and figures' captions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from felt_inverse.inversion.checks import verdict
from felt_inverse.inversion.result import Solution
from felt_inverse.output.text import names
from felt_inverse.output.text.answer import beside_a_site
from felt_inverse.output.text.assumptions import recorded, tried, weighty_topics
from felt_inverse.output.text.words import Say, percent, place, rounded, sentences, span, speaker
from felt_inverse.output.text.works import own_fit, work, works_in
from felt_inverse.version import __version__


def methods_paragraph(result: Solution, language: str = "en") -> str:
    """The methods and results of a run, as a paragraph for a paper.

    Parameters
    ----------
    result : Result
    language : {"en", "ja"}
        The Japanese is in the plain style of a paper.

    Returns
    -------
    str
        The data, window, relation, priors, centre, regions and version. The run's report lists the
        works that it cites.

    Examples
    --------
    >>> import felt_inverse
    >>> "felt counts at 4 sites" in methods_paragraph(felt_inverse.demo("zenkoji", mcmc=False))
    True
    """
    say = speaker(language)
    steps = (_data, _model, _priors, _position, _source, _robustness)
    return sentences(*(sentence for step in steps for sentence in step(result, say)))


def cited_works(result: Solution, say: Say) -> list[tuple[str, str]]:
    """The citations of :func:`methods_paragraph`, each with what it is for."""
    kinds, posterior, keys = set(result.sites["kind"]), result.misfit is None, []
    if "counts" in kinds:
        keys.append((say("Felt counts"), "ishibe"))
        keys += [(say("Aftershock decay"), "utsu1995")] * posterior
    if result.method == "bakun-wentworth":
        keys.append((say("Method"), "bakun1997"))
    if "damage" in kinds:
        keys.append((say("Collapse ratio"), "ozawa"))
    if not names.only_crustal(result):
        keys.append((say("Size of a subduction source"), "strasser2010"))
    if result.convergence:
        keys.append(("MCMC", "emcee"))
    cited = [(purpose, work(key).cited_as) for purpose, key in keys]
    if (relation := result.provenance.get("relation")) and kinds != {"damage"}:
        cited.insert(1, (say("Relation"), relation["citation"]))
    return cited


def _settings(result: Solution) -> dict[str, Any]:
    return dict(result.provenance.get("settings", {}))


def _assumed(result: Solution) -> dict[str, Any]:
    return {record["name"]: record["value"] for record in recorded(result)}


def _duration(days: float, say: Say) -> str:
    if days < 2:
        return say("{hours} hours", hours=f"{24 * days:.2g}")
    return say("{days:g} days", context="duration", days=days)


def _data(result: Solution, say: Say) -> Iterator[str]:
    yield say(
        "We estimated the source region from {evidence}, by {method} with felt-inverse {version}.",
        evidence=names.evidence_list(result, say),
        method=names.method_name(result.method, say),
        version=result.provenance.get("version", __version__),
    )
    if result.provenance.get("model_labelled"):
        yield say(
            "The counts were read from transcriptions by a language model, and were not checked "
            "against the manuscripts."
        )
    if not (result.sites["kind"] == "counts").any():
        return
    assumed = _assumed(result)
    if (days := _settings(result).get("window_days")) and result.misfit is None:
        length = _duration(days, say)
        if "window_days" in assumed:
            yield say(
                "The counts were assumed to cover {length} from the main shock.", length=length
            )
        else:
            yield say("The counting window is {length} from the main shock.", length=length)
    if "threshold" in assumed:
        yield say(
            "Where a site stated no threshold, it was taken to count shocks of intensity {least} "
            "or more.",
            least=assumed["threshold"],
        )


def _model(result: Solution, say: Say) -> Iterator[str]:
    kinds = set(result.sites["kind"])
    if result.method == "residual":
        yield say(
            "Following {ishibe}, we sought the point source that gives the least normalised "
            "residual of the counts.",
            ishibe=work("ishibe").cited(say),
        )
    elif result.method == "bakun-wentworth":
        yield say(
            "Following {bakun}, we sought the point at which the sites' magnitudes agree best.",
            bakun=work("bakun1997").cited(say),
        )
    elif "counts" in kinds:
        yield say(
            "Extending the method of {ishibe}, we modelled the counts as aftershocks that fill a "
            "rectangle, follow the Gutenberg-Richter law, and decay by the Omori-Utsu law as in "
            "{utsu}.",
            ishibe=work("ishibe").cited(say),
            utsu=work("utsu1995").cited(say),
        )
    if "reports" in result.provenance.get("inputs", {}):
        yield say("Where a site had no count, its reports of individual shocks were added up.")
    if (relation := result.provenance.get("relation")) and kinds != {"damage"}:
        name, citation = relation["name"], relation["citation"]
        if own_fit(citation):
            yield say(
                "Intensities were predicted by the software's attenuation relation {name}, which "
                "is fitted to the Japan Meteorological Agency's intensity data.",
                name=name,
            )
        else:
            source = found[0].cited(say) if (found := works_in(citation)) else citation or name
            yield say(
                "Intensities were predicted by the attenuation relation of {source}.", source=source
            )
    if "site_term" in _assumed(result):
        yield say(
            "Site amplification was interpolated from the residuals of instrumental intensity at "
            "present-day stations."
        )
    if "damage" in kinds:
        ozawa = work("ozawa").cited(say)
        yield say("Collapse ratios were predicted by the formula of {ozawa}.", ozawa=ozawa)


def _given(value: Any, form: str) -> str:
    return "–".join(format(end, form) for end in np.atleast_1d(value))


def _priors(result: Solution, say: Say) -> Iterator[str]:
    settings, inputs = _settings(result), result.provenance.get("inputs", {})
    known = []
    if (magnitude := settings.get("magnitude")) is not None and result.misfit is None:
        known.append(say("a magnitude of {value}", value=_given(magnitude, "g")))
    if (depth := settings.get("depth_km") or _assumed(result).get("depth_km")) is not None:
        known.append(say("a depth of {value} km", value=_given(depth, "g")))
    if settings.get("setting") and result.misfit is None:
        known.append(say("a source {where}", where=names.setting_name(settings["setting"], say)))
    if known:
        yield say("We assumed {known}.", known=say(", ").join(known))
        if any(np.size(settings.get(name) or 0) == 2 for name in ("magnitude", "depth_km")):
            yield say("A range is taken to hold 95 % of the prior probability.")
    if settings.get("area") or "area" in inputs:
        yield say("The search was confined to a given area.")
    if result.misfit is not None:
        return
    if settings.get("prior") == "seismicity":
        yield say("The prior on position favours places of high present-day seismicity.")
    elif settings.get("prior") == "flat":
        yield say("The prior on position takes no account of present-day seismicity.")
    if "faults" in inputs:
        yield say("Places near mapped faults were favoured.")
    if not names.only_crustal(result):
        if not settings.get("setting"):
            yield say(
                "Crustal, interface and intraslab sources were all allowed, each with its own "
                "depth and, where the relation has them, its own coefficients."
            )
        strasser = work("strasser2010").cited(say)
        yield say("The sizes of subduction sources follow {strasser}.", strasser=strasser)
    elif not settings.get("setting"):
        yield say("The source was modelled as crustal.")
    if any(test.called_for and test.kind != "second source" for test in result.comparisons):
        yield say("A raised background was included, from counts made before the main shock.")
    if chain := result.convergence:
        yield say(
            "The posterior of the centre was computed on a grid, and the other parameters were "
            "sampled by MCMC with the code of {emcee}, to an effective sample size of {size}.",
            emcee=work("emcee").cited(say),
            size=rounded(chain.effective_sample_size),
        )
        if not chain.converged:
            yield say("The chain did not converge.")
    else:
        yield say("The posterior was computed on a coarse grid.")


def _position(result: Solution, say: Say) -> Iterator[str]:
    wide, half = names.region_area(result, 0.9), names.region_area(result, 0.5)
    if names.nothing_felt(result) or verdict.unlocated(result):
        yield say(
            "The data do not locate the source: the 90 % region of its centre, {wide}, mostly "
            "reflects the prior.",
            wide=wide,
        )
        return
    where = beside_a_site(result, result.latitude, result.longitude, say)
    yield say("The centre of the source region is estimated at {where}.", where=where)
    if result.misfit is None:
        yield say(
            "Its 50 % and 90 % credible regions cover {half} and {wide}.", half=half, wide=wide
        )
        for mode in verdict.other_modes(result)[:2]:
            yield say(
                "A position near {where} is also possible, with a probability of {chance}.",
                where=place(mode.latitude, mode.longitude, say),
                chance=percent(mode.probability),
            )
    else:
        yield say("When the sites are resampled, 90 % of the solutions fall in {wide}.", wide=wide)
    if verdict.one_sided(result):
        yield say(
            "The sites all lie to one side (an azimuthal gap of {gap:.0f}°), so the distance to "
            "the source is poorly constrained.",
            gap=result.checks["azimuthal_gap_deg"],
        )
    if verdict.contradictory(result):
        yield say("The felt counts and the main shock's effects disagree; this is a compromise.")
    if second := result.second:
        where = place(second.latitude, second.longitude, say)
        yield say("The data call for a second source, near {where}.", where=where)
    if there := result.reference:
        inside = result.surface.level_at(there.latitude, there.longitude) <= 0.9
        yield say(
            "The {name}, which was not used, lies {km:.0f} km away, {side} the 90 % region.",
            name=names.reference_name(result, say),
            km=result.distance_to_km(there.latitude, there.longitude),
            side=say("inside") if inside else say("outside"),
        )


def _source(result: Solution, say: Say) -> Iterator[str]:
    if names.nothing_felt(result) or verdict.unlocated(result):
        return
    if result.magnitude is not None:
        value, ends = names.magnitude_text(result)
        yield say("The magnitude is {value} (90 % interval {ends}).", value=value, ends=ends)
    if (source := result.source) and verdict.length_measured(result):
        yield say(
            "The source region is about {length} km long (90 % interval {ends} km).",
            length=rounded(source.length_km),
            ends=span(result.parameters["length_km"]),
        )
    if not (names.only_crustal(result) or _settings(result).get("setting")):
        chances = result.setting_probabilities
        likeliest = max(chances, key=lambda setting: chances[setting])
        yield say(
            "The source is {where} with a probability of {chance}.",
            where=names.setting_name(likeliest, say),
            chance=percent(chances[likeliest]),
        )


def _robustness(result: Solution, say: Say) -> Iterator[str]:
    if names.nothing_felt(result) or verdict.unlocated(result):
        return
    if trials := tried(result):
        yield say(
            "Changing the fixed assumptions one at a time ({count} trials) moved the centre by "
            "up to {km:.0f} km.",
            count=len(trials),
            km=max(trial["shift_km"] for trial in trials),
        )
    if topics := weighty_topics(result, say):
        yield say("The result is sensitive to {topics}.", topics=say(", ").join(topics))
