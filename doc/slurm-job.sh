#!/bin/bash
# Runs a case under Slurm for as many jobs as it takes. Copy it, and set the size of your job.
# Usage: sbatch slurm-job.sh CASE.prm [OPTION]...
#
#SBATCH --ntasks=32
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

options=("$@")
((${SLURM_RESTART_COUNT:-0} == 0)) || options+=(--resume)

# "B:" sends the signal to this shell alone, which sees it only while it waits for a command in
# the background. Open MPI's mpirun passes it on to the ranks, and so does srun.
mpirun -n "${SLURM_NTASKS:-1}" relaxflow "${options[@]}" &
launcher=$!
out_of_time=false
trap 'out_of_time=true; kill -USR1 "$launcher"' USR1

# The signal ends the first wait, and the second lasts until the checkpoint is written.
wait "$launcher"
status=$?
if $out_of_time && ((status > 128)); then
  wait "$launcher"
  status=$?
fi

# Status 3 means that the run has stopped before its end, with a checkpoint.
if $out_of_time && ((status == 3)); then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
