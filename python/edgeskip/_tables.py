"""Tables of times, from all the forms in which users have them."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._cells import Timing, floats, is_instance
from ._foreign import ArrowStream, columns_of_foreign, columns_of_records, is_foreign, is_records
from ._labels import Labels, Side, names_of

if TYPE_CHECKING:
    import pandas as pd

Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = "pd.DataFrame | ArrowStream | Mapping[Any, Any] | Sequence[Mapping[Any, Any]]"
Times: TypeAlias = "Table | ArrayLike | Path | Sequence[Path]"


class Given(NamedTuple):
    """A table as the library has it, with what the library does not keep."""

    table: _core.Table
    labels: Labels = Labels()
    has_names: bool = True


class Columns:
    """The columns of any table that has them. The named levels of an index count among them."""

    def __init__(
        self, data: Any, source: str, *also_in_index: Hashable, unit: str | None = None
    ) -> None:
        self.timing = Timing(unit)
        self.source = source
        self.index: Any = None
        if is_instance(data, "pandas", "Series"):
            data = data.to_frame("time" if data.index.nlevels > 1 else data.name)
        self.items: list[tuple[Hashable, Any]]
        if is_records(data) or is_foreign(data):
            self.items = (
                columns_of_records(data) if is_records(data) else columns_of_foreign(data, source)
            )
            # As in pandas, rows without names are numbered from 0.
            self.index = range(len(self.items[0][1]) if self.items else 0)
            return
        self.items = list(data.items())
        if isinstance(data, Mapping):
            self._check_lengths()
            return
        self.index = data.index
        for level, title in enumerate(data.index.names):
            is_wanted = _word(title) in ("job", "machine") or title in also_in_index
            if is_wanted and title is not None and self.find(title) is None:
                self.items.insert(0, (title, data.index.get_level_values(level)))

    def _check_lengths(self) -> None:
        shapes = {np.shape(cells) for _, cells in self.items}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise ValueError(f"{self.source}: a dict must hold columns, all of one length")

    def find(self, title: Hashable) -> Any:
        found = [cells for own, cells in self.items if _word(own) == _word(title)]
        if len(found) > 1:
            raise ValueError(f'{self.source}: the column "{title}" appears twice')
        return found[0] if found else None

    def require(self, title: Hashable) -> Any:
        if (cells := self.find(title)) is None:
            raise ValueError(f'{self.source}: there is no column "{title}"')
        return cells

    def labels(self, title: str) -> list[Any]:
        """The column of this title, or else the index."""
        has_column = self.index is None or self.find(title) is not None
        return listed(self.require(title) if has_column else self.index)

    def is_long(self) -> bool:
        return self.find("job") is not None and self.find("machine") is not None

    def long(
        self, job: Hashable = "job", machine: Hashable = "machine", time: Hashable = "time"
    ) -> tuple[_core._Long, Labels]:
        """The columns of a table that has a row a pair, or a row a run."""
        jobs, job_codes = _factorize(self.require(job))
        machines, machine_codes = _factorize(self.require(machine))
        times = floats(self.require(time), lambda row: f"{self.source}, row {row + 1}", self.timing)
        long = (names_of(jobs), job_codes), (names_of(machines), machine_codes), times
        return long, Labels(Side(jobs), Side(machines))

    def wide(self) -> Given:
        """A row a job or, where the rows are said to be machines, a row a machine."""
        is_transposed = self.find("machine") is not None
        row_kind, column_kind = ("machine", "job") if is_transposed else ("job", "machine")
        rows = self.labels(row_kind)
        items = [(title, cells) for title, cells in self.items if _word(title) != row_kind]
        times = np.empty((len(items), len(rows)))
        for column, (title, cells) in enumerate(items):

            def place(row: int, title: Hashable = title) -> str:
                return f'{self.source}, {row_kind} "{rows[row]}", {column_kind} "{title}"'

            times[column] = floats(cells, place, self.timing)
        titles = [title for title, _ in items]
        jobs, machines = (titles, rows) if is_transposed else (rows, titles)
        names = names_of(jobs), names_of(machines)
        table = _core.Table(
            self.source, times if is_transposed else times.T, names, self.timing.unit
        )
        return Given(table, Labels(Side(jobs), Side(machines)))


def table_from(data: Any, source: str, unit: str | None = None) -> Given:
    """Convert a table of times, which messages call `source` unless it is in a file.

    Its bare numbers are in `unit`, and its other times are converted to that.
    """
    if paths := paths_in(data):
        return Given(_core.Table.read(paths, {"unit": unit}))
    if has_columns(data):
        columns = Columns(data, source, unit=unit)
        if not columns.is_long():
            given = columns.wide()
            given.table.warn_of_doubts()
            return given
        long, labels = columns.long()
        return Given(_core.Table.from_long(source, long, columns.timing.unit), labels)
    if is_instance(data, "edgeskip", "Forecast"):
        raise TypeError(f"{source}: this is a Forecast; give its .prediction")
    # NumPy would take another library's frame, and drop its labels.
    if hasattr(data, "columns") or hasattr(data, "coords"):
        kind = f"{type(data).__module__}.{type(data).__name__}"
        raise TypeError(f"{source}: convert this {kind} to a pandas DataFrame")
    timing = Timing(unit)
    times = _grid(data, source, timing)
    return Given(_core.Table(source, times, None, timing.unit), has_names=False)


def table_for(known: _core.Table, known_as: str, data: Any, source: str) -> _core.Table:
    """Convert a table that will be matched to `known` by its names, and is in its unit."""
    given = table_from(data, source, known.unit())
    if not given.has_names and not known.is_numbered():
        raise ValueError(
            f"{source}: an array has no names, and {known_as} does; give a DataFrame "
            "with the jobs as its index and the machines as its columns"
        )
    return given.table


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, str | os.PathLike)


def paths_in(value: object) -> list[Path]:
    """A path or a list of paths, as a list. Anything else gives none."""
    values: Any = value if isinstance(value, list | tuple) else [value]
    return list(values) if all(map(is_path, values)) else []


def has_columns(value: object) -> bool:
    return isinstance(value, Mapping) or is_instance(value, "pandas", "Series") or is_frame(value)


def is_frame(value: object) -> bool:
    return is_instance(value, "pandas", "DataFrame") or is_records(value) or is_foreign(value)


def listed(cells: Any) -> list[Any]:
    return list(cells.tolist() if hasattr(cells, "tolist") else cells)


def _word(title: Hashable) -> Hashable:
    return title.strip().lower() if isinstance(title, str) else title


def _grid(data: Any, source: str, timing: Timing) -> NDArray[np.float64]:
    try:
        array = np.asanyarray(data)
    except ValueError:
        raise ValueError(f"{source}: the rows differ in length") from None
    if array.ndim != 2:
        raise ValueError(
            f"{source}: expected a DataFrame, a path, or a 2-D array with a row a job, "
            f"not {type(data).__name__} of shape {array.shape}"
        )
    return floats(
        array, lambda row, column: f'{source}, job "j{row + 1}", machine "m{column + 1}"', timing
    )


def _factorize(cells: Any) -> tuple[list[Hashable], NDArray[np.intp]]:
    """The distinct labels, and each cell's index among them."""
    if hasattr(cells, "factorize"):
        codes, labels = cells.factorize()
        return listed(labels), np.asarray(codes, np.intp)
    indices: dict[Hashable, int] = {}
    codes = [indices.setdefault(cell, len(indices)) for cell in listed(cells)]
    return list(indices), np.asarray(codes, np.intp)
