"""What a notebook or a terminal shows."""

import contextlib
import fcntl
import io
import os
import pickle
import pty
import struct
import subprocess
import sys
import termios

import families
import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT, python, solve_instance

import hitsub
from hitsub import bl

YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]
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


def test_a_tile_has_a_line_for_each_side():
    assert "M^(1/2) strides along (1, 0, 0)<br>" in hitsub.loop_bound("C[i,j] += A[i,k] * B[k,j]")._repr_html_()
    assert "any number of strides along (0, 1)" in hitsub.loop_bound("A[i] += B[i]", "i j")._repr_html_()


def test_a_long_chain_and_a_report_stay_readable():
    result = hitsub.set_packing([[k] for k in range(40)], weights=range(1, 41), exact=True).result
    assert repr(result.hitting).endswith("(1, <40 x 12 basis>), ... 28 more]")
    assert "tau* = 820" in hitsub.verify(result)._repr_html_()


def test_inequalities_print_as_mathematics():
    polytope = bl.polytope([[[1, 0], [0, 1]], [[1, 0]], [[0, 1]]])
    assert repr(polytope.equations[0]) == "2 u0 + u1 + u2 = 2"
    assert polytope.equations[0]._repr_latex_() == "$2u_{0} + u_{1} + u_{2} = 2$"
    polytope = pickle.loads(pickle.dumps(bl.polytope(YOUNG)))
    assert sorted(str(polytope).splitlines()[1:]) == [
        "u0 + u1 + u2 = 2",
        "u0 + u1 >= 1",
        "u0 + u2 >= 1",
        "u1 + u2 >= 1",
        "vertices: [(0, 1, 1), (1, 0, 1), (1, 1, 0)]",
    ]
    assert repr(bl.Inequality((2, 4), 2, None)) == "u0 + 2 u1 >= 1"
    assert r"u_{0} + u_{2} &\geq 1" in polytope._repr_latex_()
    assert polytope.inequalities._repr_latex_().count(r"\geq") == 3 and b"_Typeset" not in pickle.dumps(polytope)
    assert "<i>u</i><sub>0</sub> + <i>u</i><sub>2</sub> &ge; 1" in polytope._repr_html_()
    assert repr(bl.Inequality((0, 0), 1, None)) == "0 >= 1"


def test_a_no_shows_its_reason():
    outside = ["3/2", "1/4", "1/4"]
    for answer in (bl.constant(YOUNG, outside), bl.membership(YOUNG, outside, exact=True)):
        assert "the witness V has dimension 1" in repr(answer) and "V is the span of<br>(0, " in answer._repr_html_()
    assert "value=inf" in repr(bl.constant(YOUNG, [1, 1, 1])) and "scaling" in repr(bl.constant(YOUNG, [1, 1, 1]))
    assert ">reason</th>" in bl.constant(YOUNG, [1, 1, 1])._repr_html_()
    assert "empty" in repr(bl.find_exponents(YOUNG[:1])) and "message" not in repr(bl.find_exponents(YOUNG))


def test_a_constant_beyond_floats_does_not_look_infinite():
    assert repr(bl.constant([[[1e-200, 0]], [[0, 1e-200]]], [1, 1])).startswith("Constant(log_value=921.03")


def test_a_long_fraction_shows_its_size():
    shown = repr(hitsub.solve([[1, 2]], weights=f"{10**80 + 1}/3", exact=True))
    assert "value=1000000000...0000000001 (81 digits)/3," in shown


def test_an_answer_prints_where_there_are_no_greek_letters(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    print(hitsub.loop_bound("C[i,j] += A[i,k] * B[k,j]"), flush=True)
    assert b"Omega(iterations / M^(1/2))" in sys.stdout.buffer.getvalue()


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
