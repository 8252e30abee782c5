"""Plain makespan minimisation."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from . import _core, _plots
from ._fleet import Fleet, fleet_from
from ._frames import Frame, frame_of_columns
from ._labels import Labels
from ._options import limited_to
from ._progress import Watcher, watched
from ._result import Charted, Field, Paged, Rows
from ._tables import Path, Times, table_from

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Solution(Charted, Paged):
    """A schedule, its bound, and why the solver stopped.

    It saves as .csv, .xlsx, .json, .svg or .html.
    """

    _FIELDS = "head"
    _HEADLINE = ("makespan", "lower_bound", "stop")

    makespan = Field[float]("When the last machine finishes.")
    lower_bound = Field[float]("No schedule ends sooner than this.")
    gap = Field[float]("The makespan over the lower bound, less 1.")
    optimal = Field[bool]("Whether the schedule is proven optimal.")
    stop = Field[str]("Why it stopped: optimal, gap, effort, time-limit, interrupted or done.")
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

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each machine's jobs over time. Returns `ax`, or new matplotlib axes."""
        return _plots.schedule(_plots.axes_or_new(ax), self._fields, self.jobs)

    def _table(self) -> Frame:
        return self.machines

    def __getstate__(self) -> dict[str, Any]:
        # Under a time limit, solving again might give another schedule.
        forms = {form: self._forms[form] for form in ("text", "head", *self._FILES)}
        return {"_forms": forms, "_labels": self._labels, "jobs": self.jobs}


class Relaxation(Solution):
    """What `solve(method="lp")` gives: a bound, with loads and prices, but no schedule."""

    makespan = Field[None]("None, since there is no schedule.")  # type: ignore[assignment]
    gap = Field[None]("None, since there is no schedule.")  # type: ignore[assignment]


class SolveInterrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. If nothing catches it, it is `sys.last_value` afterwards.

    Attributes:
        solution: The best schedule and the best bound that were found until then.
    """

    __module__ = "edgeskip"

    def __init__(self, solution: Solution) -> None:
        super().__init__("the best schedule so far is this exception's .solution")
        self.solution = solution

    def __reduce__(self) -> tuple[Any, ...]:
        return SolveInterrupted, (self.solution,)


class _Options(TypedDict, total=False):
    time_limit: float | None
    gap: float | None
    effort: int | None
    fleet: Fleet | None
    unit: str | None
    write_model: Path | None
    seed: int
    threads: int | None
    progress: Watcher


@overload
def solve(times: Times, *, method: Literal["lp"], **options: Unpack[_Options]) -> Relaxation: ...
@overload
def solve(
    times: Times, *, method: Literal["search", "lst", "exact"] = ..., **options: Unpack[_Options]
) -> Solution: ...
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
    progress: Watcher = None,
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
        progress: As for `plan`.

    Returns:
        A `Solution`, with the `makespan`, the `lower_bound`, and the schedule as `jobs`.

    Raises:
        SolveInterrupted: On Ctrl-C. It is a KeyboardInterrupt that holds the best `solution`.

    Example:
        >>> solution = edgeskip.solve([[2, 3], [2, 3], [4, 9]])
        >>> solution.makespan, solution.optimal
        (6.0, True)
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
    with limited_to(threads), watched(progress):
        given = table_from(times, "the times", unit)
        core, is_interrupted = _core.Solution.find(given.table, options)
    solution = (Relaxation if method == "lp" else Solution)(core, given.labels)
    if is_interrupted:
        raise SolveInterrupted(solution)
    return solution
