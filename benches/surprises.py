"""Rounds in which the prediction is wrong in an ordinary way."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator
from peers import Times

JOBS_PER_MACHINE = 25


def _four_types(random: Generator, jobs: int, machines: int) -> Times:
    slowness = random.uniform(1, 3, (jobs, 4)) / [1, 1.5, 2, 3]
    return slowness[:, np.arange(machines) % 4]


# What a job's size is multiplied by on each machine.
STRUCTURES: dict[str, Callable[[Generator, int, int], Times]] = {
    "identical": lambda random, jobs, machines: np.ones(machines),
    "speeds 1 to 4": lambda random, jobs, machines: 1 / random.uniform(1, 4, machines),
    "four types": _four_types,
    "one 10x faster": lambda random, jobs, machines: random.permutation(
        np.r_[0.1, np.ones(machines - 1)]
    ),
    "unrelated": lambda random, jobs, machines: random.uniform(1, 10, (jobs, machines)),
}


def _off_by(random: Generator, factor: float, shape: tuple[int, ...]) -> Times:
    return factor ** random.uniform(-1, 1, shape)


def _errors(random: Generator, times: Times) -> Iterator[tuple[str, Times, Times]]:
    """Each kind of error, with its prediction and its bids. NaN is no estimate."""
    jobs, machines = times.shape
    yield "none", times, times
    yield "1.25x a cell", times, times * _off_by(random, 1.25, times.shape)
    yield "1.25x a machine", times, times * _off_by(random, 1.25, (machines,))
    yield "2x a job", times, times * _off_by(random, 2, (jobs, 1))
    for name, factor in ("one thought slow", 2), ("one thought fast", 0.5), ("one new", np.nan):
        prediction = times.copy()
        prediction[:, random.integers(machines)] *= factor
        yield name, prediction, times * _off_by(random, 1.1, times.shape)
    prediction = times.copy()
    prediction[random.choice(jobs, jobs // 5, replace=False)] = np.nan
    yield "new jobs", prediction, times * _off_by(random, 1.1, times.shape)


def rounds(seed: int, machine_counts: tuple[int, ...]) -> Iterator[tuple[str, str, Times, Times]]:
    """A structure, an error, the prediction and the bids: 40 rounds for each count of machines."""
    for machines in machine_counts:
        random, jobs = np.random.default_rng([seed, machines]), JOBS_PER_MACHINE * machines
        for structure, factors in STRUCTURES.items():
            times = random.uniform(10, 1000, (jobs, 1)) * factors(random, jobs, machines)
            for error, prediction, bids in _errors(random, times):
                yield structure, error, prediction, bids
