"""Synthetic records follow the laws that they claim, agree with each other, and can be located."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import distance_km
from felt_inverse.records.observations.counts import read_counts
from felt_inverse.records.observations.intensities import read_intensities
from felt_inverse.records.observations.reports import read_reports
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.simulation import simulate


def test_aftershock_times_follow_omori_and_magnitudes_gutenberg_richter():
    shocks = simulate(productivity=100, omori=(1, 0.1), b=1.1, days=100, random_sites=1).catalogue
    assert stats.kstest(np.log1p(shocks.day / 0.1) / np.log1p(1000), "uniform").pvalue > 0.01
    assert np.log10(np.e) / (shocks.magnitude.mean() - 2) == pytest.approx(1.1, abs=0.03)
    assert ((shocks.magnitude >= 4) & (shocks.day <= 30)).sum() == pytest.approx(100, abs=30)


def test_counts_average_to_the_tabulated_expectation():
    sites = pd.DataFrame({"site": range(40), "lat": np.repeat([35.2, 35.6], 20), "lon": 136.0})
    source = {"source": (35, 136), "length_km": 0, "productivity": 100}
    counts = [simulate(sites, seed=seed, **source).counts for seed in range(12)]
    places = read_counts(counts[0]).sites
    expected = expected_counts(get_relation(), Source(35, 136), places, productivity=100)
    found = pd.concat(counts).groupby("latitude")["count"].mean()
    assert found.to_numpy() == pytest.approx(expected[[0, -1]], rel=0.15)


def test_a_point_is_a_point_and_an_extended_source_lies_along_its_strike():
    point = simulate(length_km=0, random_sites=1).catalogue
    assert distance_km(35, 136, point.latitude, point.longitude).max() < 0.001
    line = simulate(length_km=90, width_km=0, strike_deg=90, random_sites=1).catalogue
    assert np.ptp(line.latitude) < 0.01
    assert distance_km(35, line.longitude.min(), 35, line.longitude.max()) == pytest.approx(
        90, abs=2
    )


def test_a_long_rupture_shakes_the_site_at_its_end_harder_than_one_abreast():
    sites = pd.DataFrame(
        {"site": range(200), "lat": np.repeat([35.9, 35], 100), "lon": np.repeat([136, 137.1], 100)}
    )
    made = simulate(sites, (35, 136), length_km=200, width_km=10, productivity=0)
    end, abreast = read_intensities(made.intensities).high.reshape(2, -1).mean(axis=1)
    assert end > abreast + 0.5


def test_swarm_migration_and_quiescence():
    common = {"days": 100, "random_sites": 1}
    swarm = simulate(scenarios="swarm", swarm_days=(20, 40), swarm_at=(36, 137), **common)
    assert swarm.intensities is None
    assert stats.kstest(swarm.catalogue.day, stats.beta(2, 2, 20, 20).cdf).pvalue > 0.01
    assert swarm.catalogue.latitude.mean() == pytest.approx(36, abs=0.01)
    moving = simulate(scenarios="migration", migrate_to=(36, 136), **common).catalogue
    assert np.polyfit(moving.day, moving.latitude, 1) == pytest.approx([0.01, 35], rel=0.03)
    quiet = simulate(scenarios="quiescence", quiet_days=(50, 100), background_rate=400, **common)
    late = quiet.catalogue.day >= 50
    assert late.sum() / (~late).sum() == pytest.approx(0.1, abs=0.02)


def test_the_background_column_is_the_count_to_expect():
    counts = simulate(scenarios="background", background_rate=1500, days=200).counts
    assert counts["count"].sum() == pytest.approx(counts.background.sum(), rel=0.2)
    assert np.corrcoef(counts["count"], counts.background)[0, 1] > 0.8


def test_a_counts_table_lends_its_thresholds():
    sites = pd.DataFrame(
        {"site": ["a", "b"], "lat": 35.1, "lon": 136, "count": 0, "threshold": [1, 4]}
    )
    reports = simulate(sites, productivity=300).reports
    assert reports.groupby("site").intensity.min().tolist() == ["1", "4"]


def test_the_command_writes_labelled_tables_that_locate_reads(run, run_json, tmp_path):
    options = ["--source", "-17.5,179.9", "--start", "0869-07-09 Julian", "--productivity", 80]
    answer = run_json("simulate", *options, "--out", tmp_path / "a")
    assert answer["synthetic"]
    assert answer == json.loads((tmp_path / "a" / "simulation.json").read_text("utf-8"))
    paths = [tmp_path / "a" / f"{name}.csv" for name in ("counts", "reports", "intensities")]
    counts, reports = read_counts(paths[0]), read_reports(paths[1])
    assert [(reports.sites.site == key).sum() for key in counts.sites.site] == counts.low.tolist()
    assert 2038650 <= reports.start_day.min() < reports.start_day.max() <= 2038680
    result = felt_inverse.locate(*paths, mcmc=False)
    assert set(result.sites.source) == {"synthetic"}
    assert result.distance_to_km(-17.5, 179.9) < 25

    for folder, seed in (("b", 0), ("c", 1)):
        run("simulate", *options, "--seed", seed, "--out", tmp_path / folder)
    first, same, other = ((tmp_path / each / "reports.csv").read_bytes() for each in "abc")
    assert first == same != other


def test_saving_replaces_a_simulation_whole_and_never_a_real_table(tmp_path):
    simulate().save(tmp_path)
    swarm = simulate(scenarios="swarm")
    assert swarm.save(tmp_path) == sorted(path.name for path in tmp_path.glob("[!.]*"))
    (tmp_path / "counts.csv").write_text(real := "site,count\nEdo,80\n")
    with pytest.raises(InputError, match="not from a simulation"):
        swarm.save(tmp_path)
    assert (tmp_path / "counts.csv").read_text() == real


def test_no_shocks_at_all_is_a_table_of_zeros():
    made = simulate(scenarios="swarm", productivity=0)
    assert made.reports.empty
    assert made.counts["count"].tolist() == [0] * 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenarios": "storm"}, "not a scenario"),
        ({"swarm_days": (1, 2)}, "swarm or migration"),
        ({"scenarios": "swarm", "swarm_days": (9, 2)}, "then a later one"),
        ({"scenarios": "swarm", "swarm_days": (40, 50)}, "past the record"),
        ({"omori": (1, 0)}, "omori"),
        ({"productivity": 1e9}, "limit"),
        ({"relation": "allen2012"}, "JMA classes"),
        ({"days": 0}, "days"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(**arguments)
