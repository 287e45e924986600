"""What a notebook or a terminal shows."""

import contextlib
import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios

import families
import nbformat
import numpy as np
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient
from support import ROOT, python, solve_instance

import hitsub

# A run of three seconds, whatever the machine.
LONG_RUN = """
import time, numpy as np, hitsub
planes = np.random.default_rng(0).normal(size=(5, 5, 2))
hitsub.solve(planes, 1e-9, callback=lambda progress: time.sleep(1.5))
"""
SHORT_RUN = LONG_RUN.replace("1.5", "0")


def test_repr_is_short_and_html_keeps_labels_as_text():
    big = solve_instance(families.lines(20, 3000, 1))
    assert len(repr(big)) < 80 and len(big._repr_html_()) < 2000 and len(repr(big.hitting)) < 2000
    assert repr(hitsub.solve([[1, 2]], exact=True)) == "Result(value=1, gap=0, status='optimal')"
    page = hitsub.set_packing({"<script>": ["<b>&"]})._repr_html_()
    assert "&lt;script&gt;" in page and "&lt;b&gt;&amp;" in page and "<script>" not in page


def in_terminal(code):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    with subprocess.Popen([sys.executable, "-c", code], stdout=theirs, stderr=theirs):
        os.close(theirs)
        output = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                output += chunk
    os.close(ours)
    return output.decode()


def test_only_long_interactive_runs_show_a_bar():
    assert "<= optimum <= 2.5" in in_terminal(LONG_RUN)
    assert in_terminal(SHORT_RUN) == "" == in_terminal(LONG_RUN.replace("1e-9,", "1e-9, progress=False,"))
    assert python(LONG_RUN).stderr == ""
    assert "<= optimum <= 2.5" in python(SHORT_RUN.replace("1e-9,", "1e-9, progress=True,")).stderr


def test_a_slow_run_in_place_shows_a_bar_too():
    assert "<= optimum <= " in in_terminal("""
import numpy as np, hitsub
hitsub._call.bar.DELAY, hitsub._call.call.SMALL = 0, np.inf
rng = np.random.default_rng(0)
hitsub.solve(rng.normal(size=(240, 80, 3)), 1e-12, weights=rng.random(240), method="subgradient", time_limit=1)
""")


def execute(notebook):
    return NotebookClient(notebook, timeout=240, kernel_name="python3").execute()


def test_the_bar_in_jupyter():
    cells = [nbformat.v4.new_code_cell(code + "None") for code in (SHORT_RUN, LONG_RUN)]
    short, long = execute(nbformat.v4.new_notebook(cells=cells)).cells
    assert not short.outputs and "application/vnd.jupyter.widget-view+json" in long.outputs[0].data


@pytest.mark.parametrize("name", ["tour", "young", "tiling"])
def test_notebooks(name):
    cells = execute(nbformat.read(ROOT / "examples" / f"{name}.ipynb", 4)).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(output.get("name") == "stderr" and "Warning" in output.text for output in outputs)


@pytest.mark.parametrize("exact", [False, True])
def test_the_plot_of_a_result_shows_its_bounds_and_prices(exact):
    result = solve_instance(families.triangular(10, 30, 1, weighted=True), exact=exact)
    left, right = result.plot().axes
    assert [line.get_ydata()[-1] for line in left.lines] == [float(result.upper), float(result.lower)]
    prices, edges, _ = right.patches[0].get_data()
    assert prices @ np.diff(edges) == pytest.approx(float(result.value))
    pyplot.close("all")


@pytest.mark.parametrize(("m", "n", "edges"), [(1, 1, 0), (2, 1, 1), (3, 2, 3), (4, 2, 12), (6, 3, 90), (1, 2, None)])
def test_the_plot_of_a_hypersimplex_has_its_edges(m, n, edges, tmp_path):
    figure = hitsub.bl.polytope(np.random.default_rng(0).integers(1, 999, (m, 1, n))).plot()
    figure.savefig(tmp_path / "polytope.png")
    assert [len(axes.lines) - 1 for axes in figure.axes] == ([] if edges is None else [edges])
    pyplot.close("all")
