"""The bundled map of amplification, and where it is used."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import map_coordinates

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward import ground
from felt_inverse.forward.ground import (
    AverageGround,
    amplification,
    bundled_ground,
    read_ground_map,
)
from felt_inverse.geo import distance_km
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.registry import get_relation


def sites_at(*places, **columns):
    latitude, longitude = np.array(places, dtype=float).T
    columns = {name: np.array(values) for name, values in columns.items()}
    return Sites(np.arange(len(places)).astype(str), latitude, longitude, **columns)


def test_the_kanto_plain_shakes_more_than_the_hills_west_of_it():
    plain, hills = bundled_ground().at(np.array([36.0, 35.95]), np.array([139.8, 139.0])).term
    assert plain > hills + 0.5


def test_nothing_is_known_at_sea_or_abroad():
    places = sites_at((33, 137), (37.5, 127), (48, 2), (-90, -180), (90, 180))
    assert not np.any(amplification(get_relation(), places))


def test_the_map_is_read_bilinearly():
    latitude, longitude = np.random.default_rng(0).uniform([34.5, 135], [36.5, 140], (200, 2)).T
    nodes = (
        np.array([latitude - ground.RASTER.south, longitude - ground.RASTER.west])
        / ground.RASTER.step_deg
    )
    found = bundled_ground().at(latitude, longitude)
    for ours, layer in zip(found, bundled_ground().layers, strict=True):
        assert ours == pytest.approx(
            ground.UNIT * map_coordinates(layer, nodes, float, order=1), abs=1e-6
        )


@pytest.mark.parametrize(
    ("relation", "columns", "used"),
    [
        ("felt-crustal", {}, True),
        ("felt-crustal", {"site_term": [0.0]}, False),
        ("felt-crustal", {"ground_class": [3.0]}, True),  # it has no term for a class
        ("matsuzaki2006", {"ground_class": [3.0]}, False),
        ("ozawa", {"terrain": ["sediment"]}, False),
        ("allen2012", {}, False),
    ],
)
def test_the_map_gives_way_to_what_the_table_says(relation, columns, used):
    found = amplification(get_relation(relation), sites_at((36.0, 139.8), **columns))
    assert bool(found.term[0]) == bool(found.known_sd[0]) == used


def test_a_saved_map_opens_and_a_later_format_is_refused(tmp_path):
    bundled_ground().save(tmp_path / "map.npz")
    assert np.array_equal(read_ground_map(tmp_path / "map.npz").layers, bundled_ground().layers)
    np.savez(tmp_path / "later.npz", format_version=ground.FORMAT_VERSION + 1)
    with pytest.raises(InputError, match="later format"):
        read_ground_map(tmp_path / "later.npz")


@pytest.fixture(scope="module")
def made():
    return felt_inverse.simulate(
        random_sites=150, radius_km=90, magnitude=7.0, source=(36.1, 139.3)
    )


def test_simulated_records_have_the_mapped_ground(made):
    data = felt_inverse.read_intensities(made.intensities)
    km = np.hypot(distance_km(36.1, 139.3, data.sites.latitude, data.sites.longitude), 10)
    term = amplification(get_relation(), data.sites).term
    design = np.column_stack([term, np.log(km), np.ones(len(km))])
    slope = np.linalg.lstsq(design, (data.low + np.minimum(data.high, 7)) / 2)[0][0]
    assert slope == pytest.approx(1, abs=0.4)


def test_a_result_says_what_the_map_added_and_a_site_term_of_0_turns_it_off(made):
    table = made.counts.head(12)
    mapped, plain = (
        felt_inverse.locate(each, mcmc=False) for each in (table, table.assign(site_term=0))
    )
    terms = bundled_ground().at(table.latitude.to_numpy(float), table.longitude.to_numpy(float))[0]
    assert mapped.sites.mapped_term.to_numpy() == pytest.approx(terms)
    assert "amplification" in mapped.describe()
    assert "amplification" not in plain.describe()
    without = replace(read_inputs(table).problem, ground=AverageGround()).solve().surface
    assert without.centre() == pytest.approx((plain.latitude, plain.longitude))


def test_it_explains_what_observers_felt_before_there_were_instruments(data):
    """The map is made from instruments alone, so these main shocks had no part in it."""
    folder, parts = data / "survey", []
    trials = pd.read_csv(folder / "trials.csv").query("group.str.startswith('observers')")
    rows = pd.read_csv(folder / "intensities.csv", dtype={"intensity": str})
    rows = rows.assign(intensity=pd.to_numeric(rows.intensity, errors="coerce")).dropna()
    for truth in trials.itertuples():
        own = rows[(rows.trial == truth.trial) & rows.intensity.between(1, 7)]
        places = own.latitude.to_numpy(), own.longitude.to_numpy()
        log_km = np.log(distance_km(truth.latitude, truth.longitude, *places) + 10)
        if len(own) >= 10:
            left = own.intensity - np.polyval(np.polyfit(log_km, own.intensity, 2), log_km)
            parts.append(np.column_stack([left, bundled_ground().at(*places).term]))
    left, term = np.vstack(parts).T
    assert len(left) > 1000
    assert np.corrcoef(left, term)[0, 1] > 0.2
