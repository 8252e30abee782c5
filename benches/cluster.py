"""Plans and awards a large batch on a local Dask cluster. Start it with scripts/bench cluster."""

import math
import resource
import sys
import tempfile
import time
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import edgeskip

MACHINES = 32
PARTITION_JOBS = 50_000


def partition(number: int, is_predicted: bool) -> pd.DataFrame:
    """Semi-consistent times, or a prediction of them that is off by up to 1.25x."""
    random, shape = np.random.default_rng(number), (PARTITION_JOBS, MACHINES)
    times = random.uniform(1, 3000, (PARTITION_JOBS, 1)) * random.uniform(1, 1000, shape)
    times[:, ::2] = np.sort(times[:, ::2])
    if is_predicted:
        times *= 1.25 ** random.uniform(-1, 1, shape)
    jobs = pd.RangeIndex(number * PARTITION_JOBS, (number + 1) * PARTITION_JOBS, name="job")
    return pd.DataFrame(times, jobs, [f"m{machine}" for machine in range(MACHINES)])


def table(jobs: int, *, is_predicted: bool) -> Any:
    """A lazy table, whose partitions are made on the workers."""
    return dd.from_map(partition, range(jobs // PARTITION_JOBS), is_predicted=is_predicted)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def awarded_makespan(plan: edgeskip.PartitionedPlan, bids: Any) -> float:
    """Awards the bids, and stops the run unless every job finds a machine."""
    loads = plan.award(bids).groupby("machine").time.agg(["sum", "count"]).compute()
    if loads["count"].sum() != plan.job_count:
        sys.exit(f"{loads['count'].sum()} of {plan.job_count} jobs were awarded")
    return float(loads["sum"].max())


def measure(client: Client, jobs: int) -> float:
    """Prints what each step takes, and returns the makespan."""
    clock = [time.perf_counter()]
    plan = edgeskip.plan(table(jobs, is_predicted=True))
    clock.append(time.perf_counter())
    bids = table(jobs, is_predicted=False)
    makespan = awarded_makespan(plan, bids)
    clock.append(time.perf_counter())
    with tempfile.TemporaryDirectory() as folder:
        plan.save(folder)
        clock.append(time.perf_counter())
        if not math.isclose(
            awarded_makespan(edgeskip.PartitionedPlan.load(folder), bids), makespan
        ):
            sys.exit("the saved plan gives another makespan")
        clock.append(time.perf_counter())
    peak = max(peak_megabytes(), *client.run(peak_megabytes).values())
    steps = zip(("plan", "award", "save", "award from the folder"), np.diff(clock), strict=True)
    print(
        f"{jobs:,} jobs in {plan.part_count} parts:",
        *(f"{step} {seconds:.0f} s," for step, seconds in steps),
        f"largest process {peak:.0f} MB, consistency {plan.guarantee.consistency:.4f}",
        flush=True,
    )
    return makespan


def main() -> None:
    """A million jobs beside the plan of one table, and ten million."""
    local = {"host": "127.0.0.1", "dashboard_address": None}
    serving = {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, **local, **serving)
    with cluster, Client(cluster) as client:
        in_parts = measure(client, 1_000_000)
        measure(client, 10_000_000)
    whole = edgeskip.run(*(table(1_000_000, is_predicted=it).compute() for it in (True, False)))
    print(f"At a million jobs, the makespan is {in_parts / whole.makespan:.4f} of a single plan's.")


if __name__ == "__main__":
    main()
