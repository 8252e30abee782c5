"""Sorting the rows of a Dask DataFrame into parts, by a hash of each job's name.

A job's part depends on nothing else. So a plan does not depend on how its prediction was split,
each part is a fair sample of the batch, and every bid meets the part that has its job.
"""

from __future__ import annotations

import pickle
from collections.abc import Hashable
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._cells import floats
from ._labels import names_of
from ._options import limited_to
from ._tables import Columns


def shuffled(packed: list[Any], parts: int) -> list[Any]:
    """Each part's parcels of some packed tables, as a delayed DataFrame.

    Parcels let tables of different shapes share a shuffle. With a shuffle each, Dask would hold all
    of one table in memory while it waited for the other.
    """
    if not packed:
        return [None] * parts
    by_part = dd.concat(packed).set_index("part", divisions=[*range(parts), parts])
    return list(by_part.to_delayed())


class Layout:
    """How a Dask DataFrame holds its times. Its rows are brought into one plain form.

    That has the column `job`, and then `machine` and `time`, or a numbered column for each of the
    `titles`.
    """

    def __init__(self, frame: Any, unit: str | None, *, are_bids: bool) -> None:
        source = "the bids" if are_bids else "the prediction"
        columns = Columns(frame._meta, source, unit=unit)
        self.source, self.is_long = source, columns.is_long()
        if not self.is_long and columns.find("machine") is not None:
            raise ValueError(f"{source}: a Dask DataFrame needs a row a job, or a row a pair")
        self.titles = [title for title, _ in self._times(columns)]
        if not self.titles:
            raise ValueError(f"{source}: there are no machines")
        jobs = columns.find("job")
        self.job_type = (columns.index if jobs is None else jobs).dtype
        # A column of durations sets the unit, even while it has no rows.
        for _, cells in self._times(columns):
            floats(cells, str, columns.timing)
        self.unit = columns.timing.unit
        self._are_bids = are_bids
        self._no_rows = self._plain(frame._meta)

    def _times(self, columns: Columns) -> list[tuple[Hashable, Any]]:
        if self.is_long:
            return [("time", columns.require("time"))]
        jobs = columns.find("job")
        return [(title, cells) for title, cells in columns.items if cells is not jobs]

    def machines(self, frame: Any) -> list[Hashable]:
        if not self.is_long:
            return sorted(self.titles, key=str)
        return sorted(self._distinct(frame, "machine").compute().tolist(), key=str)

    def count_jobs(self, frame: Any) -> int:
        return len(self._distinct(frame, "job") if self.is_long else frame)

    def _distinct(self, frame: Any, title: str) -> Any:
        def distinct(rows: pd.DataFrame) -> pd.Series[Any]:
            cells = pd.Series(Columns(rows, self.source).require(title), name=title)
            return cells.drop_duplicates().reset_index(drop=True)

        meta = distinct(frame._meta)
        return frame.map_partitions(distinct, meta=meta, clear_divisions=True).drop_duplicates()

    def packed(self, frame: Any, parts: int, *, only_first: bool = False) -> Any:
        """A lazy DataFrame with a parcel of plain rows for each partition and part."""
        meta = self._pack(frame._meta, parts, only_first)
        return frame.map_partitions(self._pack, parts, only_first, meta=meta, clear_divisions=True)

    def _pack(self, rows: pd.DataFrame, parts: int, only_first: bool) -> pd.DataFrame:
        plain = self._plain(rows)
        with limited_to(1):
            numbers = np.array(_core.parts_of(plain["job"].tolist(), parts), np.int64)
        kept = numbers == 0 if only_first else slice(None)
        groups = plain[kept].groupby(numbers[kept])
        present = np.unique(numbers[kept])
        parcels = pd.Series([pickle.dumps(group) for _, group in groups], dtype=object)
        return pd.DataFrame({"part": present, "is_bid": self._are_bids, "parcel": parcels})

    def unpacked(self, parcels: pd.DataFrame) -> pd.DataFrame:
        """The plain rows of this table among some parcels."""
        own = parcels["parcel"][parcels["is_bid"] == self._are_bids]
        rows: pd.DataFrame = pd.concat([self._no_rows, *map(pickle.loads, own)], ignore_index=True)
        return rows

    def _plain(self, rows: pd.DataFrame) -> pd.DataFrame:
        columns = Columns(rows, self.source, unit=self.unit)
        jobs = names_of(columns.labels("job"))
        if "" in jobs:
            raise ValueError(f"{self.source}: a row has no job")
        plain: dict[str, Any] = {"job": pd.array(jobs, "string")}
        if self.is_long:
            machines = names_of(columns.labels("machine"))
            if "" in machines:
                job = jobs[machines.index("")]
                raise ValueError(f'{self.source}: a row of job "{job}" has no machine')
            plain["machine"] = pd.array(machines, "string")
        for number, (title, cells) in enumerate(self._times(columns)):

            def place(row: int, title: Hashable = title) -> str:
                return f'{self.source}, job "{jobs[row]}", column "{title}"'

            plain["time" if self.is_long else str(number)] = floats(cells, place, columns.timing)
        return pd.DataFrame(plain)

    def table(self, rows: pd.DataFrame) -> _core.Table:
        """The table of some plain rows."""
        # The library would name the rows by their numbers, which mean nothing after a shuffle.
        kinds = ["job", "machine"] if self.is_long else ["job"]
        if (repeated := rows.duplicated(kinds).to_numpy()).any():
            place = " on ".join(f'{kind} "{rows[kind].iloc[repeated.argmax()]}"' for kind in kinds)
            raise ValueError(f"{self.source}: {place} appears twice")
        if self.is_long:
            long, _ = Columns(rows.reset_index(drop=True), self.source).long()
            return _core.Table.from_long(self.source, long, self.unit)
        times = rows[[str(number) for number in range(len(self.titles))]].to_numpy(np.float64)
        names = rows["job"].tolist(), names_of(self.titles)
        return _core.Table(self.source, times, names, self.unit)

    def in_order(
        self, rows: pd.DataFrame, machines: list[str]
    ) -> tuple[list[str], NDArray[np.float64]]:
        """The jobs of some plain rows by name, and their times on each of `machines`."""
        if len(rows) == 0:
            return [], np.empty((0, len(machines)))
        # A shuffle leaves the rows in any order.
        table = self.table(rows.sort_values(["job", "machine"] if self.is_long else "job"))
        column_of = {name: column for column, name in enumerate(machines)}
        jobs = table.jobs()
        times = np.full((len(jobs), len(machines)), np.inf)
        times[:, [column_of[name] for name in table.machines()]] = table.times()
        return jobs, times
