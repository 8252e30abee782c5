"""The solver and its model files, against HiGHS."""

import json
import re
import subprocess
from pathlib import Path

import highspy
import numpy as np
import pytest

BINARY = Path(__file__).parents[2] / "target/debug/edgeskip"


def instance(kind, random):
    jobs, machines = (3, 6) if kind == "few jobs" else (16, 4)
    times = random.uniform(1, 10, (jobs, 1)) * random.uniform(1, 5, (jobs, machines))
    if kind == "declined":
        times[random.random(times.shape) < 0.4] = np.inf
    elif kind == "zeros":
        times[random.random(times.shape) < 0.05] = 0
    elif kind == "ties":
        times = random.integers(1, 4, times.shape) / 10
    elif kind == "identical":
        times = np.repeat(times[:13, :1].round(1), 3, axis=1)
    elif kind == "whole":
        times = random.integers(100, 121, (18, machines)).astype(float)
    elif kind == "huge job":
        times[0] *= 1000
    return times


def highs_optimum(model, *, relaxed):
    solver = highspy.Highs()
    for name, value in ("output_flag", False), ("mip_rel_gap", 0.0), ("solve_relaxation", relaxed):
        solver.setOptionValue(name, value)
    assert solver.readModel(str(model)) == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind", ["plain", "declined", "zeros", "ties", "identical", "whole", "huge job", "few jobs"]
)
def test_highs_reads_the_model_and_finds_the_same_optima(kind, seed, tmp_path):
    times = instance(kind, np.random.default_rng(seed))
    # Names that would break either format, if they got into it.
    header = ",".join(["job", *(f'"End\n* é {machine}:"' for machine in range(times.shape[1]))])
    rows = [",".join([f"<= -{job}", *map(str, row)]) for job, row in enumerate(times)]
    table, model = tmp_path / "times.csv", tmp_path / f"model.{'mps' if seed % 2 else 'lp'}"
    table.write_text("\n".join([header, *rows]), encoding="utf-8")

    def solve(*options):
        ran = subprocess.run(
            [BINARY, "solve", table, "--json", *options], capture_output=True, check=False
        )
        assert ran.returncode in (0, 3), ran.stderr
        return json.loads(ran.stdout)

    exact = solve("--method", "exact", "--write-model", model)
    assert exact["optimal"]
    assert exact["makespan"] == pytest.approx(highs_optimum(model, relaxed=False), rel=1e-6)
    relaxed = solve("--method", "lp")["lower_bound"]
    assert relaxed == pytest.approx(highs_optimum(model, relaxed=True), rel=1e-7)


@pytest.mark.parametrize("size", ["tiny", "huge"])
def test_a_scaled_model_has_the_same_optimum(size, tmp_path):
    table, model = Path(__file__).parents[1] / f"data/tables/model-{size}.csv", tmp_path / "m.mps"
    command = [BINARY, "solve", table, "--json", "--write-model", model]
    makespan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[
        "makespan"
    ]
    factor = float(re.search(r"optimum by (\S+)\.", model.read_text())[1])
    assert factor * highs_optimum(model, relaxed=False) == pytest.approx(makespan, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_model_of_a_fleet_has_the_same_optimum(seed, tmp_path):
    times = np.random.default_rng(seed).integers(1, 30, (7, 3))
    table, fleet = tmp_path / "times.txt", tmp_path / "fleet.csv"
    model = tmp_path / f"model.{'mps' if seed % 2 else 'lp'}"
    np.savetxt(table, times, "%.1f")
    fleet.write_text(f"machine,count,ready\nm1,2,0\nm2,1,3\nm3,3,{6 * seed}\n")
    command = [BINARY, "solve", table, "--fleet", fleet, "--json", "--write-model", model]
    makespan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[
        "makespan"
    ]
    assert highs_optimum(model, relaxed=False) == pytest.approx(makespan, rel=1e-6)
