"""The files and figures of ``damage``."""

import json
import shutil
import subprocess
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from felt_inverse.errors import InputError
from felt_inverse.geo import distance_km
from felt_inverse.output.export.gis import within_180
from felt_inverse.output.figures.studies.damage import damage_figure, highest_on_land, plot_damage
from felt_inverse.output.folders.damage import save_damage
from felt_inverse.studies.damage.study import estimate_damage

TRACE = Path(__file__).parents[2] / "examples" / "katagihara-fault.geojson"
NAMES = ["=SUM(A1)", "<script>$x$ 桂"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, run_json):
    folder = tmp_path_factory.mktemp("damage")
    sites = pd.DataFrame({"site": NAMES, "latitude": [35.0, 34.9], "longitude": [135.683, 135.75]})
    sites.assign(ground_class=4).to_csv(folder / "sites.csv", index=False, encoding="cp932")
    printed = run_json(
        *("damage", "--fault", TRACE, "--magnitude", 6.5, "--depth", 5, "--cells", 40),
        *("--sites", folder / "sites.csv", "--ground-class", 4, "--language", "ja"),
        *("--figure-format", "pdf", "--figure-format", "svg", "--out", folder),
    )
    assert printed == json.loads((folder / "damage.json").read_text(encoding="utf-8"))
    return folder


def test_the_answer_and_its_table(folder):
    first, second = json.loads((folder / "damage.json").read_bytes())["sites"]
    assert [first["site"], second["site"]] == NAMES
    assert (first["intensity"], round(first["collapse_percent"], 1)) == (6.9, 84.4)
    assert pd.read_csv(folder / "damage-sites.csv").site[0] == "'=SUM(A1)"
    assert "&lt;script&gt;$x$" in (folder / "report.html").read_text(encoding="utf-8")
    for suffix, start in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        assert (folder / f"damage.{suffix}").read_bytes().startswith(start)


def test_a_contour_lies_where_the_formula_puts_it(folder):
    contours = geopandas.read_file(folder / "damage-contours.geojson")
    (line,) = contours.query("quantity == 'collapse_percent' and level == 50").geometry
    lon, lat = shapely.get_coordinates(line).T
    ends = shapely.get_coordinates(geopandas.read_file(TRACE).geometry)
    trace = np.linspace(*ends, 100)[:, :, None]
    km = distance_km(trace[:, 1], trace[:, 0], lat, lon).min(axis=0)
    np.testing.assert_allclose(km, 27.43 - 0.325 * 50, atol=0.1)


def test_the_two_grids_agree(folder):
    cells = geopandas.read_file(folder / "damage.gpkg", layer="grid")
    centres = geopandas.read_file(folder / "damage-grid.geojson")
    assert (len(cells), cells.crs.to_epsg(), centres.crs.to_epsg()) == (1600, 4326, 4326)
    assert cells.contains(centres).all()
    np.testing.assert_allclose(cells.collapse_percent, centres.collapse_percent)
    assert geopandas.read_file(folder / "damage.gpkg", layer="sites").site.tolist() == NAMES


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="needs GDAL's ogrinfo")
@pytest.mark.parametrize(
    ("name", "layers"),
    [("damage.gpkg", 5), ("damage-grid.geojson", 1), ("damage-contours.geojson", 1)],
)
def test_gdal_finds_every_layer_and_its_crs(folder, name, layers):
    command = ["ogrinfo", "-ro", "-so", "-al", folder / name]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stderr == ""
    assert done.stdout.count("Layer name:") == done.stdout.count('ID["EPSG",4326]') == layers


def test_warnings_stand_on_the_figure():
    estimate = estimate_damage("nankai-1946", cells=10)
    words = " ".join(" ".join(text.get_text().split()) for text in damage_figure(estimate).texts)
    assert "stated for M 5.8-7.5" in words
    assert "Ground class 2 is assumed" in words
    assert "外挿" in plot_damage(estimate, language="ja").get_xlabel().replace("\n  ", "")
    with pytest.raises(InputError, match="no 'collapse_chance' here"):
        plot_damage(estimate, "collapse_chance")


def test_every_quantity_has_a_map_with_labelled_contours():
    estimate = estimate_damage(TRACE, magnitude=(6, 7), depth_km=5, cells=30, ground_class=4)
    titles = {plot_damage(estimate, quantity).get_title("left") for quantity in estimate.grids}
    assert len(titles) == len(estimate.grids) == 14
    assert {"10", "30", "50"} <= {text.get_text() for text in plot_damage(estimate).texts}


def test_unknown_ground_leads_with_each_class_and_shows_what_was_observed():
    villages = pd.DataFrame({"site": ["a", "b"], "lat": [35.0, 35.02], "lon": [135.69, 135.72]})
    sites = villages.assign(houses=100, collapsed=[60, 0])
    options = {"magnitude": 6.5, "depth_km": 5, "cells": 8, "sites": sites}
    axes = damage_figure(estimate_damage(TRACE, **options)).axes
    titles = [ax.get_title("left").split("\n")[0] for ax in axes[:4]]
    assert titles == ["Class 1 (rock)", "Class 2", "Class 3", "Class 4 (soft)"]
    fallen, standing = axes[3].collections[0].get_facecolors()
    zones = [patch.get_facecolor() for patch in axes[3].patches if patch.zorder == 1]
    assert (tuple(fallen), tuple(standing)) == (zones[3], (1, 1, 1, 1))
    known = estimate_damage(TRACE, ground_class=2, **options)
    narrow = damage_figure(known, width="single", overlay=TRACE)
    assert (len(narrow.axes), round(25.4 * narrow.get_figwidth())) == (2, 85)
    assert len(narrow.legends[0].texts) == 4


def test_the_peak_of_a_source_at_sea_is_not_passed_off_as_damage():
    at_sea, inland = (estimate_damage(name, cells=20) for name in ("sanriku-1933", "fukui-1948"))
    intensity, percent = highest_on_land(at_sea)
    assert percent == 0 < at_sea.best.peak_collapse_percent
    assert intensity < at_sea.best.peak_intensity - 0.5
    assert highest_on_land(inland) is None


def test_a_fault_across_180_degrees(tmp_path):
    trace = shapely.LineString([(179.9, -17.0), (-179.9, -17.1)])
    estimate = estimate_damage(trace, magnitude=7, depth_km=10, cells=11)
    west, _, east, _ = estimate.bounds
    assert east - west < 1
    assert estimate.grid("trace_km")[5, 5] < 1
    save_damage(estimate, tmp_path)
    cells = geopandas.read_file(tmp_path / "damage.gpkg", layer="grid")
    assert cells.total_bounds[::2].tolist() == [-180, 180]
    assert shapely.area(cells.geometry.to_numpy()).sum() == pytest.approx(
        shapely.box(*estimate.bounds).area
    )


def test_shapes_beyond_180_degrees_come_back():
    (point,) = within_180([shapely.Point(181, 5)])
    assert point == shapely.Point(-179, 5)


def test_the_commands_choices(run, run_json):
    assert "either --fault or --result" in run("damage", status=2).stderr
    faults = {fault["name"]: fault for fault in run_json("damage", "--list-faults")["faults"]}
    assert faults["fukui-1948"] == {
        "name": "fukui-1948",
        "magnitude": 7.1,
        "depth_km": 6.5,
        "rectangles": 1,
    }
