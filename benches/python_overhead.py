"""Time `plan` and `award` on an array through Python, and through the Rust library.

The package must be a release build: `pip install .`, or `maturin develop --release`.
"""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import edgeskip

JOBS, MACHINES, ROUNDS = 100_000, 32, 9
MECHANISMS = ("auto", "edge-skip")
RUST = ("cargo", "bench", "--quiet", "--bench", "python_overhead", "--")


def through_python(prediction, bids, mechanism):
    """Return the seconds to plan, the seconds to award, and the makespan."""
    start = time.perf_counter()
    plan = edgeskip.plan(prediction, mechanism=mechanism)
    planned = time.perf_counter()
    makespan = plan.award(bids).makespan
    return planned - start, time.perf_counter() - planned, makespan


def through_rust(process, mechanism):
    """Return the same as `through_python`."""
    print(mechanism, file=process.stdin, flush=True)
    return tuple(map(float, process.stdout.readline().split()))


def report(mechanism, rounds):
    """Print the median times of pairs of runs, and their ratio."""
    if any(rust[2] != python[2] for rust, python in rounds):
        raise SystemExit(f"{mechanism}: the makespans differ")
    for column, step in enumerate(("plan", "award")):
        rust, python = (statistics.median(pair[side][column] for pair in rounds) for side in (0, 1))
        print(f"{mechanism:10} {step:6} {rust:8.3f} s {python:8.3f} s {python / rust:6.2f}")


def main():
    """Run both sides in turn, so that other load on the computer slows both alike."""
    random = np.random.default_rng(0)
    bids = random.uniform(1, 100, (JOBS, 1)) * random.uniform(1, 10, (JOBS, MACHINES))
    prediction = bids * random.uniform(0.8, 1.25, bids.shape)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "prediction"), Path(folder, "bids")]
        prediction.tofile(files[0])
        bids.tofile(files[1])
        with subprocess.Popen(
            [*RUST, *files, str(MACHINES)],
            cwd=Path(__file__).parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as rust:
            print(f"{f'{JOBS:,} x {MACHINES}':17} {'Rust':>10} {'Python':>10} {'ratio':>6}")
            for mechanism in MECHANISMS:
                rounds = [
                    (through_rust(rust, mechanism), through_python(prediction, bids, mechanism))
                    for _ in range(ROUNDS)
                ]
                report(mechanism, rounds)


if __name__ == "__main__":
    main()
