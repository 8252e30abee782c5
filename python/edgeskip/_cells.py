"""Cells of any real type as float64, with NaN for an empty one."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

_EMPTY_TEXTS = ("", "-", "na", "n/a")
_WITH_UNIT = re.compile(r"\s*([0-9]+(?:\.[0-9]+)?)\s*([a-zA-Z]+)\s*")


class Timing:
    """The unit of one table. If none was named, its first duration makes it seconds."""

    def __init__(self, unit: str | None = None) -> None:
        self.unit = unit

    def convert(self, seconds: Any) -> Any:
        self.unit = self.unit or "s"
        return seconds / _core.seconds_in(self.unit)


def is_instance(value: object, module: str, *classes: str) -> bool:
    """As isinstance, without importing a module that the user has not."""
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in classes)


def is_missing(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    pandas = sys.modules.get("pandas")
    return cell is None or (pandas is not None and (cell is pandas.NA or cell is pandas.NaT))


def floats(
    cells: Any, place: Callable[..., str], timing: Timing | None = None
) -> NDArray[np.float64]:
    """Convert an array, a Series or lists. `place` says where the cell at some indices is."""
    timing = timing or Timing()
    if is_instance(cells, "pandas", "Series") and cells.dtype.kind in "fiu":
        cells = cells.to_numpy(np.float64, na_value=np.nan)
    if isinstance(cells, np.ma.MaskedArray):
        cells = np.ma.filled(cells.astype(float if cells.dtype.kind in "fiu" else object), np.nan)
    array = np.asarray(cells)
    if array.dtype.kind in "fiu":
        return np.require(array, np.float64, "A")
    if array.dtype.kind == "m":
        return np.asarray(timing.convert(array / np.timedelta64(1, "s")), np.float64)
    times = np.empty(array.shape)
    for indices, cell in np.ndenumerate(array):
        try:
            times[indices] = _time(cell, timing)
        except (TypeError, ValueError, OverflowError):
            shown = f'"{cell}"' if isinstance(cell, str) else cell
            raise ValueError(f"{place(*indices)}: {shown} is not a time") from None
    return times


def _time(cell: Any, timing: Timing) -> float:
    if is_missing(cell) or (isinstance(cell, str) and cell.strip().lower() in _EMPTY_TEXTS):
        return math.nan
    if isinstance(cell, timedelta):
        return float(timing.convert(cell.total_seconds()))
    # Without a unit for the table, the bare numbers beside such a text could mean anything.
    if timing.unit and isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell)):
        return float(timing.convert(float(found[1]) * _core.seconds_in(found[2])))
    # float() would make a number of these.
    if isinstance(cell, bool | np.bool_ | np.complexfloating | np.datetime64):
        raise TypeError
    time = float(cell)
    if isinstance(cell, str) and math.isnan(time):
        raise ValueError
    return time
