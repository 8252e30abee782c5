"""Awarding a Dask DataFrame of bids. Jobs are awarded independently, so partitions can be too."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import dask.dataframe as dd
from dask.delayed import delayed

from ._errors import warn
from ._frames import Frame, frame_of_columns
from ._options import limited_to
from ._tables import Columns, table_from

if TYPE_CHECKING:
    from ._plan import Plan


def award_partitions(plan: Plan, bids: Any) -> dd.DataFrame:
    columns = Columns(bids._meta, "the bids")
    if columns.is_long():
        # All bids for a job must be in one partition.
        titles = [title for title in bids.columns if str(title).strip().lower() == "job"]
        bids = bids.shuffle(titles) if titles else bids.shuffle(on_index=True)
    elif columns.find("machine") is not None:
        raise ValueError("the bids: a Dask DataFrame needs a row a job, or a row a pair")
    # As a node of the graph, the plan travels once to a worker, and not with every partition.
    shared = delayed(plan, pure=False, traverse=False)
    awarded: dd.DataFrame = bids.map_partitions(
        _award, shared, meta=_no_jobs(plan), clear_divisions=True
    )
    return awarded


def _no_jobs(plan: Plan) -> Frame:
    titles = ("job", "machine", "time", "payment", "target")
    return frame_of_columns({title: [] for title in titles}, plan._labels)


def _award(bids: Frame, plan: Plan) -> Frame:
    if len(bids) == 0:
        return _no_jobs(plan)
    with limited_to(1):
        table = table_from(bids, "the bids").table
        jobs = frame_of_columns(plan._core.award_part(table), plan._labels)
    if unawarded := len(table.jobs()) - len(jobs):
        warn(f"unawarded jobs in a partition of the bids: {unawarded}")
    return jobs
