"""Thinning: its designs and degradations against brute force, and whole studies."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, strategies as st
from scipy.spatial.distance import pdist

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.output.folders.thinning import save_comparison
from felt_inverse.output.text.studies.thinning import answer as answer_of
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.simulation import simulate
from felt_inverse.studies.thinning import goal, thin
from felt_inverse.studies.thinning.degrading import Degradation
from felt_inverse.studies.thinning.designs import Case, Pool
from felt_inverse.studies.thinning.ishibe import compare_methods
from felt_inverse.studies.thinning.study import _mentions

HERE, TRUTH = Runner(1), (35.0, 136.0)
seeds = st.integers(0, 10_000)


@pytest.fixture(scope="module")
def made():
    return simulate(random_sites=40, productivity=300, seed=2)


def scattered(seed, size=60):
    rng = np.random.default_rng(seed)
    return Pool(*rng.uniform(-100, 100, (3, size)), np.arange(0, size, 3)), rng


@given(seeds, st.integers(1, 12), st.sampled_from(["random", "spacing", "places"]))
def test_a_design_gives_distinct_sites_of_the_number_asked(seed, size, design):
    pool, rng = scattered(seed)
    rows = pool.choose(Case(design, size), rng)
    assert len(set(rows)) == size
    assert design != "places" or set(rows) <= set(pool.stand_ins)


@given(seeds, st.floats(5, 150))
def test_a_spacing_is_kept_and_leaves_no_room(seed, km):
    pool, rng = scattered(seed)
    place = pool.east_km + 1j * pool.north_km
    apart = np.abs(place[:, None] - place[rows := pool.choose(Case("spacing", None, km), rng)])
    assert ((apart[rows] < km).sum(axis=1) == 1).all()
    assert (apart.min(axis=1) < km).all()


def test_spacing_by_size_is_wider_than_chance():
    pool, rng = scattered(0)
    points = np.column_stack([pool.east_km, pool.north_km])
    spaced, random = (
        [pdist(points[pool.choose(Case(design, 10), rng)]).min() for _ in range(20)]
        for design in ("spacing", "random")
    )
    assert min(spaced) > max(random)


@given(seeds, st.integers(45, 360))
def test_a_sector_holds_its_sites(seed, width):
    pool, rng = scattered(seed)
    rows = pool.choose(Case("sector", most := pool.most("sector", width), width), rng)
    azimuth = np.sort(np.degrees(np.arctan2(pool.east_km[rows], pool.north_km[rows])))
    assert len(set(rows)) == most
    assert np.diff(azimuth, append=azimuth[0] + 360).max() >= 360 - width


@given(seeds, st.integers(1, 50), st.integers(1, 10))
def test_the_busiest_sites_are_never_kept(seed, size, top):
    pool, rng = scattered(seed)
    rows = pool.choose(Case("without-top", size, top), rng)
    assert len(rows) == size
    assert not set(rows) & set(np.argsort(-pool.log_rate)[:top])


def degrade(made, with_reports, counts=None, **settings):
    counts = counts or read_counts(made.counts)
    mentions = _mentions(read_reports(made.reports), counts) if with_reports else None
    km = distance_km(*TRUTH, counts.sites.latitude, counts.sites.longitude)
    rng = np.random.default_rng(0)
    return Degradation(**settings).apply(counts, mentions, get_relation(), km, rng)


def test_a_higher_threshold_keeps_the_stronger_reports(made):
    strong = made.reports[made.reports.intensity >= "3"]
    counts, reports = degrade(made, True, threshold=3)
    assert counts.low.tolist() == [(strong.site == key).sum() for key in counts.sites.site]
    assert len(reports) == len(strong)
    assert set(counts.threshold) == {2.5}
    assert degrade(made, False, threshold=3)[0].low.sum() == pytest.approx(len(strong), rel=0.25)


def test_a_gap_loses_the_reports_within_it(made):
    counts, _ = degrade(made, True, gaps=0.4)
    time = pd.to_datetime(made.reports.time)
    day = (time - time.min()) / pd.Timedelta(days=1)
    for key, count, spans in zip(counts.sites.site, counts.low, counts.covered, strict=True):
        assert sum(end - start for start, end in spans) == pytest.approx(18)
        assert count == sum(day[made.reports.site == key].between(*span).sum() for span in spans)
    assert degrade(made, False, gaps=0.4)[0].low.sum() == pytest.approx(counts.low.sum(), rel=0.06)


def test_what_is_unnoted_is_lost_all_the_same(made):
    told, untold = (degrade(made, True, gaps=0.4, threshold=3, unnoted=u)[0] for u in (False, True))
    assert untold.low.tolist() == told.low.tolist()
    assert not any(untold.covered)
    assert np.isnan(untold.threshold).all()


@pytest.mark.parametrize("with_reports", [False, True])
def test_missed_shocks_thin_the_counts_and_a_bound_stays_a_bound(made, with_reports):
    whole = read_counts(made.counts)
    high = whole.high + np.resize([np.inf, 10, 0], len(whole))
    counts, _ = degrade(made, with_reports, replace(whole, high=high), missed=(0.3, 0.3))
    assert counts.low.sum() / whole.low.sum() == pytest.approx(0.7, abs=0.03)
    assert np.isinf(counts.high[::3]).all()
    assert (counts.high - counts.low)[1::3].mean() == pytest.approx(7, abs=1.5)
    assert (counts.high == counts.low)[2::3].all()


@pytest.fixture(scope="module")
def study(made):
    return thin(made.counts, (4, 25), 10, TRUTH, runner=HERE)


def test_a_row_is_what_locate_gives_for_those_sites(made, study):
    row = study.table.iloc[-1]
    kept = made.counts[made.counts.site.isin(row.kept.split(";"))]
    result = felt_inverse.locate(kept, mcmc=False)
    assert len(kept) == row.sites == 25
    assert result.distance_to_km(row.latitude, row.longitude) < 3
    assert result.surface.area_km2(0.9) == pytest.approx(row.area90_km2, rel=0.35)
    second, top = sorted(kept["count"])[-2:]
    assert (row.top_count, row.top_ratio) == (top, pytest.approx((top + 0.5) / (second + 0.5)))
    again = study.solution(len(study.table) - 1)
    assert again.distance_to_km(*TRUTH) == pytest.approx(row.error_km, abs=1e-3)
    assert again.region(0.9).contains(shapely.Point(TRUTH[::-1])) == row.covered


def test_more_sites_do_better_and_the_summary_is_of_the_table(study):
    few, many = study.summary.itertuples()
    assert many.error_km < few.error_km
    assert many.area90_km2 < few.area90_km2 / 2
    assert few.error_km == pytest.approx(np.median(study.table.error_km[:10]))
    assert few.coverage90 == study.table.covered[:10].mean()
    for row in study.by_gap.itertuples():
        assert study.table.gap_deg.between(row.gap_from_deg, row.gap_to_deg).sum() == row.runs


def test_subsets_do_not_depend_on_other_cases_or_on_degradation(made, study):
    spoiled = thin(made.counts, 4, 2, TRUTH, missed=(0.1, 0.6), runner=HERE)
    assert spoiled.table.kept.tolist() == study.table.kept[:2].tolist()


@pytest.mark.parametrize(
    ("shares", "met", "sites"),
    [([0.5, 0.9, 1], True, 10), ([0.95, 0.8, 0.9], True, 20), ([0.5, 0.95, 0.8], False, 20)],
)
def test_enough_is_the_size_from_which_all_larger_ones_meet_the_goal(shares, met, sites):
    cases = {"design": "random", "setting": np.nan, "runs": 100, "error_p90_km": 1.0}
    summary = pd.DataFrame({"sites": [5, 10, 20], "within_goal": shares} | cases)
    assert goal.enough(summary)[["met", "sites"]].to_numpy().tolist() == [[met, sites]]


def test_a_goal_is_bracketed_closely(made):
    study = thin(made.counts, draws=10, reference=TRUTH, goal_km=25, runner=HERE)
    (row,) = study.enough.itertuples()
    hits = (study.table.error_km <= 25).groupby(study.table.sites).sum()
    assert hits[row.fewer_sites] < 9 <= hits[row.sites]
    assert row.sites <= max(1.3 * row.fewer_sites, row.fewer_sites + 1)
    assert answer_of(study).startswith(f"{row.sites:.0f} sites chosen at random come within 25 km")
    assert "10 draws are too few" in study.warnings[0]


def imagined_effects(seed, sites, factor):
    """300 runs whose errors have long tails both ways, and shrink where site 0 is kept."""
    rng, size = np.random.default_rng(seed), np.repeat([5, 10, 20], 100)
    kept = [rng.choice(sites, each, replace=False) for each in size]
    km = 900 / size * np.exp(0.5 * rng.standard_t(3, 300)) * [factor ** (0 in k) for k in kept]
    runs = pd.DataFrame({"setting": np.nan, "size": size, "error_km": km})
    return goal.site_effects(runs, kept, pd.DataFrame({"site": range(sites)}))


def test_a_site_that_helps_is_found_and_a_lucky_one_is_not():
    first = imagined_effects(0, 40, 0.4).iloc[0]
    assert (first.site, first.clear) == (0, True)
    assert first.error_factor == pytest.approx(0.4, abs=0.08)
    assert sum(imagined_effects(seed, 800, 1.0).clear.any() for seed in range(40)) <= 2


def test_places_take_their_nearest_stations(made):
    near = made.counts[:3].assign(site=list("abc"), latitude=made.counts.latitude[:3] + 0.001)
    far = pd.DataFrame({"site": ["Edo"], "latitude": [35.69], "longitude": [139.77]})
    places = pd.concat([near, far])[["site", "latitude", "longitude"]]
    study = thin(made.counts, 5, 9, places=places, runner=HERE)
    assert study.table.kept.tolist() == ["S01;S02;S03"]
    said = " ".join(study.warnings)
    assert all(
        words in said for words in ("left out: Edo", "5 sites at historical places", "No reference")
    )
    assert study.reference.latitude == study.full.latitude


def test_reports_and_intensities_follow_their_sites(made):
    others = {"reports": made.reports, "intensities": made.intensities, "gaps": 0.3}
    study = thin(made.counts, 5, 1, TRUTH, runner=HERE, **others)
    sites = study.solution(0).sites
    assert set(sites.kind) == {"counts", "intensities"}
    assert set(sites.site) == set(study.table.kept[0].split(";"))


def test_a_run_with_nothing_to_go_on_is_a_miss(made):
    counts = made.counts[:6].assign(count=[9, 0, 0, 0, 0, 0])
    study = thin(counts, 3, 8, TRUTH, method="residual", runner=HERE)
    blank = study.table.felt_sites == 0
    assert 0 < blank.sum() < len(blank)
    assert study.table.error_km.isna().tolist() == blank.tolist()
    assert not study.table.covered[blank].any()
    assert f"{blank.sum()} runs had nothing" in " ".join(study.warnings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sizes": 41}, "only 40"),
        ({"sizes": (2.5,)}, "whole number"),
        ({"sizes": (0, 5)}, "sizes"),
        ({"draws": 0}, "draws"),
        ({"truth": (136, 35)}, "not a place"),
        ({"truth": (35, -136)}, "from the nearest site"),
        ({"designs": "even"}, "not a design"),
        ({"sizes": 30, "sectors_deg": 10}, "too few sites"),
        ({"sizes": 5, "spacings_km": 10}, "not both"),
        ({"missed": 30}, "such as 0.3"),
        ({"unnoted": True}, "neither was given"),
        ({"goal_km": 0}, "goal_km"),
        ({"radius_km": 0.1}, "radius"),
    ],
)
def test_bad_arguments(made, arguments, message):
    with pytest.raises(InputError, match=message):
        thin(made.counts, **arguments)


def test_the_command(run, run_json, made, tmp_path):
    path, out = tmp_path / "a&b.csv", tmp_path / "out"
    made.counts.assign(site="=" + made.counts.site).to_csv(path, index=False)
    run("thin", path, "--sizes", "99", "--out", out, status=2)
    assert not out.exists()
    options = ["--sizes", 6, "--draws", 3, "--truth", "35,136", "--language", "ja"]
    answer = run_json("thin", path, *options, "--out", out)
    assert answer == json.loads((out / "thinning.json").read_text("utf-8"))
    table = pd.read_csv(out / "thinning.csv")
    assert answer["summary"][0]["error_km"] == pytest.approx(table.error_km.median())
    assert table.kept.str.startswith("'=").all()
    page = (out / "report.html").read_text("utf-8")
    assert "a&amp;b.csv" in page
    assert page.count("<img") == 2


def test_chuetsu_is_found_by_twenty_sites(data):
    counts, truth = data / "sequences" / "chuetsu-2004" / "counts.csv", (37.2902, 138.9058)
    designs = {"designs": "random", "sectors_deg": 45}
    around, aside = thin(counts, 20, 12, truth, runner=HERE, **designs).summary.itertuples()
    assert around.error_km < 30
    assert around.coverage90 > 0.7
    assert around.gap_deg < 180 < 315 <= aside.gap_deg


def test_the_papers_experiment_on_chuetsu(data, tmp_path):
    bulletin = felt_inverse.read_bulletin(data / "jma" / "i2004.zip")
    stations = felt_inverse.read_stations(data / "jma" / "code_p.dat")
    found = compare_methods(bulletin, stations, ["2004-10-23T17:56"], draws=3, runner=HERE)
    # The paper: the least residual nearly coincides with the main shock.
    assert (found.table.query("network == 'full'").drawn_epicentre_km < 15).all()
    thinned = (found.sequences[0].solutions["thinned", m] for m in ("residual", "posterior"))
    assert len({frozenset(each.sites.site) for each in thinned}) == 1
    save_comparison(found, tmp_path)
    assert json.loads((tmp_path / "ishibe.json").read_bytes())["table"][3]["sites"] == 20
    with pytest.raises(InputError, match="no located earthquake at 2008-06-14"):
        compare_methods(bulletin, stations)
