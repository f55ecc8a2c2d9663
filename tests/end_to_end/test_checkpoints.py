"""A run that is stopped, killed or damaged goes on to the result of one that was not."""

import resource
import shutil
import signal
import time

import numpy as np
import pytest
from pytest import approx

from cases import FRONT, blast

RESUME = ["--resume"]
OUTPUT = {"Output/Interval": 0.1, "Output/Checkpoint interval": 0.11}


def checkpoints(run):
    return sorted(run.directory.glob("checkpoints/step-????????????"))


def assert_same_files(run, straight):
    """All but the timings, and the checkpoints on the way, are equal bit for bit."""
    def results(run):
        return {name: content for name, content in run.files().items()
                if name.endswith((".csv", "vtu", ".pvd"))}

    assert results(run) == results(straight)
    ours, theirs = (checkpoints(each)[-1] / "state" for each in (run, straight))
    assert ours.read_bytes() == theirs.read_bytes()
    assert run.summary["cell_updates"] == straight.summary["cell_updates"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("dimension, cells, levels", [(1, 24, 2), (2, 10, 1), (3, 5, 0)])
def test_resuming_is_exact_and_takes_any_ranks(relaxflow, dimension, cells, levels):
    case, settings = blast(dimension, cells), {**OUTPUT, "Refinement/Levels": levels}
    straight = relaxflow(case, settings, output="straight")
    limit = straight.summary["steps"] // 2 + 1
    stopped = relaxflow(case, {**settings, "Time/Step limit": limit}, status=3)
    assert stopped.summary["status"] == "stopped" and stopped.summary["steps"] == limit
    shutil.copytree(stopped.directory, relaxflow.folder / "parallel")

    assert_same_files(relaxflow(case, settings, options=RESUME), straight)
    parallel = relaxflow(case, settings, options=RESUME, ranks=3, output="parallel")
    for table in "cells", "statistics":
        for name, column in straight.table(table).items():
            assert parallel.table(table)[name] == approx(column, rel=1e-10, abs=1e-10), name
    assert [time for time, _ in parallel.snapshots()] == approx([0, 0.1, 0.2, 0.3])
    assert [path.name for _, path in parallel.snapshots()] == [
        path.name for _, path in straight.snapshots()]


@pytest.mark.parametrize("implementation", ["ompio", "^ompio"])
def test_ranks_write_a_checkpoint_through_either_mpi_io(relaxflow, implementation):
    case, output = blast(2, 10), "at 12:30"
    relaxflow(case, {"Time/Step limit": 3}, ranks=3, status=3, output=output,
              environment={"OMPI_MCA_io": implementation})
    leftover = relaxflow.write("", f"{output}/checkpoints/incomplete-1/state")
    run = relaxflow(case, options=RESUME, output=output)
    assert "Resuming" in run.stdout and "cannot be used" not in run.stderr and not leftover.exists()
    assert run.cells()["p"] == approx(relaxflow(case).cells()["p"], rel=1e-10)


def test_signals_and_kill_lose_nothing(relaxflow):
    settings = {"Mesh/Cells": 400, "Output/Interval": 0.125, "Time/End": 1e5}
    folder = relaxflow.folder / "out/checkpoints"
    for number, status in (signal.SIGTERM, 3), (signal.SIGKILL, -9), (signal.SIGINT, 3):
        before = set(folder.glob("step-*"))
        process = relaxflow.start(FRONT, {**settings, "Output/Checkpoint seconds": 0.02},
                                  options=RESUME if before else [])
        try:
            wait_for(lambda: set(folder.glob("step-*")) - before)
        finally:
            process.send_signal(number)
        run = relaxflow.wait(process, status=status)

    assert run.summary["reason"] == "signal"
    settings["Time/End"] = run.summary["time"] // 1 + 1
    assert_same_files(relaxflow(FRONT, settings, options=RESUME),
                      relaxflow(FRONT, settings, output="straight"))


def test_mpirun_passes_sigusr1_on(relaxflow):
    process = relaxflow.start(FRONT, {"Mesh/Cells": 400, "Time/End": 1e5}, ranks=2)
    try:
        wait_for((relaxflow.folder / "out/summary.json").exists)
    finally:
        process.send_signal(signal.SIGUSR1)
    run = relaxflow.wait(process, status=3)
    assert run.summary["reason"] == "signal" and checkpoints(run)


def test_a_signal_undoes_the_steady_cycle_that_it_interrupts(relaxflow):
    case = relaxflow.root / "prm/cavity.prm"
    settings = {"Mesh/Cells": "48, 48", "Time/Steady tolerance": 1e-7, "Output/Cell table": True}
    process = relaxflow.start(case, {**settings, "Output/Checkpoint seconds": 1e-3})
    try:
        wait_for(lambda: any(int(each.name[5:]) > 64
                             for each in relaxflow.folder.glob("out/checkpoints/step-*")))
    finally:
        process.terminate()
    assert relaxflow.wait(process, status=3).summary["reason"] == "signal"
    assert_same_files(relaxflow(case, settings, options=RESUME),
                      relaxflow(case, settings, output="straight"))


def test_a_run_at_its_wall_time_limit_stops_and_a_finished_one_is_extended(relaxflow):
    straight = relaxflow(FRONT, OUTPUT, output="straight")
    stopped = relaxflow(FRONT, {**OUTPUT, "Time/Wall time limit": 1e-6}, status=3)
    assert stopped.summary["reason"] == "wall time limit"
    assert relaxflow(FRONT, {**OUTPUT, "Time/End": 0.2}, options=RESUME).summary["time"] == 0.2
    assert_same_files(relaxflow(FRONT, OUTPUT, options=RESUME), straight)


def test_a_damaged_checkpoint_gives_way_to_the_previous_one(relaxflow):
    def alter(path):
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)

    straight = relaxflow(FRONT, OUTPUT, output="straight")
    shutil.copytree(straight.directory, relaxflow.folder / "out")
    previous, last = (relaxflow.folder / "out/checkpoints" / each.name
                      for each in checkpoints(straight))
    for damage in (lambda: alter(last / "state"), lambda: (last / "state").write_bytes(b"rfmesh")):
        damage()
        run = relaxflow(FRONT, OUTPUT, options=RESUME)
        assert f"{last.name} cannot be used" in run.stderr and "lost" in run.stderr
        assert_same_files(run, straight)

    alter(last / "description")
    alter(previous / "state")
    before = run.files()
    assert relaxflow(FRONT, OUTPUT, options=RESUME, status=2).files() == before

    shutil.rmtree(last.parent)
    assert "no checkpoint" in relaxflow(FRONT, OUTPUT, options=RESUME, status=2).stderr


def test_a_full_disk_keeps_the_last_checkpoint(relaxflow):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    case = blast(2, 12)
    relaxflow(case, {"Time/Step limit": 3}, status=3)
    run = relaxflow(case, {"Output/Checkpoint interval": 0.1}, options=RESUME, status=1,
                    preexec_fn=fill_disk)
    assert "Cannot write" in run.stderr and "last good checkpoint" in run.stderr
    assert_same_files(relaxflow(case, options=RESUME), relaxflow(case, output="straight"))


def test_another_case_is_refused_with_the_difference(relaxflow):
    before = relaxflow(FRONT).files()
    for case, settings, difference in [(FRONT, {"Mesh/Cells": 33}, ["32 cells", "33 cells"]),
                                       (blast(1, 32), {}, ["burgers", "navier stokes"])]:
        run = relaxflow(case, settings, options=RESUME, status=2)
        assert all(word in run.stderr for word in difference)
        assert run.files() == before


@pytest.mark.parametrize("version, method", [(1, "imex grp"), (2, "split grp")])
def test_every_format_opens(relaxflow, version, method):
    """Each sample was written by the first release of its format, and is never to be made again."""
    sample = relaxflow.root / f"tests/end_to_end/checkpoint_format_{version}"
    shutil.copytree(sample, relaxflow.folder / "out")

    def resume(end):
        run = relaxflow(sample / "case.prm", {"Time/End": end}, options=RESUME)
        assert "Resuming" in run.stdout and "cannot be used" not in run.stderr
        assert run.summary["method"] == method
        return run

    # The flow of the sample is u = y/2 + sin(pi y) exp(-pi^2 t/20)/10.
    for end in 0.5, 1:
        run = resume(end)
        cells = run.cells()
        assert set(cells["level"]) == {0, 1}
        wave = np.sin(np.pi * cells["y"]) * np.exp(-np.pi**2 * end / 20) / 10
        assert cells["u"] == approx(cells["y"] / 2 + wave, abs=4e-3)
        assert run.table("statistics")["time"][[0, -1]] == approx([0, end])
