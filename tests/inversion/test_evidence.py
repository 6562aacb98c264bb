"""Reports, intensities and collapsed houses, each against a synthetic source."""

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.collapse import collapse_percent
from felt_inverse.forward.seismicity import draw_catalogue, shaking
from felt_inverse.forward.source import Source, along_and_across
from felt_inverse.geo import Plane, distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.relations.registry import get_relation

START = pd.Timestamp("2001-02-03 04:05")


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


def warned(result, words):
    return any(words in each for each in result.warnings)


def reports_of(source, sites, productivity, rng):
    shocks = draw_catalogue(source, rng, productivity=productivity)
    felt = np.vstack([block for _, block in shaking(shocks, sites, get_relation(), rng)])
    share = rng.random(len(shocks))
    days = 0.03 * (1001**share - 1)
    shock, site = np.nonzero(felt >= 1.5)
    return pd.DataFrame(
        {
            "site": sites.site[site],
            "time": (START + pd.to_timedelta(days[shock], "D")).strftime("%Y-%m-%dT%H:%M:%S"),
            "shock": [f"a{n}" for n in shock],
            "intensity": np.minimum(np.rint(felt[shock, site]), 7).astype(int),
        }
    )


def totals(frame, sites, reports, **columns):
    count = reports.site.value_counts().reindex(sites.site, fill_value=0).to_numpy()
    return frame(sites, count=count, **columns)


@pytest.fixture(scope="module")
def sequence(network, frame):
    sites = network()
    reports = reports_of(Source(36, 38, 20, 8, 30), sites, 40, np.random.default_rng(0))
    return totals(frame, sites, reports), reports


def test_reports_are_not_used_twice(sequence):
    counts, reports = sequence
    alone, both = locate(counts), locate(counts, reports)
    assert both.surface.level_at(36, 38) < 0.9
    assert np.array_equal(both.surface.values, alone.surface.values)
    assert len(both.sites) == len(counts)


def test_reports_with_coordinates_are_enough(sequence):
    counts, reports = sequence
    result = locate(reports=reports.merge(counts.drop(columns="count")))
    assert result.distance_to_km(36, 38) < 12
    with pytest.raises(InputError, match="'S0' is not a known place"):
        locate(reports=reports)


def test_more_shocks_do_not_average_away_a_site_term(network, frame):
    sites, areas = network(10), []
    for productivity in (100, 800):
        reports = reports_of(Source(36, 38, 20, 8), sites, productivity, np.random.default_rng(1))
        areas.append(locate(totals(frame, sites, reports), reports).surface.area_km2(0.9))
    assert areas[1] > 0.5 * areas[0]


def test_reports_beyond_the_window_are_not_counted_silently(sequence):
    counts, reports = sequence
    late = pd.concat([reports, reports.head(1).assign(time="2004-01-01T00:00:00", shock="z")])
    assert warned(locate(counts, late), "all of it is taken for one sequence")
    with pytest.raises(InputError, match=r"span 106\d days, and the window 30"):
        locate(counts, late, window_days=30)


def test_a_site_with_only_weak_reports_is_a_zero(sequence):
    counts, reports = sequence
    placed = reports.merge(counts.drop(columns="count"))
    placed.loc[placed.site == "S9", "intensity"] = 1
    sites = locate(reports=placed).sites.set_index("site")
    assert sites.observed["S9"] == "0"


def test_reports_that_disagree_with_a_count_are_named(sequence):
    counts, reports = sequence
    first = reports.index[reports.site == "S0"]
    assert warned(locate(counts, reports.drop(first[3:])), "do not add up to the count at S0")


def intensities_of(sites, magnitude, rng, name=None):
    relation = get_relation(name)
    km = relation.distance_from(distance_km(36, 38, sites.latitude, sites.longitude), 10.0)
    return relation.intensity(magnitude, km, 10.0) + rng.normal(0, 0.35, len(sites))


@pytest.mark.parametrize("method", ["posterior", "bakun-wentworth"])
@pytest.mark.parametrize(("name", "scale"), [(None, "JMA"), ("allen2012", "MMI")])
def test_intensities_give_place_and_magnitude(network, frame, method, name, scale):
    sites = network(40, radius_km=130)
    value = np.rint(intensities_of(sites, 6.0, np.random.default_rng(0), name)).astype(int)
    table = frame(sites, intensity=value, scale=scale)
    result = locate(intensities=table, method=method, relation=name)
    assert result.distance_to_km(36, 38) < 12
    assert result.magnitude == pytest.approx(6.0, abs=0.3)
    assert result.parameters["magnitude"].low < 6.0 < result.parameters["magnitude"].high


def test_bakun_wentworth_is_their_sum(network, frame):
    sites = network(15, radius_km=200)
    value = intensities_of(sites, 6.5, np.random.default_rng(0), "bakun2005").round(1)
    table = frame(sites, intensity=value)
    result = locate(intensities=table, method="bakun-wentworth", relation="bakun2005", depth_km=10)
    km = result.sites.distance_km.to_numpy()
    x = np.hypot(km, 10)
    each = (value + 1.89 + 0.00887 * x + 1.66 * np.log10(x)) / 1.42
    weight = np.where(km < 150, 0.1 + np.cos(np.pi * km / 300), 0.1)
    rms = np.sqrt(((weight * (each.mean() - each)) ** 2).sum() / (weight**2).sum())
    assert (result.magnitude, result.checks["least_misfit"]) == pytest.approx(
        (each.mean(), rms), abs=0.005
    )


def test_felt_and_not_felt_alone_outline_a_source(network, frame):
    sites = network(60, radius_km=150)
    felt = intensities_of(sites, 4.3, np.random.default_rng(0)) >= 0.5
    result = locate(intensities=frame(sites, intensity=np.where(felt, "F", "NF")))
    assert result.distance_to_km(36, 38) < 25
    assert result.surface.level_at(36, 38) < 0.9


def test_a_table_cut_off_at_felt_is_allowed_for_and_one_cut_off_at_damage_warns(network, frame):
    sites, rng = network(400, radius_km=250), np.random.default_rng(0)
    small = frame(sites, intensity=np.rint(intensities_of(sites, 4.8, rng)).astype(int))
    felt = locate(intensities=small[small.intensity >= 1])
    assert felt.magnitude == pytest.approx(4.8, abs=0.2)
    assert not warned(felt, "only strong shaking")
    great = frame(sites, intensity=np.rint(intensities_of(sites, 7.0, rng)).astype(int))
    assert warned(locate(intensities=great[great.intensity >= 5]), "only strong shaking")


def test_a_city_full_of_reports_does_not_hide_a_rural_peak(network, frame):
    rng, tables = np.random.default_rng(0), []
    for sites in (network(60, radius_km=110), network(1500, centre=(36, 39.3), radius_km=30)):
        km = np.hypot(distance_km(36, 38, sites.latitude, sites.longitude), 10)
        value = get_relation("allen2012").intensity(5.5, km, 10.0) + rng.normal(0, 0.8, len(km))
        tables.append(frame(sites, intensity=value.clip(2).round(1), scale="MMI"))
    table = pd.concat(tables, ignore_index=True).assign(site=range(1560))
    layout = read_inputs(intensities=table).problem.layout
    assert distance_km(36, 38, layout.plane.latitude, layout.plane.longitude) > 60
    assert layout.distance_km(*layout.plane.to_km(np.array([36.0]), np.array([38.0]))) < 30
    assert locate(intensities=table).distance_to_km(36, 38) < 20


def test_poor_quality_widens_the_region(network, frame):
    sites = network()
    value = np.rint(intensities_of(sites, 6.0, np.random.default_rng(0))).astype(int)
    good, poor = (locate(intensities=frame(sites, intensity=value, quality=q)) for q in "AC")
    assert poor.surface.area_km2(0.9) > 1.2 * good.surface.area_km2(0.9)


def test_scales_are_never_mixed_silently(network, frame, counts):
    european = frame(network(), intensity=["VII"] * 5 + ["V"] * 15, scale="EMS")
    with pytest.raises(InputError, match=r"EMS scale, and .* predicts JMA"):
        locate(counts(), intensities=european)
    with pytest.raises(InputError, match=r"JMA scale, and allen2012 predicts MMI"):
        locate(intensities=frame(network(), intensity="5弱"), relation="allen2012")
    assert warned(locate(intensities=european), "degrees are taken as equal")


def villages(network, frame, seed, strike_deg):
    """Overdispersed collapses about a 32 km fault of M 6.8, on mixed ground."""
    rng, sites = np.random.default_rng(seed), network(60, seed, (36.03, 38.04), radius_km=40)
    along, across = along_and_across(
        *Plane(36, 38).to_km(sites.latitude, sites.longitude), strike_deg
    )
    ground = rng.integers(2, 5, len(sites))
    ratio = collapse_percent(6.8, 10.0, np.hypot(np.maximum(abs(along) - 16, 0), across), ground)
    ratio = np.clip(ratio / 100 + rng.normal(0, 0.08, len(sites)) * (ratio > 0), 0.003, 0.997)
    houses = rng.integers(30, 200, len(sites))
    fallen = rng.binomial(houses, rng.beta(19 * ratio, 19 * (1 - ratio)))
    return frame(sites, houses=houses, collapsed=fallen, ground_class=ground)


def test_collapse_ratios_recover_a_fault_with_honest_intervals(network, frame):
    rows = []
    for seed, strike in enumerate(np.arange(5.0, 180, 18)):
        result = locate(intensities=villages(network, frame, seed, strike))
        found = result.parameters["strike_deg"]
        nearest = strike + 180 * np.rint((found.median - strike) / 180)
        rows.append(
            {
                "km": result.distance_to_km(36, 38),
                "degrees": abs(found.median - nearest),
                "place_held": result.surface.level_at(36, 38) <= 0.9,
                "strike_held": found.low <= nearest <= found.high,
                "constrained": result.strike_constrained,
            }
        )
    table = pd.DataFrame(rows).astype(float)
    assert table.km.median() < 3
    assert table.degrees.median() < 8
    assert table[["place_held", "strike_held", "constrained"]].mean().min() >= 0.8


@pytest.mark.parametrize("seed", range(3))
def test_a_few_ruined_villages_put_the_source_among_them(network, frame, seed):
    table = frame(network(5, radius_km=11), houses=100, collapsed=[90, 80, 85, 70, 75])
    result = locate(intensities=table, seed=seed)
    assert result.surface.level_at(36, 38) < 0.9
    assert 6.8 < result.magnitude < 8.3
    assert not result.sites.odd.any()


def test_damage_that_no_source_explains_gives_no_magnitude(network, frame):
    result = locate(intensities=frame(network(12, radius_km=200), houses=100, collapsed=100))
    assert result.magnitude is None
    assert warned(result, "fits these data poorly")


def test_half_collapsed_houses_count_as_asked(network, frame):
    whole = villages(network, frame, 0, 40.0)
    half = np.minimum(whole.collapsed, whole.houses - whole.collapsed) // 2
    split = whole.assign(collapsed=whole.collapsed - half, half_collapsed=2 * half)
    expected = locate(intensities=whole).magnitude
    assert locate(intensities=split, half_collapsed="half").magnitude == pytest.approx(expected)
    assert locate(intensities=split).magnitude < expected - 0.1


def test_all_kinds_of_evidence_constrain_one_source(network, frame, counts):
    sites = network(seed=5, radius_km=150)
    value = np.rint(intensities_of(sites, 6.8, np.random.default_rng(0))).astype(int)
    damage = villages(network, frame, 0, 30.0).assign(site=lambda table: "V" + table.site)
    effects = pd.concat([frame(sites, intensity=value).assign(site=lambda t: "T" + t.site), damage])
    alone, joint = locate(counts()), locate(counts(), intensities=effects)
    assert set(joint.sites.kind) == {"counts", "intensities", "damage"}
    assert joint.surface.area_km2(0.9) < 0.5 * alone.surface.area_km2(0.9)
    assert joint.surface.level_at(36, 38) < 0.95
    assert joint.magnitude == pytest.approx(6.8, abs=0.3)
