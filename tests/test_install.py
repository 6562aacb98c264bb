"""Installed outside the checkout, the demo runs with no network."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OFFLINE_DEMO = """
import sys

def refuse(event, _):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        raise RuntimeError("the demo tried to use the network")

sys.addaudithook(refuse)
import felt_inverse.cli.main

assert felt_inverse.__file__.startswith(sys.argv.pop(1)), felt_inverse.__file__
felt_inverse.cli.main.main()
"""


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_installed_demo_runs_offline(origin, tmp_path):
    if origin == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("needs git and a clone")
    target = tmp_path / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    call(sys.executable, "-m", "pip", "install", *offline, "--target", target, package)
    assert list(target.glob("*/felt-inverse*")), "the command was not installed"

    words = ["-c", OFFLINE_DEMO, target, "demo", "--no-mcmc", "--json", "--out", "out"]
    answer = call(
        sys.executable, *words, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(target)}
    )
    assert json.loads(answer)["reference"]["distance_km"] < 40
    assert {"map.png", "report.html"} <= {each.name for each in (tmp_path / "out").iterdir()}


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from felt_inverse.cli.main import cli; cli(['--help'], standalone_mode=False);"
        "print(*sys.modules)"
    )
    assert not {"numpy", "pandas", "matplotlib"} & set(call(sys.executable, "-c", script).split())
