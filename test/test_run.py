"""`gmckernel run` on notebooks, read back by the real nbformat."""

import json
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pytest
from harness import EXAMPLES, PATIENCE, run
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output


def write(path, *cells):
    cells = [new_code_cell(c) if isinstance(c, str) else c for c in cells]
    nbformat.write(new_notebook(cells=cells), path)
    return path


def read(path):
    # Reading through nbformat would repair what is missing.
    nbformat.validate(json.loads(path.read_text(encoding="utf-8")))
    return nbformat.read(path, as_version=4)


def attempt(*argv):
    return subprocess.run(argv, capture_output=True, text=True, check=False, timeout=PATIENCE)


def with_old_output(source):
    return new_code_cell(source, execution_count=9, outputs=[new_output("stream", text="old\n")])


@pytest.mark.parametrize("name", sorted(p.name for p in EXAMPLES.glob("*.ipynb")))
def test_example_matches_its_saved_outputs(gmckernel, tmp_path, name):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    assert ": ok: " in run(gmckernel, "run", "--check", tmp_path / name)


def test_outputs_are_those_that_jupyter_saves(gmckernel, kernelspec, tmp_path):
    source = write(
        tmp_path / "in.ipynb",
        new_markdown_cell("# é"),
        'fmt.Println("a")\nfmt.Print("b")\n1 + 2',
        "",
        'h := display.Show(display.HTML("<b>1</b>"))',
        'h.Update(display.Markdown("*2*"))',
        'fmt.Println("gone")\ndisplay.Clear(true)\nfmt.Fprintln(os.Stderr, "kept")',
        'display.JSON(map[string]any{"a": []int{1}})',
        'import "image"\nimage.NewGray(image.Rect(0, 0, 2, 2))',
        new_code_cell('panic("expected")', metadata={"tags": ["raises-exception"]}),
        new_code_cell('panic("skipped")', metadata={"tags": ["skip-execution"]}),
    )
    ours, theirs = tmp_path / "ours.ipynb", tmp_path / "theirs.ipynb"
    run(gmckernel, "run", source, "-o", ours)
    options = ["--ExecutePreprocessor.kernel_name=gmc", "--coalesce-streams", "--output", theirs]
    run("jupyter", "nbconvert", "--to", "notebook", "--execute", *options, source)

    def outputs(path):
        cells = read(path).cells
        for output in (o for c in cells for o in c.get("outputs", [])):
            output.pop("traceback", None)  # the kernel colours it
        return [(c.get("execution_count"), c.get("outputs")) for c in cells]

    assert outputs(ours) == outputs(theirs)
    run(gmckernel, "run", "--check", theirs)

    # Jupyter saves the file again without a change.
    assert nbformat.writes(read(ours)) + "\n" == ours.read_text(encoding="utf-8")


def test_failed_run_keeps_the_cells_done_and_its_input(gmckernel, tmp_path):
    source = write(
        tmp_path / "in.ipynb", "1 + 1", 'fmt.Println("so far")\npanic("boom")', with_old_output("3")
    )
    before = source.read_bytes()
    done = attempt(gmckernel, "run", source, "-o", tmp_path / "out.ipynb")
    assert done.returncode == 1
    assert "boom" in done.stderr and "cell 2" in done.stderr
    assert source.read_bytes() == before
    first, second, third = read(tmp_path / "out.ipynb").cells
    assert first.outputs[0].data["text/plain"] == "2"
    assert [o.output_type for o in second.outputs] == ["stream", "error"]
    assert (third.outputs, third.execution_count) == ([], None)

    # In place, the outputs of the cells not reached have no other copy.
    assert attempt(gmckernel, "run", source, "-o", source).returncode == 1
    third = read(source).cells[2]
    assert (third.outputs[0].text, third.execution_count) == ("old\n", None)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_stopped_run_keeps_the_cells_done(gmckernel, tmp_path, name, status):
    source = write(tmp_path / "in.ipynb", "1 + 1", "time.Sleep(time.Hour)", "3")
    out = tmp_path / "out.ipynb"
    with subprocess.Popen([gmckernel, "run", source, "-o", out], stdout=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + PATIENCE
            while not out.exists() and time.monotonic() < deadline:
                time.sleep(0.02)
            process.send_signal(getattr(signal, name))
            assert process.wait(PATIENCE) == status
        finally:
            process.kill()
    cells = read(out).cells
    assert cells[0].outputs[0].data["text/plain"] == "2"
    assert cells[2].execution_count is None


def test_unwritable_output_is_refused_before_the_run(gmckernel, tmp_path):
    source = write(tmp_path / "in.ipynb", 'fmt.Println("ran")')
    done = attempt(gmckernel, "run", source, "-o", tmp_path / "absent" / "out.ipynb")
    assert (done.returncode, done.stdout) == (1, "")
    assert "cannot write" in done.stderr


def papermill(tmp_path, *options):
    source = write(
        tmp_path / "in.ipynb",
        new_code_cell(
            'seed, rate, label, on := uint64(1), 0.5, "a", false\nxs := []float64{0}\nconst n = 1',
            metadata={"tags": ["parameters"]},
        ),
        "fmt.Println(seed, rate, label, on, xs, n)",
    )
    out = tmp_path / "out.ipynb"
    return attempt("papermill", source, out, "-k", "gmc", "-l", "python", *options), out


def test_papermill(gmckernel, kernelspec, tmp_path):
    options = ["-p", "seed", "7", "-p", "rate", "2", "-p", "on", "True", "-p", "n", "3"]
    done, out = papermill(tmp_path, *options, "-r", "label", 'é "1"', "-y", "xs: [1, .inf]")
    assert done.returncode == 0, done.stderr
    notebook = read(out)
    assert notebook.cells[2].outputs[0].text == '7 2 é "1" true [1 +Inf] 3\n'
    assert notebook.metadata.language_info.name == "go"

    # Its injected cell runs without it too, and -p replaces that cell.
    run(gmckernel, "run", "--check", out)
    assert run(gmckernel, "run", out, "-p", "seed=8") == "8 0.5 a false [0] 1\n"


def test_papermill_values_are_type_checked(kernelspec, tmp_path):
    done, _ = papermill(tmp_path, "-p", "seed", "-1")
    assert done.returncode != 0
    assert "parameter seed: -1 is out of range for uint64" in done.stderr
