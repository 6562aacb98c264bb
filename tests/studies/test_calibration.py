import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import optimize, stats

from felt_inverse.cli.attenuation import calibrate as cli
from felt_inverse.errors import InputError
from felt_inverse.records.jma.bulletin import read_bulletin
from felt_inverse.records.jma.network import Network
from felt_inverse.records.jma.stations import read_stations
from felt_inverse.relations.predict import predict
from felt_inverse.relations.registry import get_relation
from felt_inverse.studies.calibration.fit import FORMS, calibrate
from felt_inverse.studies.calibration.model import Rows, fit_average, fit_mixed
from felt_inverse.studies.calibration.pairs import DEEPEST_KM, Pairs, choose_shocks, pair_up
from felt_inverse.studies.validation.study import validate

SAVED = Path(__file__).parents[1] / "saved/relation-v1.json"
SHIPPED = ["felt-crustal", "felt-offshore", "felt-interface", "felt-intraslab"]


@pytest.fixture(scope="module")
def network(world):
    return Network(read_bulletin(world["folder"]), read_stations(world["folder"] / "code_p.dat"))


def test_a_known_relation_is_recovered(world, network):
    found = calibrate(network.bulletin, network.stations, form="tanaka")
    magnitude, km = np.array([[3.5], [5.0], [6.5]]), np.array([10.0, 50.0, 200.0])
    expected = world["intensity"](magnitude, km)
    assert found.relation.intensity(magnitude, km, 10.0) == pytest.approx(expected, abs=0.2)
    assert found.relation.sigma == pytest.approx(np.sqrt(0.5), abs=0.04)
    assert found.relation.sigma_event == pytest.approx(0.3, abs=0.04)
    assert found.provenance["sigma_station"] == pytest.approx(0.4, abs=0.05)
    assert found.provenance["sigma_remaining"] == pytest.approx(0.5, abs=0.02)
    assert found.mute_share == pytest.approx(0.1, abs=0.015)
    assert found.observer_offset == pytest.approx(0.4, abs=0.08)
    assert found.station_terms.corr(world["terms"]) > 0.98
    assert not found.notices


def test_the_average_fit_is_the_maximum_of_its_likelihood():
    rng = np.random.default_rng(0)
    design = np.c_[np.ones(3000), rng.normal(size=3000)]
    value = design @ [0.5, 1.5] + rng.normal(0, 0.7, 3000)
    felt = (value >= 0.5) & (rng.random(3000) > 0.15)
    high = np.where(felt, np.floor(value + 0.5) + 0.5, 0.5)
    low, weight = np.where(felt, high - 1, -np.inf), np.where(felt, 1.0, 2.0)

    def cost(x):
        normal = stats.norm(design @ x[:2], x[2])
        return -weight @ np.log((1 - x[3]) * (normal.cdf(high) - normal.cdf(low)) + x[3] * ~felt)

    best = optimize.minimize(cost, [0.5, 1.5, 0.7, 0.2], method="Nelder-Mead").x
    rows = Rows(design, low, high, *rng.integers(0, 30, (2, 3000)), weight)
    coefficients, sigma, converged = fit_average(rows, fit_mixed(rows), np.ones(2, dtype=bool))
    assert converged
    assert [*coefficients, sigma] == pytest.approx(best[:3], abs=0.005)


def test_thinning_keeps_every_report_and_the_weight_of_the_silences(network):
    pairs = Pairs.join(
        [batch for _, batch in pair_up(network, choose_shocks(network, "inland", 0))]
    )
    thinned = pairs.thinned()
    assert len(thinned.low) < 0.9 * len(pairs.low)
    assert np.isfinite(thinned.low).sum() == np.isfinite(pairs.low).sum()
    assert thinned.weight.sum() == pytest.approx(len(pairs.low), rel=0.01)


def test_the_command_writes_a_relation_that_other_commands_take(run_json, world, tmp_path):
    out = tmp_path / "mine.json"
    answer = run_json("calibrate", world["folder"] / "i2004.dat", "--form", "depth", "--out", out)
    assert (answer["name"], answer["observer_offset"], answer["shocks"]) == ("mine", None, 160)
    assert get_relation(out).coefficients == tuple(answer["coefficients"].items())
    assert len(json.loads(out.read_text("utf-8"))["station_terms"]) == 200
    found = run_json(
        "predict", "--relation", out, "--magnitude", 5, "--distance", 50, "--depth", 10
    )
    assert found["intensity"] == pytest.approx(world["intensity"](5, 50), abs=0.15)


def test_the_command_offers_every_form_and_setting():
    options = {option.name: option for option in cli.command.params}
    assert list(options["form"].type.choices) == list(FORMS)
    assert set(options["setting"].type.choices) == set(DEEPEST_KM)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"least_magnitude": 6.5}, "too few"),
        ({"setting": "offshore"}, "no well located offshore shock"),
        ({"setting": "deep"}, "The setting is one of"),
        ({"form": "cubic"}, "The form is one of"),
    ],
)
def test_refusals(world, network, options, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(read_bulletin(world["folder"] / "i2004.dat"), network.stations, **options)


def test_too_narrow_a_range_of_magnitudes_gets_a_simpler_form(network):
    found = calibrate(network.bulletin, network.stations, least_magnitude=6.3)
    assert found.relation.is_monotonic()
    assert f"the simpler {found.provenance['form']} form" in found.notices[-1]


def test_a_fit_that_falls_with_magnitude_is_refused(network):
    quakes = network.bulletin.earthquakes
    reversed_ = replace(
        network.bulletin, earthquakes=quakes.assign(magnitude=10 - quakes.magnitude)
    )
    with pytest.raises(InputError, match="does not everywhere rise"):
        calibrate(reversed_, network.stations, form="tanaka")


def test_a_file_of_format_1_means_what_it_did():
    # By hand, with R = sqrt(200^2 + 3^2 + (15 x 10^-0.3)^2) / 100 = 2.00164.
    assert get_relation(SAVED).intensity(6.0, 200.0, 10.0) == pytest.approx(1.0620, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sigma": "0.7"}, '"sigma" must be a number'),
        ({"sigma": 0.2}, "must be larger"),
        ({"years": 2004}, "list of years"),
        ({"magnitude_range": [7, 3]}, "the lower first"),
        ({"coefficients": {"slope": 1}}, "named among"),
        ({"coefficients": {"magnitude": 1, "distance": 1}}, "fall with distance"),
        ({"ceiling": "7"}, '"ceiling" must be a number'),
        ({"format_version": 3}, "Upgrade"),
    ],
)
def test_an_edited_file_is_checked(tmp_path, change, cause):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(SAVED.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        get_relation(tmp_path / "bad.json")


@pytest.mark.parametrize("name", SHIPPED)
@given(magnitude=st.floats(0, 10), km=st.floats(0, 20_000), depth_km=st.floats(0, 700))
def test_shipped_fits_are_monotonic_and_the_same_in_float32(name, magnitude, km, depth_km):
    intensity = get_relation(name).intensity
    here = intensity(magnitude, km, depth_km)
    assert intensity(magnitude, km + 1, depth_km) < here < intensity(magnitude + 0.1, km, depth_km)
    single = intensity(*np.float32([magnitude, km, depth_km]))
    assert single.dtype == np.float32
    assert single == pytest.approx(here, abs=1e-3)


@pytest.mark.parametrize("setting", ["interface", "intraslab"])
def test_subduction_fits_saturate_and_agree_with_the_papers(setting):
    intensity = get_relation(f"felt-{setting}").intensity
    assert 6.5 < intensity(7.0, 0.0, 40.0) < intensity(9.0, 0.0, 40.0) < 7
    magnitude, km = np.array([[6.0], [7.0]]), np.array([100.0, 200.0])
    theirs = get_relation("matsuzaki2006").intensity(magnitude, km, 50.0)
    assert intensity(magnitude, km, 50.0) == pytest.approx(theirs, abs=0.7)


def test_the_intraslab_fit_is_reproduced_from_the_bulletin(real_years, real_stations):
    found = calibrate(real_years(*range(2000, 2011)), real_stations, setting="intraslab")
    shipped = get_relation("felt-intraslab")
    assert dict(found.relation.coefficients) == pytest.approx(dict(shipped.coefficients), abs=0.01)
    assert found.provenance["converged"]


def test_no_slab_term_is_found_where_there_is_none(run_json, world, tmp_path):
    out, options = tmp_path / "mine.json", ("--form", "tanaka", "--slab-term")
    answer = run_json("calibrate", world["folder"], *options, "--out", out)
    assert get_relation(out).d == answer["d"] == pytest.approx(0, abs=0.002)
    assert answer["observer_offset"] == pytest.approx(0.4, abs=0.1)


def test_the_slab_term_helps_with_unseen_slab_shocks(real_years, real_stations):
    choice = {"setting": "intraslab", "least_magnitude": 4}
    fitted, unseen = real_years(2003, 2004, 2005), real_years(2008)
    plain, slab = (
        calibrate(fitted, real_stations, form="tanaka", slab_term=term, **choice).relation
        for term in (False, True)
    )
    losses = [validate(unseen, real_stations, each, **choice).log_loss for each in (plain, slab)]
    assert slab.d > 0
    assert losses[1] < losses[0]


def test_a_file_of_format_2_has_a_ceiling_and_a_slab_term():
    before, after = get_relation(SAVED), get_relation(SAVED.with_name("relation-v2.json"))
    bent = -0.5 * np.log(np.exp(-2 * before.intensity(8.0, 20.0, 10.0)) + np.exp(-2 * 7.0))
    assert after.intensity(8.0, 20.0, 10.0) == pytest.approx(bent)
    assert predict(6, 100, relation=after, slab_depth_km=100).site_term == pytest.approx(-0.2)


def test_the_default_agrees_with_the_papers_on_large_shocks():
    magnitude, km = np.array([[6.0], [7.0]]), np.array([10.0, 50.0, 100.0, 200.0])
    theirs = get_relation("matsuzaki2006").intensity(magnitude, km, 10.0)
    assert get_relation().name == "felt-crustal"
    assert get_relation().intensity(magnitude, km, 10.0) == pytest.approx(theirs, abs=0.6)
    great = np.array([8.0, 8.5, 9.0])
    ishii = (great - 4.3067) / 0.8076
    assert get_relation().intensity(great, 175.0, 20.0) == pytest.approx(ishii, abs=0.3)


def test_the_default_is_reproduced_from_the_bulletin(real_years, real_stations):
    found = calibrate(real_years(*range(2000, 2011)), real_stations).relation
    assert dict(found.coefficients) == pytest.approx(dict(get_relation().coefficients), abs=0.005)
    assert found.sigma == pytest.approx(get_relation().sigma, abs=0.002)


def test_the_default_predicts_years_that_it_has_not_seen(real_years, real_stations):
    choice = {"setting": "inland", "least_magnitude": 3, "least_intensity": 1}
    found = validate(real_years(1997, 1999), real_stations, **choice)
    assert list(found.bands.ratio) == pytest.approx([1] * 4, abs=0.25)
    assert not any("unseen" in notice for notice in found.notices)
