"""A cluster gives what one process does, also when it loses a worker."""

import os
import signal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import edgeskip


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def bids():
    return edgeskip.generate(jobs=2000, machines=5).reset_index(drop=True)


@pytest.fixture(scope="module")
def plan(bids):
    return edgeskip.plan(edgeskip.perturb(bids, eta=2), mechanism="edge-skip", reference="lst")


@pytest.fixture
def kill_once(tmp_path):
    """A function that kills the first worker to call it."""
    mark, tester = tmp_path / "killed", os.getpid()

    def kill():
        if os.getpid() != tester:
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)

    yield kill
    assert mark.exists()


def assert_same_jobs(lazy, outcome):
    jobs = lazy.compute().sort_values("job", ignore_index=True)
    pd.testing.assert_frame_equal(
        jobs, outcome.jobs.drop(columns=["start", "end"]), check_exact=True
    )
    assert lazy.dtypes.equals(jobs.dtypes)


def test_the_experiment(client, small_experiment):
    expected = edgeskip.experiment(**small_experiment).to_json()
    for executor in (client, client.get_executor()):
        assert edgeskip.experiment(**small_experiment, executor=executor).to_json() == expected


def test_wide_bids_with_empty_partitions(client, plan, bids):
    lazy = dd.from_pandas(bids, npartitions=8).map_partitions(lambda part: part.loc[600:])
    with pytest.warns(edgeskip.EdgeskipWarning):
        expected = plan.award(bids.loc[600:])
    assert_same_jobs(plan.award(lazy), expected)


def test_long_bids_whose_jobs_span_partitions(client, plan, bids):
    assert_same_jobs(plan.award(dd.from_pandas(long_form(bids), npartitions=4)), plan.award(bids))


def long_form(bids):
    return bids.reset_index(names="job").melt("job", var_name="machine", value_name="time")


@pytest.mark.parametrize("columns", [["time"], "time"])
def test_long_bids_indexed_by_job_and_machine_are_awarded_once(client, plan, bids, columns):
    lazy = dd.from_pandas(long_form(bids), npartitions=4)
    lazy = lazy.groupby(["job", "machine"])[columns].min(split_out=4)
    assert_same_jobs(plan.award(lazy), plan.award(bids))


def test_a_job_that_is_spelt_in_two_ways_is_awarded_once(client):
    bids = edgeskip.generate(jobs=20, machines=3)
    plan = edgeskip.plan(edgeskip.perturb(bids, eta=2))
    long = long_form(bids)
    long["job"] = long.job.where(long.machine != "m2", long.job.str.upper())
    jobs = plan.award(dd.from_pandas(long, npartitions=3)).compute()
    expected = plan.award(bids).jobs
    assert sorted(zip(jobs.job, jobs.payment, strict=True)) == sorted(
        zip(expected.job, expected.payment, strict=True)
    )


@pytest.mark.parametrize("spelling", ["j3", "J3"])
def test_a_job_with_a_row_in_two_partitions_is_refused_by_all(client, spelling):
    bids = edgeskip.generate(jobs=20, machines=3)
    plan = edgeskip.plan(bids)
    again = bids.loc[["j3"]].rename(index={"j3": spelling})
    jobs = plan.award(dd.from_pandas(pd.concat([bids, again]), npartitions=4, sort=False))
    for part in (jobs, jobs.partitions[2]):
        with pytest.raises(ValueError, match='job "j3" has more than one row'):
            part.compute()


def test_part_of_the_result(client, plan, bids):
    jobs = plan.award(dd.from_pandas(bids, npartitions=4))
    paid = jobs.groupby("machine").payment.sum().compute()
    expected = plan.award(bids).machines.set_index("machine").payment
    assert paid.to_dict() == pytest.approx(expected.to_dict())


def test_the_plan_is_sent_once_to_a_worker(client, plan, bids):
    def count_loads():
        new, edgeskip.Plan.loads = edgeskip.Plan.__init__, 0

        def counting(self, *arguments):
            edgeskip.Plan.loads += 1
            new(self, *arguments)

        edgeskip.Plan.__init__ = counting

    client.run(count_loads)
    plan.award(dd.from_pandas(bids, npartitions=40)).compute()
    assert 1 <= max(client.run(lambda: edgeskip.Plan.loads).values()) <= 2


def test_an_unknown_machine_is_refused(client, plan, bids):
    jobs = plan.award(dd.from_pandas(bids.rename(columns={"m1": "mm1"}), npartitions=2))
    with pytest.raises(ValueError, match='no machine "mm1"'):
        jobs.compute()


def test_the_experiment_outlives_a_worker(client, small_experiment, kill_once):
    def weights(prediction):
        kill_once()
        return np.sqrt(prediction)

    options = {**small_experiment, "mechanisms": ["edge-skip", weights]}
    results = edgeskip.experiment(**options, executor=client)
    assert results.each_trial.equals(edgeskip.experiment(**options).each_trial)


def test_the_award_outlives_a_worker(client, plan, bids, kill_once):
    def deadly(partition):
        if 1000 in partition.index:
            kill_once()
        return partition

    client.wait_for_workers(2, timeout=120)
    lazy = dd.from_pandas(bids, npartitions=16).map_partitions(deadly, meta=bids.iloc[:0])
    assert_same_jobs(plan.award(lazy), plan.award(bids))
