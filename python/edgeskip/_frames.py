"""The tables that users get back: DataFrames or, without pandas, dicts of NumPy columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from . import _core
from ._labels import Labels, Side

if TYPE_CHECKING:
    import pandas as pd

Frame: TypeAlias = "pd.DataFrame"


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        return None
    return pandas


def frame_of_columns(columns: Mapping[str, list[Any]], labels: Labels) -> Frame:
    converted = {title: _column(title, cells, labels) for title, cells in columns.items()}
    return cast(Frame, pandas.DataFrame(converted) if (pandas := _pandas()) else converted)


def frame_of_rows(rows: Sequence[Mapping[str, Any]], labels: Labels, titles: str = "") -> Frame:
    """A nested field becomes a column such as `guarantee_kappa`. `titles` come first."""
    columns: dict[str, list[Any]] = {title: [] for title in titles.split()}
    for row in rows:
        for title, cell in _flattened(row):
            columns.setdefault(title, []).append(cell)
    return frame_of_columns(columns, labels)


def frame_of_times(table: _core.Table, labels: Labels) -> Frame:
    """A row a job and a column a machine, with NaN for an empty cell."""
    times = table.times()
    times[np.isinf(times)] = np.nan
    jobs = _names(table.jobs(), labels.jobs)
    machines = labels.machines.labels(table.machines())
    if not (pandas := _pandas()):
        return cast(Frame, {"job": jobs, **dict(zip(machines, times.T, strict=True))})
    index = pandas.Index(jobs, name="job")
    return cast(Frame, pandas.DataFrame(times, index, machines, copy=False))


def _flattened(row: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for title, cell in row.items():
        if isinstance(cell, dict):
            yield from _flattened(cell, f"{prefix}{title}_")
        else:
            yield prefix + title, cell


def _column(title: str, cells: list[Any], labels: Labels) -> Any:
    # In a table, these two are counts.
    if title not in ("unawarded", "unpriced") and (side := labels.of_field(title)):
        return _names(cells, side, may_be_missing=title == "target" or None in cells)
    first = next((cell for cell in cells if cell is not None), 0.0)
    if isinstance(first, str):
        return _names(cells, Side())
    if isinstance(first, list):
        return np.fromiter(cells, object, len(cells))
    return np.array(cells, np.float64 if isinstance(first, float) else None)


def _names(names: list[Any], side: Side, *, may_be_missing: bool = False) -> Any:
    cells = side.labels(names)
    if not (pandas := _pandas()):
        return np.fromiter(cells, object, len(cells))
    nullable = {"i": "Int64", "u": "UInt64", "b": "boolean"} if may_be_missing else {}
    return pandas.Series(cells, dtype=nullable.get(side.dtype.kind, side.dtype))
