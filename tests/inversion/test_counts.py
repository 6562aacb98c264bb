"""Locating from counts as diaries give them."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings, strategies as st

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.omori import Omori
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.geo import Plane, area_km2
from felt_inverse.relations.registry import all_relations, get_relation


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


def warned(result, words):
    return any(words in each for each in result.warnings)


def apart_km(first, second):
    return first.distance_to_km(second.latitude, second.longitude)


@pytest.fixture(scope="module")
def plain(counts):
    return locate(counts())


def test_a_known_source_is_recovered(plain):
    assert plain.distance_to_km(36, 38) < 6
    assert plain.parameters["productivity"].low < 60 < plain.parameters["productivity"].high
    assert plain.magnitude is None
    assert warned(plain, "strike is not constrained")
    assert not plain.sites.odd.any()
    inside = plain.sites.observed_low.between(plain.sites.predicted_low, plain.sites.predicted_high)
    assert inside.mean() >= 0.9


def test_regions_nest_and_hold_their_probability(plain):
    regions = [plain.region(level) for level in (0.5, 0.68, 0.9, 0.95)]
    assert all(map(shapely.contains, regions[1:], regions[:-1]))
    assert area_km2(regions[2]) == pytest.approx(plain.surface.area_km2(0.9), rel=0.03)
    held = shapely.contains_xy(regions[2], plain.draws.longitude, plain.draws.latitude)
    assert held.mean() == pytest.approx(0.9, abs=0.03)
    with pytest.raises(InputError, match=r"fraction, such as 0\.9"):
        plain.region(90)


@pytest.mark.parametrize("centre", [(-17.0, 179.99), (52.0, -179.9), (78.0, 15.0), (-33.0, -71.0)])
def test_the_answer_is_the_same_anywhere_on_earth(counts, plain, centre):
    result = locate(counts(centre=centre))
    moved = Plane(*centre).to_km(result.latitude, result.longitude)
    assert moved == pytest.approx(Plane(36, 38).to_km(plain.latitude, plain.longitude), abs=1)
    region = result.region(0.9)
    assert area_km2(region) == pytest.approx(area_km2(plain.region(0.9)), rel=0.1)
    assert region.covers(shapely.Point(centre[::-1]))
    assert -180 <= region.bounds[0] <= region.bounds[2] <= 180


@pytest.mark.parametrize("latitude", [90.0, 89.95, -89.95])
def test_a_region_about_a_pole_is_whole(counts, latitude):
    result = locate(counts(centre=(latitude, 20.0)))
    inside = shapely.contains_xy(result.region(0.9), result.draws.longitude, result.draws.latitude)
    assert inside.mean() == pytest.approx(0.9, abs=0.04)


def test_a_point_source_method_needs_three_places(counts):
    with pytest.raises(InputError, match="three or more places"):
        locate(counts().head(2), method="residual")


def test_the_order_of_rows_does_not_matter(counts, plain):
    assert apart_km(plain, locate(counts().iloc[::-1])) < 0.1


def test_a_blank_says_nothing_and_a_zero_does(counts):
    table = counts().astype({"count": object})
    without = locate(table.drop([0, 3]))
    table.loc[[0, 3], "count"] = ""
    assert apart_km(without, locate(table)) < 0.01
    table.loc[[0, 3], "count"] = 0
    assert sorted(locate(table).sites.query("observed == '0'").site)[:2] == ["S0", "S3"]
    assert locate(table).surface.area_km2(0.9) > 1.2 * without.surface.area_km2(0.9)


def test_ranges_and_bounds_say_less_than_exact_counts(counts, plain):
    table = counts()
    exact, areas = table["count"].copy(), [plain.surface.area_km2(0.9)]
    for text in (
        [f"{n // 2}-{2 * n + 1}" for n in exact],
        [f">={n // 3}" if n > exact.median() else f"{n // 2}-{2 * n + 1}" for n in exact],
    ):
        result = locate(table.assign(count=text))
        assert result.surface.level_at(36, 38) < 0.9
        areas.append(result.surface.area_km2(0.9))
    assert areas == sorted(areas)


@pytest.mark.parametrize("cause", ["window", "threshold", "background"])
def test_what_a_table_says_of_a_site_removes_its_bias(network, frame, cause):
    sites, source = network(), Source(36, 38, 20, 8, 30)
    east = sites.longitude > 38

    def mean(threshold=1.5):
        return expected_counts(get_relation(), source, sites, productivity=90, threshold=threshold)

    felt, columns = {
        "window": (
            mean() * np.where(east, Omori().share(3, 30), 1),
            {"start_day": np.where(east, 3, 0), "end_day": 30},
        ),
        "threshold": (mean(np.where(east, 2.5, 1.5)), {"threshold": np.where(east, 3, 2)}),
        "background": (mean() + 5, {"background": 5}),
    }[cause]
    table = frame(sites, count=np.rint(felt).astype(int))
    told, untold = locate(table.assign(**columns)), locate(table)
    assert told.distance_to_km(36, 38) < 5
    if cause == "background":
        assert told.parameters["productivity"].high < untold.parameters["productivity"].high
    else:
        assert untold.distance_to_km(36, 38) > told.distance_to_km(36, 38) + 5


@pytest.mark.parametrize("count", [0, 150, 3000])
def test_one_odd_diary_is_named_and_cannot_drag_the_answer(counts, plain, count):
    table = counts()
    row = 1 if count == 0 else 17
    table.loc[row, "count"] = count
    result = locate(table)
    assert result.sites.site[result.sites.odd].tolist() == [f"S{row}"]
    assert warned(result, f"given little weight: S{row}.")
    assert apart_km(result, locate(table.drop(row))) < 4
    assert result.surface.level_at(36, 38) < 0.9


def test_influence_foretells_a_rerun_without_the_site(counts):
    moved, foretold = [], []
    for seed in range(3):
        whole = locate(table := counts(8, seed=seed))
        moved += [apart_km(whole, locate(table.drop(row))) for row in table.index]
        foretold += whole.sites.influence_km.tolist()
    assert np.corrcoef(moved, foretold)[0, 1] > 0.75
    assert 1 / 3 < max(foretold) / max(moved) < 3


def test_with_mcmc_the_influence_of_few_sites_is_a_rerun(counts):
    table = counts(5).assign(intensity=[5, 4, 4, 3, 3])
    both = {"counts": table, "intensities": table}
    sites = felt_inverse.locate(**both, effective_size=20, sensitivity=False).sites
    others = ({name: table.drop(row) for name in both} for row in table.index)
    moved = [apart_km(locate(**both), locate(**each)) for each in others]
    assert sites.influence_km.tolist() == pytest.approx(2 * moved, abs=0.01)


def test_the_predictive_check_tells_a_pattern_from_none(counts, plain):
    table = counts(120)
    table["count"] = np.random.default_rng(0).permutation(table["count"])
    shuffled = locate(table)
    assert shuffled.checks["predictive_p_value"] < 0.01 < plain.checks["predictive_p_value"]
    assert warned(shuffled, "fits these data poorly")


def test_what_cannot_be_concluded_is_said(counts, network, plain):
    assert warned(locate(counts().assign(count=0)), "No site is known to have felt anything")
    assert warned(locate(counts(productivity=1)), "No site felt 5 shocks or more")
    assert warned(locate(counts().head(1)), "Only 1 place has data")
    assert warned(locate(counts().head(3)), "Only 3 places have data")
    assert warned(locate(counts().assign(count=">=2")), "Every count is a lower bound")
    ashore = network(centre=(36.0, 36.8), radius_km=60)
    offshore = locate(counts(productivity=600, sites=ashore))
    assert warned(offshore, "one side")
    assert offshore.surface.level_at(36, 38) < 0.9
    assert not any(warned(plain, words) for words in ("one side", "Only", "edge", "poorly"))
    with pytest.raises(InputError, match="A blank is unknown"):
        locate(counts().assign(count=""))


@pytest.mark.parametrize("relation", [each.name for each in all_relations()])
def test_every_relation_drives_the_search(counts, relation):
    result = locate(counts(), relation=relation)
    assert result.provenance["relation"]["name"] == relation
    assert result.distance_to_km(36, 38) < 25


def test_a_relation_used_outside_its_range_warns(counts):
    assert warned(locate(counts(), relation="matsuzaki2006"), "extrapolation")


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            st.floats(30, 42),
            st.floats(130, 142),
            st.sampled_from(["0", "1", "7", "2-3", ">=10", "0-500", "99999"]),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_any_table_gives_a_proper_posterior(rows):
    import pandas as pd

    table = pd.DataFrame(rows, columns=["latitude", "longitude", "count"])
    result = locate(table.assign(site=[f"S{n}" for n in table.index]))
    assert (result.surface.values * result.surface.cell_km2).sum() == pytest.approx(1)
    assert np.isfinite(result.draws.to_numpy()).all()
    assert result.region(0.9).is_valid
    assert result.surface.level_at(result.latitude, result.longitude) < 0.9


@pytest.mark.parametrize("shocks", [None, 4000])
def test_the_residual_map_images_the_source(counts, shocks):
    table = counts(10)
    result = locate(table, method="residual", catalogue_size=shocks)
    assert result.distance_to_km(36, 38) < (10 if shocks is None else 20)
    assert warned(result, "no error model")
    if shocks is None:
        left = np.linalg.lstsq(result.sites[["predicted"]], table["count"])[1]
        by_hand = np.sqrt(left[0] / (table["count"] ** 2).sum())
        assert result.checks["least_misfit"] == pytest.approx(by_hand, abs=0.01)
