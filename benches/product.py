"""The release binary, timed as a whole process, and the instances to run it on."""

import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from peers import Times

BINARY = Path(__file__).parent.parent / "target/release/edgeskip"
DATA = Path(os.environ["EDGESKIP_DATA"]) if "EDGESKIP_DATA" in os.environ else None
SCRATCH = tempfile.TemporaryDirectory(prefix="edgeskip-bench-")
BRAUN_FAMILIES = [
    f"{order}-{spread}"
    for order in ("consistent", "inconsistent", "semi-consistent")
    for spread in ("hihi", "hilo", "lohi", "lolo")
]


@dataclass(frozen=True)
class Cost:
    """What one run of the binary took."""

    seconds: float
    megabytes: float


def result(*arguments: object) -> Any:
    """The JSON that a command prints."""
    command = [BINARY, *map(str, arguments), "--json", "--quiet"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def cost(*arguments: object, repeats: int = 5, code: int = 0) -> Cost:
    """The median time of a command, from its start to its exit, and its peak memory."""
    return launcher().submit(measure, list(map(str, arguments)), repeats, code).result()


@cache
def launcher() -> ProcessPoolExecutor:
    """A small process, since a child's peak memory is never below that of its parent."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def measure(arguments: list[str], repeats: int, code: int) -> Cost:
    """As `cost`, from this very process."""
    seconds, megabytes = [], 0.0
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [BINARY, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != code:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Cost(statistics.median(seconds), megabytes)


def scratch(name: str) -> Path:
    """A path that is removed at exit."""
    return Path(SCRATCH.name) / name


def written(name: str, times: Times) -> Path:
    """A wide table of these times, in which NaN is an empty cell."""
    header = ",".join(["job", *(f"m{machine + 1}" for machine in range(times.shape[1]))])
    rows = (",".join(map(str, [f"j{job + 1}", *row])) for job, row in enumerate(times.tolist()))
    path = scratch(name)
    path.write_text("\n".join([header, *rows]).replace("nan", "") + "\n")
    return path


def generated(family: str, jobs: int, machines: int, seed: int = 0) -> Path:
    """A generated instance."""
    path = scratch(f"{family}-{jobs}x{machines}-{seed}.csv")
    shape = ("--jobs", jobs, "--machines", machines)
    result("generate", *shape, "--family", family, "--seed", seed, "-o", path)
    return path


def noisy(times: Path, eta: float = 1.25) -> Path:
    """A prediction of an instance that is off by up to this factor."""
    path = scratch(f"{times.name}-predicted.csv")
    result("generate", "--perturb", times, "--eta", eta, "-o", path)
    return path


def braun(jobs: int, machines: int) -> list[Path]:
    """The public matrices of this size or, without them, generated ones like them."""
    if DATA:
        return sorted((DATA / f"hcsp/{jobs}x{machines}").iterdir())
    families = BRAUN_FAMILIES if jobs <= 1024 else BRAUN_FAMILIES[2::4]
    return [generated(family, jobs, machines) for family in families]


def read(path: Path) -> Times:
    """The times of a generated table or an HCSP file, read apart from the product."""
    header, body = path.read_text().split("\n", 1)
    if path.suffix == ".csv":
        return np.array([line.split(",")[1:] for line in body.splitlines()], dtype=float)
    return np.array(body.split(), dtype=float).reshape(-1, int(header.split()[1]))
