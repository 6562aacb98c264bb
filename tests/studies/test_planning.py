"""Planning, against real inversions with the extra site added."""

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.output.text.studies.planning import locatability_answer, ranking_answer
from felt_inverse.output.text.words import rounded
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.planning import map_locatability, rank_towns
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.simulation import simulate

# Sites along a parallel cannot tell north from south.
LINE = pd.DataFrame(
    {
        "site": list("abcde"),
        "latitude": 35.0,
        "longitude": [135.0, 135.6, 136.0, 136.4, 137.0],
        "count": [8, 30, 45, 30, 8],
    }
)
TOWNS = pd.DataFrame(
    {
        "site": ["far", "=twin", "$north$"],
        "latitude": [40.0, 35.0, 35.35],
        "longitude": [141.0, 136.001, 136.0],
    }
)


@pytest.fixture(scope="module")
def result():
    return felt_inverse.locate(LINE, mcmc=False)


def test_the_town_that_breaks_the_symmetry_comes_first(result):
    towns = rank_towns(result, TOWNS).towns.set_index("site")
    assert towns.index.tolist() == ["$north$", "=twin", "far"]
    assert towns.shrink_percent["far"] < 2
    assert towns.count_low["=twin"] < 45 < towns.count_high["=twin"]


def test_the_expected_shrinking_is_that_of_real_inversions(result):
    rng, areas, town = np.random.default_rng(0), [], TOWNS[2:]
    for draw in result.draws.sample(40, random_state=0).itertuples():
        source = Source(*draw[1:7])
        options = {"productivity": draw.productivity, "b": draw.b}
        mean = expected_counts(get_relation(), source, read_sites(town), **options)
        more = pd.concat([LINE, town.assign(count=rng.poisson(mean * rng.lognormal(0, 0.5)))])
        areas.append(read_inputs(more).problem.solve().surface.area_km2(0.9))
    best = rank_towns(result, town).towns.iloc[0]
    now = result.surface.area_km2(0.9)
    assert best.shrink_percent > 10
    assert best.shrink_percent == pytest.approx(100 * (1 - np.mean(areas) / now), abs=15)


def test_a_town_that_adds_nothing_is_not_recommended(result):
    assert ranking_answer(rank_towns(result, TOWNS[:1]), "en").startswith("No diary from any")


def test_a_shorter_diary_holds_fewer_shocks(result):
    month, hour = (rank_towns(result, TOWNS[2:], window_days=d).towns.iloc[0] for d in (30, 0.01))
    assert hour["count"] < month["count"] / 4
    assert hour.shrink_percent < month.shrink_percent


def test_a_result_from_intensities_alone_is_ranked_with_a_caveat():
    found = felt_inverse.locate(intensities=simulate(random_sites=6).intensities, mcmc=False)
    ranking = rank_towns(found)
    assert ranking.towns.distance_km[0] < 150 < ranking.towns.distance_km.iloc[-1]
    assert "assumed from the magnitude" in " ".join(ranking.warnings)


def test_results_that_cannot_be_ranked(result):
    with pytest.raises(InputError, match="posterior"):
        rank_towns(felt_inverse.locate(LINE, method="residual"))
    with pytest.raises(InputError, match="Use the same"):
        rank_towns(result, relation="matsuzaki2006")


def test_a_source_among_the_sites_is_located_best_even_across_180_degrees():
    sites = simulate(source=(-17, 180), random_sites=15, radius_km=60).counts
    area = (-17.5, 179.5, -16.5, -176.5)
    found = map_locatability(sites, area=area, cells=4, draws=7, runner=Runner(1))
    among, *_, far = found.cells.itertuples()
    assert found.grid("error_km").shape == (1, 4)
    assert (abs(among.longitude), far.longitude) == (180, -177)
    assert among.error_km < 25 < 100 < far.error_km
    assert among.area90_km2 < far.area90_km2 / 5
    assert among.coverage90 > 0.5
    inside, outside = found.summary.itertuples()
    assert (inside.runs, outside.runs, inside.error_km) == (7, 21, among.error_km)
    assert f"typically {rounded(among.error_km)} km" in locatability_answer(found)
    assert found.to_xarray().error_km[0, 3] == far.error_km
    assert len(found.to_geodataframe()) == 4


def test_the_command(run, run_json, result, tmp_path):
    result.save(tmp_path / "result")
    TOWNS.to_csv(towns := tmp_path / "towns.csv", index=False)
    out = ["--out", tmp_path / "out"]
    text = run("plan", "--result", tmp_path / "result", "--towns", towns, *out).stdout
    assert text.startswith("A diary from $north$ would help most")
    assert "'=twin" in (tmp_path / "out" / "town-ranking.csv").read_text("utf-8")
    answer = run_json("plan", towns, "--cells", 2, "--draws", 1, "--workers", 1, *out)
    assert len(answer["cells"]) == len(pd.read_csv(tmp_path / "out" / "locatability.csv")) == 4
    assert "either SITES" in run("plan", status=2).stderr
    assert "どちらか一方" in run("plan", "--language", "ja", status=2).stderr
    assert "--cells" in run("plan", "--result", tmp_path / "result", "--cells", 3, status=2).stderr
    assert "south, west" in run("plan", towns, "--area", "36,135,35,137", *out, status=2).stderr
