"""A saved result opens whole, and a damaged one is refused."""

import hashlib
import json
import shutil

import numpy as np
import pandas as pd
import pytest

import felt_inverse
from felt_inverse.errors import InputError


@pytest.fixture(scope="module")
def saved(counts, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    table = counts(8).assign(name="髙田").astype({"count": object})
    table.loc[1, "count"] = ">=3"
    table.to_csv(folder / "counts.csv", index=False)
    result = felt_inverse.locate(folder / "counts.csv", mcmc=False, seed=5, reference=(36, 38))
    result.save(folder)
    return result, folder


@pytest.mark.parametrize("options", [{}, {"method": "residual"}, {"magnitude": 7}])
def test_a_result_comes_back_whole(counts, tmp_path, options):
    result = felt_inverse.locate(counts(8), mcmc=False, **options)
    result.save(tmp_path)
    loaded = felt_inverse.load(tmp_path)
    assert loaded.to_dict() == result.to_dict()
    assert loaded.region(0.9).equals(result.region(0.9))
    pd.testing.assert_frame_equal(loaded.draws, result.draws)
    assert [each.ja for each in loaded.warnings] == [each.ja for each in result.warnings]
    if result.misfit:
        assert np.array_equal(loaded.misfit.values, result.misfit.values)


def test_provenance_names_the_input_without_its_folder(saved):
    _, folder = saved
    text = (folder / "result.json").read_text(encoding="utf-8")
    made = json.loads(text, parse_constant=pytest.fail)["provenance"]
    digest = hashlib.sha256((folder / "counts.csv").read_bytes()).hexdigest()
    assert made["inputs"] == {"counts": {"name": "counts.csv", "sha256": digest}}
    assert (made["seed"], made["version"]) == (5, felt_inverse.__version__)
    assert folder.name not in text


@pytest.mark.parametrize(
    ("file", "change", "words"),
    [
        ("result.json", lambda b: b.replace(b'_version": 2', b'_version": 9'), "Upgrade"),
        ("result.json", lambda b: b.replace(b'"sites"', b'"places"'), "edited or damaged"),
        (
            "result.json",
            lambda b: b.replace(b'"arrays_sha256": "', b'"arrays_sha256": "0'),
            "another run",
        ),
        ("result.json", lambda b: b[:200], "not valid JSON"),
        ("result.json", lambda b: b.decode().encode("cp932", "replace"), "not UTF-8"),
        ("posterior.npz", lambda b: b[:200], "cannot be read"),
    ],
)
def test_a_damaged_result_is_refused_with_the_cause(saved, tmp_path, file, change, words):
    copy = shutil.copytree(saved[1], tmp_path / "copy")
    (copy / file).write_bytes(change((copy / file).read_bytes()))
    with pytest.raises(InputError, match=words):
        felt_inverse.load(copy)
