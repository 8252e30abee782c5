"""Where tables of times come from: files, past runs, and generators."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Literal

from . import _core
from ._errors import warn
from ._frames import Frame, frame_of_times
from ._labels import Labels, Side, names_of
from ._result import Field, Forms, Result
from ._tables import (
    Columns,
    Path,
    Table,
    Times,
    has_columns,
    is_frame,
    is_path,
    listed,
    paths_in,
    table_from,
)

_TITLES_OF_STATES = ("state", "status", "exit", "exitcode", "exit_code", "exitval")


class Forecast(Result):
    """A prediction, and how far to trust it. An error is a factor, or None if none was measured."""

    runs = Field[int]("The timed runs in the history.")
    jobs = Field[int]("How many jobs the prediction has.")
    machines = Field[int]("How many machines it has.")
    pairs_seen = Field[int]("The cells that are the median of their own runs.")
    pairs_filled = Field[int]("The cells that were estimated from other pairs.")
    pairs_empty = Field[int]("The cells without an estimate.")
    held_out_runs = Field[int]("The runs that were held out: one of each pair that has several.")
    held_out_error = Field[float | None]("The median error on those runs.")
    fill_error = Field[float | None]("The median error of filling in pairs that were held out.")
    expected_error = Field[float | None]("What nine cells in ten should stay within, for `plan`.")
    unit = Field[str | None]("The unit of the times, if that is known.")
    columns = Field[list[SimpleNamespace]]("For each log: its source, job, machine and time.")

    def __init__(self, forms: Forms, prediction: _core.Table, labels: Labels) -> None:
        super().__init__(forms, labels)
        self._prediction = prediction

    @cached_property
    def prediction(self) -> Frame:
        """The estimated times."""
        return frame_of_times(self._prediction, self._labels)


def read(
    path: Path,
    *more: Path,
    transpose: bool = False,
    shape: tuple[int, int] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    clock: Literal["h:mm", "m:ss"] | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
) -> Frame:
    """Read files or folders as one table of times, as the command line does.

    Every function takes paths too. Use this one to look at a table, or to settle what a file
    leaves open.

    Args:
        path: A CSV file, a workbook, a benchmark instance, or a folder of bids.
        *more: Others, with other machines.
        transpose: A wide table has a row a machine.
        shape: The jobs and machines of a list of times that does not state them.
        decimal: The decimal mark, where the numbers do not show it.
        clock: What a time such as 10:05 means.
        encoding: The code page of text that is not Unicode.
        sheet: The sheet of a workbook, by its name or its number from 1.
        unit: The unit of bare numbers, and of the result. Other times are converted to it.

    Returns:
        A DataFrame with a row for each job, a column for each machine, and NaN for an empty cell.

    Example:
        >>> bids = edgeskip.read("bids.xlsx", sheet="Round 2", unit="min")  # doctest: +SKIP
    """
    options = {
        "transpose": transpose,
        "shape": shape,
        "decimal": decimal,
        "clock": clock,
        "encoding": encoding,
        "unit": unit,
        "sheet": None if sheet is None else str(sheet),
    }
    return frame_of_times(_core.Table.read([path, *more], options), Labels())


def predict(
    history: Table | Path | Sequence[Path],
    *,
    jobs: Iterable[Hashable] | Path | None = None,
    fill: bool = False,
    job_column: str | None = None,
    machine_column: str | None = None,
    time_column: str | None = None,
    unit: str | None = None,
    clock: Literal["h:mm", "m:ss"] | None = None,
    seed: int = 0,
) -> Forecast:
    """Predict each pair's time as the median of its measured runs.

    Never predict from bids: an owner whose bids feed the next prediction can gain by lying.

    Args:
        history: A row for each run, with its job, machine and time: a table, or logs and
            folders of logs.
        jobs: This round's batch, or a file that lists it. A job never seen gets an empty row.
        fill: Estimate the pairs that never ran.
        job_column: The column of jobs, if it is not "job".
        machine_column: The column of machines, if it is not "machine".
        time_column: The column of times, if it is not "time".
        unit: The unit of bare numbers, and of the prediction.
        clock: What a time such as 10:05 means in a log.
        seed: Picks the runs that are held out to measure the error.

    Returns:
        A `Forecast`, with the `prediction` and its `expected_error`.

    Example:
        >>> runs = [{"job": "render", "machine": "north", "time": time} for time in (4, 5, 9)]
        >>> float(edgeskip.predict(runs).prediction["north"]["render"])
        5.0
    """
    runs: Sequence[Path] | _core._Long
    if paths := paths_in(history):
        runs, labels = paths, Labels()
    elif has_columns(history):
        titles = job_column or "job", machine_column or "machine", time_column or "time"
        columns = Columns(history, "the history", *titles, unit=unit)
        for kind, title in zip(("job", "machine", "time"), titles, strict=True):
            if columns.find(title) is None:
                raise ValueError(
                    f'the history: there is no column "{title}"; name it with {kind}_column=. '
                    "For a scheduler's log, give its path, so that failed runs are left out too"
                )
        if any(columns.find(title) is not None for title in _TITLES_OF_STATES):
            warn(
                "the history: every row of a DataFrame counts, whatever its state; leave out the "
                "runs that failed, or give the log's path",
                "assumed-reading",
            )
        runs, labels = columns.long(*titles)
        unit = columns.timing.unit
    else:
        raise ValueError("the history: expected a DataFrame or a path")
    if jobs is not None and not is_path(jobs):
        batch = Columns(jobs, "the jobs").labels("job") if is_frame(jobs) else listed(jobs)
        jobs, labels = names_of(batch), Labels(Side(batch), labels.machines)
    options = {
        "jobs": jobs,
        "fill": fill,
        "job_column": job_column,
        "machine_column": machine_column,
        "time_column": time_column,
        "unit": unit,
        "clock": clock,
        "seed": seed,
    }
    return Forecast(*_core.predict(runs, options), labels)


def generate(
    *, jobs: int, machines: int, family: str = "inconsistent-hihi", seed: int = 0
) -> Frame:
    """Make a benchmark instance.

    Args:
        jobs: How many jobs it has.
        machines: How many machines it has.
        family: "inconsistent", "semi-consistent" or "consistent", followed by "-hihi", "-hilo",
            "-lohi" or "-lolo", and perhaps after "cvb-". Or one of "u1-100", "u10-100",
            "u100-120", "u100-200", "u1000-1100", "job-correlated" and "machine-correlated".
        seed: The seed of the times.

    Returns:
        A DataFrame with a row for each job and a column for each machine.

    Example:
        >>> edgeskip.generate(jobs=100, machines=4, family="u1-100").shape
        (100, 4)
    """
    options = {"jobs": jobs, "machines": machines, "family": family, "seed": seed}
    return frame_of_times(_core.Table.generate(options), Labels())


def perturb(
    times: Times,
    *,
    eta: float,
    noise: Literal["iid", "machine-job", "sparse"] = "iid",
    seed: int = 0,
) -> Frame:
    """Make a noisy prediction of a table, whose worst cell is off by the factor `eta`.

    Under "iid" noise each cell errs on its own. Under "machine-job" whole machines and whole jobs
    err, and under "sparse" one cell in twenty does.

    Returns:
        A DataFrame with the same jobs and machines.

    Example:
        >>> edgeskip.perturb([[4, 6], [9, 5]], eta=1.5).shape
        (2, 2)
    """
    given = table_from(times, "the times")
    table = given.table.perturb({"eta": eta, "noise": noise, "seed": seed})
    return frame_of_times(table, given.labels)
