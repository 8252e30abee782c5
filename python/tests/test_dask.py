"""A cluster gives what one process does, also when it loses a worker."""

import os
import pickle
import signal
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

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


@pytest.fixture(scope="module")
def prediction(bids):
    return edgeskip.perturb(bids, eta=1.2)


@pytest.fixture
def in_parts(client, prediction, monkeypatch):
    monkeypatch.setattr("edgeskip._cluster._PART_CELLS", 2500)
    return edgeskip.plan(dd.from_pandas(prediction, npartitions=3), reserve=3)


def by_job(lazy):
    return lazy.compute().sort_values("job", ignore_index=True)


def test_a_plan_in_parts_keeps_its_guarantee(in_parts, prediction, bids):
    assert (in_parts.part_count, in_parts.job_count, in_parts.guarantee.robustness) == (4, 2000, 8)
    exact = by_job(in_parts.award(prediction))
    assert exact.job.tolist() == list(range(2000))
    makespan = exact.groupby("machine").time.sum().max()
    assert makespan == pytest.approx(in_parts.guarantee.consistency * in_parts.lower_bound)
    assert in_parts.lower_bound <= edgeskip.solve(prediction, method="lp").lower_bound * (1 + 1e-9)
    whole = edgeskip.run(prediction, bids, reserve=3).makespan
    assert by_job(in_parts.award(bids)).groupby("machine").time.sum().max() < 1.1 * whole
    part = in_parts.part(3)
    assert edgeskip.verify(part, part.prediction)
    assert set(part.jobs.job) < set(range(2000))
    with pytest.raises(ValueError, match=r"plan\.part\(number\)"):
        edgeskip.verify(in_parts, prediction)


def test_a_plan_in_parts_does_not_depend_on_the_split(in_parts, prediction, bids, kill_once):
    shuffled = long_form(prediction).sample(frac=1, random_state=0).reset_index(drop=True)
    lazy = dd.from_pandas(shuffled, npartitions=5)
    lazy = lazy.map_partitions(lambda rows: kill_once() or rows, meta=lazy._meta)
    assert edgeskip.plan(lazy, reserve=3) == in_parts
    expected = by_job(in_parts.award(dd.from_pandas(bids, npartitions=7)))
    found = by_job(pickle.loads(pickle.dumps(in_parts)).award(dd.from_pandas(long_form(bids), 3)))
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


def test_a_worker_is_lost_after_the_shuffle(client, in_parts, prediction, kill_once):
    class Killer(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and "plan_part" in str(key):
                kill_once()

    client.register_plugin(Killer(), name="killer")
    assert edgeskip.plan(dd.from_pandas(prediction, npartitions=4), reserve=3) == in_parts
    client.unregister_worker_plugin("killer")


def test_a_plan_in_parts_opens_again_unless_it_is_damaged(in_parts, bids):
    in_parts.save("plan")
    loaded = edgeskip.Plan.load("plan")
    assert (loaded.digest, loaded.guarantee) == (in_parts.digest, in_parts.guarantee)
    payments = [sorted(plan.award(bids).payment.compute()) for plan in (in_parts, loaded)]
    assert payments[0] == payments[1]
    first, second, *_ = Path("plan").glob("*.npz")
    first.write_bytes(second.read_bytes())
    with pytest.raises(ValueError, match="does not match its digest"):
        loaded.award(bids).compute()
    manifest = Path("plan/partitioned-plan.json")
    manifest.write_text(manifest.read_text().replace('"jobs": 2000', '"jobs": 2001'))
    with pytest.raises(ValueError, match="does not match its digest"):
        edgeskip.PartitionedPlan.load("plan")


def test_a_plan_in_parts_refuses_what_it_cannot_award_once(in_parts, prediction, bids):
    with pytest.raises(ValueError, match='"5" appears twice'):
        in_parts.award(pd.concat([bids, bids.loc[[5]]])).compute()
    with pytest.raises(ValueError, match='no job "x"'):
        in_parts.award(bids.rename(index=str).rename(index={"5": "x"})).compute()
    with pytest.raises(ValueError, match="fleet="):
        edgeskip.plan(dd.from_pandas(prediction), fleet={"m1": {"count": 2}})


def test_the_stored_plan_in_parts_gives_its_outcome(client):
    """A release wrote these files. Never regenerate them."""
    folder = Path(__file__).parents[2] / "tests/data/plans/format-2/in-parts"
    expected = pd.read_csv(folder / "awards.csv", converters={"time": float, "payment": float})
    found = by_job(edgeskip.Plan.load(folder).award(pd.read_csv(folder / "bids.csv")))
    assert found.values.tolist() == expected.values.tolist()
