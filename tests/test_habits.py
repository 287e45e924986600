"""What users type out of habit."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import hitsub
from hitsub import bl

LINES = [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    "options",
    [
        {"seed": None},
        {"threads": -1},
        {"threads": -2},
        {"max_iter": 1e3},
        {"max_iter": math.inf},
        {"seed": np.float64(0)},
    ],
)
def test_options_as_other_libraries_spell_them(options):
    assert hitsub.solve(LINES, exact=True, **options) == hitsub.solve(LINES, exact=True)
    assert len(bl.polytope(LINES, max_vertices=1e2, **options).vertices) == 3


def test_a_result_alone_is_verified_against_its_own_subspaces():
    result = hitsub.solve(LINES)
    assert hitsub.verify(result) == hitsub.verify(result=result) == hitsub.verify(LINES, result)
    with pytest.raises(TypeError, match="subspaces come first"):
        hitsub.verify(result, LINES)
    with pytest.raises(TypeError, match="must be a Result"):
        hitsub.verify(LINES)


def test_a_tilde_is_the_home_directory(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    result = hitsub.solve(LINES)
    result.save("~/proof.json")
    assert hitsub.load("~/proof.json") == hitsub.load(tmp_path / "proof.json") == result


def test_every_answer_with_two_bounds_has_a_gap():
    planes = np.random.default_rng(0).integers(-9, 9, (5, 5, 2))
    early = hitsub.solve(planes, exact=True, time_limit=0)
    assert hitsub.verify(early).gap == early.gap == early.history[-1].gap > 0
    packing = hitsub.set_packing([[1, 2], [2, 3], [3, 1]], exact=True, time_limit=0)
    assert packing.gap == packing.upper - packing.lower > 0 and type(packing.gap) is Fraction
    assert 0 <= hitsub.matroid_parity(planes).gap <= 1e-6 < hitsub.matroid_parity(planes, time_limit=0).gap


def test_the_zero_subspace_may_come_first():
    assert hitsub.solve([[], [1, 0]], capacities=1).value == pytest.approx(2)
    with pytest.raises(ValueError, match=r"S_list\[2\] have length 3, but those of S_list\[1\] have length 2"):
        hitsub.solve([[], [1, 0], [1, 0, 0]])


def test_exponents_are_true_if_there_are_any():
    assert bl.find_exponents(LINES) and not bl.find_exponents([[[1, 0]], [[1, 0]]])
    with pytest.raises(ValueError, match="undecided"):
        bool(bl.find_exponents(LINES, time_limit=0))


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: hitsub.solve(LINES, [1, 2, 3]), "write weights="),
        (lambda: hitsub.solve(LINES, weights=[1, 2]), "transpose it if you mean its columns"),
        (lambda: hitsub.solve(dict(enumerate(LINES))), "a list of its values"),
        (lambda: hitsub.solve(LINES, field="Q"), "give exact=True"),
        (lambda: hitsub.solve(LINES, field=sympy.QQ), "give exact=True"),
        (lambda: hitsub.solve(LINES, field=8, modulus="x^3+x+1"), "digits in base p"),
        (lambda: hitsub.solve(LINES, weights=0.5, exact=True), "a string such as '0.5'"),
        (lambda: hitsub.solve([["sqrt(5)", 1]]), "a number of sympy"),
        (lambda: hitsub.set_packing(pd.DataFrame(LINES)), "if each row is a set"),
        (lambda: hitsub.verify("proof.json"), "hitsub.load"),
        (lambda: hitsub.verify(hitsub.pack(LINES)), r"has one as \.result"),
        (lambda: hitsub.verify([[1, 0]] * 3, hitsub.solve(LINES)), "made for other vectors"),
    ],
)
def test_an_error_says_what_to_write(mistake, advice):
    with pytest.raises((TypeError, ValueError, hitsub.VerificationError), match=advice):
        mistake()


def test_one_dependent_matrix_does_not_hide_that_rows_were_meant():
    planes = [[[1, 0, 0, 0], [0, 1, 0, 0]], [[0, 0, 1, 0], [0, 0, 0, 1]], [[1, 1, 0, 0], [2, 2, 0, 0]]]
    with pytest.warns(hitsub.AmbiguousInputWarning, match="transpose it"):
        hitsub.solve(planes)
