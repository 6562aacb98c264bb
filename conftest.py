"""Fixtures for the tests and the docstring examples."""

import json
import os
from pathlib import Path

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.update(FELT_INVERSE_LANGUAGE="en")
# No test sees a gazetteer that the user has fetched.
os.environ.update(FELT_INVERSE_GAZETTEER=str(Path(__file__).parent / "tests" / "no-gazetteer"))
# The tests run in one process a core; threads on top of that only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from felt_inverse.cli.main import cli

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


class RealData:
    """``data / "jma"`` is a path, and skips the test if that part of the data is not there."""

    def __init__(self, folder):
        self.folder = folder

    def __fspath__(self):
        return str(self.folder)

    __str__ = __fspath__

    def __truediv__(self, name):
        if not (self.folder / (part := Path(name).parts[0])).exists():
            pytest.skip(f"needs {part}/ in FELT_INVERSE_DATA")
        return self.folder / name

    def glob(self, pattern):
        part, _, rest = pattern.partition("/")
        return (self / part).glob(rest)


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data, which the project may not carry."""
    folder = os.environ.get("FELT_INVERSE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real data: set FELT_INVERSE_DATA to its folder")
    return RealData(Path(folder).resolve())


@pytest.fixture(scope="session")
def run():
    """Run the command in this process, and check its exit status."""

    def invoke(*arguments, status=0):
        outcome = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
        return outcome

    return invoke


@pytest.fixture(scope="session")
def run_json(run):
    """Run the command with --json, and return the object that it printed."""
    return lambda *arguments: json.loads(run(*arguments, "--json").stdout)
