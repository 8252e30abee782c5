"""Checks of a plan or a mechanism: its claims, its truthfulness, and its worst."""

from __future__ import annotations

import os
from collections.abc import Hashable
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Literal, Unpack

from . import _core
from ._frames import Frame, frame_of_times
from ._labels import Labels
from ._mechanisms import Award, General, Mechanism, takes_bids
from ._options import Tuning, limited_to, plan_options
from ._outcome import Outcome
from ._partitioned import PartitionedPlan
from ._plan import Plan, plan_from
from ._progress import Watcher, watched
from ._result import Field, Forms, Result
from ._tables import Path, Times, table_for, table_from


class Verification(Result):
    """What `verify` found. It is true if it passed."""

    passed = Field[bool]("Whether there are no faults.")
    digest = Field[str]("The digest of the plan's content. Compare it with the published one.")
    checked = Field[list[str]]("What was checked and holds.")
    unchecked = Field[list[str]]("What was not checked, or only in part.")
    faults = Field[list[str]]("What does not hold, each naming the job or the claim.")
    digest_matches = Field[bool | None]("Whether it has the published digest, if one was given.")
    replan_matches = Field[bool | None]("Whether it came out the same, if it was made again.")
    fields = Field[dict[str, str]]("Each field's status: holds, unchecked or fault.", dict)

    def __bool__(self) -> bool:
        return self.passed


class _Lie(Field[SimpleNamespace | None]):
    def _value(self, value: Any, labels: Labels) -> SimpleNamespace | None:
        if value is None:
            return None
        keys = [labels.jobs.label(job) for job, _ in value["bids"]]
        if "machines" in value:
            keys = list(zip(keys, labels.machines.labels(value["machines"]), strict=True))
        bids = {key: bid for key, (_, bid) in zip(keys, value["bids"], strict=True)}
        machine = labels.machines.label(value["machine"])
        return SimpleNamespace(machine=machine, owner=value.get("owner", machine), bids=bids)


class Audit(Result):
    """What `audit` found. It is true if it passed.

    A lie has an `owner`, a `machine`, and `bids` by job or, with a fleet, by job and machine.
    """

    lies_tried = Field[int]("How many sets of false bids were tried.")
    best_gain = Field[float]("The most that any of them gained; 0 if none did.")
    best_lie = _Lie("The lie that gained it.")
    monotonicity_fault = _Lie("A lie which shows that no payments could make the awards truthful.")

    @property
    def passed(self) -> bool:
        """Whether no fault was found."""
        return self.best_lie is None and self.monotonicity_fault is None

    def __bool__(self) -> bool:
        return self.passed


class WorstCase(Result):
    """Bids that hurt a plan as much as any can."""

    machine = Field[Hashable]("The machine that the plan overloads.")
    makespan = Field[float]("The plan's makespan on these bids.")
    optimum = Field[float]("The best makespan on them.")
    ratio = Field[float]("The first over the second.")
    robustness = Field[float | None]("The plan's certified robustness.")
    conditions = Field[SimpleNamespace]("What that rests on.")

    def __init__(self, forms: Forms, bids: _core.Table, labels: Labels) -> None:
        super().__init__(forms, labels)
        self._bids = bids

    @cached_property
    def bids(self) -> Frame:
        """The bids."""
        return frame_of_times(self._bids, self._labels)


class LowerBound(Result):
    """How one of the paper's constructions went."""

    construction = Field[str]("The argument that was played.")
    consistency = Field[float]("The consistency that it assumes.")
    bound = Field[float | None]("The ratio that it forces in the limit; None is no limit.")
    ratio = Field[float]("The worst makespan over the optimum in its steps.")
    consistent = Field[bool]("Whether the mechanism was that consistent, and so is bound.")
    machines = Field[list[str]]("The machines' names.")
    steps = Field[list[SimpleNamespace]]("Each has a story, rows, makespan, optimum and ratio.")
    growth = Field[list[list[float]]]("At consistency 1: the paper's K, and the ratio reached.")


def verify(
    plan: Plan | Path,
    prediction: Times,
    *,
    bids: Times | None = None,
    outcome: Outcome | Path | None = None,
    digest: str | None = None,
    replan: bool = False,
    threads: int | None = None,
    progress: Watcher = None,
) -> Verification:
    """Check that a plan belongs to a prediction, and that its claims hold.

    Given the bids and an outcome, or the outcome's JSON file, also check every winner and
    payment. A false claim is a fault in the result, and raises nothing.

    `digest` is the one that was published before the bidding. `replan` makes the plan again from
    the options that it records, which shows that its prices and targets were not picked by hand.

    Returns:
        A `Verification`, which lists the `faults` and what stayed `unchecked`.

    Example:
        >>> times = [[4, 6], [9, 5]]
        >>> edgeskip.verify(edgeskip.plan(times), times, replan=True).passed
        True
    """
    if (bids is None) != (outcome is None):
        raise ValueError("bids and outcome go together; give both or neither")
    with limited_to(threads), watched(progress):
        document = _document(plan, "the plan")
        table = table_from(prediction, "the prediction", _core.unit_of_plan(document)).table
        claimed = None
        if outcome is not None:
            bid_table = table_for(table, "the prediction", bids, "the bids")
            claimed = bid_table, _document(outcome, "the outcome")
        return Verification(_core.verify(document, table, claimed, digest, replan))


def audit(
    plan: Plan | Path | Award,
    bids: Times,
    *,
    prediction: Times | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Watcher = None,
) -> Audit:
    """Search for a lie that would pay, if `bids` are the truth.

    Args:
        plan: A plan or its file, or any function `(prediction, bids) -> (winners, payments)`.
            That gets two arrays in which an empty cell is infinite. For each job it returns the
            winner's column, or -1, and the payment, or NaN. It runs once for each lie, some
            twenty times a cell, so keep its tables small.
        bids: A table of times.
        prediction: For a function, and only then: its prediction.
        seed: The seed of the random lies.
        threads: How many to use; by default, all cores.
        progress: As for `plan`.

    Returns:
        An `Audit`, with the `best_gain` of any lie, and that lie.

    Example:
        >>> edgeskip.audit(edgeskip.plan([[4, 6], [9, 5]]), [[5, 6], [8, 5]]).passed
        True
    """
    if callable(plan) == (prediction is None):
        raise ValueError("a function needs a prediction, and a plan has its own")
    with limited_to(threads), watched(progress):
        if not callable(plan):
            plan = plan_from(plan)
            table = table_for(plan._core.prediction(), "the plan", bids, "the bids")
            return Audit(plan._core.audit(table, {"seed": seed}), plan._labels)
        given = table_from(prediction, "the prediction")
        table = table_for(given.table, "the prediction", bids, "the bids")
        return Audit(_core.audit(General(plan), given.table, table, {"seed": seed}), given.labels)


def worst_case(plan: Plan | Path, *, threads: int | None = None) -> WorstCase:
    """Find the bids on which a plan does worst.

    Returns:
        A `WorstCase`, with the `bids`, and the `ratio` of their makespan to the best possible.

    Example:
        >>> round(edgeskip.worst_case(edgeskip.plan([[4, 6], [9, 5]])).ratio, 6)
        2.0
    """
    with limited_to(threads):
        plan = plan_from(plan)
        return WorstCase(*plan._core.worst_case(), plan._labels)


def lower_bound(
    construction: Literal["general", "weighted"],
    *,
    consistency: float,
    machines: int = 2,
    mechanism: Mechanism | Award = "edge-skip",
    threads: int | None = None,
    **options: Unpack[Tuning],
) -> LowerBound:
    """Play one of the paper's lower-bound constructions against a mechanism.

    Args:
        construction: "general" binds every truthful mechanism. "weighted" binds the job-wise
            weighted ones, and more tightly.
        consistency: The consistency that the construction assumes.
        machines: The number of machines.
        mechanism: As for `plan`. The general construction also takes a function of two
            arguments, as `audit` does.
        threads: How many to use; by default, all cores.
        **options: Those of `plan`, but for the reference, the reserve and the rate.

    Returns:
        A `LowerBound`, with the theorem's `bound`, the `ratio` that was reached, and the `steps`.

    Example:
        >>> edgeskip.lower_bound("weighted", consistency=1.5, machines=4).bound
        9.0
    """
    aim = {"machines": machines, "consistency": consistency}
    function: Any = mechanism
    with limited_to(threads):
        if construction == "general" and takes_bids(function):
            if options:
                raise ValueError(f"{', '.join(options)} has no effect on a function of the bids")
            return LowerBound(_core.general_lower_bound(General(function), aim))
        converted = plan_options(options, mechanism=mechanism, **aim)
        return LowerBound(_core.lower_bound(construction, converted))


def _document(given: Any, source: str) -> _core._Json:
    if isinstance(given, Plan | PartitionedPlan):
        given = plan_from(given)
        return source, given._forms["file"]
    return (source, given.to_json()) if isinstance(given, Result) else os.fspath(given)
