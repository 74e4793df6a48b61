"""Measure gmckernel beside ipykernel: start-up, a trivial cell, completion and memory.

    go build -o bin/gmckernel ./cmd/gmckernel
    .venv/bin/python test/benchmarks/kernel_latency.py bin/gmckernel

Both are driven by jupyter_client over tcp. They take turns, so that a busy machine slows both.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager

TIMEOUT = 120


@dataclass(frozen=True)
class Subject:
    """A kernel, and the same small tasks in its language."""

    name: str
    setup: str
    completions: dict[str, tuple[str, str]]  # by kind: what is typed, and a match that must be offered


SUBJECTS = [
    Subject("gmc", "tolerance := 1e-6", {"a member": ("math.Sq", "Sqrt"), "a name": ("toler", "tolerance")}),
    Subject(
        "python3",
        "import math; tolerance = 1e-6",
        {"a member": ("math.sq", "sqrt"), "a name": ("toler", "tolerance")},
    ),
]


class Running:
    """A kernel that has given its first reply."""

    def __init__(self, manager: KernelManager, client: BlockingKernelClient, start: float) -> None:
        self.client = client
        self.process = psutil.Process(manager.provisioner.pid)  # type: ignore[union-attr]
        self.reply(client.kernel_info())
        self.first_reply = time.perf_counter() - start
        self.reply(client.execute("1 + 1"))
        self.first_cell = time.perf_counter() - start

    def reply(self, request: str) -> dict[str, Any]:
        message = self.receive(self.client.shell_channel.socket)
        assert message["parent_header"]["msg_id"] == request and message["content"]["status"] == "ok", message
        return dict(message["content"])

    def receive(self, socket: Any) -> dict[str, Any]:
        # The client's own get_msg starts an event loop, which takes longer than a fast kernel's answer.
        assert socket.poll(TIMEOUT * 1000), "no answer"
        return dict(self.client.session.recv(socket)[1] or {})

    def await_idle(self, request: str) -> list[dict[str, Any]]:
        contents: list[dict[str, Any]] = []
        while not contents or contents[-1].get("execution_state") != "idle":
            message = self.receive(self.client.iopub_channel.socket)
            if message["parent_header"].get("msg_id") == request:
                contents.append(message["content"])
        return contents

    def execute(self, code: str, result: str | None = None) -> None:
        request = self.client.execute(code)
        self.reply(request)
        shown = [content["data"]["text/plain"] for content in self.await_idle(request) if "data" in content]
        assert shown == ([result] if result else []), shown

    def complete(self, code: str, match: str) -> None:
        request = self.client.complete(code)
        matches = self.reply(request)["matches"]
        assert any(offered.endswith(match) for offered in matches), matches
        self.await_idle(request)

    def megabytes(self) -> float:
        return sum(p.memory_info().rss for p in [self.process, *self.process.children(recursive=True)]) / 1e6


@contextmanager
def launch(subject: Subject, eager: bool = True) -> Iterator[Running]:
    """Start a kernel. An eager client tries to connect every millisecond, a stock one every 100 to 200."""
    context = zmq.Context()
    if eager:
        context.setsockopt(zmq.RECONNECT_IVL, 1)
    manager = KernelManager(kernel_name=subject.name)
    assert manager.kernel_spec  # the search for it is not the kernel's time
    start = time.perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client(context=context)
    try:
        client.start_channels(hb=False)
        yield Running(manager, client, start)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
        context.destroy(linger=0)


def milliseconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)


Samples = dict[str, dict[str, list[float]]]  # by measure, and then by kernel


def measure_starts(samples: Samples, starts: int) -> None:
    for _ in range(starts):
        for subject in SUBJECTS:
            with launch(subject) as kernel:
                samples["Start to first reply, ms"][subject.name].append(1000 * kernel.first_reply)
                samples["Start to first cell done, ms"][subject.name].append(1000 * kernel.first_cell)
                samples["Memory after the first cell, MB"][subject.name].append(kernel.megabytes())
            with launch(subject, eager=False) as kernel:
                samples["Start to first reply, stock client, ms"][subject.name].append(
                    1000 * kernel.first_reply
                )


def measure_requests(samples: Samples, requests: int) -> None:
    with ExitStack() as stack:
        kernels = {subject.name: stack.enter_context(launch(subject)) for subject in SUBJECTS}
        for subject in SUBJECTS:
            kernels[subject.name].client.wait_for_ready(TIMEOUT)
            kernels[subject.name].execute(subject.setup)
        for i in range(requests):
            for name, kernel in kernels.items():
                cell = partial(kernel.execute, f"{i} + 1", str(i + 1))
                samples["Trivial cell, ms"][name].append(milliseconds(cell))
        for name, kernel in kernels.items():
            samples[f"Memory after {requests} cells, MB"][name].append(kernel.megabytes())
        for i in range(requests):
            for subject in SUBJECTS:
                for kind, task in subject.completions.items():
                    taken = milliseconds(partial(kernels[subject.name].complete, *task))
                    samples[f"Completion of {kind}, {'later' if i else 'first'}, ms"][subject.name].append(
                        taken
                    )
        for name, kernel in kernels.items():
            samples["Memory after the completions too, MB"][name].append(kernel.megabytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("gmckernel", type=Path, help="the built program")
    parser.add_argument("--starts", type=int, default=15)
    parser.add_argument("--requests", type=int, default=200)
    args = parser.parse_args()

    samples: Samples = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as home:
        subprocess.run(
            [args.gmckernel.resolve(), "install", "--prefix", home], check=True, capture_output=True
        )
        os.environ.update(JUPYTER_PATH=f"{home}/share/jupyter", IPYTHONDIR=f"{home}/ipython")
        measure_starts(samples, args.starts)
        measure_requests(samples, args.requests)

    print("| Median | gmckernel | ipykernel | Ratio |\n| --- | ---: | ---: | ---: |")
    for measure, by_kernel in samples.items():
        ours, theirs = (statistics.median(by_kernel[subject.name]) for subject in SUBJECTS)
        print(f"| {measure} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.3f} |")


if __name__ == "__main__":
    main()
