"""The published relations against their papers' numbers."""

import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import felt_inverse
from felt_inverse.errors import InputError
from felt_inverse.geo import destination
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.relations.papers import annaka, utsu
from felt_inverse.relations.predict import predict
from felt_inverse.relations.registry import get_relation, relation_for_setting

SAVED = Path(__file__).parents[1] / "saved" / "tanaka-v1.json"
log = math.log10
# Each as its paper prints it, for Mj m, distance x and depth h.
PRINTED = {
    "utsu1984": lambda m, x, h: 1.5 * m - 6.5 - (0.0767 - 0.015 * m + 0.0008 * m**2) * (x - 100),
    "utsu1986": lambda m, x, h: 1.5 * m - 6.1 - (0.0523 - 0.0063 * m) * (x - 100),
    "utsu1987": lambda m, x, h: 1.6 * m - 7.9 - (0.029 - 0.0031 * m) * (x - 200),
    "tomatsu1990-east": lambda m, x, h: (
        -0.23 + 1.107 * m - 0.037 * m**2 + (-0.092 + 0.0207 * m - 0.00125 * m**2) * x
    ),
    "tomatsu1990-west-rock": lambda m, x, h: (
        0.48 + 0.990 * m - 0.039 * m**2 + (-0.123 + 0.0274 * m - 0.00164 * m**2) * x
    ),
    "tomatsu1990-west-alluvium": lambda m, x, h: (
        -2.16 + 1.799 * m - 0.096 * m**2 + (-0.121 + 0.0269 * m - 0.00160 * m**2) * x
    ),
    "tomatsu1990-west-soft": lambda m, x, h: (
        -2.83 + 1.613 * m - 0.051 * m**2 + (-0.068 + 0.0134 * m - 0.00073 * m**2) * x
    ),
    "shabestari1997": lambda m, x, h: (
        -0.087 + 1.053 * m - 0.00256 * x - 1.89 * log(x) + 0.00496 * h
    ),
    "bakun2005": lambda m, x, h: -1.89 + 1.42 * m - 0.00887 * x - 1.66 * log(x),
    "bakun2005-subducting": lambda m, x, h: -8.33 + 2.19 * m - 0.00550 * x - 1.14 * log(x),
    "allen2012": lambda m, x, h: (
        3.950 + 0.913 * m - 1.107 * math.log(math.sqrt(x**2 + (1 + 0.813 * math.exp(m - 5)) ** 2))
    ),
}
NAMES = [*PRINTED, "matsuzaki2006", "annaka", "ozawa", "ozawa-exponential"]
NAMES += ["morikawa2013", "morikawa2013-interface", "morikawa2013-intraslab"]


@pytest.mark.parametrize(
    ("name", "magnitude", "km", "depth", "expected"),
    [
        ("matsuzaki2006", 7, 10, 10, 5.695),
        ("matsuzaki2006", 7, 100, 10, 3.326),
        ("matsuzaki2006", 6, 50, 120, 4.692),
        ("utsu1984", 7, 150, 10, 3.455),
        ("utsu1986", 7, 150, 50, 3.990),
        ("utsu1987", 7, 150, 10, 3.665),
        ("tomatsu1990-east", 7, 150, 10, 4.453),
        ("shabestari1997", 7, 150, 10, 2.837),
        ("annaka", 7.1, 80, 72, 2 * (log(145.2) + 0.6)),
        ("ozawa", 8.4, 200, 10, 5.713),
        ("ozawa-exponential", 8.4, 200, 10, 5.166),
        ("morikawa2013", 7, 20, 10, 5.397),
        ("morikawa2013-interface", 9, 100, 20, 4.809),
        ("morikawa2013-intraslab", 7, 100, 60, 2 * (7.2975 - 2.6001 - 0.4195 - log(116.058))),
    ],
)
def test_check_values(run_json, name, magnitude, km, depth, expected):
    options = "--magnitude", magnitude, "--distance", km, "--depth", depth
    found = run_json("predict", "--relation", name, *options)
    assert found["intensity"] == pytest.approx(expected, abs=0.0006)


@given(st.sampled_from(list(PRINTED)), st.floats(0, 1), st.floats(1, 500), st.floats(0, 100))
def test_printed_equations_hold_throughout_their_range(name, share, km, depth):
    relation = get_relation(name)
    least, most = np.clip(relation.magnitude_range, 4, 9)
    source = least + share * (most - least), km, depth
    assert relation.intensity(*source) == pytest.approx(PRINTED[name](*source), abs=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_what_the_inversion_relies_on(name):
    relation = get_relation(name)
    magnitude = np.linspace(2, 9.5, 16, dtype=np.float32)[:, None]
    table = relation.intensity(magnitude, np.array([0, 5, 50, 500, 20_000], np.float32), 10.0)
    assert (table.shape, table.dtype) == ((16, 5), np.float32)
    assert np.isfinite(table).all()
    assert (np.diff(table, axis=1) <= 0).all()
    assert relation.intensity(6.0, 50.0, np.array([5.0, 10.0])).shape == (2,)
    assert hash(pickle.loads(pickle.dumps(relation))) == hash(relation)


@pytest.mark.parametrize(
    ("given", "family"),
    [
        (None, "felt-crustal felt-interface felt-intraslab"),
        ("morikawa2013-intraslab", "morikawa2013 morikawa2013-interface morikawa2013-intraslab"),
        ("bakun2005-subducting", "bakun2005 bakun2005-subducting bakun2005-subducting"),
        ("utsu1984", "utsu1984 utsu1984 utsu1984"),
        ("felt-offshore", "felt-offshore felt-offshore felt-offshore"),
    ],
)
def test_families(given, family):
    settings = "crustal", "interface", "intraslab"
    assert [relation_for_setting(given, each).name for each in settings] == family.split()


def test_a_users_relation_has_no_family_whatever_its_name():
    own = replace(get_relation(), sigma=0.9)
    assert relation_for_setting(own, "interface") is own
    with pytest.raises(InputError, match="crustal, interface, intraslab, not 'deep'"):
        relation_for_setting(own, "deep")


def test_annakas_four_periods():
    spread = log(80 + 0.334 * math.exp(0.653 * 7.1))
    by_hand = {
        0.02: 145.2,
        0.2: 10 ** (0.535 * 7.1 + 0.0398 * 72 - (1.776 + 0.0138 * 72) * spread + 1.524),
        1.0: 10 ** (0.718 * 7.1 + 0.0355 * 72 - (1.204 + 0.0134 * 72) * spread - 1.292),
        4.0: 10 ** (0.886 * 7.1 + 0.0270 * 72 - (1.217 + 0.0110 * 72) * spread - 3.175),
    }
    found = predict(7.1, 80, 72, relation="annaka").spectral_acceleration_gal
    assert found == pytest.approx(by_hand, abs=0.05)
    with pytest.raises(InputError, match=r"no period of 0\.5"):
        annaka.spectral_acceleration_gal(0.5, 7.1, 80, 72)


def test_utsus_epicentral_and_100_km_intensities():
    assert utsu.epicentral_intensity(7, 1) == pytest.approx(0.83 * 7 - log(3) + 0.71)
    assert predict(7, 150, 60, relation="utsu1986").intensity_at_100_km == pytest.approx(4.42)
    shallow = predict(7, 150, 10, relation="utsu1984")
    assert (shallow.epicentral_intensity, shallow.intensity_at_100_km) == (
        pytest.approx(5.52),
        None,
    )


def test_allens_scatter_falls_with_distance():
    sigmas = [predict(6, km, relation="allen2012").sigma for km in (0, 44.7)]
    assert sigmas == pytest.approx([0.95, 0.835])


@pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("matsuzaki2006", [-0.152, 0.012, 0.190, 0.416]),
        ("shabestari1997", [-0.255, -0.063, 0.207, 0.412]),
        ("ozawa", [-0.30, 0, 0.15, 0.30]),
    ],
)
def test_ground_terms(name, terms):
    plain = predict(7.5, 80, relation=name).intensity
    found = [predict(7.5, 80, relation=name, ground_class=n).intensity for n in (1, 2, 3, 4)]
    assert np.subtract(found, plain) == pytest.approx(terms)


def test_ozawas_two_ground_corrections():
    rows = [
        ("山地", None, 0, None, -0.39),
        ("terrace", 3, 5, None, -0.21),
        (None, 3, 25, None, 0.195),
        (None, 4, 90, None, 0.37),
        (None, None, None, None, 0),
        ("soft", 4, 40, -1, -1),
    ]
    table = pd.DataFrame(rows, columns=["terrain", "ground_class", "alluvium_m", "site_term", "x"])
    sites = read_sites(table.assign(site=list("ABCDEF"), latitude=35, longitude=135))
    assert get_relation("ozawa-exponential").site_terms(sites) == pytest.approx(table.x.tolist())


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("matsuzaki2006", {"magnitude": 4}, "magnitude 5-8.2"),
        ("matsuzaki2006", {"distance_km": 600}, "distance 1-500 km"),
        ("utsu1984", {"depth_km": 60}, "depth 0-30 km"),
        ("utsu1984", {"ground_class": 2}, "no term for the ground class"),
        ("bakun2005", {"slab_depth_km": 50}, "no term for the slab depth"),
        ("bakun2005", {"distance_km": 5}, "cannot be less than the depth"),
        ("ozawa", {}, "a class or more above"),
    ],
)
def test_warnings(name, arguments, words):
    usual = {"magnitude": 7.5, "distance_km": 100, "depth_km": 10}
    (notice,) = predict(relation=name, **usual | arguments).notices
    assert words in notice
    assert notice.ja != notice


def test_the_list(run, run_json):
    listed = {each["name"]: each for each in run_json("relations")["relations"]}
    assert set(NAMES) <= set(listed)
    assert listed["matsuzaki2006"]["sigma"] == 0.701
    assert listed["allen2012"]["scale"] == "MMI"
    assert listed["annaka"]["magnitude_range"] == [5, None]
    assert "eq. 12" in run("relations", "matsuzaki2006").stdout


def test_bad_requests(run):
    where = "--magnitude", 7, "--distance", 10
    assert "matsuzaki2006?" in run("predict", "--relation", "matsuzki", *where, status=2).stderr
    assert "not included" in run("predict", "--relation", "tanaka2017", *where, status=2).stderr
    run("predict", "--magnitude", "nan", "--distance", 10, status=2)
    with pytest.raises(InputError, match="distance_km is -1"):
        predict(7, -1)


@pytest.mark.parametrize(("slab_km", "expected"), [(100, 3.9), (400, 3.6), (None, 4.1)])
def test_the_saved_tanaka_file_and_its_slab_term(slab_km, expected):
    found = predict(7, 100, relation=SAVED, slab_depth_km=slab_km)
    assert (found.intensity, found.magnitude_type) == (pytest.approx(expected), "Mw")
    assert any("slab_depth_km" in notice for notice in found.notices) == (slab_km is None)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Aw": "1.5"}, '"Aw" must be a number'),
        ({"beta": -2.5}, "must fall with distance"),
        ({"Beta": 2}, '"Beta" is not known'),
        ({"sigma_event": 0.9}, "is a part of"),
        ({"magnitude_range": [8, 5]}, "lower end first"),
        ({"scale": ["JMA"]}, "must be one of"),
        ({"format_version": 2}, "Upgrade"),
    ],
)
def test_bad_tanaka_files(tmp_path, change, words):
    path = tmp_path / "mine.json"
    path.write_text(json.dumps(json.loads(SAVED.read_text()) | change))
    with pytest.raises(InputError, match=words):
        get_relation(path)


def test_quake_md_branches_are_averaged(tmp_path):
    path = tmp_path / "synthetic.txt"
    head = "Synthetic\n\nWeight\tC1\tC2\tBeta\tGamma\n\n0.25\t2\t1.5\t-3\t0\n"
    path.write_text(head + "0.75\t3\t1.3\t-3.4\t-0.004\n")
    mean = 0.25 * (2 + 9 - 6) + 0.75 * (3 + 7.8 - 6.8 - 0.4)
    assert get_relation(path).intensity(6, 100, 10) == pytest.approx(mean)
    path.write_text(head)
    with pytest.raises(InputError, match=r"add up to 0\.25"):
        get_relation(path)


@pytest.mark.parametrize("name", ["BS2006.txt", "BA2018_RAVG.txt"])
def test_real_quake_md_files(data, name):
    path = data / "france" / name
    lines = path.read_text(encoding="latin-1").splitlines()
    weight, c1, c2, beta, gamma = np.loadtxt([n for n in lines if n.startswith("0")]).T
    branches = c1 + 5.5 * c2 + beta * log(30) + gamma * 30
    expected = np.average(branches, weights=weight)
    assert get_relation(path).intensity(5.5, 30, 10) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["utsu1984", "ozawa-exponential", "allen2012", SAVED])
def test_each_kind_of_distance_drives_locate(name):
    relation, km = get_relation(name), np.tile([20.0, 50.0, 110.0], 4)
    latitude, longitude = destination(35.0, 136.0, np.arange(12) * 30.0, km)
    intensity = relation.intensity(6.5, relation.distance_from(km, 10.0), 10.0).round(1)
    table = {"latitude": latitude, "longitude": longitude, "intensity": intensity}
    synthetic = pd.DataFrame(table).assign(site=range(12), scale=relation.scale, site_term=0)
    result = felt_inverse.locate(intensities=synthetic, relation=name, mcmc=False)
    assert result.distance_to_km(35.0, 136.0) < 15
    assert result.magnitude == pytest.approx(6.5, abs=0.4)
