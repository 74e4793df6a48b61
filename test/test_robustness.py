"""Misbehaving clients and launchers of a kernel that the test has started, with libzmq as the peer."""

import socket
import subprocess
import sys
import time

import psutil
import pytest
import zmq
from harness import PATIENCE, started, wait_until
from jupyter_client.connect import write_connection_file
from jupyter_client.session import Session


@pytest.fixture
def connect(kernel):
    """Open a bare ZeroMQ socket to one of the kernel's channels."""
    context, sockets = zmq.Context(), []

    def connect(kind, channel, **options):
        sock = context.socket(kind)
        sockets.append(sock)
        for name, value in {"rcvtimeo": PATIENCE * 1000, **options}.items():
            setattr(sock, name, value)
        sock.connect(f"tcp://127.0.0.1:{getattr(kernel.manager, f'{channel}_port')}")
        return sock

    yield connect
    context.destroy(linger=0)


def test_bad_messages_are_dropped_and_logged(kernelspec, tmp_path):
    log = tmp_path / "log"
    with log.open("w") as stderr, started(stderr=stderr) as kernel:
        kernel.ok("runs := 0")
        session, shell = kernel.client.session, kernel.client.shell_channel.socket

        def increment(signer):
            return signer.serialize(signer.msg("execute_request", {"code": "runs++"}))

        once = increment(session)
        for frames in [once, once, increment(Session(key=b"another")), once[:3], [b"noise"]]:
            shell.send_multipart(frames)
        assert kernel.ok("runs").result == "1"
    causes = ["replayed message", "wrong signature", "2 frames after the delimiter", "no delimiter"]
    lines = log.read_text().splitlines()
    assert len(lines) == len(causes)
    assert all(cause in line for cause, line in zip(causes, lines, strict=True))


def test_connections_that_are_not_zeromq_block_nobody(kernel, connect):
    address = ("127.0.0.1", kernel.manager.shell_port)
    with socket.create_connection(address), socket.create_connection(address) as browser:
        browser.sendall(b"GET / HTTP/1.0\r\n\r\n")
        shell = connect(zmq.DEALER, "shell")
        kernel.client.session.send(shell, "kernel_info_request", {})
        assert kernel.client.session.recv(shell, mode=0)[1]["content"]["implementation"] == "gmckernel"


def test_stalled_subscriber_costs_the_others_nothing(kernel, connect):
    stalled = connect(zmq.SUB, "iopub", rcvhwm=1, rcvbuf=4096, subscribe=b"")
    stalled.recv_multipart()  # the welcome, and nothing more
    outcome = kernel.ok('line := strings.Repeat("x", 1<<16-1)\nfor range 512 { fmt.Println(line) }')
    assert len(outcome.stream()) == 32 << 20


def test_heartbeats(connect):
    heart = connect(zmq.REQ, "hb")
    for beat in [[b"ping"], [b""], [b"two", b"frames"]]:
        heart.send_multipart(beat)
        assert heart.recv_multipart() == beat


def test_client_that_pings_stays_connected(kernel, connect):
    shell = connect(zmq.DEALER, "shell", heartbeat_ivl=20, heartbeat_timeout=1500)
    disconnects = shell.get_monitor_socket(zmq.EVENT_DISCONNECTED)
    assert disconnects.poll(2000) == 0
    kernel.client.session.send(shell, "kernel_info_request", {})
    assert kernel.client.session.recv(shell, mode=0)[1]["msg_type"] == "kernel_info_reply"


# Each launcher starts a kernel, prints its process id once it listens, and waits to be killed.
THROUGH_JUPYTER = """
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="gmc")
client.execute("for {}")
print(manager.provisioner.pid, flush=True)
input()
"""
BY_HAND = """
import subprocess, sys
from jupyter_client import BlockingKernelClient
process = subprocess.Popen(sys.argv[1:])
client = BlockingKernelClient(connection_file=sys.argv[4])
client.load_connection_file()
client.kernel_info(reply=True)
print(process.pid, flush=True)
input()
"""


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("script", "flags"),
    [(THROUGH_JUPYTER, []), (BY_HAND, []), (BY_HAND, ["--independent"])],
    ids=["through Jupyter", "by hand", "independent"],
)
def test_kernel_ends_with_its_launcher(gmckernel, kernelspec, tmp_path, script, flags):
    connection_file, _ = write_connection_file(str(tmp_path / "kernel.json"), ip="127.0.0.1", key=b"key")
    argv = [sys.executable, "-c", script, gmckernel, "kernel", "-f", connection_file, *flags]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as launcher:
        process = psutil.Process(int(launcher.stdout.readline()))
        launcher.kill()
    try:
        if flags:
            time.sleep(1)
            assert not has_ended(process)
            process.terminate()
        wait_until(lambda: has_ended(process))
    finally:
        if not has_ended(process):
            process.kill()
