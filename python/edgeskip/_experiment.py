"""The paper's experiment, on one computer or on many."""

from __future__ import annotations

import copy
import pathlib
import tempfile
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from . import _core, _plots
from ._cells import is_instance
from ._frames import Frame, frame_of_columns
from ._labels import name_of
from ._mechanisms import Mechanism, designs
from ._options import PlanOptions, limited_to, plan_options
from ._progress import Watcher, report, watched
from ._result import Charted, Field, Rows
from ._tables import Path, Times, is_path, table_from

if TYPE_CHECKING:
    from distributed import Client
    from matplotlib.axes import Axes

Noise: TypeAlias = Literal["iid", "machine-job", "sparse"]

# Enough to keep a cluster busy. Each task sets the experiment up anew, so more would cost more.
_MOST_TASKS = 256


class ExperimentResults(Charted):
    """The table of an experiment, and the trials behind it."""

    _HEADLINE = ("trials", "batches", "optima_proved")

    trials = Field[int]("The trials of one mechanism.")
    batches = Field[int]("The batches that they were made on.")
    optima_proved = Field[int]("How many of those have a proven optimum.")
    instances = Field[list[str]]("The tables that the batches were cut from.")
    generated = Field[bool]("Whether those were generated.")
    mechanisms = Field[list[str]]("The mechanisms' names, in order.")
    tolerance = Field[float]("The tolerant mechanisms' tolerance.")
    rows = Rows("By noise, eta and mechanism: the mean, q25 and q75 of the ratio, and the payment.")

    def __init__(self, core: _core.Experiment | _Kept) -> None:
        super().__init__(core)
        self._core = core

    @cached_property
    def each_trial(self) -> Frame:
        """A row for each mechanism on each prediction of each batch."""
        return frame_of_columns(self._core.trials(), self._labels)

    def save(self, path: Path) -> None:
        """Write a folder with the table as CSV and LaTeX, every trial, and the figures."""
        self._core.save(path)

    def plot(self, ax: Axes | None = None, *, noise: Noise | None = None) -> Axes:
        """Draw the means under one kind of noise. Returns `ax`, or new matplotlib axes."""
        return _plots.experiment(_plots.axes_or_new(ax), self._fields, noise)

    def _table(self) -> Frame:
        return self.rows

    def __reduce__(self) -> tuple[Any, ...]:
        return ExperimentResults, (_Kept(self._core),)


class _Kept:
    """All that an experiment's results can give, as plain data that pickles."""

    def __init__(self, core: _core.Experiment | _Kept) -> None:
        self._forms = {form: core[form] for form in ("text", "json", "svg")}
        self._trials: dict[str, list[Any]] = core.trials()
        with tempfile.TemporaryDirectory() as folder:
            core.save(folder)
            self._files = {it.name: it.read_bytes() for it in pathlib.Path(folder).iterdir()}

    def __getitem__(self, form: str, /) -> str:
        return self._forms[form]

    def trials(self) -> dict[str, list[Any]]:
        return self._trials

    def save(self, folder: Path) -> None:
        pathlib.Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in self._files.items():
            _core.write_bytes(pathlib.Path(folder, name), content)


class _Setup:
    """An experiment's options, in a wrapper that Dask sends as it is, without looking inside."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options


def experiment(
    *,
    instances: Mapping[str, Times] | Path | None = None,
    mechanisms: Iterable[Mechanism] | None = None,
    machines: int = 8,
    batch_size: int = 32,
    constructions: int = 3,
    batches: int | None = None,
    noise: str | Iterable[str] = ("iid", "machine-job", "sparse"),
    eta: float | Iterable[float] = (1.1, 1.25, 1.5, 2, 3, 5, 10),
    repeats: int = 3,
    executor: Executor | Client | None = None,
    threads: int | None = None,
    progress: Watcher = None,
    **options: Unpack[PlanOptions],
) -> ExperimentResults:
    """Run the paper's experiment: batches cut from larger tables, under noisy predictions.

    Args:
        instances: A folder of tables, or tables by name. By default, twelve are generated.
        mechanisms: Names, and functions as `plan` takes them. By default, the paper's.
        machines: The machines in a batch.
        batch_size: The jobs in a batch.
        constructions: How many times the machines are drawn, and the jobs dealt into batches.
        batches: At most this many of each construction; by default, all.
        noise: The kinds of error, of "iid", "machine-job" and "sparse". The perfect prediction
            is always tried too.
        eta: The sizes of error.
        repeats: The predictions that are drawn for each batch, kind and size.
        executor: A `concurrent.futures` executor or a Dask client, to spread the batches over.
            The results do not depend on it.
        threads: How many to use without an executor; by default, all cores.
        progress: As for `plan`.
        **options: Those of `plan`. Here the reference is "lst" by default, as in the paper.

    Returns:
        The `ExperimentResults`, with the means as `rows`, and `each_trial`.

    Example:
        >>> edgeskip.experiment(batches=1, constructions=1, eta=2, repeats=1).batches
        12
    """
    with limited_to(threads), watched(progress):
        converted = plan_options(
            options,
            instances=None if instances is None else _instances(instances),
            mechanisms=None if mechanisms is None else designs(mechanisms),
            machines=machines,
            batch_size=batch_size,
            constructions=constructions,
            batches=batches,
            noise=[noise] if isinstance(noise, str) else list(noise),
            eta=list(eta) if isinstance(eta, Iterable) else [eta],
            repeats=repeats,
        )
        if executor is None:
            return ExperimentResults(_core.Experiment.run(converted))
        return ExperimentResults(_core.Experiment.collect(converted, _spread(converted, executor)))


def _instances(instances: Any) -> list[tuple[str, _core.Table]]:
    if is_path(instances):
        return _core.read_folder(instances)
    if not isinstance(instances, Mapping) or not instances:
        raise ValueError("instances must be a folder, or a dict of tables by name")
    named = ((name_of(label), times) for label, times in instances.items())
    return [(name, table_from(times, f'instance "{name}"').table) for name, times in named]


def _spread(options: dict[str, Any], executor: Any) -> list[str]:
    """The result of every batch."""
    batches = range(_core.Experiment.count_batches(options))
    tasks = min(len(batches), _MOST_TASKS)
    setup = _Setup(options)
    if is_instance(executor, "distributed", "Client"):
        # As a task, it is sent once; and unlike scattered data, it outlives a lost worker.
        setup = executor.submit(copy.copy, setup, pure=False)
    futures = []
    try:
        for task in range(tasks):
            futures.append(executor.submit(_run_batches, setup, batches[task::tasks]))
        results = []
        for done, future in enumerate(futures, 1):
            results += future.result()
            report(done / tasks)
        return results
    finally:
        for future in futures:
            future.cancel()


def _run_batches(setup: _Setup, batches: range) -> list[str]:
    # The executor has a worker for each core already.
    with limited_to(1):
        return _core.Experiment.run_batches(setup.options, list(batches))
