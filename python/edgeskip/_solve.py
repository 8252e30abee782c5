"""Plain makespan minimisation."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any, Literal

from . import _core
from ._fleet import Fleet, fleet_from
from ._frames import Frame, frame_of_columns
from ._labels import Labels
from ._options import limited_to
from ._result import Charted, Field, Rows
from ._tables import Path, Times, table_from


class Solution(Charted):
    """A schedule, its bound, and why the solver stopped. It saves as .csv, .xlsx, .json, .svg or .html."""

    _FIELDS = "head"
    _HEADLINE = ("makespan", "lower_bound", "stop")

    makespan = Field[float | None]("When the last machine finishes; None for the relaxation.")
    lower_bound = Field[float]("No schedule ends sooner than this.")
    gap = Field[float | None]("The makespan over the lower bound, less 1.")
    optimal = Field[bool]("Whether the schedule is proven optimal.")
    stop = Field[str]("Why the solver stopped: optimal, gap, effort, time-limit or done.")
    unit = Field[str | None]("The unit of the times, if they have one.")
    unawarded = Field[list[Hashable]]("The jobs that no machine can run.")
    machines = Rows(
        "Every machine, with the count of its jobs, its load and its price.",
        "machine jobs load price",
    )

    def __init__(self, core: _core.Solution, labels: Labels) -> None:
        super().__init__(core, labels)
        self._core = core

    @cached_property
    def jobs(self) -> Frame:
        """The schedule, in the order of the table: job, machine, time, start, end and slot."""
        return frame_of_columns(self._core.jobs(), self._labels)

    def _table(self) -> Frame:
        return self.machines

    def __getstate__(self) -> dict[str, Any]:
        # Under a time limit, solving again might give another schedule.
        forms = {form: self._forms[form] for form in ("text", "head", *self._FILES)}
        return {"_forms": forms, "_labels": self._labels, "jobs": self.jobs}


def solve(
    times: Times,
    *,
    method: Literal["search", "lst", "exact", "lp"] = "search",
    time_limit: float | None = None,
    gap: float | None = None,
    effort: int | None = None,
    fleet: Fleet | None = None,
    unit: str | None = None,
    write_model: Path | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Solution:
    """Find a schedule that ends early, with a proof of how early any can end.

    Args:
        times: A table of times. An empty cell is a pair that may not be used.
        method: "search" has a fixed effort, and "exact" goes on until it has a proof. "lst" is
            the 2-approximation of Lenstra, Shmoys and Tardos, and "lp" gives just a bound.
        time_limit: The seconds that the search may take, in place of the default effort.
        gap: Stop once the makespan is within this fraction of the lower bound.
        effort: The steps that the search may take.
        fleet: A table with a row a machine, and its count of slots and its ready time.
        unit: The unit of bare numbers, such as "s", "min" or "h". Durations are converted to it.
        write_model: A file for the integer program, .mps or .lp.
        seed: The seed of the search.
        threads: How many to use; by default, all cores.
    """
    options = {
        "method": method,
        "time_limit": time_limit,
        "gap": gap,
        "effort": effort,
        "fleet": fleet_from(fleet),
        "write_model": write_model or None,
        "seed": seed,
    }
    with limited_to(threads):
        given = table_from(times, "the times", unit)
        return Solution(_core.Solution(given.table, options), given.labels)
