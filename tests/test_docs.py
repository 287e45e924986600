"""Every example in the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import sys

import pytest
from support import ROOT, run

import hitsub

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {"__name__": "__main__"}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python" and code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif language == "python":
            exec(code, names)
        elif language == "console":
            command, output = code.removeprefix("$ python ").split("\n", 1)
            assert run(sys.executable, *shlex.split(command)) == output
        elif language == "c":
            (tmp_path / "main.c").write_text(code)
            assert f"/* {run(request.getfixturevalue('compile_c')(tmp_path / 'main.c')).strip()} */" in code
        else:
            assert language == "text"
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()


def test_make_example_runs_the_readmes_example():
    program = ROOT / "examples" / "quickstart.py"
    assert " ".join(program.read_text().split()) in " ".join(PAGES[0].read_text().split())
    value, status, _ = run(sys.executable, program).splitlines()
    assert (float(value), status) == (2.5, "optimal")


def test_the_example_in_the_docstring():
    [test] = doctest.DocTestFinder().find(hitsub.solve)
    assert doctest.DocTestRunner().run(test) == (0, 5)
