"""Results on matplotlib axes. Each function takes the fields of a result's JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Fields: TypeAlias = Mapping[str, Any]

# Past these counts, names would overlap, and jobs would be thinner than their outlines.
_MOST_NAMES = 40
_MOST_JOBS = 2000


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("plot() needs matplotlib: pip install 'edgeskip[plot]'") from None
    return pyplot.subplots(figsize=(8, 4.8), layout="constrained")[1]


def schedule(ax: Axes, fields: Fields, jobs: Any) -> Axes:
    """A Gantt chart, with a row for each machine that its slots share."""
    machines = fields["machines"]
    rows = {machine["machine"]: row for row, machine in enumerate(machines)}
    if 0 < len(jobs["job"]) <= _MOST_JOBS:
        row = np.array([rows[str(machine)] for machine in jobs["machine"]])
        height = 0.8 / np.array([machine.get("count", 1) for machine in machines])[row]
        slot = np.asarray(jobs["slot"]) if "slot" in jobs else 1
        middle = row - 0.4 + (slot - 0.5) * height
        ax.barh(middle, jobs["time"], height, jobs["start"], edgecolor="white", linewidth=0.5)
    else:
        ax.barh(range(len(rows)), [machine.get("end", machine["load"]) for machine in machines])
    if len(rows) <= _MOST_NAMES:
        ax.set_yticks(range(len(rows)), [_literal(name) for name in rows])
    ax.set(xlabel=_titled("time", fields.get("unit")), ylabel="machine")
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.axvline(fields["lower_bound"], color="black", linestyle="--", label="lower bound")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def comparison(ax: Axes, fields: Fields) -> Axes:
    """A bar for each mechanism's makespan, labelled with its bill."""
    rows = fields["rows"]
    bars = ax.barh(range(len(rows)), [row["makespan"] for row in rows])
    ax.bar_label(bars, [_bill(row, fields.get("currency")) for row in rows], padding=3)
    ax.set_yticks(range(len(rows)), [_literal(row["mechanism"]) for row in rows])
    ax.set(xlabel=_titled("makespan", fields.get("unit")), ylim=(len(rows) - 0.5, -0.5))
    ax.margins(x=0.35)
    ax.axvline(fields["lower_bound"], color="black", linestyle="--", label="lower bound")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def frontier(ax: Axes, fields: Fields) -> Axes:
    """The theorems' curves, and the certified points of a prediction's plans."""
    from matplotlib.ticker import LogLocator

    for curve in fields["curves"]:
        points = [it for it in curve["points"] if it["robustness"] is not None]
        style = "--" if curve["is_lower_bound"] else "-"
        ax.plot(*_coordinates(points), style, label=curve["name"])
    if guarantees := [plan["guarantee"] for plan in fields["plans"]]:
        label = "Your plans, which can beat a\nlower bound: they hold for\nthis prediction alone"
        ax.plot(*_coordinates(guarantees), "kD", label=label)
    ax.set(xscale="log", yscale="log", xlabel="consistency", ylabel="robustness")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    _legend_beside(ax)
    return ax


def experiment(ax: Axes, fields: Fields, noise: str | None) -> Axes:
    """A line for each mechanism under one kind of noise, from the perfect prediction on."""
    kinds = list(dict.fromkeys(row["noise"] for row in fields["rows"]))
    noise = noise or kinds[min(1, len(kinds) - 1)]
    if noise not in kinds:
        raise ValueError(f"the experiment has no noise {noise!r}; it has {', '.join(kinds)}")
    shown = [row for row in fields["rows"] if row["noise"] in ("perfect", noise)]
    for mechanism, marker in zip(fields["mechanisms"], cycle("os^vDPX*")):
        own = [row for row in shown if row["mechanism"] == mechanism]
        means = np.array([row["mean"] for row in own], float)
        ax.plot([row["eta"] for row in own], means, marker=marker, label=_literal(mechanism))
    ax.set(xscale="log", xlabel=f"prediction error, {noise}", ylabel="makespan over the optimum")
    etas = sorted({row["eta"] for row in shown})
    ax.set_xticks(etas, [f"{eta:g}" for eta in etas])
    ax.set_xticks([], minor=True)
    _legend_beside(ax)
    return ax


def _legend_beside(ax: Axes) -> None:
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)


def _coordinates(points: Sequence[Fields]) -> list[list[float]]:
    return [[point[name] for point in points] for name in ("consistency", "robustness")]


def _bill(row: Fields, currency: str | None) -> str:
    unawarded = f", {row['unawarded']} unawarded" if row["unawarded"] else ""
    payment = row["total_payment"]
    amount = f"{payment:,.0f}" if payment >= 1000 else f"{payment:.5g}"
    return _literal(f"pays {amount} {currency or ''}".rstrip() + unawarded)


def _titled(quantity: str, unit: str | None) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def _literal(text: str) -> str:
    """Between dollar signs, matplotlib would see a formula."""
    return text.replace("$", r"\$")
