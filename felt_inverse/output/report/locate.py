"""The report of a located source."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures.mapping.overlay import read_overlays
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.figures.style import figure_bytes, figure_of
from felt_inverse.output.report import page
from felt_inverse.output.report.map import interactive_map, listed_sites
from felt_inverse.output.report.page import Section
from felt_inverse.output.report.references import result_references
from felt_inverse.output.text import assumptions, names
from felt_inverse.output.text.answer import answer, headline_numbers
from felt_inverse.output.text.captions import captions
from felt_inverse.output.text.paper import methods_paragraph
from felt_inverse.output.text.words import Say, percent, place, rounded, sentences, speaker


def result_page(
    result: Solution,
    charts: Mapping[str, Figure],
    language: str,
    damage: Sequence[Markup] = (),
    damage_works: Sequence[tuple[str, str]] = (),
    *,
    sections: Sequence[Section] = (),
    overlay: Any = None,
    more_captions: Mapping[str, str] | None = None,
) -> page.Page:
    """The page, given the result's charts, and any blocks about damage with the works they use.

    The caller's own ``sections`` follow the table of sites. ``more_captions`` are those of its
    other figures, by file name.
    """
    say, overlays = speaker(language), read_overlays(overlay)
    (_, where), *rest = answer(result, language, assumptions=False)
    opening = [
        page.lead(where),
        page.headline(headline_numbers(result, language)),
        page.facts(rest),
        page.warnings(result.warnings, say),
    ]
    titles = [each.title for each in overlays if each.title]
    texts = captions(result, ["map", *charts], say, titles) | dict(more_captions or {})
    parts = [
        Section(say("Answer"), opening),
        Section(say("Assumptions"), list(_assumptions(result, say))),
        Section(say("Map"), [interactive_map(result, language, overlay=overlays)]),
        Section(say("Candidates"), list(_candidates(result, say))),
        Section(say("Sites"), list(_sites(result, charts, say))),
        *sections,
        Section(say("Parameters"), list(_parameters(result, charts, say))),
        Section(say("Damage"), damage),
        page.settings_section(result.provenance, say, _model(result.provenance, say)),
        Section(say("For a paper"), list(_for_a_paper(result, texts, say))),
        result_references(result, say, damage_works),
    ]
    method = names.method_name(result.method, say)
    subtitle = say("The source as felt-inverse locates it, by {method}", method=method)
    return page.Page(result.title or say("Where the earthquake was"), parts, language, subtitle)


def notebook_html(result: Solution) -> str:
    """The answer, the map and the warnings, with no script and no style that could leak."""
    picture = figure_bytes(figure_of(plot_map(result)), "png", dpi=120)
    address = page.data_address(picture, "png")
    return page.render("notebook.html", result=result, answer=answer(result), address=address)


def _assumptions(result: Solution, say: Say) -> Iterator[Markup]:
    if not assumptions.recorded(result):
        return
    listed = say("These were assumed, since they were not given.")
    yield page.paragraph(sentences(listed, assumptions.sensitivity(result, say)))
    yield page.table(assumptions.assumption_table(result, say))
    if any(record["trials"] for record in assumptions.recorded(result)):
        yield page.paragraph(assumptions.what_matters(say), small=True)


def _for_a_paper(result: Solution, texts: Mapping[str, str], say: Say) -> Iterator[Markup]:
    yield page.heading(say("Methods and results"))
    yield page.quotation(methods_paragraph(result, say.language))
    note = say(
        "This is filled in from this run. Add where your data come from, and weigh the warnings "
        "at the top."
    )
    yield page.paragraph(note, small=True)
    yield page.heading(say("Captions"))
    yield page.facts(texts.items())
    note = say(
        "--figure-format pdf or svg saves every figure under these names, with text that can be "
        "edited. See also --figure-width, --greyscale and --overlay."
    )
    yield page.paragraph(note, small=True)


def _candidates(result: Solution, say: Say) -> Iterator[Markup]:
    if (ranked := result.candidates) is None:
        return
    columns = {
        say("Candidate"): ranked["name"],
        say("Place"): [place(r.latitude, r.longitude, say) for r in ranked.itertuples()],
        say("ln Bayes factor"): ranked["log_bayes_factor"],
        say("Probability"): ranked["probability"].map(percent),
    }
    yield page.table(columns)
    note = say(
        "Each Bayes factor is against a source anywhere in the search area. The probabilities "
        "suppose that one of the candidates is right."
    )
    yield page.paragraph(note, small=True)


def _sites(result: Solution, charts: Mapping[str, Figure], say: Say) -> Iterator[Markup]:
    fit = say(
        "Observed and predicted against distance. About nine sites in ten should lie in the band; "
        "a lower bound may lie under it."
    )
    if result.misfit is not None:
        fit = say("Observed and predicted against distance.")
    influence = say(
        "The sites with most influence. Check the sources of the first few with most care."
    )
    yield page.side_by_side(
        page.figure(chart, influence if name == "influence" else fit)
        for name, chart in charts.items()
        if name.startswith(("fit", "influence"))
    )
    for kind, rows in listed_sites(result).groupby("kind", sort=False):
        rows, every = rows.sort_values("distance_km", kind="stable"), result.sites["kind"] == kind
        ends = rows["predicted_low"], rows["predicted_high"]
        columns = {
            say("Site"): rows["name"],
            say("Distance, km"): rows["distance_km"].round().astype(int),
            say("Observed"): names.observed_text(rows),
            say("Predicted"): rows["predicted"].round(2),
            say("90 % range"): list(map(names.predicted_range, *ends)),
            say("Influence, km"): rows["influence_km"].map("{:.1f}".format, na_action="ignore"),
            say("Check"): rows["odd"].map({True: say("at odds"), False: ""}),
            say("Source", context="document"): rows["source"],
        }
        table = pd.DataFrame(columns)
        yield page.heading(names.kind_name(kind, say))
        yield page.table(table.loc[:, (table.notna() & (table != "")).any()])
        if len(rows) < every.sum():
            note = say(
                "These are the nearest {shown:,} of {sites:,} sites. result.json has them all.",
                shown=len(rows),
                sites=every.sum(),
            )
            yield page.paragraph(note, small=True)


def _parameters(result: Solution, charts: Mapping[str, Figure], say: Say) -> Iterator[Markup]:
    hints = {
        "parameters": say("The distribution of each parameter, with its median and 90 % interval."),
        "chain": say("The walkers' median and 90 % range along the MCMC. A flat band has settled."),
    }
    figures = [page.figure(charts[name], text) for name, text in hints.items() if name in charts]
    rows = []
    for name, interval in result.parameters.items():
        form = {"latitude": ".2f", "longitude": ".2f", "strike_deg": ".0f"}.get(name)
        values = (interval.median, interval.low, interval.high)
        texts = [format(value, form) if form else rounded(value) for value in values]
        rows.append((names.parameter_name(name, say), *texts))
    headers = [say("Parameter"), say("Median"), "5 %", "95 %"]
    yield page.side_by_side([*figures, page.table(pd.DataFrame(rows, columns=headers))])
    if result.misfit is None:
        note = say(
            "Where the data say little, as few sites do of size, depth and b-value, an interval "
            "reflects the prior. The median position need not be the best centre, which is where "
            "the probability is densest."
        )
        yield page.paragraph(note, small=True)
        yield page.facts(_checks(result, say))


def _checks(result: Solution, say: Say) -> Iterator[tuple[str, str]]:
    text = say("Not run: the parameters are drawn from the grid posterior.")
    if chain := result.convergence:
        numbers = say(
            "{walkers} walkers ran {steps:,} steps after {burn_in} of burn-in and accepted "
            "{acceptance:.0f} % of moves. The longest autocorrelation time is {time:.0f} steps, "
            "and the effective sample size {size}. The grid's 90 % region holds "
            "{inside_grid_region:.0f} % of the chain.",
            walkers=chain.walkers,
            steps=chain.steps,
            burn_in=chain.burn_in,
            acceptance=100 * chain.acceptance,
            time=max(chain.autocorrelation_time.values()),
            size=rounded(chain.effective_sample_size),
            inside_grid_region=100 * chain.inside_grid_region,
        )
        text = sentences(
            say("Converged.") if chain.converged else say("Did not converge."), numbers
        )
    yield "MCMC", text
    text = say(
        "Predictive p-value {chance}. Under 0.01 means that the model fits poorly.",
        chance=f"{result.checks['predictive_p_value']:.2f}",
    )
    yield say("Overall fit"), text


def _model(provenance: Mapping[str, Any], say: Say) -> Iterator[tuple[str, str]]:
    if prior := provenance.get("prior"):
        note = say("A pair is a mean and a standard deviation.")
        yield say("Prior"), f"{page.listed(prior)}. {note}"
    if provenance.get("parameters"):
        yield say("Model"), say("Its fitted constants are in result.json, under provenance.")
