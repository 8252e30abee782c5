"""Awarding a Dask DataFrame of bids. Jobs are awarded independently, so partitions can be too.

That is sound only if no job is in two partitions. Labels cannot tell: `J1` and `j1` are one job,
and an index may hold more than the job. So each row gets its job's key from the plan.
"""

from __future__ import annotations

from typing import Any, Protocol, cast

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import delayed

from ._core import Plan as CorePlan
from ._errors import warn
from ._frames import frame_of_columns
from ._labels import Labels, names_of
from ._options import limited_to
from ._tables import Columns, table_from

_SOURCE = "the bids"


class Plan(Protocol):
    """What the workers need of a plan."""

    _core: CorePlan
    _labels: Labels


def award_partitions(plan: Plan, bids: Any) -> dd.DataFrame:
    columns = Columns(bids._meta, _SOURCE)
    # As a node of the graph, the plan travels once to a worker, and not with every partition.
    shared = delayed(plan, pure=False, traverse=False)
    if columns.is_long():
        columns.require("time")
        pairs = bids.map_partitions(_pairs, shared, meta=_no_pairs(), clear_divisions=True)
        awarded = pairs.shuffle("key", ignore_index=True).map_partitions(
            _award_pairs, shared, meta=_no_jobs(plan), clear_divisions=True
        )
    elif columns.find("machine") is None:
        # A shuffle would move every bid. It is enough to gather the keys, before any award is made.
        keys = bids.map_partitions(_keys, shared, meta=_no_pairs()[["key"]], clear_divisions=True)
        repeated = keys.repartition(npartitions=1).map_partitions(_repeated, meta=keys._meta)
        awarded = bids.map_partitions(
            _award_rows, shared, repeated, meta=_no_jobs(plan), clear_divisions=True
        )
    else:
        raise ValueError(f"{_SOURCE}: a Dask DataFrame needs a row a job, or a row a pair")
    return cast(dd.DataFrame, awarded)


def _unit(plan: Plan) -> str | None:
    return plan._core.prediction().unit()


def _no_jobs(plan: Plan) -> pd.DataFrame:
    titles = ("job", "machine", "time", "payment", "target")
    return frame_of_columns({title: [] for title in titles}, plan._labels)


def _no_pairs() -> pd.DataFrame:
    kinds = {"key": "int64", "job": "string", "machine": "string", "time": "float64"}
    return pd.DataFrame(columns=list(kinds)).astype(kinds)


def _job_keys(jobs: list[str], plan: Plan) -> Any:
    with limited_to(1):
        return np.array(plan._core.job_keys(jobs), np.int64)


def _pairs(bids: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """A partition of long bids, as plain columns and with the jobs' keys."""
    if len(bids) == 0:
        return _no_pairs()
    ((jobs, job_codes), (machines, machine_codes), times), _ = Columns(
        bids, _SOURCE, unit=_unit(plan)
    ).long()
    if min(job_codes.min(), machine_codes.min()) < 0:
        raise ValueError(f"{_SOURCE}: a row has no job, or no machine")
    columns = {
        "key": _job_keys(jobs, plan)[job_codes],
        "job": pd.array(jobs, "string")[job_codes],
        "machine": pd.array(machines, "string")[machine_codes],
        "time": times,
    }
    return pd.DataFrame(columns)


def _award_pairs(pairs: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    one_spelling = pairs.groupby("key")["job"].transform("first")
    return _award(pairs.assign(job=one_spelling).drop(columns="key"), plan)


def _job_names(bids: pd.DataFrame) -> list[str]:
    return names_of(Columns(bids, _SOURCE).labels("job"))


def _keys(bids: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    return pd.DataFrame({"key": _job_keys(_job_names(bids), plan)})


def _repeated(keys: pd.DataFrame) -> pd.DataFrame:
    return keys[keys["key"].duplicated()]


def _award_rows(bids: pd.DataFrame, plan: Plan, repeated: pd.DataFrame) -> pd.DataFrame:
    # Every partition refuses, so that no part of such bids is ever paid.
    if len(repeated) > 0:
        jobs = plan._core.prediction().jobs()
        job = jobs[int(np.argmax(_job_keys(jobs, plan) == repeated["key"].iloc[0]))]
        raise ValueError(f'{_SOURCE}: job "{job}" has more than one row')
    return _award(bids, plan)


def _award(bids: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    if len(bids) == 0:
        return _no_jobs(plan)
    with limited_to(1):
        table = table_from(bids, _SOURCE, _unit(plan)).table
        jobs = frame_of_columns(plan._core.award_part(table), plan._labels)
    if unawarded := len(table.jobs()) - len(jobs):
        warn(f"unawarded jobs in a partition of the bids: {unawarded}", "unawarded")
    return jobs
