"""Mechanisms side by side, and the trade-off between their guarantees."""

from __future__ import annotations

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, Unpack

from . import _core
from ._frames import Frame, frame_of_rows
from ._labels import Labels
from ._mechanisms import Mechanism, designs
from ._options import PlanOptions, limited_to, plan_options
from ._result import Charted, Field, Rows
from ._tables import Times, table_for, table_from


class Comparison(Charted):
    """What each mechanism would have made of a round. It saves as .csv, .xlsx, .json, .svg or .html."""

    _HEADLINE = ("lower_bound",)

    lower_bound = Field[float]("No schedule of the bids that counted ends sooner than this.")
    conditions = Field[SimpleNamespace]("For each claim, the conditions under which it holds.")
    rows = Rows("For each mechanism: makespan, total_payment, guarantee_robustness, and so on.")

    def _table(self) -> Frame:
        return self.rows


class _Curves(Rows):
    def _value(self, value: Any, labels: Labels) -> Frame:
        points = [
            {"name": curve["name"], "is_lower_bound": curve["is_lower_bound"], **point}
            for curve in value
            for point in curve["points"]
        ]
        return frame_of_rows(points, labels, "name is_lower_bound consistency robustness")


class Frontier(Charted):
    """Consistency against robustness. It saves as .csv, .json or .svg."""

    _FILES = ("json", "csv", "xlsx", "svg")
    _HEADLINE = ("machines", "lower_bound", "expected_error")

    machines = Field[int]("The number of machines.")
    curves = _Curves("The theorems' bounds: name, is_lower_bound, consistency, robustness.")
    plans = Rows(
        "Given a prediction, the plan that auto makes at each step of robustness.",
        "robustness mechanism makespan total_payment",
    )
    lower_bound = Field[float | None]("No schedule of the prediction ends sooner than this.")
    expected_error = Field[float | None]("The factor by which the plans' trials stray from it.")

    def _table(self) -> Frame:
        return self.curves if self.lower_bound is None else self.plans


def compare(
    prediction: Times,
    bids: Times,
    *,
    mechanisms: Iterable[Mechanism] = (),
    threads: int | None = None,
    **options: Unpack[PlanOptions],
) -> Comparison:
    """Award the same bids under each of `mechanisms`; by default, under all that are built in.

    This is for past rounds: to pick a mechanism after seeing the bids ends truthfulness.
    The options are those of `plan`, and apply wherever a mechanism uses them.
    """
    with limited_to(threads):
        predicted = table_from(prediction, "the prediction", options.get("unit")).table
        bid = table_for(predicted, "the prediction", bids, "the bids")
        return Comparison(_core.compare(predicted, bid, designs(mechanisms), plan_options(options)))


def frontier(
    prediction: Times | None = None,
    *,
    machines: int | None = None,
    threads: int | None = None,
    **options: Unpack[PlanOptions],
) -> Frontier:
    """Set the theorems' curves beside what each step of robustness buys for a prediction.

    Give a prediction, with any options of `plan` but the robustness, or just the number of
    `machines` for the curves alone.
    """
    if (prediction is None) == (machines is None):
        raise ValueError("a frontier needs either a prediction or a number of machines")
    if prediction is None and options:
        raise ValueError("the options of a plan need a prediction")
    with limited_to(threads):
        table = (
            None
            if prediction is None
            else table_from(prediction, "the prediction", options.get("unit")).table
        )
        return Frontier(_core.frontier(table, plan_options(options, machines=machines)))
