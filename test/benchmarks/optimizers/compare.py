"""Runs gmc's methods beside SciPy and pycma, and prints the tables of docs/methods.md.

    pip install -r test/requirements.txt -r test/benchmarks/requirements.txt
    python test/benchmarks/optimizers/compare.py [table ...]

The peers' outcomes are cached, as they take about 20 minutes. Times are never cached.
"""

import os

# Before NumPy loads: the times are those of one core.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import argparse
import contextlib
import math
import re
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import objectives
import peers
import suites
from driver import ROOT, Driver, Outcome, Task

PEERS = list(peers.SOLVERS)
SCIPY = PEERS[:2]
TARGETS = np.logspace(2, -8, 51)


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    print("| " + " | ".join(header) + " |")
    print("| --- |" + " ---: |" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def share_of_targets(outcomes: Sequence[Outcome]) -> float:
    return float(np.mean([outcome.gap <= TARGETS for outcome in outcomes]))


def successes(outcomes: Sequence[Outcome], gap: float) -> int:
    return sum(outcome.gap <= gap for outcome in outcomes)


def expected_evals(outcomes: Sequence[Outcome], gap: float) -> float:
    """All evaluations, those of failed runs too, for each success."""
    solved = successes(outcomes, gap)
    return sum(outcome.evals for outcome in outcomes) / solved if solved else math.inf


def whole(number: float) -> str:
    return f"{number:,.0f}" if math.isfinite(number) else "never"


class Comparison:
    def __init__(self, driver: Driver, cache: Path) -> None:
        self.driver, self.cache = driver, cache

    def run(self, solver: str, tasks: Iterable[Task]) -> list[Outcome]:
        if solver in PEERS:
            return [peers.solve_cached(solver, task, self.driver, self.cache) for task in tasks]
        return [self.driver.solve(solver, task) for task in tasks]

    def bbob(self) -> None:
        solvers = ["Auto", "Guided", "Paper", *PEERS]
        outcomes = {(s, dim): self.run(s, suites.bbob(dim)) for s in solvers for dim in suites.BBOB_DIMS}
        show(
            "BBOB: share of the 51 targets reached in 1000·D evaluations",
            ["Method", *(f"{dim}-D" for dim in suites.BBOB_DIMS)],
            ([s, *(f"{share_of_targets(outcomes[s, d]):.3f}" for d in suites.BBOB_DIMS)] for s in solvers),
        )

        def share(solver: str, dim: int, number: int) -> float:
            pairs = zip(suites.bbob(dim), outcomes[solver, dim], strict=True)
            return share_of_targets([outcome for task, outcome in pairs if task.number == number])

        def losses(dim: int) -> Iterable[str]:
            for number in range(1, 25):
                ours, (best, peer) = (
                    share("Auto", dim, number),
                    max((share(p, dim, number), p) for p in PEERS),
                )
                if best > ours + 0.02:
                    yield f"f{number} {ours:.2f} ({peer} {best:.2f})"

        show(
            "BBOB: functions on which a peer is ahead by more than 0.02",
            ["Variables", "Auto's share (the best peer's)"],
            ([str(dim), ", ".join(losses(dim)) or "none"] for dim in suites.BBOB_DIMS),
        )

    def paper(self) -> None:
        wins = []

        def row(name: str) -> list[str]:
            dim = suites.paper_dim(self.driver, name)
            tasks = suites.paper(name, dim)
            solvers = ["Auto", *(SCIPY if dim == 1 else PEERS)]  # pycma needs 2 variables
            cost = {s: expected_evals(self.run(s, tasks), suites.PAPER_GAP) for s in solvers}
            wins.append(cost["Auto"] < min(cost[s] for s in SCIPY))
            alone = self.run("Auto", suites.paper_with_defaults(name, dim))
            return [
                name,
                f"{successes(alone, suites.PAPER_GAP)}/{len(alone)}",
                whole(float(np.mean([outcome.evals for outcome in alone]))),
                *(f"**{whole(c)}**" if c == min(cost.values()) else whole(c) for c in cost.values()),
                *["n/a"] * (1 + len(PEERS) - len(solvers)),
            ]

        show(
            "The paper's rows, shifted: Auto with default options, then expected evaluations to the optimum",
            ["Row", "Solved", "Stops after", "Auto", *PEERS],
            map(row, suites.PAPER_ROWS),
        )
        print(f"\nAuto needs fewer evaluations than both SciPy solvers on {sum(wins)} of {len(wins)} rows.")

    def clusters(self) -> None:
        def cell(solver: str, atoms: int) -> str:
            if solver in PEERS and atoms > 13:
                return "not run"
            outcomes = self.run(solver, suites.cluster(atoms, 5 if solver in PEERS else 20))
            cost = whole(expected_evals(outcomes, suites.CLUSTER_GAP))
            return f"{successes(outcomes, suites.CLUSTER_GAP)}/{len(outcomes)} ({cost})"

        show(
            "Lennard-Jones clusters: seeds solved (expected evaluations)",
            ["Method", *(f"LJ{atoms} in {budget:,}" for atoms, budget in suites.CLUSTER_BUDGETS.items())],
            ([s, *(cell(s, atoms) for atoms in suites.CLUSTER_BUDGETS)] for s in ["Auto", *PEERS]),
        )

    def overhead(self) -> None:
        def row(name: str, task: Task) -> list[str]:
            ours = self.own_time(task)
            theirs = [self.peer_time(peer, task) for peer in PEERS]
            return [name, *(f"{1e6 * t:.2f}" for t in [ours, *theirs]), f"1/{min(theirs) / ours:.0f}"]

        show(
            "The method's own CPU time per evaluation, in µs",
            ["Problem", "Auto", *PEERS, "Auto / fastest peer"],
            (row(name, task) for name, task in suites.TIMED.items()),
        )

    def own_time(self, task: Task) -> float:
        repeats = 2_000_000 // task.budget  # long enough for the clock's ticks
        about = self.driver.ask("describe", task)
        points = np.random.default_rng(0).uniform(about["Lo"], about["Hi"], (1, len(about["Lo"]))).tolist()
        began = self.driver.cpu_seconds()
        self.run("Auto", (replace(task, instance=i) for i in range(repeats)))
        searched = self.driver.cpu_seconds()
        self.driver.ask("bare", replace(task, budget=repeats * task.budget), points)
        return (2 * searched - began - self.driver.cpu_seconds()) / (repeats * task.budget)

    def peer_time(self, peer: str, task: Task) -> float:
        objective = objectives.build(self.driver, task)
        began = time.process_time()
        peers.solve(peers.SOLVERS[peer], objective, task)
        searched = time.process_time()
        peers.solve(peers.call_only, objective, task)
        return (2 * searched - began - time.process_time()) / task.budget

    def stages(self) -> None:
        """Only a benchmark inside package gmc can switch a stage off."""
        command = ["go", "test", "./gmcstdlib/gmc", "-run=^$", "-bench=Stages", "-benchtime=1x", "-timeout=0"]
        output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
        rows: dict[str, dict[str, str]] = {}
        for without, suite, figure in re.findall(r"Stages/(\w+)/(\w+)\S*\s+1\s+(\S+)", output):
            rows.setdefault(without, {})[suite] = figure
        show(
            "Auto with one stage switched off",
            ["Without", *rows["nothing"]],
            ([without, *figures.values()] for without, figures in rows.items()),
        )


def main() -> None:
    tables = ["bbob", "paper", "clusters", "overhead", "stages"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "table", nargs="*", default=tables, help=f"any of {', '.join(tables)}; all by default"
    )
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache" / "gmckernel-benchmarks")
    options = parser.parse_args()
    if unknown := set(options.table) - set(tables):
        parser.error(f"no table is named {', '.join(sorted(unknown))}")
    options.cache.mkdir(parents=True, exist_ok=True)
    print(peers.VERSIONS)
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Driver(Path(folder))) as driver:
        for table in options.table:
            getattr(Comparison(driver, options.cache), table)()


if __name__ == "__main__":
    main()
