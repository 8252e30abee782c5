"""The Dask tasks that plan and award a batch part by part."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from . import _core
from ._errors import warn
from ._frames import frame_of_columns
from ._labels import Labels, Side, names_of
from ._options import limited_to
from ._part import Part, Summary, table_like
from ._progress import report
from ._routing import Layout

# A part has about this many cells, but enough jobs for each machine to be balanced on its own.
_PART_CELLS = 1 << 21
_LEAST_JOBS_PER_MACHINE = 16
# The sample has about this many jobs for each machine, but is no larger than a part.
_SAMPLED_PER_MACHINE = 512
# About these shares of the work are done once the jobs are counted, and once the prices are found.
_COUNTED, _PRICED = 0.05, 0.2


class LazyParts:
    """A plan's parts, of which only the targets are kept. The times are read again when needed."""

    def __init__(self, prediction: Any, unit: str | None) -> None:
        self._prediction = prediction
        self.layout = Layout(prediction, "the prediction", unit)
        self.machines: list[Hashable] = self.layout.machines(prediction)
        self._targets: list[NDArray[np.int16]] = []

    def plan(self, options: dict[str, Any]) -> tuple[_core.Plan, list[Summary]]:
        """Returns a small plan that has the prices and the settings, and each part's summary."""
        jobs, machines = self.layout.count_jobs(self._prediction), len(self.machines)
        if jobs == 0:
            raise ValueError("the prediction: there are no jobs")
        report(_COUNTED)
        size = max(_PART_CELLS // machines, _LEAST_JOBS_PER_MACHINE * machines)
        stride = math.ceil(jobs / min(size, _SAMPLED_PER_MACHINE * machines))
        model = self._model(self.layout.sample(self._prediction, stride), options)
        report(_PRICED)
        shared = delayed(model, pure=False, traverse=False)
        rows = self.layout.split(self._prediction, math.ceil(jobs / size))
        planned = compute(*(delayed(_plan_part)(it, self.layout, shared) for it in rows))
        report(1.0)
        self._targets = [targets for targets, _ in planned]
        return model, [summary for _, summary in planned]

    def _model(self, sample: pd.DataFrame, options: dict[str, Any]) -> _core.Plan:
        machines = names_of(self.machines)
        jobs, times = self.layout.in_order(sample, machines)
        table = _core.Table("the prediction", times, (jobs, machines), self.layout.unit)
        return _core.Plan.make_model(table, options)

    def delayed(self, digests: list[str]) -> list[Any]:
        rows, machines = self.layout.split(self._prediction, len(digests)), names_of(self.machines)
        return [
            delayed(_reread)(own, self.layout, machines, targets, digest)
            for own, targets, digest in zip(rows, self._targets, digests, strict=True)
        ]


class StoredParts:
    """A plan's parts in a folder that every worker can read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def delayed(self, digests: list[str]) -> list[Any]:
        return [delayed(Part.load)(self._folder, digest) for digest in digests]


def _plan_part(rows: pd.DataFrame, layout: Layout, model: _core.Plan) -> tuple[Any, Summary]:
    with limited_to(1):
        jobs, times = layout.in_order(rows, model.prediction().machines())
        found = model.part_targets(table_like(model, jobs, times)) if jobs else []
        prices = np.array(json.loads(model["file"])["certificate"]["prices"])
    targets = np.array(found, np.int16)
    return targets, Part(jobs, times, targets).summary(prices)


def _reread(
    rows: pd.DataFrame, layout: Layout, machines: list[str], targets: Any, digest: str
) -> Part:
    with limited_to(1):
        part = Part(*layout.in_order(rows, machines), targets)
    if part.digest() != digest:
        raise ValueError("the prediction has changed since the plan was made from it")
    return part


def save(parts: list[Any], folder: Path) -> None:
    compute(*(delayed(Part.save)(part, folder) for part in parts))


def award(
    model: _core.Plan, parts: list[Any], bids: Any, machines: Side, job_type: Any
) -> dd.DataFrame:
    if isinstance(bids, pd.DataFrame):
        bids = dd.from_pandas(bids.reset_index() if bids.index.nlevels > 1 else bids, sort=False)
    if not isinstance(bids, dd.DataFrame | dd.Series):
        raise ValueError("the bids: a plan in parts takes a Dask or a pandas DataFrame")
    layout = Layout(bids, "the bids", model.prediction().unit())
    shared, labels = delayed(model, pure=False, traverse=False), Labels(machines=machines)
    awarded = [
        delayed(_award_part)(rows, layout, shared, part, _Shape(labels, job_type))
        for rows, part in zip(layout.split(bids, len(parts)), parts, strict=True)
    ]
    jobs: dd.DataFrame = dd.from_delayed(awarded, _Shape(labels, job_type).empty())
    return jobs


class _Shape:
    """The columns of the awarded jobs, with the labels that the prediction had."""

    def __init__(self, labels: Labels, job_type: Any) -> None:
        self._labels = labels
        self._job_type = job_type if pd.api.types.is_integer_dtype(job_type) else None

    def frame(self, columns: dict[str, list[Any]]) -> pd.DataFrame:
        jobs = frame_of_columns(columns, self._labels)
        return jobs if self._job_type is None else jobs.astype({"job": self._job_type})

    def empty(self) -> pd.DataFrame:
        return self.frame({title: [] for title in ("job", "machine", "time", "payment", "target")})


def _award_part(
    rows: pd.DataFrame, layout: Layout, model: _core.Plan, part: Part, shape: _Shape
) -> pd.DataFrame:
    jobs = shape.empty()
    if len(rows) > 0:
        if not part.jobs:
            raise ValueError(f'the bids: the plan has no job "{rows["job"].iloc[0]}"')
        with limited_to(1):
            plan = part.plan(model)
            if layout.is_long:
                # Owners may spell one job in several ways.
                codes, names = rows["job"].factorize()
                keys = np.array(plan.job_keys(names_of(names.tolist())), np.int64)[codes]
                rows = rows.reset_index(drop=True)
                rows["job"] = rows["job"].groupby(keys).transform("first")
            jobs = shape.frame(plan.award_part(layout.table(rows)))
    if unawarded := len(part.jobs) - len(jobs):
        warn(f"unawarded jobs in a part of the plan: {unawarded}", "unawarded")
    return jobs
