"""Requests and their answers, through jupyter_client."""

import os
import signal

import psutil
import pytest
from harness import PATIENCE, connected, is_idle, started
from jupyter_client.manager import KernelManager

ENDLESS = 'fmt.Println("running")\nfor {}'


def control(kernel, msg_type, **content):
    request = kernel.client.session.msg(msg_type, content)
    kernel.client.control_channel.send(request)
    reply = kernel.client.get_control_msg(timeout=PATIENCE)
    assert reply["parent_header"]["msg_id"] == request["header"]["msg_id"]
    return reply["content"]


@pytest.mark.parametrize("transport", ["tcp", "ipc"])
def test_life_cycle(kernelspec, tmp_path, monkeypatch, transport):
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    manager = KernelManager(kernel_name="gmc", transport=transport, connection_file="kernel.json")
    with started(manager) as kernel:
        kernel.ok("x := 6")
        assert kernel.ok("x * 7").result == "42"
        manager.restart_kernel(now=True)  # leaves the ipc files behind
        assert "undefined: x" in kernel.client.execute("x", reply=True, timeout=PATIENCE)["content"]["evalue"]

        assert control(kernel, "shutdown_request", restart=False) == {"status": "ok", "restart": False}
        assert manager.provisioner.process.wait(PATIENCE) == 0
        assert [path.name for path in tmp_path.iterdir()] == ["kernel.json"]


@pytest.mark.parametrize("how", ["message", "signal"])
def test_interrupt_keeps_variables(kernel, how):
    def interrupt():
        if how == "signal":
            os.kill(kernel.manager.provisioner.pid, signal.SIGINT)
        else:
            assert control(kernel, "interrupt_request") == {"status": "ok"}

    kernel.ok("kept := 7")
    for blocked in ["for {}", "time.Sleep(time.Hour)", "<-make(chan int)"]:
        request = kernel.start(f'fmt.Println("running")\n{blocked}')
        assert control(kernel, "kernel_info_request")["protocol_version"] == "5.5"
        interrupt()
        assert kernel.finish(request).reply["ename"] == "KeyboardInterrupt"
    assert kernel.ok("kept").result == "7"
    interrupt()  # while idle
    assert control(kernel, "shutdown_request", restart=False)["status"] == "ok"
    assert kernel.manager.provisioner.process.wait(PATIENCE) == 0


def test_interrupted_search_reports_its_best_point(kernel):
    kernel.ok("""
        calls := 0
        func f(x []float64) float64 {
            if calls++; calls == 500 {
                fmt.Println("running")
            }
            return x[0]*x[0] + 1234
        }""")
    request = kernel.start("gmc.Minimize(f, gmc.Options{Bounds: gmc.Box(1, -1, 1), MaxEvals: 1e12})")
    kernel.manager.interrupt_kernel()
    outcome = kernel.finish(request)
    assert outcome.reply["ename"] == "KeyboardInterrupt"
    assert "the best point so far is f = 1234" in outcome.stream("stderr")
    assert kernel.ok("calls >= 500").result == "true"


def test_shutdown_while_a_cell_runs(kernel):
    kernel.start(ENDLESS)
    assert control(kernel, "shutdown_request", restart=True) == {"status": "ok", "restart": True}
    assert kernel.manager.provisioner.process.wait(PATIENCE) == 0


def test_execute_options(kernel):
    silent = kernel.ok('x := 2\nfmt.Println("unseen")\nx', silent=True)
    assert (silent.published, silent.reply["execution_count"]) == ([], 0)
    unstored = kernel.ok("x + 1", store_history=False)
    assert (unstored.result, unstored.reply["execution_count"]) == ("3", 0)

    reply = kernel.ok("x = 5", user_expressions={"good": "x * x", "bad": "nowhere"}).reply
    assert reply["execution_count"] == 1
    assert reply["user_expressions"]["good"]["data"]["text/plain"] == "25"
    assert "undefined: nowhere" in reply["user_expressions"]["bad"]["evalue"]


@pytest.mark.parametrize(("stop", "status", "runs"), [(True, "aborted", "0"), (False, "ok", "20")])
def test_stop_on_error(kernel, stop, status, runs):
    kernel.ok("runs := 0")
    failing = kernel.client.execute(ENDLESS, stop_on_error=stop)
    queued = [kernel.client.execute("runs++") for _ in range(20)]
    kernel.published(failing, lambda m: m["msg_type"] == "stream")
    kernel.manager.interrupt_kernel()
    assert [kernel.reply(request)["status"] for request in [failing, *queued]] == ["error"] + [status] * 20
    assert kernel.ok("runs").result == runs


def test_error_names_its_cell(kernel):
    kernel.ok("func at(i int) int {\n\treturn []int{1}[i]\n}")
    outcome = kernel.execute("at(3)")
    (error,) = outcome.contents("error")
    assert error["traceback"] == outcome.reply["traceback"]
    report = "\n".join(error["traceback"])
    assert "index out of range [3] with length 1" in report
    assert "In[1]:2" in report


def test_a_million_lines(kernel):
    outcome = kernel.ok("for i := range 1_000_000 { fmt.Println(i) }")
    assert outcome.stream().splitlines() == [str(i) for i in range(1_000_000)]
    assert len(outcome.published) < 10_000


def test_memory_stays_bounded_under_output(kernel):
    process = psutil.Process(kernel.manager.provisioner.pid)
    kernel.ok('line := strings.Repeat("x", 1<<16-1)')
    before, peak, received = process.memory_info().rss, 0, 0
    request = kernel.client.execute("for range 4096 { fmt.Println(line) }")
    while not is_idle(message := kernel.published(request, lambda m: True)[0]):
        received += len(message["content"].get("text", ""))
        peak = max(peak, process.memory_info().rss)
    assert received == 256 << 20
    assert peak - before < received / 2


def test_displays_keep_their_order(kernel):
    outcome = kernel.ok("""
        fmt.Print("a")
        h := display.Show(display.HTML("<i>1</i>"))
        fmt.Print("b")
        h.Update(display.HTML("<i>2</i>"))
        display.Clear(true)""")
    kinds = [m["msg_type"] for m in outcome.published]
    assert kinds == [
        "execute_input",
        "stream",
        "display_data",
        "stream",
        "update_display_data",
        "clear_output",
    ]
    (shown,), (updated,) = outcome.contents("display_data"), outcome.contents("update_display_data")
    assert shown["transient"]["display_id"] == updated["transient"]["display_id"]
    assert updated["data"]["text/html"] == "<i>2</i>"


def test_stdin(kernel):
    ask = 'fmt.Print("n? ")\nvar n int\n_, problem := fmt.Fscan(os.Stdin, &n)\nfmt.Println(n*2, problem)'
    request = kernel.client.execute(ask, allow_stdin=True)
    assert kernel.client.get_stdin_msg(timeout=PATIENCE)["parent_header"]["msg_id"] == request
    kernel.client.input("21")
    assert kernel.finish(request).stream() == "n? 42 <nil>\n"

    assert kernel.ok(ask, allow_stdin=False).stream() == "n? 0 EOF\n"

    request = kernel.client.execute(ask, allow_stdin=True)
    kernel.client.get_stdin_msg(timeout=PATIENCE)
    kernel.manager.interrupt_kernel()
    assert kernel.finish(request).reply["ename"] == "KeyboardInterrupt"


def test_cursors_count_code_points(kernel):
    code = 's := "😀😀"; math.Hypo'
    reply = kernel.reply(kernel.client.complete(code + "()", len(code)))
    assert code[: reply["cursor_start"]] + reply["matches"][0] == code + "t"
    assert reply["metadata"]["_jupyter_types_experimental"][0]["type"] == "function"
    reply = kernel.reply(kernel.client.inspect(code + "t(", len(code) + 2))
    assert reply["data"]["text/plain"].startswith("func Hypot(p")


def test_several_clients(kernel):
    with connected(kernel.manager) as other:
        request = kernel.client.execute('shared := 5\nfmt.Println("for all")')
        assert kernel.finish(request).stream() == "for all\n"
        assert "for all\n" in [m["content"].get("text") for m in other.published(request, is_idle)]
        assert other.ok("shared + 1").result == "6"
        request = other.start(ENDLESS)
    # Its client has left, and the cell is still there for another to stop.
    kernel.manager.interrupt_kernel()
    kernel.published(request, is_idle)
    assert kernel.ok("shared").reply["execution_count"] == 4
