"""Released paths keep importing."""

import pickle
import pkgutil
import subprocess
import sys
from importlib import import_module

import pytest

from felt_inverse.moved import MOVED, MOVED_NAMES


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_the_module_that_it_became(old, new):
    assert import_module(f"felt_inverse.{old}") is import_module(f"felt_inverse.{new}")
    assert import_module(f"felt_inverse.{new}").__name__ == f"felt_inverse.{new}"


@pytest.mark.parametrize("old", MOVED_NAMES)
def test_a_name_that_parted_from_its_module_still_imports_from_it(old):
    for home, names in MOVED_NAMES[old].items():
        for name in names:
            found = pkgutil.resolve_name(f"felt_inverse.{old}:{name}")
            assert found is pkgutil.resolve_name(f"felt_inverse.{home}:{name}")


def test_an_old_path_works_as_a_programs_first_import():
    code = (
        "from felt_inverse.inversion.magnitudes.ishii import Ring\n"
        "from felt_inverse.inversion import mcmc\n"
        "from felt_inverse.inversion.classical import by_residual\n"
        "print(Ring.__module__, mcmc.__name__)"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert said.stdout.split() == [
        "felt_inverse.magnitudes.ishii",
        "felt_inverse.inversion.solvers.mcmc",
    ]


def test_a_pickle_that_names_an_old_path_opens():
    found = pickle.loads(b"cfelt_inverse.inversion.magnitudes.ishii\nRing\n.")
    assert found is pkgutil.resolve_name("felt_inverse.magnitudes.ishii:Ring")


def test_a_path_that_never_was_still_fails():
    with pytest.raises(ModuleNotFoundError):
        import_module("felt_inverse.inversion.no_such_module")
