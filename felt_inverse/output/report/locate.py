"""The report of a located source."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from felt_inverse.inversion.result import Solution
from felt_inverse.output.figures import scene
from felt_inverse.output.figures.charts import parameter_name
from felt_inverse.output.figures.maps import plot_map
from felt_inverse.output.figures.style import figure_bytes, figure_of
from felt_inverse.output.report import page
from felt_inverse.output.report.map import interactive_map
from felt_inverse.output.report.page import Section
from felt_inverse.output.report.references import result_references
from felt_inverse.output.text.answer import answer, headline_numbers
from felt_inverse.output.text.words import Say, percent, place, rounded, speaker


def result_page(
    result: Solution,
    charts: Mapping[str, Figure],
    language: str,
    damage: Sequence[Markup] = (),
    damage_works: Sequence[tuple[str, str]] = (),
    *,
    sections: Sequence[Section] = (),
) -> page.Page:
    """The page, given the result's charts, and any blocks about damage with the works they use.

    The caller's own ``sections`` follow the table of sites.
    """
    say = speaker(language)
    opening = [
        page.headline(headline_numbers(result, language)),
        page.facts(answer(result, language)),
        page.warnings(result.warnings, say),
    ]
    cited = result_references(result, say, damage_works)
    parts = [
        Section(say("Answer"), opening),
        Section(say("Map"), [interactive_map(result, language)]),
        Section(say("Candidates"), list(_candidates(result, say))),
        Section(say("Sites", context="fit"), list(_sites(result, charts, say))),
        *sections,
        Section(say("Parameters"), list(_parameters(result, charts, say))),
        Section(say("Damage"), damage),
        Section(say("Settings"), list(_settings(result.provenance, say))),
        Section(say("What to cite"), [page.facts(cited)]),
    ]
    subtitle = say(
        "The source as felt-inverse locates it, by the {method} method", method=result.method
    )
    title = result.title or say("Where the earthquake was")
    return page.Page(title, parts, language, subtitle)


def notebook_html(result: Solution) -> str:
    """The answer, the map and the warnings, with no script and no style that could leak."""
    picture = figure_bytes(figure_of(plot_map(result)), "png", dpi=110)
    address = page.data_address(picture, "png")
    return page.render("notebook.html", result=result, answer=answer(result), address=address)


def _candidates(result: Solution, say: Say) -> Iterator[Markup]:
    if (ranked := result.candidates) is None:
        return
    columns = {
        say("Candidate"): ranked["name"],
        say("Place"): [place(r.latitude, r.longitude, say) for r in ranked.itertuples()],
        say("ln Bayes factor"): ranked["log_bayes_factor"],
        say("Probability"): ranked["probability"].map(percent),
    }
    yield page.table(pd.DataFrame(columns))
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
    for kind, rows in result.sites.groupby("kind", sort=False):
        rows = rows.sort_values("distance_km", kind="stable")
        ends = rows["predicted_low"], rows["predicted_high"]
        columns = {
            say("Site"): rows["name"],
            say("Distance, km"): rows["distance_km"].round().astype(int),
            say("Observed"): scene.observed_text(rows),
            say("Predicted"): rows["predicted"].round(2),
            say("90 % range"): list(map(scene.predicted_range, *ends)),
            say("Influence, km"): rows["influence_km"].map("{:.1f}".format, na_action="ignore"),
            say("Check"): rows["odd"].map({True: say("at odds"), False: ""}),
            say("Source", context="document"): rows["source"],
        }
        table = pd.DataFrame(columns)
        yield page.heading(scene.kind_name(kind, say))
        yield page.table(table.loc[:, (table.notna() & (table != "")).any()])


def _parameters(result: Solution, charts: Mapping[str, Figure], say: Say) -> Iterator[Markup]:
    captions = {
        "parameters": say("The distribution of each parameter, with its median and 90 % interval."),
        "chain": say(
            "The walkers' median and 90 % range along the MCMC. A level band has settled."
        ),
    }
    figures = [page.figure(charts[name], text) for name, text in captions.items() if name in charts]
    rows = []
    for name, interval in result.parameters.items():
        form = {"latitude": ".2f", "longitude": ".2f", "strike_deg": ".0f"}.get(name)
        values = (interval.median, interval.low, interval.high)
        texts = [format(value, form) if form else rounded(value) for value in values]
        rows.append((parameter_name(name, say), *texts))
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
        time, size = max(chain.autocorrelation_time.values()), rounded(chain.effective_sample_size)
        text = say("Converged. ")
        if not chain.converged:
            text = say("Did not converge. ")
        text += say(
            "{walkers} walkers ran {steps:,} steps after {burn_in} of burn-in and accepted "
            "{acceptance:.0f} % of moves. The longest autocorrelation time is {time:.0f} steps, "
            "and the effective sample size {size}. The grid's 90 % region holds "
            "{inside_grid_region:.0f} % of the chain.",
            walkers=chain.walkers,
            steps=chain.steps,
            burn_in=chain.burn_in,
            acceptance=100 * chain.acceptance,
            time=time,
            size=size,
            inside_grid_region=100 * chain.inside_grid_region,
        )
    yield "MCMC", text
    chance = f"{result.checks['predictive_p_value']:.2f}"
    yield (
        say("Overall fit"),
        say(
            "Predictive p-value {chance}. Under 0.01 means that the model fits poorly.",
            chance=chance,
        ),
    )


def _settings(provenance: Mapping[str, Any], say: Say) -> Iterator[Markup]:
    if not provenance:
        return
    relation, fitted = provenance["relation"], provenance.get("parameters")
    yield page.facts(
        [
            *(
                (
                    say("Input: {kind}", kind=kind),
                    f"{file['name']}, SHA-256 {file['sha256']}",
                )
                for kind, file in provenance["inputs"].items()
            ),
            (say("Relation"), f"{relation['name']}. {relation['note']}"),
            (say("Options"), page.listed(provenance["settings"])),
            (say("Prior"), page.listed(provenance["prior"])),
            *([(say("Model"), page.listed(fitted))] if fitted else []),
            (say("Seed"), str(provenance["seed"])),
            (say("Version"), f"felt-inverse {provenance['version']}"),
        ]
    )
    note = say(
        "A pair in the prior is a mean and a standard deviation. result.json holds every setting."
    )
    yield page.paragraph(note, small=True)
