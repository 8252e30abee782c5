"""The user's functions as mechanisms."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import floats

Array: TypeAlias = NDArray[np.float64]
Weigh: TypeAlias = Callable[[Array], ArrayLike]
Award: TypeAlias = Callable[[Array, Array], tuple[ArrayLike, ArrayLike]]
MechanismName: TypeAlias = Literal[
    "auto",
    "guarded",
    "priced",
    "parsimonious",
    "greedy",
    "edge-skip",
    "tolerant-edge-skip",
    "scaled-greedy",
    "error-tolerant-scaled-greedy",
    "error-tolerant-scaled-greedy-unmoved",
    "simple-scaled-greedy",
    "two-machine",
    "prediction-only",
]
Mechanism: TypeAlias = MechanismName | Weigh


class Weighted:
    """A function from a prediction to weights."""

    def __init__(self, function: Weigh) -> None:
        self._function = function
        self.name = _name(function)

    def __call__(self, prediction: Array) -> Array:
        weights: Any = self._function(prediction)
        source = f"the weights of {self.name}"
        if np.shape(weights) != prediction.shape:
            raise ValueError(
                f"{source}: their shape is {np.shape(weights)}, "
                f"and the prediction's is {prediction.shape}"
            )
        return floats(weights, lambda row, column: f"{source}, at [{row}, {column}]")


class General:
    """A function from a prediction and bids to winners and payments."""

    def __init__(self, function: Award) -> None:
        self._function = function

    def __call__(self, prediction: Array, bids: Array) -> list[tuple[int, float | None] | None]:
        has_bid = np.isfinite(bids).any(axis=1)
        answer: Any = self._function(prediction, bids)
        is_pair = isinstance(answer, tuple | list) and len(answer) == 2
        if not is_pair or any(np.shape(part) != (len(bids),) for part in answer):
            raise ValueError(
                f"the mechanism: it must return winners and payments, {len(bids)} of each"
            )
        winners, payments = (
            floats(part, lambda row: f"the mechanism, at [{row}]") for part in answer
        )
        # An audit also tries declining, and argmin names a winner even if all have declined.
        return list(map(_award, np.where(has_bid, winners, -1).tolist(), payments.tolist()))


def design(mechanism: Mechanism) -> str | Weighted:
    if isinstance(mechanism, str):
        return mechanism
    if not callable(mechanism):
        raise ValueError(f"a mechanism is a name or a function, not {mechanism!r}")
    if takes_bids(mechanism):
        raise ValueError(
            f"{_name(mechanism)} takes bids, so it suits only audit and the general lower "
            "bound; a plan needs a function from a prediction to weights"
        )
    return Weighted(mechanism)


def designs(mechanisms: Mechanism | Iterable[Mechanism]) -> list[str | Weighted]:
    is_one = isinstance(mechanisms, str) or callable(mechanisms)
    listed: Any = [mechanisms] if is_one else mechanisms
    return list(map(design, listed))


def takes_bids(mechanism: Any) -> bool:
    """Whether this is a function that needs two arguments, where weights need one."""
    try:
        parameters = inspect.signature(mechanism).parameters.values()
    except (TypeError, ValueError):
        return False
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters) == 2


def _name(function: Any) -> str:
    if isinstance(function, partial) and not hasattr(function, "__name__"):
        settings = [
            *map(repr, function.args),
            *(f"{k}={v!r}" for k, v in function.keywords.items()),
        ]
        return f"{_name(function.func)}({', '.join(settings)})"
    return str(getattr(function, "__name__", type(function).__name__))


def _award(winner: float, payment: float) -> tuple[int, float | None] | None:
    if np.isnan(winner) or winner == -1:
        return None
    if not (0 <= winner < 2**32 and winner.is_integer()):
        raise ValueError(f"the mechanism: a winner is a column's number or -1, not {winner:g}")
    return int(winner), None if np.isnan(payment) or payment == np.inf else payment
