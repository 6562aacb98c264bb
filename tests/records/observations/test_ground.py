"""GIS files, and the ground that their polygons give."""

import json
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from felt_inverse.errors import InputError
from felt_inverse.records.formats.geometry import read_geometry
from felt_inverse.records.observations.ground import read_ground
from felt_inverse.records.observations.sites import read_sites

WIDE, INNER = shapely.box(135.0, 34.5, 136.0, 35.5), shapely.box(135.4, 34.9, 135.6, 35.1)
SITES = read_sites(
    pd.DataFrame(
        {
            "site": ["wide", "inner", "own", "outside"],
            "latitude": [34.6, 35.0, 35.0, 36.0],
            "longitude": 135.5,
            "ground_class": [None, None, 2, None],
        }
    )
)


def synthetic(**attributes):
    return geopandas.GeoDataFrame(attributes, geometry=[WIDE, INNER], crs=4326)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("a.geojson", 4326),
        ("a.geojson", 32653),
        ("地盤.gpkg", 6674),
        ("a.shp", 4301),
        ("a.fgb", 3857),
        ("a.gml", 6668),
        ("a.gdb", 6674),
    ],
)
def test_formats_and_projections(tmp_path, name, crs):
    frame = synthetic(ground_class=[1.0, 4.0], alluvium_m=[5.0, None]).to_crs(crs)
    drivers = {"a.gdb": {"driver": "OpenFileGDB"}, "a.fgb": {"SPATIAL_INDEX": "NO"}}
    frame.to_file(tmp_path / name, **drivers.get(name, {}))
    ground = read_ground(tmp_path / name)
    assert ground.polygons[1].bounds == pytest.approx(INNER.bounds, abs=1e-4)
    filled = ground.fill(SITES)
    np.testing.assert_array_equal(filled.ground_class, [1, 4, 2, np.nan])
    np.testing.assert_array_equal(filled.alluvium_m, [5, 5, 5, np.nan])


def test_a_zipped_cp932_shapefile_that_names_no_code_page(tmp_path):
    synthetic(地形=["山地", "沖積低地"]).to_file(tmp_path / "a.shp", encoding="cp932")
    with zipfile.ZipFile(tmp_path / "ground.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{suffix}", f"folder/a.{suffix}")
    terrain = read_ground(tmp_path / "ground.zip").fill(SITES).terrain
    assert terrain.tolist() == ["mountain", "alluvium", "", ""]


def test_polygons_across_180_degrees():
    frame = geopandas.GeoDataFrame(
        {"class": [3]}, geometry=[shapely.box(179, -1, 181, 1)], crs=4326
    )
    sites = pd.DataFrame({"site": list("ABC"), "lat": 0.5, "lon": [179.5, -179.5, -178]})
    filled = read_ground(frame).fill(read_sites(sites))
    np.testing.assert_array_equal(filled.ground_class, [3, 3, np.nan])


BOW_TIE = shapely.Polygon([(135, 35), (136, 36), (136, 35), (135, 36)])


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (synthetic(ground_class=[1, 5]), "row 2, column ground_class: '5' is not a ground class"),
        (synthetic(terrain=["swamp", "hill"]), "'swamp' is not a known terrain"),
        (synthetic(alluvium_m=[-3, 0]), "row 1, column alluvium_m"),
        (synthetic(colour=[1, 2]), "It has: colour"),
        (synthetic(ground_class=[1, 2]).set_geometry([WIDE, BOW_TIE]), "feature 2 is not valid"),
        (synthetic(ground_class=[1, 2]).set_geometry([WIDE.boundary, WIDE]), "polygons are needed"),
        (synthetic(ground_class=[1, 2]).set_crs(None, allow_override=True), "no coordinate ref"),
    ],
)
def test_bad_ground(frame, words):
    with pytest.raises(InputError, match=words):
        read_ground(frame)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.geojson", "", "is empty"),
        ("a.geojson", '{"type": "Feature', "cannot be read"),
        ("a.geojson", json.dumps({"type": "FeatureCollection", "features": []}), "no features"),
        ("a.gpkg", "text", "cannot be read"),
        ("a.docx", "text", "not of a GIS format"),
    ],
)
def test_bad_files(tmp_path, name, content, words):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        read_geometry(tmp_path / name)


def test_a_misspelt_feature_is_not_dropped(tmp_path):
    text = synthetic(ground_class=[1, 2]).to_json().replace('"Feature"', '"feature"', 1)
    (tmp_path / "a.geojson").write_text(text)
    with pytest.raises(InputError, match='feature 1 needs "type": "Feature"'):
        read_geometry(tmp_path / "a.geojson")


def test_several_layers_are_not_guessed_between(tmp_path):
    for layer in ("old", "new"):
        synthetic(ground_class=[1, 2]).to_file(tmp_path / "a.gpkg", layer=layer)
    with pytest.raises(InputError, match=r"several layers \(old, new\)"):
        read_geometry(tmp_path / "a.gpkg")


def test_a_file_that_points_to_another_is_refused(tmp_path):
    other = tmp_path / "other.geojson"
    synthetic(ground_class=[1, 2]).to_file(other)
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "a.gml").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    with pytest.raises(InputError, match="refers to other files"):
        read_geometry(tmp_path / "a.gml")
