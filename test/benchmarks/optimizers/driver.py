"""Talks to main.go, which holds the problems and runs gmc's methods."""

import json
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).resolve().parents[3]


@dataclass(frozen=True)
class Task:
    """One run on one problem; main.go explains the fields."""

    suite: str
    name: str = ""
    number: int = 0
    dim: int = 0
    instance: int = 1
    budget: int = 0
    gap: float = 0.0


@dataclass(frozen=True)
class Outcome:
    gap: float
    evals: int


class Driver:
    def __init__(self, folder: Path) -> None:
        program = folder / "optimizers.exe"
        subprocess.run(["go", "build", "-o", program, "./test/benchmarks/optimizers"], cwd=ROOT, check=True)
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def close(self) -> None:
        self.process.communicate()

    def ask(self, do: str, task: Task, points: list[list[float]] | None = None) -> Any:
        assert self.process.stdin and self.process.stdout
        print(json.dumps({"do": do, "points": points, **asdict(task)}), file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise RuntimeError(f"the Go program failed on {do} {task}")
        return json.loads(answer)

    def solve(self, method: str, task: Task) -> Outcome:
        answer = self.ask(method, task)
        return Outcome(answer["Gap"], answer["Evals"])

    def cpu_seconds(self) -> float:
        times = psutil.Process(self.process.pid).cpu_times()
        return times.user + times.system
