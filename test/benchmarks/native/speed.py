"""Time objectives in cells beside a hand-compiled program, and beside SciPy with numba.

    .venv/bin/pip install -r test/benchmarks/requirements.txt
    .venv/bin/python test/benchmarks/native/speed.py [long short cores scipy memory progress]

Cells run in a real kernel, which displays its progress. The contenders take turns, and the least
of their times counts, since a busy machine only ever adds to one. A speed-up is a median.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import psutil
import with_numba
from jupyter_client.manager import start_new_kernel

HERE = Path(__file__).resolve().parent
PROBLEMS = list(with_numba.PROBLEMS)
MILLION = 1_000_000

Row = list[str]


@dataclass(frozen=True)
class Task:
    """As in objectives.go. With 0 workers the kernel chooses."""

    Problem: str
    Evals: int
    Runs: int = 1
    Workers: int = 1
    Guided: bool = False


@dataclass(frozen=True)
class Report:
    seconds: float
    f: float
    evals: int
    trace: int
    execution: str


class Bench:
    """The hand-compiled program, and a kernel in which objectives.go has been run."""

    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder, self.rounds = folder, rounds
        self.manager, self.client = start_new_kernel(kernel_name="gmc")
        self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
        self.execute((HERE / "objectives.go").read_text())

    def close(self) -> None:
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def execute(self, code: str) -> str:
        published: list[dict[str, Any]] = []
        reply = self.client.execute_interactive(code, output_hook=lambda m: published.append(m["content"]))
        assert reply["content"]["status"] == "ok", reply["content"]
        return "".join(c["text"] for c in published if c.get("name") == "stdout")

    def cell(self, task: Task, native: str = "auto", cached: bool = False) -> Report:
        cache = self.folder / "cache" if cached else tempfile.mkdtemp(dir=self.folder)
        fields = ", ".join(f"{name}: {json.dumps(value)}" for name, value in asdict(task).items())
        self.execute(f"%env GMCKERNEL_CACHE={cache}\n%native {native}")
        return Report(**json.loads(self.execute(f"report(task{{{fields}}}.minimize)")))

    def hand(self, task: Task, mode: str = "plain") -> Report:
        output = subprocess.check_output([self.folder / "native", mode, json.dumps(asdict(task))])
        return Report(**json.loads(output))

    def race(self, *contenders: Callable[[], Report], rounds: int = 0) -> list[Report]:
        heats = [[run() for run in contenders] for _ in range(rounds or self.rounds)]
        return [min(reports, key=lambda r: r.seconds) for reports in zip(*heats, strict=True)]

    def sized(self, task: Task, seconds: float, run: Callable[[Task], Report]) -> Task:
        """Return the task with the budget for which run takes that long."""
        while (took := run(task).seconds) < seconds / 4:
            task = replace(task, Evals=task.Evals * 2)
        return replace(task, Evals=int(task.Evals * seconds / took))


def long_jobs(b: Bench) -> Iterator[Row]:
    yield ["A 5 s job", "Evaluations", "Go program, s", "Cell with its build, s", "Ratio"]
    for problem in PROBLEMS:
        task = b.sized(Task(problem, 100_000), 5, b.hand)
        hand, cell = b.race(partial(b.hand, task), partial(b.cell, replace(task, Workers=0)))
        assert (cell.f, cell.evals) == (hand.f, hand.evals) and cell.execution.startswith("native"), cell
        yield [problem, f"{task.Evals:,}", *figures(hand.seconds, cell.seconds, cell.seconds / hand.seconds)]


def short_jobs(b: Bench) -> Iterator[Row]:
    yield ["A short job", "`%native off`, ms", "`%native auto`, ms", "Ratio"]
    for problem in PROBLEMS:
        task = b.sized(Task(problem, 20, Workers=0), 0.07, partial(b.cell, native="off"))
        off, auto = b.race(partial(b.cell, task, "off"), partial(b.cell, task), rounds=8 * b.rounds)
        yield [problem, *figures(1000 * off.seconds, 1000 * auto.seconds, auto.seconds / off.seconds)]


def cores(b: Bench) -> Iterator[Row]:
    yield ["Speed-up of 8 runs on 2 cores", "Go program", "Cell, worker cached", "Share"]
    for problem in PROBLEMS:
        task = b.sized(Task(problem, 10_000, Runs=8), 2, b.hand)
        b.cell(replace(task, Evals=10), "on", cached=True)
        contenders = partial(b.hand, mode="goroutines"), partial(b.cell, cached=True)
        heats = [[speed_up(run, task) for run in contenders] for _ in range(4 * b.rounds)]
        theirs, ours = map(statistics.median, zip(*heats, strict=True))
        yield [problem, *figures(theirs, ours), f"{ours / theirs:.0%}"]


def speed_up(run: Callable[[Task], Report], task: Task) -> float:
    """Compare neighbouring runs, since the speed of a virtual machine drifts."""
    one, two = (run(replace(task, Workers=n)) for n in (1, 2))
    assert one.f == two.f
    return one.seconds / two.seconds


def scipy(b: Bench) -> Iterator[Row]:
    solvers = list(with_numba.SOLVERS)
    yield ["A million evaluations, s", *solvers, "Auto", "Times faster", "Guided", "Times faster"]
    for problem in PROBLEMS:
        # Guided stops by itself, so it gets as many runs as make up the budget.
        guided = Task(problem, 0, Runs=20, Guided=True)
        guided = replace(guided, Runs=round(20 * MILLION / b.hand(guided).evals), Workers=0)
        ours = b.race(partial(b.cell, Task(problem, MILLION, Workers=0)), partial(b.cell, guided))
        row = [with_numba.seconds(problem, solver, MILLION) for solver in solvers]
        quickest = min(row)
        for report in ours:
            seconds = report.seconds * max(1, MILLION / report.evals)
            row += [seconds, quickest / seconds]
        yield [problem, *figures(*row)]


def memory(b: Bench) -> Iterator[Row]:
    yield ["Evaluations", "Kernel's peak, MB", "Worker's peak, MB", "Points in the trace"]
    b.cell(Task(PROBLEMS[0], 10), "on", cached=True)
    for evals in (10 * MILLION, 100 * MILLION):
        kernel = worker = 0
        with ThreadPoolExecutor() as pool:
            job = pool.submit(b.cell, Task(PROBLEMS[0], evals), cached=True)
            while not job.done():
                kernel = max(kernel, resident(b.process))
                worker = max(worker, sum(map(resident, b.process.children())))
                time.sleep(0.05)
        report = job.result()
        yield [f"{report.evals:,}", f"{kernel / 1e6:.0f}", f"{worker / 1e6:.0f}", str(report.trace)]


def resident(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.NoSuchProcess:
        return 0


def progress(b: Bench) -> Iterator[Row]:
    yield ["Cost of progress", "Reporting, in the search", "Drawing, in the kernel"]
    problem = PROBLEMS[0]  # the cheapest objective shows the most
    task = b.sized(Task(problem, 100_000), 0.5, b.hand)
    modes = [partial(b.hand, task, mode) for mode in ("unwatched", "watched")]
    unwatched, watched = b.race(*modes, rounds=8 * b.rounds)
    b.cell(Task(problem, 10), "on", cached=True)
    with ThreadPoolExecutor() as pool:
        job = pool.submit(b.cell, replace(task, Evals=20 * task.Evals), cached=True)
        time.sleep(2)
        before = sum(b.process.cpu_times()[:2])
        time.sleep(5)
        share = (sum(b.process.cpu_times()[:2]) - before) / 5
        assert not job.done()
    yield [problem, f"{watched.seconds / unwatched.seconds - 1:+.1%}", f"{share:.1%} of a core"]


def figures(*values: float) -> Row:
    return [f"{value:.2f}" if value < 10 else f"{value:.1f}" for value in values]


TABLES = {
    "long": long_jobs,
    "short": short_jobs,
    "cores": cores,
    "scipy": scipy,
    "memory": memory,
    "progress": progress,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=list(TABLES))
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    tables = [TABLES[name] for name in args.tables]

    with tempfile.TemporaryDirectory() as home:
        subprocess.run(["go", "build", "-o", home, ".", "../../../cmd/gmckernel"], cwd=HERE, check=True)
        subprocess.run([f"{home}/gmckernel", "install", "--prefix", home], check=True, capture_output=True)
        os.environ["JUPYTER_PATH"] = f"{home}/share/jupyter"
        bench = Bench(Path(home), args.rounds)
        try:
            for table in tables:
                for i, row in enumerate(table(bench)):
                    print("| " + " | ".join(row) + " |", flush=True)
                    if i == 0:
                        print("| --- |" + " ---: |" * (len(row) - 1))
                print()
        finally:
            bench.close()


if __name__ == "__main__":
    main()
