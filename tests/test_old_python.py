"""checker.py is copied to machines that may have only an old Python."""

import ast
from pathlib import Path

from support import python

from hitsub import checker

SOURCE = Path(checker.__file__).read_text(encoding="ascii")  # Python 2 refuses any other source


def test_python_3_6_can_compile_the_checker():
    assert "__future__" not in SOURCE
    ast.parse(SOURCE, feature_version=(3, 6))


def test_a_python_without_f_strings_stops_at_the_line_with_the_reason():
    strings = [node for node in ast.walk(ast.parse(SOURCE)) if isinstance(node, ast.JoinedStr)]
    first = min(node.lineno for node in strings)
    assert "needs Python 3.10 or later" in SOURCE.splitlines()[first - 1]


def test_the_version_is_checked_before_anything_that_an_old_python_lacks():
    done = python(f"""
import math, runpy, sys
del math.lcm
sys.version_info = (3, 8, 10)
runpy.run_path({checker.__file__!r}, run_name="__main__")
""")
    assert (done.returncode, done.stderr) == (1, "checker.py needs Python 3.10 or later, and this is Python 3.8\n")
