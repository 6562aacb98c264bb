"""Changes to the input that tell nothing change no answer."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import felt_inverse
from felt_inverse.geo import destination

CENTRE = (35.5, 136.0)


def locate(**tables):
    return felt_inverse.locate(**tables, mcmc=False)


def made(seed, size=12):
    """Synthetic counts and intensities, of which only the felt ones are listed."""
    simulation = felt_inverse.simulate(source=CENTRE, magnitude=6.8, random_sites=size, seed=seed)
    return {"counts": simulation.counts, "intensities": simulation.intensities}


def assert_alike(one, other, rel):
    assert other.surface.area_km2(0.9) == pytest.approx(one.surface.area_km2(0.9), rel=rel)
    assert one.distance_to_km(other.latitude, other.longitude) <= 20 * rel


@settings(max_examples=5)
@given(st.integers(0, 99), st.integers(1, 2**32))
def test_the_seed_has_no_say_in_the_map(table, seed):
    one, other = locate(**made(table)), locate(**made(table), seed=seed)
    assert np.array_equal(one.surface.values, other.surface.values)
    assert not one.draws.equals(other.draws)


@settings(max_examples=8)
@given(st.integers(0, 99))
def test_nor_has_the_order_of_the_rows(seed):
    tables = made(seed)
    shuffled = {name: table.sample(frac=1, random_state=seed) for name, table in tables.items()}
    assert_alike(locate(**tables), locate(**shuffled), rel=0.01)


@pytest.mark.parametrize("rows", [1, 100])
@pytest.mark.parametrize(
    ("name", "silent"), [("counts", {"count": 0}), ("intensities", {"intensity": "NF"})]
)
@pytest.mark.parametrize("seed", range(2))
def test_nor_has_silence_far_away(seed, name, silent, rows):
    table = made(seed)[name][["site", "latitude", "longitude", *silent]]
    places = destination(*CENTRE, np.linspace(280, 350, rows), np.linspace(1500, 2500, rows))
    columns = {"site": [f"far {n}" for n in range(rows)], "latitude": places[0]}
    far = pd.DataFrame(columns | {"longitude": places[1]} | silent)
    assert_alike(locate(**{name: table}), locate(**{name: pd.concat([table, far])}), rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_one_fallen_house_in_a_city_does_not_make_a_great_earthquake(seed):
    tables = made(seed)
    town = tables["intensities"].head(1).assign(site="city", intensity=None, houses=5000)
    none, one = (
        locate(
            **tables | {"intensities": pd.concat([tables["intensities"], town.assign(collapsed=n)])}
        )
        for n in (0, 1)
    )
    assert one.magnitude == pytest.approx(none.magnitude, abs=0.15)


@pytest.mark.parametrize("centre", [CENTRE, (36.0, 38.0)], ids=["japan", "elsewhere"])
def test_data_that_say_nothing_favour_no_candidate(counts, centre):
    table = counts(6, centre=centre).assign(count="0-99999")
    north = np.array([0.0, 0.3, 1.0, 2.4])
    named = pd.DataFrame({"name": list("abcd"), "lat": centre[0] + north, "lon": centre[1]})
    result = locate(counts=table, candidates=named)
    assert result.candidates.log_bayes_factor.abs().max() < 0.35
