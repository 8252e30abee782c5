"""What a plan makes of the bids."""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NoReturn

from . import _core, _plots
from ._frames import Frame, frame_of_columns, frame_of_rows
from ._guarantee import guarantee_from
from ._labels import Labels, name_of
from ._notebook import fragment
from ._result import Charted, Field, Paged, Result, Rows
from ._tables import Path

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Statement(Result):
    """One machine's jobs and payments, without anyone else's bids. It saves as .csv or .json."""

    _FILES = ("json", "csv", "xlsx")

    machine = Field[Hashable]("The owner's machine.")
    mechanism = Field[str]("The plan's mechanism.")
    digest = Field[str]("The plan's digest.")
    rate = Field[float]("Money for a unit of time.")
    load = Field[float]("The sum of its bids for the jobs that it won.")
    payment = Field[float]("The sum of its payments. Unpriced jobs are not in it.")
    unpriced = Field[int]("How many of its jobs are unpriced.")
    over_cap = Field[int]("How many of its bids were over their caps, and did not count.")
    jobs = Rows("The jobs that it won.", "job machine time payment target start end")


class OwnerStatement(Paged):
    """As a `Statement`, for all the machines of one owner. It saves as .csv, .json or .html."""

    _FILES = ("json", "csv", "xlsx", "html")

    owner = Field[str]("The owner.")
    mechanism = Field[str]("The plan's mechanism.")
    digest = Field[str]("The plan's digest.")
    payment = Field[float]("The sum of its payments. Unpriced jobs are not in it.")
    unpriced = Field[int]("How many of its jobs are unpriced.")
    machines = Rows("Its machines, idle ones too.")
    jobs = Rows("The jobs that they won.", "job machine time payment target start end")


class Explanation(Result):
    """Every bid for one job, how it ranked, and what it would have had to be."""

    job = Field[Hashable]("The job.")
    award = Field[SimpleNamespace | None]("Its row of the outcome, if it was awarded.")
    threshold = Field[float | None]("The most that the winner could have bid, in units of time.")
    rate = Field[float]("Money for a unit of time.")
    bound = Field[float | None]("Under parsimonious, bids up to this outrank all others.")
    bids = Rows("Best first: machine, predicted, bid, cap, par, score, counted and invited.")


class Outcome(Charted, Paged):
    """Who runs each job, and for what payment. It saves as .csv, .xlsx, .json, .svg or .html."""

    _FIELDS = "head"
    _HEADLINE = ("mechanism", "makespan", "lower_bound", "total_payment")

    mechanism = Field[str]("The plan's mechanism.")
    reason = Field[str | None]("Why auto chose it, if it did.")
    digest = Field[str]("The plan's digest.")
    bids_digest = Field[str]("The SHA-256 of the bids.")
    guarantee = Field("What is certified of the plan.", guarantee_from)
    conditions = Field[SimpleNamespace]("For each claim, the conditions under which it holds.")
    over_cap = Field[int]("How many bids were over their caps, and did not count.")
    makespan = Field[float]("When the last machine finishes, by its bids.")
    lower_bound = Field[float](
        "No schedule of the awarded jobs, with the bids that counted, ends sooner than this."
    )
    total_payment = Field[float]("The sum of the payments. Unpriced jobs are not in it.")
    prediction_error = Field[SimpleNamespace]("Has eta, unbounded_pairs and tolerant_bound.")
    machines = Rows(
        "Every machine, with its jobs, load and payment, its unpriced jobs and its bids over_cap.",
        "machine jobs load payment unpriced over_cap",
    )
    owners = Rows("Every owner, with its jobs and payment.", "owner jobs payment")
    unit = Field[str | None]("The unit of the times, if the plan has one.")
    currency = Field[str | None]("The currency of the payments, if the plan has one.")
    withdrawn = Field[list[SimpleNamespace]]("Each withdrawal's job, or None for all, and machine.")
    changes = Rows(
        "The jobs that the withdrawals moved, or whose payment they changed.",
        "job machine_before payment_before machine payment",
    )
    unawarded = Field[list[Hashable]]("The jobs that drew no bid that counted.")
    unpriced = Field[list[Hashable]]("The jobs with a sole bidder and no cap.")

    def __init__(
        self,
        plan: _core.Plan,
        bids: _core.Table,
        labels: Labels,
        withdrawn: Sequence[tuple[str | None, str]] = (),
    ) -> None:
        self._arguments = plan, bids, labels, withdrawn
        self._core = plan.award(bids, list(withdrawn))
        super().__init__(self._core, labels)

    @staticmethod
    def load(path: Path) -> Outcome:
        """Open an outcome's JSON file, as `from_json` does."""
        return _StoredOutcome(*_core.read_document(path))

    @staticmethod
    def from_json(text: str) -> Outcome:
        """Read what `to_json` or the command line wrote. Its labels are text.

        It has all the figures and tables, and it can be plotted and verified. The JSON does not
        hold the losing bids, so for statements, explanations and pages, award the bids again.
        """
        return _StoredOutcome("the outcome", text)

    @cached_property
    def jobs(self) -> Frame:
        """The awarded jobs: job, machine, time, payment, target, start, end and a fleet's slot."""
        return frame_of_columns(self._core.jobs(), self._labels)

    @cached_property
    def certificate(self) -> SimpleNamespace:
        """The proof of `lower_bound`: a `bound`, and the machines' `prices` that give it."""
        fields = json.loads(self.to_json())["certificate"]
        prices = {self._labels.machines.label(name): p for name, p in fields["prices"].items()}
        return SimpleNamespace(bound=fields["bound"], prices=prices)

    def statement(self, machine: Hashable) -> Statement:
        """Return what one machine's owner may be shown."""
        return Statement(self._core.statement(name_of(machine)), self._labels)

    def owner_statement(self, owner: Hashable) -> OwnerStatement:
        """Return what one owner may be shown, for all its machines."""
        return OwnerStatement(self._core.owner_statement(name_of(owner)), self._labels)

    def write_statements(self, folder: Path) -> None:
        """Write a page for each owner, with nothing of the others' bids."""
        self._core.write_statements(folder)

    def explain(self, job: Hashable) -> Explanation:
        """Say why a job went where it did. This shows every bid, so it is for the operator."""
        return Explanation(self._core.explain(name_of(job)), self._labels)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each machine's jobs over time. Returns `ax`, or new matplotlib axes."""
        return _plots.schedule(_plots.axes_or_new(ax), self._fields, self.jobs)

    def _table(self) -> Frame:
        return self.machines

    def __reduce__(self) -> tuple[Any, ...]:
        return Outcome, self._arguments


class _StoredOutcome(Outcome):
    """An outcome of which only the JSON is at hand."""

    _FIELDS = "json"
    _FILES = ("json",)
    _REQUIRED = (
        "mechanism",
        "digest",
        "makespan",
        "lower_bound",
        "total_payment",
        "machines",
        "jobs",
    )

    def __init__(self, source: str, text: str) -> None:
        try:
            fields = json.loads(text)
        except ValueError as error:
            raise ValueError(f"{source}: this is not JSON: {error}") from None
        for name in self._REQUIRED:
            if not isinstance(fields, dict) or name not in fields:
                raise ValueError(f'{source}: this is no outcome, since it has no "{name}"')
        Result.__init__(self, {"json": text})
        # The JSON leaves out what does not apply, and version 0.1 had fewer fields.
        owners = [
            {"owner": it["machine"], "jobs": it["jobs"], "payment": it["payment"]}
            for it in fields["machines"]
        ]
        absent = dict.fromkeys(("unit", "currency", "bids_digest", "conditions", "over_cap"))
        self._fields = {**absent, "owners": owners, "withdrawn": [], "changes": [], **fields}

    @cached_property
    def jobs(self) -> Frame:
        titles = "job machine time payment target start end"
        return frame_of_rows(self._fields["jobs"], self._labels, titles)

    @property
    def _core(self) -> NoReturn:  # type: ignore[override]
        raise ValueError("an outcome's JSON lacks the losing bids; call plan.award(bids) for this")

    def save(self, path: Path) -> None:
        if not str(path).lower().endswith(".json"):
            raise ValueError(
                f"{path}: an outcome that was loaded saves only as .json; write its tables "
                "yourself, or call plan.award(bids) for the other forms"
            )
        super().save(path)

    def to_svg(self) -> str:
        return self._core

    def to_html(self) -> str:
        return self._core

    def __repr__(self) -> str:
        makespan = f"{self.makespan:,.10g} {self.unit or ''}".rstrip()
        payment = f"{self.total_payment:,.10g} {self.currency or ''}".rstrip()
        return f"The batch ends at {makespan} and costs {payment}.\nPlan {self.digest}"

    def _repr_html_(self) -> str:
        return fragment({name: getattr(self, name) for name in self._HEADLINE}, self.machines)

    def __reduce__(self) -> tuple[Any, ...]:
        return Outcome.from_json, (self.to_json(),)
