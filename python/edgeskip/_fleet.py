"""Fleets and withdrawals, from the forms in which users have them."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._labels import name_of
from ._tables import Columns, Path, Table, has_columns, is_frame, is_path, listed

Fleet: TypeAlias = "Table | Path"
Withdrawals: TypeAlias = "Hashable | Iterable[Hashable] | Table | Path"


def fleet_from(fleet: Any) -> Any:
    """A table as CSV, so that it is read and checked just as a file is. A path stays as it is."""
    if fleet is None or is_path(fleet):
        return fleet
    if (
        isinstance(fleet, Mapping)
        and fleet
        and all(isinstance(row, Mapping) for row in fleet.values())
    ):
        fleet = [{"machine": machine, **row} for machine, row in fleet.items()]
    if not has_columns(fleet):
        raise ValueError("the fleet: expected a DataFrame, a dict, a list of dicts or a path")
    columns = Columns(fleet, "the fleet")
    if columns.find("machine") is None and not isinstance(columns.index, range | None):
        columns.items.insert(0, ("machine", columns.index))
    text = io.StringIO()
    rows = csv.writer(text, quoting=csv.QUOTE_ALL)
    rows.writerow(title for title, _ in columns.items)
    rows.writerows(zip(*(map(_text, cells) for _, cells in columns.items), strict=True))
    return "the fleet", text.getvalue()


def _text(cell: object) -> str:
    if isinstance(cell, np.timedelta64):
        cell = cell.astype("timedelta64[us]").item()
    return f"{cell.total_seconds()} s" if isinstance(cell, timedelta) else name_of(cell)


def withdrawals_from(given: Any, names: Iterable[str]) -> list[tuple[str | None, str]]:
    """Pairs of a job, or None for all, and a machine. A text among `names` is no path."""
    if (
        is_path(given)
        and os.fspath(given) not in names
        and (not isinstance(given, str) or os.path.isfile(given))
    ):
        return _core.Plan.read_withdrawals(given)
    if is_frame(given) or isinstance(given, Mapping):
        columns = Columns(given, "the withdrawals")
        given = zip(columns.labels("job"), listed(columns.require("machine")), strict=True)
    elif isinstance(given, str | tuple) or not isinstance(given, Iterable):
        given = [given]
    return [
        (name_of(it[0]), name_of(it[1]))
        if isinstance(it, tuple | list) and len(it) == 2
        else (None, name_of(it))
        for it in given
    ]
