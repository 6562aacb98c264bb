import io
import json
import math
from dataclasses import replace
from importlib import resources
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.io import netcdf_file

import felt_inverse
from felt_inverse.errors import FeltWarning, InputError
from felt_inverse.geo import area_km2
from felt_inverse.output.export.quakeml import origin_time

SAVED = Path(__file__).parents[1] / "saved" / "result-v1"


def read_event(path):
    """The one event of a file, which must follow QuakeML's own schema."""
    obspy, etree = pytest.importorskip("obspy"), pytest.importorskip("lxml.etree")
    schema = resources.files("obspy.io.quakeml") / "data" / "QuakeML-1.2.rng"
    etree.RelaxNG(etree.parse(str(schema))).assertValid(etree.parse(str(path)))
    (event,) = obspy.read_events(str(path))
    return event


@pytest.fixture(scope="module")
def exported(gaussian, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    gaussian(-17.0, 180.0).export(folder, time="1855-11-11T22:00Z")
    return folder


@pytest.mark.parametrize("name", ["regions.geojson", "result.gpkg"])
def test_gdal_reads_regions_of_the_right_area_cut_at_180_degrees(exported, name):
    regions = geopandas.read_file(exported / name, layer="regions")
    assert regions.crs.to_epsg() == 4326
    assert regions.level.tolist() == [0.95, 0.9, 0.68, 0.5]
    for row in regions.itertuples():
        exact = -2 * math.log(1 - row.level) * math.pi * 30 * 10
        assert [area_km2(row.geometry), row.area_km2] == pytest.approx([exact] * 2, rel=0.02)
        assert [np.ptp(part.bounds[::2]) < 1 for part in row.geometry.geoms] == [True, True]


def test_every_layer_is_in_both_formats_with_its_text_whole(exported, awkward):
    layers = set(geopandas.list_layers(exported / "result.gpkg").name)
    always = {"regions", "centre", "sites", "source", "candidates", "reference"}
    assert layers - {"source_region"} == always
    assert {p.stem.removeprefix("result-") for p in exported.glob("*.geojson")} == layers
    features = json.loads((exported / "result-sites.geojson").read_bytes())["features"]
    assert [each["properties"]["name"] for each in features] == awkward.sites.name.tolist()
    source = geopandas.read_file(exported / "result.gpkg", layer="source").iloc[0]
    assert area_km2(source.geometry) == pytest.approx(source.length_km * source.width_km, rel=0.01)


def test_a_formula_stays_text_in_the_table(exported):
    assert pd.read_csv(exported / "result-sites.csv").name[1] == "'=SUM(A1)"


def test_the_grid_is_regular_and_integrates_to_one(exported):
    with netcdf_file(exported / "probability.nc", mmap=False) as file:
        lon, lat, density, level = (
            file.variables[name][:].astype(float) for name in ("lon", "lat", "probability", "level")
        )
        assert next(k for k, v in file.variables.items() if len(v.shape) == 2) == "probability"
    step = lon[1] - lon[0]
    assert np.allclose(np.diff(lon), step) and np.allclose(np.diff(lat), step)
    mass = density * (111.0 * step) ** 2 * np.cos(np.radians(lat))[:, None]
    assert (mass.sum(), mass[level <= 0.9].sum()) == pytest.approx((1.0, 0.9), abs=0.01)
    assert (mass.sum(axis=0) @ lon / mass.sum()) % 360 == pytest.approx(180.0, abs=0.01)
    assert (
        np.cov(np.ravel(lon + 0 * lat[:, None]), np.repeat(lat, len(lon)), aweights=mass.ravel())[
            0, 1
        ]
        > 0
    )


def test_the_ellipse_is_that_of_a_known_surface(exported):
    origin = read_event(exported / "event.xml").preferred_origin()
    ellipse, reach_m = origin.origin_uncertainty, 1000 * math.sqrt(-2 * math.log(0.1))
    assert ellipse.max_horizontal_uncertainty == pytest.approx(30 * reach_m, rel=0.02)
    assert ellipse.min_horizontal_uncertainty == pytest.approx(10 * reach_m, rel=0.02)
    assert ellipse.azimuth_max_horizontal_uncertainty == pytest.approx(60, abs=1)
    assert (origin.latitude, origin.longitude, origin.origin_type) == (-17, 180, "macroseismic")
    assert 0 < origin.longitude_errors.upper_uncertainty < 5


@pytest.mark.parametrize(
    ("time", "utc", "seconds"),
    [
        ("貞観11年5月26日", (869, 7, 13, 3), 43_200),
        ("0869-07-09 Julian", (869, 7, 13, 3), 43_200),
        ("1855-11-11T22:00", (1855, 11, 11, 13), 30),
    ],
)
def test_obspy_reads_back_old_years(tmp_path, time, utc, seconds):
    result = replace(felt_inverse.load(SAVED), title="<貞観>\x00 & co")
    assert result.export(tmp_path, ["quakeml"], time=time) == ["event.xml"]
    event = read_event(tmp_path / "event.xml")
    origin, size = event.preferred_origin(), event.preferred_magnitude()
    assert origin.time.datetime.timetuple()[:4] == utc
    assert origin.time_errors.uncertainty == seconds
    assert origin.depth == pytest.approx(1000 * result.parameters["depth_km"].median)
    assert (size.mag, size.magnitude_type) == (pytest.approx(result.magnitude), "Mj")
    assert event.event_descriptions[0].text == "<貞観>  & co"


@pytest.mark.parametrize(
    ("text", "hours", "utc"),
    [
        ("2016-10-30T06:40:17Z", None, "2016-10-30T06:40:17Z"),
        ("2016-10-30 07:40:17+01:00", None, "2016-10-30T06:40:17Z"),
        ("2016-10-30 01:40:17 -05", None, "2016-10-30T06:40:17Z"),
        ("２０１６-１０-３０ １５:４０:１７ ＪＳＴ", None, "2016-10-30T06:40:17Z"),
        ("2016-10-30 07:40:17", 1, "2016-10-30T06:40:17Z"),
        ("2016-10-30", 1, "2016-10-30T11:00:00Z"),
        ("Julian 1456-12-05", 1, "1456-12-14T11:00:00Z"),
    ],
)
def test_times_outside_japan_are_not_taken_as_jst(text, hours, utc):
    assert origin_time(text, 42.8, 13.1, hours).utc == utc


def test_a_time_without_a_zone_abroad_is_local_mean_time():
    with pytest.warns(FeltWarning, match=r"local mean time, UTC\+1.0"):
        assert origin_time("1703-01-14 18:00:00", 42.7, 15.0).utc == "1703-01-14T17:00:00Z"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"formats": ["shapefile"]}, "not an export format"),
        ({"formats": ["csv", "quakeml"]}, "needs the earthquake's time"),
        ({"time": "1855-02-30"}, "1855-02-30"),
        ({"time": "1855-11-11T22:00Z", "utc_offset_hours": 9}, "names its own time zone"),
        ({"time": "1855-11-11", "utc_offset_hours": math.nan}, "give -12 to 14"),
    ],
)
def test_a_refused_export_writes_nothing(awkward, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        awkward.export(tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_saved_result_of_version_1_opens_and_exports(run, run_json, tmp_path):
    """It is synthetic, with a coarsened grid, a short chain and a second source."""
    result = felt_inverse.load(SAVED)
    assert result.region(0.9).contains(shapely.Point(136.0, 35.0))
    answer = run_json("export", SAVED, "--out", tmp_path)
    assert sorted(path.name for path in tmp_path.glob("[!.]*")) == answer["files"]
    assert "event.xml is left out" in answer["warnings"][0]
    chain = pd.read_csv(tmp_path / "chain.csv")
    assert chain.groupby("walker").size().tolist() == [2] * result.convergence.walkers
    np.testing.assert_allclose(chain[result.draws.columns], result.draws, atol=1e-6)
    centres = geopandas.read_file(tmp_path / "result-centre.geojson")
    assert centres.geometry.x.tolist() == pytest.approx([result.longitude, result.second.longitude])
    assert "result.json: cannot be read" in run("export", tmp_path, status=2).stderr


def test_the_manual_names_every_saved_field(awkward):
    manual = (SAVED.parents[2] / "docs" / "results.md").read_text(encoding="utf-8")
    saved = felt_inverse.load(SAVED).to_dict()
    names = {*saved, *saved["convergence"], *saved["parameters"], *awkward.provenance}
    names |= {*awkward.sites, *awkward.draws, *awkward.candidates, *awkward.checks}
    assert {name for name in names if f"`{name}`" not in manual} == set()


def test_every_format_is_written_under_an_awkward_name(tmp_path):
    import geopandas

    folder = tmp_path / "地震 a!b #1 100%20&?;"
    names = felt_inverse.load(SAVED).export(folder, time="1854-07-09")
    assert {"result.gpkg", "probability.nc", "event.xml", "chain.csv"} <= set(names)
    assert len(geopandas.read_file(io.BytesIO((folder / "result.gpkg").read_bytes()), layer=0))
    assert sorted(path.name for path in tmp_path.iterdir()) == [folder.name]


def test_the_grid_names_its_coordinate_system(tmp_path):
    import pyproj
    import xarray

    felt_inverse.load(SAVED).export(tmp_path, ["netcdf"])
    with xarray.open_dataset(tmp_path / "probability.nc", engine="scipy") as grids:
        mapping = grids[grids["probability"].attrs["grid_mapping"]]
        assert pyproj.CRS.from_cf(mapping.attrs).to_epsg() == 4326
