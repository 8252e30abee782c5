"""Threads, signals and other processes."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import edgeskip


@pytest.mark.parametrize(
    "endless",
    [
        "edgeskip.solve(times, method='exact')",
        "edgeskip.plan(times, reference='exact')",
        "edgeskip.experiment(constructions=500)",
        "edgeskip.plan([[1, 2]], mechanism=lambda prediction: time.sleep(1000))",
    ],
)
def test_ctrl_c_interrupts(python, endless):
    # The timer's thread can send the signal only if the call releases the interpreter lock.
    script = f"""if True:
        import os, signal, threading, time
        import edgeskip, numpy
        signal.signal(signal.SIGINT, signal.default_int_handler)
        times = numpy.random.default_rng(0).uniform(100, 120, (500, 30))
        try:
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            {endless}
        except KeyboardInterrupt:
            print("then", edgeskip.solve([[2, 3]]).makespan)
    """
    ran = python("-c", script)
    assert ran.stdout == "then 2.0\n", ran.stderr


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["threads", "fork", "spawn"])
def test_any_executor_gives_the_same_experiment(start, small_experiment):
    # This also starts the threads that a forked process lacks.
    expected = edgeskip.experiment(**small_experiment)
    if start == "threads":
        executor = ThreadPoolExecutor(2)
    else:
        executor = ProcessPoolExecutor(2, multiprocessing.get_context(start))
    with executor:
        results = edgeskip.experiment(**small_experiment, executor=executor)
        assert executor.submit(edgeskip.solve, [[2, 3]]).result(timeout=120).makespan == 2
    assert results.to_json() == expected.to_json()
    assert results.each_trial.equals(expected.each_trial)


def test_threads_share_a_plan(plan, bids, outcome):
    with ThreadPoolExecutor(12) as executor:
        outcomes = list(executor.map(plan.award, [bids] * 48))
    assert {each.to_json() for each in outcomes} == {outcome.to_json()}
