"""The workbench as its own process, on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="session")
def serving():
    """Start the command, and give the process and the address that it prints."""

    @contextmanager
    def serve(folder, command=(sys.executable, "-m", "felt_inverse"), flags=(), **variables):
        words = [*command, "app", folder, "--port", "0", "--no-browser", *flags]
        environment = os.environ | {name: str(value) for name, value in variables.items()}
        options = {"stdout": subprocess.PIPE, "text": True, "env": environment}
        with subprocess.Popen(words, cwd=folder.parent, **options) as process:
            try:
                yield process, process.stdout.readline().strip()
            finally:
                process.kill()

    return serve
