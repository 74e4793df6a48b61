"""Native jobs and progress, as a Jupyter client sees them."""

import os
import time

import nbformat
import psutil
from harness import PATIENCE, command, started
from nbclient import NotebookClient

BOWL = "func bowl(x []float64) float64 { return (x[0]-1)*(x[0]-1) + x[1]*x[1] }"
ENDLESS = "res, err := gmc.Minimize(bowl, gmc.Options{Bounds: gmc.Box(2, -5, 5), MaxEvals: 1 << 50})"


def start_endless_job(kernel):
    """Return the request and the worker, once the progress display says that it has taken over."""
    command("go")
    kernel.ok(BOWL)
    request = kernel.client.execute(ENDLESS)
    kernel.published(request, lambda m: "native" in m["content"].get("data", {}).get("text/html", ""))
    (worker,) = psutil.Process(kernel.manager.provisioner.pid).children()
    return request, worker


def wait_for_end(process):
    deadline = time.monotonic() + PATIENCE
    try:
        while process.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline, "the worker lives on"
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        pass


def test_interrupt_keeps_the_best_point(kernel):
    request, worker = start_endless_job(kernel)
    kernel.manager.interrupt_kernel()
    outcome = kernel.finish(request)
    assert outcome.reply["ename"] == "KeyboardInterrupt"
    assert "the best point so far" in outcome.stream("stderr")
    assert kernel.ok("res.Stop == gmc.Interrupted && res.F == bowl(res.X) && err != nil").result == "true"
    wait_for_end(worker)


def test_crashed_worker_fails_only_the_cell(kernel):
    request, worker = start_endless_job(kernel)
    worker.kill()
    assert "the native worker crashed" in kernel.finish(request).reply["evalue"]
    assert kernel.ok("bowl([]float64{1, 3})").result == "9"


def test_worker_dies_with_a_kernel_that_had_a_bare_path(kernelspec, tmp_path):
    with started(cwd=tmp_path, env={**os.environ, "PATH": ""}) as kernel:
        _, worker = start_endless_job(kernel)
        worker.parent().kill()
        wait_for_end(worker)


def test_progress_leaves_nothing_in_the_notebook(kernelspec):
    slow = """gmc.Minimize(func(x []float64) float64 { fmt.Print(""); time.Sleep(time.Second); return x[0] },
        gmc.Options{Start: []float64{0}, MaxEvals: 2})"""
    cells = [nbformat.v4.new_code_cell(code) for code in (slow, f'fmt.Println("kept")\n{slow}')]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, kernel_name="gmc", timeout=PATIENCE).execute()
    alone, after_text = (cell.outputs for cell in notebook.cells)
    assert [output.output_type for output in alone] == ["stream", "execute_result"]
    assert "stayed in the interpreter: In[1]:1" in alone[0].text
    assert after_text[0].text == "kept\n"
    assert [output.data for output in after_text if output.output_type == "display_data"] == [{}]
