"""The Dask tasks that plan and award a batch part by part."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.base import compute
from dask.delayed import delayed

from . import _core
from ._errors import warn
from ._frames import frame_of_columns
from ._labels import Labels, Side, names_of
from ._options import limited_to
from ._part import Part, Summary, table_like
from ._progress import report
from ._routing import Layout, shuffled

# A part has about this many cells, but enough jobs for each machine to be balanced on its own.
_PART_CELLS = 1 << 21
_LEAST_JOBS_PER_MACHINE = 16
# The sample has about this many jobs for each machine, up to the size of so many parts. With fewer,
# the price of a machine that wins few jobs is loose enough to move the makespan by several percent.
_SAMPLED_PER_MACHINE = 8192
_MOST_SAMPLED_PARTS = 4
# About these shares of the work are done once the jobs are counted, and once the prices are found.
_COUNTED, _PRICED = 0.05, 0.2

# Gets a part, given its parcels. It runs inside the task that uses the part, since Dask would run
# tasks of their own early, and then hold every part in memory.
Reader: TypeAlias = Callable[[pd.DataFrame], Part]


class LazyParts:
    """A plan's parts, of which only the targets are kept. The times are read again when needed."""

    def __init__(self, prediction: Any, unit: str | None) -> None:
        self._prediction = prediction
        self.layout = Layout(prediction, unit, are_bids=False)
        self.machines: list[Hashable] = self.layout.machines(prediction)
        # They are compressed, because they travel to the workers with every award.
        self._targets: list[bytes] = []

    def plan(self, options: dict[str, Any]) -> tuple[_core.Plan, list[Summary]]:
        """Returns a small plan that has the prices and the settings, and each part's summary."""
        jobs, machines = self.layout.count_jobs(self._prediction), len(self.machines)
        if jobs == 0:
            raise ValueError("the prediction: there are no jobs")
        report(_COUNTED)
        size = max(_PART_CELLS // machines, _LEAST_JOBS_PER_MACHINE * machines)
        stride = math.ceil(jobs / min(_MOST_SAMPLED_PARTS * size, _SAMPLED_PER_MACHINE * machines))
        sample = self.layout.packed(self._prediction, stride, only_first=True)
        model = delayed(_model)(sample, self.layout, names_of(self.machines), options).compute()
        report(_PRICED)
        shared = delayed(model, pure=False, traverse=False)
        count = math.ceil(jobs / size)
        parcels = shuffled(self.packed(count), count)
        planned = compute(*(delayed(_plan_part)(it, self.layout, shared) for it in parcels))
        report(1.0)
        self._targets = [targets for targets, _ in planned]
        return model, [summary for _, summary in planned]

    def packed(self, count: int) -> list[Any]:
        return [self.layout.packed(self._prediction, count)]

    def readers(self, digests: list[str]) -> list[Reader]:
        return [
            partial(_reread, self.layout, names_of(self.machines), targets, digest)
            for targets, digest in zip(self._targets, digests, strict=True)
        ]


class StoredParts:
    """A plan's parts in a folder that every worker can read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def packed(self, count: int) -> list[Any]:
        return []

    def readers(self, digests: list[str]) -> list[Reader]:
        return [partial(_load, self._folder, digest) for digest in digests]


Parts: TypeAlias = LazyParts | StoredParts


def _model(
    sample: pd.DataFrame, layout: Layout, machines: list[str], options: dict[str, Any]
) -> _core.Plan:
    with limited_to(1):
        jobs, times = layout.in_order(layout.unpacked(sample), machines)
        table = _core.Table("the prediction", times, (jobs, machines), layout.unit)
        return _core.Plan.make_model(table, options)


def _plan_part(parcels: pd.DataFrame, layout: Layout, model: _core.Plan) -> tuple[bytes, Summary]:
    with limited_to(1):
        jobs, times = layout.in_order(layout.unpacked(parcels), model.prediction().machines())
        found = model.part_targets(table_like(model, jobs, times)) if jobs else []
        prices = np.array(json.loads(model["file"])["certificate"]["prices"])
    targets = np.array(found, np.int16)
    return zlib.compress(targets.tobytes()), Part(jobs, times, targets).summary(prices)


def _reread(
    layout: Layout, machines: list[str], targets: bytes, digest: str, parcels: pd.DataFrame
) -> Part:
    with limited_to(1):
        jobs, times = layout.in_order(layout.unpacked(parcels), machines)
    part = Part(jobs, times, np.frombuffer(zlib.decompress(targets), np.int16))
    if part.digest() != digest:
        raise ValueError("the prediction has changed since the plan was made from it")
    return part


def _load(folder: Path, digest: str, _: pd.DataFrame) -> Part:
    return Part.load(folder, digest)


def _with_parcels(parts: Parts, digests: list[str], *packed: Any) -> list[tuple[Reader, Any]]:
    parcels = shuffled([*parts.packed(len(digests)), *packed], len(digests))
    return list(zip(parts.readers(digests), parcels, strict=True))


def fetch(parts: Parts, digests: list[str], number: int) -> Part:
    read, parcels = _with_parcels(parts, digests)[number]
    part: Part = delayed(read)(parcels).compute()
    return part


def save(parts: Parts, digests: list[str], folder: Path) -> None:
    compute(*(delayed(_save_part)(*it, folder) for it in _with_parcels(parts, digests)))


def _save_part(read: Reader, parcels: pd.DataFrame, folder: Path) -> None:
    read(parcels).save(folder)


def award(
    model: _core.Plan, parts: Parts, digests: list[str], bids: Any, machines: Side, job_type: Any
) -> dd.DataFrame:
    if isinstance(bids, pd.DataFrame):
        bids = dd.from_pandas(bids.reset_index() if bids.index.nlevels > 1 else bids, sort=False)
    if not isinstance(bids, dd.DataFrame | dd.Series):
        raise ValueError("the bids: a plan in parts takes a Dask or a pandas DataFrame")
    layout = Layout(bids, model.prediction().unit(), are_bids=True)
    shared, labels = delayed(model, pure=False, traverse=False), Labels(machines=machines)
    awarded = [
        delayed(_award_part)(read, parcels, layout, shared, _Shape(labels, job_type))
        for read, parcels in _with_parcels(parts, digests, layout.packed(bids, len(digests)))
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
    read: Reader, parcels: pd.DataFrame, layout: Layout, model: _core.Plan, shape: _Shape
) -> pd.DataFrame:
    part, rows, jobs = read(parcels), layout.unpacked(parcels), shape.empty()
    if len(rows) > 0:
        if not part.jobs:
            raise ValueError(f'the bids: the plan has no job "{rows["job"].iloc[0]}"')
        with limited_to(1):
            plan = part.plan(model)
            if layout.is_long:
                # Owners may spell one job in several ways.
                codes, names = rows["job"].factorize()
                keys = np.array(plan.job_keys(names_of(names.tolist())), np.int64)[codes]
                rows["job"] = rows["job"].groupby(keys).transform("first")
            jobs = shape.frame(plan.award_part(layout.table(rows)))
    if unawarded := len(part.jobs) - len(jobs):
        warn(f"unawarded jobs in a part of the plan: {unawarded}", "unawarded")
    return jobs
