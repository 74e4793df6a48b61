"""The problems as the peers see them: BBOB from COCO itself, the rest compiled by numba.

Each is checked against the Go function before a peer runs on it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cocoex
import numpy as np
from driver import Driver, Task
from numba import njit
from numpy import cos, exp, pi
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Function = Callable[[Vector], Any]

# Dixon and Szegö's coefficients.
SHEKEL_CENTRES = np.array(
    [[4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
     [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6]]
)  # fmt: skip
SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
HARTMAN_DEPTHS = np.array([1, 1.2, 3, 3.2])
HARTMAN3 = np.array(
    [[[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
     [[0.3689, 0.117, 0.2673], [0.4699, 0.4387, 0.747], [0.1091, 0.8732, 0.5547], [0.03815, 0.5743, 0.8828]]]
)  # fmt: skip
HARTMAN6 = np.array(
    [[[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14],
      [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]],
     [[0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
      [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381]]]
)  # fmt: skip


def shekel(wells: int) -> Function:
    return lambda x: -np.sum(1 / (((x - SHEKEL_CENTRES[:wells]) ** 2).sum(axis=1) + SHEKEL_WIDTHS[:wells]))


def hartman(table: Vector) -> Function:
    return lambda x: -np.sum(HARTMAN_DEPTHS * exp(-(table[0] * (x - table[1]) ** 2).sum(axis=1)))


def branin(x: Vector) -> Any:
    a, b = x
    return (b - 5.1 / (4 * pi**2) * a**2 + 5 / pi * a - 6) ** 2 + 10 * (1 - 1 / (8 * pi)) * cos(a) + 10


def goldstein_price(x: Vector) -> Any:
    a, b = x
    first = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a * a - 14 * b + 6 * a * b + 3 * b * b)
    return first * (30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a * a + 48 * b - 36 * a * b + 27 * b * b))


def cosine_mixture(x: Vector) -> Any:
    i = np.arange(1, len(x) + 1)
    return np.sum(i * x * x + (i + 2) / 10 * (1 - cos((i + 2) * pi * x)))


def modified_shekel(x: Vector) -> Any:
    i = np.arange(1, len(x) + 1)
    return -np.sum(1 / ((2 * i - x) ** 2 + 10.0 ** (2 - i)))


def camel(x: Vector) -> Any:
    a, b = x
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2


def cluster(x: Vector) -> Any:
    energy = 0.0
    for i in range(0, len(x), 3):
        for j in range(0, i, 3):
            sixth = 1 / ((x[i] - x[j]) ** 2 + (x[i + 1] - x[j + 1]) ** 2 + (x[i + 2] - x[j + 2]) ** 2) ** 3
            energy += 4 * sixth * (sixth - 1)
    return energy


FORMULAS: dict[str, Function] = {
    "S5": shekel(5),
    "S7": shekel(7),
    "S10": shekel(10),
    "BR": branin,
    "H3": hartman(HARTMAN3),
    "H6": hartman(HARTMAN6),
    "GP": goldstein_price,
    "cos": cosine_mixture,
    "BC_cos": lambda x: np.sum(0.1 * cos(5 * pi * x) - x * x),
    "B": lambda x: x[0] ** 2 + 2 * x[1] ** 2 - 0.3 * cos(3 * pi * x[0]) * cos(4 * pi * x[1]) + 0.3,
    "C": lambda x: x[0] ** 2 + 2 * x[1] ** 2 - 0.3 * cos(3 * pi * x[0] + 4 * pi * x[1]) + 0.3,
    "E": modified_shekel,
    "Ras": lambda x: np.sum(x * x - cos(18 * x)),
    "HUMP": camel,
    "T1": lambda x: np.sum(x**4 - 16 * x * x + 5 * x),
    "T2": lambda x: 0.5 * x[0] ** 2 + 0.5 * (1 - cos(2 * x[0])) + x[1] ** 2,
    "Exp": lambda x: exp(-0.5 * np.sum(x * x)),
    "TC": lambda x: 20 + 0.8 * (x[0] + x[1]) + 0.022 * x[0] * x[1] - 0.015 * np.sum(x * x),
    "Rosenbrock": lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
    "Rastrigin": lambda x: np.sum(x * x + 10 * (1 - cos(2 * pi * x))),
    "": cluster,
}
COMPILED: dict[str, Function] = {name: njit(error_model="numpy")(f) for name, f in FORMULAS.items()}


@dataclass(frozen=True)
class Objective:
    """A minimization within a box, and its least value."""

    f: Function
    lo: Vector
    hi: Vector
    best: float


def build(driver: Driver, task: Task) -> Objective:
    about = driver.ask("describe", task)
    lo, hi, offset, sign = (np.array(about[key], float) for key in ("Lo", "Hi", "Offset", "Sign"))
    sense = -1 if about["Maximize"] else 1
    f: Function
    if task.suite == "bbob":
        f = cocoex.BareProblem("bbob", task.number, task.dim, task.instance)
    else:
        plain = COMPILED[task.name if task.name in COMPILED else re.sub(r"\d+$", "", task.name)]
        f = (lambda x: sense * plain(offset + sign * x)) if task.suite == "paper" else plain
    points = np.random.default_rng(0).uniform(lo, hi, (3, len(lo)))
    expected = sense * np.array(driver.ask("evaluate", task, points.tolist()))
    np.testing.assert_allclose([f(x) for x in points], expected, rtol=1e-8, err_msg=str(task))
    return Objective(f, lo, hi, sense * about["Best"])
