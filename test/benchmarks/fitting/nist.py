"""Fit NIST's 27 nonlinear regression problems with curve.Fit and with SciPy.

    .venv/bin/python test/benchmarks/fitting/nist.py [--seeds 5] [--data ../shared/data/nist]

Times are processor times. SciPy's models are NumPy expressions, and ours are compiled Go.
"""

import argparse
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from go_side import HERE, Server, built
from numpy import arctan, cos, exp, pi, sin
from scipy.optimize import curve_fit, differential_evolution

Model = Callable[..., Any]


def gauss(x: Any, *b: float) -> Any:
    return b[0] * exp(-b[1] * x) + sum(b[i] * exp(-(((x - b[i + 1]) / b[i + 2]) ** 2)) for i in (2, 5))


def enso(x: Any, *b: float) -> Any:
    cycles = [(12, b[1], b[2]), b[3:6], b[6:9]]
    return b[0] + sum(c * cos(2 * pi * x / period) + s * sin(2 * pi * x / period) for period, c, s in cycles)


def cubic_ratio(x: Any, *b: float) -> Any:
    return (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6])))


# By the start of the problem's name.
MODELS: dict[str, Model] = {
    "Bennett": lambda x, a, b, c: a * (b + x) ** (-1 / c),
    "BoxBOD": lambda x, a, b: a * (1 - exp(-b * x)),
    "Chwirut": lambda x, a, b, c: exp(-a * x) / (b + c * x),
    "DanWood": lambda x, a, b: a * x**b,
    "ENSO": enso,
    "Eckerle": lambda x, a, b, c: a / b * exp(-0.5 * ((x - c) / b) ** 2),
    "Gauss": gauss,
    "Hahn": cubic_ratio,
    "Kirby": lambda x, a, b, c, d, e: (a + x * (b + x * c)) / (1 + x * (d + x * e)),
    "Lanczos": lambda x, a, b, c, d, e, f: a * exp(-b * x) + c * exp(-d * x) + e * exp(-f * x),
    "MGH09": lambda x, a, b, c, d: a * x * (x + b) / (x * (x + c) + d),
    "MGH10": lambda x, a, b, c: a * exp(b / (x + c)),
    "MGH17": lambda x, a, b, c, d, e: a + b * exp(-x * d) + c * exp(-x * e),
    "Misra1a": lambda x, a, b: a * (1 - exp(-b * x)),
    "Misra1b": lambda x, a, b: a * (1 - (1 + b * x / 2) ** -2),
    "Misra1c": lambda x, a, b: a * (1 - (1 + 2 * b * x) ** -0.5),
    "Misra1d": lambda x, a, b: a * b * x / (1 + b * x),
    "Nelson": lambda x, a, b, c: a - b * x[0] * exp(-c * x[1]),
    "Rat42": lambda x, a, b, c: a / (1 + exp(b - c * x)),
    "Rat43": lambda x, a, b, c, d: a / (1 + exp(b - c * x)) ** (1 / d),
    "Roszman": lambda x, a, b, c, d: a - b * x - arctan(c / (x - d)) / pi,
    "Thurber": cubic_ratio,
}

TIGHT = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15, "maxfev": 100_000}


class Problem:
    def __init__(self, fields: dict[str, Any]) -> None:
        self.name: str = fields["Name"]
        self.starts, self.params, self.errors = fields["Starts"], fields["Params"], fields["StdErr"]
        self.certified: float = fields["RSS"]
        self.model = next(model for start, model in MODELS.items() if self.name.startswith(start))
        self.x, self.y = np.array(fields["X"][0]), np.array(fields["Y"])
        if self.name == "Nelson":
            self.x, self.y = np.array(fields["X"]), np.log(self.y)
        assert self.reached(self.params), f"the model of {self.name} is not NIST's"

    def rss(self, params: Any) -> float:
        residuals = self.y - self.model(self.x, *params)
        return float(np.nan_to_num(residuals @ residuals, nan=np.inf))

    def reached(self, params: Any) -> bool:
        """Lanczos1's certified RSS is below what double precision resolves."""
        return params is not None and self.rss(params) <= max(self.certified * (1 + 1e-6), 1e-20)

    def matched(self, params: Any, errors: Any) -> bool:
        if errors is None or not np.allclose(params, self.params, rtol=1e-6, atol=0):
            return False
        return self.name == "Lanczos1" or bool(np.allclose(errors, self.errors, rtol=1e-3, atol=0))

    def curve_fit(self, start: Any, **options: Any) -> tuple[Any, Any]:
        try:
            params, covariance = curve_fit(self.model, self.x, self.y, start, **options)
        except (RuntimeError, ValueError):
            return None, None
        return params, np.sqrt(np.diag(covariance))


@dataclass
class Score:
    fits: int = 0
    seconds: float = 0
    missed: Counter[str] = field(default_factory=Counter)

    def add(self, problem: Problem, success: bool, seconds: float) -> None:
        self.fits += 1
        self.seconds += seconds
        self.missed.update([] if success else [problem.name])


def from_starts(ours: Server, p: Problem, scores: dict[str, Score]) -> None:
    for start in p.starts:
        answer = ours.ask(Fit=p.name, Start=start)
        scores["curve.Fit"].add(p, p.matched(answer["Params"], answer["StdErr"]), answer["CPU"])
        for name, options in {"curve_fit": {}, "curve_fit, tight tolerances": TIGHT}.items():
            began = time.process_time()
            success = p.matched(*p.curve_fit(start, **options))
            scores[name].add(p, success, time.process_time() - began)


def from_bounds(ours: Server, p: Problem, seed: int, scores: dict[str, Score]) -> None:
    answer = ours.ask(Fit=p.name, Seed=seed)
    scores["curve.Fit"].add(p, p.reached(answer["Params"]), answer["CPU"])
    bounds = np.array(answer["Bounds"])

    began = time.process_time()
    params, _ = p.curve_fit(bounds.mean(axis=1), bounds=bounds.T)
    scores["curve_fit from the middle"].add(p, p.reached(params), time.process_time() - began)

    began = time.process_time()
    params = differential_evolution(p.rss, bounds, rng=seed).x
    scores["differential_evolution"].add(p, p.reached(params), time.process_time() - began)
    params, _ = p.curve_fit(params, bounds=bounds.T, x_scale="jac", **TIGHT | {"maxfev": 2000})
    scores["differential_evolution, then curve_fit"].add(p, p.reached(params), time.process_time() - began)


def show(title: str, scores: dict[str, Score]) -> None:
    print(f"\n{title}\n\n| Method | Successes | Mean time | Missed |\n| --- | ---: | ---: | --- |")
    for name, s in scores.items():
        missed = ", ".join(f"{problem} ({count})" for problem, count in s.missed.items())
        successes = f"{s.fits - s.missed.total()} of {s.fits}"
        print(f"| {name} | {successes} | {1000 * s.seconds / s.fits:.0f} ms | {missed} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="sets of rough bounds for each problem")
    parser.add_argument("--data", default=str(HERE.parents[3] / "shared/data/nist"))
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # the models overflow in much of each box
    with built() as program:
        ours = Server(program)
        problems = [Problem(fields) for fields in ours.ask(Problems=args.data)["Problems"]]
        scores: dict[str, Score] = defaultdict(Score)
        for p in problems:
            from_starts(ours, p, scores)
        show("From NIST's starts: parameters to 6 digits and standard errors to 3", scores)
        scores.clear()
        for p in problems:
            for seed in range(args.seeds):
                from_bounds(ours, p, 1000 + seed, scores)
        show("From rough bounds: the certified RSS to 6 digits", scores)
        ours.close()


if __name__ == "__main__":
    main()
