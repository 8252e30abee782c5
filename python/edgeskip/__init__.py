"""Strategyproof scheduling with predictions.

From a prediction of each job's time on each machine, `plan` fixes how the jobs will be awarded
and paid for. Applied to the owners' bids, the plan gives an outcome:

>>> import edgeskip
>>> plan = edgeskip.plan([[4, 6], [9, 5], [2, 3]])
>>> plan.award([[4.5, 6], [8, 5.5], [2, 3.5]]).makespan
6.5

A table of times has a row for each job and a column for each machine. It may be a DataFrame of
pandas, polars or pyarrow, a list of records, a 2-D array or a path. Tables come back as pandas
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
from ._mechanisms import MechanismName
from ._outcome import Explanation, Outcome, OwnerStatement, Statement
from ._partitioned import PartitionedPlan
from ._plan import Plan, plan, run
from ._progress import Progress
from ._solve import Relaxation, Solution, SolveInterrupted, solve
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
    "MechanismName",
    "Outcome",
    "OwnerStatement",
    "PartitionedPlan",
    "Plan",
    "Progress",
    "Relaxation",
    "Solution",
    "SolveInterrupted",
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
