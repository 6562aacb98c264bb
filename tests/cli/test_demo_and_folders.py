import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import felt_inverse
from felt_inverse import demos
from felt_inverse.errors import InputError
from felt_inverse.files import bundled
from felt_inverse.geo import distance_km
from felt_inverse.output.folders.locate import why_no_damage_map

SAVED = Path(__file__).parents[1] / "saved" / "result-v1"
FILES = {"result.json", "posterior.npz", "regions.geojson", "map.png", "report.html"}


def test_the_default_demo_end_to_end(run, tmp_path):
    outcome = run("demo", "--out", tmp_path)
    assert {path.name for path in tmp_path.glob("[!.]*")} == FILES | {"demo-counts.csv"}
    result = felt_inverse.load(tmp_path)
    km = float(distance_km(result.latitude, result.longitude, 34.75, 136.0))
    assert km < 30 and result.convergence.converged
    assert f"catalogue epicentre (34.75°N, 136.00°E) is {km:.0f} km away" in outcome.stdout
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all("model-labelled" in text for text in (outcome.stdout, outcome.stderr, page))

    # The table alone gives the same answer: the catalogue played no part.
    again = felt_inverse.locate(tmp_path / "demo-counts.csv", effective_size=1)
    assert (again.latitude, again.longitude) == (result.latitude, result.longitude)
    run("export", tmp_path, "--format", "quakeml")
    assert "1854-07-09T03:00:00Z" in (tmp_path / "event.xml").read_text(encoding="utf-8")


def test_json_is_the_saved_file_and_figures_come_in_other_formats(run_json, tmp_path):
    options = ("--no-mcmc", "--language", "ja", "--figure-format", "svg")
    answer = run_json("demo", "zenkoji", "--out", tmp_path, *options)
    assert answer == json.loads((tmp_path / "result.json").read_bytes())
    assert answer["title"].startswith("1847年 善光寺地震") and answer["magnitude"] is None
    stems = {path.stem for path in tmp_path.glob("*.svg")}
    assert stems == {"map", "fit-counts", "influence", "parameters"}


def counts_of(name):
    return demos.demo_counts(name).set_index("site")["count"].str.replace("~", "-").to_dict()


def test_rows_are_chosen_by_their_window():
    iga, edo, nankai = map(counts_of, ("iga-ueno", "ansei-edo", "ansei-nankai"))
    assert (len(iga), len(edo), len(nankai)) == (11, 5, 12)
    assert "Iga-Ueno" not in iga, "its count runs for two days"
    assert iga["Osaka"] == "24-36" and nankai["Kawairi (Kurashiki)"] == "35-60"
    assert iga["Saidaiji (Nara)"] == ">=20" and iga["Matsusaka"] == ">=8"
    assert nankai["Chikugo (placed at Kurume)"] == "5", "its 'only' is about the place"
    assert "Near Ogaki" not in nankai, "another earthquake's shocks are mixed in"
    assert edo["Daikata (Togane)"] == "80", "a count is not dropped for being odd"


@pytest.mark.parametrize(
    ("name", "epicentre"), [("ansei-edo", (35.65, 139.8)), ("ansei-nankai", (33.0, 135.0))]
)
def test_the_catalogue_is_shown_however_far_it_is(name, epicentre):
    result = demos.demo(name, mcmc=False)
    assert f" is {result.distance_to_km(*epicentre):.0f} km away" in result.describe()
    assert any("model-labelled" in warning for warning in result.warnings)


def test_every_bundled_count_has_a_source():
    with (bundled("historical") / "diary-counts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 64 and all(row["source"] and row["count_word"] for row in rows)


def test_an_unknown_demo_lists_the_known(run, tmp_path):
    outcome = run("demo", "kobe", "--out", tmp_path / "out", status=2)
    assert "iga-ueno, zenkoji, ansei-edo, ansei-nankai" in outcome.stderr
    assert not (tmp_path / "out").exists()


def test_a_failure_leaves_the_folder_as_it_was(tmp_path):
    (tmp_path / "result.json").write_text("old")
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match=r"report\.html: cannot be replaced"):
        replace(felt_inverse.load(SAVED), magnitude=None).write(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "result.json"]
    assert (tmp_path / "result.json").read_text() == "old"


def test_a_known_magnitude_brings_a_damage_map(tmp_path):
    look = felt_inverse.FigureOptions(width="single", greyscale=True)
    assert set(felt_inverse.load(SAVED).write(tmp_path, figures=look)) == FILES | {"damage.png"}
    assert "<dt>damage</dt>" in (tmp_path / "report.html").read_text(encoding="utf-8")
    for name in ("map.png", "damage.png"):
        pixels = imread(tmp_path / name)[..., :3]
        assert pixels.shape[1] == int(300 * 85 / 25.4) and not np.ptp(pixels, axis=2).any()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"magnitude": None}, "not known"),
        ({"magnitude": 8.4}, "M 5.8-7.5"),
        ({"latitude": 42.8, "longitude": 13.1}, "Japanese houses"),
        ({"parameters": {}}, "a point"),
    ],
)
def test_no_damage_map_where_the_formula_does_not_hold(change, cause):
    assert cause in why_no_damage_map(replace(felt_inverse.load(SAVED), **change))
