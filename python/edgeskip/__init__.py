"""Strategyproof scheduling with predictions.

From a prediction of each job's time on each machine, `plan` fixes how the jobs will be awarded
and paid for. Applied to the owners' bids, the plan gives an outcome:

>>> import edgeskip
>>> plan = edgeskip.plan([[4, 6], [9, 5], [2, 3]])
>>> plan.award([[4.5, 6], [8, 5.5], [2, 3.5]]).makespan
6.5

A table of times is a DataFrame, a 2-D array or a path, with a row a job. Tables come back as
DataFrames or, without pandas, as dicts of NumPy columns.
"""

from . import _core
from ._checks import (
    Audit,
    LowerBound,
    Verification,
    WorstCase,
    audit,
    lower_bound,
    verify,
    worst_case,
)
from ._data import Forecast, generate, perturb, predict, read
from ._errors import EdgeskipWarning
from ._experiment import ExperimentResults, experiment
from ._guarantee import Guarantee, Theorem
from ._outcome import Explanation, Outcome, OwnerStatement, Statement
from ._plan import Plan, plan, run
from ._solve import Solution, solve
from ._studies import Comparison, Frontier, compare, frontier

__version__ = _core.VERSION

__all__ = [
    "Audit",
    "Comparison",
    "EdgeskipWarning",
    "ExperimentResults",
    "Explanation",
    "Forecast",
    "Frontier",
    "Guarantee",
    "LowerBound",
    "Outcome",
    "OwnerStatement",
    "Plan",
    "Solution",
    "Statement",
    "Theorem",
    "Verification",
    "WorstCase",
    "audit",
    "compare",
    "experiment",
    "frontier",
    "generate",
    "lower_bound",
    "perturb",
    "plan",
    "predict",
    "read",
    "run",
    "solve",
    "verify",
    "worst_case",
]
