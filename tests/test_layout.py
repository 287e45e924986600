"""The package flows one way: read, call, result, display."""

import ast
import graphlib
import re

from support import ROOT

PACKAGE = ROOT / "python" / "hitsub"
SHARED = {"_errors", "_numbers", "_outcome", "_library", "_loader", "_input", "_extension", "checker"}
# The stages that each stage may import, besides itself and the shared modules.
STAGES = {"_read": set(), "_call": {"_read"}, "_result": {"_call", "_display"}, "_display": set()}


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def imported_by(path):
    """The package's modules that a file imports anywhere, also within functions or only for their types."""
    folders = path.relative_to(PACKAGE.parent).parts[:-1]
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            parents = folders[: len(folders) + 1 - node.level] if node.level else ()
            source = ".".join(filter(None, [*parents, node.module]))
            found |= {name if (name := f"{source}.{alias.name}") in MODULES else source for alias in node.names}
    return found & MODULES.keys()


IMPORTS = {name: imported_by(path) for name, path in MODULES.items()}


def stage(module):
    return module.removeprefix("hitsub.").partition(".")[0]


def test_no_import_closes_a_circle():
    order = list(graphlib.TopologicalSorter(IMPORTS).static_order())
    assert order.index("hitsub._read.family") < order.index("hitsub._solve") < order.index("hitsub")


def test_a_stage_imports_only_what_it_builds_on():
    for module, imports in IMPORTS.items():
        if stage(module) in STAGES:
            assert set(map(stage, imports)) <= SHARED | STAGES[stage(module)] | {stage(module)}, module
        elif stage(module) in SHARED:
            assert set(map(stage, imports)) <= SHARED, module


def test_every_stage_is_installed():
    listed = re.search(r"^packages = \[(.*?)\]", (ROOT / "pyproject.toml").read_text(), re.MULTILINE | re.DOTALL)[1]
    assert set(re.findall(r'"(.*?)"', listed)) == {name_of(path) for path in PACKAGE.rglob("__init__.py")}
