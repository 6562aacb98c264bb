"""A user's file is never lost, and what we wrote is replaced without fuss."""

import os
import shutil
import stat
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from felt_inverse import files
from felt_inverse.errors import FeltWarning

SAVED = Path(__file__).parents[1] / "saved"
PNG = "\x89PNG"


def write(folder, contents, **options):
    """The warnings that writing these files gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FeltWarning)
        with files.whole_folder(folder, **options) as scratch:
            for name, text in contents.items():
                (scratch / name).write_text(text, encoding="latin-1")
    return [each.message.text for each in caught]


def held(folder):
    return {path.name: path.read_text(encoding="latin-1") for path in folder.glob("[!.]*")}


def test_a_users_file_is_kept_and_ours_is_replaced(tmp_path):
    (tmp_path / "map.png").write_text("mine")
    (said,) = write(tmp_path, {"result.json": "1", "map.png": "first"})
    assert "map.png was not written by" in said and "map.backup.png" in said.ja
    assert write(tmp_path, {"result.json": "2", "map.png": "second"}) == []
    (tmp_path / "map.png").write_text("edited")
    write(tmp_path, {"result.json": "3", "map.png": "third"})
    assert held(tmp_path) == {
        "result.json": "3",
        "map.png": "third",
        "map.backup.png": "mine",
        "map.backup-2.png": "edited",
    }


def test_stale_outputs_go_but_edited_ones_exports_and_the_demos_table_stay(tmp_path):
    first = dict.fromkeys(["result.json", "map.pdf", "map.svg", "demo-counts.csv"], "1")
    write(tmp_path, first)
    write(tmp_path, {"chain.csv": "1"}, derived_from="locate")
    assert write(tmp_path, {"result.json": "1"}) == [], "the same result, saved again"
    (tmp_path / "map.svg").write_text("edited")
    (tmp_path / "event.xml").write_text("mine")
    removed, left = write(tmp_path, {"result.json": "2"})
    assert removed.endswith(": map.pdf.") and left.endswith(": chain.csv, map.svg.")
    assert set(held(tmp_path)) == {*first, "chain.csv", "event.xml"} - {"map.pdf"}


def test_no_command_replaces_anothers_report(tmp_path):
    write(tmp_path, {"thinning.json": "1", files.report_name(tmp_path, "thin"): "thin"})
    assert files.report_name(tmp_path, "thin") == "report.html"
    assert files.report_name(tmp_path, "damage") == "damage-report.html"
    write(tmp_path, {"result.json": "1", "report.html": "locate"})
    assert (held(tmp_path)["report.html"], held(tmp_path)["thin-report.html"]) == ("locate", "thin")
    assert write(tmp_path, {"thinning.json": "2", files.report_name(tmp_path, "thin"): "2"}) == []


def test_a_folder_of_the_first_release_is_known_without_a_manifest(tmp_path):
    shutil.copytree(SAVED / "result-v1", tmp_path, dirs_exist_ok=True, copy_function=shutil.copy)
    for name, text in {
        "map.png": PNG,
        "damage.png": PNG + "retouched",
        "report.html": "mine",
    }.items():
        (tmp_path / name).write_text(text, encoding="latin-1")
    next_day = (tmp_path / "result.json").stat().st_mtime + 86_400
    os.utime(tmp_path / "damage.png", (next_day, next_day))
    names = ["result.json", "posterior.npz", "map.png", "damage.png", "report.html"]
    write(tmp_path, dict.fromkeys(names, "new"))
    assert set(held(tmp_path)) == {*names, "damage.backup.png", "report.backup.html"}


def test_a_saved_manifest_still_vouches_for_its_files(tmp_path):
    shutil.copy(SAVED / "manifest-v1.json", tmp_path / ".felt-inverse.json")
    (tmp_path / "result.json").write_text("1")
    assert write(tmp_path, {"result.json": "2"}) == []


@pytest.mark.parametrize("text", ["", "[]", '{"format": "felt-inverse manifest"}'])
def test_a_damaged_manifest_vouches_for_nothing(tmp_path, text):
    write(tmp_path, {"a.csv": "1"})
    (tmp_path / ".felt-inverse.json").write_text(text)
    write(tmp_path, {"a.csv": "2"})
    assert held(tmp_path) == {"a.csv": "2", "a.backup.csv": "1"}


NAMES = st.sampled_from(["result.json", "damage.json", "report.html", "map.png", "map.backup.png"])


@given(st.lists(st.tuples(st.booleans(), st.sets(NAMES, min_size=1)), max_size=6))
def test_whatever_the_order_nothing_of_the_users_is_lost(tmp_path_factory, steps):
    folder, mine = tmp_path_factory.mktemp("out"), set()
    for number, (by_user, names) in enumerate(steps):
        if by_user:
            for name in names:
                mine -= {held(folder).get(name)}
                mine.add(text := f"mine {number} {name}")
                (folder / name).write_text(text)
        else:
            write(folder, ours := dict.fromkeys(names, f"ours {number}"))
            assert ours.items() <= held(folder).items()
        assert mine <= set(held(folder).values())


@pytest.mark.skipif(os.name == "nt", reason="POSIX permissions stand in for Windows' own")
def test_files_are_made_in_a_folder_that_colleagues_can_open(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with files.whole_folder(tmp_path) as scratch:
        modes = {stat.S_IMODE(each.stat().st_mode) for each in (scratch, scratch.parent)}
    assert modes == {stat.S_IMODE((tmp_path / "ordinary").stat().st_mode)}


def test_a_narrow_code_page_gets_the_nearest_characters():
    code = (
        "from felt_inverse.cli.console import spare_the_code_page as spare; spare();"
        "print('5\\u20139 km\\u00b2, K\\u014dchi \\u9ad8\\u77e5 \\U0001f30b')"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "cp932"}
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment)
    assert said.stdout.decode("cp932").strip() == "5-9 km2, Kochi 高知 \\U0001f30b"
