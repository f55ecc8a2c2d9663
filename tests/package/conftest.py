"""Installs the build, and runs commands as a user would."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def shell():
    def run(*command, cwd=None, succeeds=True):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        process = subprocess.run(command, cwd=cwd, env=environment, text=True,
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert (process.returncode == 0) == succeeds, process.stdout
        return process.stdout

    return run


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("RELAXFLOW_BUILD_DIR", ROOT / "build"))


@pytest.fixture(scope="session")
def prefix(shell, build, tmp_path_factory):
    """An installation that has been moved, to a path with a space."""
    folder = tmp_path_factory.mktemp("prefix")
    shell("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "my software")
