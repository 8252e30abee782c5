"""What is certified of a plan."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Theorem:
    """A mechanism's general bounds on the makespan over the optimum. None is no bound."""

    consistency: float | None
    robustness: float | None


@dataclass(frozen=True)
class Guarantee:
    """What one plan is certified to do, within a relative 1e-9.

    Attributes:
        consistency: If the bids equal the prediction, the makespan is at most this times the
            optimum.
        robustness: The same, whatever the bids. None is no bound.
        robustness_exact: Whether some bids come as near to `robustness` as they like.
        kappa: The reference schedule's makespan is at most this times the optimum.
        theorem: The mechanism's general bounds at this kappa.
    """

    consistency: float
    robustness: float | None
    robustness_exact: bool
    kappa: float
    theorem: Theorem


def guarantee_from(fields: dict[str, Any]) -> Guarantee:
    return Guarantee(**{**fields, "theorem": Theorem(**fields["theorem"])})
