"""Making a plan, and applying it to bids."""

from __future__ import annotations

import json
import os
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal, Unpack, cast, overload

from . import _core
from ._cells import is_instance
from ._fleet import Fleet, Withdrawals, withdrawals_from
from ._frames import Frame, frame_of_columns, frame_of_times
from ._guarantee import guarantee_from
from ._labels import Labels
from ._mechanisms import Mechanism
from ._notebook import fragment
from ._options import PlanOptions, Reference, limited_to, plan_options
from ._outcome import Outcome
from ._part import MANIFEST
from ._partitioned import PartitionedPlan
from ._progress import Watcher, watched
from ._result import Field, Result
from ._tables import Path, Times, is_path, table_for, table_from

if TYPE_CHECKING:
    import dask.dataframe as dd


class Plan(Result):
    """All that is fixed before anyone bids: the rule that awards each job, and its guarantees.

    It can be published, and it pickles. Two plans are equal if their digests are.
    """

    _FIELDS = "head"

    mechanism = Field[str]("The mechanism's name; for auto, the one that it chose.")
    reason = Field[str | None]("Why auto chose this mechanism, if it did.")
    guarantee = Field("What is certified of this plan.", guarantee_from)
    conditions = Field[SimpleNamespace]("What its robustness and its truthfulness rest on.")
    lower_bound = Field[float]("No schedule of the predicted times ends sooner than this.")
    digest = Field[str]("The SHA-256 of its content, to publish before the bidding.")
    unit = Field[str | None]("The unit of its times, if it has one.")
    currency = Field[str | None]("The currency of its payments, if it has one.")
    owners = Field[list[str]]("Its owners. Without a fleet, each machine is its own.")

    def __init__(self, core: _core.Plan, labels: Labels | None = None) -> None:
        super().__init__(core, labels)
        self._core = core

    @classmethod
    def load(cls, path: Path) -> Plan:
        """Open a plan file, from `save` or from the command line. Its labels are text.

        A folder is opened as the `PartitionedPlan` that was saved to it.
        """
        if os.path.isfile(os.path.join(path, MANIFEST)):
            return cast(Plan, PartitionedPlan.load(path))
        return cls(_core.Plan.load(path))

    @overload
    def award(
        self, bids: Times, *, withdraw: Withdrawals | None = None, threads: int | None = None
    ) -> Outcome: ...
    @overload
    def award(self, bids: dd.DataFrame) -> dd.DataFrame: ...
    def award(
        self, bids: Any, *, withdraw: Any = None, threads: int | None = None
    ) -> Outcome | dd.DataFrame:
        """Award the jobs and set the payments.

        Args:
            bids: A table of times, matched to the plan by label. An empty cell declines the job.
                Bare numbers are in the plan's unit.
            withdraw: Award as if these had declined: a machine or an owner, a `(job, machine)`
                pair, a list of those, or a table or a file with `job` and `machine` columns.
            threads: How many to use; by default, all cores.

        Returns:
            The outcome. For a Dask DataFrame, just its table of jobs, as a lazy Dask DataFrame.
        """
        if is_instance(bids, "dask.dataframe", "DataFrame", "Series"):
            from ._dask import award_partitions

            if withdraw is not None:
                raise ValueError("withdraw does not apply to Dask bids; leave those bids out")
            return award_partitions(self, bids)
        with limited_to(threads):
            known = self._core.prediction()
            table = table_for(known, "the plan", bids, "the bids")
            withdrawn = (
                withdrawals_from(withdraw, [*known.machines(), *self.owners])
                if withdraw is not None
                else []
            )
            outcome = Outcome(self._core, table, self._labels, withdrawn)
        outcome._core.warn()
        return outcome

    @cached_property
    def outlook(self) -> SimpleNamespace | None:
        """What is likely, from trials with made-up bids. None of it is a guarantee.

        Its `makespan` and `total_payment` each have a `low`, a `mean` and a `high`, over so many
        `trials` within the `expected_error`. `worst_makespan` also counts the trials with a
        surprise. `looser` is None, or has a `robustness` that would likely end the batch at
        least 10% sooner, with the `makespan` and `total_payment` to expect of it. There is no
        outlook if no job is predicted to take any time.
        """
        outlook: SimpleNamespace | None = json.loads(
            self._core["outlook"], object_hook=lambda fields: SimpleNamespace(**fields)
        )
        return outlook

    @cached_property
    def prediction(self) -> Frame:
        """The prediction that it was made from."""
        return frame_of_times(self._core.prediction(), self._labels)

    @cached_property
    def jobs(self) -> Frame:
        """Each job and its target, which wins a tie."""
        columns: dict[str, list[Any]] = {
            "job": self._core.prediction().jobs(),
            "target": self._core.targets(),
        }
        return frame_of_columns(columns, self._labels)

    @cached_property
    def weights(self) -> Frame | None:
        """If the plan is weighted, its weights: the lowest weight × bid wins."""
        weights = self._core.weights()
        return frame_of_times(weights, self._labels) if weights else None

    def write_bid_sheets(self, folder: Path, *, format: Literal["csv", "xlsx"] = "csv") -> None:
        """Write a blank sheet for each owner. Once they are filled in, the folder is the bids."""
        if format not in ("csv", "xlsx"):
            raise ValueError(f'format must be "csv" or "xlsx", not {format!r}')
        self._core.write_bid_sheets(folder, format == "xlsx")

    def __eq__(self, other: object) -> bool:
        return self.digest == other.digest if isinstance(other, Plan) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def save(self, path: Path) -> None:
        """Write the plan file, which ends in `.json`."""
        _core.format_of(path, self._FILES)
        _core.write_bytes(path, self._forms["file"].encode())

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self._core, self._labels)

    def _repr_html_(self) -> str:
        headline = {
            "mechanism": self.mechanism,
            "consistency": self.guarantee.consistency,
            "robustness": self.guarantee.robustness or "unbounded",
            "digest": self.digest,
        }
        return fragment(headline, self.jobs)


class _Options(PlanOptions, total=False):
    mechanism: Mechanism
    threads: int | None
    progress: Watcher


@overload
def plan(prediction: Times, **options: Unpack[_Options]) -> Plan: ...
@overload
def plan(prediction: dd.DataFrame, **options: Unpack[_Options]) -> PartitionedPlan: ...
def plan(
    prediction: Times | dd.DataFrame,
    *,
    mechanism: Mechanism = "auto",
    reference: Reference | None = None,
    gamma: float | None = None,
    consistency: float | None = None,
    robustness: float | None = None,
    tolerance: float | None = None,
    expected_error: float | None = None,
    hedge: float | None = None,
    reserve: float | None = None,
    rate: float | str | None = None,
    fleet: Fleet | None = None,
    unit: str | None = None,
    effort: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Watcher = None,
    **parameters: float | None,
) -> Plan | PartitionedPlan:
    """Make the plan for a prediction. An option that the mechanism would ignore is refused.

    Args:
        prediction: A table of times. An empty cell has no estimate. A Dask DataFrame is planned
            in parts, on the workers.
        mechanism: "auto" picks the best for this prediction. Ours are "guarded", "priced" and
            "parsimonious". The paper's are "edge-skip", "tolerant-edge-skip", "two-machine",
            "scaled-greedy", "simple-scaled-greedy", "error-tolerant-scaled-greedy",
            "error-tolerant-scaled-greedy-unmoved", "greedy" and "prediction-only". It may also
            be a function that gets the prediction as a 2-D array, in which an empty cell is
            infinite, and returns positive weights of that shape.
        reference: The reference schedule: "search" (the default), "lst", "exact", or one of
            yours as a file, a table of job and machine, a dict or a `Solution`.
        gamma: The paper's γ: how much load may move to faster machines. 1 by default.
        consistency: Asks for a certified consistency of at most this. For auto, 4 by default.
        robustness: Asks for a certified robustness of at most this. For auto on n machines,
            max(n, 2n − 2) by default.
        tolerance: The error up to which a tolerant mechanism keeps to its targets. 2 by default.
        expected_error: For auto, guarded and priced: the factor by which a predicted time may
            well be off. 1.25 by default.
        hedge: How far the machines' prices are evened out, from 0 to 1. The default is 0.2 for
            guarded, and 0 for priced.
        reserve: Caps bids and payments at this many predicted times.
        rate: Money for a unit of time: a number, or text such as "$45/h".
        fleet: A table with a row a machine, and any of the columns count, owner, rate and ready.
        unit: The unit of bare numbers, such as "s", "min" or "h". Durations are converted to it.
        effort: The steps that each search may take.
        seed: The seed of every random choice.
        threads: How many to use; by default, all cores. The plan does not depend on it.
        progress: A function that is called with a `Progress` now and then. True shows a bar, and
            False shows none. By default, a long call shows one in a notebook or on a terminal.
        **parameters: A mechanism's further numbers. guarded has `margin`: the factor by which a
            job's runner-up must beat its prediction to take the job. By default, that is the
            square of the expected error.

    Returns:
        A `Plan` or, for a Dask DataFrame, a `PartitionedPlan`. Its `award` takes the bids.

    Raises:
        ValueError: The prediction or an option is wrong, or a request cannot be met.

    Example:
        >>> plan = edgeskip.plan([[4, 6], [9, 5], [2, 3]], robustness=3)
        >>> plan.guarantee.robustness <= 3
        True
    """
    options = plan_options(
        parameters,
        mechanism=mechanism,
        reference=reference,
        gamma=gamma,
        consistency=consistency,
        robustness=robustness,
        tolerance=tolerance,
        expected_error=expected_error,
        hedge=hedge,
        reserve=reserve,
        rate=rate,
        fleet=fleet,
        effort=effort,
        seed=seed,
    )
    with limited_to(threads), watched(progress):
        if is_instance(prediction, "dask.dataframe", "DataFrame", "Series"):
            return PartitionedPlan._make(prediction, options, unit)
        given = table_from(prediction, "the prediction", unit)
        return Plan(_core.Plan.make(given.table, options), given.labels)


def run(
    prediction: Times,
    bids: Times,
    *,
    mechanism: Mechanism = "auto",
    threads: int | None = None,
    progress: Watcher = None,
    **options: Unpack[PlanOptions],
) -> Outcome:
    """Make a plan, and award the bids by it. The options are those of `plan`.

    Returns:
        The `Outcome`, with the `makespan`, the `total_payment`, and each award in `jobs`.

    Example:
        >>> edgeskip.run([[4, 6], [9, 5], [2, 3]], [[4.5, 6], [8, 5.5], [2, 3.5]]).makespan
        6.5
    """
    with limited_to(threads), watched(progress):
        return plan(prediction, mechanism=mechanism, **options).award(bids)


def plan_from(given: Plan | PartitionedPlan | Path) -> Plan:
    loaded = Plan.load(given) if is_path(given) else given
    if not isinstance(loaded, Plan):
        raise ValueError("this takes one plan; of a plan in parts, give it plan.part(number)")
    return loaded
