"""The benchmarks of docs/benchmarks.md. Start them with scripts/bench."""

import csv
import math
import multiprocessing
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

import many_machines as large
import numpy as np
import peers
import surprises as scenarios
from peers import Answer, Times
from product import DATA, braun, cost, generated, noisy, read, result, scratch, written

WHOLE_NUMBER_FAMILIES = [
    *("u1-100", "u10-100", "u100-120", "u100-200", "u1000-1100"),
    *("job-correlated", "machine-correlated"),
]


def apart(peer: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
    """Runs a peer in a process of its own, so that its libraries and its memory stay there."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(peer, *arguments, **options).result()


def agree(ours: float, theirs: float, instance: object) -> None:
    """Stops the run unless two optima agree within HiGHS's tolerance."""
    if not math.isclose(ours, theirs, rel_tol=1e-6):
        sys.exit(f"{instance}: edgeskip found {ours}, and HiGHS {theirs}")


def row(*cells: object) -> None:
    """Prints a line of a table."""
    print(f"{cells[0]!s:34}" + "".join(f"{cell!s:>22}" for cell in cells[1:]), flush=True)


def relaxation() -> None:
    """Speed: whole processes of edgeskip, against HiGHS's solve of the relaxation alone."""
    row("instance", "HiGHS", "solve --method lst", "run, edge-skip, lst", "run")
    for shape in (2048, 64), (4096, 128):
        for path in braun(*shape):
            highs = apart(peers.highs_relaxation, read(path))
            agree(result("solve", path, "--method", "lp")["lower_bound"], highs.value, path)
            prediction = noisy(path)
            costs = [
                cost("solve", path, "--method", "lst"),
                cost("run", prediction, path, "--mechanism", "edge-skip", "--reference", "lst"),
                cost("run", prediction, path),
            ]
            cells = [f"{1e3 * c.seconds:.0f} ms, {highs.seconds / c.seconds:.0f}x" for c in costs]
            row(f"{shape[0]}x{shape[1]} {path.name[:24]}", f"{highs.seconds:.2f} s", *cells)


def batches(path: Path, count: int) -> Iterator[Times]:
    """Random batches of 32 jobs on 8 machines."""
    times, random = read(path), np.random.default_rng(0)
    for _ in range(count):
        yield times[np.ix_(random.choice(512, 32, False), random.choice(16, 8, False))]


def proof() -> None:
    """Speed: proofs of optimality at 32 x 8, and the paper's experiment, which needs 576."""
    row("4 batches of", "HiGHS", "exact")
    paths, totals = braun(512, 16), np.zeros(2)
    for path in paths:
        seconds = np.zeros(2)
        for batch in batches(path, 4):
            np.savetxt(file := scratch("batch.txt"), batch)
            highs = apart(peers.highs, batch, integer=True)
            solved = result("solve", file, "--method", "exact")
            agree(solved["makespan"] if solved["optimal"] else math.nan, highs.value, path)
            seconds += highs.seconds, cost("solve", file, "--method", "exact", repeats=3).seconds
        row(path.name, f"{seconds[0]:.2f} s", f"{1e3 * seconds[1]:.0f} ms")
        totals += seconds
    row("all", f"{totals[0]:.1f} s", f"{totals[1]:.2f} s, {totals[0] / totals[1]:.0f}x")
    instances = ("--instances", paths[0].parent) if DATA else ()
    whole = cost("experiment", *instances, "-o", scratch("results"), repeats=1)
    estimate = totals[0] / (4 * len(paths)) * 576
    ours = f"{whole.seconds:.1f} s, {estimate / whole.seconds:.0f}x"
    row("experiment, HiGHS estimated", f"{estimate:.0f} s", ours, f"{whole.megabytes:.0f} MB")


def search() -> None:
    """Quality: the search's gap to the relaxation on the Braun matrices."""
    records = {}
    if DATA:
        with (DATA / "hcsp/best-known.csv").open() as file:
            records = {line["instance"]: float(line["best_known"]) for line in csv.DictReader(file)}
    for shape, limits in ((512, 16), (1, 10)), ((1024, 32), (10,)):
        row(f"{shape[0]}x{shape[1]}", *(f"{limit} s" for limit in limits), "makespan", "best known")
        gaps = []
        for path in braun(*shape):
            bound = result("solve", path, "--method", "lp")["lower_bound"]
            found = [result("solve", path, "--time-limit", limit)["makespan"] for limit in limits]
            gaps.append([makespan / bound - 1 for makespan in found])
            known = [f"{records[path.name]:.2f}"] if path.name in records else []
            row(path.name, *(f"{gap:.3%}" for gap in gaps[-1]), f"{found[-1]:.2f}", *known)
        row("mean", *(f"{mean(column):.3%}" for column in zip(*gaps, strict=True)))


def families() -> None:
    """Quality: mean makespans on whole numbers, with a tenth of the peers' time."""
    row("2 instances of", "search, 0.5 s", "HiGHS, 5 s", "CP-SAT, 5 s")

    def makespans(path: Path) -> tuple[float, float, float]:
        ours = result("solve", path, "--time-limit", 0.5)["makespan"]
        highs = apart(peers.highs, read(path), integer=True, time_limit=5.0)
        return ours, highs.value, apart(peers.cp_sat, read(path), 5.0).value

    for shape in (200, 20), (1000, 50):
        for family in WHOLE_NUMBER_FAMILIES:
            found = [makespans(generated(family, *shape, seed)) for seed in (1, 2)]
            row(f"{shape[0]}x{shape[1]} {family}", *map(mean, zip(*found, strict=True)))


def scale() -> None:
    """Speed and memory: run with no options, as the batch grows, on 32 machines."""
    row("jobs", "run", "memory", "reading alone")
    for jobs in 20_000, 100_000, 200_000, 1_000_000:
        bids = generated("semi-consistent-hihi", jobs, 32)
        prediction = noisy(bids)
        run = cost("run", prediction, bids, "-o", scratch("outcome.csv"), repeats=3)
        # This request is refused right after both tables are read.
        reading = cost("run", prediction, bids, "--mechanism", "two-machine", repeats=3, code=2)
        row(
            f"{jobs:,}",
            f"{run.seconds:.2f} s",
            f"{run.megabytes:.0f} MB",
            f"{reading.seconds:.2f} s",
        )


def reading() -> None:
    """Speed and memory: a process that reads one table."""
    row("file", "size", "time", "memory")
    wide = generated("semi-consistent-hihi", 100_000, 32)
    long, commas = scratch("long.csv"), scratch("commas.csv")
    lines = (f"j{job + 1},m{at + 1},{time}\n" for (job, at), time in np.ndenumerate(read(wide)))
    long.write_text("job,machine,time\n" + "".join(lines))
    commas.write_text(wide.read_text().replace(",", ";").replace(".", ","))
    for title, path in {
        "wide, 6 x 3": generated("u1-100", 6, 3),
        "512 x 16": braun(512, 16)[0],
        "4,096 x 128": braun(4096, 128)[0],
        "long, 100,000 x 32": long,
        "decimal commas, 100,000 x 32": commas,
        "wide, 1,000,000 x 32": generated("semi-consistent-hihi", 1_000_000, 32),
    }.items():
        # This reads the first table, and stops because the second does not exist.
        spent = cost("compare", path, scratch("missing.csv"), code=2)
        size = f"{path.stat().st_size / 1e3:,.0f} kB"
        row(title, size, f"{1e3 * spent.seconds:.1f} ms", f"{spent.megabytes:.0f} MB")


def certificate() -> None:
    """Speed: what the exact robustness adds to plan at 2048 x 64, at most."""
    row("instance", "plan", "plan, edge-skip, lst", "the certificate")
    for path in braun(2048, 64):
        plan = scratch("plan.json")
        plans = [
            cost("plan", path, "-o", plan, *options, repeats=9).seconds
            for options in ((), ("--mechanism", "edge-skip", "--reference", "lst"))
        ]
        # Both open the plan; the first goes on to solve the matchings, the second finds no bids.
        added = cost("worst-case", plan, repeats=9).seconds
        added -= cost("award", plan, scratch("missing.csv"), repeats=9, code=2).seconds
        row(path.name, *(f"{1e3 * seconds:.1f} ms" for seconds in (*plans, added)))


def surprises() -> None:
    """Quality: makespan over the bound, and payments over Greedy's, if the prediction errs."""
    mechanisms = ["greedy", "edge-skip", "priced", "guarded", "auto"]

    def measures(prediction: Times, bids: Times) -> list[tuple[float, float]]:
        files = written("prediction.csv", prediction), written("bids.csv", bids)
        found = result("compare", *files, "--mechanisms", ",".join(mechanisms))
        greedy = found["rows"][0]["total_payment"]
        return [
            (it["makespan"] / found["lower_bound"], it["total_payment"] / greedy)
            for it in found["rows"]
        ]

    def summary(title: str, rounds: list[list[tuple[float, float]]]) -> None:
        cells = []
        for column in zip(*rounds, strict=True):
            ratios, payments = zip(*column, strict=True)
            cells.append(f"{mean(ratios):.2f}, {max(ratios):.1f} ({geometric_mean(payments):.2f})")
        row(title, *cells)

    row("mean, worst (payments)", *mechanisms)
    rounds = [(it[:2], measures(*it[2:])) for it in scenarios.rounds(0, (4, 16))]
    for side in 0, 1:
        for name in dict.fromkeys(names[side] for names, _ in rounds):
            summary(name, [found for names, found in rounds if names[side] == name])
        print()
    summary("all 80 rounds", [found for _, found in rounds])
    for title, seeds, counts in (
        ("seeds 1 to 9", range(1, 10), (4, 16)),
        ("2, 3, 6, 8, 12 machines, 3 seeds", range(3), (2, 3, 6, 8, 12)),
    ):
        others = [it for seed in seeds for it in scenarios.rounds(seed, counts)]
        summary(title, [measures(*it[2:]) for it in others])


def fleet() -> None:
    """Quality and speed: 40,000 jobs on 1,213 slots of three owners, beside HiGHS."""
    counts, listed = (549, 404, 134, 55, 39, 30, 2), scratch("fleet.csv")
    lines = (f"m{at + 1},{count},owner {at % 3}\n" for at, count in enumerate(counts))
    listed.write_text("machine,count,owner\n" + "".join(lines))
    row("times", "run", "solve", "its relaxation", "HiGHS's", "HiGHS, pooled")
    for family in "cvb-consistent-hihi", "cvb-inconsistent-hilo", "consistent-lolo", "u10-100":
        bids, model = generated(family, 40_000, len(counts)), scratch("fleet.mps")
        relaxed = ("solve", bids, "--fleet", listed, "--method", "lp")
        bound = result(*relaxed, "--write-model", model)["lower_bound"]
        cells = []
        for command in ("run", noisy(bids, 1.1), bids), ("solve", bids):
            ratio = result(*command, "--fleet", listed)["makespan"] / bound
            seconds = cost(*command, "--fleet", listed, repeats=3).seconds
            cells.append(f"{ratio:.4f}, {seconds:.2f} s")
        lp = apart(peers.highs_model, str(model), solve_relaxation=True, solver="ipm")
        agree(bound, lp.value, family)
        mip = apart(peers.highs_model, str(model), time_limit=10.0)
        times = f"{cost(*relaxed).seconds:.2f} s", f"{lp.seconds:.1f} s"
        row(family, *cells, *times, f"{mip.value / bound:.4f}, {mip.seconds:.0f} s")


def fanjul_peyro() -> None:
    """Proofs and makespans on one thread, beside the results published for 300 s."""
    if not DATA:
        print("This needs the public data.")
        return
    with (DATA / "fanjul-peyro/best-known.csv").open() as file:
        known = {(line["family"], line["instance"]): line for line in csv.DictReader(file)}
    paths = sorted((DATA / "fanjul-peyro").glob("*/*.txt"))
    published = [known[path.parent.name, path.stem] for path in paths]
    best = [min(float(line[peer]) for peer in ("lr", "gurobi", "cplex")) for line in published]
    is_small = [int(path.read_text().split()[0]) <= 200 for path in paths]

    def summary(title: str, makespans: list[float], proven: list[bool], gap: str = "") -> None:
        excess = mean(own / least - 1 for own, least in zip(makespans, best, strict=True))
        small = sum(own and small for own, small in zip(proven, is_small, strict=True))
        row(title, sum(proven), small, f"{excess:+.3%}", gap)

    row(f"{len(paths)} instances", "proven", "up to 200 jobs", "over best known", "certified gap")
    found: list[Any] = [None] * len(paths)
    for limit in 1, 2, 10:
        for index, path in enumerate(paths):
            # A proof within a shorter limit stands.
            if not (found[index] and found[index]["optimal"]):
                exact = ("--method", "exact", "--threads", 1, "--time-limit", limit)
                found[index] = result("solve", path, *exact)
            if found[index]["lower_bound"] > best[index]:
                sys.exit(f"{path}: the lower bound is above the best known makespan")
        gap = mean(it["makespan"] / it["lower_bound"] - 1 for it in found)
        makespans, proven = ([it[field] for it in found] for field in ("makespan", "optimal"))
        summary(f"exact, {limit} s", makespans, proven, f"{gap:.3%}")
    for title, peer in ("Ablad et al., 300 s", "lr"), ("Gurobi, 300 s", "gurobi"):
        proven = [line[f"{peer}_proved"] == "1" for line in published]
        summary(title, [float(line[peer]) for line in published], proven)


def machines() -> None:
    """Speed and memory on many machines, and proofs where the relaxation is weak."""

    def measured(*command: object) -> str:
        spent = cost(*command, repeats=1)
        return f"{spent.seconds:.2f} s, {spent.megabytes:.0f} MB"

    def solved(path: Path, *options: object) -> str:
        return f"{result('solve', path, *options)['gap']:.2%}"

    row("instance", "lp", "solve", "its gap", "--time-limit 1", "its gap", "plan", "its size")
    shapes = [(large.related, 2000, 500), (large.related, 4000, 1000), (large.related, 8000, 2000)]
    for make, *shape in [*shapes, (large.sparse, 20000, 1000), (large.sparse, 16000, 4000)]:
        path, plan = make(*shape), scratch("plan.json")
        cells = [measured("solve", path, "--method", "lp")]
        for options in (), ("--time-limit", 1):
            cells += [measured("solve", path, *options), solved(path, *options)]
        cells.append(measured("plan", path, "-o", plan))
        row(path.stem, *cells, f"{plan.stat().st_size / path.stat().st_size:.1f}x the input")
    row("\ninstance", "lst's bound", "solve's", "makespan", "solve")
    for title, times in large.weakly_bounded().items():
        path = written("weak.csv", times)
        lst, best = result("solve", path, "--method", "lst"), result("solve", path)
        figures = lst["lower_bound"], best["lower_bound"], best["makespan"]
        row(title, *(f"{figure:g}" for figure in figures), measured("solve", path))


def with_the_package(script: str) -> None:
    """Runs a script beside this one, with a release build of the Python package."""
    folder = Path(__file__).parent
    install = "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    subprocess.run([sys.executable, *install, f"{folder.parent}[dask]"], check=True)
    subprocess.run([sys.executable, folder / script], check=True)


def cluster() -> None:
    """Speed, memory and quality: plans in parts, on two Dask workers."""
    with_the_package("cluster.py")


def python() -> None:
    """Speed: the Python package beside the Rust library."""
    with_the_package("python_overhead.py")


def main() -> None:
    """Runs the benchmarks that the arguments name, or all."""
    of_solver = relaxation, proof, search, families, fanjul_peyro, machines
    benchmarks = *of_solver, scale, reading, certificate, surprises, fleet, cluster, python
    known = {it.__name__.replace("_", "-"): it for it in benchmarks}
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"there is no benchmark {min(unknown)}; choose from {', '.join(known)}")
    if not DATA:
        print("EDGESKIP_DATA is not set, so generated matrices stand in for the public ones.")
    # Start the launcher while this process is still small.
    cost("--version", repeats=1)
    for name in sys.argv[1:] or known:
        print(f"\n{name}. {known[name].__doc__}\n")
        known[name]()


if __name__ == "__main__":
    main()
