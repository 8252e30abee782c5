"""The user's labels, which the library knows by their text alone."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ._cells import is_missing


def name_of(label: object) -> str:
    """A missing label is a blank name, which the library refuses with its place."""
    if isinstance(label, str):
        return label
    return "" if is_missing(label) else str(label)


def names_of(labels: Sequence[Hashable]) -> list[str]:
    # There may be millions, and the usual types need no look at each.
    is_usual = set(map(type, labels)) <= {str, int}
    return list(map(str if is_usual else name_of, labels))


class Side:
    """The labels of the jobs or of the machines, kept so that 7 comes back as 7 and not "7"."""

    def __init__(self, labels: Sequence[Hashable] = ()) -> None:
        self._labels = () if set(map(type, labels)) <= {str} else labels

    @cached_property
    def _by_name(self) -> dict[str, Hashable]:
        return dict(zip(names_of(self._labels), self._labels, strict=True))

    def label(self, name: str) -> Hashable:
        return self._by_name.get(name, name)

    def labels(self, names: list[Any]) -> list[Any]:
        return [self.label(name) for name in names] if self._labels else names

    @cached_property
    def dtype(self) -> Any:
        """The pandas type of all labels, which any part of them then has too."""
        import pandas as pd

        return pd.Series(list(self._labels) or [""]).dtype


@dataclass(frozen=True)
class Labels:
    jobs: Side = field(default_factory=Side)
    machines: Side = field(default_factory=Side)

    def of_field(self, title: str) -> Side | None:
        """The side whose names a result's field or column holds, if it holds names."""
        if title in ("job", "unawarded", "unpriced"):
            return self.jobs
        return self.machines if title in ("machine", "machine_before", "target") else None
