"""A plan that is too large for one computer."""

from __future__ import annotations

import hashlib
import json
import math
import pathlib
import re
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from . import _core
from ._guarantee import Guarantee, Theorem
from ._labels import Labels, Side
from ._part import MANIFEST, Summary, file_of
from ._tables import Path

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

    from ._cluster import Parts
    from ._plan import Plan

_FORMAT = 2


class PartitionedPlan:
    """A `guarded` plan whose jobs are in parts that share their prices. `plan` makes it.

    It keeps each job's target, and reads the Dask DataFrame of the prediction again whenever it
    needs the times. One that was loaded reads its folder instead, which is quicker.

    Attributes:
        mechanism: Always "guarded".
        digest: The SHA-256 of its content, to publish before the bidding.
        guarantee: What is certified of the whole plan. The robustness is an upper bound.
        conditions: What its robustness and its truthfulness rest on.
        lower_bound: No schedule of the predicted times ends sooner than this.
        job_count: How many jobs it has.
        part_count: How many parts they are in.
        unit: The unit of its times, if it has one.
        currency: The currency of its payments, if it has one.
    """

    def __init__(self, model: _core.Plan, facts: dict[str, Any], parts: Parts) -> None:
        self._model, self._facts, self._parts = model, facts, parts
        self._machines, self._job_type = Side(), None
        head = json.loads(model["head"])
        robustness = head["guarantee"]["theorem"]["robustness"]
        content = json.dumps({"model": head["digest"], **facts}, sort_keys=True)
        self.mechanism: str = head["mechanism"]
        self.digest = hashlib.sha256(content.encode()).hexdigest()
        consistency = facts["consistency"]
        self.guarantee = Guarantee(
            consistency, robustness, False, consistency, Theorem(None, robustness)
        )
        self.conditions = SimpleNamespace(**head["conditions"])
        self.lower_bound: float = facts["lower_bound"]
        self.job_count: int = facts["jobs"]
        self.part_count = len(facts["parts"])
        self.unit: str | None = head["unit"]
        self.currency: str | None = head["currency"]

    @classmethod
    def _make(cls, prediction: Any, options: dict[str, Any], unit: str | None) -> PartitionedPlan:
        from ._cluster import LazyParts

        if options["mechanism"] not in ("auto", "guarded"):
            raise ValueError('a Dask DataFrame can be planned only by "guarded" or "auto"')
        for name in "fleet", "reference":
            if options[name] is not None:
                raise ValueError(f"{name}= does not apply to a Dask DataFrame")
        parts = LazyParts(prediction, unit)
        model, summaries = parts.plan(options)
        plan = cls(model, _certified(summaries), parts)
        plan._machines, plan._job_type = Side(parts.machines), parts.layout.job_type
        if plan.guarantee.consistency > (options["consistency"] or math.inf) * (1 + 1e-9):
            raise ValueError(
                f"no plan was found with consistency {options['consistency']}; "
                f"the nearest has {plan.guarantee.consistency:.10g}"
            )
        return plan

    @classmethod
    def load(cls, folder: Path) -> PartitionedPlan:
        """Open a folder that `save` wrote. Every worker must see it. Its labels are text."""
        from ._cluster import StoredParts

        folder = pathlib.Path(folder).absolute()
        if folder.is_file():
            raise ValueError(f"{folder}: expected a folder; Plan.load opens a plan file")
        source, text = _core.read_document(folder / MANIFEST)
        try:
            facts = json.loads(text)
            digest, model, format = facts.pop("digest"), facts.pop("model"), facts["format"]
            if format != _FORMAT:
                raise ValueError(f"it has format {format}, and this version reads {_FORMAT}")
            if not all(re.fullmatch("[0-9a-f]{64}", part) for part in facts["parts"]):
                raise ValueError("a part has no digest")
            plan = cls(_core.Plan(json.dumps(model)), facts, StoredParts(folder))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise ValueError(f"{source}: this plan cannot be opened: {error}") from None
        if plan.digest != digest:
            raise ValueError(f"{source}: the plan does not match its digest")
        return plan

    def save(self, folder: Path) -> None:
        """Write the plan to a folder that every worker can write to, in place of an earlier one."""
        from ._cluster import save

        folder = pathlib.Path(folder).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        save(self._parts, self._facts["parts"], folder)
        # Until this is written, the folder still holds the earlier plan whole.
        manifest = {"digest": self.digest, **self._facts, "model": json.loads(self._model["file"])}
        _core.write_bytes(folder / MANIFEST, json.dumps(manifest, indent=2).encode() + b"\n")
        own = {file_of(folder, digest) for digest in self._facts["parts"]}
        for stale in set(folder.glob(file_of(folder, "[0-9a-f]" * 64).name)) - own:
            stale.unlink()

    def award(self, bids: dd.DataFrame | pd.DataFrame) -> dd.DataFrame:
        """Award the jobs and set the payments, however the bids are split.

        Returns:
            A lazy Dask DataFrame with the job, machine, time, payment and target of each award.
        """
        from ._cluster import award

        digests = self._facts["parts"]
        return award(self._model, self._parts, digests, bids, self._machines, self._job_type)

    def part(self, number: int) -> Plan:
        """Return one part, counted from 0, as an ordinary plan to verify, audit or look into."""
        from ._cluster import fetch
        from ._plan import Plan

        if not 0 <= number < self.part_count:
            raise ValueError(f"the parts are numbered from 0 to {self.part_count - 1}")
        part = fetch(self._parts, self._facts["parts"], number)
        are_whole = getattr(self._job_type, "kind", "") in ("i", "u")
        jobs = Side(list(map(int, part.jobs)) if are_whole else ())
        return Plan(part.plan(self._model), Labels(jobs, self._machines))

    def __eq__(self, other: object) -> bool:
        is_plan = isinstance(other, PartitionedPlan)
        return self.digest == getattr(other, "digest", None) if is_plan else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        # A bound is rounded up, so that it still holds.
        consistency = math.ceil(self.guarantee.consistency * 1e4) / 1e4
        scope = " with the bids that count" if self.conditions.robustness else ""
        return (
            f"A guarded plan. Jobs: {self.job_count:,}. Parts: {self.part_count:,}.\n"
            f"If the prediction is right, the batch takes at most {consistency:g}× as long as "
            "the best possible.\nHowever wrong the prediction is, it takes at most "
            f"{self.guarantee.robustness:g}× as long as the best possible{scope}.\n"
            f"Plan {self.digest}"
        )


def _certified(parts: list[Summary]) -> dict[str, Any]:
    """All the parts use one set of prices, so their bounds add up."""
    least_cost = math.fsum(part.least_cost for part in parts)
    bound = max(least_cost, *(part.longest_job for part in parts))
    makespan = max(map(math.fsum, zip(*(part.loads for part in parts), strict=True)))
    return {
        "format": _FORMAT,
        "jobs": sum(part.jobs for part in parts),
        "lower_bound": bound,
        "consistency": max(1.0, makespan / bound) if makespan else 1.0,
        "parts": [part.digest for part in parts],
    }
