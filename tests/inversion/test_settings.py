"""Crustal, interface and intraslab sources, and the prior from seismicity."""

import numpy as np
import pytest

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.forward.rates import expected_counts
from felt_inverse.forward.source import Source
from felt_inverse.inversion.inputs import read_inputs
from felt_inverse.inversion.model.place import extent
from felt_inverse.inversion.model.prior import MAGNITUDE
from felt_inverse.inversion.model.seismicity import bundled_seismicity, read_seismicity
from felt_inverse.plates import SETTINGS, get_plates
from felt_inverse.records.observations.arrays import Sites
from felt_inverse.relations.registry import get_relation

OFF_MIYAGI = (38.3, 142.3)


def locate(*tables, **options):
    return felt_inverse.locate(*tables, mcmc=False, **options)


@pytest.fixture(scope="module")
def ashore(frame):
    """Synthetic counts along Tohoku, of a source on the plate interface."""
    latitude = np.repeat(np.linspace(36.9, 40.2, 8), 2)
    longitude = np.interp(latitude, [36.9, 38.2, 39.0, 40.2], [140.8, 140.9, 141.7, 141.7])
    sites = Sites(np.arange(16).astype(str), latitude, longitude - np.tile([0, 0.8], 8))
    source, relation = Source(*OFF_MIYAGI, 110, 60, 10, 33), get_relation("felt-interface")
    mean = expected_counts(relation, source, sites, productivity=400)
    return frame(sites, count=np.random.default_rng(0).poisson(mean))


def test_an_offshore_source_is_put_at_sea_and_on_the_plate(ashore):
    result = locate(ashore)
    chances = result.setting_probabilities
    assert sum(chances.values()) == pytest.approx(1)
    assert chances["interface"] > 0.5
    assert result.distance_to_km(*OFF_MIYAGI) < 60
    assert result.surface.level_at(*OFF_MIYAGI) < 0.9
    assert np.bincount(result.draws.setting.astype(int), minlength=3) / 300 == pytest.approx(
        list(chances.values()), abs=0.08
    )
    assert "Most probably on the plate interface" in result.describe()
    assert "strike is taken from the plate" in result.describe()


def test_a_sharp_peak_inland_is_crustal_and_abroad_nothing_else_is_tried(counts):
    assert locate(counts(40, centre=(35.3, 133.3))).setting_probabilities["crustal"] > 0.9
    assert locate(counts()).setting_probabilities == {"crustal": 1, "interface": 0, "intraslab": 0}


@pytest.mark.parametrize(
    ("setting", "over_the_face"), [("interface", (-8, 8)), ("intraslab", (8, 30))]
)
def test_a_setting_can_be_fixed_and_sets_the_depth(ashore, setting, over_the_face):
    result = locate(ashore, setting=setting)
    assert result.setting_probabilities[setting] == pytest.approx(1)
    face = get_plates().top(result.draws.latitude, result.draws.longitude)[0]
    assert over_the_face[0] < np.nanmedian(result.draws.depth_km - face) < over_the_face[1]
    assert "as was given" in result.describe()
    assert locate(ashore, setting="crustal").parameters["depth_km"].median < 25


def test_a_great_interface_source_has_strassers_size_and_lies_along_the_plate(ashore):
    result = locate(ashore, setting="interface", magnitude=9.0)
    for name, km in (("length_km", 614), ("width_km", 189)):
        assert result.parameters[name].low < km < result.parameters[name].high
    strike = get_plates().top(result.draws.latitude, result.draws.longitude)[1]
    assert np.nanmedian(abs((result.draws.strike_deg - strike + 90) % 180 - 90)) < 1
    assert 3 < (180 - result.draws.dip_deg).median() < 25


def test_a_known_depth_favours_the_setting_that_has_it(counts):
    table = counts(8, centre=(39.3, 141.3))
    shallow, deep = (locate(table, depth_km=km) for km in (8, 85))
    unknown = locate(table).setting_probabilities
    assert shallow.setting_probabilities["crustal"] > unknown["crustal"] + 0.3
    assert shallow.setting_probabilities["intraslab"] < 0.01 < unknown["intraslab"]
    assert deep.setting_probabilities["intraslab"] > 0.5
    assert deep.parameters["depth_km"].median == pytest.approx(85, rel=0.15)


def test_the_chain_passes_between_settings_as_the_grid_has_them(ashore):
    result = felt_inverse.locate(ashore, effective_size=500)
    shares = np.bincount(result.draws.setting.astype(int), minlength=3) / len(result.draws)
    assert shares == pytest.approx(list(result.setting_probabilities.values()), abs=0.06)
    assert result.convergence.inside_grid_region == pytest.approx(0.9, abs=0.05)


def test_the_shift_that_is_reported_is_that_from_a_flat_prior(counts):
    table = counts(8, centre=(35.0, 136.2), productivity=25)
    usual, flat = locate(table), locate(table, prior="flat")
    reported = usual.checks["flat_prior_latitude"], usual.checks["flat_prior_longitude"]
    assert flat.distance_to_km(*reported) < 4
    assert usual.checks["prior_shift_km"] == pytest.approx(usual.distance_to_km(*reported))
    assert not np.allclose(usual.surface.at(35.0, 136.2), flat.surface.at(35.0, 136.2), rtol=0.1)
    assert "--prior flat" in usual.describe()
    assert [each.provenance["settings"]["prior"] for each in (usual, flat)] == [
        "seismicity",
        "flat",
    ]


@pytest.mark.parametrize("centre", [(36.0, 38.0), (36.5, 127.8)], ids=["syria", "korea"])
def test_outside_japan_the_map_is_off(counts, centre):
    usual, flat = (locate(counts(8, centre=centre), prior=name) for name in ("seismicity", "flat"))
    assert np.array_equal(usual.surface.values, flat.surface.values)
    assert "prior_shift_km" not in usual.checks


def test_a_great_source_off_quiet_nankai_is_taken_for_the_interface(counts):
    problem = read_inputs(counts(centre=(34.2, 135.5))).problem
    centres = problem.layout.plane.to_km(np.array([33.0, 33.2]), np.array([135.0, 134.0]))
    density = problem.place_prior.log_density(problem.place_prior.places(*centres))
    for code, setting in enumerate(SETTINGS):
        magnitude = problem.prior.draw(setting, 400_000, np.random.default_rng(0))[:, MAGNITUDE]
        density[code] += np.log((magnitude > 8).mean())
    assert (density.argmax(axis=0) == SETTINGS.index("interface")).all()


def test_the_interface_ends_shallower_under_south_west_japan_than_under_tohoku():
    latitude, longitude = np.array([34.7, 33.0, 38.5]), np.array([136.0, 135.0, 141.8])
    assert extent("interface", np.array([45.0, 15, 45]), latitude, longitude).tolist() == [0, 1, 1]


def test_the_crustal_map_does_not_fade_at_sea_as_the_felt_shocks_do():
    """In the bulletin, M 5.5 and up is as common 70-100 km out as on land; M 3 and up, a sixth."""
    crustal, land_km = bundled_seismicity().layers[[0, 3]]
    at_sea = crustal[(land_km > 70) & (land_km < 100)].mean() / crustal[land_km < 10].mean()
    assert 0.6 < at_sea < 1.5


def test_an_unstated_background_is_the_regions_own(frame):
    """Tokyo feels about 14 shocks of class 2 a year (Satake and Ishibe 2020)."""
    latitude, longitude = np.array([[35.69, 139.76], [33.58, 130.38]]).T
    table = frame(Sites(np.array(["Tokyo", "Fukuoka"]), latitude, longitude), count=[5, 5])
    usual = (read_inputs(each).problem for each in (table, table.assign(longitude=[39, 38])))
    (tokyo, fukuoka), abroad = (12 * each.likelihood.evidence[0].background for each in usual)
    assert 14 / 3 < tokyo < 14 * 3
    assert fukuoka < tokyo / 5
    assert abroad[0] == abroad[1]


def test_a_sparse_network_allows_a_source_farther_from_its_sites(network, frame):
    def fall(radius_km):
        """Of ln prior, from the westernmost site to 150 km beyond it."""
        prior = read_inputs(frame(network(5, radius_km=radius_km), count=5)).problem.place_prior
        east, north = prior.sites_km[:, prior.sites_km[0].argmin()]
        places = prior.places(east - np.array([0, 150]), np.full(2, north))
        return -np.diff(prior.log_density(places)[0]).item()

    assert fall(10) == pytest.approx(fall(40))
    assert fall(250) < fall(40) - 1.5


def test_a_saved_map_comes_back(tmp_path):
    bundled_seismicity().save(tmp_path / "map.npz")
    assert np.array_equal(read_seismicity(tmp_path / "map.npz").layers, bundled_seismicity().layers)


def test_slab2_can_replace_the_plates(ashore, data, run_json, tmp_path):
    (grid,) = (data / "slab2").glob("kur*dep*")
    ashore.to_csv(tmp_path / "counts.csv", index=False)
    options = ["--plates", grid, "--setting", "interface", "--prior", "flat", "--no-mcmc"]
    answer = run_json("locate", tmp_path / "counts.csv", *options, "--out", tmp_path)
    assert answer["provenance"]["inputs"]["plates"]["name"] == grid.name
    draws = felt_inverse.load(tmp_path).draws
    strike = get_plates(grid).top(draws.latitude, draws.longitude)[1]
    assert np.nanmedian(abs((draws.strike_deg - strike + 90) % 180 - 90)) < 0.1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"setting": "deep"}, "not one of crustal, interface, intraslab"),
        ({"prior": "uniform"}, "not one of seismicity, flat"),
        ({"setting": "interface"}, "no known plate"),
        ({"plates": 3}, "not the path of a Slab2"),
    ],
)
def test_bad_arguments_are_refused_by_name(counts, options, words):
    with pytest.raises(InputError, match=words):
        locate(counts(8), **options)


def test_the_quick_grid_sees_the_far_great_sources_that_three_sites_allow(frame):
    places = np.array([[34.69, 135.83], [35.27, 136.25], [34.97, 136.17]]).T
    problem = read_inputs(frame(Sites(np.array(list("abc")), *places), count=[31, 8, 96])).problem
    quick, fine = (problem.solve(effort).surface.area_km2(0.9) for effort in (1, 6))
    assert quick == pytest.approx(fine, rel=0.3)
