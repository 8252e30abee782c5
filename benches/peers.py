"""HiGHS and CP-SAT on the makespan problem. Only their solve time is counted."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]


@dataclass(frozen=True)
class Answer:
    """What a peer found; the value is infinite if it found nothing."""

    value: float
    seconds: float
    optimal: bool


def highs(times: Times, *, integer: bool, **options: Any) -> Answer:
    """Solves the integer program, or its relaxation."""
    # Imported here: HiGHS and CP-SAT cannot share a process.
    import highspy

    # Unscaled, HiGHS fails on the instances with the longest times.
    is_whole = integer and bool((times == times.round()).all())
    unit = 1.0 if is_whole else float(times.min(axis=1).mean()) or 1.0
    jobs, machines = times.shape
    job, machine = np.nonzero(np.isfinite(times))
    pairs = len(job)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = pairs + 1, jobs + machines
    model.col_cost_ = np.r_[np.zeros(pairs), 1]
    model.col_lower_, model.col_upper_ = np.zeros(pairs + 1), np.r_[np.ones(pairs), np.inf]
    model.row_lower_ = np.r_[np.ones(jobs), np.full(machines, -np.inf)]
    model.row_upper_ = np.r_[np.ones(jobs), np.zeros(machines)]
    matrix = model.a_matrix_
    matrix.start_ = np.r_[np.arange(0, 2 * pairs + 1, 2), 2 * pairs + machines]
    matrix.index_ = np.r_[np.c_[job, jobs + machine].ravel(), jobs + np.arange(machines)]
    loads = times[job, machine] / unit
    matrix.value_ = np.r_[np.c_[np.ones(pairs), loads].ravel(), -np.ones(machines)]
    if integer:
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger] * pairs + [
            kinds.kInteger if is_whole else kinds.kContinuous
        ]

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, **options}.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    value = solver.getObjectiveValue() * unit
    if integer and math.isfinite(value):
        # The schedule's own makespan, free of the solver's tolerances.
        chosen = np.array(solver.getSolution().col_value[:pairs]) > 0.5
        value = np.bincount(machine[chosen], times[job[chosen], machine[chosen]]).max()
    return Answer(float(value) if optimal or integer else math.inf, seconds, optimal)


def highs_model(path: str, **options: Any) -> Answer:
    """Solves a model file."""
    import highspy

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(name, value)
    solver.readModel(path)
    start = time.perf_counter()
    solver.run()
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Answer(solver.getObjectiveValue(), time.perf_counter() - start, optimal)


def highs_relaxation(times: Times) -> Answer:
    """The quicker of HiGHS's interior-point and simplex methods."""
    first = highs(times, integer=False, solver="ipm")
    limit = first.seconds if first.optimal else math.inf
    second = highs(times, integer=False, solver="simplex", time_limit=limit)
    return min(first, second, key=lambda answer: (not answer.optimal, answer.seconds))


def cp_sat(times: Times, seconds: float) -> Answer:
    """Solves the integer program, for whole-number times, on all cores."""
    from ortools.sat.python import cp_model

    whole = times.astype(int)
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, int(whole.min(axis=1).sum()), "makespan")
    chosen = [[model.new_bool_var("") for _ in row] for row in whole]
    for row in chosen:
        model.add_exactly_one(row)
    for column, loads in zip(zip(*chosen, strict=True), whole.T, strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(column, loads.tolist()) <= makespan)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = solver.objective_value if found else math.inf
    return Answer(value, solver.wall_time, status == cp_model.OPTIMAL)
