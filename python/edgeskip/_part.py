"""One part of a plan that is made on a cluster, as plain data and as a file."""

from __future__ import annotations

import hashlib
import io
import json
import math
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import MissingFileError

MANIFEST = "partitioned-plan.json"


@dataclass(frozen=True)
class Summary:
    """What the certificate of the whole plan needs of a part."""

    digest: str
    jobs: int
    # On the prediction: each machine's load, the jobs' least priced times, and the longest job.
    loads: list[float]
    least_cost: float
    longest_job: float


@dataclass(frozen=True)
class Part:
    """Some jobs by name, their predicted times, and the column of each one's target."""

    jobs: list[str]
    times: NDArray[np.float64]
    targets: NDArray[np.int16]

    def digest(self) -> str:
        content = hashlib.sha256(self._names())
        content.update(np.ascontiguousarray(self.times, "<f8").data)
        content.update(np.ascontiguousarray(self.targets, "<i2").data)
        return content.hexdigest()

    def summary(self, prices: NDArray[np.float64]) -> Summary:
        known = np.isfinite(self.times).any(axis=1)
        times, targets = self.times[known], self.targets[known]
        loads = np.bincount(targets, times[np.arange(len(times)), targets], len(prices))
        least_cost = math.fsum((times * prices).min(axis=1)) / math.fsum(prices)
        longest_job = float(times.min(axis=1).max(initial=0))
        return Summary(self.digest(), len(self.jobs), loads.tolist(), least_cost, longest_job)

    def plan(self, model: _core.Plan) -> _core.Plan:
        """The part as an ordinary plan, with the prices and the settings of `model`."""
        return model.restore_part(table_like(model, self.jobs, self.times), self.targets.tolist())

    def save(self, folder: Path) -> None:
        content, names = io.BytesIO(), np.frombuffer(self._names(), np.uint8)
        np.savez(content, jobs=names, times=self.times, targets=self.targets)
        _core.write_bytes(file_of(folder, self.digest()), content.getvalue())

    @staticmethod
    def load(folder: Path, digest: str) -> Part:
        path = file_of(folder, digest)
        try:
            with np.load(path) as arrays:
                part = Part(
                    json.loads(arrays["jobs"].tobytes()), arrays["times"], arrays["targets"]
                )
        except FileNotFoundError:
            raise MissingFileError(f"{path}: this part of the plan is missing") from None
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise ValueError(f"{path}: this part of the plan is damaged: {error}") from None
        if part.digest() != digest:
            raise ValueError(f"{path}: this part of the plan does not match its digest")
        return part

    def _names(self) -> bytes:
        return json.dumps(self.jobs).encode()


def file_of(folder: Path, digest: str) -> Path:
    return folder / f"part-{digest}.npz"


def table_like(model: _core.Plan, jobs: list[str], times: NDArray[np.float64]) -> _core.Table:
    known = model.prediction()
    return _core.Table("the prediction", times, (jobs, known.machines()), known.unit())
