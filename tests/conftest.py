import os
import shlex
import signal
import subprocess

import matplotlib
import pytest
from support import ROOT, run

matplotlib.use("agg")
# A shell makes its background jobs ignore Ctrl-C, and the subprocesses that test it would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation of the C library, built with Go's strictest checks of pointers."""
    folder = tmp_path_factory.mktemp("installed")
    run("make", "install", f"PREFIX={folder}", f"BUILD={folder}/build", cwd=ROOT, GOEXPERIMENT="cgocheck2")
    return folder


@pytest.fixture
def compile_c(prefix, tmp_path):
    def build(source):
        environment = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "hitsub"], env=environment, text=True)
        strict = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]
        run("cc", *strict, source, *shlex.split(flags), "-lm", f"-Wl,-rpath,{prefix}/lib", "-o", tmp_path / "program")
        return tmp_path / "program"

    return build
