import json
from pathlib import Path

import numpy as np
import pytest

from felt_inverse import files
from felt_inverse.errors import InputError


def test_a_failed_run_leaves_the_folder_as_it_was(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(RuntimeError), files.whole_folder(tmp_path) as scratch:
        (scratch / "a.txt").write_text("new")
        raise RuntimeError
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.txt": "old"}


def test_a_failed_run_leaves_no_new_folder(tmp_path):
    with pytest.raises(RuntimeError), files.whole_folder(tmp_path / "out"):
        raise RuntimeError
    assert not list(tmp_path.iterdir())


def test_a_file_held_open_by_a_spreadsheet_undoes_the_whole_write(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).write_text("old")
    replace = Path.replace

    def locked(self, target):
        if self == tmp_path / "b":
            raise PermissionError(13, "in use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="Close it"), files.whole_folder(tmp_path) as scratch:
        for name in "ab":
            (scratch / name).write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "b": "old"}


def test_json_is_strict(tmp_path):
    files.write_json(tmp_path / "x.json", {"地点": np.array([1.5, np.nan, np.inf])})
    assert json.loads((tmp_path / "x.json").read_bytes()) == {"地点": [1.5, None, None]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[]", "is not a thing file"),
        ('{"format": "thing"}', "whole number"),
        ('{"format": "thing", "format_version": 2}', "Upgrade"),
    ],
)
def test_saved_files_are_checked(tmp_path, text, cause):
    (tmp_path / "x.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        files.read_versioned(tmp_path / "x.json", "thing", 1)
