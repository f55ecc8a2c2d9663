"""quickstart and install-packages, in a copy whose apt, CMake and programs only log their calls."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def quickstart(tmp_path):
    root = tmp_path / "a checkout"
    for folder in ("tools", "build", "bin"):
        (root / folder).mkdir(parents=True)
    for name in ("quickstart", "tools/install-packages", "tools/packages.txt"):
        shutil.copy(ROOT / name, root / name)
    (root / "my case.prm").touch()
    logged = 'echo "${0##*/} $*" >> calls'
    for name, body in {
        "bin/dpkg-query": 'case " $MISSING " in *" $3 "*) exit 1 ;; *) echo installed ;; esac',
        "bin/sudo": 'exec "$@"',
        "bin/apt-get": logged,
        "bin/cmake": logged,
        "build/relaxflow": 'case "$*" in *--print-directory) echo out ;; *) exit "$STATUS" ;; esac',
        "build/relaxflow-plot": logged,
    }.items():
        (root / name).write_text(f"#!/bin/sh\n{body}\n")
        (root / name).chmod(0o755)

    def run(*arguments, **environment):
        (root / "calls").write_text("")
        environment = {"PATH": f"{root / 'bin'}:{os.environ['PATH']}", "MISSING": "nothing",
                       "STATUS": "0", **environment}
        process = subprocess.run([root / "quickstart", *arguments], cwd=root, env=environment)
        return process.returncode, (root / "calls").read_text()

    return run


uses_apt = pytest.mark.skipif(Path("/usr/local/include/deal.II").exists(),
                              reason="apt is left alone here")


@uses_apt
def test_only_what_is_missing_is_installed(quickstart):
    assert "apt-get" not in quickstart("--build")[1]
    assert "--no-install-recommends libxsimd-dev\n" in quickstart("--build",
                                                                  MISSING="libxsimd-dev")[1]


@uses_apt
def test_paraviews_bindings_serve_as_vtk_and_nothing_is_removed(quickstart):
    assert "apt-get" not in quickstart("--build", MISSING="python3-vtk9")[1]
    calls = quickstart("--build", MISSING="python3-vtk9 python3-paraview")[1]
    assert "--no-remove --no-install-recommends python3-vtk9\n" in calls


def test_a_dealii_of_ones_own_leaves_apt_alone(quickstart):
    status, calls = quickstart("--build", MISSING="libdeal.ii-dev", DEAL_II_DIR="/opt/dealii")
    assert status == 0 and "apt-get" not in calls and "cmake --build" in calls


def test_a_finished_run_is_drawn_and_no_other(quickstart):
    assert quickstart("my case.prm")[1].endswith("relaxflow-plot -- out\n")
    for arguments, status in ((["--check"], 0), ([], 3)):
        ended, calls = quickstart("my case.prm", *arguments, STATUS=str(status))
        assert ended == status and "relaxflow-plot" not in calls


def test_a_missing_case_is_refused_before_the_build(quickstart):
    assert quickstart("other.prm") == (2, "")
