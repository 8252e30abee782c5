"""Keyword arguments as the library takes them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from . import _core
from ._cells import is_missing
from ._fleet import Fleet, fleet_from
from ._labels import name_of
from ._mechanisms import design
from ._result import Result
from ._tables import Columns, Path, Table, has_columns, is_frame, listed

if TYPE_CHECKING:
    import pandas as pd

Reference: TypeAlias = "Path | Result | Table | pd.Series[Any]"
_MOST_THREADS = 1024


class Tuning(TypedDict, total=False):
    """The options of a plan that a lower bound does not set itself."""

    gamma: float | None
    robustness: float | None
    tolerance: float | None
    expected_error: float | None
    hedge: float | None
    margin: float | None
    effort: int | None
    seed: int


class PlanOptions(Tuning, total=False):
    """The options of a plan, but for its mechanism."""

    reference: Reference | None
    consistency: float | None
    reserve: float | None
    rate: float | str | None
    fleet: Fleet | None
    unit: str | None


def plan_options(options: Mapping[str, Any], **own: Any) -> dict[str, Any]:
    """The options that the user passed on, together with a function's `own`."""
    if "mechanism" in options:
        raise TypeError("unexpected keyword argument 'mechanism'")
    converted = {**options, **own}
    if "mechanism" in own:
        converted["mechanism"] = design(own["mechanism"])
    if "reference" in converted:
        converted["reference"] = _reference(converted["reference"])
    if "fleet" in converted:
        converted["fleet"] = fleet_from(converted["fleet"])
    return converted


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """Have the library's calls from this thread use so many threads."""
    if threads is None:
        yield
        return
    if not isinstance(threads, Integral) or not 1 <= threads <= _MOST_THREADS:
        raise ValueError(f"threads must be from 1 to {_MOST_THREADS}, not {threads!r}")
    before = _core.set_threads(threads)
    try:
        yield
    finally:
        _core.set_threads(before)


def _reference(reference: Any) -> Any:
    """A schedule as pairs of names. A name or a path stays as it is."""
    if isinstance(reference, Result):
        reference = getattr(reference, "jobs", reference)
    if not has_columns(reference):
        return reference
    is_table = is_frame(reference) or (
        isinstance(reference, Mapping) and {"job", "machine"} <= reference.keys()
    )
    if is_table:
        columns = Columns(reference, "the reference")
        pairs = zip(columns.labels("job"), listed(columns.require("machine")), strict=True)
    else:
        pairs = reference.items()
    return [(name_of(job), name_of(machine)) for job, machine in pairs if not is_missing(machine)]
