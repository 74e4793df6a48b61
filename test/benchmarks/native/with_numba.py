"""The problems of objectives.go, compiled by numba and minimized by SciPy."""

import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from scipy.optimize import differential_evolution, dual_annealing

TIMES = np.arange(200) / 20
VALUES = 2.5 * np.exp(-0.7 * TIMES) + 0.3 + 0.02 * np.sin(np.arange(200.0) ** 2)


@numba.njit
def rosenbrock(x: Any) -> float:
    total = 0.0
    for i in range(len(x) - 1):
        a, b = x[i + 1] - x[i] * x[i], 1 - x[i]
        total += 100 * a * a + b * b
    return total


@numba.njit
def rastrigin(x: Any) -> float:
    total = 10.0 * len(x)
    for v in x:
        total += v * v - 10 * np.cos(2 * np.pi * v)
    return total


@numba.njit
def misfit(p: Any) -> float:
    total = 0.0
    for i in range(len(TIMES)):
        r = p[0] * np.exp(-p[1] * TIMES[i]) + p[2] - VALUES[i]
        total += r * r
    return total


@numba.njit
def lennard_jones(x: Any) -> float:
    energy = 0.0
    for i in range(0, len(x), 3):
        for j in range(i + 3, len(x), 3):
            dx, dy, dz = x[i] - x[j], x[i + 1] - x[j + 1], x[i + 2] - x[j + 2]
            r2 = dx * dx + dy * dy + dz * dz
            inverse6 = 1 / (r2 * r2 * r2 + 1e-300)
            energy += 4 * inverse6 * (inverse6 - 1)
    return energy


Box = list[tuple[float, float]]
PROBLEMS: dict[str, tuple[Any, Box]] = {
    "Rosenbrock-10": (rosenbrock, [(-5, 10)] * 10),
    "Rastrigin-30": (rastrigin, [(-5.12, 5.12)] * 30),
    "200-point fit": (misfit, [(0, 10)] * 3),
    "LJ13": (lennard_jones, [(-2, 2)] * 39),
}


def evolve(f: Any, box: Box, budget: int) -> Any:
    # The negative tolerance keeps it going, and deferred updating is its quicker form.
    generations = budget // (15 * len(box)) - 1
    return differential_evolution(
        f, box, maxiter=generations, tol=0, atol=-1, polish=False, updating="deferred", rng=1
    )


def anneal(f: Any, box: Box, budget: int) -> Any:
    return dual_annealing(f, box, maxiter=10**9, maxfun=budget, rng=1)


SOLVERS: dict[str, Callable[[Any, Box, int], Any]] = {
    "differential_evolution": evolve,
    "dual_annealing": anneal,
}


def seconds(problem: str, solver: str, budget: int) -> float:
    """Return the time for exactly that many evaluations, without numba's compiling."""
    f, box = PROBLEMS[problem]
    f(np.arange(float(len(box))))
    began = time.perf_counter()
    result = SOLVERS[solver](f, box, budget)
    return float((time.perf_counter() - began) * budget / result.nfev)
