"""Other libraries' DataFrames, and lists of records, as plain columns."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping
from typing import Any, Protocol

import narwhals.stable.v2 as nw
import numpy as np

from ._cells import is_instance


class ArrowStream(Protocol):
    """A table that offers the Arrow interface, as those of polars, pyarrow and DuckDB do."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


def is_records(data: object) -> bool:
    is_list = isinstance(data, list | tuple) and len(data) > 0
    return is_list and all(isinstance(row, Mapping) for row in data)  # type: ignore[attr-defined]


def is_foreign(data: object) -> bool:
    """Whether this is a table of a library other than pandas and Dask."""
    if is_instance(data, "pandas", "DataFrame", "Series"):
        return False
    if is_instance(data, "dask.dataframe", "DataFrame", "Series"):
        return False
    frame = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(frame, nw.Series):
        return False
    return isinstance(frame, nw.DataFrame | nw.LazyFrame) or hasattr(data, "__arrow_c_stream__")


def columns_of_records(records: Any) -> list[tuple[Hashable, Any]]:
    """A key that a record lacks is an empty cell."""
    titles = dict.fromkeys(title for record in records for title in record)
    return [(title, [record.get(title) for record in records]) for title in titles]


def columns_of_foreign(data: Any, source: str) -> list[tuple[Hashable, Any]]:
    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    elif not isinstance(frame, nw.DataFrame):
        frame = _from_stream(data, source)
    return [(title, _cells(frame[title])) for title in frame.columns]


def _from_stream(data: Any, source: str) -> Any:
    try:
        return nw.from_arrow(data, backend="polars" if "polars" in sys.modules else "pyarrow")
    except ImportError:
        raise TypeError(f"{source}: install pyarrow to read a {type(data).__name__}") from None


def _cells(column: Any) -> Any:
    # NumPy would turn whole numbers into floats where one is missing, and job 7 into "7.0".
    is_whole = column.dtype.is_integer() and column.null_count() == 0
    if is_whole or column.dtype.is_float() or column.dtype == nw.Duration:
        return column.to_numpy()
    return np.fromiter(column.to_list(), object, len(column))
