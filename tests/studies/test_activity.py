"""Seismicity through time: known scenarios, brute force, error rates and a real swarm."""

import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy.optimize import minimize
from scipy.special import xlogy

from felt_inverse.errors import InputError
from felt_inverse.output.text.studies.activity import answer as answer_of
from felt_inverse.records.calendar.dates import format_time, parse_time
from felt_inverse.records.calendar.hours import DAWN, DUSK, clock
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.records.jma.window import felt_tables
from felt_inverse.studies.activity import analyse_activity
from felt_inverse.studies.activity.changes import _kind, find_blocks, partition
from felt_inverse.studies.activity.day_night import compare_day_night
from felt_inverse.studies.activity.decay import STEADY, _integrals, fit_decay
from felt_inverse.studies.activity.series import Series
from felt_inverse.studies.runner import Runner
from felt_inverse.studies.simulation import simulate

JOGAN = 2038650
NEAR = pd.DataFrame({"site": ["near"], "latitude": [35.05], "longitude": [136.0]})


def sharp(days, length):
    return Series(days, days + 1e-5, np.ones(len(days)), np.array([[0.0, length]]))


def omori_days(rng, k=30.0, c=0.05, p=1.15, length=100.0):
    whole = (c ** (1 - p) - (length + c) ** (1 - p)) / (p - 1)
    so_far = rng.uniform(0, whole, rng.poisson(k * whole))
    decay = (c ** (1 - p) - so_far * (p - 1)) ** (1 / (1 - p)) - c
    return np.concatenate([decay, rng.uniform(0, length, rng.poisson(0.2 * length))])


def diary(days, site="Tagajo", letters=19):
    return pd.DataFrame({"site": site, "time": [format_time(JOGAN + d)[:letters] for d in days]})


mentions = st.tuples(st.floats(0, 50), st.floats(1e-5, 40), st.integers(1, 500))


@given(st.lists(mentions, min_size=1, max_size=20), st.floats(0, 100))
def test_a_mention_is_spread_evenly_over_its_time(rows, day):
    start, length, shocks = np.array(rows, dtype=float).T
    series = Series(start, start + length, shocks, np.array([[0.0, 100.0]]))
    expected = shocks @ np.clip((day - start) / length, 0, 1)
    assert series.felt_by(np.array([day]))[0] == pytest.approx(expected, abs=0.02)


@given(st.lists(st.integers(0, 40), min_size=1, max_size=7))
def test_the_partition_is_the_best_of_all(counts):
    felt, exposure = np.array(counts, dtype=float), np.linspace(1, 2, len(counts))

    def score(edges):
        shocks, days = (np.add.reduceat(each, edges[:-1]) for each in (felt, exposure))
        return (xlogy(shocks, shocks / days) - 3).sum()

    inner = range(1, len(counts))
    every = (cuts for n in range(len(counts)) for cuts in itertools.combinations(inner, n))
    best = max(score([0, *cuts, len(counts)]) for cuts in every)
    assert score(partition(felt, exposure, 3)) == pytest.approx(best)


@pytest.mark.parametrize("per_day", [0.2, 20])
def test_a_steady_rate_is_seldom_split_and_a_trebling_is_found(per_day):
    rng, edges = np.random.default_rng(0), np.arange(201.0)
    steady = [rng.uniform(0, 200, rng.poisson(200 * per_day)) for _ in range(60)]
    assert sum(len(find_blocks(sharp(d, 200), edges, STEADY).felt) > 1 for d in steady) <= 3
    step = np.concatenate([steady[0], rng.uniform(100, 200, round(200 * per_day))])
    assert find_blocks(sharp(step, 200), edges, STEADY).edges == pytest.approx(
        [0, 100, 200], abs=15
    )


def test_the_fit_is_ogatas_maximum_likelihood():
    days = omori_days(np.random.default_rng(1), k=300)

    def misfit(values):
        k, c, p, background = np.exp(values)
        total = k * (c ** (1 - p) - (100 + c) ** (1 - p)) / (p - 1) + 100 * background
        return total - np.log(background + k * (days + c) ** -p).sum()

    k, c, p, _ = np.exp(minimize(misfit, np.log([200, 0.1, 1.2, 0.2]), method="Nelder-Mead").x)
    curve = fit_decay(sharp(days, 100), 0.0, np.random.default_rng(0)).curve
    assert curve.p == pytest.approx(p, abs=0.015)
    assert (curve.k, curve.c_days) == pytest.approx((k, c), rel=0.08)


def test_the_decay_is_integrated_exactly_decades_after_the_main_shock():
    found = _integrals(np.array([3.0]), np.array([1e-4]), np.array([[20_000.0, 20_001.0]]))
    assert found.item() * 20_000.5**3 == pytest.approx(1)


@pytest.mark.parametrize("by_day", [False, True])
def test_the_intervals_hold_the_truth_about_nine_times_in_ten(by_day):
    rng, truth, held = np.random.default_rng(2), {"p": 1.15, "k": 30, "c_days": 0.05}, []
    widths = []
    for _ in range(24):
        series = sharp(omori_days(rng), 100)
        if by_day:
            series = Series(series.start // 1, series.start // 1 + 1, series.shocks, series.watched)
        found = fit_decay(series, 0.0, rng).intervals
        held.append([found[name].low <= value <= found[name].high for name, value in truth.items()])
        widths.append(found["p"].high - found["p"].low)
    assert np.median(widths) < 0.7
    assert np.mean(held, axis=0).min() >= 0.75


@pytest.mark.parametrize("kind", ["swarm", "aftershocks"])
def test_forty_shocks_tell_a_swarm_from_aftershocks(kind):
    rng = np.random.default_rng(6)
    shares = rng.random((20, 40))
    days = 12 * shares if kind == "swarm" else 0.05 * np.expm1(shares * np.log1p(12 / 0.05))
    assert sum(_kind(sharp(each, 12), 0, 12) == kind for each in days) >= 17


def test_day_and_night_are_even_in_clusters_and_uneven_for_a_sleeper():
    rng, alarms = np.random.default_rng(3), 0
    for _ in range(40):
        days = np.repeat(rng.uniform(0, 59, 40), 8) + rng.exponential(0.02, 320)
        alarms += compare_day_night(sharp(days, 60), JOGAN, 38.3, 141, STEADY).p_value < 0.05
    assert alarms <= 5
    days = rng.uniform(0, 60, 3000)
    dawn, dusk = (
        np.array([clock(JOGAN + int(d), at, 38.3, 141) for d in days]) for at in (DAWN, DUSK)
    )
    noticed = ((dawn < JOGAN + days) & (JOGAN + days < dusk)) | (rng.random(3000) < 0.5)
    found = compare_day_night(sharp(days[noticed], 60), JOGAN, 38.3, 141, STEADY)
    assert 0.4 < found.ratio.low < 0.5 < found.ratio.high < 0.6


def test_a_diary_of_869_with_days_only():
    days = 20 + omori_days(np.random.default_rng(4), k=300)
    found = analyse_activity(diary([3, 11, *days], letters=10), maps=False)
    assert found.main_shock == "0869-08-02T00:00:00"
    assert found.omori.p[0] == pytest.approx(1.15, abs=0.12)
    assert found.rates.shocks.sum() == pytest.approx(len(days) + 2)
    assert found.rates.set_index("start").shocks["0869-08-03T00:00:00"] == (days // 1 == 21).sum()
    assert found.day_night.empty
    assert found.changes.empty


def at_one_site(**scenario):
    made = simulate(NEAR, (35, 136), days=100, productivity=100, **scenario)
    found = analyse_activity(made.reports, start="2000-01-01", end="2000-04-09", maps=False)
    days = (
        found.episodes[end].map(parse_time).str[0] - found.records.origin
        for end in ("start", "end")
    )
    return found, list(zip(found.episodes.kind, *days, strict=True))


def test_a_swarm_is_a_swarm_and_has_no_decay():
    found, episodes = at_one_site(scenarios=["swarm", "background"], swarm_days=(40, 60))
    assert episodes == [("swarm", pytest.approx(41, abs=3), pytest.approx(59, abs=3))]
    assert found.main_shock is None
    assert (found.changes.kind.iloc[0], found.changes.kind.iloc[-1]) == ("rise", "fall")


def test_a_swarm_among_aftershocks_does_not_bend_their_decay():
    found, episodes = at_one_site(scenarios=["aftershocks", "swarm"], swarm_days=(40, 60))
    assert episodes == [("swarm", pytest.approx(41, abs=3), pytest.approx(59, abs=3))]
    fit = found.omori.iloc[0]
    assert fit.p == pytest.approx(1.05, abs=0.2)
    assert fit.days_left_out == pytest.approx(18, abs=5)


def test_quiescence_is_quiet():
    _, episodes = at_one_site(scenarios="quiescence", background_rate=20_000, quiet_days=(50, 80))
    assert episodes == [("quiet", pytest.approx(50, abs=4), pytest.approx(80, abs=4))]


@pytest.mark.parametrize("kind", ["gaps", "coverage"])
def test_a_known_gap_is_not_quiet(kind, tmp_path):
    days = np.random.default_rng(5).uniform(0, 100, 300)
    diary(days[(days < 40) | (days >= 70)]).to_csv(path := tmp_path / "diary.csv", index=False)
    assert analyse_activity(path, maps=False).episodes.kind.tolist() == ["quiet"]
    first, last = ([40], [69]) if kind == "gaps" else ([0, 70], [39, 99])
    table = diary(first, letters=10).assign(time_end=diary(last, letters=10).time)
    if kind == "coverage":
        table.to_csv(tmp_path / "diary-coverage.csv", index=False)
    found = analyse_activity(path, gaps=table if kind == "gaps" else None, maps=False)
    assert found.episodes.empty
    assert found.rates.per_day.isna().sum() == 30


@pytest.fixture(scope="module")
def moving():
    return simulate(scenarios="migration", migrate_to=(35.8, 136), productivity=600, days=90)


def test_the_windows_follow_a_migration(moving):
    period = {"start": "2000-01-01", "end": "2000-03-30", "window_days": 30}
    found = analyse_activity(moving.reports, moving.counts, top=1, runner=Runner(1), **period)
    truth = moving.catalogue.groupby(moving.catalogue.day // 30).latitude.mean()
    assert found.windows.latitude.to_numpy() == pytest.approx(truth.to_numpy(), abs=0.15)
    assert np.diff(found.windows.latitude).min() > 0.1
    january = moving.reports[moving.reports.time < "2000-01-31"].site.value_counts()
    sites = found.solution(0).sites.set_index("site")
    assert sites.observed_low.to_dict() == {key: january.get(key, 0) for key in moving.counts.site}


def test_a_site_of_unknown_count_is_not_a_zero(moving):
    extra = pd.DataFrame({"site": ["lost"], "latitude": [35.4], "longitude": [136.0]})
    found = analyse_activity(moving.reports, pd.concat([moving.counts, extra]), top=1, maps=False)
    assert "lost" not in found.records.network.sites.site
    assert "lost: no reports" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": "1900-01-01", "end": "1900-02-01"}, "Its reports run from 0869"),
        ({"start": "1900-01-01"}, "start before the end"),
        ({"main_shock": "yesterday"}, "main shock: "),
        ({"main_shock": "1900-01-01"}, "after the period's end"),
        ({"site": "Edo"}, "busiest are Tagajo"),
        ({"sites": NEAR}, "lacks: Tagajo"),
        ({"gaps": diary([1], site="Edo")}, "lacks: Edo"),
        ({"bin_days": 1e-4}, "longer bins"),
        ({"maps": False, "window_days": 3}, "turned off"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        analyse_activity(diary(range(30)), **arguments)


def test_the_answer_names_the_decay_the_swarm_and_the_move():
    options = {"productivity": 200, "window_days": 60, "random_sites": 30}
    elsewhere = {"swarm_at": (35.6, 136.6), "swarm_days": (40, 50)}
    made = simulate(scenarios=("aftershocks", "swarm"), **elsewhere, **options)
    study = {"main_shock": "2000-01-01T00:00", "window_days": 20, "runner": Runner(1)}
    found = analyse_activity(made.reports, made.counts, **study)
    said = answer_of(found)
    assert said.startswith("The shaking decays as aftershocks from 2000-01-01 (p = ")
    assert re.search(r"apart from one swarm from 2000-02-1\d to 2000-02-(19|2\d)", said)
    assert (found.shift.km, found.shift.azimuth_deg) == pytest.approx((86, 39), abs=25)
    regions = found.to_geodataframe("regions")
    assert regions.contains(found.to_geodataframe()).all()

    made = simulate(**options)
    still = analyse_activity(made.reports, made.counts, **study)
    assert still.shift is None
    assert "nothing else stands out.\nThe 3 windows show no" in answer_of(still)


def test_one_report_is_enough_for_the_command(run, tmp_path):
    diary([0], letters=10).to_csv(tmp_path / "one.csv", index=False)
    done = run("activity", tmp_path / "one.csv", "--out", tmp_path / "out")
    said = done.stderr
    assert done.stdout.startswith("Too few shocks were felt")
    assert "no fits" in said
    assert "no maps" in said
    assert pd.read_csv(tmp_path / "out" / "rates.csv").per_day.tolist() == [1]


def test_the_command(run_json, tmp_path):
    made, out = (
        simulate(random_sites=5, productivity=200, start="0869-07-13T20:00"),
        tmp_path / "out",
    )
    made.reports.assign(site="<b>$" + made.reports.site).to_csv(tmp_path / "r.csv", index=False)
    options = ["--main-shock", "貞観11年5月26日 20:00", "--window", 16, "--top", 1, "--workers", 1]
    answer = run_json("activity", tmp_path / "r.csv", *options, "--out", out)
    assert answer == json.loads((out / "activity.json").read_text("utf-8"))
    assert answer["main_shock"] == "0869-07-13T20:00:00"
    assert answer["omori"][0]["p"] == pytest.approx(1.05, abs=0.25)
    page = (out / "report.html").read_text("utf-8")
    assert "&lt;b&gt;$S" in page
    assert "<b>$" not in page
    assert {path.stem for path in out.glob("*.png")} == {"rates", "omori", "windows", "track"}


def test_the_miyakejima_swarm_and_its_move_to_the_north_west(data):
    bulletin, stations = (
        read_bulletin(data / "jma" / "i2000.zip"),
        read_stations(data / "jma" / "code_p.dat"),
    )
    tables = felt_tables(
        bulletin, stations, "2000-05-01", 214, centre=(34.2, 139.3), radius_km=100, partial=False
    )
    found = analyse_activity(tables.reports, tables.counts, start="2000-05-01", top=3, maps=False)
    swarms = found.episodes[found.episodes.shocks > 500]
    assert swarms.kind.tolist() == ["swarm"] * 3
    assert set(swarms.start.str[:10]) == {"2000-06-26", "2000-06-27"}
    assert not found.day_night.uneven.any()
    period = {"start": "2000-06-26", "end": "2000-07-03", "window_days": 2, "step_days": 6}
    first, last = analyse_activity(
        tables.reports, tables.counts, top=1, **period
    ).windows.itertuples()
    assert last.longitude < first.longitude - 0.05


def test_a_later_burst_does_not_pass_for_the_main_shock():
    made = simulate(
        scenarios=("aftershocks", "swarm", "background"),
        days=90,
        swarm_days=(40, 55),
        swarm_at=(35.4, 136.5),
    )
    found = analyse_activity(made.reports, made.counts, maps=False)
    assert found.main_shock.startswith("2000-01-01")
