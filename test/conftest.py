"""Fixtures of the end-to-end tests. Plain helpers are in harness.py."""

import os
import sys
from pathlib import Path

import pytest
from harness import ROOT, command, run, started


@pytest.fixture(scope="session")
def gmckernel(tmp_path_factory):
    """The path of the program: $GMCKERNEL_BINARY, or else a fresh build of this checkout."""
    if built := os.environ.get("GMCKERNEL_BINARY"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("bin")
    run(command("go"), "build", "-o", f"{folder}{os.sep}", "./cmd/gmckernel", cwd=ROOT)
    return next(folder.iterdir())


@pytest.fixture(scope="session")
def kernelspec(gmckernel, tmp_path_factory):
    """The folder of the kernelspec "gmc", installed in a temporary Jupyter home.

    The environment points there from now on, and this Python's own programs lead PATH, so
    jupyter_client and child processes such as `jupyter nbconvert` find it and nothing of the user's.
    """
    home = tmp_path_factory.mktemp("jupyter")
    data = home / "share" / "jupyter"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(data))
        patch.setenv("JUPYTER_DATA_DIR", str(home / "data"))
        patch.setenv("JUPYTER_CONFIG_DIR", str(home / "config"))
        patch.setenv("JUPYTER_RUNTIME_DIR", str(home / "runtime"))
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        run(gmckernel, "install", "--prefix", home)
        yield data / "kernels" / "gmc"


@pytest.fixture
def kernel(kernelspec, tmp_path):
    """A fresh harness.Kernel that works in tmp_path."""
    with started(cwd=tmp_path) as kernel:
        yield kernel
