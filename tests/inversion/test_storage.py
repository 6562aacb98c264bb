"""A saved result opens whole, and a damaged one is refused."""

import hashlib
import json
import shutil
from pathlib import Path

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


@pytest.mark.parametrize("version", [1, 2])
def test_a_result_of_every_format_opens_whole_and_has_a_source_region(version):
    folder = Path(__file__).parents[1] / "saved" / f"result-v{version}"
    saved, result = json.loads((folder / "result.json").read_bytes()), felt_inverse.load(folder)
    assert saved.pop("format_version") == version
    assert_within(saved, result.to_dict())
    assert bool(result.setting_probabilities) == (version > 1)
    assert result.source_probability.values.max() > 0
    assert "Source region: " in result.describe()
    assert len(felt_inverse.rank_towns(result).towns)


def assert_within(old, new):
    """Every key and value of the one is in the other."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_within(value, new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_within(*pair)
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old)


def key_paths(content, path=()):
    if isinstance(content, list):
        return {each for item in content for each in key_paths(item, path)}
    if not isinstance(content, dict):
        return {path}
    return {path, *(each for key in content for each in key_paths(content[key], (*path, key)))}


def test_a_new_result_has_every_key_of_the_first_format():
    old = json.loads((Path(__file__).parents[1] / "saved/result-v1/result.json").read_bytes())
    made = felt_inverse.simulate(random_sites=8)
    new = felt_inverse.locate(made.counts, intensities=made.intensities, effective_size=1).to_dict()
    optional = {"second", "candidates", "comparisons", "reference"}
    # The sample has two keys that no release wrote.
    lost = {
        path
        for path in key_paths(old) - key_paths(new)
        if path[-1] not in ("remote_km", "evenness")
    }
    assert {path for path in lost if path[0] not in optional and "inputs" not in path} == set()
