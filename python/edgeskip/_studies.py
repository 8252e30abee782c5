"""Mechanisms side by side, and the trade-off between their guarantees."""

from __future__ import annotations

import math
from collections.abc import Iterable
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Unpack

from . import _core, _plots
from ._frames import Frame, frame_of_rows
from ._labels import Labels
from ._mechanisms import Mechanism, designs
from ._options import PlanOptions, limited_to, plan_options
from ._progress import Watcher, watched
from ._result import Charted, Field, Paged, Rows
from ._tables import Times, table_for, table_from

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Comparison(Charted, Paged):
    """What each mechanism would have made of a round.

    It saves as .csv, .xlsx, .json, .svg or .html.
    """

    _HEADLINE = ("lower_bound",)

    lower_bound = Field[float]("No schedule of the bids that counted ends sooner than this.")
    conditions = Field[SimpleNamespace]("For each claim, the conditions under which it holds.")
    rows = Rows("For each mechanism: makespan, total_payment, guarantee_robustness, and so on.")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each mechanism's makespan and bill. Returns `ax`, or new matplotlib axes."""
        return _plots.comparison(_plots.axes_or_new(ax), self._fields)

    def _table(self) -> Frame:
        return _briefly(self._fields["rows"], ["mechanism", "makespan", "total_payment"])


class _Curves(Rows):
    def _value(self, value: Any, labels: Labels) -> Frame:
        points = [
            {"name": curve["name"], "is_lower_bound": curve["is_lower_bound"], **point}
            for curve in value
            for point in curve["points"]
        ]
        return frame_of_rows(points, labels, "name is_lower_bound consistency robustness")


class Frontier(Charted):
    """Consistency against robustness. It saves as .csv, .xlsx, .json or .svg."""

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

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw robustness against consistency. Returns `ax`, or new matplotlib axes."""
        return _plots.frontier(_plots.axes_or_new(ax), self._fields)

    def _table(self) -> Frame:
        if self.lower_bound is None:
            return self.curves
        return _briefly(self._fields["plans"], ["mechanism", "makespan", "total_payment"])


def _briefly(rows: list[dict[str, Any]], titles: list[str]) -> Frame:
    """As few columns as fit a notebook's page. Jobs that a row leaves out must still show."""
    titles = titles + [it for it in ("unawarded", "unpriced") if any(row.get(it) for row in rows)]
    brief = [
        {
            **{title: row[title] for title in titles},
            "consistency": row["guarantee"]["consistency"],
            "robustness": row["guarantee"]["robustness"] or math.inf,
        }
        for row in rows
    ]
    return frame_of_rows(brief, Labels())


def compare(
    prediction: Times,
    bids: Times,
    *,
    mechanisms: Iterable[Mechanism] = (),
    threads: int | None = None,
    progress: Watcher = None,
    **options: Unpack[PlanOptions],
) -> Comparison:
    """Award the same bids under each of `mechanisms`; by default, under all that are built in.

    This is for past rounds: to pick a mechanism after seeing the bids ends truthfulness.
    The options are those of `plan`, and apply wherever a mechanism uses them.

    Returns:
        A `Comparison`, whose `rows` have each mechanism's makespan, payment and guarantee.

    Example:
        >>> times = [[4, 6], [9, 5], [2, 3]]
        >>> found = edgeskip.compare(times, times, mechanisms=["greedy", "edge-skip"])
        >>> list(found.rows["mechanism"])
        ['greedy', 'edge-skip']
    """
    with limited_to(threads), watched(progress):
        predicted = table_from(prediction, "the prediction", options.get("unit")).table
        bid = table_for(predicted, "the prediction", bids, "the bids")
        return Comparison(_core.compare(predicted, bid, designs(mechanisms), plan_options(options)))


def frontier(
    prediction: Times | None = None,
    *,
    machines: int | None = None,
    threads: int | None = None,
    progress: Watcher = None,
    **options: Unpack[PlanOptions],
) -> Frontier:
    """Set the theorems' curves beside what each step of robustness buys for a prediction.

    Give a prediction, with any options of `plan` but the robustness, or just the number of
    `machines` for the curves alone.

    Returns:
        A `Frontier`, with the theorems' `curves` and a prediction's `plans`.

    Example:
        >>> edgeskip.frontier(machines=8).machines
        8
    """
    if (prediction is None) == (machines is None):
        raise ValueError("a frontier needs either a prediction or a number of machines")
    if prediction is None and options:
        raise ValueError("the options of a plan need a prediction")
    with limited_to(threads), watched(progress):
        table = (
            None
            if prediction is None
            else table_from(prediction, "the prediction", options.get("unit")).table
        )
        return Frontier(_core.frontier(table, plan_options(options, machines=machines)))
