"""Runs SciPy and pycma with their default settings, restarted until the budget is spent."""

import contextlib
import hashlib
import json
import math
import warnings
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path

import cma
import numpy as np
import objectives
import scipy
from driver import Driver, Outcome, Task
from objectives import Function, Objective, Vector
from scipy import optimize

VERSIONS = f"SciPy {scipy.__version__}, pycma {cma.__version__}"
Solver = Callable[[Function, Vector, Vector, np.random.Generator], None]


def differential_evolution(f: Function, lo: Vector, hi: Vector, rng: np.random.Generator) -> None:
    optimize.differential_evolution(f, optimize.Bounds(lo, hi), rng=rng)


def dual_annealing(f: Function, lo: Vector, hi: Vector, rng: np.random.Generator) -> None:
    optimize.dual_annealing(f, optimize.Bounds(lo, hi), rng=rng)


def bipop(f: Function, lo: Vector, hi: Vector, rng: np.random.Generator) -> None:
    """Starts in the inner 80% of the box with a step of a fifth of it, as is usual on BBOB."""
    width = hi - lo
    options = {"bounds": [lo, hi], "seed": int(rng.integers(1, 2**31)), "verbose": -9}

    def start() -> Vector:
        return lo + width * rng.uniform(0.1, 0.9, len(lo))

    cma.fmin2(f, start, width.mean() / 5, options, restarts=9, bipop=True)


def call_only(f: Function, lo: Vector, hi: Vector, rng: np.random.Generator) -> None:
    """Times the objective and the counting around it, which are not a peer's own work."""
    x = rng.uniform(lo, hi)
    while True:
        f(x)


SOLVERS: dict[str, Solver] = {
    "differential_evolution": differential_evolution,
    "dual_annealing": dual_annealing,
    "pycma BIPOP": bipop,
}


class FinishedError(Exception):
    """Ends a peer's run at the budget or the target."""


def solve(solver: Solver, objective: Objective, task: Task) -> Outcome:
    evals, least = 0, math.inf
    target = objective.best + task.gap if task.gap else -math.inf

    def counted(x: Vector) -> float:
        nonlocal evals, least
        value: float = objective.f(x)
        evals += 1
        if value < least:
            least = value
        if evals >= task.budget or value <= target:
            raise FinishedError
        return value

    rng = np.random.default_rng([task.number, task.instance])
    with contextlib.suppress(FinishedError), warnings.catch_warnings(action="ignore"):
        while True:
            solver(counted, objective.lo, objective.hi, rng)
    return Outcome(least - objective.best, evals)


def solve_cached(name: str, task: Task, driver: Driver, cache: Path) -> Outcome:
    """The peers are slow, so each outcome is kept under a hash of what decides it."""
    about = driver.ask("describe", task)
    key = json.dumps(
        [name, VERSIONS, astuple(task), about["Lo"], about["Hi"], about["Offset"], about["Sign"]]
    )
    path = cache / hashlib.sha256(key.encode()).hexdigest()[:32]
    if not path.exists():
        outcome = solve(SOLVERS[name], objectives.build(driver, task), task)
        draft = path.with_suffix(".tmp")
        draft.write_text(json.dumps(astuple(outcome)))
        draft.replace(path)
    return Outcome(*json.loads(path.read_text()))
