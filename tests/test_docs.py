"""Every example in the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import sys

import pytest
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch, request, capsys):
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
        elif language == "output":
            assert capsys.readouterr().out == code
        else:
            assert language == "text"
    for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`+[^`]*`+", "", text)):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or anchor in anchors(linked)


def test_make_example_runs_the_readmes_example():
    program = ROOT / "examples" / "quickstart.py"
    shown = f"```python\n{program.read_text()}```\n\n```output\n{run(sys.executable, program)}```"
    assert shown in PAGES[0].read_text()
