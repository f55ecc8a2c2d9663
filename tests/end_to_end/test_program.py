"""The commands, the exit statuses, and what becomes of files when something is amiss."""

import re

import numpy as np
import pytest
from pytest import approx

from cases import COUETTE, FRONT, blast


def test_the_printed_parameters_are_a_valid_case(relaxflow):
    printed = relaxflow(None, options=["--print-parameters"]).stdout
    assert "set Steady tolerance" in printed
    assert "no errors" in relaxflow(printed, options=["--check"]).stdout


def test_check_touches_nothing_and_its_estimate_holds(relaxflow):
    case = relaxflow.write(FRONT, "my front.prm")
    check = relaxflow(case, options=["--check"], output=None)
    assert list(check.files()) == [case.name] and not (relaxflow.folder / "output").exists()

    run = relaxflow(case, output=None)
    run.directory /= "output/my front"
    assert int(re.search(r"(\d+) steps", check.stdout)[1]) == approx(run.summary["steps"], rel=0.1)
    assert run.summary["status"] == "finished" and run.summary["time"] == 0.5
    assert run.summary["cell_updates"] == 32 * run.summary["steps"]


def test_a_second_run_repeats_the_first_and_destroys_nothing(relaxflow):
    (relaxflow.folder / "out").mkdir()
    relaxflow.write("mine", "out/notes.txt")
    relaxflow.write("mine too", "out/statistics.csv")
    first = relaxflow(FRONT, {"Mesh/Cells": 20})
    relaxflow.write("a picture of it", "out/plots/u.png")
    first = first.files()
    assert first["earlier/1/statistics.csv"] == b"mine too"

    run = relaxflow(relaxflow.folder / "out/parameters.prm", output=None)
    second = run.files()
    assert "earlier/2" in run.stdout
    assert second["out/cells.csv"] == first["cells.csv"] and second["out/notes.txt"] == b"mine"
    for name in first.keys() - {"notes.txt", "earlier/1/statistics.csv"}:
        assert second[f"out/earlier/2/{name}"] == first[name]


@pytest.mark.parametrize("case, settings, options, message", [
    (FRONT, {}, ["--chek"], "'--check'"),
    (FRONT, {}, ["--resume"], "no checkpoint"),
    (FRONT, {}, ["--output", "case.prm/out", "--check"], "Not a directory"),
    (FRONT, {"Output/Probes": "0; 1.5"}, ["--check"], "probe 2 lies outside"),
    (COUETTE, {}, ["--convergence", 18], "memory"),
    (COUETTE, {"Mesh/Periodic": ""}, ["--check"], "'left' has no boundary condition"),
    (COUETTE, {"Boundary top/Temperature": "x - 0.3"}, [], "positive at x = 0.125, y = 1"),
    (COUETTE.replace("Boundary top", "Boundary tpo"), {}, [], r"case.prm\D*18.*'top'"),
], ids=lambda value: value if isinstance(value, str) and "\n" not in value else "")
def test_bad_input_is_refused_before_any_output(relaxflow, case, settings, options, message):
    run = relaxflow(case, settings, options=options, status=2)
    assert re.search(message, run.stderr) and run.stderr.count("\n") == 1
    assert not run.directory.exists()


def test_an_input_error_on_one_rank_is_told_once(relaxflow):
    settings = {"Initial state/Values": "1; 0; 0; 1.8 - x - y"}
    run = relaxflow(blast(2, 8), settings, ranks=3, status=2)
    (x, y), = re.findall(r"at x = ([\d.]+), y = ([\d.]+)", run.stderr)
    assert float(x) + float(y) >= 1.8 and not run.directory.exists()


def test_a_failed_run_leaves_its_last_good_state(relaxflow):
    run = relaxflow(FRONT, {"Physics/Source": "t > 0.2 ? sqrt(-t) : 0"}, ranks=2, status=1)
    assert run.stderr.count("Error") == 1 and "last good state" in run.stderr
    assert run.summary["status"] == "failed" and run.summary["time"] == approx(0.2, abs=0.02)
    assert run.snapshots()[-1][0] == run.summary["time"]
    assert np.all(np.isfinite(run.cells()["u"]))


def test_a_series_resumes_and_tells_of_a_failure(relaxflow):
    options = ["--convergence", 2]
    steps = relaxflow(FRONT, options=options, output="straight").table("convergence")["steps"]
    stopped = relaxflow(FRONT, {"Time/Step limit": steps[0] + 1}, options=options, status=3)
    assert stopped.summary["status"] == "stopped" and len(stopped.table("convergence")["h"]) == 1

    options.append("--resume")
    source = {"Physics/Source": "t > 0.3 && t < 0.4 ? sqrt(-t) : 0"}
    failed = relaxflow(FRONT, source, options=options, status=1)
    assert failed.summary["status"] == "failed"
    assert list(relaxflow(FRONT, options=options).table("convergence")["steps"]) == list(steps)


def test_a_plugin_writes_its_output(relaxflow):
    settings = {"Plugins": relaxflow.plugins / "liboutputs.so", "Output/Skip": "fields"}
    run = relaxflow(FRONT, settings)
    assert run.summary["quantities"]["volume"] == approx(2)
    assert run.table("volume")["total"] == approx(2)
    assert run.table("volumes")["volume"] == approx(np.full(32, 1 / 16))
    snapshot = run.snapshots()[-1][1].read_text()
    assert 'Name="volume"' in snapshot and 'Name="u"' not in snapshot


def test_an_error_on_one_rank_ends_all(relaxflow):
    settings = {"Plugins": relaxflow.plugins / "liboutputs.so", "Output/Failing rank": 1}
    run = relaxflow(FRONT, settings, ranks=2, status=1)
    assert run.stderr.count("The plugin gave up") == 1


def test_names_stay_text_inside_the_directory(relaxflow):
    name = '=../../a,"b"<c>'
    case = COUETTE.replace("Boundary top", f"Boundary {name}\n set On = top")
    run = relaxflow(case, {"Time/End": 0.01}, output="deep/out")
    assert [path.name for path in (relaxflow.folder / "deep").iterdir()] == ["out"]
    assert {path.name for path in run.directory.glob("wall-*")} == {
        "wall-bottom.csv", "wall-%3D..%2F..%2Fa%2C%22b%22%3Cc%3E.csv"}
    force = f"{name}_force_x"
    assert run.table("forces")["'" + force][-1] == run.summary["quantities"][force]
