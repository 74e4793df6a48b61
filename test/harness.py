"""What the end-to-end tests share: finding prerequisites, and driving a kernel as a client does."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import pytest
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples" / "notebooks"
# Seconds after which a test gives up waiting. It detects a hang; it is no speed limit.
PATIENCE = 120

Message = dict[str, Any]


def missing(what: str) -> NoReturn:
    """End a test that cannot run without the thing named: a skip, or a failure under CI=true."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"missing: {what}")
    pytest.skip(f"missing: {what}")


def command(*names: str) -> str:
    """Return the path of the first of these programs that is on PATH."""
    for name in names:
        if path := shutil.which(name):
            return path
    missing(f"the command {names[0]}")


def run(*argv: str | Path, **options: Any) -> str:
    """Run a program that must succeed, and return its standard output."""
    done = subprocess.run(argv, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, f"{argv} ended with status {done.returncode}:\n{done.stdout}{done.stderr}"
    return str(done.stdout)


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


@dataclass
class Outcome:
    """The content of a request's reply, and what was published between its busy and idle."""

    reply: dict[str, Any]
    published: list[Message]

    def contents(self, msg_type: str) -> list[dict[str, Any]]:
        return [m["content"] for m in self.published if m["msg_type"] == msg_type]

    def stream(self, name: str = "stdout") -> str:
        return "".join(c["text"] for c in self.contents("stream") if c["name"] == name)

    @property
    def result(self) -> str | None:
        """The plain text of the cell's trailing expression."""
        return next((c["data"]["text/plain"] for c in self.contents("execute_result")), None)


@dataclass
class Kernel:
    """A running kernel and one client of it."""

    manager: KernelManager
    client: BlockingKernelClient

    def execute(self, code: str, **options: Any) -> Outcome:
        return self.finish(self.client.execute(code, **options))

    def ok(self, code: str, **options: Any) -> Outcome:
        """Execute a cell that must succeed."""
        outcome = self.execute(code, **options)
        assert outcome.reply["status"] == "ok", "\n".join(outcome.reply.get("traceback", []))
        return outcome

    def start(self, code: str) -> str:
        """Send a cell, wait until it prints something, and return the request's id."""
        request: str = self.client.execute(code)
        last = self.published(request, lambda m: m["msg_type"] == "stream" or is_idle(m))[-1]
        assert not is_idle(last), self.reply(request)
        return request

    def finish(self, request: str) -> Outcome:
        published = self.published(request, is_idle)
        return Outcome(self.reply(request), [m for m in published if m["msg_type"] != "status"])

    def published(self, request: str, until: Callable[[Message], bool]) -> list[Message]:
        """Read what a request publishes, up to and including the message that `until` accepts."""
        messages: list[Message] = []
        while not messages or not until(messages[-1]):
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request:
                messages.append(message)
        return messages

    def reply(self, request: str) -> dict[str, Any]:
        while True:
            message = self.client.get_shell_msg(timeout=PATIENCE)
            if message["parent_header"]["msg_id"] == request:
                return dict(message["content"])


def is_idle(message: Message) -> bool:
    return bool(message["msg_type"] == "status" and message["content"]["execution_state"] == "idle")


@contextmanager
def connected(manager: KernelManager) -> Iterator[Kernel]:
    """Connect a new client, with an identity of its own, to a running kernel."""
    client = BlockingKernelClient()
    client.load_connection_info(manager.get_connection_info())
    client.start_channels(hb=False)
    try:
        assert client.get_iopub_msg(timeout=PATIENCE)["msg_type"] == "iopub_welcome"
        yield Kernel(manager, client)
    finally:
        client.stop_channels()


@contextmanager
def started(manager: KernelManager | None = None, **launch: Any) -> Iterator[Kernel]:
    """Start the installed kernel. `launch` takes Popen's cwd, env and stderr."""
    manager = manager or KernelManager(kernel_name="gmc")
    manager.start_kernel(**launch)
    try:
        with connected(manager) as kernel:
            yield kernel
    finally:
        manager.shutdown_kernel(now=True)
