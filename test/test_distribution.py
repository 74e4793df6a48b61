"""The ways to get gmckernel, each used away from the checkout."""

import json
import os
import shutil
import tarfile

import pytest
from harness import ROOT, command, missing, run, started

pytestmark = pytest.mark.skipif(os.name != "posix", reason="unpacks a tar archive")

MODULE = "github.com/gmckernel/gmckernel"


def bare_environment(home):
    """The environment of a machine with no Go and no Python."""
    return {"HOME": str(home), "PATH": str(home / "nothing")}


def test_archive_runs_the_quick_start(tmp_path):
    # A portable build would share nothing with the build cache, and take minutes.
    archive = run(command("go"), "run", "./internal/release", "-portable=false", "-o", tmp_path, cwd=ROOT)
    with tarfile.open(archive.strip()) as tar:
        tar.extractall(tmp_path / "unpacked", filter="data")
    folder = next((tmp_path / "unpacked").iterdir())
    assert "yaegi" in (folder / "THIRD-PARTY-LICENSES").read_text(encoding="utf-8")
    notebook = "examples/notebooks/quickstart.ipynb"
    assert "Minimum f" in run(
        folder / "gmckernel", "run", notebook, cwd=folder, env=bare_environment(tmp_path)
    )


def test_go_install_from_a_clone(tmp_path, monkeypatch):
    if not (ROOT / ".git").exists():
        missing("a git checkout")
    clone, programs = tmp_path / "clone", tmp_path / "bin"
    run(command("git"), "clone", "--quiet", "--depth=1", ROOT.as_uri(), clone)
    run(command("go"), "install", "./cmd/gmckernel", cwd=clone, env={**os.environ, "GOBIN": str(programs)})
    # The file of "go run" is gone when it ends, and its kernel must still start.
    run("go", "run", "./cmd/gmckernel", "install", "--prefix", tmp_path, cwd=clone)
    notebook = shutil.copy(clone / "examples" / "notebooks" / "quickstart.ipynb", tmp_path)
    shutil.rmtree(clone)

    shown = run(programs / "gmckernel", "run", notebook, cwd=tmp_path, env=bare_environment(tmp_path))
    assert "Minimum f" in shown

    data = tmp_path / "share" / "jupyter"
    spec = json.loads((data / "kernels" / "gmc" / "kernel.json").read_text(encoding="utf-8"))
    assert spec["argv"][0].startswith(str(data))
    monkeypatch.setenv("JUPYTER_PATH", str(data))
    with started(cwd=tmp_path, env=bare_environment(tmp_path)) as kernel:
        assert kernel.ok("6 * 7").result == "42"


PROGRAM = f"""package main

import (
	"fmt"

	"{MODULE}/gmcstdlib/gmc"
)

func main() {{
	f := func(x []float64) float64 {{ return (x[0] - 1) * (x[0] - 1) }}
	res, err := gmc.Minimize(f, gmc.Options{{Bounds: gmc.Box(1, -5, 5)}})
	fmt.Printf("%.3f %v", res.X, err)
}}
"""


def test_another_module_imports_gmc_alone(tmp_path):
    (tmp_path / "main.go").write_text(PROGRAM)
    go = command("go")
    run(go, "mod", "init", "example.com/user", cwd=tmp_path)
    run(go, "mod", "edit", f"-require={MODULE}@v0.0.0", f"-replace={MODULE}={ROOT}", cwd=tmp_path)
    assert run(go, "run", "-mod=mod", ".", cwd=tmp_path) == "[1.000] <nil>"
    modules = run(go, "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", ".", cwd=tmp_path)
    assert set(modules.split()) == {"example.com/user", MODULE}
