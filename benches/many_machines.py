"""Instances with hundreds or thousands of machines, and those where the relaxation is weak."""

from pathlib import Path

import numpy as np
from peers import Times
from product import scratch, written


def related(jobs: int, machines: int) -> Path:
    """Sizes from 10 to 1,000 over speeds from 1 to 4, to one decimal."""
    random = np.random.default_rng(0)
    times = random.integers(10, 1001, (jobs, 1)) / random.uniform(1, 4, machines)
    return written(f"related-{jobs}x{machines}.csv", times.round(1))


def sparse(jobs: int, machines: int) -> Path:
    """Five machines a job, with times from 10 to 100, in the long layout."""
    random, path = np.random.default_rng(0), scratch(f"sparse-{jobs}x{machines}.csv")
    lines = (
        f"j{job},m{machine},{random.integers(10, 101)}\n"
        for job in range(jobs)
        for machine in random.choice(machines, 5, replace=False)
    )
    path.write_text("job,machine,time\n" + "".join(lines))
    return path


def weakly_bounded() -> dict[str, Times]:
    """Instances with so few jobs for each machine that the relaxation is far from the optimum."""
    random = np.random.default_rng(0)
    is_eligible = random.random((1250, 500)) < 3 / 500
    is_eligible[np.arange(1250), random.integers(0, 500, 1250)] = True
    return {
        "identical, 200x64": random.integers(100, 121, (200, 1)) * np.ones(64),
        "equal jobs, 1250x500": np.ones((1250, 1)) * (100 / random.uniform(1, 4, 500)).round(1),
        "restricted, 1250x500": np.where(is_eligible, random.integers(1, 101, (1250, 1)), np.nan),
    }
