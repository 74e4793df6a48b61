"""The example notebooks, as committed and as Jupyter's own tools run them."""

import json
import shutil
import sys

import nbformat
import pytest
from harness import EXAMPLES, run

NOTEBOOKS = sorted(path.name for path in EXAMPLES.glob("*.ipynb"))


def valid_outputs(path):
    """Validate a notebook whose every cell has run without an error, and return its outputs."""
    as_stored = json.loads(path.read_text(encoding="utf-8"))  # nbformat.read would repair it first
    nbformat.validate(as_stored)
    assert as_stored["metadata"]["kernelspec"]["name"] == "gmc"
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs
    assert [output for output in outputs if output.output_type == "error"] == []
    return outputs


def results(outputs):
    return [output.execution_count for output in outputs if output.output_type == "execute_result"]


@pytest.mark.parametrize("name", sorted({"quickstart.ipynb", *NOTEBOOKS}))
def test_example_runs_under_nbconvert(kernelspec, tmp_path, name):
    folder = shutil.copytree(EXAMPLES, tmp_path / "notebooks")
    run("jupyter", "nbconvert", "--execute", "--to", "notebook", "--output", "out.ipynb", name, cwd=folder)
    executed = valid_outputs(folder / "out.ipynb")
    assert results(executed) == results(valid_outputs(EXAMPLES / name))
    assert not any("gmc-progress" in output.get("data", {}).get("text/html", "") for output in executed)


def test_installed_binary_needs_no_checkout_or_toolchain(gmckernel, tmp_path):
    program = shutil.copy(gmckernel, tmp_path)
    shutil.copy(EXAMPLES / "quickstart.ipynb", tmp_path)
    (tmp_path / "empty").mkdir()
    bare = {"PATH": str(tmp_path / "empty"), "HOME": str(tmp_path), "TMPDIR": str(tmp_path)}
    committed = results(valid_outputs(EXAMPLES / "quickstart.ipynb"))

    run(program, "run", "quickstart.ipynb", "-o", "alone.ipynb", cwd=tmp_path, env=bare)
    assert results(valid_outputs(tmp_path / "alone.ipynb")) == committed

    run(program, "install", cwd=tmp_path, env=bare)
    nbconvert = [sys.executable, "-m", "nbconvert", "--execute", "--to", "notebook"]
    run(*nbconvert, "--output", "jupyter.ipynb", "quickstart.ipynb", cwd=tmp_path, env=bare)
    assert results(valid_outputs(tmp_path / "jupyter.ipynb")) == committed
