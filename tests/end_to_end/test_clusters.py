"""Parameter sweeps and batch jobs."""

import json
import os
import signal
import subprocess

from cases import FRONT
from conftest import ENVIRONMENT, PROGRAM, TIMEOUT
from test_checkpoints import wait_for


def test_runs_side_by_side_share_no_temporary_files(relaxflow):
    """Whatever is made or removed in a directory changes its time."""
    temporary = relaxflow.folder / "tmp"
    temporary.mkdir()
    os.utime(temporary, (0, 0))
    case = relaxflow.write(FRONT)
    runs = [relaxflow.start(case, output=f"out-{i}", environment={"TMPDIR": temporary})
            for i in range(3)]
    for run in runs:
        relaxflow.wait(run)
    assert temporary.stat().st_mtime == 0


def test_the_job_script_stops_on_slurms_signal_and_goes_on_when_requeued(relaxflow):
    scontrol = relaxflow.write('#!/bin/sh\necho "$*" >> scontrol.log\n', "bin/scontrol")
    scontrol.chmod(0o755)
    case = relaxflow.write(FRONT)
    summary = relaxflow.folder / "out/summary.json"

    def submit(end, **slurm):
        path = os.pathsep.join(map(str, [scontrol.parent, PROGRAM.parent, os.environ["PATH"]]))
        return subprocess.Popen(
            [relaxflow.root / "doc/slurm-job.sh", case, "--output", "out",
             "--set", "Mesh/Cells=400", "--set", f"Time/End={end}"],
            cwd=relaxflow.folder, stdout=subprocess.PIPE, text=True,
            env={**ENVIRONMENT, "PATH": path, "SLURM_JOB_ID": "7", "SLURM_NTASKS": "2", **slurm})

    job = submit(1e5)
    try:
        wait_for(summary.exists)
    finally:
        job.send_signal(signal.SIGUSR1)
    job.communicate(timeout=TIMEOUT)
    stopped = json.loads(summary.read_text())
    assert stopped["reason"] == "signal"

    end = stopped["time"] + 0.01
    job = submit(end, SLURM_RESTART_COUNT="1")
    assert "Resuming" in job.communicate(timeout=TIMEOUT)[0] and job.returncode == 0
    assert json.loads(summary.read_text())["time"] == end
    assert (relaxflow.folder / "scontrol.log").read_text() == "requeue 7\n"
