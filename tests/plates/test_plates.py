"""The plates against synthetic slabs of known shape, and against Slab2."""

import json
import pickle
import shutil
from dataclasses import asdict
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from felt_inverse.errors import InputError
from felt_inverse.geo import Plane, destination
from felt_inverse.plates import Plates, get_plates
from felt_inverse.plates.fitting import fit_plate
from felt_inverse.plates.outlines import Outline
from felt_inverse.plates.spline import load_splines, save_splines
from felt_inverse.records.observations.sites import read_sites
from felt_inverse.relations.registry import get_relation

SAVED = Path(__file__).parents[1] / "saved"
X, Y = np.linspace(179, 181, 41), np.linspace(-21, -19, 41)


def write_grid(path, **changes):
    with h5py.File(path, "w") as file:
        for key, value in ({"x": X, "y": Y, "z": np.full((41, 41), -30.0)} | changes).items():
            if value is not None:
                file[key] = value
    return path


def flat(folder, depth_km, name="synthetic.grd"):
    return write_grid(folder / name, z=np.full((41, 41), -float(depth_km)))


@pytest.mark.parametrize("strike", [10, 100, 200, 315])
def test_a_synthetic_plane_across_180_degrees(tmp_path, strike):
    east, north = Plane(-20, 180).to_km(Y[:, None], X)
    down = np.radians(strike + 90)
    z = -100 - np.tan(np.radians(25)) * (east * np.sin(down) + north * np.cos(down))
    plates = get_plates(write_grid(tmp_path / "synthetic.grd", z=z))
    found = plates.top(*destination(-20, 180, strike + 90, 30.0))
    assert found == pytest.approx((100 + 30 * np.tan(np.radians(25)), strike, 25), abs=0.3)
    assert np.isnan(plates.top([-22, -20, np.nan], [180, -178, 180])).all()


def test_the_upper_of_two_plates_is_the_top(tmp_path):
    paths = [flat(tmp_path, 80, "kur_slab2_dep_x.grd"), flat(tmp_path, 40, "ryu_slab2_dep_x.grd")]
    plates = get_plates(paths)
    assert plates.top(-20, 180)[0] == pytest.approx(40)
    assert plates.depth_km("pacific", -20, 180) == pytest.approx(80)
    assert plates == get_plates(paths[::-1]) != get_plates(paths[0])
    with pytest.raises(InputError, match="only pacific, philippine-sea"):
        plates.depth_km("nazca", 0, 0)


@pytest.mark.parametrize(
    ("face_km", "depths_km", "expected"),
    [
        (40, [29, 31, 49, 51], ["crustal", "interface", "interface", "intraslab"]),
        (12, [1, 3, 51, 53], ["crustal", "interface", "interface", "intraslab"]),
        (90, [10, 59, 85, np.nan], ["crustal", "crustal", "intraslab", ""]),
    ],
)
def test_the_rule_for_settings(tmp_path, face_km, depths_km, expected):
    assert get_plates(flat(tmp_path, face_km)).setting(-20, 180, depths_km).tolist() == expected


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"z": None}, "lacks the numeric variables"),
        ({"z": np.zeros((3, 3))}, "a row for each y"),
        ({"z": np.full((41, 41), 30.0)}, "negative km"),
        ({"z": np.full((41, 41), -30_000.0)}, "negative km"),
        ({"z": np.full((41, 41), np.nan)}, "no depth at all"),
        ({"y": Y[::-1]}, "y must be degrees that rise"),
        ({"x": X * 1000}, "x must be degrees"),
    ],
)
def test_bad_grids(tmp_path, changes, words):
    with pytest.raises(InputError, match=rf"bad\.grd: .*{words}"):
        get_plates(write_grid(tmp_path / "bad.grd", **changes))


def test_files_that_are_no_depth_grids(tmp_path):
    cut, classic = tmp_path / "cut.grd", tmp_path / "classic.grd"
    cut.write_bytes(flat(tmp_path, 30).read_bytes()[:3000])
    classic.write_bytes(b"CDF\x01")
    for spec, words in (
        (cut, "cut short"),
        (classic, "classic netCDF"),
        (flat(tmp_path, 30, "kur_slab2_dip_x.grd"), "'dip' grid"),
        (tmp_path / "absent.grd", "cannot be read"),
        (tmp_path, "folder"),
        ([], "not the path"),
        (3, "not the path"),
    ):
        with pytest.raises(InputError, match=words):
            get_plates(spec)


def test_a_synthetic_slab_is_recovered_and_saved(tmp_path):
    def face_km(latitude, longitude):
        km = (144 - longitude) * 88
        return 7 + 0.08 * km + 0.0009 * km**2 * (1 + 0.2 * np.sin(latitude - 38))

    rng = np.random.default_rng(0)
    latitude, longitude = rng.uniform((36, 140), (40, 143), (3000, 2)).T
    inside_km = rng.exponential(15, 3000) * (rng.random(3000) < 0.5)
    depth_km = face_km(latitude, longitude) + inside_km + rng.normal(0, 2, 3000)
    trench, landward = ((40, 144), (36, 144)), ((36, 140), (40, 140))
    outline = Outline("synthetic", trench, landward, (38, 144), 7.0, 0.4)
    save_splines([fit_plate(outline, latitude, longitude, depth_km)], tmp_path / "fit.json", {})
    plates = Plates("synthetic", "", (load_splines(tmp_path / "fit.json")[0].sheet(),))
    points = np.mgrid[36.5:39.6:0.5, 140.5:143.9:0.3]
    assert plates.top(*points)[0] == pytest.approx(face_km(*points), abs=4)
    with pytest.raises(InputError, match="too few"):
        fit_plate(outline, latitude[:20], longitude[:20], depth_km[:20])


def test_the_bundled_plates_keep_shapes_and_pickle():
    plates = get_plates()
    latitude, longitude = np.linspace(33, 40, 3)[:, None], np.linspace(135, 143, 4)
    assert [part.shape for part in plates.top(latitude, longitude)] == [(3, 4)] * 3
    assert [part.shape for part in plates.top(38, 142)] == [()] * 3
    assert plates.setting([], [], []).shape == (0,)
    copy = pickle.loads(pickle.dumps(plates))
    assert {copy} == {plates}
    assert copy.top(38, 142) == plates.top(38, 142)
    assert asdict(plates) == {"name": "felt-plates", "sha256": plates.sha256}


@given(st.floats(36.8, 43), st.floats(138, 143))
def test_the_plate_deepens_to_the_right_of_its_strike(latitude, longitude):
    top = get_plates().top
    depth, strike, dip = top(latitude, longitude)
    down, along = (top(*destination(latitude, longitude, strike + turn, 2.0)) for turn in (90, 0))
    assert (down[0] - depth) / 2 == pytest.approx(np.tan(np.radians(dip)), abs=0.04)
    assert np.array(along) == pytest.approx(np.array([depth, strike, dip]), abs=1.5)


def test_there_is_no_plate_seaward_of_the_trenches():
    assert np.isnan(get_plates().top([38, 31, 45], [145.5, 135, 5])).all()


def test_slab2_as_published(data):
    """Its own dip grid checks the reader and the slopes."""
    (depths,), (dips,) = (list(data.glob(f"slab2/kur_slab2_{kind}_*")) for kind in ("dep", "dip"))
    with h5py.File(dips) as file:
        x, y, theirs = (file[key][:] for key in "xyz")
    ours = get_plates(depths).top(y[::5, None], x[::5])[2]
    assert np.nanmedian(np.abs(ours - theirs[::5, ::5])) < 0.5
    with pytest.raises(InputError, match="not its depths"):
        get_plates(dips)


@pytest.mark.parametrize(
    ("plate", "area"),
    [
        ("pacific", np.s_[34:44:0.1, 139:150:0.1]),
        ("philippine-sea", np.s_[31.5:36:0.1, 132:138:0.1]),
    ],
)
def test_the_shallow_faces_lie_near_slab2s(data, plate, area):
    theirs = get_plates(list(data.glob("slab2/*_dep_*"))).depth_km(plate, *np.mgrid[area])
    error = (get_plates().depth_km(plate, *np.mgrid[area]) - theirs)[theirs < 60]
    assert np.isfinite(error).mean() > 0.95
    assert np.sqrt(np.nanmean(error**2)) < 10


def sites_at(*rows):
    table = pd.DataFrame(rows, columns=["latitude", "longitude", "slab_depth_km"])
    return read_sites(table.assign(site=range(len(rows))))


def test_tanakas_term_takes_the_plates_where_a_site_gives_no_depth():
    relation = get_relation(SAVED / "tanaka-v1.json")
    sites = sites_at((38.3, 140.9, 10), (38.3, 140.9, None), (33.6, 130.4, None), (45, 5, None))
    under_sendai_km = float(get_plates().depth_km("pacific", 38.3, 140.9))
    assert relation.site_terms(sites) / -0.002 == pytest.approx([10, under_sendai_km, 250, 0])
    filled, missing = relation.site_notices(sites)
    assert "2 of 4" in filled and "felt-plates" in filled and "felt-plates" in filled.ja
    assert "1 of 4" in missing and "left out" in missing


def test_every_site_in_the_west_of_japan_has_a_slab_depth():
    latitude, longitude = np.mgrid[31:36:0.2, 129:140:0.2].reshape(2, -1)
    sites = sites_at(*zip(latitude, longitude, [None] * len(latitude), strict=True))
    assert (get_relation(SAVED / "tanaka-v1.json").site_terms(sites) < 0).all()


def test_a_tanaka_file_may_name_its_own_grids(tmp_path):
    path = Path(shutil.copy(SAVED / "tanaka-v1.json", tmp_path))
    content = json.loads(path.read_text())
    path.write_text(json.dumps(content | {"plates": [flat(tmp_path, 70).name]}))
    relation, sites = get_relation(path), sites_at((-20, 179.5, None))
    assert relation.site_terms(sites) == pytest.approx([-0.14])
    assert "synthetic.grd" in relation.site_notices(sites)[0]
    path.write_text(json.dumps(content | {"plates": "synthetic.grd"}))
    with pytest.raises(InputError, match='"plates" must be a list'):
        get_relation(path)
