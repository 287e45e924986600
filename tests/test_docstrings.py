"""Every public function has scipy's sections and names its options, and every example in a docstring runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import hitsub
from hitsub import bl
from hitsub._read import Options

PUBLIC = [getattr(module, name) for module in (hitsub, bl) for name in module.__all__]
FUNCTIONS = [each for each in PUBLIC if inspect.isfunction(each)]
CLASSES = [each for each in PUBLIC if inspect.isclass(each)]
SECTIONS = ["Parameters", "Returns", "Raises", "Notes", "References", "Examples"]


def sections(function):
    _, *parts = re.split(r"^(\w[\w ]*)\n-+$", inspect.getdoc(function), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def accepts(function, option):
    """Options are read first, so a call without real arguments shows whether one is known."""
    required = [p for p in inspect.signature(function).parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
    with pytest.raises((TypeError, ValueError)) as caught:
        function(*[None for p in required if p.default is p.empty], **{option.name: option.default})
    return "unexpected keyword" not in str(caught.value)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_sections_and_parameters(function):
    found = sections(function)
    assert [name for name in found if name in SECTIONS] == SECTIONS
    names = list(inspect.signature(function).parameters)
    if "options" in names:
        names += [option.name for option in dataclasses.fields(Options) if accepts(function, option)]
    assert [name for name in names if not re.search(rf"\b{name}\b", found["Parameters"])] == []


@pytest.mark.parametrize("owner", [hitsub, bl, *FUNCTIONS, *CLASSES], ids=lambda owner: owner.__name__)
def test_examples(owner, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert owner.__doc__
    for test in doctest.DocTestFinder(recurse=inspect.isclass(owner)).find(owner, globs={}):
        assert not doctest.DocTestRunner().run(test).failed
