"""Build and talk to the Go program of this folder."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

HERE = Path(__file__).resolve().parent


@contextmanager
def built() -> Iterator[Path]:
    """Yield the program, in a temporary folder that is free for other files."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "fitting")
        subprocess.run(["go", "build", "-o", program, "."], cwd=HERE, check=True)
        yield program


class Server:
    """A process that answers lines of JSON."""

    def __init__(self, *command: str | Path) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, **request: Any) -> dict[str, Any]:
        """Return the answer, with the processor time that it took, on all threads, as "CPU"."""
        assert self.process.stdin and self.process.stdout
        before = self.cpu_seconds()
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer: dict[str, Any] = json.loads(self.process.stdout.readline())
        answer["CPU"] = self.cpu_seconds() - before
        return answer

    def cpu_seconds(self) -> float:
        times = psutil.Process(self.process.pid).cpu_times()
        return times.user + times.system

    def peak_megabytes(self) -> float:
        """Return the most memory that it has held. This needs Linux."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1000

    def close(self) -> None:
        self.process.communicate()
