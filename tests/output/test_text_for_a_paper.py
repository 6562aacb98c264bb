"""The assumptions in words, the paragraph to quote, the captions and the references."""

import re
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.output.figures.charts import result_charts
from felt_inverse.output.report.locate import result_page
from felt_inverse.output.report.references import references_section
from felt_inverse.output.text.assumptions import assumption_table, sensitivity
from felt_inverse.output.text.captions import captions
from felt_inverse.output.text.paper import methods_paragraph
from felt_inverse.output.text.words import speaker
from felt_inverse.output.text.works import all_works, own_fit, work, works_in

EN, JA = speaker("en"), speaker("ja")
COUNTS = [40, 9, 2, 5, 2, 7]


def assuming(result, *records):
    return replace(result, provenance=result.provenance | {"assumptions": list(records)})


def record(name, value, *trials):
    keys = ("value", "shift_km", "area_ratio", "magnitude_shift", "matters")
    return {
        "name": name,
        "value": value,
        "trials": [dict(zip(keys, t, strict=True)) for t in trials],
    }


def test_every_assumption_is_named_with_a_flag_or_column_that_exists(awkward, run):
    assert "counting window = 30 days (--window-days)" in awkward.describe()
    assert "Add --sensitivity" in awkward.describe()
    every = assuming(awkward, *awkward.provenance["assumptions"], record("scale", "JMA"))
    every = assuming(every, *every.provenance["assumptions"], record("half_collapsed", "ignore"))
    flags = {cell for cell in assumption_table(every, EN)["Set it with"] if cell.startswith("--")}
    assert len(flags) >= 6
    assert flags | {"--sensitivity"} <= set(re.findall(r"--[\w-]+", run("locate", "--help").stdout))


def test_what_was_fixed_is_told_apart_from_what_was_left_to_the_data(awkward):
    quiet = record("window_days", 30, (0.5, 3.2, 1.1, None, False))
    relation = record("relation", "felt-crustal", ("matsuzaki2006", 2.0, 2.5, -0.34, True))
    depth = record("depth_km", None, (8, 11.0, 1, None, True), (56, 61.4, 1, None, True))
    assert "by more than 3 km" in sensitivity(assuming(awkward, quiet), EN)
    assert sensitivity(assuming(awkward, quiet, relation, depth), EN) == (
        "The answer depends on what is assumed. With the attenuation relation taken as "
        "matsuzaki2006, the centre moves 2 km, the 90 % region's area is × 2.5, the magnitude "
        "changes by -0.3. The regions allow for what is left to the data, but it is worth giving. "
        "With the depth taken as 56 km, the centre moves 61 km."
    )
    assert "depends" not in sensitivity(assuming(awkward, quiet, depth), EN)
    paragraph = methods_paragraph(assuming(awkward, quiet, relation, depth))
    assert "up to 3 km. The result is sensitive to the attenuation relation." in paragraph


def test_the_paragraph_states_what_this_run_was_given(ring):
    options = {"relation": "matsuzaki2006", "magnitude": (6.8, 7.2), "prior": "flat"}
    result = felt_inverse.locate(ring(35, 136, count=COUNTS), mcmc=False, window_days=3, **options)
    text = methods_paragraph(result)
    for part in (
        "felt counts at 6 sites, by Bayesian inversion",
        f"felt-inverse {felt_inverse.__version__}",
        "window is 3 days",
        "relation of Matsuzaki et al. (2006)",
        "a magnitude of 6.8–7.2",
        "takes no account of present-day seismicity",
        f"{result.latitude:.2f}°N, {result.longitude:.2f}°E",
        f"and {float(f'{result.surface.area_km2(0.9):.2g}'):,.0f} km²",
    ):
        assert part in text
    assert "6.8–7.2 that was given, taken as 95 % of a normal" in result.describe()
    assert "MCMC" not in text and "assumed to cover" not in text
    japanese = methods_paragraph(result, "ja")
    assert "松崎・他 (2006)" in japanese and not re.search(r"\bthe\b|です|ます", japanese)


def test_the_paragraph_claims_no_more_than_the_result(awkward, ring):
    assert "assumed to cover 30 days" in methods_paragraph(awkward)
    lost = replace(awkward, checks=awkward.checks | {"area_over_prior": 0.9})
    assert "do not locate" in methods_paragraph(lost) and "°S" not in methods_paragraph(lost)
    point = felt_inverse.locate(ring(35, 136, count=COUNTS), method="residual")
    said = methods_paragraph(point) + "".join(captions(point, ["map", "parameters"], EN).values())
    assert "resampled" in said and not re.search("credible|posterior|prior", said)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_report_lists_every_work_that_it_cites_and_a_caption_for_every_figure(language):
    result, say = (
        felt_inverse.load(Path(__file__).parents[1] / "saved/result-v1"),
        speaker(language),
    )
    charts = result_charts(result, language)
    *_, paper, cite = (
        unescape("".join(each.blocks)) for each in result_page(result, charts, language).sections
    )
    assert all(f"<dt>{name}</dt>" in paper for name in ["map", *charts])
    cited = {key for key, each in all_works().items() if each.cited(say) in paper}
    assert cited == {"ishibe", "utsu1995", "emcee", "wessel1996"}
    assert set(re.findall(r"@\w+\{([\w-]+),", cite)) == cited | {"felt-inverse"}


def test_every_published_relation_has_a_full_reference():
    for relation in felt_inverse.all_relations():
        assert own_fit(relation.citation) or works_in(relation.citation), relation.name
    found = works_in(felt_inverse.get_relation("utsu1986").citation)
    assert [each.key for each in found] == ["utsu1986", "matsuzaki2006"]


def test_bibtex_agrees_with_what_emcee_asks_for():
    import emcee

    ours = work("emcee").bibtex(EN).replace("--", "-")
    theirs = dict(re.findall(r"(\w+) = \{?([\w./: -]+)\}?,?\n", emcee.__bibtex__))
    for name in ("title", "journal", "year", "volume", "pages", "doi"):
        assert re.search(rf"{name} = \{{+{theirs[name]}\}}+,", ours)


def test_an_incomplete_or_unknown_citation_is_never_dressed_up():
    own = "<b>Ours</b>, after Bakun (2005)"
    plain, undated = (
        "".join(references_section([("Relation", citation)], EN).blocks)
        for citation in (own, work("ozawa").cited_as)
    )
    assert "&lt;b&gt;Ours" in plain and "bakun2005" not in plain and "could not verify" not in plain
    assert "Ozawa, I. (no date)" in undated and "could not verify" in undated


def test_a_report_of_many_sites_stays_small(awkward):
    many = awkward.sites.iloc[np.arange(8000) % 6].reset_index(drop=True)
    many = many.assign(site=many.index.astype(str), distance_km=pd.Series(range(8000), dtype=float))
    html = result_page(replace(awkward, sites=many), {}, "en").html()
    assert len(html.encode()) < 1.2e6 and "nearest 1,200 of 8,000 sites" in html
